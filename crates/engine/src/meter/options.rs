//! Ways of measuring loudness other than EBU Mode's.

use super::{Channel, Error};

/// The longest rolling window: three hours.
pub const MAX_WINDOW_S: f64 = 10_800.0;

/// How momentary loudness responds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Ballistics {
    /// A rectangular window of 400 ms (EBU Tech 3341).
    #[default]
    Window,
    /// A first-order filter of 400 ms on the power (ITU-R BS.1771).
    Slow,
    /// A first-order filter of 100 ms on the power (ITU-R BS.2103).
    Fast,
    /// No smoothing: the mean square of each 3.125 ms.
    Unfiltered,
}

/// The parameters of loudness range. The defaults are EBU Tech 3342's; AES paper 8616 discusses
/// the others.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RangeOptions {
    /// The length of each loudness value's window, from 0.1 to 10 s in steps of 0.1.
    pub window_s: f64,
    /// Values under this are left out. From -80 to -40.
    pub absolute_gate_lufs: f64,
    /// Values further than this from the power mean are left out. From -60 to 0.
    pub relative_gate_lu: f64,
    /// The percentile at the bottom of the range.
    pub low_percentile: f64,
    /// The percentile at the top of the range.
    pub high_percentile: f64,
}

impl Default for RangeOptions {
    fn default() -> Self {
        Self {
            window_s: 3.0,
            absolute_gate_lufs: -70.0,
            relative_gate_lu: -20.0,
            low_percentile: 10.0,
            high_percentile: 95.0,
        }
    }
}

/// How loudness is measured. The default is EBU Mode.
///
/// ```
/// # use loudline_engine::meter::options::Options;
/// let mut options = Options::default();
/// options.ungated = true;
/// assert_eq!(options.departures_from_ebu_mode(), ["integration is ungated (BS.1770-1)"]);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The response of momentary loudness and of its maximum.
    pub ballistics: Ballistics,
    /// Integrates all the audio with no gate, as BS.1770-1 did.
    pub ungated: bool,
    /// Counts the LFE channel, at +10 dB (Tech 3341 section 2.10).
    pub include_lfe: bool,
    /// Integrates only the latest stretch of this length, from 1 to 10,800.
    pub integration_window_s: Option<f64>,
    /// Takes the loudness range of only the latest stretch of this length, from 10 to 10,800.
    pub range_window_s: Option<f64>,
    /// How the loudness range is computed.
    pub range: RangeOptions,
}

impl Options {
    /// Returns a phrase for each option that leaves EBU Mode.
    pub fn departures_from_ebu_mode(&self) -> Vec<String> {
        let mut departures = self.departures_in_integration();
        let ballistics = match self.ballistics {
            Ballistics::Window => None,
            Ballistics::Slow => Some("momentary loudness has BS.1771's 400 ms filter"),
            Ballistics::Fast => Some("momentary loudness has BS.2103's 100 ms filter"),
            Ballistics::Unfiltered => Some("momentary loudness is unfiltered"),
        };
        departures.extend(ballistics.map(str::to_owned));
        departures.extend(self.range_window_s.map(|s| format!("loudness range covers the last {s} s")));
        if self.range != RangeOptions::default() {
            let RangeOptions {
                window_s,
                absolute_gate_lufs,
                relative_gate_lu,
                low_percentile,
                high_percentile,
            } = self.range;
            departures.push(format!(
                "loudness range uses {window_s} s windows, gates at {absolute_gate_lufs} LUFS and \
                 {relative_gate_lu} LU, and percentiles {low_percentile} to {high_percentile}"
            ));
        }
        departures
    }
}

/// The inner crates and the root share these methods of [`Options`]. They are no part of the public API.
pub trait OptionsInternals: Sized {
    /// Returns the departures after which the integrated figure is not BS.1770's programme loudness.
    fn departures_in_integration(&self) -> Vec<String>;

    fn weight(&self, channel: Channel) -> f64;

    fn validate(&self) -> Result<(), Error>;
}

#[doc(hidden)]
impl OptionsInternals for Options {
    fn departures_in_integration(&self) -> Vec<String> {
        let departures = [
            self.ungated.then(|| "integration is ungated (BS.1770-1)".to_owned()),
            self.include_lfe.then(|| "the LFE is included at +10 dB".to_owned()),
            self.integration_window_s.map(|s| format!("integration covers the last {s} s")),
        ];
        departures.into_iter().flatten().collect()
    }

    fn weight(&self, channel: Channel) -> f64 {
        if channel == Channel::Lfe && self.include_lfe { 10.0 } else { channel.weight() }
    }

    fn validate(&self) -> Result<(), Error> {
        let range = self.range;
        let window = |window_s: Option<f64>, least_s: f64| {
            window_s.is_none_or(|s| (least_s..=MAX_WINDOW_S).contains(&s))
        };
        let percentiles = 0.0 <= range.low_percentile
            && range.low_percentile < range.high_percentile
            && range.high_percentile <= 100.0;
        let rules = [
            (
                window(self.integration_window_s, 1.0),
                "the rolling window for integration must be from 1 to 10800 s",
            ),
            (
                window(self.range_window_s, 10.0),
                "the rolling window for loudness range must be from 10 to 10800 s",
            ),
            ((0.1..=10.0).contains(&range.window_s), "the loudness range's window must be from 0.1 to 10 s"),
            (
                (-80.0..=-40.0).contains(&range.absolute_gate_lufs),
                "the loudness range's absolute gate must be from -80 to -40 LUFS",
            ),
            (
                (-60.0..=0.0).contains(&range.relative_gate_lu),
                "the loudness range's relative gate must be from -60 to 0 LU",
            ),
            (percentiles, "the loudness range's percentiles must rise from low to high, within 0 to 100"),
        ];
        Error::unless_all(rules)
    }
}
