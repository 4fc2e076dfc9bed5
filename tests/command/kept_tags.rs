//! A copy keeps every tag but the claims about its level.

use super::deliverables::id3;
use super::kept_formats::{noise, probe, turn_down};
use super::*;
use loudline_rig::wav;

const TAGS: &str = "-metadata title=Café;#1\\ -metadata comment=Ada -metadata REPLAYGAIN_TRACK_GAIN=9.87dB";

#[track_caller]
fn assert_has(copy: &[u8], kept: &[&str], dropped: &[&str]) {
    for (texts, is_wanted) in [(kept, true), (dropped, false)] {
        texts.iter().for_each(|text| assert_eq!(holds(copy, text.as_bytes()), is_wanted, "{text}"));
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn each_format_keeps_its_tags_and_its_cover_and_no_old_gain() {
    let folder = holding(&noise(-20.0));
    folder.tool("ffmpeg -v error -f lavfi -i color=red:32x32 -frames:v 1 cover.png");
    let cover = "-i cover.png -map 0 -map 1 -c:v copy -disposition:v attached_pic";
    for (options, name) in [
        (cover, "a.flac"),
        (cover, "a.mp3"),
        ("-id3v2_version 3 -write_id3v1 1", "b.mp3"),
        ("-write_apetag 1", "a.aac"),
        ("-movflags use_metadata_tags", "a.mp4"),
        ("", "a.ogg"),
        ("", "a.opus"),
        ("-c:a flac", "a.oga"),
        ("-c:a pcm_s24le", "a.mka"),
        ("-c:a pcm_s16be", "a.caf"),
    ] {
        folder.ffmpeg(&format!("{options} {TAGS} {name}"));
        assert_has(&folder.read(name), &["9.87dB"], &[]);
        turn_down(&folder, name, 2.3, 0.2);
        assert_has(&folder.read(&format!("out/{name}")), &["Ada"], &["9.87dB", "REPLAYGAIN"]);
        let [before, after] = [name, &format!("out/{name}")].map(|name| {
            let all = probe(&folder, name);
            let parts = all["streams"].as_array().unwrap().iter().chain([&all["format"]]);
            let tags = parts.flat_map(|part| part["tags"].as_object().cloned().unwrap_or_default());
            (
                all["format"]["nb_streams"].clone(),
                Vec::from_iter(tags.filter(|(name, _)| name != "REPLAYGAIN_TRACK_GAIN")),
            )
        });
        assert_eq!(before, after, "{name}");
    }
}

fn ape_item(name: &str, value: &str) -> Vec<u8> {
    [&(value.len() as u32).to_le_bytes()[..], &[0; 4], name.as_bytes(), &[0], value.as_bytes()].concat()
}

#[test]
#[ignore = "needs ffmpeg"]
fn an_mp3_keeps_the_tags_at_its_end_and_its_chapters_point_to_the_same_frames() {
    let folder = holding(&noise(-20.0));
    let frames = folder.read(folder.ffmpeg("-q:a 4 -id3v2_version 0 bare.mp3"));
    let places = |name: &str| {
        let listed = folder.tool(&format!("ffprobe -v error -show_entries packet=pos -of csv=p=0 {name}"));
        Vec::from_iter(
            String::from_utf8(listed)
                .unwrap()
                .lines()
                .filter_map(|line| line.trim_end_matches(',').parse::<u32>().ok()),
        )
    };
    let tag = |offset: u32| {
        id3(&[
            (b"TXXX", b"\0replaygain_track_gain\0+9 dB"),
            (b"CHAP", &[&b"one\0"[..], &[0; 8], &offset.to_be_bytes(), &[0xff; 4]].concat()),
        ])
    };
    let items = [ape_item("MP3GAIN_MINMAX", "100,200"), ape_item("Artist", "Ada")].concat();
    let footer =
        [&b"APETAGEX"[..], &[2000, items.len() as u32 + 32, 2, 0, 0, 0].map(u32::to_le_bytes).concat()]
            .concat();
    let lyrics = b"LYRICSBEGININD0000200000021LYRICS200";
    let file = [
        &tag(tag(0).len() as u32 + places("bare.mp3")[50])[..],
        &frames,
        &items,
        &footer,
        lyrics,
        b"TAG",
        &[b' '; 125],
    ]
    .concat();
    assert_eq!(turn_down(folder.write("a.mp3", file), "a.mp3", 2.3, 0.2)["normalize"]["method"], "encoded");
    let copy = folder.read("out/a.mp3");
    assert_has(&copy, &["Artist\0AdaAPETAGEX", "LYRICS200TAG"], &["MP3GAIN", "replaygain"]);
    assert_eq!(copy[last(&copy, b"one\0") + 12..][..4], places("out/a.mp3")[50].to_be_bytes());
    assert_ne!(places("out/a.mp3")[50], places("a.mp3")[50]);
}

#[test]
#[ignore = "needs ffmpeg"]
fn claims_are_found_in_escaped_frames_in_lames_header_in_foreign_chunks_and_in_a_movie() {
    let folder = holding(&noise(-20.0));
    // The frame is unsynchronised and states its length, as its flags say.
    let escaped = b"\0\0\0\x20\x01\xff\0\xfei\0T\0u\0n\0N\0O\0R\0M\0\0\0\xff\0\xfe9\x008\x007\0";
    let mut tag = id3(&[(b"TXXX", escaped), (b"TIT2", b"\0Kept")]);
    (tag[3], tag[19]) = (4, 3);
    folder.ffmpeg("-c:a pcm_s16le plain.wav");
    folder.tool("lame --quiet --replaygain-fast plain.wav bare.mp3");
    turn_down(folder.write("a.mp3", [tag, folder.read("bare.mp3")].concat()), "a.mp3", 3.0, 0.5);
    assert_has(&folder.read("out/a.mp3"), &["Kept"], &["N\0O\0R\0M"]);
    // LAME's header has a peak and two ReplayGains.
    assert_eq!(
        ["bare.mp3", "out/a.mp3"].map(|name| {
            let bytes = folder.read(name);
            let lame = bytes.windows(4).position(|mark| mark == b"LAME").unwrap();
            bytes[lame + 11..lame + 19] == [0; 8]
        }),
        [false, true]
    );

    let mut bext = vec![0; 602];
    bext[..5].copy_from_slice(b"Scene");
    (bext[346], bext[412], bext[413]) = (2, 0x34, 0xf7);
    let chunks = [
        wav::chunk(b"fmt ", &wav::format(1, 2, 48_000, 16)),
        wav::chunk(b"bext", &bext),
        wav::chunk(b"data", &wav::integers(&noise(-20.0), 2)),
    ];
    folder.write("b.wav", wav::riff(&chunks)).tool("flac --silent --keep-foreign-metadata b.wav");
    turn_down(&folder, "b.flac", 3.0, 0.5);
    folder.tool("flac --silent --decode --keep-foreign-metadata out/b.flac");
    let back = folder.read("out/b.wav");
    assert_eq!(
        (&copies::body(&back, b"bext")[..5], &copies::body(&back, b"bext")[412..414]),
        (&b"Scene"[..], &[0xff, 0x7f][..])
    );

    // A title of the right length gives way to a box of loudness, in the track's own user data.
    let mut movie =
        folder.read(folder.ffmpeg("-c:a pcm_s16le -metadata:s:a title=tlou-9.87 -movflags +faststart c.mov"));
    let name_at = last(&movie, b"nametlou");
    movie[name_at..][..4].copy_from_slice(b"ludt");
    let xmp = b"\xbe\x7a\xcf\xcb\x97\xa9\x42\xe8\x9c\x71\x99\x94\x91\xe3\xaf\xac<r a=\"1\" bext:LoudnessValue=\"-9.87\"><bext:maxTruePeakLevel>-9.87</bext:maxTruePeakLevel><t>Kept</t></r>";
    movie.extend([&(xmp.len() as u32 + 8).to_be_bytes()[..], b"uuid", xmp].concat());
    turn_down(folder.write("c.mov", movie), "c.mov", 3.0, 0.5);
    assert_has(&folder.read("out/c.mov"), &["<r a=\"1\"", "<t>Kept</t></r>"], &["ludt", "9.87"]);
}

#[test]
#[ignore = "needs ffmpeg"]
fn an_mp3_has_the_length_that_itunes_tag_states_and_so_has_its_copy() {
    let folder = holding(&noise(-20.0));
    let frames = folder.read(folder.ffmpeg("-b:a 160k -write_xing 0 -id3v2_version 0 bare.mp3"));
    // LAME's delay is 576, and each frame of 480 bytes has 1,152 samples.
    let padding = frames.len() / 480 * 1152 - 576 - 144_000;
    let value = format!("\0engiTunSMPB\0 00000000 00000240 {padding:08X} {:016X}", 144_000);
    folder.write("a.mp3", [id3(&[(b"COMM", value.as_bytes())]), frames].concat());
    assert_eq!(
        [folder.json("a.mp3"), turn_down(&folder, "a.mp3", 2.3, 0.2)].map(|report| report["frames"].clone()),
        [144_000; 2]
    );
}
