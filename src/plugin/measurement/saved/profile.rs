//! The profile as a project saves it: each byte of its seconds in a plane of its own, with zlib and then base64.

use base64::prelude::{BASE64_STANDARD, Engine};
use loudline_analysis::profile::{ChannelSecond, Profile, SLICES_PER_SECOND, SecondSeen};
use loudline_analysis::timeline::MAX_SLICES;

/// A second has four bytes for its step from the one before, and then these for each channel.
const CHANNEL_BYTES: usize = 6 + SLICES_PER_SECOND;

/// Powers are kept in steps of 0.1 dB, so they take two bytes. The slope is kept as a frequency, and the mean as
/// a level, in coarser steps. The difference of a pair is not kept, since no check on a bus reads it.
fn pack(seen: &ChannelSecond) -> [u8; CHANNEL_BYTES] {
    let [high, low] = ((100.0 * seen.power.log10() + 2000.0).round() as u16).to_be_bytes();
    let [mean_high, mean_low] =
        ((seen.mean.abs().sqrt() * 256.0).round().copysign(seen.mean) as i16).to_be_bytes();
    let frequency = (4.0 * (seen.slope_power / seen.power).log2()).round() as u8;
    let mut bytes = [0; CHANNEL_BYTES];
    bytes[..6].copy_from_slice(&[
        (seen.share * 200.0).round() as u8,
        high,
        low,
        mean_high,
        mean_low,
        frequency,
    ]);
    bytes[6..].copy_from_slice(&seen.correlations.map(i8::cast_unsigned));
    bytes
}

fn unpack(bytes: [u8; CHANNEL_BYTES]) -> ChannelSecond {
    let [share, high, low, mean_high, mean_low, frequency, correlations @ ..] = bytes;
    let step = u16::from_be_bytes([high, low]).min(3000);
    let power = if step == 0 { 0.0 } else { 10_f32.powf((f32::from(step) - 2000.0) / 100.0) };
    let root = f32::from(i16::from_be_bytes([mean_high, mean_low])) / 256.0;
    ChannelSecond {
        share: f32::from(share.min(200)) / 200.0,
        mean: root * root.abs(),
        power,
        slope_power: power * (f32::from(frequency.min(160)) / 4.0).exp2(),
        difference_power: power,
        correlations: correlations.map(u8::cast_signed),
    }
}

pub fn encode(profile: &Profile, channels: usize) -> String {
    let mut planes = vec![Vec::new(); 4 + channels * CHANNEL_BYTES];
    let mut previous = 0;
    for (second, seen) in profile.seconds(i64::MIN..i64::MAX).filter(|(_, seen)| seen.len() == channels) {
        let bytes = second.wrapping_sub(previous).to_be_bytes().into_iter().chain(seen.iter().flat_map(pack));
        planes.iter_mut().zip(bytes).for_each(|(plane, byte)| plane.push(byte));
        previous = second;
    }
    BASE64_STANDARD.encode(miniz_oxide::deflate::compress_to_vec_zlib(&planes.concat(), 4))
}

/// Returns `None` if the text is damaged.
pub fn decode(text: &str, channels: usize) -> Option<Profile> {
    let width = 4 + channels * CHANNEL_BYTES;
    let packed = BASE64_STANDARD.decode(text).ok()?;
    let bytes = miniz_oxide::inflate::decompress_to_vec_zlib_with_limit(
        &packed,
        width * MAX_SLICES / SLICES_PER_SECOND,
    )
    .ok()?;
    let count = Some(bytes.len() / width).filter(|count| count * width == bytes.len())?;
    let (mut profile, mut second) = (Profile::default(), 0_i32);
    for row in 0..count {
        let byte = |plane: usize| bytes[plane * count + row];
        second = second.wrapping_add(i32::from_be_bytes(std::array::from_fn(byte)));
        for channel in 0..channels {
            let seen = unpack(std::array::from_fn(|plane| byte(4 + channel * CHANNEL_BYTES + plane)));
            profile.put(SecondSeen { second, channel: channel as u8, seen });
        }
    }
    Some(profile)
}
