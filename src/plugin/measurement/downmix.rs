//! A take's downmix. Its slices are filed as the take's are, so it follows replays, ranges and Undo.

use loudline_analysis::timeline::{Slices, Timeline};
use loudline_engine::meter::level::Power;
use loudline_engine::meter::options::Options;
use loudline_engine::meter::slice::{Cover, Slice};

/// The mix is measured again beside its downmix, so that both are of the same audio whenever it was switched on.
#[derive(Clone, Default)]
pub struct Downmix {
    /// How many times the choice of downmix had changed when this began. After another change it is void.
    pub choice_number: u64,
    pub has_missed_audio: bool,
    mix: Timeline,
    folded: Timeline,
    latest_whole_slice: i64,
}

/// Slices that wait to be filed.
#[derive(Default)]
pub struct DownmixSlices {
    pub mix: Vec<Slice>,
    pub folded: Vec<Slice>,
}

#[derive(Clone, Copy)]
pub struct DownmixColumn {
    pub integrated_lufs: Option<f64>,
    pub short_term_lufs: Option<f64>,
    pub true_peak_dbtp: Option<f64>,
}

#[derive(Clone, Copy)]
pub struct DownmixFigures {
    pub mix: DownmixColumn,
    pub folded: DownmixColumn,
    pub duration_s: f64,
    pub has_missed_audio: bool,
}

impl Downmix {
    pub fn new(choice_number: u64) -> Self {
        Self { choice_number, ..Self::default() }
    }

    pub fn revision(&self) -> u64 {
        self.mix.revision()
    }

    pub fn file(&mut self, slices: &DownmixSlices) {
        for (of_mix, folded) in slices.mix.iter().zip(&slices.folded) {
            self.mix.put(of_mix);
            self.folded.put(folded);
            if of_mix.cover == Cover::ALL {
                self.latest_whole_slice = of_mix.index;
            }
        }
    }

    pub fn figures(&self, range: Option<Slices>) -> DownmixFigures {
        let [mix, folded] = [&self.mix, &self.folded].map(|timeline| {
            let summary = timeline.summary(range.clone(), &Options::default());
            let column = DownmixColumn {
                integrated_lufs: summary.integrated_lufs,
                short_term_lufs: Power::from(timeline.cell(self.latest_whole_slice).windows.short_term)
                    .lufs(),
                true_peak_dbtp: summary.true_peak_dbtp,
            };
            (column, summary.duration_s)
        });
        DownmixFigures {
            mix: mix.0,
            folded: folded.0,
            duration_s: mix.1,
            has_missed_audio: self.has_missed_audio,
        }
    }
}
