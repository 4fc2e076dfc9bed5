//! A limit of ours ends in a refusal, or is not reached by a real file.

use crate::{Folder, assert_passes_at, assert_withheld, holding, last, tone};
use loudline_rig::wav;

/// Adds `extra` to the end of a `moov` that is the file's last box.
fn with_in_moov(mp4: &[u8], extra: &[u8]) -> Vec<u8> {
    let mut bytes = [mp4, extra].concat();
    let start = last(mp4, b"moov") - 4;
    let size = (bytes.len() - start) as u32;
    bytes[start..start + 4].copy_from_slice(&size.to_be_bytes());
    bytes
}

#[test]
fn endless_chunks_after_the_audio_are_refused() {
    let folder = holding(&tone());
    folder.write("a.wav", [folder.read("in.wav"), b"JUNK\0\0\0\0".repeat(1_000_000)].concat());
    folder.run("a.wav").assert_refused("limit of 4096 chunks");
}

#[test]
fn ixml_is_read_beyond_its_first_megabyte() {
    let tracks = "<TRACK><FUNCTION>ACN0-FOA</FUNCTION></TRACK><TRACK><FUNCTION>ACN1-FOA</FUNCTION></TRACK>";
    let ixml = format!("<BWFXML><NOTE>{}</NOTE>{tracks}</BWFXML>", "x".repeat(1 << 21));
    let folder = Folder::new();
    folder.write("a.wav", [wav::float_file(&tone(), 48_000), wav::chunk(b"iXML", ixml.as_bytes())].concat());
    assert_withheld(&folder.judged("a.wav"), "ambisonics");
}

#[test]
#[ignore = "needs ffmpeg"]
fn too_many_tracks_or_boxes_are_refused() {
    let folder = holding(&tone());
    for name in ["a.mka", "a.mov", "a.oga", "a.ts"] {
        let codec = match name {
            "a.oga" => "flac",
            "a.ts" => "mp2",
            _ => "pcm_s16le",
        };
        folder.ffmpeg(&format!("{} -t 0.1 -c:a {codec} {name}", "-map 0:a ".repeat(129)));
        folder.run(name).assert_refused("limit of 128");
    }
    let mp4 = folder.read(folder.ffmpeg("-c:a alac a.m4a"));
    assert_passes_at(
        &folder.write("some", with_in_moov(&mp4, &b"\0\0\0\x08free".repeat(2000))).judged("some"),
        -23.0,
    );
    folder
        .write("many", with_in_moov(&mp4, &b"\0\0\0\x08free".repeat(5000)))
        .run("many")
        .assert_refused("limit of 4096");
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_table_of_more_than_four_million_packets_is_read() {
    const PACKETS: u32 = 4_320_000;
    let folder = holding(&loudline_rig::signal::tone(&[(-23.0, 90.0)]));
    // PCM has a packet for each frame, whose sizes are here listed one by one as a long book's are.
    let mut mov = folder.read(folder.ffmpeg("-c:a pcm_s16le a.mov"));
    let sizes_at = last(&mov, b"stsz") + 8;
    mov[sizes_at..sizes_at + 4].fill(0);
    for name in [b"moov", b"trak", b"mdia", b"minf", b"stbl", b"stsz"] {
        let size_at = last(&mov, name) - 4;
        let size = u32::from_be_bytes(*mov[size_at..].first_chunk().unwrap()) + 4 * PACKETS;
        mov[size_at..size_at + 4].copy_from_slice(&size.to_be_bytes());
    }
    mov.splice(sizes_at + 8..sizes_at + 8, 4_u32.to_be_bytes().repeat(PACKETS as usize));
    let report = folder.write("long.mov", mov).judged("long.mov");
    assert_passes_at(&report, -23.0);
    assert_eq!(report["frames"], PACKETS);
}
