//! Gives each block of a file to several stages, in turn or on a thread each. Either way, each gets the same blocks.

use loudline_media::{Block, FileError};
use std::collections::VecDeque;
use std::ops::Range;
use std::panic::resume_unwind;
use std::sync::{Arc, mpsc};

/// A stage may fall this many blocks behind the decoder.
const MOST_BEHIND: usize = 8;

pub type Stage<'a> = Box<dyn FnMut(&[&[f32]]) -> Result<(), FileError> + Send + 'a>;

/// Replaces a block with the next audio, and returns which of its frames are wanted, or `None` at the end.
pub trait NextBlock: FnMut(&mut Block) -> Result<Option<Range<usize>>, FileError> {}
impl<F: FnMut(&mut Block) -> Result<Option<Range<usize>>, FileError>> NextBlock for F {}

fn wanted_part<'a>(block: &'a Block, frames: &Range<usize>) -> Vec<&'a [f32]> {
    block.iter().map(|channel| &channel[frames.clone()]).collect()
}

pub fn in_turn(mut next: impl NextBlock, mut stages: Vec<Stage>) -> Result<(), FileError> {
    let mut block = Block::new();
    while let Some(frames) = next(&mut block)? {
        let channels = wanted_part(&block, &frames);
        stages.iter_mut().try_for_each(|stage| stage(&channels))?;
    }
    Ok(())
}

pub fn side_by_side(next: impl NextBlock, stages: Vec<Stage>) -> Result<(), FileError> {
    std::thread::scope(|scope| {
        let (mut senders, mut threads) = (Vec::new(), Vec::new());
        for mut stage in stages {
            let (sender, blocks) = mpsc::sync_channel::<(Arc<Block>, Range<usize>)>(MOST_BEHIND);
            let run =
                move || blocks.iter().try_for_each(|(block, frames)| stage(&wanted_part(&block, &frames)));
            threads.push(std::thread::Builder::new().spawn_scoped(scope, run)?);
            senders.push(sender);
        }
        let mut outcome = deal_out(next, senders);
        for thread in threads {
            outcome = outcome.and(thread.join().unwrap_or_else(|panic| resume_unwind(panic)));
        }
        outcome
    })
}

/// Returns when the audio ends, or when a stage has stopped on an error of its own.
fn deal_out(
    mut next: impl NextBlock,
    senders: Vec<mpsc::SyncSender<(Arc<Block>, Range<usize>)>>,
) -> Result<(), FileError> {
    let mut dealt: VecDeque<Arc<Block>> = VecDeque::new();
    loop {
        // A block that every stage is done with is filled again, which saves allocating one.
        let free = dealt.pop_front_if(|block| Arc::strong_count(block) == 1);
        let mut block = free.and_then(Arc::into_inner).unwrap_or_default();
        let Some(frames) = next(&mut block)? else { return Ok(()) };
        let block = Arc::new(block);
        if senders.iter().any(|sender| sender.send((block.clone(), frames.clone())).is_err()) {
            return Ok(());
        }
        dealt.push_back(block);
    }
}
