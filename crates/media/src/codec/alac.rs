//! Apple Lossless.

use super::decoder::Opened;
use super::symphonia::Symphonia;
use crate::io::bytes::Endian::Big;
use crate::layout::role::Role;
use crate::track::TrackFormat;
use symphonia::core::codecs::audio::well_known::CODEC_ID_ALAC;

const CONFIG_BYTES: usize = 24;

/// The format fixes a layout for each number of channels. These are in the decoder's order.
const LAYOUTS: [&str; 8] =
    ["mono", "stereo", "lcr", "L,R,C,Cs", "5.0", "5.1", "6.1", "L,R,C,LFE,Lc,Rc,Ls,Rs"];

/// Older files wrap the configuration in QuickTime's atoms.
pub fn unwrapped(mut cookie: &[u8]) -> &[u8] {
    for wrapper in [b"frma", b"alac"] {
        if cookie.get(4..8) == Some(wrapper) {
            cookie = cookie.get(12..).unwrap_or_default();
        }
    }
    cookie
}

pub fn bit_depth(cookie: &[u8]) -> u64 {
    unwrapped(cookie).get(5).map_or(0, |&bits| bits.into())
}

pub fn open(cookie: &[u8]) -> Opened {
    let cookie = unwrapped(cookie);
    let format = TrackFormat::new(Big.number(cookie, 20, 4)?, Big.number(cookie, 9, 1)?)?;
    let roles = LAYOUTS.get(format.channels() - 1).map_or(Vec::new(), |layout| Role::all_of(layout));
    Ok((Box::new(Symphonia::with_header(CODEC_ID_ALAC, &cookie[..CONFIG_BYTES])?), format.named(roles)))
}
