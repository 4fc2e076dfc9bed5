//! A finding, and the table of its kinds.

use super::causes::*;
use super::{Reason, Remedy};
use crate::quantity::{Quantity, Span};
use crate::time::timecode::{FrameRate, Timecode};
use crate::time::{Showable, ShownClock, Stretch, Timebase};
use loudline_engine::meter::{Channel, Layout};

/// What a finding means for a verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effect {
    /// It is worth knowing, and often meant.
    Note,
    /// It is probably a fault, but it does not fail the programme.
    Warning,
    /// Some of the programme was not measured. It cannot pass, and what was heard can still fail.
    Incomplete,
    /// The figures may not be the programme's, so it can neither pass nor fail.
    Unreliable,
    /// A limit is broken.
    Fails,
}

impl Effect {
    /// Returns the name in JSON.
    pub fn id(self) -> &'static str {
        match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Incomplete => "incomplete",
            Self::Unreliable => "unreliable",
            Self::Fails => "fails",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    pub detail: Detail,
    pub effect: Effect,
    pub channels: Vec<Channel>,
    pub places: Vec<Stretch<ShownClock>>,
    /// The same places on the programme's own time, if they were found there. Only these tell one lap from another.
    pub programme_places: Vec<Stretch>,
    /// Each finding keeps its own timecode, since an album's tracks each have theirs.
    pub timecode: Option<Timecode>,
    /// What it is about, from the outermost.
    pub topics: Vec<Topic>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Topic {
    /// The spec with this title.
    Spec(String),
    /// An album's track or a mono file, and so many more of which the same holds.
    Input { name: String, more: usize },
    /// A file's track, counted from 0.
    Track(usize),
}

impl Topic {
    pub fn input(name: impl Into<String>) -> Self {
        Self::Input { name: name.into(), more: 0 }
    }
}

impl From<Detail> for Finding {
    fn from(detail: Detail) -> Self {
        Self {
            effect: detail.usual_effect(),
            detail,
            channels: Vec::new(),
            places: Vec::new(),
            programme_places: Vec::new(),
            timecode: None,
            topics: Vec::new(),
        }
    }
}

impl Detail {
    pub fn at<C: Showable>(self, places: &[Stretch<C>], timebase: &Timebase) -> Finding {
        Finding {
            places: timebase.show_all(places),
            programme_places: places.iter().copied().filter_map(C::in_programme).collect(),
            timecode: timebase.timecode,
            ..self.into()
        }
    }

    pub fn with_effect(self, effect: Effect) -> Finding {
        Finding::from(self).with_effect(effect)
    }
}

impl Finding {
    pub fn with_effect(self, effect: Effect) -> Self {
        Self { effect, ..self }
    }

    pub fn about(mut self, topic: Topic) -> Self {
        self.topics.insert(0, topic);
        self
    }

    pub fn rules_out_pass(&self) -> bool {
        matches!(self.effect, Effect::Incomplete | Effect::Unreliable)
    }

    /// Returns true for a note on what the audio is like. A sound file has these, so they are no warnings to anyone.
    pub fn is_a_remark(&self) -> bool {
        use FindingKind::*;
        self.effect == Effect::Note
            && matches!(
                self.detail.kind(),
                SilentChannel | DualMono | PaddedBits | BandLimited | UnevenSpeech
            )
    }

