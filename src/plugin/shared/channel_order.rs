//! A plugin learns how many channels it has, never which they are.

use crate::meter::Layout;
use nice_plug::prelude::Enum;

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

/// One bus's layout in each order. Parsing allocates, so the audio thread only picks from these.
#[derive(Clone, Copy)]
pub struct Layouts([Layout; 4]);

impl Layouts {
    pub fn of(channels: usize) -> Option<Self> {
        let names = match channels {
            3 => ["lcr", "lcr", "lcr-film", "lcr"],
            5 => ["5.0", "5.0", "5.0-film", "5.0"],
            6 => ["5.1", "5.1", "5.1-film", "5.1"],
            7 => ["7.0", "7.0-itu", "7.0-film", "7.0"],
            8 => ["7.1", "7.1-itu", "7.1-film", "7.1"],
            10 => ["7.1.2", "7.1.2-itu", "L,C,R,Lss,Rss,Lrs,Rrs,LFE,Ltm,Rtm", "5.1.4"],
            12 => ["7.1.4", "7.1.4-itu", "L,C,R,Lss,Rss,Lrs,Rrs,LFE,Ltf,Rtf,Ltr,Rtr", "7.1.4"],
            _ => return Some(Self([Layout::for_channel_count(channels).ok()?; 4])),
        };
        let [a, b, c, d] = names.map(|name| name.parse().ok());
        Some(Self([a?, b?, c?, d?]))
    }

    pub fn pick(&self, order: ChannelOrder, dual_mono: bool) -> Layout {
        let layout = self.0[order as usize];
        if dual_mono && layout == Layout::MONO { Layout::DUAL_MONO } else { layout }
    }
}
