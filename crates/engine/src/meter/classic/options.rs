use crate::meter::Error;
use crate::meter::options::Ballistics;

/// A meter that [`ClassicMeters`](super::ClassicMeters) can run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ClassicMeter {
    /// Volume units, in dB from the line-up level.
    Vu,
    /// The 5 ms peak programme meter (DIN), in dBFS.
    PpmType1,
    /// The 10 ms peak programme meter (BBC, EBU), in dBFS.
    PpmType2,
    /// The largest sample, in dBFS, with a Type II PPM's return.
    SamplePeak,
    /// The true peak, in dBTP, with a Type II PPM's return.
    ReconstructedPeak,
    /// An approximation of Jones and Torick's loudness indicator, lined up with LUFS at 1 kHz.
    Cbs,
    /// Each channel's share of the momentary loudness, in LUFS.
    ChannelMomentary,
    /// Each channel's share of the short-term loudness, in LUFS.
    ChannelShortTerm,
}

pub const METERS: usize = 8;

/// The inner crates and the root share these methods of [`ClassicMeter`]. They are no part of the public API.
pub trait ClassicMeterInternals: Sized {
    const ALL: [Self; METERS];

    /// Returns the name in saved state and logs, the name for people, and the unit.
    fn naming(self) -> [&'static str; 3];
}

#[doc(hidden)]
impl ClassicMeterInternals for ClassicMeter {
    const ALL: [Self; METERS] = [
        Self::Vu,
        Self::PpmType1,
        Self::PpmType2,
        Self::SamplePeak,
        Self::ReconstructedPeak,
        Self::Cbs,
        Self::ChannelMomentary,
        Self::ChannelShortTerm,
    ];

    fn naming(self) -> [&'static str; 3] {
        match self {
            Self::Vu => ["vu", "VU", "dB"],
            Self::PpmType1 => ["ppm_type_1", "PPM I", "dBFS"],
            Self::PpmType2 => ["ppm_type_2", "PPM II", "dBFS"],
            Self::SamplePeak => ["sample_peak", "Sample peak", "dBFS"],
            Self::ReconstructedPeak => ["reconstructed_peak", "Reconstructed peak", "dBTP"],
            Self::Cbs => ["cbs_approximation", "CBS (approximation)", "LUFS"],
            Self::ChannelMomentary => ["momentary", "Momentary", "LUFS"],
            Self::ChannelShortTerm => ["short_term", "Short-term", "LUFS"],
        }
    }
}

/// Which meters run, and how they are lined up. By default none runs.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ClassicOptions {
    on: [bool; METERS],
    /// Gathers the statistics of BS.2103 section 7.
    pub comparison: bool,
    /// The response of momentary loudness, in the comparison and for each channel.
    pub ballistics: Ballistics,
    /// The peak level of a sine that reads 0 VU, from -60 to 0.
    pub vu_line_up_dbfs: f64,
    /// This is added to the CBS meter's reading. It lies from -20 to 20.
    pub cbs_gain_db: f64,
    /// The period of the CBS meter's peak average, from 1 to 30 s.
    pub cbs_average_s: f64,
}

impl Default for ClassicOptions {
    fn default() -> Self {
        Self {
            on: [false; METERS],
            comparison: false,
            ballistics: Ballistics::Window,
            vu_line_up_dbfs: -18.0,
            cbs_gain_db: 0.0,
            cbs_average_s: 3.0,
        }
    }
}

impl ClassicOptions {
    /// Returns these options with `meter` switched on.
    pub fn with(mut self, meter: ClassicMeter) -> Self {
        self.on[meter as usize] = true;
        self
    }
}

/// The inner crates and the root share these methods of [`ClassicOptions`]. They are no part of the public API.
pub trait ClassicOptionsInternals: Sized {
    fn is_on(&self, meter: ClassicMeter) -> bool;

    fn meters_on(self) -> impl Iterator<Item = ClassicMeter>;

    fn any_on(&self) -> bool;

    fn validate(&self) -> Result<(), Error>;
}

#[doc(hidden)]
impl ClassicOptionsInternals for ClassicOptions {
    fn is_on(&self, meter: ClassicMeter) -> bool {
        self.on[meter as usize]
    }

    fn meters_on(self) -> impl Iterator<Item = ClassicMeter> {
        ClassicMeter::ALL.into_iter().filter(move |&meter| self.is_on(meter))
    }

    fn any_on(&self) -> bool {
        self.comparison || self.on.contains(&true)
    }

    fn validate(&self) -> Result<(), Error> {
        Error::unless_all([
            (
                (-60.0..=0.0).contains(&self.vu_line_up_dbfs),
                "the VU line-up level must be from -60 to 0 dBFS",
            ),
            ((-20.0..=20.0).contains(&self.cbs_gain_db), "the CBS gain must be from -20 to 20 dB"),
            ((1.0..=30.0).contains(&self.cbs_average_s), "the CBS averaging time must be from 1 to 30 s"),
        ])
    }
}
