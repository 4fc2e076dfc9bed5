//! What the user can do with Loudline about a finding or an error, and the reasons for errors.

use crate::time::timecode::Timecode;
use crate::time::{ShownClock, Time};
use loudline_engine::meter::Layout;

/// The one action that clears a finding, a refusal or an error. Each program offers it in its own way.
#[derive(Clone, Debug, PartialEq)]
pub enum Remedy {
    UseOrder {
        likely: Layout,
        is_file: bool,
    },
    OverrideLayout,
    NameChannels,
    CheckTheBounce,
    GiveStems,
    TryEncoders,
    ChooseRange,
    UseNamedBus,
    UseMonoPlugin,
    UseFittingWidth,
    PickLabelledMix,
    PickMixOrJoin,
    /// Either list of a file's channels is a mix.
    PickMixOf(Box<[Vec<usize>; 2]>),
    PickOtherChannels,
    FitChannels,
    PickTrack,
    PickOrJoinTracks,
    SkipLineUp,
    StartAt(Time<ShownClock>, Option<Timecode>),
    ChooseFrameRate,
    JudgeAsDualMono,
    UseDialogueStem,
    AllowLimiting {
        db: f64,
    },
    LowerNoise,
    EvenOutTheMix,
    SpareTheEncoder,
    ChangeRangeOnly,
    CorrectEachMix {
        are_tracks: bool,
    },
    JoinMonoTracks,
    CopyAsWav,
    FindFfmpeg,
    Replay,
    ReplayAcross,
    ReplayAtNormalSpeed,
    ReplayOrReset,
    Reset,
}

/// Why an input cannot be measured or copied. Files' names and the remedy are kept apart from the text, because
/// they are not shown to everyone alike.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Reason {
    pub pieces: Vec<Piece>,
    pub remedy: Option<Remedy>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Piece {
    Text(String),
    File(String),
}

impl<Text: Into<String>> From<Text> for Reason {
    fn from(text: Text) -> Self {
        Self { pieces: vec![Piece::Text(text.into())], remedy: None }
    }
}

impl Reason {
    pub fn file(name: impl Into<String>) -> Self {
        Self { pieces: vec![Piece::File(name.into())], remedy: None }
    }

    pub fn then(mut self, rest: impl Into<Self>) -> Self {
        let rest = rest.into();
        self.pieces.extend(rest.pieces);
        Self { remedy: rest.remedy.or(self.remedy), ..self }
    }

    pub fn cleared_by(self, remedy: Remedy) -> Self {
        Self { remedy: Some(remedy), ..self }
    }
}
