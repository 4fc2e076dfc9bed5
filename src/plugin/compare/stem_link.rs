//! Copies the levels of the instance that the user chose as this one's dialogue stem.
//!
//! The two instances' takes are never locked at once, so two that choose each other cannot deadlock.

use crate::plugin::jobs::context::Context;
use crate::plugin::measurement::course::{Course, OUT_OF_STEP_S, whole_slices};
use crate::plugin::measurement::take::{Revision, Take};
use crate::plugin::shared::modes::Measure;
use crate::plugin::shared::settings::StemChoice;
use loudline_analysis::findings::{Detail, Findings, StemFault};
use loudline_analysis::time::Stretch;
use loudline_analysis::timeline::dialogue::Stem;
use parking_lot::Mutex;
use std::sync::{Arc, Weak};

static LINKS: Mutex<Vec<Weak<StemLink>>> = Mutex::new(Vec::new());

pub struct StemLink {
    context: Context,
    /// What was copied, with the mix's revision when the copy was last known to be fresh.
    copied: Mutex<Option<(Copied, Revision)>>,
}

#[derive(PartialEq)]
struct Copied {
    choice: StemChoice,
    name: String,
    of_stem: Revision,
    shift: Option<i64>,
    obstacles: Findings,
}

impl StemLink {
    pub fn new(context: &Context) -> Arc<Self> {
        let link = Arc::new(Self { context: context.clone(), copied: Mutex::default() });
        LINKS.lock().push(Arc::downgrade(&link));
        link
    }

    /// Brings the config's copy up to date. The caller must hold no instance's takes.
    pub fn update(&self) {
        self.lead();
        let mut copied = self.copied.lock();
        let publish = |stem: Option<Stem>| *self.context.config.dialogue_stem.lock() = stem.map(Arc::new);
        let Some(choice) = self.context.config.settings().dialogue_stem else {
            *copied = None;
            return publish(None);
        };
        let (of_mix, mix_course) = {
            let takes = self.context.takes.lock();
            (takes.current.revision(), Course::of(&takes.current))
        };
        let other = match self.find(&choice) {
            Ok(other) => other,
            // A host that closes a project may remove the stem before the mix writes its report.
            Err(_)
                if copied.as_ref().is_some_and(|(last, then)| last.choice == choice && *then == of_mix) =>
            {
                return;
            }
            Err(fault) => {
                *copied = None;
                return publish(Some(Stem::at_fault(choice.name, fault)));
            }
        };
        let name = other.context.config.name();
        let takes = other.context.takes.lock();
        let take = &takes.current;
        let shift = Course::of(take)
            .steady_shift_s(&mix_course)
            .and_then(|shift_s| whole_slices(shift_s, OUT_OF_STEP_S));
        let mut obstacles = take.findings().obstacles();
        let timebase = &take.timebase(None);
        if take.has_missed_audio() {
            obstacles.add(Detail::NotMeasured {}.at(take.coverage.missed.all(), timebase));
        }
        if !take.dropouts.is_empty() {
            obstacles.add(
                Detail::AudioLost {}
                    .at(&Vec::from_iter(take.dropouts.iter().copied().map(Stretch::at)), timebase),
            );
        }
        let now = Copied { choice, name, of_stem: take.revision(), shift, obstacles };
        if copied.as_ref().is_none_or(|(last, _)| *last != now) {
            publish(Some(copy(take, &now)));
        }
        *copied = Some((now, of_mix));
    }

    /// Puts the stem in Timeline mode if the mix is. In Transport it would forget all but the last scene played.
    pub fn lead(&self) {
        let config = &self.context.config;
        if config.parameters.measure.value() == Measure::Timeline
            && let Some(Ok(stem)) = config.settings().dialogue_stem.map(|choice| self.find(&choice))
        {
            let parameters = &stem.context.config.parameters;
            if parameters.measure.value() == Measure::Transport
                && parameters.edit(&parameters.measure, Measure::Timeline)
            {
                stem.context.config.note_unsaved_change();
            }
        }
    }

    /// Takes the instance off the list when the host removes it. A busy worker can keep it alive long after.
    pub fn unlist(&self) {
        let mut links = LINKS.lock();
        links.retain(|link| link.strong_count() > 0 && !std::ptr::eq(link.as_ptr(), self));
        // The library may be unloaded after the last one.
        links.shrink_to_fit();
    }

    fn find(&self, choice: &StemChoice) -> Result<Arc<Self>, StemFault> {
        let mut links: Vec<_> = LINKS.lock().clone().iter().filter_map(Weak::upgrade).collect();
        links.retain(|link| link.context.config.number != self.context.config.number);
        links.retain(|link| link.context.config.has_stem_id(&choice.id));
        if links.len() > 1 {
            links.retain(|link| link.context.config.name() == choice.name);
            if links.len() != 1 {
                return Err(StemFault::HasCopy);
            }
        }
        links.pop().ok_or(StemFault::NotInProject)
    }
}

fn copy(take: &Take, Copied { name, shift, obstacles, .. }: &Copied) -> Stem {
    let (timeline, name) = (&take.measurement.timeline, name.clone());
    match *shift {
        _ if timeline.extent().is_none() => Stem::at_fault(name, StemFault::NotPlayed),
        _ if !obstacles.is_empty() => {
            Stem::at_fault(name, StemFault::InDoubt(obstacles.iter().cloned().collect()))
        }
        Some(shift) => Stem::of(name, timeline, shift),
        None => Stem::at_fault(name, StemFault::OutOfStep),
    }
}
