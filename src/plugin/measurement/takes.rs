//! The other end of the ring: the current measurement, and those before it.

use super::laps::Laps;
use super::pass_undo::{PassSwap, PassUndo};
use super::take::{ReportState, Take};
use crate::plugin::shared::controls::Controls;
use crate::plugin::shared::event::{Event, Setup};
use crate::plugin::shared::generation::{Cause, Generation};
use crate::plugin::shared::notices::Notices;
use loudline_engine::meter::level::Power;
use parking_lot::{Mutex, MutexGuard};
use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

/// A take shorter than this, as after a double click on Reset, does not push a longer one out of Undo.
const TRIVIAL_S: f64 = 3.0;

/// When a new start replaces a take of this length, the editor offers it back.
const LONG_S: f64 = 30.0;

/// Below this loudness, what arrives while the host stands still is hiss or dither.
const QUIETEST_PROGRAMME_LUFS: f64 = -60.0;

/// Each take can hold 40 MB.
const MAX_DISPLACED: usize = 8;

/// This many ended takes wait for their reports.
const MAX_UNREPORTED: usize = 256;

pub struct SharedTakes(Mutex<Takes>);

impl SharedTakes {
    pub fn new(ring: rtrb::Consumer<Event>, controls: &Arc<Controls>, notices: &Arc<Notices>) -> Self {
        Self(Mutex::new(Takes {
            ring,
            controls: controls.clone(),
            notices: notices.clone(),
            generation: Generation::default(),
            reading: Generation::default(),
            current: Take::default(),
            quiet_provisional: None,
            set_aside: None,
            previous: None,
            displaced: VecDeque::new(),
            pass_undo: PassUndo::default(),
            laps: Laps::default(),
            unreported: Vec::new(),
            is_render: false,
            has_new_render: false,
            has_just_replaced: false,
            offered_back: None,
            long_pass: None,
            undo_has_paused: false,
        }))
    }

    /// Locks the takes, after giving them all that the audio thread has sent so far.
    pub fn lock(&self) -> MutexGuard<'_, Takes> {
        let mut takes = self.0.lock();
        takes.drain();
        takes
    }

    /// Locks the takes as they stand, unless another thread is at work on them.
    pub fn try_lock(&self) -> Option<MutexGuard<'_, Takes>> {
        self.0.try_lock()
    }

    /// Returns true if anything may have come, other than silence from a host that stands still.
    pub fn drain_if_free(&self) -> bool {
        let Some(mut takes) = self.0.try_lock() else { return true };
        let had_events = !takes.ring.is_empty();
        takes.drain();
        had_events && (!takes.current.is_provisional || takes.current.has_sound())
    }

    /// Marks the current take as faulty. This does not drain the ring, which may be what went wrong.
    pub fn mark_faulty(&self) {
        self.0.lock().mark_faulty();
    }
}

/// Whether a state's measurement is one that this instance has saved or loaded before.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Provenance {
    Own,
    Foreign,
}

pub struct Takes {
    ring: rtrb::Consumer<Event>,
    controls: Arc<Controls>,
    notices: Arc<Notices>,
    /// The latest generation, and that of the events now being read.
    generation: Generation,
    reading: Generation,
    pub current: Take,
    /// A provisional take that has had no sound yet. Until it has, the current take stays on show.
    quiet_provisional: Option<Take>,
    /// The take that a provisional one displaced. It goes on when the host plays.
    set_aside: Option<Take>,
    /// What Undo brings back.
    previous: Option<Take>,
    /// What loaded states have pushed out of `previous`. Undo goes round them all.
    displaced: VecDeque<Take>,
    /// This belongs to the current take, and goes when another takes its place.
    pass_undo: PassUndo,
    pub laps: Laps,
    /// Ended takes, which are kept only until their reports are made.
    unreported: Vec<Take>,
    /// The last stop was that of an offline render.
    is_render: bool,
    /// A render has begun since the reports last looked.
    pub has_new_render: bool,
    /// The transport rules have moved the current take to `previous`, and no pass has begun since.
    has_just_replaced: bool,
    /// The latest long take that a new start has replaced.
    offered_back: Option<Generation>,
    /// That take, once the scenes that were replayed after it have pushed it out of `previous`.
    long_pass: Option<Take>,
    undo_has_paused: bool,
}

