//! The pairs of channels in a layout.

use loudline_engine::meter::{Channel, Layout};

/// Returns the place of the right channel that goes with the one at `left`, if that is the left of a pair.
pub fn right_of(layout: &Layout, left: usize) -> Option<usize> {
    use Channel::*;
    let right = match layout.channels()[left] {
        Left => Right,
        LeftSurround => RightSurround,
        LeftSide => RightSide,
        LeftRear => RightRear,
        LeftOfCentre => RightOfCentre,
        LeftWide => RightWide,
        TopFrontLeft => TopFrontRight,
        TopMiddleLeft => TopMiddleRight,
        TopRearLeft => TopRearRight,
        _ => return None,
    };
    place_of(layout, right)
}

/// Returns the place of the channel that the one at `own` is correlated with. The three in front make a ring.
pub fn partner_of(layout: &Layout, own: usize) -> Option<usize> {
    match layout.channels()[own] {
        Channel::Right => place_of(layout, Channel::Centre),
        Channel::Centre => place_of(layout, Channel::Left),
        _ => right_of(layout, own),
    }
}

pub fn place_of(layout: &Layout, channel: Channel) -> Option<usize> {
    layout.channels().iter().position(|&own| own == channel)
}
