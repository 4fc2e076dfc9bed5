use super::MAX_CHANNELS;
use super::level::{amplitude_db, difference};
use super::slice::Peaks;

/// The highest levels of one channel.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ChannelPeaks {
    /// The peak of the reconstructed waveform. Never below the sample peak.
    pub true_peak_dbtp: Option<f64>,
    /// The largest sample.
    pub sample_peak_dbfs: Option<f64>,
}

impl From<Peaks> for ChannelPeaks {
    fn from(peaks: Peaks) -> Self {
        Self {
            true_peak_dbtp: amplitude_db(peaks.true_peak),
            sample_peak_dbfs: amplitude_db(peaks.sample_peak),
        }
    }
}

/// What a [`Meter`](super::Meter) reads. A value is `None` while there is too little audio for it,
/// and when it is under -120 LUFS or dB.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Readings {
    /// How much audio was measured.
    pub duration_s: f64,
    /// The loudness of the last 400 ms.
    pub momentary_lufs: Option<f64>,
    /// The loudness of the last 3 s.
    pub short_term_lufs: Option<f64>,
    /// The gated loudness of the programme.
    pub integrated_lufs: Option<f64>,
    /// The spread of short-term loudness (LRA).
    pub loudness_range_lu: Option<f64>,
    /// The highest momentary loudness.
    pub max_momentary_lufs: Option<f64>,
    /// The highest short-term loudness.
    pub max_short_term_lufs: Option<f64>,
    /// The highest true peak of any channel, the LFE included.
    pub true_peak_dbtp: Option<f64>,
    /// The highest sample peak of any channel.
    pub sample_peak_dbfs: Option<f64>,
    /// The true peak of the last 3 s less the short-term loudness (PSR).
    pub peak_to_short_term_lu: Option<f64>,
    /// The time of the first sample that was NaN, infinite or beyond +100 dBFS. Such samples
    /// are measured as silence, so the other values may be too low.
    pub first_unusable_sample_s: Option<f64>,
    pub(crate) channels: [Peaks; MAX_CHANNELS],
    pub(crate) channel_count: usize,
}

impl Readings {
    /// Returns the highest true peak less the integrated loudness (PLR).
    pub fn peak_to_loudness_lu(&self) -> Option<f64> {
        difference(self.true_peak_dbtp, self.integrated_lufs)
    }

    /// Returns the peaks of each channel, in the layout's order.
    pub fn channel_peaks(&self) -> impl Iterator<Item = ChannelPeaks> {
        self.channels[..self.channel_count].iter().map(|&peaks| peaks.into())
    }
}
