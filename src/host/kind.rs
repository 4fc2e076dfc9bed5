//! The hosts whose habits call for something that others do not need.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum HostKind {
    /// Ardour, and the hosts that are made from it.
    Ardour,
    Bitwig,
    Other,
    Unnamed,
}

impl HostKind {
    pub fn named(name: Option<&str>) -> Self {
        let Some(name) = name.map(str::to_lowercase) else { return Self::Unnamed };
        if ["ardour", "mixbus", "livetrax"].iter().any(|kin| name.contains(kin)) {
            Self::Ardour
        } else if name.contains("bitwig") {
            Self::Bitwig
        } else {
            Self::Other
        }
    }
}

pub const VENDOR: &str = "Loudline";
