//! Packets that each stand alone, gathered so that several threads can decode them.

use super::Codec;
use crate::decoded::DecodedSoFar;
use crate::track::Block;
use crate::{FileError, threads};

/// A batch has about this many samples for each thread.
const SAMPLES_A_THREAD: u64 = 1 << 16;

struct Piece {
    packet: Vec<u8>,
    frames: u64,
    before: DecodedSoFar,
    block: Block,
    outcome: Result<(), FileError>,
}

#[derive(Default)]
pub struct Batch {
    codecs: Vec<Box<dyn Codec + Send>>,
    /// Those past `count` are only kept for their memory.
    pieces: Vec<Piece>,
    count: usize,
    samples: u64,
}

impl Batch {
    /// Takes the packet if `codec` can tell its frames, and returns those.
    pub fn take(
        &mut self,
        codec: &dyn Codec,
        packet: &[u8],
        before: DecodedSoFar,
        channels: usize,
    ) -> Option<u64> {
        let frames = codec.frames_in(packet).filter(|_| threads::allowed() > 1)?;
        while self.codecs.len() < threads::allowed() {
            self.codecs.push(codec.twin()?);
        }
        if self.count == self.pieces.len() {
            self.pieces.push(Piece {
                packet: Vec::new(),
                frames,
                before,
                block: vec![Vec::new(); channels],
                outcome: Ok(()),
            });
        }
        let piece = &mut self.pieces[self.count];
        packet.clone_into(&mut piece.packet);
        (piece.frames, piece.before) = (frames, before);
        self.count += 1;
        self.samples += frames.max(256) * channels as u64;
        Some(frames)
    }

    pub fn is_full(&self) -> bool {
        self.samples >= SAMPLES_A_THREAD * self.codecs.len() as u64
    }

    /// Decodes the packets, and gives each one's audio to `keep` in order.
    pub fn decode(&mut self, mut keep: impl FnMut(&Block)) -> Result<(), FileError> {
        let pieces = &mut self.pieces[..std::mem::take(&mut self.count)];
        if std::mem::take(&mut self.samples) == 0 {
            return Ok(());
        }
        threads::share(&mut self.codecs, pieces, |codec, piece| {
            piece.outcome = codec.decode(&piece.packet, &mut piece.block)
        });
        for piece in pieces {
            std::mem::replace(&mut piece.outcome, Ok(())).map_err(|error| piece.before.placed(error))?;
            if piece.block[0].len() as u64 != piece.frames {
                return Err(piece.before.placed(FileError::damaged("a packet is not as long as it states")));
            }
            keep(&piece.block);
        }
        Ok(())
    }
}
