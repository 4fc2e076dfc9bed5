//! The audio thread's end of the ring.

use super::live_levels::LiveLevels;
use crate::meter::MAX_CHANNELS;
use crate::meter::level::Power;
use crate::meter::slice::{Peaks, Slice};
use crate::meter::slicer::Sink;
use crate::meter::ungated::UngatedSlice;
use crate::plugin::shared::event::{Event, Run, RunKind};

/// Slices leave this much of the ring free for the events that say what they belong to.
const RESERVE: usize = 256;

pub struct Recorder {
    ring: rtrb::Producer<Event>,
    pub live: LiveLevels,
    pub is_recording: bool,
    pub run: Option<Run>,
    has_told_run: bool,
    /// The highest peaks told in this pass.
    told: [Peaks; MAX_CHANNELS],
    /// A `Begin` and a `Pass` that have not fitted yet. No slice may overtake them.
    owed: [Option<Event>; 2],
    /// Slices lost since the ring filled, apart from the first, which is told at once.
    untold_losses: Option<u32>,
}

impl Recorder {
    pub fn new(ring: rtrb::Producer<Event>) -> Self {
        Self {
            ring,
            live: LiveLevels::new(Default::default()),
            is_recording: false,
            run: None,
            has_told_run: false,
            told: Default::default(),
            owed: [None; 2],
            untold_losses: None,
        }
    }

    pub fn tell(&mut self, event: Event) {
        // So they are charged to the measurement that lost them.
        if let Some(count @ 1..) = self.untold_losses.take() {
            self.push(Event::Lost(count));
        }
        match event {
            Event::Begin(_) => {
                self.owed = [Some(event), None];
                self.run = None;
                self.has_told_run = false;
            }
            Event::Pass { .. } => {
                self.owed[1] = Some(event);
                self.told = Default::default();
            }
            _ => return self.push(event),
        }
        self.pay();
    }

    pub fn end_run(&mut self) {
        self.has_told_run = false;
        if let Some(run) = self.run.take() {
            self.tell(Event::Played(run));
        }
    }

    pub fn record(&mut self, slice: &Slice, channels: &[Peaks]) {
        if self.ring.slots() < RESERVE || !self.pay() {
            return self.lose_slice();
        }
        for (channel, &peaks) in channels.iter().enumerate() {
            let highest = self.told[channel].max(peaks);
            if std::mem::replace(&mut self.told[channel], highest) != highest {
                self.tell(Event::Channel(channel as u8, highest));
            }
        }
        // Off speed, the slices do not tell how far the host has come.
        if let Some(run) = self.run.filter(|run| !self.has_told_run || run.kind == RunKind::OffSpeed) {
            self.has_told_run = true;
            self.tell(Event::Playing(run));
        }
        self.tell(Event::Slice(*slice));
    }

    /// With no room for it there is none for its slice either, and that loss is told.
    pub fn record_ungated(&mut self, index: i64, slice: UngatedSlice) {
        if self.ring.slots() >= RESERVE {
            self.push(Event::Ungated(index, slice));
        }
    }

    fn lose_slice(&mut self) {
        let is_told = self.untold_losses.is_none() && self.pay() && self.ring.push(Event::Lost(1)).is_ok();
        self.untold_losses = Some(self.untold_losses.unwrap_or(0).saturating_add((!is_told).into()));
    }

    fn push(&mut self, event: Event) {
        if self.pay() {
            // Only with the reserve used up too is it lost, and by then slices have been.
            self.ring.push(event).unwrap_or_default();
        }
    }

    /// True once nothing is owed.
    fn pay(&mut self) -> bool {
        for owed in &mut self.owed {
            if owed.is_some_and(|event| self.ring.push(event).is_err()) {
                return false;
            }
            *owed = None;
        }
        true
    }
}

impl Sink for Recorder {
    #[inline]
    fn tick(&mut self, power: Power) {
        self.live.tick(power);
    }

    fn slice(&mut self, slice: &Slice, channels: &[Peaks]) {
        self.live.slice(slice, channels);
        if self.is_recording {
            self.record(slice, channels);
        }
    }
}
