//! What can be measured.

use std::ops::RangeInclusive;

pub const RATES_HZ: RangeInclusive<u32> = 8_000..=768_000;

/// The most channels in a [`Layout`](super::Layout).
pub const MAX_CHANNELS: usize = 24;

/// The layouts that have names, and their channels.
pub const LAYOUTS: [(&str, &str); 24] = [
    ("mono", "M"),
    ("dual-mono", "M×2"),
    ("stereo", "L,R"),
    ("lcr", "L,R,C"),
    ("lcr-film", "L,C,R"),
    ("quad", "L,R,Ls,Rs"),
    ("5.0", "L,R,C,Ls,Rs"),
    ("5.0-film", "L,C,R,Ls,Rs"),
    ("5.1", "L,R,C,LFE,Ls,Rs"),
    ("5.1-film", "L,C,R,Ls,Rs,LFE"),
    ("6.1", "L,R,C,LFE,Cs,Lss,Rss"),
    ("7.0", "L,R,C,Lrs,Rrs,Lss,Rss"),
    ("7.0-itu", "L,R,C,Lss,Rss,Lrs,Rrs"),
    ("7.0-film", "L,C,R,Lss,Rss,Lrs,Rrs"),
    ("7.1", "L,R,C,LFE,Lrs,Rrs,Lss,Rss"),
    ("7.1-itu", "L,R,C,LFE,Lss,Rss,Lrs,Rrs"),
    ("7.1-film", "L,C,R,Lss,Rss,Lrs,Rrs,LFE"),
    ("5.1.4", "L,R,C,LFE,Ls,Rs,Ltf,Rtf,Ltr,Rtr"),
    ("7.1.2", "L,R,C,LFE,Lrs,Rrs,Lss,Rss,Ltm,Rtm"),
    ("7.1.2-itu", "L,R,C,LFE,Lss,Rss,Lrs,Rrs,Ltm,Rtm"),
    ("7.1.4", "L,R,C,LFE,Lrs,Rrs,Lss,Rss,Ltf,Rtf,Ltr,Rtr"),
    ("7.1.4-itu", "L,R,C,LFE,Lss,Rss,Lrs,Rrs,Ltf,Rtf,Ltr,Rtr"),
    ("9.1.6", "L,R,C,LFE,Lss,Rss,Lrs,Rrs,Lw,Rw,Ltf,Rtf,Ltm,Rtm,Ltr,Rtr"),
    ("22.2", "Lw,Rw,C,LFE,Lrs,Rrs,L,R,Cs,LFE,Lss,Rss,Ltf,Rtf,X,X,Ltr,Rtr,Ltm,Rtm,X,X,X,X"),
];
