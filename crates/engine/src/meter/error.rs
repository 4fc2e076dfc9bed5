use super::limits::{LAYOUTS, MAX_CHANNELS, RATES_HZ};
use std::fmt;

/// Why audio cannot be measured.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The sample rate, in Hz, is outside 8 to 768 kHz.
    SampleRate(u32),
    /// The number of channels is outside 1 to 24.
    ChannelCount(usize),
    /// The text names neither a layout nor a list of channels.
    UnknownLayout(String),
    /// A block does not hold the same number of samples for each channel of the layout.
    BlockShape,
    /// An option is out of range; the text says which, and what its range is.
    Option(&'static str),
}

impl Error {
    /// Returns the first rule that does not hold, as an error.
    pub(crate) fn unless_all(rules: impl IntoIterator<Item = (bool, &'static str)>) -> Result<(), Self> {
        rules.into_iter().find(|(holds, _)| !holds).map_or(Ok(()), |(_, rule)| Err(Self::Option(rule)))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::SampleRate(hz) => write!(
                f,
                "a sample rate of {hz} Hz cannot be measured: it must be from {} to {} Hz",
                RATES_HZ.start(),
                RATES_HZ.end()
            ),
            Self::ChannelCount(count) => {
                write!(f, "{count} channels cannot be measured: there must be from 1 to {MAX_CHANNELS}")
            }
            Self::UnknownLayout(text) => write!(
                f,
                "unknown layout {text:?}: give one of {}, or a list of channels such as L,C,R,Ls,Rs,LFE",
                LAYOUTS.map(|(name, _)| name).join(", ")
            ),
            Self::BlockShape => {
                f.write_str("a block must hold equally many samples for each channel of the layout")
            }
            Self::Option(rule) => f.write_str(rule),
        }
    }
}

impl std::error::Error for Error {}
