//! Every measurement has a generation. Anyone resets by moving it on, and whoever holds something
//! of an older one drops it on noticing. So a reset needs no audio to flow, and no one waits.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Generation(pub u64);
