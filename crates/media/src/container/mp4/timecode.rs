//! QuickTime's timecode track, whose one sample is the number of the movie's first frame.

use super::boxes::{BoxPlace, after_times};
use crate::io::bytes::Endian::Big;
use crate::io::source::Source;
use crate::{FileError, Start};
use loudline_analysis::time::timecode::{FrameRate, FrameRateInternals, Kind};

const DROP_FRAME_FLAG: u64 = 1;

/// Returns `None` if `trak` is of another kind.
pub fn start(trak: BoxPlace, source: &mut Source) -> Result<Option<Start>, FileError> {
    let description = trak.body_of(source, "mdia/minf/stbl/stsd")?;
    if description.get(12..16) != Some(b"tmcd") {
        return Ok(None);
    }
    let field = |offset, width| Big.number(&description, offset, width);
    let (flags, units_per_second, frame_units, counted) =
        (field(28, 4)?, field(32, 4)?, field(36, 4)?, field(40, 1)?);
    let offset = match Big.number(&trak.body_of(source, "mdia/minf/stbl/stco")?, 8, 4) {
        Ok(offset) => offset,
        Err(_) => Big.number(&trak.body_of(source, "mdia/minf/stbl/co64")?, 8, 8)?,
    };
    source.go_to(offset)?;
    let first_frame = Big.number(source.peek(4)?, 0, 4)? as u32 as i32;
    if units_per_second == 0 || frame_units == 0 || counted == 0 {
        return Ok(None);
    }
    // Writers give 29.97 as 2997 / 100, which would be a frame out after ten hours.
    let is_whole = units_per_second == counted * frame_units;
    let frame_s = if is_whole { 1.0 } else { 1.001 } / counted as f64;
    let slow_kind = if flags & DROP_FRAME_FLAG == 0 { Kind::PulledDown } else { Kind::DropFrame };
    let rate = FrameRate::known(counted as i64, if is_whole { Kind::Whole } else { slow_kind });
    Ok(Some(Start { since_midnight_s: f64::from(first_frame) * frame_s + trimmed_s(trak, source)?, rate }))
}

/// Returns how far into the timecode track the movie begins, as after a cut that kept the old track.
fn trimmed_s(trak: BoxPlace, source: &mut Source) -> Result<f64, FileError> {
    let edits = trak.body_of(source, "edts/elst")?;
    let units = match edits.first() {
        Some(0) => i64::from(Big.number(&edits, 12, 4)? as u32 as i32),
        Some(_) => Big.number(&edits, 16, 8)? as i64,
        None => 0,
    };
    let units_per_second = after_times(&trak.body_of(source, "mdia/mdhd")?).unwrap_or(0).max(1);
    Ok(units.max(0) as f64 / units_per_second as f64)
}

/// Returns the frame rate of a picture track, from the duration that most of its frames have.
pub fn picture_rate(trak: BoxPlace, source: &mut Source) -> Result<Option<FrameRate>, FileError> {
    if trak.body_of(source, "mdia/hdlr")?.get(8..12) != Some(b"vide") {
        return Ok(None);
    }
    let units_per_second = after_times(&trak.body_of(source, "mdia/mdhd")?).unwrap_or(0);
    let times = trak.body_of(source, "mdia/minf/stbl/stts")?;
    // Each entry has a count in its upper half, and a duration in its lower.
    let commonest =
        times.get(8..).unwrap_or_default().as_chunks().0.iter().copied().map(u64::from_be_bytes).max();
    Ok(commonest
        .and_then(|entry| FrameRate::nearest(units_per_second as f64 / f64::from(entry as u32), false)))
}
