//! Notices that Ardour runs copies of the plugin side by side, as it does on a track that is wider than the plugin.
//!
//! Ardour gives no two tracks one name, and runs a track's plugins one after another on the same buffers. So two
//! meters of one track and one width that get different outputs for the same block each have a part of its channels.
//! Their inputs show nothing, since Ardour copies each one's to the same place.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

/// Tracks that share a slot can only hide a proof for a block, since each entry names its track.
const SLOTS: usize = 256;

/// An entry has a hash of the track and the block in its upper bits, and then one of the buffer.
const BUFFER_BITS: u32 = 20;

static LATEST_BLOCKS: [AtomicU64; SLOTS] = [const { AtomicU64::new(0) }; SLOTS];
static PROVEN_BLOCKS: [AtomicU64; SLOTS] = [const { AtomicU64::new(0) }; SLOTS];

#[derive(Default)]
pub struct CopyWatch {
    /// A hash of the track's name. It is 0 in a host whose names prove nothing.
    track: AtomicU64,
    last_block: AtomicU64,
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

impl CopyWatch {
    pub fn set_track(&self, unique_name: &str) {
        self.track.store(if unique_name.is_empty() { 0 } else { hash(unique_name) }, Relaxed);
    }

    /// Notes a block that is played at `position_frames`. Returns true if a copy had other channels of it, or of the
    /// block before.
    pub fn has_copy_beside(&self, position_frames: i64, (width, output_address): (usize, usize)) -> bool {
        let track = self.track.load(Relaxed);
        if track == 0 {
            return false;
        }
        let (slot, block) =
            (hash((track, width)) as usize % SLOTS, hash((track, width, position_frames)) >> BUFFER_BITS | 1);
        let last_block = self.last_block.swap(block, Relaxed);
        let entry = block << BUFFER_BITS | hash(output_address) >> (u64::BITS - BUFFER_BITS);
        let before = LATEST_BLOCKS[slot].swap(entry, Relaxed);
        // A meter that has had this position already may be looking at its own entry.
        if last_block != block && before >> BUFFER_BITS == block && before != entry {
            PROVEN_BLOCKS[slot].store(block, Relaxed);
            return true;
        }
        last_block != 0 && PROVEN_BLOCKS[slot].load(Relaxed) == last_block
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Sends two meters three blocks. Each block has other buffers, as it has when another thread takes the track.
    fn proofs(names: [&str; 2], channels: [usize; 2]) -> [bool; 2] {
        let meters = [(); 2].map(|()| CopyWatch::default());
        meters.iter().zip(names).for_each(|(meter, name)| meter.set_track(name));
        let play = |block: usize| {
            [0, 1].map(|n| meters[n].has_copy_beside(8 * block as i64, (2, 64 * (2 * block + channels[n]))))
        };
        [0, 1, 2].map(play)[2]
    }

    #[test]
    fn only_other_channels_of_the_same_track_prove_a_copy() {
        assert_eq!(proofs(["Wide", "Wide"], [0, 1]), [true; 2]);
        assert_eq!(proofs(["In series", "In series"], [0, 0]), [false; 2]);
        assert_eq!(proofs(["Drums", "Bass"], [0, 1]), [false; 2]);
        assert_eq!(proofs(["", ""], [0, 1]), [false; 2]);
    }
}
