//! Apple Lossless.

use super::bits::Bits;
use super::decoder::{Codec, Opened};
use super::symphonia::Symphonia;
use crate::FileError;
use crate::io::bytes::Endian::Big;
use crate::layout::role::Role;
use crate::track::{Block, TrackFormat};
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
    Ok((Box::new(Alac::new(&cookie[..CONFIG_BYTES])?), format.named(roles)))
}

struct Alac {
    config: Vec<u8>,
    decoder: Symphonia,
}

impl Alac {
    fn new(config: &[u8]) -> Result<Self, FileError> {
        Ok(Self { config: config.to_vec(), decoder: Symphonia::with_header(CODEC_ID_ALAC, config)? })
    }
}

impl Codec for Alac {
    fn decode(&mut self, packet: &[u8], block: &mut Block) -> Result<(), FileError> {
        self.decoder.decode(packet, block)
    }

    /// A packet has the configuration's frames, unless its first channel or pair states a number of its own.
    fn frames_in(&self, packet: &[u8]) -> Option<u64> {
        let mut bits = Bits::new(packet);
        let is_sound = bits.read(3) <= 1;
        bits.skip(16);
        let has_own_number = bits.flag();
        (is_sound && !has_own_number).then(|| Big.number(&self.config, 0, 4).ok())?
    }

    fn twin(&self) -> Option<Box<dyn Codec + Send>> {
        Some(Box::new(Self::new(&self.config).ok()?))
    }
}