impl Takes {
    pub fn generation(&self) -> Generation {
        self.generation
    }

    pub fn is_waiting_for_sound(&self) -> bool {
        self.quiet_provisional.is_some()
    }

    /// A project keeps what its host played, and not what came in while it stood still.
    pub fn to_save(&self) -> &Take {
        self.set_aside.as_ref().filter(|_| !self.is_render).unwrap_or(&self.current)
    }

    pub fn all(&mut self) -> impl Iterator<Item = &mut Take> {
        let others =
            [&mut self.long_pass, &mut self.previous, &mut self.set_aside, &mut self.quiet_provisional];
        self.unreported
            .iter_mut()
            .chain(&mut self.displaced)
            .chain(others.into_iter().flatten())
            .chain([&mut self.current])
    }

    fn mark_faulty(&mut self) {
        for take in [Some(&mut self.current), self.quiet_provisional.as_mut()].into_iter().flatten() {
            if !std::mem::replace(&mut take.is_faulty, true) {
                take.renew_report();
            }
        }
    }

    fn drain(&mut self) {
        // The generation is read first, so that whatever was sent before this reset is already in the ring.
        let latest = self.controls.generation();
        for _ in 0..self.ring.slots() {
            let Ok(event) = self.ring.pop() else { break };
            if let Event::Begin(generation) = event {
                self.move_on(generation);
                self.reading = generation;
            }
            if self.reading == self.generation {
                self.apply(&event);
            }
        }
        if self.controls.has_dropout.swap(false, Relaxed) {
            self.quiet_provisional.as_mut().unwrap_or(&mut self.current).note_dropout();
        }
        self.move_on(latest);
        if self.controls.has_partial_bus.swap(false, Relaxed) && self.current.setup.is_some() {
            self.current.is_of_partial_bus = true;
        }
        if self.controls.has_audio_fault.swap(false, Relaxed) {
            self.mark_faulty();
            self.notices.post_fault("measuring");
        }
    }

    fn apply(&mut self, event: &Event) {
        match *event {
            Event::Stop { was_offline } => self.is_render = was_offline,
            Event::Pass { setup, .. } => self.carry_over(setup),
            Event::RenderBegins => return self.begin_render(),
            _ => {}
        }
        let Some(provisional) = &mut self.quiet_provisional else {
            self.pass_undo.note(event, &self.current);
            self.laps.note(event);
            return self.current.apply(event);
        };
        provisional.apply(event);
        let is_programme = match *event {
            Event::Slice(slice, _) => Power::from(slice.power) > Power::from_lufs(QUIETEST_PROGRAMME_LUFS),
            Event::Lost(_) => true,
            // A silent render is reported as silent. Ardour's run-up to an export is shorter.
            Event::Stop { was_offline } => {
                let is_render =
                    was_offline && (provisional.duration_s() >= TRIVIAL_S || provisional.has_missed_audio());
                self.current.is_provisional || is_render
            }
            _ => false,
        };
        if is_programme {
            self.show_provisional();
        } else {
            provisional.report = ReportState::NotDue;
        }
    }

