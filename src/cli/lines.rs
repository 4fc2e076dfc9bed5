//! The lines under a row of figures, wrapped to the terminal.

use clap::builder::styling::Style;
use loudline_meter::check::text::printable;
use textwrap::{Options, WordSplitter};

const MARGIN: &str = "     ";

/// This is the width where there is no terminal, as in a log.
const USUAL_COLUMNS: usize = 100;
const LEAST_COLUMNS: usize = 40;

fn columns() -> usize {
    let of_terminal = || Some(terminal_size::terminal_size_of(std::io::stdout())?.0.0.into());
    let given = std::env::var("COLUMNS").ok().and_then(|columns| columns.parse().ok());
    given.or_else(of_terminal).unwrap_or(USUAL_COLUMNS).max(LEAST_COLUMNS)
}

pub struct Lines {
    pub text: String,
    columns: usize,
}

impl Lines {
    pub fn new() -> Self {
        Self { text: String::new(), columns: columns() }
    }

    /// No word is broken, since it may be a name or a flag.
    fn wrap(&mut self, style: Style, [first, later]: [&str; 2], line: &str) {
        let options = Options::new(self.columns).initial_indent(first).subsequent_indent(later);
        if line.is_empty() {
            self.text += &format!("{style}{}{style:#}\n", first.trim_end());
            return;
        }
        for piece in textwrap::wrap(
            &printable(line),
            options.break_words(false).word_splitter(WordSplitter::NoHyphenation),
        ) {
            self.text += &format!("{style}{}{style:#}\n", piece.trim_end());
        }
    }

    pub fn add_at(&mut self, indent: &str, style: Style, line: &str) {
        self.wrap(style, [indent, &format!("{indent}    ")], line);
    }

    /// Adds a line that keeps to the right of its `start`.
    pub fn add_hanging(&mut self, style: Style, start: &str, line: &str) {
        self.wrap(style, [start, &" ".repeat(start.chars().count())], line);
    }

    /// Adds a row of a table, with each of its remarks on a line of its own.
    pub fn add_with_remarks(&mut self, style: Style, cells: &str, remarks: &str) {
        let mut start = format!("{MARGIN}{}  ", printable(cells));
        for remark in remarks.split("; ") {
            self.add_hanging(style, &start, remark);
            start = " ".repeat(start.chars().count());
        }
    }

    pub fn add(&mut self, style: Style, line: &str) {
        self.add_at(MARGIN, style, line);
    }

    /// Adds a row of a table, which wrapping would spoil.
    pub fn add_whole(&mut self, style: Style, line: &str) {
        self.text += &format!("{style}{MARGIN}{}{style:#}\n", printable(line));
    }

    /// Adds a cause after a sign or a blank, and the rest of its lines under it.
    pub fn add_message(&mut self, style: Style, sign: &str, lines: &[String]) {
        let Some((cause, rest)) = lines.split_first() else { return };
        self.add(style, &format!("{sign} {cause}"));
        rest.iter().for_each(|line| self.add_at(&format!("{MARGIN}  "), Style::new(), line));
    }
}
