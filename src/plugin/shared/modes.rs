//! The user's choices of when to measure, and when to start afresh.

use nice_plug_core::params::enums::Enum;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Enum)]
pub enum Measure {
    #[id = "transport"]
    Transport,
    #[id = "timeline"]
    Timeline,
    #[id = "manual"]
    Manual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Enum)]
pub enum ResetOn {
    #[id = "restart"]
    Restart,
    #[id = "jump"]
    Jump,
    #[id = "never"]
    Never,
}
