//! SMPTE timecode. Seconds here are real ones, so an hour of it at 23.976 lasts 3603.6.

use crate::findings::{Reason, Remedy};
use std::fmt;
use std::str::FromStr;

/// A rate of timecode. It parses from `23.976`, `24`, `25`, `29.97`, `29.97df`, `30`, `50`, `59.94`
/// or `59.94df`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FrameRate {
    /// The frames that one second counts.
    counted: i64,
    kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Whole,
    /// The rate is slower than its count by 1000 in 1001.
    PulledDown,
    /// The rate is pulled down too, and frame numbers are skipped to keep up with the clock.
    DropFrame,
}

pub const RATES: [(&str, FrameRate); 9] = [
    ("23.976", FrameRate { counted: 24, kind: Kind::PulledDown }),
    ("24", FrameRate { counted: 24, kind: Kind::Whole }),
    ("25", FrameRate { counted: 25, kind: Kind::Whole }),
    ("29.97", FrameRate { counted: 30, kind: Kind::PulledDown }),
    ("29.97df", FrameRate { counted: 30, kind: Kind::DropFrame }),
    ("30", FrameRate { counted: 30, kind: Kind::Whole }),
    ("50", FrameRate { counted: 50, kind: Kind::Whole }),
    ("59.94", FrameRate { counted: 60, kind: Kind::PulledDown }),
    ("59.94df", FrameRate { counted: 60, kind: Kind::DropFrame }),
];

const DAY_MINUTES: i64 = 24 * 60;

impl FromStr for FrameRate {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut name = text.to_lowercase().replace([' ', '-', '_'], "").replace("23.98", "23.976");
        for (spelling, usual) in [("nondrop", ""), ("ndf", ""), ("nd", ""), ("drop", "df")] {
            name = name.replace(spelling, usual);
        }
        let found = RATES.iter().find(|(known, _)| *known == name);
        found
            .map(|&(_, rate)| rate)
            .ok_or_else(|| format!("give one of {}", RATES.map(|(name, _)| name).join(", ")))
    }
}

impl fmt::Display for FrameRate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(RATES.iter().find(|(_, rate)| rate == self).map_or("", |(name, _)| name))
    }
}

impl FrameRate {
    fn per_second(self) -> f64 {
        self.counted as f64 / if self.kind == Kind::Whole { 1.0 } else { 1.001 }
    }

    /// Returns the numbers skipped at the start of each minute but every tenth.
    fn dropped(self) -> i64 {
        if self.kind == Kind::DropFrame { self.counted / 15 } else { 0 }
    }

    fn frames_before(self, minutes: i64) -> i64 {
        minutes * 60 * self.counted - self.dropped() * (minutes - minutes / 10)
    }

    fn day_s(self) -> f64 {
        self.frames_before(DAY_MINUTES) as f64 / self.per_second()
    }

    fn since_midnight_s(self, [hours, minutes, seconds, frames]: [i64; 4]) -> Result<f64, String> {
        let is_skipped = seconds == 0 && minutes % 10 != 0 && frames < self.dropped();
        if hours >= 24 || minutes >= 60 || seconds >= 60 || frames >= self.counted || is_skipped {
            return Err(format!(
                "there is no frame {hours:02}:{minutes:02}:{seconds:02}:{frames:02} at {self}"
            ));
        }
        let frame = self.frames_before(60 * hours + minutes) + seconds * self.counted + frames;
        Ok(frame as f64 / self.per_second())
    }
}

/// The inner crates and the root share these methods of [`FrameRate`]. They are no part of the public API.
pub trait FrameRateInternals: Sized {
    fn known(counted: i64, kind: Kind) -> Option<Self>;

    /// Returns the rate of timecode for a picture of this many frames a second, if there is one.
    fn nearest(per_second: f64, drops_frames: bool) -> Option<Self>;

