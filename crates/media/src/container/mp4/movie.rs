//! The file's top level, and its audio tracks.

use super::boxes::{BoxPlace, after_times};
use super::edit_list::{self, Clocks};
use super::fragments::{Fragments, indexed_bytes};
use super::sample_entry::SampleEntry;
use super::{sample_table, timecode};
use crate::codec::{self, CodecSetup};
use crate::container::listed::ListedPackets;
use crate::container::tags;
use crate::contents::Contents;
use crate::io::bytes::Endian::Big;
use crate::io::source::Source;
use crate::timing::edited::Edit;
use crate::timing::late_start;
use crate::track::{Track, check_track_count};
use crate::{FileError, decoded};
use loudline_analysis::findings::{Findings, StrayPlace};

/// A shortfall up to this may be the last packet alone, which the track's own table then shows.
const MAX_PACKET_BYTES: u64 = 256 << 10;

#[derive(Default)]
struct TopLevel {
    moov: Option<BoxPlace>,
    fragments: Vec<BoxPlace>,
    media_bytes: u64,
}

impl TopLevel {
    fn read(source: &mut Source, findings: &mut Findings) -> Result<Self, FileError> {
        let (mut top, mut position, length) =
            (Self::default(), source.position(), source.length().unwrap_or(0));
        while position < length {
            source.go_to(position)?;
            if tags::begins_here(source.peek(16)?) && tags::skip_one(source)? {
                position = source.position();
                continue;
            }
            let Some(found) = BoxPlace::at(source, position, length)? else { break };
            let missing_bytes = found.end.saturating_sub(length);
            match &found.kind {
                // Another file was joined on.
                b"ftyp" | b"moov" if top.moov.is_some() => break,
                b"mdat"
                    if missing_bytes == 0
                        || (missing_bytes <= MAX_PACKET_BYTES && top.fragments.is_empty()) =>
                {
                    top.media_bytes += found.end - found.start;
                }
                b"mdat" | b"moov" | b"moof" if missing_bytes > 0 => {
                    return Err(FileError::short_of_bytes(found.end, length));
                }
                _ if missing_bytes > 0 => break,
                b"moov" => top.moov = Some(found),
                b"moof" => top.fragments.push(found),
                b"sidx" => {
                    let indexed_end = found.end.saturating_add(indexed_bytes(&found.body(source)?));
                    if indexed_end > length {
                        return Err(FileError::short_of_bytes(indexed_end, length));
                    }
                }
                _ => {}
            }
            position = found.end;
        }
        source.go_to(position)?;
        tags::report_the_rest(source, findings)?;
        Ok(top)
    }
}

struct Movie<'a> {
    source: Source,
    units_per_second: Option<u64>,
    fragments: Fragments<'a>,
    itunes_edit: Option<Edit>,
    /// The time of the first packet of any track. A recording of a stream does not begin at zero.
    start_s: f64,
    /// The bytes that all the audio tracks so far list.
    listed_bytes: u64,
}

pub fn open(source: Source) -> Result<Contents, FileError> {
    // The tables count from the first box, even if a tag has been put before it.
    let mut source = source.rest_as_a_file()?;
    let mut contents = Contents::default();
    let top = TopLevel::read(&mut source, &mut contents.findings)?;
    let moov = top.moov.ok_or_else(|| FileError::damaged("it has no moov box, or is truncated"))?;
    let all = moov.all(&mut source, b"trak")?;
    let mut audio = Vec::new();
    for &trak in &all {
        if trak.body_of(&mut source, "mdia/hdlr")?.get(8..12) == Some(b"soun") {
            audio.push(trak);
        }
    }
    check_track_count(audio.len())?;
    // A damaged timecode track does no harm to the audio.
    contents.start = all.iter().find_map(|&trak| timecode::start(trak, &mut source).ok().flatten());
    contents.frame_rate =
        all.iter().find_map(|&trak| timecode::picture_rate(trak, &mut source).ok().flatten());
    let fragments = Fragments::new(moov, &top.fragments, &mut source)?;
    let mut movie = Movie {
        start_s: earliest_s(&all, &fragments, &mut source)?,
        units_per_second: after_times(&moov.body_of(&mut source, "mvhd")?).filter(|&units| units > 0),
        fragments,
        itunes_edit: edit_list::from_itunes(moov, &mut source)?.filter(|_| audio.len() == 1),
        listed_bytes: 0,
        source,
    };
    contents.tracks = audio.iter().map(|&trak| movie.track_or_cause(trak)).collect();
    if audio.len() == all.len() && contents.tracks.iter().all(|track| track.reader.is_ok()) {
        let unlisted_bytes = top.media_bytes.saturating_sub(movie.listed_bytes);
        // Writers leave a few bytes between chunks.
        if unlisted_bytes > tags::MAX_STRAY_BYTES {
            tags::report_strays(unlisted_bytes, StrayPlace::InNoTrack, &mut contents.findings);
        }
    }
    Ok(contents)
}

