use super::grid::Grid;
use super::integrator::Integrator;
use super::level::{Power, amplitude_db, difference};
use super::loudness::{Energy, Gates, Loudness, Maxima};
use super::options::Options;
use super::slice::{Peaks, Slice, seconds_at};
use super::slicer::{Edge, RecentPeak, Sink, Slicer};
use super::{Error, Layout, MAX_CHANNELS, Readings};
use crate::meter::internals::{LayoutInternals, OptionsInternals};

/// A loudness and true-peak meter.
///
/// Once it is built it never allocates, its memory does not grow with the audio's length, and its
/// readings are the same to the last bit however the audio is split into blocks.
///
/// ```
/// # use loudline_engine::meter::{Layout, Meter};
/// // A full-scale 997 Hz sine in one channel reads -3.01 LUFS (BS.1770).
/// let tone: Vec<f32> = (0..96_000)
///     .map(|n| (std::f64::consts::TAU * 997.0 * f64::from(n) / 48_000.0).sin() as f32)
///     .collect();
/// let mut meter = Meter::new(48_000, Layout::MONO)?;
/// meter.process(&[&tone])?;
/// let integrated_lufs = meter.final_readings().integrated_lufs.unwrap();
/// assert!((integrated_lufs + 3.01).abs() < 0.01);
/// # Ok::<(), loudline_engine::meter::Error>(())
/// ```
pub struct Meter {
    grid: Grid,
    layout: Layout,
    options: Options,
    slicer: Slicer,
    gathered: Gathered,
}

struct Gathered {
    integrator: Integrator,
    highest: Highest,
    recent_peak: RecentPeak,
}

#[derive(Clone, Copy, Default)]
struct Highest {
    maxima: Maxima,
    channels: [Peaks; MAX_CHANNELS],
    first_unusable_s: Option<f64>,
}

impl Highest {
    fn raise(&mut self, slice: &Slice, channels: &[Peaks]) {
        let mut maxima =
            Maxima { momentary: slice.max_momentary, short_term: slice.max_short_term, ..Maxima::default() };
        for (highest, &peaks) in self.channels.iter_mut().zip(channels) {
            *highest = highest.max(peaks);
            maxima.peaks = maxima.peaks.max(peaks);
        }
        self.maxima = self.maxima.max(maxima);
        if self.first_unusable_s.is_none() {
            self.first_unusable_s = slice.unusable_at.map(|at| seconds_at(slice.index, at));
        }
    }
}

impl Sink for Gathered {
    fn slice(&mut self, slice: &Slice, channels: &[Peaks]) {
        self.integrator.push(slice.power);
        self.highest.raise(slice, channels);
        self.recent_peak.push(slice);
    }
}

impl Meter {
    /// Returns a meter in EBU Mode, for a rate from 8 to 768 kHz.
    pub fn new(sample_rate_hz: u32, layout: Layout) -> Result<Self, Error> {
        Self::with_options(sample_rate_hz, layout, Options::default())
    }

    /// Returns a meter that measures as `options` say.
    pub fn with_options(sample_rate_hz: u32, layout: Layout, options: Options) -> Result<Self, Error> {
        let grid = Grid::new(sample_rate_hz)?;
        options.validate()?;
        let gathered = Gathered {
            integrator: Integrator::new(&options),
            highest: Highest::default(),
            recent_peak: RecentPeak::default(),
        };
        Ok(Self { grid, layout, options, slicer: Slicer::new(grid, &layout, &options), gathered })
    }

    /// Measures a block given as one slice a channel.
    pub fn process<C: AsRef<[f32]>>(&mut self, channels: &[C]) -> Result<(), Error> {
        self.layout.frames_in(channels).ok_or(Error::BlockShape)?;
        self.slicer.process_planar(channels, &mut self.gathered);
        Ok(())
    }

    /// Measures a block of whole, interleaved frames.
    pub fn process_interleaved(&mut self, samples: &[f32]) -> Result<(), Error> {
        let channels = self.layout.channels().len();
        if !samples.len().is_multiple_of(channels) {
            return Err(Error::BlockShape);
        }
        let fill = |channel: usize, first: usize, out: &mut [f32]| {
            let (rest, out) = (&samples[first * channels..], out.iter_mut());
            // With the width and the channel known, the compiler takes several frames at a time.
            match (channels, channel) {
                (1, _) => out.zip(rest).for_each(|(out, sample)| *out = *sample),
                (2, 0) => out.zip(rest.as_chunks().0).for_each(|(out, [left, _])| *out = *left),
                (2, _) => out.zip(rest.as_chunks().0).for_each(|(out, [_, right])| *out = *right),
                _ => out.zip(rest.chunks_exact(channels)).for_each(|(out, frame)| *out = frame[channel]),
            }
        };
        self.slicer.process(samples.len() / channels, fill, &mut self.gathered);
        Ok(())
    }

    /// Returns the readings of a stream that goes on. For its last 34 frames, which cannot be reconstructed yet,
    /// the true peak is the sample peak.
    pub fn readings(&self) -> Readings {
        self.read(Edge::Cut)
    }

    /// Returns the readings if the audio ends here, with silence after it. Use this for a file.
    pub fn final_readings(&self) -> Readings {
        self.read(Edge::Silence)
    }

    /// Starts a new measurement in the same stream. Nothing of the earlier audio remains, and the
    /// step at the point of the reset is not mistaken for a peak. For another file, make a new meter.
    pub fn reset(&mut self) {
        self.slicer.restart(0, self.slicer.edge_behind());
        self.gathered.integrator.clear();
        self.gathered.highest = Highest::default();
        self.gathered.recent_peak = RecentPeak::default();
    }

    fn read(&self, end: Edge) -> Readings {
        let Gathered { integrator, recent_peak, .. } = &self.gathered;
        let mut highest = self.gathered.highest;
        let open = self.slicer.open_slice(end);
        highest.raise(&open.slice, &open.channels);
        let energy =
            integrator.energy(Energy { power: open.slice.power.into(), slices: open.slice.cover.share() });
        let Gates { blocks, short_terms } = &integrator.gates;
        let loudness = Loudness::of(blocks, short_terms, energy, highest.maxima, &self.options);
        let short_term_lufs = self.slicer.windows().short_term().and_then(Power::lufs);
        let recent_peak = recent_peak.including(open.slice.peaks.true_peak.max(open.slice.late_true_peak));
        Readings {
            duration_s: self.grid.seconds(self.slicer.frame()),
            momentary_lufs: self.slicer.windows().momentary().and_then(Power::lufs),
            short_term_lufs,
            integrated_lufs: loudness.integrated_lufs,
            loudness_range_lu: loudness.spread.map(|spread| spread.range_lu()),
            max_momentary_lufs: loudness.max_momentary_lufs,
            max_short_term_lufs: loudness.max_short_term_lufs,
            true_peak_dbtp: loudness.true_peak_dbtp,
            sample_peak_dbfs: loudness.sample_peak_dbfs,
            peak_to_short_term_lu: difference(amplitude_db(recent_peak), short_term_lufs),
            first_unusable_sample_s: highest.first_unusable_s,
            channels: highest.channels,
            channel_count: self.layout.channels().len(),
        }
    }
}
