//! Every measurement has a generation. Anyone resets by moving it on, and whoever holds something
//! of an older one drops it on noticing. So a reset needs no audio to flow, and no one waits.

/// Why a generation began.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// A reset, an undo or a loaded state.
    Command,
    /// The transport rules started afresh.
    Rule,
    /// Audio arrives that the host does not call playing. It may be the programme.
    Provisional,
    /// The host plays after all, so the measurement from before the provisional take goes on.
    Return,
}

const CAUSES: [Cause; 4] = [Cause::Command, Cause::Rule, Cause::Provisional, Cause::Return];

/// A count with the cause in its lowest bits, so that one atomic carries both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Generation(pub u64);

impl Generation {
    pub fn next(self, cause: Cause) -> Self {
        let step = CAUSES.len() as u64;
        Self((self.0 / step + 1) * step + cause as u64)
    }

    pub fn cause(self) -> Cause {
        CAUSES[self.0 as usize % CAUSES.len()]
    }
}
