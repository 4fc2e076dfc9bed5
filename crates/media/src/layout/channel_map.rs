//! The ways in which files say which channel is which.

use super::role::Role::{self, Downmix, Speaker, Unnamed};
use loudline_analysis::findings::{Detail, Findings};
use loudline_engine::meter::Channel::{self, *};

/// The speakers, in the order of the bits of a WAVE channel mask.
pub const SPEAKERS: [Channel; 18] = [
    Left,
    Right,
    Centre,
    Lfe,
    LeftRear,
    RightRear,
    LeftOfCentre,
    RightOfCentre,
    BackCentre,
    LeftSide,
    RightSide,
    Other,
    TopFrontLeft,
    Other,
    TopFrontRight,
    TopRearLeft,
    Other,
    TopRearRight,
];
const STEREO_MASK: u64 = 0x3;
const ALL_SPEAKERS_BIT: u64 = 1 << 31;

/// RFC 7845 section 5.1.1.2, and where each channel of WAVE's order is found in it.
const VORBIS_ORDERS: [(&str, &[usize]); 8] = [
    ("mono", &[0]),
    ("stereo", &[0, 1]),
    ("lcr", &[0, 2, 1]),
    ("quad", &[0, 1, 2, 3]),
    ("5.0", &[0, 2, 1, 3, 4]),
    ("5.1", &[0, 2, 1, 5, 3, 4]),
    ("6.1", &[0, 2, 1, 6, 5, 3, 4]),
    ("7.1", &[0, 2, 1, 7, 5, 6, 3, 4]),
];

/// Returns the roles of this many Vorbis or Opus channels, once they are put in WAVE's order.
pub fn from_vorbis(channels: usize) -> Vec<Role> {
    VORBIS_ORDERS.get(channels - 1).map_or(Vec::new(), |(name, _)| Role::all_of(name))
}

/// Returns where each channel of WAVE's order is found in a Vorbis or Opus stream.
pub fn vorbis_order(channels: usize) -> Vec<usize> {
    VORBIS_ORDERS.get(channels - 1).map_or_else(|| (0..channels).collect(), |(_, order)| order.to_vec())
}

/// Sorting by this rank gives WAVE's order, with whatever it has no place for at the end.
pub fn wave_rank(role: Role) -> usize {
    let speaker = match role {
        Speaker(LeftSurround) => LeftRear,
        Speaker(RightSurround) => RightRear,
        Speaker(speaker) => speaker,
        _ => return usize::MAX,
    };
    SPEAKERS.iter().position(|&known| known == speaker).unwrap_or(SPEAKERS.len())
}

/// Returns the mask that a reader would take for `channels`, and which of them goes in each place of the file.
/// `None` if a mask cannot name them.
pub fn to_mask(channels: &[Channel]) -> Option<(u32, Vec<usize>)> {
    let has_rears = channels.contains(&LeftRear);
    if has_rears && !channels.contains(&LeftSide) && !channels.contains(&LeftSurround) {
        return None;
    }
    let mut bits = Vec::new();
    for &channel in channels {
        let speaker = match (channel, has_rears) {
            (Other, _) => return None,
            (Mono | DualMono, _) => Centre,
            (LeftSurround, true) => LeftSide,
            (RightSurround, true) => RightSide,
            (LeftSurround, false) => LeftRear,
            (RightSurround, false) => RightRear,
            (named, _) => named,
        };
        bits.push(SPEAKERS.iter().position(|&known| known == speaker)?);
    }
    let mask = bits.iter().fold(0_u32, |mask, bit| mask | 1 << bit);
    let mut order: Vec<usize> = (0..bits.len()).collect();
    order.sort_by_key(|&index| bits[index]);
    (mask.count_ones() as usize == bits.len()).then_some((mask, order))
}

/// Returns the roles that a mask names, or none if it says nothing. A mask with too few bits still names the
/// first channels.
pub fn from_mask(mask: u64, channels: usize, findings: &mut Findings) -> Vec<Role> {
    let role = |bit: usize| match bit {
        // ffmpeg writes Lt and Rt in these reserved bits.
        29 => Downmix(Left),
        30 => Downmix(Right),
        _ => SPEAKERS.get(bit).map_or(Role::Unknown, |&speaker| Speaker(speaker)),
    };
    let mut roles: Vec<Role> = (0..31).filter(|bit| mask >> bit & 1 == 1).map(role).collect();
    if roles.is_empty() || mask >= ALL_SPEAKERS_BIT {
        return Vec::new();
    }
    // Some writers leave the mask at stereo whatever they write.
    if roles.len() > channels || (mask == STEREO_MASK && matches!(channels, 6 | 8)) {
        if channels > 1 {
            findings.add(Detail::ChannelMask { named: roles.len(), held: channels });
        }
        return Vec::new();
    }
    roles.resize(channels, Unnamed);
    roles
}

/// Returns the mask that FLAC keeps among its Vorbis comments, found in the bytes of their block.
pub fn mask_in_comments(comments: &[u8]) -> Option<u64> {
    const KEY: &[u8] = b"WAVEFORMATEXTENSIBLE_CHANNEL_MASK=0x";
    let at = comments.windows(KEY.len()).position(|window| window.eq_ignore_ascii_case(KEY))?;
    // Each comment follows its own length.
    let length = u32::from_le_bytes(*comments[..at].last_chunk()?) as usize;
    let digits = comments[at..].get(KEY.len()..length)?;
    u64::from_str_radix(str::from_utf8(digits).ok()?.trim(), 16).ok()
}
