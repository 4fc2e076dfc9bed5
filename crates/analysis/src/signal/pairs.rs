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

pub fn place_of(layout: &Layout, channel: Channel) -> Option<usize> {
    layout.channels().iter().position(|&own| own == channel)
}
