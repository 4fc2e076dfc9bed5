//! Which of a file's channels belong together, as far as its labels say.

use crate::layout::role::Role::{self, *};
use crate::track::Track;
use loudline_engine::meter::{Channel, MAX_CHANNELS};
use std::ops::Range;

/// One channel of the file. Its place in the list of them all is the channel's index.
#[derive(Clone, Copy, Debug)]
pub struct Slot {
    pub track: usize,
    pub index_in_track: usize,
    pub role: Role,
    rate_hz: u32,
    is_whole_track: bool,
}

/// Where there are too many unnamed channels for one programme, this many are taken for the first.
const GUESSED_CHANNELS: usize = 8;

pub fn slots(tracks: &[Track]) -> Vec<Slot> {
    let mut slots = Vec::new();
    for (number, track) in tracks.iter().enumerate() {
        let is_whole_track = track.format.channels() == 1;
        let titled = track.title.as_deref().and_then(Role::from_label);
        for (index_in_track, &role) in track.format.roles.iter().enumerate() {
            let says_little = is_whole_track && matches!(role, Unnamed | Speaker(Channel::Centre));
            let role = if says_little { titled.unwrap_or(role) } else { role };
            slots.push(Slot {
                track: number,
                index_in_track,
                role,
                rate_hz: track.format.rate_hz,
                is_whole_track,
            });
        }
    }
    // Any mono track may be called a centre. Only among surrounds is it part of a mix.
    if !slots.iter().any(|slot| slot.is_whole_track && slot.role.is_surround()) {
        for slot in
            slots.iter_mut().filter(|slot| slot.is_whole_track && slot.role == Speaker(Channel::Centre))
        {
            slot.role = Unnamed;
        }
    }
    slots
}

/// Divides the channels into mixes. Every channel is in exactly one.
pub fn mixes(slots: &[Slot]) -> Vec<Range<usize>> {
    let mut mixes = Vec::new();
    let mut start = 0;
    while start < slots.len() {
        let mut end = start + 1;
        while end < slots.len() && continues(&slots[start..end], &slots[end]) {
            end += 1;
        }
        end += unnamed_heights(&slots[start..end], &slots[end..]);
        if end - start > MAX_CHANNELS {
            end = start + if slots[start].role == Unnamed { GUESSED_CHANNELS } else { MAX_CHANNELS };
        }
        mixes.push(start..end);
        start = end;
    }
    mixes
}

fn continues(mix: &[Slot], next: &Slot) -> bool {
    let last = mix[mix.len() - 1];
    let is_new = !mix.iter().any(|slot| slot.role == next.role);
    let is_one_track = last.track == next.track;
    let may_join =
        is_one_track || (last.is_whole_track && next.is_whole_track && last.rate_hz == next.rate_hz);
    match (last.role, next.role) {
        (Speaker(_), Role::Unknown) => is_one_track,
        (Role::Unknown, Speaker(_)) => is_one_track && is_new,
        // 22.2 has two LFEs, and several loudspeakers that we have no name for.
        (Speaker(_), Speaker(Channel::Lfe | Channel::Other)) if is_one_track => true,
        (Speaker(_), Speaker(_)) | (Downmix(_), Downmix(_)) => may_join && is_new,
        (Ambisonic, Ambisonic) | (Object, Object) | (Unnamed, Unnamed) | (Role::Unknown, Role::Unknown) => {
            is_one_track
        }
        _ => false,
    }
}

/// A WAVE mask has no bits for some heights, so DAWs write 7.1.2 as 7.1 and two more.
fn unnamed_heights(mix: &[Slot], rest: &[Slot]) -> usize {
    let has_four_surrounds = mix.iter().filter(|slot| slot.role.is_surround()).count() >= 4;
    let unnamed = rest.iter().take_while(|slot| slot.role == Unnamed && slot.track == mix[0].track).count();
    if has_four_surrounds && matches!(unnamed, 2 | 4 | 6) { unnamed } else { 0 }
}
