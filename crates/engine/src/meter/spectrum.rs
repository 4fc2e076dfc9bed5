use super::grid::Grid;
use super::level::Power;
use super::{Error, Layout};
use crate::dsp::front_end::copy_usable;
use crate::dsp::third_octaves::{BANDS, HOPS_PER_WINDOW, ThirdOctaves, centre_hz};
use crate::meter::internals::LayoutInternals;

/// The live bands are the mean of this many windows: about a second.
const LIVE_WINDOWS: usize = 6;

/// One third-octave band's share of the loudness.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Band {
    /// The exact centre, from 19.95 Hz to 19.95 kHz.
    pub centre_hz: f64,
    /// The band's loudness over about the last second.
    pub live_lufs: Option<f64>,
    /// The band's ungated loudness since the start or the last reset.
    pub average_lufs: Option<f64>,
}

/// Where in the spectrum the loudness comes from: K-weighted third-octave bands whose powers add
/// up to the ungated loudness. The lowest and highest band take in all that lies beyond them.
///
/// It runs large FFTs, so keep it off an audio thread.
pub struct Spectrum {
    layout: Layout,
    analyser: ThirdOctaves,
    history: Vec<Vec<f32>>,
    filled: usize,
    latest: [[f64; BANDS]; LIVE_WINDOWS],
    sum: [f64; BANDS],
    windows: usize,
    summed: usize,
    is_gathering: bool,
}

impl Spectrum {
    /// Makes a spectrum, for a rate from 8 to 768 kHz.
    pub fn new(sample_rate_hz: u32, layout: Layout) -> Result<Self, Error> {
        let analyser = ThirdOctaves::new(Grid::new(sample_rate_hz)?.rate_hz());
        let history = vec![vec![0.0; analyser.length()]; layout.channels().len()];
        Ok(Self {
            layout,
            analyser,
            history,
            filled: 0,
            latest: [[0.0; BANDS]; LIVE_WINDOWS],
            sum: [0.0; BANDS],
            windows: 0,
            summed: 0,
            is_gathering: true,
        })
    }

    /// Measures a block given as one slice a channel.
    pub fn process<C: AsRef<[f32]>>(&mut self, channels: &[C]) -> Result<(), Error> {
        let frames = self.layout.frames_in(channels).ok_or(Error::BlockShape)?;
        let mut done = 0;
        while done < frames {
            let count = (frames - done).min(self.analyser.length() - self.filled);
            for (history, channel) in self.history.iter_mut().zip(channels) {
                copy_usable(&channel.as_ref()[done..][..count], &mut history[self.filled..]);
            }
            done += count;
            self.filled += count;
            if self.filled == self.analyser.length() {
                self.analyse();
            }
        }
        Ok(())
    }

    /// Returns the 31 bands, from the lowest.
    pub fn bands(&self) -> impl Iterator<Item = Band> {
        (0..BANDS).map(|band| {
            let live: f64 = self.latest.iter().map(|window| window[band]).sum();
            Band {
                centre_hz: centre_hz(band as f64),
                live_lufs: Power(live / self.windows.min(LIVE_WINDOWS) as f64).lufs(),
                average_lufs: Power(self.sum[band] / self.summed as f64).lufs(),
            }
        })
    }

    /// Forgets all audio.
    pub fn reset(&mut self) {
        self.summed = 0;
        self.filled = 0;
        self.windows = 0;
        self.latest = [[0.0; BANDS]; LIVE_WINDOWS];
        self.sum = [0.0; BANDS];
    }

    fn analyse(&mut self) {
        let hop = self.analyser.length() / HOPS_PER_WINDOW;
        let mut bands = [0.0; BANDS];
        for (samples, channel) in self.history.iter().zip(self.layout.channels()) {
            if channel.weight() > 0.0 {
                self.analyser.add(samples, channel.weight(), &mut bands);
            }
        }
        for history in &mut self.history {
            history.copy_within(hop.., 0);
        }
        self.filled -= hop;
        if self.is_gathering {
            self.sum.iter_mut().zip(bands).for_each(|(sum, band)| *sum += band);
            self.summed += 1;
        }
        self.latest[self.windows % LIVE_WINDOWS] = bands;
        self.windows += 1;
    }
}

/// The inner crates and the root share these methods of [`Spectrum`]. They are no part of the public API.
pub trait SpectrumInternals: Sized {
    /// While this is off, only the live bands move.
    fn set_gathering(&mut self, is_gathering: bool);
}

#[doc(hidden)]
impl SpectrumInternals for Spectrum {
    fn set_gathering(&mut self, is_gathering: bool) {
        self.is_gathering = is_gathering;
    }
}
