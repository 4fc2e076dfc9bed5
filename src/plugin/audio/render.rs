//! Follows one offline render. Its file holds all of its audio, so what Pause keeps from the meter is a gap.

use super::recorder::Recorder;
use super::transport::BlockTiming;
use crate::plugin::shared::event::Event;
use loudline_analysis::time::{HostClock, Stretch};

#[derive(Default)]
pub struct Render {
    /// This is `None` between renders. A run-up that the host does not call playing is a render of its own.
    is_playing: Option<bool>,
    length_s: f64,
    /// Some of it has been measured, so the current take is its own. A render that is all paused touches no take.
    has_take: bool,
    /// What has been paused over, and not yet sent whole.
    paused: Option<Stretch<HostClock>>,
}

impl Render {
    /// Notes a block of a render that would be measured but for any Pause.
    pub fn follow(&mut self, block: &BlockTiming, is_paused: bool, recorder: &mut Recorder) {
        if self.is_playing != Some(block.playing) {
            self.end(recorder);
            self.is_playing = Some(block.playing);
            recorder.send(Event::RenderBegins);
        }
        let start_s = block.stated_s.unwrap_or(self.length_s);
        self.length_s += block.length_s;
        if is_paused {
            let span = HostClock::stretch(start_s, start_s + block.length_s);
            // The report that the pause brings about must already have the gap.
            if self.paused.is_none() && self.has_take {
                recorder.send(Event::Missed(span));
            }
            self.paused = Some(self.paused.map_or(span, |so_far| so_far.hull(span)));
        }
    }

    /// Notes that the latest block has found its take.
    pub fn measure(&mut self, recorder: &mut Recorder) {
        self.has_take = self.is_playing.is_some();
        if let Some(span) = self.paused.take() {
            recorder.send(Event::Missed(span));
        }
    }

    pub fn end(&mut self, recorder: &mut Recorder) {
        if let Self { has_take: true, paused: Some(span), .. } = std::mem::take(self) {
            recorder.send(Event::Missed(span));
            recorder.send(Event::Stop { was_offline: true });
        }
    }
}
