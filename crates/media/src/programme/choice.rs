//! The part of a file that the user asks for.

use crate::track::MAX_FILE_CHANNELS;
use loudline_analysis::text;
use loudline_engine::meter::MAX_CHANNELS;
use std::fmt;
use std::str::FromStr;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Choice {
    #[default]
    Unmade,
    /// The track with this index, from 0.
    Track(usize),
    Channels(ChannelList),
}

impl Choice {
    pub fn in_words(&self) -> Option<String> {
        match self {
            Self::Unmade => None,
            Self::Track(index) => Some(format!("track {}", index + 1)),
            Self::Channels(list) => Some(text::channels_in_words(&list.0)),
        }
    }
}

/// Some channels of a file, numbered on through all its tracks. It parses from text such as `1-6`
/// or `7,8`, which counts from 1.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ChannelList(pub(crate) Vec<usize>);

impl FromStr for ChannelList {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let number = |text: &str| {
            let number = text.trim().parse::<usize>().ok().filter(|n| (1..=MAX_FILE_CHANNELS).contains(n));
            number.ok_or(format!("give channels from 1 to {MAX_FILE_CHANNELS}, such as 1-6 or 7,8"))
        };
        let mut channels = Vec::new();
        for part in text.split(',') {
            let (first, last) = part.split_once(['-', '–']).unwrap_or((part, part));
            let (first, last) = (number(first)?, number(last)?);
            if last < first {
                return Err(format!("the range {part} must rise"));
            }
            for channel in first - 1..last {
                if channels.contains(&channel) {
                    return Err(format!("channel {} is given twice", channel + 1));
                }
                channels.push(channel);
            }
        }
        if channels.len() > MAX_CHANNELS {
            return Err(format!("a programme has at most {MAX_CHANNELS} channels"));
        }
        Ok(Self(channels))
    }
}

/// Writes the list as `--channels` takes it.
impl fmt::Display for ChannelList {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&text::channel_numbers(&self.0))
    }
}