    /// Returns the time since midnight of a label such as `10:00:00:00`.
    fn seconds_of(self, label: &str) -> Option<f64>;

    /// Returns the frame that holds a time since midnight.
    fn label(self, since_midnight_s: f64) -> String;
}

#[doc(hidden)]
impl FrameRateInternals for FrameRate {
    fn nearest(per_second: f64, drops_frames: bool) -> Option<Self> {
        let slow_kind = if drops_frames { Kind::DropFrame } else { Kind::PulledDown };
        let is_whole = !drops_frames && (per_second / per_second.round() - 1.0).abs() < 5e-4;
        Self::known(per_second.round() as i64, if is_whole { Kind::Whole } else { slow_kind })
            .filter(|rate| (rate.per_second() / per_second - 1.0).abs() < 2e-3)
    }

    fn seconds_of(self, label: &str) -> Option<f64> {
        label.parse::<Place>().ok()?.seconds(Some(Timecode { rate: self, start_s: 0.0 })).ok()
    }

    fn known(counted: i64, kind: Kind) -> Option<Self> {
        RATES.into_iter().map(|(_, rate)| rate).find(|&rate| rate == Self { counted, kind })
    }

    fn label(self, since_midnight_s: f64) -> String {
        // A start that is stored in samples can lie a little before its frame.
        let frame = ((since_midnight_s + 1e-4) * self.per_second()).floor() as i64;
        let frame = frame.rem_euclid(self.frames_before(DAY_MINUTES));
        let (tens, rest) = (frame / self.frames_before(10), frame % self.frames_before(10));
        let minutes = 10 * tens + (rest - self.dropped()).max(0) / (60 * self.counted - self.dropped());
        let number = frame - self.frames_before(minutes);
        let mark = if self.kind == Kind::DropFrame { ';' } else { ':' };
        format!(
            "{:02}:{:02}:{:02}{mark}{:02}",
            minutes / 60,
            minutes % 60,
            number / self.counted,
            number % self.counted
        )
    }
}

/// How a programme's places are shown.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Timecode {
    pub rate: FrameRate,
    /// The time since midnight of the programme's second 0.
    pub start_s: f64,
}

impl Timecode {
    pub fn label(self, seconds: f64) -> String {
        self.rate.label(self.start_s + seconds)
    }

    /// Returns the seconds that the timecode shows at a place, near enough to choose round ones.
    pub fn counted_s(self, seconds: f64) -> f64 {
        (self.start_s + seconds) / if self.rate.kind == Kind::PulledDown { 1.001 } else { 1.0 }
    }

    /// Returns the place of the first frame of a whole second of timecode.
    pub fn at_counted_s(self, counted_s: f64) -> f64 {
        let (minutes, second) = ((counted_s as i64).div_euclid(60), (counted_s as i64).rem_euclid(60));
        let skipped = if second == 0 && minutes % 10 != 0 { self.rate.dropped() } else { 0 };
        let frame = self.rate.frames_before(minutes) + second * self.rate.counted + skipped;
        frame as f64 / self.rate.per_second() - self.start_s
    }
}

/// A place as people type it. It parses from seconds, `m:ss`, `h:mm:ss` or a timecode such as
/// `10:00:00:00`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place(Typed);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Typed {
    Seconds(f64),
    Frame([i64; 4]),
}

impl FromStr for Place {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const FORMS: &str = "give seconds, m:ss, or a timecode such as 10:00:00:00";
        let fields: Vec<&str> = text.trim().split([':', ';']).collect();
        let whole = |field: &str| field.parse::<u16>().map_err(|_| FORMS);
        if let [hours, minutes, seconds, frames] = fields[..] {
            let fields = [whole(hours)?, whole(minutes)?, whole(seconds)?, whole(frames)?];
            return Ok(Self(Typed::Frame(fields.map(i64::from))));
        }
        let (minutes, seconds) = match fields[..] {
            [seconds] => (0.0, seconds),
            [minutes, seconds] => (f64::from(whole(minutes)?), seconds),
            [hours, minutes, seconds] if whole(minutes)? < 60 => {
                (60.0 * f64::from(whole(hours)?) + f64::from(whole(minutes)?), seconds)
            }
            _ => return Err(FORMS),
        };
        let most_s = if fields.len() == 1 { 1e8 } else { 60.0 };
        let seconds =
            seconds.parse::<f64>().ok().filter(|seconds| (0.0..most_s).contains(seconds)).ok_or(FORMS)?;
        Ok(Self(Typed::Seconds(60.0 * minutes + seconds)))
    }
}

