//! The many forms of WAV.

use crate::{Folder, assert_is_tone, assert_warns, measure, tone};
use loudline_rig::assert_reads;
use loudline_rig::signal::{self, Audio};
use loudline_rig::wav::{self, chunk, riff};
use std::io::{Seek, SeekFrom, Write};

fn format() -> Vec<u8> {
    chunk(b"fmt ", &wav::format(3, 2, 48_000, 32))
}

fn data() -> Vec<u8> {
    chunk(b"data", &wav::floats(&tone()))
}

fn with_u32(mut bytes: Vec<u8>, offset: usize, value: u32) -> Vec<u8> {
    bytes[offset..offset + 4].copy_from_slice(&value.to_le_bytes());
    bytes
}

fn rf64(magic: &[u8; 4], format: &[u8], data_bytes: u64) -> Vec<u8> {
    let sizes = [[data_bytes + 72, data_bytes, 0].map(u64::to_le_bytes).as_flattened(), &[0; 4]].concat();
    [magic, &[0xff; 4][..], b"WAVE", &chunk(b"ds64", &sizes), format, b"data", &[0xff; 4]].concat()
}

fn with_mask(audio: &Audio, mask: u32) -> Vec<u8> {
    riff(&[
        chunk(b"fmt ", &wav::extensible(audio.len() as u16, 48_000, mask)),
        chunk(b"data", &wav::floats(audio)),
    ])
}

#[test]
fn every_sample_size() {
    for bits in [16, 24, 32, 64] {
        assert_is_tone(&measure(&wav::integer_file(&tone(), 48_000, bits)).only(), 0.01);
    }
    let unsigned: Vec<_> = wav::integers(&tone(), 1).iter().map(|byte| byte ^ 0x80).collect();
    let doubles: Vec<_> =
        signal::interleaved(&tone()).into_iter().flat_map(|x| f64::from(x).to_le_bytes()).collect();
    for (tag, bits, samples) in [(1, 8, unsigned), (3, 64, doubles)] {
        assert_is_tone(
            &measure(&riff(&[chunk(b"fmt ", &wav::format(tag, 2, 48_000, bits)), chunk(b"data", &samples)]))
                .only(),
            0.1,
        );
    }
}

#[test]
fn headers_that_are_a_little_wrong() {
    let plain = riff(&[format(), data()]);
    let pro_tools = chunk(b"fmt ", &[wav::format(3, 2, 48_000, 32), vec![0; 24]].concat());
    let id3 = [&b"ID3\x04\0\0\0\0\x01\x02"[..], &[0; 130]].concat();
    let files = [
        riff(&[pro_tools, data()]),
        with_u32(plain.clone(), 4, plain.len() as u32),
        with_u32(plain.clone(), 4, plain.len() as u32 - 13),
        with_u32(with_u32(plain.clone(), 4, 0), 40, 0),
        with_u32(with_u32(plain.clone(), 4, u32::MAX), 40, u32::MAX),
        with_u32(plain.clone(), 40, 0x7fff_f000),
        riff(&[chunk(b"odd ", b"abc"), format(), data()]),
        riff(&[format(), b"odd \x03\0\0\0abc".to_vec(), data()]),
        riff(&[format(), data(), chunk(b"LIST", &[0x7f; 9000])]),
        [id3, plain].concat(),
    ];
    for (number, file) in files.iter().enumerate() {
        for report in [measure(file).only(), Folder::new().pipe(["--json", "-"], file).only()] {
            assert_is_tone(&report, 0.01);
            assert_eq!(report["warnings"].to_string(), "[]", "file {number}");
        }
    }
    assert_is_tone(&measure(&riff(&[data(), format()])).only(), 0.01);
}

#[test]
fn rf64_bw64_wave64_and_rifx() {
    let samples = wav::floats(&tone());
    for magic in [b"RF64", b"BW64"] {
        assert_is_tone(
            &measure(
                &[
                    rf64(magic, &format(), samples.len() as u64),
                    samples.clone(),
                    chunk(b"axml", &[0x7f; 800]),
                ]
                .concat(),
            )
            .only(),
            0.01,
        );
    }
    let guid = |id: &[u8]| [id, b"\xf3\xac\xd3\x11\x8c\xd1\0\xc0\x4f\x8e\xdb\x8a"].concat();
    let wide =
        |id: &[u8], body: &[u8]| [&guid(id)[..], &(body.len() as u64 + 24).to_le_bytes(), body].concat();
    let wave_64 =
        wide(b"riff", &[guid(b"wave"), wide(b"fmt ", &format()[8..]), wide(b"data", &samples)].concat());
    assert_is_tone(&measure(&wave_64).only(), 0.01);

    let mut rifx = wav::integer_file(&tone(), 48_000, 24);
    rifx[3] = b'X';
    let fields = [4..8, 16..20, 20..22, 22..24, 24..28, 28..32, 32..34, 34..36, 40..44];
    fields
        .into_iter()
        .chain((44..rifx.len()).step_by(3).map(|at| at..at + 3))
        .for_each(|field| rifx[field].reverse());
    assert_is_tone(&measure(&rifx).only(), 0.01);
}

#[test]
#[ignore = "writes a sparse file of 4 GiB"]
fn more_than_4_gib() {
    let (format, frames) = (chunk(b"fmt ", &wav::format(3, 24, 48_000, 64)), 470 * 48_000_u64);
    let tone =
        signal::interleaved(&signal::in_channel(&signal::steps(48_000, 997.0, &[(-20.0, 1.0)]), 0, 24));
    let tone: Vec<_> = tone.into_iter().flat_map(|x| f64::from(x).to_le_bytes()).collect();
    let wrapped = [
        riff(std::slice::from_ref(&format)),
        b"data".to_vec(),
        ((frames * 192) as u32).to_le_bytes().to_vec(),
    ]
    .concat();
    for header in [rf64(b"RF64", &format, frames * 192), wrapped] {
        let folder = Folder::new();
        let mut file = std::fs::File::create(folder.path("big.wav")).unwrap();
        file.write_all(&header).unwrap();
        file.seek(SeekFrom::Current((frames * 192) as i64 - tone.len() as i64)).unwrap();
        file.write_all(&tone).unwrap();
        assert_reads(&folder.json("big.wav"), &[("duration_s", 470.0), ("max_momentary_lufs", -23.01)], 0.02);
    }
}

