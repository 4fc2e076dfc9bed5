//! The `chnl` box of ISO/IEC 14496-12, whose layouts and speaker positions are those of ISO/IEC 23091-3.

use crate::io::bytes::Endian::Big;
use crate::layout::role::Role::{self, Unknown};

const HAS_CHANNELS: u8 = 1;
const HAS_OBJECTS: u8 = 2;
const NO_POSITION: u8 = 127;

/// The speaker at each position, from 0. Four numbers after 31 are reserved.
const POSITIONS: &str = "L R C LFE Ls Rs Lc Rc Lrs Rrs Cs Lss Rss Lss Rss Lw Rw Ltf Rtf X Ltr Rtr X Ltm Rtm X LFE X X X Ltr Rtr \
                         ? ? ? ? LFE Lc Rc ? ? Lrs Rrs";

fn defined(layout: u8) -> Option<&'static str> {
    Some(match layout {
        1 => "C",
        2 => "L,R",
        3 => "C,L,R",
        4 => "C,L,R,Cs",
        5 => "C,L,R,Ls,Rs",
        6 => "C,L,R,Ls,Rs,LFE",
        7 => "C,Lc,Rc,L,R,Ls,Rs,LFE",
        9 => "L,R,Cs",
        10 => "L,R,Ls,Rs",
        11 => "C,L,R,Ls,Rs,Cs,LFE",
        12 => "C,L,R,Lss,Rss,Lrs,Rrs,LFE",
        13 => "C,L,R,Lw,Rw,Lss,Rss,Lrs,Rrs,Cs,LFE,LFE,X,Ltf,Rtf,Ltm,Rtm,X,Ltr,Rtr,X,X,X,X",
        14 => "C,L,R,Ls,Rs,LFE,Ltf,Rtf",
        16 => "C,L,R,Ls,Rs,LFE,Ltf,Rtf,Ltr,Rtr",
        19 => "C,L,R,Lss,Rss,Lrs,Rrs,LFE,Ltf,Rtf,Ltr,Rtr",
        _ => return None,
    })
}

/// Reads the body of the box. Whatever in it is not understood gives channels that are [`Unknown`].
pub fn roles(body: &[u8], channels: usize) -> Vec<Role> {
    let mut roles = match *body {
        [0, _, _, _, structure, ref rest @ ..] if structure & HAS_CHANNELS != 0 => match *rest {
            [0, ref positions @ ..] => listed(positions, channels, structure & HAS_OBJECTS != 0),
            [layout, ref omitted @ ..] => without_omitted(layout, Big.number(omitted, 0, 8).unwrap_or(0)),
            [] => Vec::new(),
        },
        // Version 1 moves the structure to the upper bits. Only its usual order of channels is read.
        [1, _, _, _, structure, _, ref rest @ ..] if structure >> 4 & HAS_CHANNELS != 0 => match *rest {
            [0, count, ref positions @ ..] => listed(positions, count.into(), false),
            [layout, flags, ref omitted @ ..] if flags & 0x0e == 0 => {
                let omitted = Big.number(omitted, 0, 8).ok().filter(|_| flags & 1 == 1);
                without_omitted(layout, omitted.unwrap_or(0))
            }
            _ => Vec::new(),
        },
        _ => Vec::new(),
    };
    if roles.len() > channels {
        roles.clear();
    }
    roles.resize(channels, Unknown);
    roles
}

fn without_omitted(layout: u8, omitted: u64) -> Vec<Role> {
    let all = defined(layout).map(Role::all_of).unwrap_or_default().into_iter().enumerate();
    all.filter(|(bit, _)| omitted >> bit & 1 == 0).map(|(_, role)| role).collect()
}

/// The count of objects, if there is one, follows the positions.
fn listed(mut positions: &[u8], channels: usize, has_objects: bool) -> Vec<Role> {
    const EXPLICIT: u8 = 126;
    let objects = if has_objects { positions.split_off_last().copied().unwrap_or(0) } else { 0 };
    let mut roles = Vec::new();
    while roles.len() + usize::from(objects) < channels
        && let Some(&position) = positions.split_off_first()
    {
        roles.push(match position {
            NO_POSITION => Role::Unnamed,
            // An azimuth and an elevation follow, which do not say whether the speaker is an LFE.
            EXPLICIT => {
                positions = positions.get(3..).unwrap_or_default();
                Unknown
            }
            _ => POSITIONS
                .split_whitespace()
                .nth(position.into())
                .and_then(|label| Role::all_of(label).pop())
                .unwrap_or(Unknown),
        });
    }
    roles
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn layouts_are_read_in_both_versions_and_never_guessed() {
        assert_eq!(roles(&[0, 0, 0, 0, 1, 6, 0, 0, 0, 0, 0, 0, 0, 0], 6), Role::all_of("C,L,R,Ls,Rs,LFE"));
        assert_eq!(roles(&[0, 0, 0, 0, 1, 6, 0, 0, 0, 0, 0, 0, 0, 1], 5), Role::all_of("L,R,Ls,Rs,LFE"));
        assert_eq!(roles(&[0, 0, 0, 0, 1, 0, 26, 0, 1], 3), Role::all_of("LFE,L,R"));
        assert_eq!(roles(&[1, 0, 0, 0, 0x10, 4, 4, 0], 4), Role::all_of("C,L,R,Cs"));
        assert_eq!(roles(&[0, 0, 0, 0, 1, 63], 6), [Unknown; 6]);
        assert_eq!(roles(&[2, 0, 0, 0, 1, 6], 6), [Unknown; 6]);
    }
}
