//! Folds the tapped audio down, and cuts it and the mix into the take's slices.

use crate::plugin::measurement::downmix::DownmixSlices;
use crate::plugin::shared::rings::{AudioParcel, Label};
use crate::plugin::shared::settings::Fold;
use loudline_engine::meter::Layout;
use loudline_engine::meter::downmix::{self, Pair};
use loudline_engine::meter::grid::Grid;
use loudline_engine::meter::options::Options;
use loudline_engine::meter::slice::{Peaks, Slice};
use loudline_engine::meter::slicer::{Edge, Sink, Slicer};

pub struct Downmixer {
    pub fold: Fold,
    mix: Slicer,
    folded: Slicer,
    slices: DownmixSlices,
    is_in_pass: bool,
    /// The open slice has audio that has not been handed over.
    has_new_audio: bool,
}

struct Collector<'a>(&'a mut Vec<Slice>);

impl Sink for Collector<'_> {
    fn slice(&mut self, slice: &Slice, _: &[Peaks]) {
        self.0.push(*slice);
    }
}

impl Downmixer {
    pub fn new(fold: Fold, label: Label) -> Option<Self> {
        let grid = Grid::new(label.rate_hz).ok()?;
        let [mix, folded] =
            [label.layout, Layout::STEREO].map(|layout| Slicer::new(grid, &layout, &Options::default()));
        Some(Self {
            fold,
            mix,
            folded,
            slices: DownmixSlices::default(),
            is_in_pass: false,
            has_new_audio: false,
        })
    }

    /// Measures a parcel, given its `stereo` downmix.
    pub fn measure(&mut self, parcel: &AudioParcel, stereo: Pair) {
        if !self.is_in_pass || parcel.first_frame != self.mix.frame() {
            self.note_open_slice();
            self.mix.restart(parcel.first_frame, Edge::Cut);
            self.folded.restart(parcel.first_frame, Edge::Cut);
        } else if parcel.after_cut {
            self.mix.splice();
            self.folded.splice();
        }
        self.is_in_pass = true;
        self.has_new_audio = true;
        let folded = if self.fold == Fold::Mono { downmix::to_mono(&stereo) } else { stereo };
        self.mix.process_planar(&parcel.channels(), &mut Collector(&mut self.slices.mix));
        self.folded.process_planar(&folded, &mut Collector(&mut self.slices.folded));
    }

    /// Hands over the slices so far. The unfinished one is among them, since no more audio may come.
    pub fn take_slices(&mut self) -> DownmixSlices {
        self.note_open_slice();
        std::mem::take(&mut self.slices)
    }

    fn note_open_slice(&mut self) {
        let [mix, folded] = [&self.mix, &self.folded].map(|slicer| slicer.open_slice(Edge::Cut).slice);
        if std::mem::take(&mut self.has_new_audio) && mix.cover.length() > 0 {
            self.slices.mix.push(mix);
            self.slices.folded.push(folded);
        }
    }
}