    /// Returns true if the two say the same thing, whatever their effects.
    pub fn is_same_as(&self, other: &Self) -> bool {
        *self == other.clone().with_effect(self.effect)
    }
}

/// Why the dialogue figures do not cover the programme.
#[derive(Clone, Debug, PartialEq)]
pub enum Shortfall {
    DetectorBehind,
    Stem { name: String, fault: StemFault },
}

/// Why a dialogue stem cannot say where a mix has speech.
#[derive(Clone, Debug, PartialEq)]
pub enum StemFault {
    Unreadable(Reason),
    UnusableSamples,
    InDoubt(Vec<Finding>),
    OtherLength {
        stem_s: f64,
        mix_s: f64,
    },
    Silent,
    DoesNotFit,
    OnlyLastDay,
    /// The finding's places say where, unless none of it was played.
    NotPlayed,
    OutOfStep,
    NotReadYet,
    HasCopy,
    NotInProject,
}

/// What is left of a mix once its stems are taken away. Each level is relative to the mix's.
#[derive(Clone, Debug, PartialEq)]
pub enum Residue {
    Sound {
        level_db: f64,
    },
    /// Nothing is left if the stems are all taken at this gain.
    OneGain {
        gain_db: f64,
    },
    /// A lossy codec leaves a residue of its own, which hides any other.
    OfLossyFiles {
        level_db: f64,
    },
    /// A stem has sound before the mix begins or after it ends, with this sample peak.
    Outside {
        stem: String,
        peak_dbfs: f64,
    },
    /// What was read of a stem may not be all that its file holds.
    InDoubt {
        stem: String,
        findings: Vec<Finding>,
    },
}

impl Residue {
    fn db(&self) -> Option<f64> {
        match *self {
            Self::Sound { level_db } | Self::OfLossyFiles { level_db } => Some(level_db),
            Self::OneGain { gain_db } => Some(gain_db),
            Self::Outside { .. } | Self::InDoubt { .. } => None,
        }
    }
}

macro_rules! kinds {
    ($($(#[$doc:meta])* $name:ident($id:literal, $effect:ident) { $($field:ident: $type:ty),* }
        $(=> value $value:expr;)? $(=> remedy $remedy:expr;)?)*) => {
        /// What a finding is about.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum FindingKind {
            $($(#[$doc])* $name),*
        }

        impl FindingKind {
            /// Returns the name in JSON, which never changes.
            pub fn id(self) -> &'static str {
                match self {
                    $(Self::$name => $id),*
                }
            }
        }

        /// Returns the kind that has this name in JSON.
        pub fn kind_named(id: &str) -> Option<FindingKind> {
            match id {
                $($id => Some(FindingKind::$name),)*
                _ => None,
            }
        }

        /// A kind of finding with its details. A file's tracks and channels are counted from 0.
        #[derive(Clone, Debug, PartialEq)]
        pub enum Detail {
            $($name { $($field: $type),* }),*
        }

        impl Detail {
            pub fn kind(&self) -> FindingKind {
                match self {
                    $(Self::$name { .. } => FindingKind::$name),*
                }
            }

            /// Returns the one figure that the finding turns on, with its unit.
            #[allow(unused_variables, reason = "a row uses only some of its details")]
            pub fn value(&self) -> Option<(f64, &'static str)> {
                match self {
                    $(Self::$name { $($field),* } => None$(.or($value.into()))?),*
                }
            }

            #[allow(unused_variables, reason = "a row uses only some of its details")]
            pub fn remedy(&self) -> Option<Remedy> {
                match self {
                    $(Self::$name { $($field),* } => None$(.or($remedy.into()))?),*
                }
            }

            fn usual_effect(&self) -> Effect {
                match self {
                    $(Self::$name { .. } => Effect::$effect),*
                }
            }
        }
    };
}

// Each row has the kind, its name in JSON, its usual effect and its details, and then any value and any remedy.
kinds! {
    /// Runs of samples are flat at the top of the wave.
    Clipping("clipping", Warning) { flat_s: f64, has_more: bool } => value (flat_s * 1e3, "ms");
    /// A channel holds nothing but dither, while others sound.
    SilentChannel("silent_channel", Warning) {}
    /// Zeros or a held value break into the sound.
    Dropout("dropout", Warning) { longest_s: f64, has_more: bool } => value (longest_s * 1e3, "ms");
    /// All channels are digitally silent for some seconds, inside the programme.
    Silence("silence", Warning) { longest_s: f64 } => value (*longest_s, "s");
    /// A channel's mean is not zero.
    DcOffset("dc_offset", Warning) { level_dbfs: f64 } => value (*level_dbfs, "dBFS");
    /// One of a pair of channels is inverted.
    Polarity("polarity", Warning) { correlation: f64 } => value (*correlation, "correlation");
    /// The two channels of stereo are the same. On a bus that may be a mono track, which would read `mono_lufs`.
    DualMono("dual_mono", Note) { mono_lufs: Option<f64> } => remedy mono_lufs.map(|_| Remedy::UseMonoPlugin);
    /// Left and right are far apart in level throughout.
    Imbalance("imbalance", Warning) { left_above_lu: f64 } => value (left_above_lu.abs(), "LU");
    /// The channels seem to be in another order than the layout says.
    ChannelOrder("channel_order", Warning) { likely: Layout, is_file: bool }
        => remedy Remedy::UseOrder { likely: *likely, is_file: *is_file };
    /// The LFE holds full-range sound.
    LfeBandwidth("lfe_bandwidth", Warning) { mean_hz: f64 } => value (mean_hz.round(), "Hz");
    /// The programme ends at full level.
    CutOff("cut_off", Warning) { end_lufs: f64 } => value (*end_lufs, "LUFS");
    /// Samples of 16 bits are stored in more.
    PaddedBits("padded_bits", Note) { stored_bits: u32 } => value (16.0, "bits");
    /// A lossless file has a wall in its spectrum, as one made from a lossy file or from a lower rate has.
    BandLimited("band_limited", Note) { wall_hz: f64 } => value (wall_hz.round(), "Hz");
    /// The stems do not add up to the mix.
    StemSum("stem_sum", Warning) { residue: Residue } => value residue.db().map(|db| (db, "dB"));
    /// The true peak is over 0 dBTP after lossy encoding.
    EncodedPeak("encoded_peak", Warning) { codec: &'static str, bit_rate_kbps: u32, peak_dbtp: f64 }
        => value (*peak_dbtp, "dBTP");
    /// Some of the speech lies far from the rest of it, or music lies far above it.
    UnevenSpeech("uneven_speech", Note) { what: Unevenness, difference_lu: f64 } => value (*difference_lu, "LU");
    /// The pauses hum at the frequency of the mains, and its multiples.
    Hum("hum", Warning) { hz: u32, level_dbfs: f64 } => value (*level_dbfs, "dBFS");
    /// The programme begins with line-up tone.
    LineUpTone("line_up_tone", Warning) { level_dbfs: f64 } => value (*level_dbfs, "dBFS"); => remedy Remedy::SkipLineUp;
    /// Samples that are NaN, infinite or absurdly large were measured as silence.
    UnusableSamples("unusable_samples", Incomplete) {}
    /// The programme has no integrated loudness.
    NoLoudness("no_loudness", Incomplete) { cause: NoLoudness }
    /// Digital silence was left out of the noise floor and the room tone.
    DigitalSilence("digital_silence", Note) {}
    /// The dialogue figures do not cover the programme.
    DialogueIncomplete("dialogue_incomplete", Note) { cause: Shortfall }
    /// The dialogue stem has too little speech to show that it fits the mix.
    StemUnproven("stem_unproven", Note) {}
    /// An option leaves EBU Mode.
    NotEbuMode("not_ebu_mode", Note) { departure: String }
    /// History beyond 24 hours was dropped.
    HistoryDropped("history_dropped", Incomplete) { result: OldHistory }
        => remedy matches!(result, OldHistory::HoldsRange | OldHistory::WasReplayed).then_some(Remedy::Reset);

    /// Loudline's own decoder refused the audio, and ffmpeg decoded all of it without an error.
    OtherDecoder("other_decoder", Note) { cause: String }
    /// HE-AAC that is coded as one channel decodes to two that are the same, so it was measured as mono.
    TakenForMono("taken_for_mono", Note) {}
    /// The file holds bytes that were not measured.
    StrayBytes("stray_bytes", Note) { bytes: u64, place: StrayPlace } => value (*bytes as f64, "bytes");
    /// More audio is joined on after what was measured.
    JoinedAudio("joined_audio", Unreliable) { join: Join }
    /// The file is a little longer or shorter than it states.
    LengthMismatch("length_mismatch", Note) { mismatch: Mismatch }
    /// The container's timestamps jump. Forwards, that is time with no audio.
    TimestampJump("timestamp_jump", Unreliable) { jump_s: f64 } => value (*jump_s, "s");
    /// The audio starts after the file does, so silence was put before it.
    LateStart("late_start", Note) { late_s: f64 } => value (*late_s, "s");
    /// The file's edit list leaves audio out.
    Trimmed("trimmed", Unreliable) { trim: Trim, length_s: f64 } => value (*length_s, "s");
    /// The file's metadata states a figure that the measurement contradicts.
    StatedLoudness("stated_loudness", Warning) { quantity: Quantity, stated: f64, measured: f64 }
        => value (*stated, quantity.description().unit);
    /// The file ends before the range that was asked for does.
    RangeBeyondEnd("range_beyond_end", Incomplete) {}
    /// Timecode was asked for, and the file states no start time.
    NoStartTime("no_start_time", Note) {}
    /// The frame rate was to come from the file, which states none.
    NoFrameRate("no_frame_rate", Note) {}
    /// The file's own timecode has another frame rate than the one asked for.
    OtherFrameRate("other_frame_rate", Note) { own: FrameRate, asked: FrameRate }

    /// The channel mask does not fit the number of channels.
    ChannelMask("channel_mask", Note) { named: usize, held: usize }
    /// The file names no layout, so the usual one was taken.
    AssumedLayout("assumed_layout", Note) { layout: Layout } => remedy Remedy::OverrideLayout;
    /// The last channels have no names, and were taken for heights.
    AssumedHeights("assumed_heights", Note) { count: usize }
    /// The sound needs a renderer: it is ambisonics, objects, or ADM channels with gains.
    NeedsRender("needs_render", Unreliable) { sound: Unrendered, spare_channels: Vec<usize> }
    /// Channels that have sound are not named as loudspeakers.
    UnnamedChannels("unnamed_channels", Unreliable) { file_channels: Option<Vec<usize>> }
        => remedy if file_channels.is_some() { Remedy::NameChannels } else { Remedy::UseNamedBus };
    /// The channels that were picked are labelled as more than one mix.
    SeveralMixes("several_mixes", Unreliable) {} => remedy Remedy::PickLabelledMix;
    /// Two of the channels behave as a stereo downmix of the others.
    PossibleDownmix("possible_downmix", Unreliable) { pair: Vec<usize> } => remedy Remedy::PickMixOrJoin;
    /// The channels that were not measured are silent.
    SpareChannels("spare_channels", Note) { measured: Vec<usize> }
    /// Channels that were not measured have sound.
    UnmeasuredSound("unmeasured_sound", Unreliable) {
        measured: Vec<usize>, sounding: Vec<usize>, alternative: Alternative
    } => remedy match alternative {
        Alternative::Mix(other) => Remedy::PickMixOf([measured.clone(), other.clone()].into()),
        Alternative::Tracks(_) => Remedy::PickOrJoinTracks,
    };
    /// A corrected copy has other tracks or channels with sound, which keep their old level.
    Uncorrected("uncorrected", Warning) { numbers: Vec<usize>, are_tracks: bool }
        => remedy Remedy::CorrectEachMix { are_tracks: *are_tracks };
    /// A track that may hold sound cannot be read.
    UnreadableTrack("unreadable_track", Unreliable) { track: usize, cause: Reason } => remedy Remedy::PickTrack;
    /// One of the programme's tracks ends before the others.
    ShortTrack("short_track", Note) { track: usize, end_s: f64 }
    /// A programme of mono files seems to lack one.
    MissingFile("missing_file", Unreliable) {}
    /// A mono file may belong to the programme, but its name gives no channel.
    UnnamedFile("unnamed_file", Unreliable) { path: String }
    /// An album's tracks differ in rate or layout.
    MixedFormats("mixed_formats", Note) {}
    /// Some chapters or episodes are mono, and others are not.
    MixedWidths("mixed_widths", Warning) { mono: String, wider: String }
    /// Chapters or episodes differ much in level.
    UnevenChapters("uneven_chapters", Warning) { quietest: String, loudest: String, difference_db: f64 }
        => value (*difference_db, "dB");

    /// Part of the programme was not played to the plugin.
    NotPlayed("not_played", Incomplete) { was_skipped_by_host: bool }
        => remedy was_skipped_by_host.then_some(Remedy::Reset);
    /// The host played some of the programme more than once, and each time counts.
    Repeated("repeated", Incomplete) {} => remedy Remedy::Reset;
    /// The host runs copies of the plugin side by side, and each hears only some of the track's channels.
    PartialBus("partial_bus", Unreliable) {} => remedy Remedy::UseFittingWidth;
    /// The host sent blocks whose audio could not be measured.
    NotMeasured("not_measured", Incomplete) {} => remedy Remedy::ReplayOrReset;
    /// Audio was lost on its way to the meter.
    AudioLost("audio_lost", Incomplete) {} => remedy Remedy::Reset;
    /// Audio came faster than it could be stored.
    Overrun("overrun", Incomplete) { lost_s: f64 } => value (*lost_s, "s");
    /// The true peak, or the highest momentary or short-term loudness, is not known where two passes meet.
    UnknownPeak("unknown_peak", Incomplete) { quantity: Quantity } => remedy Remedy::ReplayAcross;
    /// Part of the timeline was measured before a change that a replay has shown.
    Outdated("outdated", Incomplete) { is_vouched_for: bool } => remedy (!is_vouched_for).then_some(Remedy::Replay);
    /// The host's position ran at another speed than its audio.
    Varispeed("varispeed", Incomplete) {} => remedy Remedy::ReplayAtNormalSpeed;
    /// Where the programme lies on the host's time is not known.
    PlacesUnknown("places_unknown", Unreliable) { cause: UnknownPlaces }
        => remedy (*cause == UnknownPlaces::TempoChanges).then_some(Remedy::Reset);
    /// Part of the measurement could not be read from the project.
    DamagedState("damaged_state", Incomplete) {}
    /// Loudline had an internal error during the measurement.
    InternalError("internal_error", Incomplete) {} => remedy Remedy::Reset;
    /// What was measured between a reset and its undoing is left out.
    ResetUndone("reset_undone", Note) { left_out_s: f64 } => value (*left_out_s, "s");
    /// The plugin began with its user's saved defaults.
    FromDefaults("from_defaults", Note) {}
    /// The other meters did not get all of the audio.
    MetersIncomplete("meters_incomplete", Note) { cause: MetersGap }

    /// A limit of the spec is broken.
    LimitBroken("limit_broken", Fails) { quantity: Quantity, value: f64, breach: Breach }
        => value breach.is_of_a_number().then(|| (*value, quantity.description().unit));
    /// The spec's advice is not followed.
    AdviceBroken("advice_broken", Warning) { quantity: Quantity, value: f64, breach: Breach }
        => value breach.is_of_a_number().then(|| (*value, quantity.description().unit));
    /// A mono programme is too quiet, and would measure 3 LU more if it counted as two loudspeakers.
    MonoLevel("mono_level", Note) { dual_mono_lufs: f64 } => remedy Remedy::JudgeAsDualMono;
    /// The spec fails on a kind of finding, and the check for it could not run.
    NotChecked("not_checked", Incomplete) { kind: FindingKind, needs: Remedy } => remedy needs.clone();
    /// The spec limits a quantity that has no value.
    FigureMissing("figure_missing", Incomplete) { cause: MissingFigure }
    /// Doubt about the speech leaves a value on either side of a limit.
    ValueInDoubt("value_in_doubt", Incomplete) { quantity: Quantity, span: Span } => remedy Remedy::UseDialogueStem;
    /// Doubt about the speech leaves it open which of the spec's targets applies.
    TargetInDoubt("target_in_doubt", Incomplete) { percent: Span, deciding_percent: f64 }
        => remedy Remedy::UseDialogueStem;
    /// A limit holds only because the value is rounded to one decimal.
    ByRounding("by_rounding", Note) { quantity: Quantity, value: f64, bound: f64 }
    /// The spec gives a target and no tolerance.
    NoTolerance("no_tolerance", Incomplete) {}
}
