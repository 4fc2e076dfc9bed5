use super::{Error, Spec};
use crate::delivery::{self, Account};
use crate::report::Criteria;
use crate::{ClassicOptions, Layout, Options};

/// How to measure, and what to judge by. One check serves any number of inputs, on any threads.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Check {
    pub(crate) spec: Option<delivery::Spec>,
    pub(crate) options: Options,
    pub(crate) classic: ClassicOptions,
    pub(crate) spectrum: bool,
    pub(crate) dialogue: bool,
    pub(crate) layout: Option<Layout>,
    pub(crate) dual_mono: bool,
}

impl Check {
    /// EBU Mode, with no spec and no other meters.
    pub fn new() -> Self {
        Self::default()
    }

    /// Judges by this spec, and measures whatever it needs.
    pub fn spec(mut self, spec: Spec) -> Self {
        self.dialogue |= spec.0.on_dialogue;
        self.spec = Some(spec.0);
        self
    }

    /// Leaves EBU Mode as these say.
    pub fn options(self, options: Options) -> Result<Self, Error> {
        options.validate()?;
        Ok(Self { options, ..self })
    }

    /// Runs these meters too.
    pub fn classic_meters(self, classic: ClassicOptions) -> Result<Self, Error> {
        classic.validate()?;
        Ok(Self { classic, ..self })
    }

    /// Measures the spectrum too.
    pub fn spectrum(self) -> Self {
        Self { spectrum: true, ..self }
    }

    /// Measures dialogue too. It is an open estimate, not Dolby Dialogue Intelligence.
    pub fn dialogue(self) -> Self {
        Self { dialogue: true, ..self }
    }

    /// Overrides the layout that a file gives.
    pub fn layout(self, layout: Layout) -> Self {
        Self { layout: Some(layout), ..self }
    }

    /// Measures mono as it plays from two loudspeakers: 3 LU higher.
    pub fn dual_mono(self) -> Self {
        Self { dual_mono: true, ..self }
    }

    pub(crate) fn criteria(&self, account: Account) -> Criteria {
        Criteria { spec: self.spec.clone(), dialogue: self.dialogue, account, ..Criteria::default() }
    }
}
