//! What is to be measured and judged. The command, the plugin and its Files page all say it with this value.

use crate::delivery::{Needs, Spec};
use loudline_analysis::time::timecode::FrameRate;
use loudline_analysis::timeline::Slices;
use loudline_analysis::timeline::dialogue::Gate;
use loudline_engine::meter::Layout;
use loudline_engine::meter::classic::ClassicOptions;
use loudline_engine::meter::options::Options;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Wanted {
    pub specs: Vec<Spec>,
    /// Warnings and broken advice fail.
    pub is_strict: bool,
    pub options: Options,
    pub classic: ClassicOptions,
    pub spectrum: bool,
    /// Dialogue is measured even if no spec needs it.
    pub dialogue: bool,
    /// Mono is measured as it plays from two loudspeakers.
    pub dual_mono: bool,
    /// Places are shown in timecode at this rate.
    pub frame_rate: Option<FrameRate>,
    /// Places are shown in timecode at the rate that each file states.
    pub frame_rate_from_file: bool,
}

/// What a measurement is judged by.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Criteria {
    pub specs: Vec<Spec>,
    pub is_strict: bool,
    /// The programme, if it is not simply all that was played.
    pub range: Option<Slices>,
    pub dialogue: Option<Gate>,
}

impl Wanted {
    /// Returns what must be measured beyond EBU Mode.
    pub fn needs(&self) -> Needs {
        Needs::of(&self.specs).with_dialogue(self.dialogue)
    }

    /// Returns the criteria for all that was played, with the detector to find any speech.
    pub fn criteria(&self) -> Criteria {
        Criteria {
            specs: self.specs.clone(),
            is_strict: self.is_strict,
            dialogue: self.needs().speech.then_some(Gate::Detector),
            range: None,
        }
    }
}

/// Returns the layout whose weights apply to audio that has this one.
pub fn weighted_layout(layout: Layout, is_dual_mono: bool) -> Layout {
    if is_dual_mono && layout == Layout::MONO { Layout::DUAL_MONO } else { layout }
}