#[test]
fn the_mask_decides_the_weights() {
    let samples = tone().remove(0);
    // The fifth channel: a surround of 5.1 by either name, a rear of 7.1, and the LFE's neighbour.
    for (channels, mask, layout, lufs) in [
        (6, 0x3f, "5.1", -24.52),
        (6, 0x60f, "5.1", -24.52),
        (8, 0x63f, "7.1", -26.01),
        (7, 0x70f, "6.1", -26.01),
    ] {
        let report = measure(&with_mask(&signal::in_channel(&samples, 4, channels), mask)).only();
        assert_reads(&report, &[("integrated_lufs", lufs)], 0.01);
        assert_eq!(report["layout"], layout);
        assert!(
            report["findings"].as_array().unwrap().iter().all(|finding| finding["kind"] == "silent_channel")
        );
    }
}

#[test]
fn an_assumed_layout_is_stated_and_can_be_overridden() {
    let in_channel = |channel, channels| signal::in_channel(&tone()[0], channel, channels);
    let files = [
        (wav::float_file(&in_channel(6, 12), 48_000), "assumed to be 7.1.4"),
        (wav::float_file(&in_channel(3, 5), 48_000), "assumed to be 5.0"),
        (with_mask(&in_channel(4, 6), 0x3), "assumed to be 5.1"),
        (with_mask(&in_channel(4, 6), 0x63f), "mask names 8 channels"),
    ];
    for (file, words) in files {
        let report = measure(&file).only();
        assert_reads(&report, &[("integrated_lufs", -24.52)], 0.01);
        assert_warns(&report, words);
    }
    let folder = Folder::new();
    folder.wav("film.wav", &in_channel(3, 6)).wav("mono.wav", &in_channel(0, 1));
    assert_reads(&folder.json("--layout 5.1-FILM film.wav"), &[("integrated_lufs", -24.52)], 0.01);
    folder.run("--layout stereo film.wav").assert_refused("has 2 channels, and the input has 6");
    folder.run("--layout 5.2 film.wav").assert_refused("unknown layout");
    for (flag, layout, lufs) in [("", "mono", -26.01), ("--dual-mono", "dual-mono", -23.0)] {
        let report = folder.json(&format!("{flag} mono.wav"));
        assert_reads(&report, &[("integrated_lufs", lufs)], 0.01);
        assert_eq!(report["layout"], layout);
    }
}

#[test]
fn a_cut_file_is_refused_with_both_lengths() {
    let cut = &riff(&[format(), data()])[..44 + 120_000 * 8];
    for run in [measure(cut), Folder::new().pipe(["--json", "-"], cut)] {
        run.assert_refused(
            "truncated: its header promises 5.00 s (240000 frames), and it holds 2.50 s (120000 frames)",
        );
        assert!(run.only()["error"].as_str().unwrap().contains("truncated"));
    }
}

#[test]
fn audio_beyond_a_stale_size_blocks_a_pass() {
    let folder = Folder::new();
    let run = folder
        .write("a.wav", with_u32(riff(&[format(), data()]), 40, 96_000 * 8))
        .run("--json --spec ebu-r128 a.wav");
    assert_warns(&run.only(), "belong to no chunk");
    assert_eq!(run.code, 1);
}

#[test]
fn absurd_headers_are_refused_by_name() {
    let file = |tag, channels, rate_hz, bits| {
        riff(&[chunk(b"fmt ", &wav::format(tag, channels, rate_hz, bits)), chunk(b"data", &[0; 64])])
    };
    let cases = [
        (file(1, 0, 48_000, 16), "0 channels"),
        (file(1, 65_535, 48_000, 16), "65535 channels"),
        (file(1, 2, 1000, 16), "1000 Hz"),
        (file(1, 2, u32::MAX, 16), "4294967295 Hz"),
        (file(1, 2, 48_000, 0), "samples of 0 bytes"),
        (file(0x31, 1, 8000, 0), "GSM"),
        (rf64(b"RF64", &format(), 1 << 60), "truncated"),
        (with_u32(file(1, 2, 48_000, 16), 16, u32::MAX), "no data chunk"),
        (b"\x0b\x77 and so on".to_vec(), "AC-3"),
        (b"plain text".to_vec(), "not an audio file"),
        (Vec::new(), "empty"),
    ];
    for (file, words) in cases {
        Folder::new().write("a.wav", file).run_without_ffmpeg("a.wav").assert_refused(words);
    }
}

#[test]
fn stored_loudness_that_disagrees_is_named() {
    let stating = |values: [i16; 5]| {
        let mut bext = vec![0; 602];
        bext[346] = 2;
        bext[412..422].copy_from_slice(values.map(i16::to_le_bytes).as_flattened());
        measure(&riff(&[format(), data(), chunk(b"bext", &bext)])).only()
    };
    assert_eq!(stating([-2305, 0x7fff, -2310, -2300, 0x7fff])["warnings"].to_string(), "[]");
    assert_warns(
        &stating([-1600, 0x7fff, 0x7fff, 0x7fff, 0x7fff]),
        "integrated loudness as −16.0 LUFS, and it measures −23.0 LUFS",
    );
}
