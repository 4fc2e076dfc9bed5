//! An offline block has no deadline, so it waits for a full ring where it would otherwise lose audio.

use std::time::{Duration, Instant};

const LONGEST_WAIT: Duration = Duration::from_secs(2);
const POLL_PERIOD: Duration = Duration::from_millis(1);

#[derive(Default)]
pub struct Patience {
    /// This is set only while an offline block is being measured.
    pub may_wait: bool,
    /// The ring's reader has stood still, and is not waited for again until it has made room.
    has_run_out: bool,
}

impl Patience {
    pub fn wait_for(&mut self, has_room: impl Fn() -> bool) {
        if !self.may_wait {
            return;
        }
        let mut since = None;
        while !has_room() {
            if self.has_run_out || since.get_or_insert_with(Instant::now).elapsed() > LONGEST_WAIT {
                self.has_run_out = true;
                return;
            }
            std::thread::sleep(POLL_PERIOD);
        }
        self.has_run_out = false;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::cell::Cell;

    #[test]
    fn only_an_offline_block_waits_and_a_reader_that_stands_still_is_given_up() {
        let (mut patience, looks) = (Patience::default(), Cell::new(0));
        let looks_until = |patience: &mut Patience, room_at: u32| {
            patience.wait_for(|| looks.replace(looks.get() + 1) + 1 >= room_at);
            looks.take()
        };
        assert_eq!(looks_until(&mut patience, 3), 0);
        patience.may_wait = true;
        assert_eq!(looks_until(&mut patience, 3), 3);
        assert!(looks_until(&mut patience, u32::MAX) > 1);
        assert_eq!([3, 1, 3].map(|room_at| looks_until(&mut patience, room_at)), [1, 1, 3]);
    }
}
