use loudline_analysis::findings::FindingKind;
use loudline_analysis::quantity::{Need, Quantity};
use loudline_analysis::signal::Thresholds;
use loudline_engine::meter::ungated::Weightings;

/// How a streaming service brings a programme to its playback level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Normalisation {
    UpAndDown,
    DownOnly,
    /// Turns up only until the true peak reaches its limit.
    UpToPeak,
}

/// What a service brings to its playback level when it plays an album.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum AlbumRule {
    #[default]
    EachTrack,
    Whole,
    LoudestTrack,
}

/// The loudness that the target is for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Subject {
    #[default]
    Programme,
    Dialogue,
    /// It is enough that one of them is on target.
    Either,
}

/// With too little dialogue, the programme is held to another target.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fallback {
    pub min_dialogue_percent: f64,
    pub target_lufs: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Force {
    /// The window around the target.
    Target,
    Binding,
    /// Breaking it does not fail the programme.
    Advice,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Limit {
    pub quantity: Quantity,
    pub force: Force,
    pub min: Option<f64>,
    pub max: Option<f64>,
    /// The level that a window is around, if the spec names one.
    pub target: Option<f64>,
    /// The only values that will do, for a limit that has no bounds.
    pub allowed: Vec<u32>,
    pub allowed_names: Vec<String>,
    /// It is advice to a master, which is still to be encoded, and binds a lossy file.
    pub binds_lossy_files: bool,
}

/// What must be measured beyond EBU Mode.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Needs {
    pub speech: bool,
    pub leq_m: bool,
    pub rms: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Spec {
    pub name: String,
    pub title: String,
    pub source: String,
    /// This is added to every verdict.
    pub note: Option<String>,
    /// The spec's group in a menu.
    pub group: Option<String>,
    pub target_lufs: Option<f64>,
    /// An album is judged by its loudest track, against this target.
    pub loudest_track_lufs: Option<f64>,
    pub tolerance_lu: Option<f64>,
    /// A spec may give these bounds in place of a tolerance.
    pub min_lufs: Option<f64>,
    pub max_lufs: Option<f64>,
    pub subject: Subject,
    /// A sound that is too short for integrated loudness is judged by its own loudness.
    pub judges_short_sounds: bool,
    pub fallback: Option<Fallback>,
    pub limits: Vec<Limit>,
    /// Advice is only for a programme that is louder than this.
    pub advice_above_lufs: Option<f64>,
    /// This is set for a service that adjusts the level instead of rejecting it.
    pub normalisation: Option<Normalisation>,
    pub album: AlbumRule,
    /// Notes and warnings of these kinds fail the programme, or are passed over.
    pub fail_on: Vec<FindingKind>,
    pub ignore: Vec<FindingKind>,
    pub thresholds: Thresholds,
    /// A spec for the spoken word has this, and warns of speech that is uneven by so much.
    pub uneven_speech_lu: Option<f64>,
}

impl Needs {
    pub fn of(specs: &[Spec]) -> Self {
        let mut needs = Self::default();
        for spec in specs {
            needs.speech |= spec.subject != Subject::Programme || spec.uneven_speech_lu.is_some();
            needs.speech |= spec.fail_on.contains(&FindingKind::UnevenSpeech);
            needs.rms |= spec.fail_on.contains(&FindingKind::DigitalSilence);
            for limit in &spec.limits {
                let need = limit.quantity.description().need;
                needs.speech |= need == Need::Speech;
                needs.leq_m |= need == Need::LeqM;
                needs.rms |= need == Need::Rms;
            }
        }
        needs
    }

    pub fn or(self, other: Self) -> Self {
        Self {
            speech: self.speech || other.speech,
            leq_m: self.leq_m || other.leq_m,
            rms: self.rms || other.rms,
        }
    }

    /// Adds speech if the user asks for dialogue.
    pub fn with_dialogue(self, speech: bool) -> Self {
        self.or(Self { speech, ..Self::default() })
    }

    pub fn weightings(self) -> Option<Weightings> {
        if self.leq_m { Some(Weightings::FlatAndM) } else { self.rms.then_some(Weightings::Flat) }
    }
}

impl Limit {
    /// Returns the window in which a programme is on a target that has no tolerance.
    pub fn at_bare_target(quantity: Quantity, target_lufs: f64) -> Self {
        const ON_TARGET_LU: f64 = 0.1;
        let [min, max] = [-ON_TARGET_LU, ON_TARGET_LU].map(|lu| Some(target_lufs + lu));
        Self { target: Some(target_lufs), ..Self::between(quantity, Force::Target, min, max) }
    }

    pub fn between(quantity: Quantity, force: Force, min: Option<f64>, max: Option<f64>) -> Self {
        Self {
            quantity,
            force,
            min,
            max,
            target: None,
            allowed: Vec::new(),
            allowed_names: Vec::new(),
            binds_lossy_files: false,
        }
    }
}

impl Spec {
    /// The audio is searched once for all the specs, so the strictest of their thresholds count.
    pub fn thresholds_of_all(specs: &[Self]) -> Thresholds {
        specs.iter().map(|spec| spec.thresholds).reduce(Thresholds::stricter).unwrap_or_default()
    }

    /// Returns the strictest threshold of those specs that are for the spoken word.
    pub fn uneven_speech_lu_of_all(specs: &[Self]) -> Option<f64> {
        specs.iter().filter_map(|spec| spec.uneven_speech_lu).reduce(f64::min)
    }

    /// Returns the spec for an album's loudest track.
    pub fn for_album(&self) -> Self {
        let Some((album_lufs, own_lufs)) = self.loudest_track_lufs.zip(self.target_lufs) else {
            return self.clone();
        };
        let [min_lufs, max_lufs] =
            [self.min_lufs, self.max_lufs].map(|bound| Some(bound? + album_lufs - own_lufs));
        Self { target_lufs: Some(album_lufs), loudest_track_lufs: None, min_lufs, max_lufs, ..self.clone() }
    }

    /// Returns the spec for any one track of an album, which may be as quiet as it likes beside the loudest.
    pub fn for_album_track(&self) -> Self {
        let mut spec = self.for_album();
        if let Some(window) =
            spec.window(Quantity::Integrated, spec.target_lufs).filter(|_| self.loudest_track_lufs.is_some())
        {
            (spec.tolerance_lu, spec.min_lufs, spec.max_lufs) = (None, None, window.max);
            spec.limits
                .retain(|limit| limit.quantity != Quantity::Integrated || limit.force != Force::Advice);
        }
        spec
    }

    /// Returns the ceiling that is not merely advised.
    pub fn max_of(&self, quantity: Quantity) -> Option<f64> {
        self.limits.iter().find(|limit| limit.quantity == quantity && limit.force != Force::Advice)?.max
    }

    /// Returns the window for `quantity`, when the target is `target_lufs`: the spec's own, or its fallback.
    pub fn window(&self, quantity: Quantity, target_lufs: Option<f64>) -> Option<Limit> {
        let shift_lu = target_lufs.zip(self.target_lufs).map_or(0.0, |(target, own)| target - own);
        let [min, max] = match target_lufs.zip(self.tolerance_lu) {
            Some((target, tolerance)) => [Some(target - tolerance), Some(target + tolerance)],
            None => [self.min_lufs, self.max_lufs].map(|bound| bound.map(|lufs| lufs + shift_lu)),
        };
        min.or(max)
            .map(|_| Limit { target: target_lufs, ..Limit::between(quantity, Force::Target, min, max) })
    }
}
