//! What the host can set and automate. The IDs are a promise: projects and scripts hold them.

use super::channel_order::{ChannelOrder, Layouts};
use super::controls::Controls;
use super::modes::{Measure, ResetOn};
use super::readings::{Readings, set_directly};
use crate::assessment::weighted_layout;
use crate::delivery::{Needs, Spec};
use atomic_float::AtomicF32;
use loudline_engine::meter::Layout;
use loudline_engine::meter::options::{Ballistics, MAX_WINDOW_S, Options};
use nice_plug_core::params::enums::Enum;
use nice_plug_core::params::internals::ParamPtr;
use nice_plug_core::params::range::{FloatRange, IntRange};
use nice_plug_core::params::{BoolParam, EnumParam, FloatParam, IntParam, Param};
use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU32};

/// An enum whose IDs are the first built-in specs' names. Automation holds a fraction of its range,
/// so it must never grow: later specs are in [`Parameters::more_specs`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Enum)]
pub enum SpecChoice {
    #[id = "ebu-r128"]
    #[name = "EBU R 128"]
    EbuR128,
    #[id = "ebu-r128-live"]
    #[name = "EBU R 128 (live)"]
    EbuR128Live,
    #[id = "ebu-r128-s1"]
    #[name = "EBU R 128 s1"]
    EbuR128S1,
    #[id = "atsc-a85"]
    #[name = "ATSC A/85"]
    AtscA85,
    #[id = "atsc-a85-long"]
    #[name = "ATSC A/85 (long form)"]
    AtscA85Long,
    #[id = "arib-tr-b32"]
    #[name = "ARIB TR-B32"]
    Arib,
    #[id = "op-59"]
    #[name = "OP-59"]
    Op59,
    #[id = "itu-bs1864"]
    #[name = "ITU-R BS.1864"]
    Bs1864,
    #[id = "netflix"]
    Netflix,
    #[id = "apple-podcasts"]
    #[name = "Apple Podcasts"]
    ApplePodcasts,
    #[id = "aswg-home"]
    #[name = "ASWG (home)"]
    AswgHome,
    #[id = "aswg-portable"]
    #[name = "ASWG (portable)"]
    AswgPortable,
    #[id = "spotify"]
    Spotify,
    #[id = "apple-music"]
    #[name = "Apple Music"]
    AppleMusic,
    #[id = "youtube"]
    YouTube,
    #[id = "tidal"]
    Tidal,
    #[id = "amazon-music"]
    #[name = "Amazon Music"]
    AmazonMusic,
    #[id = "deezer"]
    Deezer,
    #[id = "own-target"]
    #[name = "Own target"]
    OwnTarget,
    #[id = "own-spec"]
    #[name = "Own spec file"]
    OwnSpec,
}

/// What the two spec parameters choose together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Chosen {
    /// A built-in spec, by its place in the list.
    BuiltIn(usize),
    OwnTarget,
    OwnSpec,
    Nothing,
}

/// The built-in specs that [`SpecChoice`] has.
const FIRST_SPECS: usize = SpecChoice::OwnTarget as usize;

/// The values of [`Parameters::more_specs`]. Its range has room for specs to come.
const AS_SPEC: i32 = 0;
const NO_SPEC: i32 = 1;
const FIRST_LATER_SPEC: i32 = 2;
const LAST_PLACE: i32 = 63;

fn later_spec(value: i32) -> Option<usize> {
    let index = FIRST_SPECS + usize::try_from(value - FIRST_LATER_SPEC).ok()?;
    (index < Spec::built_in().len()).then_some(index)
}

fn later_spec_title(value: i32) -> String {
    match (value, later_spec(value)) {
        (_, Some(index)) => Spec::built_in()[index].title.clone(),
        (AS_SPEC, _) => "As Spec".to_owned(),
        (NO_SPEC, _) => "No spec".to_owned(),
        _ => format!("Unused {value}"),
    }
}

