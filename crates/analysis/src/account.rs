//! What was not fed to the engine. A pass says that all of the programme was measured with the right
//! weights, so whoever feeds the engine also gives this account, and the verdict reads it.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    /// Some of the programme's time was not heard. What was heard can still fail.
    Incomplete,
    /// The input holds sound, or bytes that may be sound, outside the figures.
    Unmeasured,
    /// The channels may not be one programme's loudspeakers, or not those assumed.
    Unweighted,
}

#[derive(Clone, Debug, PartialEq)]
struct Entry {
    /// `None` for a note, which has no bearing on the verdict.
    doubt: Option<Doubt>,
    sentence: String,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Account {
    entries: Vec<Entry>,
}

/// A file can repeat a fault without end, and the first few say enough.
const MAX_UNMEASURED: usize = 8;

impl Account {
    /// Rules out a pass. The sentence says what is wrong, and what to do.
    pub fn doubt(&mut self, doubt: Doubt, sentence: impl Into<String>) {
        self.add(Entry { doubt: Some(doubt), sentence: sentence.into() });
    }

    pub fn note(&mut self, sentence: impl Into<String>) {
        self.add(Entry { doubt: None, sentence: sentence.into() });
    }

    pub fn include(&mut self, other: &Self) {
        self.include_from("", other);
    }

    /// Takes on the account of one part of the input, with `prefix` before each sentence.
    pub fn include_from(&mut self, prefix: &str, other: &Self) {
        for Entry { doubt, sentence } in &other.entries {
            self.add(Entry { doubt: *doubt, sentence: format!("{prefix}{sentence}") });
        }
    }

    pub fn without_notes(mut self) -> Self {
        self.entries.retain(|entry| entry.doubt.is_some());
        self
    }

    /// The sentences that rule out a pass.
    pub fn obstacles(&self) -> Vec<String> {
        let doubts = self.entries.iter().filter(|entry| entry.doubt.is_some());
        doubts.map(|entry| entry.sentence.clone()).collect()
    }

    /// Every sentence, the obstacles first.
    pub fn warnings(&self) -> Vec<String> {
        let notes = self.entries.iter().filter(|entry| entry.doubt.is_none());
        self.obstacles().into_iter().chain(notes.map(|entry| entry.sentence.clone())).collect()
    }

    /// The figures may be those of something other than the programme, so they cannot fail it either.
    pub fn puts_figures_in_doubt(&self) -> bool {
        self.entries.iter().any(|entry| matches!(entry.doubt, Some(Doubt::Unmeasured | Doubt::Unweighted)))
    }

    fn add(&mut self, entry: Entry) {
        let of_its_kind = self.entries.iter().filter(|known| known.doubt == entry.doubt).count();
        let is_full = of_its_kind >= MAX_UNMEASURED && entry.doubt == Some(Doubt::Unmeasured);
        if !is_full && !self.entries.contains(&entry) {
            self.entries.push(entry);
        }
    }
}
