//! The audio thread's end of the ring.

use super::live_levels::LiveLevels;
use crate::meter::MAX_CHANNELS;
use crate::meter::level::Power;
use crate::meter::slice::{Peaks, Slice};
use crate::meter::slicer::Sink;
use crate::plugin::shared::controls::Controls;
use crate::plugin::shared::event::Event;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

/// Slices leave this much of the ring free for the events that say what they belong to.
const RESERVE: usize = 256;

pub struct Recorder {
    ring: rtrb::Producer<Event>,
    controls: Arc<Controls>,
    pub live: LiveLevels,
    pub is_recording: bool,
    /// The highest peaks told in this pass.
    told: [Peaks; MAX_CHANNELS],
    /// A `Begin` or `Pass` that has not fitted yet. No slice may overtake them.
    owed: [Option<Event>; 2],
}

impl Recorder {
    pub fn new(ring: rtrb::Producer<Event>, controls: Arc<Controls>) -> Self {
        Self {
            ring,
            controls,
            live: LiveLevels::new(Default::default()),
            is_recording: false,
            told: Default::default(),
            owed: [None; 2],
        }
    }

    pub fn tell(&mut self, event: Event) {
        match event {
            Event::Begin { .. } => self.owed = [Some(event), None],
            Event::Pass { .. } => (self.owed[1], self.told) = (Some(event), Default::default()),
            _ => {
                if self.pay() {
                    // Only with the reserve used up too is it lost, and by then slices have been.
                    self.ring.push(event).unwrap_or_default();
                }
            }
        }
    }

    pub fn record(&mut self, slice: &Slice, channels: &[Peaks]) {
        if self.ring.slots() < RESERVE || !self.pay() {
            self.controls.lost_slices.fetch_add(1, Relaxed);
            return;
        }
        for (channel, &peaks) in channels.iter().enumerate() {
            let highest = self.told[channel].max(peaks);
            if std::mem::replace(&mut self.told[channel], highest) != highest {
                self.tell(Event::Channel(channel as u8, highest));
            }
        }
        self.tell(Event::Slice(*slice));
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