impl Chosen {
    /// Returns the value for the parameter `spec`, if that has this choice, and the one for `more_specs`.
    pub fn values(self) -> (Option<SpecChoice>, i32) {
        match self {
            Self::BuiltIn(index) if index < FIRST_SPECS => (Some(SpecChoice::from_index(index)), AS_SPEC),
            Self::BuiltIn(index) => (None, FIRST_LATER_SPEC + (index - FIRST_SPECS) as i32),
            Self::OwnTarget => (Some(SpecChoice::OwnTarget), AS_SPEC),
            Self::OwnSpec => (Some(SpecChoice::OwnSpec), AS_SPEC),
            Self::Nothing => (None, NO_SPEC),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::BuiltIn(index) => &Spec::built_in()[index].name,
            Self::OwnTarget => "own-target",
            Self::OwnSpec => "own-spec",
            Self::Nothing => "none",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        let built_in = (0..Spec::built_in().len()).map(Self::BuiltIn);
        built_in.chain([Self::OwnTarget, Self::OwnSpec, Self::Nothing]).find(|chosen| chosen.name() == name)
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::BuiltIn(index) => &Spec::built_in()[index].title,
            Self::OwnTarget => "Own target",
            Self::OwnSpec => "Own limits",
            Self::Nothing => "No spec",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Enum)]
pub enum BallisticsChoice {
    #[id = "ebu"]
    #[name = "EBU (400 ms window)"]
    Ebu,
    #[id = "bs1771"]
    #[name = "BS.1771 (400 ms filter)"]
    Bs1771,
    #[id = "bs2103"]
    #[name = "BS.2103 (100 ms filter)"]
    Bs2103,
    #[id = "none"]
    None,
}

impl BallisticsChoice {
    pub fn ballistics(self) -> Ballistics {
        [Ballistics::Window, Ballistics::Slow, Ballistics::Fast, Ballistics::Unfiltered][self as usize]
    }
}

pub const TARGETS_LUFS: std::ops::RangeInclusive<f32> = -60.0..=0.0;

pub struct Parameters {
    pub measure: EnumParam<Measure>,
    pub reset_on: EnumParam<ResetOn>,
    pub pause: BoolParam,
    /// Reset acts when it goes on, unless a loaded state turns it on.
    pub reset: BoolParam,
    pub spec: EnumParam<SpecChoice>,
    /// This is the target of [`SpecChoice::OwnTarget`].
    pub target_lufs: FloatParam,
    pub channel_order: EnumParam<ChannelOrder>,
    pub dual_mono: BoolParam,
    pub dialogue: BoolParam,
    pub ballistics: EnumParam<BallisticsChoice>,
    pub ungated: BoolParam,
    pub include_lfe: BoolParam,
    /// For both windows, 0 is the whole measurement.
    pub integration_window_s: IntParam,
    pub range_window_s: IntParam,
    /// Bypass changes nothing. Without it, a host would bypass the meter by not calling it.
    pub bypass: BoolParam,
    /// Unless it is at its first value, it overrides `spec`.
    pub more_specs: IntParam,
    pub readings: Readings,
    /// What each built-in spec needs, kept here because the audio thread must not parse the specs.
    needs: Vec<Needs>,
    is_loading: Arc<AtomicBool>,
    /// Each parameter that the host must hear was edited has a bit here, by its place in [`Self::by_id`].
    edits: AtomicU32,
    /// Each value from 0 to 1 that the host has announced and not yet sent with its audio, or else NaN.
    announced: [AtomicF32; 16],
}

impl Parameters {
    /// Reset acts through `controls` as it is set, so that it works while no audio flows.
    pub fn new(controls: &Arc<Controls>) -> Self {
        let is_loading = Arc::new(AtomicBool::new(false));
        let (controls, is_quiet) = (controls.clone(), is_loading.clone());
        let on_reset = move |is_on: bool| {
            if is_on && !is_quiet.load(Relaxed) {
                controls.reset();
            }
        };
        let window = |name: &str| {
            IntParam::new(name, 0, IntRange::Linear { min: 0, max: MAX_WINDOW_S as i32 }).with_unit(" s")
        };
        let targets = FloatRange::Linear { min: *TARGETS_LUFS.start(), max: *TARGETS_LUFS.end() };
        Self {
            measure: EnumParam::new("Measure", Measure::Transport),
            reset_on: EnumParam::new("Reset on", ResetOn::Restart),
            pause: BoolParam::new("Pause", false),
            reset: BoolParam::new("Reset", false).with_callback(Arc::new(on_reset)),
            spec: EnumParam::new("Spec", SpecChoice::EbuR128),
            target_lufs: FloatParam::new("Target", -23.0, targets).with_step_size(0.1).with_unit(" LUFS"),
            channel_order: EnumParam::new("Channel order", ChannelOrder::Wave),
            dual_mono: BoolParam::new("Dual mono", false),
            dialogue: BoolParam::new("Dialogue", false),
            ballistics: EnumParam::new("Ballistics", BallisticsChoice::Ebu),
            ungated: BoolParam::new("Ungated", false),
            include_lfe: BoolParam::new("Include LFE", false),
            integration_window_s: window("Integration window"),
            range_window_s: window("Range window"),
            bypass: BoolParam::new("Bypass", false).make_bypass(),
            more_specs: IntParam::new(
                "More specs",
                AS_SPEC,
                IntRange::Linear { min: AS_SPEC, max: LAST_PLACE },
            )
            .with_value_to_string(Arc::new(later_spec_title))
            .with_string_to_value(Arc::new(|text| {
                (AS_SPEC..=LAST_PLACE)
                    .find(|&value| later_spec_title(value).eq_ignore_ascii_case(text.trim()))
            })),
            readings: Readings::default(),
            needs: Spec::built_in().chunks(1).map(Needs::of).collect(),
            is_loading,
            edits: AtomicU32::new(0),
            announced: std::array::from_fn(|_| f32::NAN.into()),
        }
    }

