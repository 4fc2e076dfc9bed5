//! What the host can set and automate. The IDs are a promise: projects and scripts hold them.

use super::channel_order::{ChannelOrder, Layouts};
use super::controls::Controls;
use super::modes::{Measure, ResetOn};
use crate::delivery::Spec;
use crate::meter::Layout;
use crate::meter::options::{Ballistics, MAX_WINDOW_S, Options};
use nice_plug::prelude::*;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

/// An enum whose IDs are the built-in specs' names. Automation holds positions, so add at the end.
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

impl SpecChoice {
    /// For the audio thread, which must not look a spec up.
    fn judges_dialogue(self) -> bool {
        matches!(self, Self::AtscA85Long | Self::Netflix)
    }

    pub fn built_in(self) -> Option<&'static Spec> {
        Spec::named(Self::ids()?[self.to_index()])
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

#[derive(Params)]
pub struct Parameters {
    #[id = "measure"]
    pub measure: EnumParam<Measure>,
    #[id = "reset_on"]
    pub reset_on: EnumParam<ResetOn>,
    #[id = "pause"]
    pub pause: BoolParam,
    /// Acts when it goes on, unless a loaded state turns it on.
    #[id = "reset"]
    pub reset: BoolParam,
    #[id = "spec"]
    pub spec: EnumParam<SpecChoice>,
    /// For [`SpecChoice::OwnTarget`].
    #[id = "target"]
    pub target_lufs: FloatParam,
    #[id = "channel_order"]
    pub channel_order: EnumParam<ChannelOrder>,
    #[id = "dual_mono"]
    pub dual_mono: BoolParam,
    #[id = "dialogue"]
    pub dialogue: BoolParam,
    #[id = "ballistics"]
    pub ballistics: EnumParam<BallisticsChoice>,
    #[id = "ungated"]
    pub ungated: BoolParam,
    #[id = "include_lfe"]
    pub include_lfe: BoolParam,
    /// For both windows, 0 is the whole measurement.
    #[id = "integration_window"]
    pub integration_window_s: IntParam,
    #[id = "range_window"]
    pub range_window_s: IntParam,
    /// It changes nothing. Without it, a host would bypass the meter by not calling it.
    #[id = "bypass"]
    pub bypass: BoolParam,
    is_loading: Arc<AtomicBool>,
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
            is_loading,
        }
    }

    pub fn load_reset_as_on(&self) {
        self.is_loading.store(true, Relaxed);
        set_directly(&self.reset, true);
        self.is_loading.store(false, Relaxed);
    }

    pub fn wants_speech(&self, controls: &Controls) -> bool {
        self.dialogue.value()
            || match self.spec.value() {
                SpecChoice::OwnSpec => controls.own_spec_needs_speech.load(Relaxed),
                choice => choice.judges_dialogue(),
            }
    }

    pub fn layout(&self, layouts: &Layouts) -> Layout {
        let layout = layouts.pick(self.channel_order.value());
        if self.dual_mono.value() && layout == Layout::MONO { Layout::DUAL_MONO } else { layout }
    }

    pub fn options(&self) -> Options {
        let window_s = |param: &IntParam, least_s: i32| {
            (param.value() > 0).then(|| f64::from(param.value().max(least_s)))
        };
        Options {
            ballistics: self.ballistics.value().ballistics(),
            ungated: self.ungated.value(),
            include_lfe: self.include_lfe.value(),
            integration_window_s: window_s(&self.integration_window_s, 1),
            range_window_s: window_s(&self.range_window_s, 10),
            ..Options::default()
        }
    }
}

/// Sets a parameter where there is no host to go through.
pub fn set_directly<P: Param>(param: &P, value: P::Plain) {
    // SAFETY: the pointer is made from a live reference.
    unsafe { param.as_ptr()._internal_set_normalized_value(param.preview_normalized(value)) };
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_built_in_spec_can_be_chosen_under_its_own_title() {
        for (n, spec) in Spec::built_in().iter().enumerate() {
            let choice = SpecChoice::from_index(n);
            assert_eq!(choice.built_in(), Some(spec));
            assert_eq!(
                (SpecChoice::variants()[n], choice.judges_dialogue()),
                (spec.title.as_str(), spec.on_dialogue)
            );
        }
    }
}