/// The inner crates and the root share these methods of [`Place`]. They are no part of the public API.
pub trait PlaceInternals: Sized {
    fn at_seconds(seconds: f64) -> Self;

    /// Returns the seconds from the programme's start, which are negative before it. Timecode goes on through
    /// midnight.
    fn seconds(self, timecode: Option<Timecode>) -> Result<f64, Reason>;
}

#[doc(hidden)]
impl PlaceInternals for Place {
    fn at_seconds(seconds: f64) -> Self {
        Self(Typed::Seconds(seconds))
    }

    fn seconds(self, timecode: Option<Timecode>) -> Result<f64, Reason> {
        match (self.0, timecode) {
            (Typed::Seconds(seconds), _) => Ok(seconds),
            (Typed::Frame(_), None) => {
                Err(Reason::from("a place in timecode needs a frame rate")
                    .cleared_by(Remedy::ChooseFrameRate))
            }
            (Typed::Frame(fields), Some(Timecode { rate, start_s })) => {
                let seconds = rate.since_midnight_s(fields)? - start_s;
                Ok(if seconds < -rate.day_s() / 2.0 { seconds + rate.day_s() } else { seconds })
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_frame_has_the_number_that_counting_gives() {
        for (name, rate) in RATES {
            let mut frame = 0;
            for second in 0..1300 {
                let is_short_minute = name.ends_with("df") && second % 60 == 0 && second % 600 != 0;
                let first = if !is_short_minute {
                    0
                } else if name == "29.97df" {
                    2
                } else {
                    4
                };
                for number in first..rate.counted {
                    let label = format!("00:{:02}:{:02}:{number:02}", second / 60, second % 60);
                    let seconds = f64::from(frame) / rate.per_second();
                    assert_eq!(rate.label(seconds).replace(';', ":"), label, "{name}");
                    let typed: Place = label.parse().unwrap();
                    assert_eq!(typed.seconds(Some(Timecode { rate, start_s: 0.0 })), Ok(seconds));
                    frame += 1;
                }
            }
        }
    }

    #[test]
    fn hours_midnight_and_slips() {
        let rate = |name: &str| name.parse::<FrameRate>().unwrap();
        assert_eq!(rate("23.98").label(3603.6), "01:00:00:00");
        assert_eq!(rate("29.97 DF").label(107_892.0 * 1.001 / 30.0), "01:00:00;00");
        assert_eq!(rate("29.97-ndf").label(3603.6), "01:00:00:00");
        let late = Timecode { rate: rate("25"), start_s: 86_390.0 };
        assert_eq!(late.label(12.0), "00:00:02:00");
        let seconds = |text: &str, timecode| text.parse::<Place>().map(|place| place.seconds(timecode));
        assert_eq!(seconds("00:00:02:00", Some(late)), Ok(Ok(12.0)));
        assert_eq!(seconds("1:01:05.5", None), Ok(Ok(3665.5)));
        assert!(
            seconds("00:01:00;01", Some(Timecode { rate: rate("29.97df"), start_s: 0.0 })).unwrap().is_err()
        );
        for slip in ["", "-1", "1:75", "nan", "1:2:3:4:5", "1.5:00"] {
            assert!(seconds(slip, None).is_err(), "{slip}");
        }
    }
}
