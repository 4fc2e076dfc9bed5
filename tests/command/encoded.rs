//! Formats that another program has to write.

use crate::{Folder, assert_is_tone, assert_warns, holding, measure, tone};
use loudline_rig::{assert_reads, signal};

const VIDEO: &str = "-f lavfi -i color=s=32x32:d=5 -map 1:v -map 0:a -c:v mpeg4";

#[test]
#[ignore = "needs ffmpeg"]
fn every_format_reads_the_tone_at_its_exact_length() {
    let folder = holding(&tone());
    let codecs = [
        ("wav", "pcm_alaw pcm_mulaw adpcm_ms adpcm_ima_wav pcm_s24le"),
        ("w64", "pcm_s24le"),
        ("aiff", "pcm_s16be pcm_s24be pcm_s16le pcm_f32be pcm_f64be pcm_alaw"),
        ("caf", "pcm_s24be pcm_s16le pcm_f32le pcm_mulaw alac"),
        ("flac", "flac"),
        ("m4a", "alac aac"),
        ("mp3", "libmp3lame"),
        ("ogg", "libvorbis flac"),
        ("opus", "libopus"),
        ("mov", "pcm_s16be pcm_s16le pcm_s24be pcm_s24le pcm_s32le pcm_f32le pcm_f64be pcm_alaw aac"),
        ("mp4", "aac libopus libmp3lame"),
        ("mkv", "flac pcm_s24le"),
    ];
    for (extension, codecs) in codecs {
        for codec in codecs.split(' ') {
            let video = if matches!(extension, "mov" | "mp4" | "mkv") { VIDEO } else { "" };
            let arguments = format!("{video} -c:a {codec} -b:a 320k {codec}.{extension}");
            let name = folder.ffmpeg(&arguments);
            // These are padded to whole blocks, and ffmpeg does not say by how much.
            let slack_frames = if codec.starts_with("adpcm") || name == "alac.caf" { 4096.0 } else { 0.0 };
            for report in [folder.json(name), folder.pipe(["--json", "-"], &folder.read(name)).only()] {
                assert_reads(&report, &[("integrated_lufs", -23.0)], 0.1);
                assert_reads(&report, &[("frames", 240_000.0)], slack_frames);
            }
        }
    }
    for arguments in [
        "a.aac",
        "-c:a aac a.mkv",
        "-c:a libmp3lame -b:a 320k c.mkv",
        "-ar 96000 -c:a pcm_s24le a.mov",
        "-ar 192000 -c:a pcm_f32be b.mov",
        "-c:a libvorbis b.mkv",
        "-c:a libopus a.webm",
        "-write_xing 0 -b:a 320k a.mp3",
        "-movflags frag_keyframe+empty_moov f.mp4",
    ] {
        assert_reads(
            &folder.json(folder.ffmpeg(arguments)),
            &[("integrated_lufs", -23.0), ("duration_s", 5.0)],
            0.1,
        );
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn surround_reads_the_same_in_every_format() {
    let levels = [
        (997.0, -30.0),
        (997.0, -34.0),
        (997.0, -26.0),
        (60.0, -8.0),
        (997.0, -24.0),
        (997.0, -40.0),
        (997.0, -28.0),
        (997.0, -36.0),
    ];
    for (channels, weights) in
        [(6, &[1.0, 1.0, 1.0, 0.0, 1.41, 1.41][..]), (8, &[1.0, 1.0, 1.0, 0.0, 1.0, 1.0, 1.41, 1.41])]
    {
        let folder = holding(
            &levels[..channels]
                .iter()
                .map(|&(hz, dbfs)| signal::faded(signal::steps(48_000, hz, &[(dbfs, 5.0)]), 480))
                .collect(),
        );
        let lufs = |weights: &[f64]| {
            10.0 * levels
                .iter()
                .zip(weights)
                .map(|((_, dbfs), weight)| weight * 10_f64.powf(dbfs / 10.0) / 2.0)
                .sum::<f64>()
                .log10()
        };
        let version = String::from_utf8(folder.tool("ffmpeg -version")).unwrap();
        let major = version.split(|c: char| !c.is_ascii_digit()).find_map(|digits| digits.parse().ok());
        let is_ffmpeg_9 = major >= Some(9_u32);
        for arguments in [
            "a.wav",
            "a.flac",
            "a.ogg",
            "a.opus",
            "-b:a 768k a.m4a",
            // ffmpeg 9 writes 7.1 in ADTS only with a programme config element, where ffmpeg 5 swaps two pairs.
            if channels == 8 && is_ffmpeg_9 { "-b:a 768k -aac_pce 1 a.aac" } else { "-b:a 768k a.aac" },
            "a.caf",
            "a.aiff",
            "-c:a pcm_s24le a.mov",
            "-c:a pcm_s24le c.mkv",
            "-c:a flac a.mkv",
            "-c:a libvorbis b.mkv",
        ] {
            let name = folder.ffmpeg(arguments);
            let report = folder.json(name);
            // ffmpeg may give Apple's tag MPEG_7_1_C, which has the sides first, and move no channel.
            let tag_follows =
                |part: &[u8]| part[..4].eq_ignore_ascii_case(b"chan") && part.ends_with(&[0, 128, 0, 8]);
            let bytes = folder.read(name);
            let sides_first = [12, 16].iter().any(|&width| bytes.windows(width).any(tag_follows));
            let weights = if sides_first { &[1.0, 1.0, 1.0, 0.0, 1.41, 1.41, 1.0, 1.0] } else { weights };
            assert_reads(&report, &[("integrated_lufs", lufs(weights))], 0.1);
            assert_eq!(
                report["layout"].as_str().map(|name| &name[..3]),
                Some(if channels == 6 { "5.1" } else { "7.1" }),
                "{report}"
            );
        }
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_cut_file_is_refused_in_every_format() {
    let folder = holding(&signal::programme(1, 48_000, 8.0));
    for arguments in [
        "a.flac",
        "a.mp3",
        "a.aiff",
        "a.caf",
        "a.w64",
        "a.ogg",
        "a.opus",
        "a.m4a",
        "-movflags faststart b.m4a",
        "-c:a flac a.mkv",
        "-c:a adpcm_ms a.wav",
        "-movflags faststart -c:a pcm_s24le a.mov",
    ] {
        let bytes = folder.read(folder.ffmpeg(arguments));
        folder
            .write(format!("cut-{arguments}").replace(' ', ""), &bytes[..bytes.len() / 2])
            .run(&format!("cut-{}", arguments.replace(' ', "")))
            .assert_refused("truncated");
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn damage_in_the_middle_never_passes() {
    let folder = holding(&signal::programme(1, 48_000, 8.0));
    for name in ["a.flac", "a.ogg", "a.opus", "a.mp3", "a.m4a"] {
        let mut bytes = folder.read(folder.ffmpeg(name));
        let middle = bytes.len() / 2;
        bytes[middle..middle + 6000].fill(0x55);
        folder.write(name, bytes).run(name).assert_refused("the file is");
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn an_ogg_file_that_lacks_a_page_is_refused_and_a_chain_is_read_whole() {
    let folder = holding(&signal::programme(1, 48_000, 8.0));
    for name in ["a.ogg", "a.opus"] {
        let bytes = folder.read(folder.ffmpeg(name));
        let pages: Vec<_> = (0..bytes.len()).filter(|&at| bytes[at..].starts_with(b"OggS\0")).collect();
        for page in [2, 5] {
            measure(&[&bytes[..pages[page]], &bytes[pages[page + 1]..]].concat()).assert_refused("missing");
        }
        let chained = measure(&[bytes, folder.read(folder.ffmpeg(name))].concat()).only();
        assert_eq!(chained["frames"], 2 * 8 * 48_000);
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_lossy_overshoot_is_reported_and_not_clipped() {
    let folder = holding(&signal::clipped(&signal::programme(1, 48_000, 2.0), 30.0));
    for name in ["a.mp3", "a.m4a", "a.ogg", "a.opus"] {
        assert!(folder.json(folder.ffmpeg(name))["sample_peak_dbfs"].as_f64() > Some(0.3), "{name}");
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn without_ffmpeg_other_codecs_are_named() {
    let folder = holding(&tone());
    let cases = [
        ("a.ac3", "(Dolby Digital) needs ffmpeg"),
        ("a.ts", "MPEG-TS"),
        ("a.avi", "AVI"),
        ("-f mxf_opatom -ac 1 a.mxf", "MXF"),
        ("-c:a eac3 a.mp4", "E-AC-3"),
        ("-c:a ac3 a.mkv", "AC-3"),
        ("a.wma", "WMA"),
        ("a.wv", "WavPack"),
        (&format!("{VIDEO} -an v.mp4"), "no audio track"),
    ];
    cases.iter().for_each(|(arguments, words)| {
        folder.run_without_ffmpeg(folder.ffmpeg(arguments)).assert_refused(words)
    });

    // The same header, changed to say that spectral band replication is present.
    let mut bytes = folder.read(folder.ffmpeg("a.m4a"));
    let config = bytes.windows(5).position(|window| window == [0x11, 0x90, 0x56, 0xe5, 0x00]).unwrap();
    bytes[config..config + 5].copy_from_slice(&[0x13, 0x10, 0x56, 0xe5, 0x98]);
    folder.write("b.m4a", bytes).run_without_ffmpeg("b.m4a").assert_refused("HE-AAC needs ffmpeg");
}

#[test]
fn he_aac_that_is_not_declared_is_found_in_the_frames() {
    // A silent channel, a fill element of type 13 (band replication), and the end.
    let bits = "000 0000 01100100 0 00 0 000000 0 000  110 0010 1101 000000000000  111 0".replace(' ', "");
    let payload =
        bits.as_bytes().chunks(8).map(|byte| u8::from_str_radix(str::from_utf8(byte).unwrap(), 2).unwrap());
    let frame: Vec<_> = [0xff, 0xf1, 0x58, 0x40, 0x01, 0xdf, 0xfc].into_iter().chain(payload).collect();
    Folder::new().write("a.aac", frame.repeat(50)).run_without_ffmpeg("a.aac").assert_refused("HE-AAC");
}

#[test]
#[ignore = "needs ffmpeg"]
fn names_tags_and_other_tracks_do_not_mislead() {
    let folder = holding(&tone());
    let flac = folder.read(folder.ffmpeg("a.flac"));
    let tagged = [&b"ID3\x03\0\0\0\0\0\x0a"[..], &[0; 10], &flac].concat();
    let run = folder
        .write("in/wrong.mp3", &flac)
        .write("in/UPPER.FLAC", tagged)
        .write("in/none", &flac)
        .run("--json in");
    assert_eq!(run.reports().iter().inspect(|report| assert_is_tone(report, 0.01)).count(), 3);
    assert_warns(&folder.json(folder.ffmpeg("-map 0 -map 0 -c:a pcm_s24le two.mov")), "2 audio tracks");
}