/// Returns the time at which the earliest track of sound or picture begins.
fn earliest_s(traks: &[BoxPlace], fragments: &Fragments, source: &mut Source) -> Result<f64, FileError> {
    let mut earliest_s = f64::MAX;
    for trak in traks {
        if !matches!(trak.body_of(source, "mdia/hdlr")?.get(8..12), Some(b"soun" | b"vide")) {
            continue;
        }
        let has_own_packets =
            Big.number(&trak.body_of(source, "mdia/minf/stbl/stts")?, 4, 4).is_ok_and(|count| count > 0);
        let id = after_times(&trak.body_of(source, "tkhd")?).unwrap_or(0);
        let units = if has_own_packets { 0 } else { fragments.first_time(id, source)?.unwrap_or(0) };
        let units_per_second = after_times(&trak.body_of(source, "mdia/mdhd")?).unwrap_or(1).max(1);
        earliest_s = earliest_s.min(units as f64 / units_per_second as f64);
    }
    Ok(earliest_s)
}

impl Movie<'_> {
    /// A track that is left to ffmpeg still has its order of channels, if it is PCM.
    fn track_or_cause(&mut self, trak: BoxPlace) -> Track {
        let description = trak.body_of(&mut self.source, "mdia/minf/stbl/stsd").unwrap_or_default();
        let entry = SampleEntry(&description);
        let pcm_roles = match entry.setup(48_000) {
            Ok(CodecSetup::Pcm(_, format)) => entry.roles(format.channels()),
            _ => Vec::new(),
        };
        Track { pcm_roles, ..self.track(trak).unwrap_or_else(Track::unreadable) }
    }

    fn track(&mut self, trak: BoxPlace) -> Result<Track, FileError> {
        let source = &mut self.source;
        // The flag of the first reference says that the media is in this file.
        if trak.body_of(source, "mdia/minf/dinf/dref")?.get(19).is_some_and(|flags| flags & 1 == 0) {
            let refusal = "its audio is in another file that it refers to; export it self-contained";
            return Err(FileError::unsupported(refusal.to_owned()));
        }
        let stbl = trak.find(source, "mdia/minf/stbl")?.ok_or_else(sample_table::corrupt)?;
        let units_per_second = after_times(&trak.body_of(source, "mdia/mdhd")?).filter(|&units| units > 0);
        let units_per_second = units_per_second.ok_or_else(sample_table::corrupt)?;
        let description = stbl.body_of(source, "stsd")?;
        let entry = SampleEntry(&description);
        let setup = entry.setup(units_per_second).map_err(FileError::into_undecodable)?;
        let (mut pcm_frame_bytes, mut codec_edit) = (None, Edit::default());
        match &setup {
            CodecSetup::Pcm(coding, format) => pcm_frame_bytes = Some(coding.frame_bytes(format)? as u32),
            CodecSetup::Opus { head } => codec_edit.skip_frames = codec::opus::delay_frames(head),
            _ => {}
        }
        let mut samples = sample_table::read(stbl, source, units_per_second, pcm_frame_bytes)?;
        let id = after_times(&trak.body_of(source, "tkhd")?).unwrap_or(0);
        self.fragments.add_to(&mut samples, id, units_per_second, source)?;
        let first_packet_s = samples.table.timestamps.front().map_or(0.0, |&(_, stated_s)| stated_s);
        self.listed_bytes = self.listed_bytes.saturating_add(samples.table.bytes());

        samples.table.stated_s = Some(samples.units as f64 / units_per_second as f64);
        let mut track = decoded::track(setup.into(), ListedPackets::new(source.twin_at(0)?, samples.table));
        let rate_hz = f64::from(track.format.rate_hz);
        let clocks = Clocks {
            frames_per_track_unit: rate_hz / units_per_second as f64,
            frames_per_movie_unit: self.units_per_second.map_or(0.0, |units| rate_hz / units as f64),
        };
        let track_frames = (samples.units as f64 * clocks.frames_per_track_unit).round() as u64;
        let edits = trak.body_of(source, "edts/elst")?;
        let edit = edit_list::read(&edits, clocks, track_frames)?;
        let delay_s = edit_list::delay_units(&edits) as f64 * clocks.frames_per_movie_unit / rate_hz;
        let name = String::from_utf8_lossy(&trak.body_of(source, "udta/name")?).trim_matches('\0').to_owned();
        track.title = Some(name).filter(|name| !name.is_empty());

        let roles = entry.roles(track.format.channels());
        let edit = self.itunes_edit.or(edit).unwrap_or(codec_edit);
        let track = edit.applied_to(track, codec_edit.skip_frames).labelled(roles);
        Ok(late_start::delayed(track, delay_s + (first_packet_s - self.start_s).max(0.0)))
    }
}
