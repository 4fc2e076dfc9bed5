//! The audio thread's end of the ring.

use super::live_levels::LiveLevels;
use super::patience::Patience;
use super::transport::JITTER_S;
use crate::plugin::shared::event::{EDGE_FRAMES, Event, Run, RunKind, SAMPLES_PER_EVENT};
use loudline_analysis::evidence::Seen;
use loudline_analysis::time::{HostClock, Stretch};
use loudline_analysis::timeline::peak_channel;
use loudline_engine::meter::MAX_CHANNELS;
use loudline_engine::meter::level::Power;
use loudline_engine::meter::slice::{Peaks, Slice};
use loudline_engine::meter::slicer::Sink;

/// Slices leave this much of the ring free for the events that say what they belong to.
const RESERVE: usize = 256;

/// A miss that goes on is sent again each time that it has grown by this much.
const MISS_STEP_S: f64 = 0.1;

/// Under varispeed a new leg begins each time that the host has drifted this far.
const LEG_DRIFT_S: f64 = 0.05;

pub struct Recorder {
    ring: rtrb::Producer<Event>,
    pub live: LiveLevels,
    pub patience: Patience,
    pub is_recording: bool,
    pub run: Option<Run>,
    has_sent_run: bool,
    /// The audio that is being missed, and how far the takes know of it.
    miss: Option<(Stretch<HostClock>, f64)>,
    /// The first two tempos of this pass. Those are enough to show that the tempo changes.
    sent_tempos_bpm: [Option<f64>; 2],
    /// The offset of the latest leg that was sent since the last cut.
    sent_leg: Option<Option<f64>>,
    /// The highest peaks sent in this pass.
    sent_peaks: [Peaks; MAX_CHANNELS],
    /// The highest peaks of the slices that were not recorded, since the measurer last cleared them.
    pub unrecorded: [Peaks; MAX_CHANNELS],
    /// A `Begin` and a `Pass` that have not fitted in the ring yet. No slice may overtake them.
    held_back: [Option<Event>; 2],
    /// Slices lost since the ring filled, apart from the first, which is sent at once.
    unsent_losses: Option<u32>,
}

impl Recorder {
    pub fn new(ring: rtrb::Producer<Event>) -> Self {
        Self {
            ring,
            live: LiveLevels::new(Default::default()),
            patience: Patience::default(),
            is_recording: false,
            run: None,
            has_sent_run: false,
            miss: None,
            sent_tempos_bpm: [None; 2],
            sent_leg: None,
            sent_peaks: Default::default(),
            unrecorded: Default::default(),
            held_back: [None; 2],
            unsent_losses: None,
        }
    }

    pub fn send(&mut self, event: Event) {
        // Losses are sent before any other event, so that they count against the measurement that had them.
        if let Some(count @ 1..) = self.unsent_losses.take() {
            self.push(Event::Lost(count));
        }
        match event {
            Event::Begin(_) => {
                self.held_back = [Some(event), None];
                self.run = None;
                self.miss = None;
                self.has_sent_run = false;
            }
            Event::Pass { .. } => {
                self.held_back[1] = Some(event);
                self.sent_peaks = Default::default();
                self.sent_tempos_bpm = [None; 2];
            }
            Event::Cut { .. } => {
                self.sent_leg = None;
                return self.push(event);
            }
            _ => return self.push(event),
        }
        self.send_held_back();
    }

    pub fn end_run(&mut self) {
        self.has_sent_run = false;
        if let Some(run) = self.run.take() {
            self.send(Event::Played(run));
        }
    }

    /// Returns where the audio that is being missed has come to.
    pub fn missed_to_s(&self) -> Option<f64> {
        self.miss.map(|(span, _)| span.end_s)
    }

    pub fn miss(&mut self, block: Stretch<HostClock>) {
        if self.missed_to_s().is_some_and(|end_s| (end_s - block.start_s).abs() > JITTER_S) {
            self.end_miss();
        }
        let (so_far, mut sent_to_s) = self.miss.unwrap_or((block, f64::MIN));
        let span = so_far.hull(block);
        if span.end_s >= sent_to_s + MISS_STEP_S {
            self.send(Event::Missed(span));
            sent_to_s = span.end_s;
        }
        self.miss = Some((span, sent_to_s));
    }

    /// Returns true if audio was being missed.
    pub fn end_miss(&mut self) -> bool {
        let Some((span, _)) = self.miss.take() else { return false };
        self.send(Event::Missed(span));
        true
    }

