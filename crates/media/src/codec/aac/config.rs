//! The AudioSpecificConfig.

use super::programme::{self, Element};
use super::tables::RATES_HZ;
use crate::FileError;
use crate::codec::bits::Bits;

const LOW_COMPLEXITY: usize = 2;
const BAND_REPLICATION: usize = 5;
const USAC: usize = 42;
pub const XHE_AAC: &str = "xHE-AAC";
const EXTENSION_SYNC: usize = 0x2b7;

pub struct Config {
    pub rate_index: usize,
    /// This is `None` where the first frame has to say.
    pub elements: Option<Vec<Element>>,
}

pub fn high_efficiency() -> FileError {
    FileError::foreign("HE-AAC")
}

/// Makes a configuration for a container that stores only these three numbers.
pub fn plain_config(object_type: u8, rate_index: u8, channel_configuration: u8) -> Vec<u8> {
    vec![object_type << 3 | rate_index >> 1, rate_index << 7 | channel_configuration << 3]
}

/// Makes a configuration of AAC-LC for a track that has none, from what its container says.
pub fn assumed_config(rate_hz: u64, channels: u64) -> Option<Vec<u8>> {
    let rate_index = RATES_HZ.iter().position(|&known| u64::from(known) == rate_hz)?;
    (1..=2).contains(&channels).then(|| plain_config(LOW_COMPLEXITY as u8, rate_index as u8, channels as u8))
}

/// Returns true for a config of one channel that does not declare parametric stereo, or `None` for no config.
pub fn is_mono_without_parametric_stereo(config: &[u8]) -> Option<bool> {
    const PARAMETRIC_STEREO: usize = 29;
    const STEREO_SYNC: usize = 0x548;
    let mut bits = Bits::new(Some(config).filter(|bytes| bytes.len() >= 2)?);
    let object_type = bits.read(5);
    if bits.read(4) == 15 {
        bits.skip(24);
    }
    if object_type == PARAMETRIC_STEREO || bits.read(4) != 1 {
        return Some(false);
    }
    // A config that older decoders can read declares its extensions after that of the core.
    bits.skip(3);
    let has_extension = object_type == LOW_COMPLEXITY
        && bits.read(11) == EXTENSION_SYNC
        && bits.read(5) == BAND_REPLICATION
        && bits.flag();
    bits.skip(4);
    Some(!(has_extension && bits.read(11) == STEREO_SYNC && bits.flag()))
}

impl Config {
    pub fn rate_hz(&self) -> u32 {
        RATES_HZ[self.rate_index]
    }

    pub fn parse(bytes: &[u8]) -> Result<Self, FileError> {
        let mut bits = Bits::new(bytes);
        match bits.read(5) {
            LOW_COMPLEXITY => {}
            BAND_REPLICATION | 29 => return Err(high_efficiency()),
            31 if bits.read(6) == USAC - 32 => return Err(FileError::foreign(XHE_AAC)),
            31 => return Err(FileError::foreign("AAC-ELD or another later kind of MPEG-4 audio")),
            other => return Err(FileError::foreign(format!("AAC of object type {other}"))),
        }
        let mut rate_index = Some(bits.read(4));
        if rate_index == Some(15) {
            let rate_hz = bits.read(24) as u32;
            rate_index = RATES_HZ.iter().position(|&known| known == rate_hz);
        }
        let rate_index = rate_index.filter(|&index| index < RATES_HZ.len());
        let rate_index = rate_index.ok_or_else(|| FileError::foreign("AAC at an unusual sample rate"))?;
        let configuration = bits.read(4);
        if bits.flag() {
            return Err(FileError::foreign("AAC in frames of 960 samples"));
        }
        let core_delay_bits = 14 * bits.read(1);
        bits.skip(core_delay_bits + 1);
        let elements = match configuration {
            0 if bits.left() == 0 => None,
            0 => {
                bits.skip(4);
                Some(programme::read(&mut bits))
            }
            number => Some(
                programme::of_configuration(number)
                    .ok_or_else(|| FileError::foreign(format!("AAC with channel configuration {number}")))?,
            ),
        };
        if bits.has_overrun() {
            return Err(FileError::damaged("the AAC configuration is too short"));
        }
        if bits.read(11) == EXTENSION_SYNC && bits.read(5) == BAND_REPLICATION && bits.flag() {
            return Err(high_efficiency());
        }
        Ok(Self { rate_index, elements })
    }
}
