//! The read-only parameters, through which a screen reader or a script reads the meter. They are never saved.

use loudline_analysis::text::tenths;
use nice_plug_core::params::enums::Enum;
use nice_plug_core::params::internals::ParamPtr;
use nice_plug_core::params::range::FloatRange;
use nice_plug_core::params::{EnumParam, FloatParam, Param};
use std::sync::Arc;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

/// Sets a parameter without telling the host.
pub fn set_directly<P: Param>(param: &P, value: P::Plain) {
    // SAFETY: the pointer is made from a live reference.
    unsafe { param.as_ptr()._internal_set_normalized_value(param.preview_normalized(value)) };
}

/// The lowest value of each reading stands for no value.
const NO_VALUE: f32 = -120.0;
const HIGHEST: f32 = 80.0;
const NO_VALUE_TEXT: &str = "no value";

/// These are sets of readings, with a bit for each by its place in [`Readings::by_id`].
pub const FIGURES: u32 = 0b01_1001;
pub const MOVING_LEVELS: u32 = 0b00_0110;
const VERDICT: u32 = 0b10_0000;

/// Returns the readings that a host is told of as soon as they change. Some hosts take each telling for an edit,
/// so while audio is measured that is only the verdict, which must never be a stale pass.
pub fn worth_telling(is_measuring: bool) -> u32 {
    if is_measuring { VERDICT } else { FIGURES | VERDICT }
}

/// Scripts hold these by their places, so this must never grow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Enum)]
pub enum VerdictReading {
    #[name = "No verdict"]
    None,
    Fail,
    #[name = "Not assessed"]
    NotAssessed,
    Normalised,
    /// Audio is still arriving, and the reading may be a moment behind it.
    #[name = "Pass so far"]
    PassSoFar,
    #[name = "Pass with warnings"]
    PassWithWarnings,
    Pass,
}

pub struct Readings {
    pub integrated_lufs: FloatParam,
    pub short_term_lufs: FloatParam,
    pub momentary_lufs: FloatParam,
    pub range_lu: FloatParam,
    pub true_peak_dbtp: FloatParam,
    pub verdict: EnumParam<VerdictReading>,
    /// Each reading that the host has not been sent has a bit here, by its place in [`Self::by_id`].
    changes: AtomicU32,
}

fn level(name: &str, unit: &'static str) -> FloatParam {
    let in_words = |value: f32| {
        if value < NO_VALUE + 0.05 {
            NO_VALUE_TEXT.to_owned()
        } else {
            format!("{:.1}", tenths(value.into()))
        }
    };
    let read = move |text: &str| {
        let number = text.trim().trim_end_matches(unit.trim()).trim();
        if number == NO_VALUE_TEXT { Some(NO_VALUE) } else { number.parse().ok() }
    };
    FloatParam::new(name, NO_VALUE, FloatRange::Linear { min: NO_VALUE, max: HIGHEST })
        .with_unit(unit)
        .with_value_to_string(Arc::new(in_words))
        .with_string_to_value(Arc::new(read))
}

impl Default for Readings {
    fn default() -> Self {
        Self {
            integrated_lufs: level("Integrated", " LUFS"),
            short_term_lufs: level("Short-term", " LUFS"),
            momentary_lufs: level("Momentary", " LUFS"),
            range_lu: level("LRA", " LU"),
            true_peak_dbtp: level("True peak", " dBTP"),
            verdict: EnumParam::new("Verdict", VerdictReading::None),
            changes: AtomicU32::new(0),
        }
    }
}

impl Readings {
    pub fn by_id(&self) -> [(&'static str, ParamPtr); 6] {
        [
            ("integrated", self.integrated_lufs.as_ptr()),
            ("short_term", self.short_term_lufs.as_ptr()),
            ("momentary", self.momentary_lufs.as_ptr()),
            ("lra", self.range_lu.as_ptr()),
            ("true_peak", self.true_peak_dbtp.as_ptr()),
            ("verdict", self.verdict.as_ptr()),
        ]
    }

    pub fn set<P: Param>(&self, reading: &P, value: P::Plain) {
        let before = reading.unmodulated_normalized_value();
        set_directly(reading, value);
        let place = self.by_id().iter().position(|&(_, own)| own == reading.as_ptr());
        if let Some(place) = place.filter(|_| reading.unmodulated_normalized_value() != before) {
            self.changes.fetch_or(1 << place, Release);
        }
    }

    pub fn set_level(&self, reading: &FloatParam, level: Option<f64>) {
        self.set(reading, level.map_or(NO_VALUE, |level| tenths(level) as f32));
    }

    /// Returns those of these readings that have changed since they were last taken.
    pub fn take_changes(&self, among: u32) -> u32 {
        if self.changes.load(Relaxed) & among == 0 {
            0
        } else {
            self.changes.fetch_and(!among, Acquire) & among
        }
    }
}