    fn move_on(&mut self, generation: Generation) {
        if generation <= self.generation {
            return;
        }
        self.generation = generation;
        self.quiet_provisional = None;
        self.is_render = false;
        self.has_just_replaced = false;
        self.undo_has_paused = false;
        let empty = Take { generation, ..Take::default() };
        match generation.cause() {
            Cause::Command => {
                self.laps = Laps::default();
                self.replace_current(empty);
            }
            Cause::Rule => {
                let (ended, length_s) = (self.current.generation, self.current.duration_s());
                self.current.was_ended_by_rule = true;
                self.replace_current(empty);
                let is_kept = self.previous.as_ref().is_some_and(|take| take.generation == ended);
                self.has_just_replaced = is_kept;
                self.offered_back = (is_kept && length_s >= LONG_S).then_some(ended).or(self.offered_back);
            }
            Cause::Provisional => {
                self.quiet_provisional = Some(Take { is_provisional: true, ..empty });
                if self.current.setup.is_none() {
                    self.show_provisional();
                }
            }
            Cause::Return => {
                if let Some(take) = self.set_aside.take() {
                    self.replace_current(take);
                }
                self.current.generation = generation;
                self.current.resumed_with_s = self.current.duration_s();
            }
        }
    }

    pub fn begin_render(&mut self) {
        self.has_new_render = true;
        self.all().for_each(|take| take.is_before_latest_render = true);
    }

    /// Goes on from the take that a change to Timeline has just ended, if that can be laid on the host's time.
    fn carry_over(&mut self, setup: Setup) {
        let ended = self.previous.as_ref().filter(|_| std::mem::take(&mut self.has_just_replaced));
        if let Some(laid) = ended.and_then(|take| take.laid_on_timeline(setup)) {
            self.current = Take {
                generation: self.generation,
                resumed_with_s: laid.duration_s(),
                was_ended_by_rule: false,
                report_name: None,
                report: ReportState::NotDue,
                ..laid
            };
            self.offered_back = None;
        }
    }

    fn show_provisional(&mut self) {
        let Some(provisional) = self.quiet_provisional.take() else { return };
        self.pass_undo = PassUndo::default();
        let mut old = std::mem::replace(&mut self.current, provisional);
        old.was_ended_by_rule = true;
        if old.is_provisional || old.setup.is_none() {
            self.retire(old);
        } else {
            self.set_aside = Some(old);
        }
    }

    fn replace_current(&mut self, take: Take) {
        self.pass_undo = PassUndo::default();
        let old = std::mem::replace(&mut self.current, take);
        self.retire(old);
        if let Some(take) = self.set_aside.take() {
            self.retire(take);
        }
    }

    /// Keeps a take that has ended for Undo, if it is worth that.
    fn retire(&mut self, take: Take) {
        let to_beat_s = self.previous.as_ref().map_or(0.0, Take::duration_s).min(TRIVIAL_S);
        let is_worth_undo = take.has_sound() && take.duration_s() > to_beat_s;
        let mut dropped = if is_worth_undo { self.previous.replace(take) } else { Some(take) };
        if dropped.as_ref().is_some_and(|take| self.is_offered_back(take)) {
            std::mem::swap(&mut dropped, &mut self.long_pass);
        }
        if let Some(take) = dropped.filter(|take| take.report != ReportState::NotDue) {
            if self.unreported.len() == MAX_UNREPORTED {
                self.unreported.remove(0);
            }
            self.unreported.push(take);
        }
    }

    /// Returns true if any report is due.
    pub fn claim_reports(&mut self) -> bool {
        let mut any = false;
        for take in self.all().filter(|take| take.report != ReportState::NotDue) {
            take.report = ReportState::Claimed;
            any = true;
        }
        any
    }

    /// Gives `report` each take that was claimed, from the oldest.
    pub fn for_each_claimed(&mut self, mut report: impl FnMut(&mut Take)) {
        let mut claimed: Vec<_> = self.all().filter(|take| take.report == ReportState::Claimed).collect();
        claimed.sort_by_key(|take| take.generation);
        for take in claimed {
            take.report = ReportState::NotDue;
            report(take);
        }
        self.unreported.retain(|take| take.report != ReportState::NotDue);
    }

