//! A timeline as it was before the host last played, so that a stray pass can be taken back.

use super::take::Take;
use crate::plugin::shared::event::Event;

/// Play of fewer slices than this, as from a slip of the finger, is undone together with the play before it.
const FEWEST_SLICES: u32 = 4;

/// Which way the next swap goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PassSwap {
    Undo,
    Redo,
}

#[derive(Default)]
pub struct PassUndo {
    /// The take to swap to.
    kept: Option<(Take, PassSwap)>,
    /// The take as it was when the host began to play, and how many slices have come since.
    pending: Option<(Take, u32)>,
    is_playing: bool,
}

impl PassUndo {
    /// Must be given each event before the `current` take is. All the laps from Play to Stop count as one pass.
    pub fn note(&mut self, event: &Event, current: &Take) {
        match event {
            Event::Begin(_) | Event::Played(_) => {}
            Event::Stop { .. } => {
                self.is_playing = false;
                self.pending = None;
            }
            _ if !self.is_playing => {
                self.is_playing = true;
                self.pending =
                    (current.is_by_position() && current.has_sound()).then(|| (current.clone(), 0));
            }
            Event::Slice(..) => {
                if let Some((_, slices)) = &mut self.pending {
                    *slices += 1;
                }
                if let Some((take, _)) = self.pending.take_if(|(_, slices)| *slices >= FEWEST_SLICES) {
                    self.kept = Some((take, PassSwap::Undo));
                }
            }
            _ => {}
        }
    }

    pub fn next_swap(&self) -> Option<PassSwap> {
        self.kept.as_ref().map(|&(_, swap)| swap)
    }

    /// Swaps `current` with the take that is kept. Returns false if there is none.
    pub fn swap(&mut self, current: &mut Take) -> bool {
        let Some((kept, swap)) = &mut self.kept else { return false };
        std::mem::swap(kept, current);
        current.report_name.clone_from(&kept.report_name);
        current.is_faulty |= kept.is_faulty;
        current.is_heard_here = true;
        *swap = if *swap == PassSwap::Undo { PassSwap::Redo } else { PassSwap::Undo };
        self.pending = None;
        self.is_playing = false;
        true
    }
}
