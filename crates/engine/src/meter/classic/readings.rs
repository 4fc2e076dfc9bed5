use super::options::{ClassicMeter, ClassicOptions, METERS};
use crate::meter::MAX_CHANNELS;
use crate::meter::internals::ClassicOptionsInternals;
use crate::meter::level::amplitude_db;

/// One bar of a meter, in the unit that its [`ClassicMeter`] names.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Bar {
    /// The indication now.
    pub level_db: Option<f64>,
    /// The highest since the meter was reset.
    pub max_db: Option<f64>,
}

/// What the [`ClassicMeters`](super::ClassicMeters) show. A level under -120 is `None`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ClassicReadings {
    pub(crate) options: ClassicOptions,
    pub(super) channels: usize,
    /// Everything is kept as the magnitude whose level is the reading before line-up.
    pub(super) levels: [[f32; MAX_CHANNELS]; METERS],
    pub(super) maxima: [[f32; MAX_CHANNELS]; METERS],
    pub(super) cbs_peak_average: f32,
    /// The programme's momentary and short-term loudness.
    pub(super) loudness: [f32; 2],
}

impl ClassicReadings {
    /// Returns a bar for each channel, or one for the CBS meter. A meter that is off has none.
    pub fn bars(&self, meter: ClassicMeter) -> impl Iterator<Item = Bar> {
        let count = match meter {
            _ if !self.options.is_on(meter) => 0,
            ClassicMeter::Cbs => 1,
            _ => self.channels,
        };
        let pairs = self.levels[meter as usize].iter().zip(self.maxima[meter as usize]).take(count);
        pairs.map(move |(&level, max)| Bar {
            level_db: self.lined_up(meter, level),
            max_db: self.lined_up(meter, max),
        })
    }

    /// Returns Orban's long-term figure: the mean of the CBS meter's recent peaks, without a lone peak 3 dB above
    /// the rest and without those 6 dB under the highest.
    pub fn cbs_peak_average_lufs(&self) -> Option<f64> {
        self.lined_up(ClassicMeter::Cbs, self.cbs_peak_average)
    }

    pub(super) fn set(&mut self, meter: ClassicMeter, channel: usize, magnitude: f64) {
        self.levels[meter as usize][channel] = magnitude as f32;
        self.hold(meter, channel, magnitude);
    }

    pub(super) fn hold(&mut self, meter: ClassicMeter, channel: usize, magnitude: f64) {
        let max = &mut self.maxima[meter as usize][channel];
        *max = max.max(magnitude as f32);
    }

    fn lined_up(&self, meter: ClassicMeter, magnitude: f32) -> Option<f64> {
        let offset_db = match meter {
            ClassicMeter::Vu => -self.options.vu_line_up_dbfs,
            ClassicMeter::Cbs => self.options.cbs_gain_db,
            _ => 0.0,
        };
        Some(amplitude_db(magnitude)? + offset_db)
    }
}

/// The inner crates and the root share these methods of [`ClassicReadings`]. They are no part of the public API.
pub trait ClassicReadingsInternals: Sized {
    fn loudness_lufs(&self) -> [Option<f64>; 2];

    /// Returns VU, PPM and loudness as BS.2103 section 7.2 calibrates them; the first two follow the highest
    /// channel.
    fn envelopes(&self) -> [f32; 3];

    /// Moves each indication to `choose(own, other's)`.
    fn combine(&mut self, other: &Self, choose: fn(f32, f32) -> f32);

    fn options(&self) -> ClassicOptions;
}

#[doc(hidden)]
impl ClassicReadingsInternals for ClassicReadings {
    fn loudness_lufs(&self) -> [Option<f64>; 2] {
        self.loudness.map(amplitude_db)
    }

    fn envelopes(&self) -> [f32; 3] {
        let highest = |meter: ClassicMeter| {
            self.levels[meter as usize][..self.channels].iter().copied().fold(0.0, f32::max)
        };
        [
            highest(ClassicMeter::Vu) * std::f32::consts::FRAC_1_SQRT_2,
            highest(ClassicMeter::PpmType2),
            self.loudness[0],
        ]
    }

    fn combine(&mut self, other: &Self, choose: fn(f32, f32) -> f32) {
        let own = self
            .levels
            .as_flattened_mut()
            .iter_mut()
            .chain(&mut self.loudness)
            .chain([&mut self.cbs_peak_average]);
        let others =
            other.levels.as_flattened().iter().chain(&other.loudness).chain([&other.cbs_peak_average]);
        own.zip(others).for_each(|(own, &other)| *own = choose(*own, other));
    }

    fn options(&self) -> ClassicOptions {
        self.options
    }
}
