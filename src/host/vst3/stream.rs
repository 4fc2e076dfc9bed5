//! A host's stream, which may read or write less than it is asked to.

use crate::host::plugin::MAX_STATE_BYTES;
use vst3::ComRef;
use vst3::Steinberg::{IBStream, IBStreamTrait, kResultOk};

const PIECE_BYTES: usize = 64 << 10;

/// Reads from where the stream stands to its end.
pub fn read_all(stream: ComRef<IBStream>) -> Option<Vec<u8>> {
    let (mut bytes, mut piece) = (Vec::new(), vec![0_u8; PIECE_BYTES]);
    while bytes.len() <= MAX_STATE_BYTES {
        let mut count = 0;
        // SAFETY: the piece has the length that is asked for.
        let outcome = unsafe { stream.read(piece.as_mut_ptr().cast(), PIECE_BYTES as i32, &mut count) };
        bytes.extend(piece.get(..usize::try_from(count).unwrap_or(0))?);
        // Some hosts call a short read a failure, and still give its bytes.
        if count <= 0 || outcome != kResultOk {
            return Some(bytes);
        }
    }
    None
}

pub fn write_all(stream: ComRef<IBStream>, mut bytes: &[u8]) -> bool {
    while !bytes.is_empty() {
        let length = bytes.len().min(MAX_STATE_BYTES) as i32;
        // A host that does not give the count has written all of it.
        let mut count = length;
        // SAFETY: the stream only reads the bytes, and there are that many.
        let outcome = unsafe { stream.write(bytes.as_ptr().cast_mut().cast(), length, &mut count) };
        if outcome != kResultOk || !(1..=length).contains(&count) {
            return false;
        }
        bytes = &bytes[count as usize..];
    }
    true
}