    pub fn record(&mut self, slice: &Slice, channels: &[Peaks]) {
        self.wait_for_room();
        if self.ring.slots() < RESERVE || !self.send_held_back() {
            return self.lose_slice();
        }
        for (channel, &peaks) in channels.iter().enumerate() {
            let highest = self.sent_peaks[channel].max(peaks);
            if std::mem::replace(&mut self.sent_peaks[channel], highest) != highest {
                self.send(Event::Channel(channel as u8, highest));
            }
        }
        // Under varispeed, the slices do not show how far the host has come.
        if let Some(run) = self.run.filter(|run| !self.has_sent_run || run.kind == RunKind::OffSpeed) {
            self.has_sent_run = true;
            self.send(Event::Playing(run));
        }
        self.send(Event::Slice(*slice, peak_channel(channels)));
    }

    /// Notes where the host is at `measured_s` of the measurement, if the last leg does not say so already.
    pub fn record_leg(&mut self, measured_s: f64, host_s: Option<f64>) {
        let offset_s = host_s.map(|host_s| host_s - measured_s);
        let is_known = match (self.sent_leg, offset_s) {
            (Some(Some(sent_s)), Some(offset_s)) => (sent_s - offset_s).abs() < LEG_DRIFT_S,
            (sent, offset_s) => sent == Some(offset_s),
        };
        if !is_known {
            self.sent_leg = Some(offset_s);
            self.send(Event::Leg { start_s: measured_s, offset_s });
        }
    }

    pub fn record_tempo(&mut self, tempo_bpm: f64) {
        if !self.sent_tempos_bpm.contains(&Some(tempo_bpm))
            && let Some(free) = self.sent_tempos_bpm.iter_mut().find(|tempo| tempo.is_none())
        {
            *free = Some(tempo_bpm);
            self.send(Event::Tempo { bpm: tempo_bpm });
        }
    }

    /// Sends the peaks of repeated audio near slice `index`, if they top those of the pass that it repeats.
    pub fn record_repeated(&mut self, index: i64, open_channels: &[Peaks]) {
        for (channel, &open) in open_channels.iter().enumerate() {
            let peaks = open.max(self.unrecorded[channel]);
            if !self.sent_peaks[channel].reaches_true_peak(peaks) {
                self.sent_peaks[channel] = self.sent_peaks[channel].max(peaks);
                self.send(Event::RepeatedPeak { index, channel: channel as u8, peaks });
            }
        }
    }

    /// Sends each channel's samples at one end of a pass, and then which `end` that is.
    pub fn record_edge<'a>(&mut self, channels: impl ExactSizeIterator<Item = &'a [f32]>, end: Event) {
        let events = channels.len() * EDGE_FRAMES.div_ceil(SAMPLES_PER_EVENT);
        if self.ring.slots() < events + RESERVE / 4 || !self.send_held_back() {
            return self.lose_slice();
        }
        for (channel, all) in channels.enumerate() {
            for part in all.chunks(SAMPLES_PER_EVENT) {
                let mut samples = [0.0; SAMPLES_PER_EVENT];
                samples[..part.len()].copy_from_slice(part);
                self.send(Event::EdgeSamples { channel: channel as u8, count: part.len() as u8, samples });
            }
        }
        self.send(end);
    }

    /// Sends an observation. With no room for it there is none for its slice either, and that loss is reported.
    pub fn record_observation(&mut self, observation: Seen) {
        self.wait_for_room();
        if self.ring.slots() >= RESERVE {
            self.push(Event::Seen(observation));
        }
    }

    /// The end of a render comes outside any block and cannot wait, so room is left for it.
    fn wait_for_room(&mut self) {
        self.patience.wait_for(|| self.ring.slots() >= 3 * RESERVE);
    }

    fn lose_slice(&mut self) {
        let is_sent =
            self.unsent_losses.is_none() && self.send_held_back() && self.ring.push(Event::Lost(1)).is_ok();
        self.unsent_losses = Some(self.unsent_losses.unwrap_or(0).saturating_add((!is_sent).into()));
    }

    fn push(&mut self, event: Event) {
        if self.send_held_back() {
            // This fails only once the reserve is full. By then slices have been lost, which already rules out a pass.
            _ = self.ring.push(event);
        }
    }

    /// Sends the events that are held back. Returns true when none is left.
    fn send_held_back(&mut self) -> bool {
        for held_back in &mut self.held_back {
            if held_back.is_some_and(|event| self.ring.push(event).is_err()) {
                return false;
            }
            *held_back = None;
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
            return self.record(slice, channels);
        }
        for (highest, &peaks) in self.unrecorded.iter_mut().zip(channels) {
            *highest = highest.max(peaks);
        }
    }
}