    /// Hosts list the parameters in this order and then the readings, and some keep them by their places.
    pub fn by_id(&self) -> [(&'static str, ParamPtr); 16] {
        [
            ("measure", self.measure.as_ptr()),
            ("reset_on", self.reset_on.as_ptr()),
            ("pause", self.pause.as_ptr()),
            ("reset", self.reset.as_ptr()),
            ("spec", self.spec.as_ptr()),
            ("target", self.target_lufs.as_ptr()),
            ("channel_order", self.channel_order.as_ptr()),
            ("dual_mono", self.dual_mono.as_ptr()),
            ("dialogue", self.dialogue.as_ptr()),
            ("ballistics", self.ballistics.as_ptr()),
            ("ungated", self.ungated.as_ptr()),
            ("include_lfe", self.include_lfe.as_ptr()),
            ("integration_window", self.integration_window_s.as_ptr()),
            ("range_window", self.range_window_s.as_ptr()),
            ("bypass", self.bypass.as_ptr()),
            ("more_specs", self.more_specs.as_ptr()),
        ]
    }

    /// Returns each parameter's value from 0 to 1.
    pub fn values(&self) -> Vec<f32> {
        // SAFETY: the pointers are to this value's own fields.
        self.by_id().iter().map(|(_, param)| unsafe { param.modulated_normalized_value() }).collect()
    }

    /// Sets one of these parameters for the user, and notes it for the host. Returns false if it had that value.
    pub fn edit<P: Param>(&self, param: &P, value: P::Plain) -> bool {
        let before = param.unmodulated_plain_value();
        set_directly(param, value);
        let is_changed = param.unmodulated_plain_value() != before;
        self.announce(param.as_ptr(), None);
        if let Some(place) = self.place_of(param.as_ptr()).filter(|_| is_changed) {
            self.edits.fetch_or(1 << place, Release);
        }
        is_changed
    }

    fn place_of(&self, param: ParamPtr) -> Option<usize> {
        self.by_id().iter().position(|&(_, own)| own == param)
    }

    /// Notes a value that is to be saved, though it does not act yet. `None` withdraws it.
    pub fn announce(&self, param: ParamPtr, value: Option<f32>) {
        if let Some(place) = self.place_of(param) {
            self.announced[place].store(value.unwrap_or(f32::NAN), Relaxed);
        }
    }

    pub fn announced(&self, param: ParamPtr) -> Option<f32> {
        Some(self.announced[self.place_of(param)?].load(Relaxed)).filter(|value| !value.is_nan())
    }

    /// Returns a copy that has the announced values and acts on nothing, or `None` if no value is announced.
    pub fn as_announced(&self) -> Option<Self> {
        self.by_id().iter().find_map(|&(_, param)| self.announced(param))?;
        let copy = Self::new(&Arc::default());
        for ((_, own), (_, copied)) in self.by_id().into_iter().zip(copy.by_id()) {
            // SAFETY: the pointers are to fields of this value and of the copy.
            unsafe {
                copied._internal_set_normalized_value(
                    self.announced(own).unwrap_or(own.unmodulated_normalized_value()),
                )
            };
        }
        Some(copy)
    }

    pub fn has_edits(&self) -> bool {
        self.edits.load(Relaxed) != 0
    }

    pub fn take_edits(&self) -> u32 {
        if self.has_edits() { self.edits.swap(0, Acquire) } else { 0 }
    }

    /// Sets Reset without making it act.
    pub fn load_reset(&self, is_on: bool) {
        self.is_loading.store(true, Relaxed);
        set_directly(&self.reset, is_on);
        self.is_loading.store(false, Relaxed);
    }

    pub fn chosen(&self) -> Chosen {
        match (self.more_specs.value(), self.spec.value()) {
            (AS_SPEC, SpecChoice::OwnTarget) => Chosen::OwnTarget,
            (AS_SPEC, SpecChoice::OwnSpec) => Chosen::OwnSpec,
            (AS_SPEC, first) => Chosen::BuiltIn(first.to_index()),
            (later, _) => later_spec(later).map_or(Chosen::Nothing, Chosen::BuiltIn),
        }
    }

    /// Chooses a spec without telling the host.
    pub fn choose_directly(&self, chosen: Chosen) {
        let (first, later) = chosen.values();
        if let Some(first) = first {
            set_directly(&self.spec, first);
        }
        set_directly(&self.more_specs, later);
    }

    pub fn needs(&self, controls: &Controls) -> Needs {
        let needs = match self.chosen() {
            Chosen::BuiltIn(index) => self.needs.get(index).copied().unwrap_or_default(),
            Chosen::OwnSpec => controls.own_spec_needs.get(),
            Chosen::OwnTarget | Chosen::Nothing => Needs::default(),
        };
        needs.or(controls.script_needs.get()).with_dialogue(self.dialogue.value())
    }

    pub fn layout(&self, layouts: &Layouts) -> Layout {
        weighted_layout(layouts.pick(self.channel_order.value()), self.dual_mono.value())
    }

    pub fn options(&self) -> Options {
        let window_s = |param: &IntParam, least_s: i32| {
            (param.value() > 0).then(|| f64::from(param.value().max(least_s)))
        };
        let mut options = Options::default();
        options.ballistics = self.ballistics.value().ballistics();
        options.ungated = self.ungated.value();
        options.include_lfe = self.include_lfe.value();
        options.integration_window_s = window_s(&self.integration_window_s, 1);
        options.range_window_s = window_s(&self.range_window_s, 10);
        options
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_built_in_spec_can_be_chosen_under_its_own_title() {
        let parameters = Parameters::new(&Arc::default());
        for (n, spec) in Spec::built_in().iter().enumerate() {
            let (first, later) = Chosen::BuiltIn(n).values();
            set_directly(&parameters.more_specs, later);
            let title = match first {
                Some(first) => {
                    set_directly(&parameters.spec, first);
                    assert_eq!(SpecChoice::ids().unwrap()[n], spec.name);
                    parameters.spec.to_string()
                }
                None => parameters.more_specs.to_string(),
            };
            assert_eq!((parameters.chosen(), title), (Chosen::BuiltIn(n), spec.title.clone()));
        }
    }

    #[test]
    fn stored_automation_keeps_its_meaning() {
        let parameters = Parameters::new(&Arc::default());
        assert_eq!(parameters.spec.preview_plain(8.0 / 19.0), SpecChoice::Netflix);
        assert_eq!(parameters.spec.preview_plain(1.0), SpecChoice::OwnSpec);
        assert_eq!(parameters.more_specs.normalized_value_to_string(15.0 / 63.0, false), "ACX");
    }
}
