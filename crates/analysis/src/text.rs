//! Numbers and times as people read them, and text as people save it.

use crate::quantity::Span;

/// Returns the value as every display and every verdict takes it.
pub fn tenths(value: f64) -> f64 {
    // Adding zero turns -0 into 0.
    (value * 10.0).round() / 10.0 + 0.0
}

/// Formats a level with one decimal and a true minus sign, or as a dash if it is undefined.
pub fn level(value: impl Into<Option<f64>>) -> String {
    value.into().map_or("–".to_owned(), |value| format!("{:.1}", tenths(value)).replace('-', "−"))
}

/// Formats a level as [`level`] does, with a plus sign above zero.
pub fn signed(value: impl Into<Option<f64>>) -> String {
    let value = value.into();
    format!("{}{}", if value.is_some_and(|value| tenths(value) > 0.0) { "+" } else { "" }, level(value))
}

/// Formats a time as `1:05`, or as `1:01:05` from an hour on.
pub fn clock(seconds: f64) -> String {
    let whole = (seconds.abs() + 1e-6) as u64;
    let sign = if seconds < 0.0 && whole > 0 { "−" } else { "" };
    match whole / 3600 {
        0 => format!("{sign}{}:{:02}", whole / 60, whole % 60),
        hours => format!("{sign}{hours}:{:02}:{:02}", whole / 60 % 60, whole % 60),
    }
}

/// Formats a time as `1:05.3`.
pub fn time(seconds: f64) -> String {
    let tenths = ((seconds.abs() + 1e-6) * 10.0) as u64;
    let sign = if seconds < 0.0 && tenths > 0 { "−" } else { "" };
    format!("{sign}{}.{}", clock(seconds.abs()), tenths % 10)
}

/// Returns a third-octave band's nominal frequency, such as `31.5` or `1.25k`.
pub fn band_name(centre_hz: f64) -> String {
    const PREFERRED: [f64; 10] = [100.0, 125.0, 160.0, 200.0, 250.0, 315.0, 400.0, 500.0, 630.0, 800.0];
    let number = (10.0 * centre_hz.log10()).round() as usize;
    let hz = PREFERRED[number % 10] * 10_f64.powi((number / 10) as i32) / 100.0;
    if hz < 1e3 { hz.to_string() } else { format!("{}k", hz / 1e3) }
}

/// Numbers channels from 1 as `--channels` takes them, such as `1-6,8`. They are given from 0.
pub fn channel_numbers(channels: &[usize]) -> String {
    let run = |run: &[usize]| match run {
        [first, .., last] => format!("{}-{}", first + 1, last + 1),
        _ => (run[0] + 1).to_string(),
    };
    Vec::from_iter(channels.chunk_by(|a, b| a + 1 == *b).map(run)).join(",")
}

/// Describes channels as `channel 3` or `channels 1-6`.
pub fn channels_in_words(channels: &[usize]) -> String {
    format!("{} {}", if channels.len() == 1 { "channel" } else { "channels" }, channel_numbers(channels))
}

pub fn span(Span { least, most }: Span) -> String {
    format!("{} to {}", level(least), level(most))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn levels_and_times() {
        assert_eq!(
            [level(-23.04), level(-0.04), level(None), signed(0.06), signed(0.04)],
            ["−23.0", "0.0", "–", "+0.1", "0.0"]
        );
        assert_eq!(
            [time(58.2), time(59.99), time(3665.3), time(-0.5)],
            ["0:58.2", "0:59.9", "1:01:05.3", "−0:00.5"]
        );
    }
}
