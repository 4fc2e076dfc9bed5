use super::limits::{LAYOUTS, MAX_CHANNELS};
use super::{Channel, Error};
use crate::meter::internals::ChannelInternals;
use std::fmt;
use std::str::FromStr;

/// The channels of a programme, in the order of its samples.
///
/// ```
/// # use loudline_engine::meter::{Channel, Layout};
/// let film: Layout = "L,C,R,Ls,Rs,LFE".parse()?;
/// assert_eq!(film.to_string(), "5.1-film");
/// assert_eq!(Layout::for_channel_count(6)?.channels()[3], Channel::Lfe);
/// # Ok::<(), loudline_engine::meter::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Layout {
    channels: [Channel; MAX_CHANNELS],
    count: u8,
}

impl Layout {
    /// One channel.
    pub const MONO: Self = Self::starting(Channel::Mono, Channel::Other, 1);
    /// One channel, measured as if it played from two loudspeakers: 3 LU above [`Self::MONO`].
    pub const DUAL_MONO: Self = Self::starting(Channel::DualMono, Channel::Other, 1);
    /// Left and right.
    pub const STEREO: Self = Self::starting(Channel::Left, Channel::Right, 2);

    const fn starting(first: Channel, second: Channel, count: u8) -> Self {
        let mut channels = [Channel::Other; MAX_CHANNELS];
        channels[0] = first;
        channels[1] = second;
        Self { channels, count }
    }

    /// Returns a layout of 1 to 24 channels.
    pub fn new(channels: &[Channel]) -> Result<Self, Error> {
        if !(1..=MAX_CHANNELS).contains(&channels.len()) {
            return Err(Error::ChannelCount(channels.len()));
        }
        let mut layout = Self { channels: [Channel::Other; MAX_CHANNELS], count: channels.len() as u8 };
        layout.channels[..channels.len()].copy_from_slice(channels);
        Ok(layout)
    }

    /// Returns the usual layout of this many channels, in WAVE order. From nine up it is 7.1 followed by channels
    /// of weight 1. Tools disagree from eight up, so prefer a layout that you know.
    pub fn for_channel_count(count: usize) -> Result<Self, Error> {
        let name = match count {
            1..=8 => ["mono", "stereo", "lcr", "quad", "5.0", "5.1", "6.1", "7.1"][count - 1],
            10 => "7.1.2",
            12 => "7.1.4",
            9..=MAX_CHANNELS => "7.1",
            _ => return Err(Error::ChannelCount(count)),
        };
        Ok(Self { count: count as u8, ..name.parse()? })
    }

    /// Returns the channels, in order.
    pub fn channels(&self) -> &[Channel] {
        &self.channels[..usize::from(self.count)]
    }

    /// Returns the names that [`str::parse`] takes besides a list of channels.
    pub fn names() -> impl Iterator<Item = &'static str> {
        LAYOUTS.iter().map(|&(name, _)| name)
    }
}

/// The inner crates and the root share these methods of [`Layout`]. They are no part of the public API.
pub trait LayoutInternals: Sized {
    /// Returns the length of a block, if it has this layout's channels and they are equally long.
    fn frames_in<C: AsRef<[f32]>>(&self, block: &[C]) -> Option<usize>;

    fn labels(&self) -> String;
}

#[doc(hidden)]
impl LayoutInternals for Layout {
    fn frames_in<C: AsRef<[f32]>>(&self, block: &[C]) -> Option<usize> {
        let frames = block.first()?.as_ref().len();
        let fits = block.len() == usize::from(self.count)
            && block.iter().all(|channel| channel.as_ref().len() == frames);
        fits.then_some(frames)
    }

    fn labels(&self) -> String {
        self.channels().iter().map(|channel| channel.label()).collect::<Vec<_>>().join(",")
    }
}

impl FromStr for Layout {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let named = LAYOUTS.iter().find(|(name, _)| name.eq_ignore_ascii_case(text.trim()));
        let list = named.map_or(text, |&(_, list)| list);
        let labels = list.split([',', ' ']).filter(|label| !label.is_empty());
        let channels: Option<Vec<_>> = labels.map(Channel::from_label).collect();
        Self::new(&channels.ok_or_else(|| Error::UnknownLayout(text.to_owned()))?)
    }
}

/// The layout's name, or else its list of channels. Either parses back to the same layout.
impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let labels = self.labels();
        f.pad(LAYOUTS.iter().find(|&&(_, list)| list == labels).map_or(&labels, |&(name, _)| name))
    }
}

impl fmt::Debug for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Layout({self})")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_layout_parses_back_from_its_name() {
        for name in Layout::names() {
            assert_eq!(name.parse::<Layout>().unwrap().to_string(), name);
        }
        for count in 1..=MAX_CHANNELS {
            let layout = Layout::for_channel_count(count).unwrap();
            assert_eq!(layout.channels().len(), count);
            assert_eq!(layout.to_string().parse(), Ok(layout));
        }
    }
}
