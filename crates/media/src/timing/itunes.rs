//! iTunes's gapless tag, `iTunSMPB`.

pub const NAME: &[u8] = b"iTunSMPB";

#[derive(Clone, Copy)]
pub struct Gapless {
    pub delay_frames: u64,
    pub padding_frames: u64,
    /// The length without the delay and the padding, if it is stated.
    pub frames: Option<u64>,
}

impl Gapless {
    /// The numbers are in hexadecimal, after one that is always zero.
    pub fn parse(value: &[u8]) -> Option<Self> {
        let text = String::from_utf8_lossy(value);
        let number = |n: usize| u64::from_str_radix(text.split_whitespace().nth(n)?, 16).ok();
        let frames = number(3).filter(|&frames| frames > 0);
        Some(Self { delay_frames: number(1)?, padding_frames: number(2).unwrap_or(0), frames })
    }
}