    /// Returns the length of what Undo would bring back.
    pub fn undo_s(&self) -> Option<f64> {
        self.set_aside.as_ref().or(self.previous.as_ref()).map(Take::duration_s)
    }

    fn is_offered_back(&self, take: &Take) -> bool {
        Some(take.generation) == self.offered_back
    }

    /// Returns the length of a long take that a new start has replaced, while it is longer than the current one.
    pub fn offered_back_s(&self) -> Option<f64> {
        let take = self.previous.iter().chain(&self.long_pass).find(|take| self.is_offered_back(take))?;
        Some(take.duration_s())
            .filter(|&length_s| self.set_aside.is_none() && length_s > self.current.duration_s())
    }

    /// Makes the take that is offered back the one that Undo brings.
    pub fn put_offer_first(&mut self) {
        if self.long_pass.as_ref().is_some_and(|take| self.is_offered_back(take)) {
            std::mem::swap(&mut self.long_pass, &mut self.previous);
        }
    }

    /// Swaps the current take with the one before. Returns what Pause should now be.
    pub fn undo(&mut self, is_paused: bool) -> bool {
        let Some(mut take) = self.set_aside.take().or_else(|| self.previous.take()) else { return is_paused };
        let is_measuring = self.controls.levels.measuring.load(Relaxed) && self.quiet_provisional.is_none();
        // After an automatic reset, what is playing now is not the rest of that programme.
        let pauses = take.was_ended_by_rule && is_measuring && !is_paused;
        if !take.was_ended_by_rule && !take.is_by_position() {
            take.left_out_s += (self.current.duration_s() - self.current.resumed_with_s).max(0.0);
        }
        let stays_paused = is_paused && !self.undo_has_paused;
        self.resume(take);
        if let Some(next) = self.displaced.pop_front() {
            self.displaced.extend(self.previous.replace(next));
        }
        self.undo_has_paused = pauses;
        pauses || stays_paused
    }

    pub fn next_pass_swap(&self) -> Option<PassSwap> {
        self.pass_undo.next_swap()
    }

    /// Takes the last pass out of the timeline, or puts it back.
    pub fn swap_pass(&mut self) {
        if self.pass_undo.swap(&mut self.current) {
            self.generation = self.controls.resume(self.current.cue());
            self.quiet_provisional = None;
            self.laps = Laps::default();
            self.current.generation = self.generation;
            self.current.resumed_with_s = self.current.duration_s();
            // The report on disk is of the take as it was.
            self.current.report = ReportState::Due;
        }
    }

    /// Shows a saved take if there is no measurement with sound, and otherwise leaves it for Undo. Hosts load states
    /// all the time, for their own undo and for presets, so none removes anything.
    pub fn restore(&mut self, take: Take, provenance: Provenance) {
        let is_foreign = provenance == Provenance::Foreign;
        // Hosts try a plugin with some noise before they give it its state.
        let may_be_a_trial = self.current.is_provisional && self.current.is_heard_here && is_foreign;
        if take.setup.is_none() {
            return;
        }
        if !self.current.has_sound() || may_be_a_trial {
            let previous = self.previous.take();
            self.resume(take);
            self.keep_for_undo(previous);
        } else if is_foreign && take.has_sound() {
            let previous = self.previous.replace(take);
            self.keep_for_undo(previous);
        }
    }

    fn keep_for_undo(&mut self, take: Option<Take>) {
        let Some(take) = take else { return };
        if self.previous.is_none() {
            self.previous = Some(take);
        } else {
            self.displaced.push_front(take);
            self.displaced.truncate(MAX_DISPLACED);
        }
    }

    fn resume(&mut self, mut take: Take) {
        self.has_just_replaced = false;
        self.offered_back = None;
        self.generation = self.controls.resume(take.cue());
        self.quiet_provisional = None;
        self.laps = Laps::default();
        take.generation = self.generation;
        take.resumed_with_s = take.duration_s();
        self.replace_current(take);
    }
}
