//! What is left of a mix once its stems are taken away, slice by slice.

use super::stems::{MeasuredStem, StemReader};
use loudline_analysis::findings::{Detail, Effect, Finding, Residue};
use loudline_analysis::time::{Stretch, Timebase};
use loudline_analysis::timeline::Slices;
use loudline_engine::dsp::front_end::usable;
use loudline_engine::meter::grid::Grid;
use loudline_media::{Block, FileError, Programme};
use std::sync::Arc;

/// A residue counts from 50 dB under the mix in the same slice.
const LEAST_SHARE: f64 = 1e-5;

/// Each file may have dither up to this power in each channel: shaped at 16 bits, or else at 24.
const DITHER_POWER: [f64; 2] = [4e-8, 1e-11];

/// One gain of up to this factor, or 6 dB, is taken for a trim of the master.
const MOST_TRIM: f64 = 2.0;

/// Places less than this many slices apart are one.
const NEAR_SLICES: i64 = 10;

/// The sums of squares and products over one slice, in all channels.
#[derive(Clone, Copy, Default)]
struct Energies {
    mix: f64,
    stems: f64,
    product: f64,
}

impl Energies {
    fn residue(self, gain: f64) -> f64 {
        (self.mix - 2.0 * gain * self.product + gain * gain * self.stems).max(0.0)
    }
}

pub(crate) struct StemSum {
    readers: Vec<StemReader>,
    sum: Block,
    grid: Grid,
    frame: i64,
    slices: Vec<Energies>,
    dither_energy: f64,
    is_lossless: bool,
}

impl StemSum {
    /// The mix is measured from its frame `from`.
    pub fn start(stems: &[Arc<MeasuredStem>], mix: &Programme, from: u64) -> Result<Self, FileError> {
        let (grid, channels) = (Grid::new(mix.rate_hz)?, mix.layout.channels().len());
        let mut encodings = vec![mix.encoding()];
        encodings.extend(stems.iter().filter_map(|stem| stem.report.encoding().cloned()));
        let dither_powers =
            encodings.iter().map(|encoding| DITHER_POWER[usize::from(encoding.bit_depth > Some(16))]);
        Ok(Self {
            readers: stems.iter().map(|stem| StemReader::start(stem, mix, from)).collect::<Result<_, _>>()?,
            sum: vec![Vec::new(); channels],
            grid,
            frame: 0,
            slices: Vec::new(),
            dither_energy: dither_powers.sum::<f64>() * grid.slice_start(1) as f64 * channels as f64,
            is_lossless: encodings.iter().all(|encoding| encoding.is_lossless),
        })
    }

    pub fn take(&mut self, mix: &[&[f32]]) -> Result<(), FileError> {
        let frames = mix[0].len();
        for channel in &mut self.sum {
            channel.clear();
            channel.resize(frames, 0.0);
        }
        self.readers.iter_mut().try_for_each(|reader| reader.add_to(&mut self.sum))?;
        let mut done = 0;
        while done < frames {
            let index = self.grid.slice_at(self.frame);
            let count = (frames - done).min((self.grid.slice_start(index + 1) - self.frame) as usize);
            self.slices.resize(index as usize + 1, Energies::default());
            let energies = &mut self.slices[index as usize];
            for (of_mix, of_stems) in mix.iter().zip(&self.sum) {
                for (&mix, &stems) in of_mix[done..][..count].iter().zip(&of_stems[done..]) {
                    let [mix, stems] = [mix, stems].map(|sample| f64::from(usable(sample)));
                    energies.mix += mix * mix;
                    energies.stems += stems * stems;
                    energies.product += mix * stems;
                }
            }
            done += count;
            self.frame += count as i64;
        }
        Ok(())
    }

    /// Returns the slices in which something is left, if the stems are taken at this gain.
    fn left_over(&self, gain: f64) -> Vec<i64> {
        let floor = self.dither_energy * gain.powi(2).max(1.0);
        let is_left = |energies: &Energies| energies.residue(gain) > floor + LEAST_SHARE * energies.mix;
        (0..).zip(&self.slices).filter(|(_, energies)| is_left(energies)).map(|(index, _)| index).collect()
    }

    pub fn finding(&self, timebase: &Timebase) -> Option<Finding> {
        let total = |of: &dyn Fn(&Energies) -> f64| self.slices.iter().map(of).sum::<f64>();
        let at_unity = Some(self.left_over(1.0)).filter(|slices| !slices.is_empty())?;
        let best_gain = total(&|energies| energies.product) / total(&|energies| energies.stems);
        if best_gain > 0.0 && self.left_over(best_gain).is_empty() {
            let residue = Residue::OneGain { gain_db: 20.0 * best_gain.log10() };
            let is_a_trim = (1.0 / MOST_TRIM..=MOST_TRIM).contains(&best_gain);
            return Some(Detail::StemSum { residue }.with_effect(if is_a_trim {
                Effect::Note
            } else {
                Effect::Warning
            }));
        }
        let share = total(&|energies| energies.residue(1.0))
            / total(&|energies| energies.mix).max(self.dither_energy);
        let level_db = 10.0 * share.log10();
        if !self.is_lossless {
            return Some(Detail::StemSum { residue: Residue::OfLossyFiles { level_db } }.into());
        }
        let runs = at_unity
            .chunk_by(|a, b| b - a <= NEAR_SLICES)
            .map(|run| -> Slices { run[0]..run[run.len() - 1] + 1 });
        let places: Vec<Stretch> = runs.map(|slices| Stretch::of(&slices)).collect();
        Some(Detail::StemSum { residue: Residue::Sound { level_db } }.at(&places, timebase))
    }
}
