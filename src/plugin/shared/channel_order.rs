//! Which channel is which: as the host names them, or else in an order that the user chooses.

use loudline_engine::meter::{Channel, Layout};
use nice_plug_core::params::enums::Enum;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Enum)]
pub enum ChannelOrder {
    #[id = "wave"]
    #[name = "WAVE (rears first)"]
    Wave,
    #[id = "itu"]
    #[name = "ITU (sides first)"]
    Itu,
    #[id = "film"]
    #[name = "Film (L C R)"]
    Film,
    #[id = "wave-5.1.4"]
    #[name = "WAVE, ten as 5.1.4"]
    WaveWithFourHeights,
}

/// What the host has set up.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Bus {
    pub rate_hz: u32,
    pub channels: usize,
    /// The speakers, or `None` where the host says only how many there are.
    pub speakers: Option<Layout>,
}

impl Bus {
    pub fn unnamed(rate_hz: u32, channels: usize) -> Self {
        Self { rate_hz, channels, speakers: None }
    }
}

/// One bus's layout in each order. Parsing allocates, so the audio thread only picks from these.
#[derive(Clone, Copy)]
pub struct Layouts([Layout; 4]);

impl Layouts {
    /// The host's names stand in for the default order, and for any that does not cover this width.
    pub fn of(bus: Bus) -> Option<Self> {
        let mut layouts = Self::by_count(bus.channels)?;
        if let Some(speakers) = bus.speakers {
            for (order, layout) in layouts.0.iter_mut().enumerate() {
                if order == ChannelOrder::Wave as usize || is_unknown(layout) {
                    *layout = speakers;
                }
            }
        }
        Some(layouts)
    }

    fn by_count(channels: usize) -> Option<Self> {
        let usual = Layout::for_channel_count(channels).ok()?;
        let names = match channels {
            3 => ["lcr", "lcr", "lcr-film", "lcr"],
            5 => ["5.0", "5.0", "5.0-film", "5.0"],
            6 => ["5.1", "5.1", "5.1-film", "5.1"],
            7 => ["7.0", "7.0-itu", "7.0-film", "7.0"],
            8 => ["7.1", "7.1-itu", "7.1-film", "7.1"],
            10 => ["7.1.2", "7.1.2-itu", "L,C,R,Lss,Rss,Lrs,Rrs,LFE,Ltm,Rtm", "5.1.4"],
            12 => ["7.1.4", "7.1.4-itu", "L,C,R,Lss,Rss,Lrs,Rrs,LFE,Ltf,Rtf,Ltr,Rtr", "7.1.4"],
            16 => return Some(Self([usual, "9.1.6".parse().ok()?, usual, usual])),
            _ => return Some(Self([usual; 4])),
        };
        let [a, b, c, d] = names.map(|name| name.parse().ok());
        Some(Self([a?, b?, c?, d?]))
    }

    pub fn pick(&self, order: ChannelOrder) -> Layout {
        self.0[order as usize]
    }
}

/// Returns true if a layout stands for channels that nobody has named, or that are no loudspeakers.
pub fn is_unknown(layout: &Layout) -> bool {
    let channels = layout.channels();
    let is_padded =
        channels.contains(&Channel::Other) && Layout::for_channel_count(channels.len()) == Ok(*layout);
    is_padded || channels.iter().all(|&channel| channel == Channel::Other)
}
