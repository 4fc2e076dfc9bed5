//! Whom the words are for.

use super::ShortNames;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Audience {
    /// Whoever runs the command or the library, and can give a flag.
    Command,
    /// A mixer, who has the plugin's controls.
    Editor,
    /// Whoever is sent the page, and has neither.
    Client,
}

#[derive(Clone, Copy)]
pub struct Words<'a> {
    pub audience: Audience,
    /// The unit of loudness: LUFS, or LKFS.
    pub lufs: &'static str,
    /// With none, files are named as they were given.
    pub short_names: Option<&'a ShortNames>,
}

impl Words<'_> {
    pub const COMMAND: Self = Self { audience: Audience::Command, lufs: "LUFS", short_names: None };
    pub const EDITOR: Self = Self { audience: Audience::Editor, ..Self::COMMAND };

    /// Returns a unit's symbol as this reader wants it.
    pub fn unit(self, symbol: &'static str) -> &'static str {
        if symbol == Self::COMMAND.lufs { self.lufs } else { symbol }
    }

    pub fn file(self, name: &str) -> String {
        self.short_names.map_or_else(|| name.to_owned(), |names| names.of_file(name))
    }
}

pub fn capitalised(name: &str) -> String {
    let mut letters = name.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
