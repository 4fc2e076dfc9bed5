//! Files as editors, recorders and phones really write them.

use crate::{
    Folder, assert_passes_at, assert_warns, assert_withheld, holding, last, tone, tones, tones_lufs,
};
use loudline_rig::signal::{self, Audio};
use loudline_rig::{assert_reads, wav};

fn wav_of(format: &[u8], data: &[u8]) -> Vec<u8> {
    wav::riff(&[wav::chunk(b"fmt ", format), wav::chunk(b"data", data)])
}

fn with_data_size(size: u32) -> Vec<u8> {
    let mut bytes = wav::float_file(&tone(), 48_000);
    let size_at = bytes.windows(4).position(|id| id == b"data").unwrap() + 4;
    bytes[size_at..size_at + 4].copy_from_slice(&size.to_le_bytes());
    bytes
}

#[test]
fn cool_edits_floats_and_each_kind_of_24_bits_in_32_read_alike() {
    let samples = signal::interleaved(&tone());
    let floats = |scale: f32| samples.iter().flat_map(|sample| (sample * scale).to_le_bytes()).collect();
    let integers = |shift: u32| {
        samples.iter().flat_map(|sample| (((sample * 8_388_608.0) as i32) << shift).to_le_bytes()).collect()
    };
    let mut in_32 = wav::format(1, 2, 48_000, 32);
    let extended = [&in_32[..16], &[2, 0, 1, 0]].concat();
    in_32[14] = 24;
    let files: [(&[u8], Vec<u8>); 4] = [
        (&extended, floats(32_768.0)),
        (&in_32, floats(8_388_608.0)),
        (&in_32, integers(8)),
        (&in_32, integers(0)),
    ];
    for (format, data) in files {
        assert_passes_at(&Folder::new().write("a.wav", wav_of(format, &data)).judged("a.wav"), -23.0);
    }
}

#[test]
fn gstreamers_placeholder_is_no_length_and_a_second_header_is_not_audio() {
    let folder = Folder::new();
    assert_passes_at(&folder.write("a.wav", with_data_size(0x7fff_0000)).judged("a.wav"), -23.0);
    let joined = with_data_size(u32::MAX).repeat(2);
    folder.write("joined.wav", &joined);
    for report in
        [folder.judged("joined.wav"), folder.pipe(["--json", "--spec", "any.toml", "-"], &joined).only()]
    {
        assert_withheld(&report, "if files were joined");
        assert_reads(&report, &[("frames", 240_000.0), ("sample_peak_dbfs", -23.0)], 0.01);
    }
}

#[test]
fn a_downmix_under_a_7_1_mask_is_withheld_and_loud_sides_are_not() {
    let noise = |seed| signal::scaled(&vec![signal::noise(seed, 96_000)], 0.05).remove(0);
    let mut audio: Audio = (0..8).map(noise).collect();
    let file = |audio: &Audio| wav_of(&wav::extensible(8, 48_000, 0x63f), &wav::floats(audio));
    let folder = Folder::new();
    audio[6..].iter_mut().flatten().for_each(|sample| *sample *= 3.0);
    assert_eq!(folder.write("a.wav", file(&audio)).judged("a.wav")["verdict"]["result"], "pass");
    for side in 0..2 {
        audio[6 + side] =
            (0..96_000).map(|n| audio[side][n] + 0.707 * (audio[2][n] - audio[4][n] - audio[5][n])).collect();
    }
    assert_withheld(&folder.write("a.wav", file(&audio)).judged("a.wav"), "may be a stereo mix");
}

fn caf_file(audio: &Audio, layout_tag: u32) -> Vec<u8> {
    let chunk = |id: &[u8], body: &[u8]| [id, &(body.len() as u64).to_be_bytes(), body].concat();
    let words = |words: &[u32]| words.iter().flat_map(|word| word.to_be_bytes()).collect::<Vec<u8>>();
    let channels = audio.len() as u32;
    let description =
        [&48_000_f64.to_be_bytes()[..], b"lpcm", &words(&[1, 4 * channels, 1, channels, 32])].concat();
    let samples: Vec<u32> = signal::interleaved(audio).iter().map(|sample| sample.to_bits()).collect();
    [
        b"caff\0\x01\0\0".to_vec(),
        chunk(b"desc", &description),
        chunk(b"chan", &words(&[layout_tag << 16 | channels, 0, 0])),
        chunk(b"data", &[words(&[0]), words(&samples)].concat()),
    ]
    .concat()
}

#[test]
fn apples_later_layout_tags_are_weighted_and_an_unknown_one_withholds_the_pass() {
    let read = |levels_dbfs: &[f64], tag| {
        Folder::new().write("a.caf", caf_file(&tones(levels_dbfs), tag)).judged("a.caf")
    };
    let levels_dbfs = [-26.0, -20.0, -30.0, -22.0, -28.0];
    // These are AC3_1_0_1, AC3_2_1_1, AC3_3_0_1 and DTS_3_1, in the orders of Apple's header.
    let layouts: [(u32, &[f64]); 4] = [
        (149, &[1.0, 0.0]),
        (153, &[1.0, 1.0, 1.0, 0.0]),
        (152, &[1.0, 1.0, 1.0, 0.0]),
        (168, &[1.0, 1.0, 1.0, 0.0]),
    ];
    for (tag, weights) in layouts {
        let levels_dbfs = &levels_dbfs[..weights.len()];
        assert_reads(&read(levels_dbfs, tag), &[("integrated_lufs", tones_lufs(levels_dbfs, weights))], 0.05);
    }
    assert_eq!(read(&levels_dbfs, 999)["verdict"]["result"], "not_assessed");
}

/// Returns a checksum of this many bits, as FLAC makes them.
fn crc(bytes: &[u8], bits: u32, polynomial: u32) -> u32 {
    let mut sum = 0;
    for bit in bytes.iter().flat_map(|&byte| (0..8).rev().map(move |place| u32::from(byte) >> place & 1)) {
        let is_carried = (sum >> (bits - 1) ^ bit) & 1 == 1;
        sum = (sum << 1 ^ if is_carried { polynomial } else { 0 }) & ((1 << bits) - 1);
    }
    sum
}

#[test]
fn old_flakes_blocks_of_varying_size_are_read() {
    let samples = tones(&[-20.0]).remove(0);
    let packed = 48_000 << 44 | 15 << 36 | samples.len() as u64;
    let mut flac = [&b"fLaC\x80\0\0\x22\x04\0\x10\0"[..], &[0; 6], &packed.to_be_bytes(), &[0; 16]].concat();
    let mut start = 0;
    for block_frames in [4096, 1024, 2048].into_iter().cycle() {
        let block = &samples[start..samples.len().min(start + block_frames)];
        // The sync code says that the number counts blocks, and Flake counts frames with it.
        let mut frame = vec![0xff, 0xf8, 0x7a, 0x08];
        frame.extend(char::from_u32(start as u32).map_or_else(
            || vec![0xed, 0x80 | (start >> 6 & 63) as u8, 0x80 | (start & 63) as u8],
            |number| number.to_string().into_bytes(),
        ));
        frame.extend((block.len() as u16 - 1).to_be_bytes());
        frame.extend([crc(&frame, 8, 0x07) as u8, 0x02]);
        frame.extend(block.iter().flat_map(|sample| ((sample * 32_768.0).round() as i16).to_be_bytes()));
        frame.extend((crc(&frame, 16, 0x8005) as u16).to_be_bytes());
        flac.extend(frame);
        start += block.len();
        if start == samples.len() {
            break;
        }
    }
    let report = Folder::new().write("a.flac", flac).judged("a.flac");
    assert_reads(&report, &[("integrated_lufs", -23.01), ("duration_s", 2.0)], 0.02);
}

fn adm_file(audio: &Audio, labels: &[&str], block: &str) -> Vec<u8> {
    let (mut chna, mut axml) = (vec![0; 4], String::new());
    for (number, label) in (1_u16..).zip(labels) {
        chna.extend(number.to_le_bytes());
        chna.extend(format!("ATU_0000000{number}AT_0001100{number}_01AP_00011001\0").bytes());
        axml += &format!(
            "<audioChannelFormat audioChannelFormatID='AC_0001100{number}'><speakerLabel>{label}</speakerLabel>{block}</audioChannelFormat>"
        );
    }
    [wav::float_file(audio, 48_000), wav::chunk(b"chna", &chna), wav::chunk(b"axml", axml.as_bytes())]
        .concat()
}

#[test]
fn adms_lfes_do_not_count_and_its_gains_and_unknown_speakers_withhold_the_pass() {
    let levels = [-23.0, -23.0, -10.0, -10.0];
    let judged = |labels: &[&str], block| {
        Folder::new().write("a.wav", adm_file(&tones(&levels), labels, block)).judged("a.wav")
    };
    let labels = ["M+030", "M-030", "LFEL", "LFER"];
    for unity in ["", "<gain>1.0</gain>", "<gain gainUnit='dB'>0</gain>"] {
        assert_passes_at(&judged(&labels, unity), tones_lufs(&levels, &[1.0, 1.0, 0.0, 0.0]));
    }
    for gain in ["<gain>2</gain>", "<gain gainUnit='dB'>1</gain>"] {
        assert_withheld(&judged(&labels, gain), "a gain");
    }
    assert_withheld(&judged(&["M+030", "M-030", "LFEL", "Seat"], ""), "which loudspeaker");
}

#[test]
fn immersive_streams_are_refused_under_their_own_names() {
    for (start, name) in [
        (&b"\xac\x41\x01\x00"[..], "AC-4"),
        (b"\xc0\x01\xa5", "MPEG-H"),
        (b"\xf8\x06iamf", "IAMF"),
        (b"\x40\x41\x1b\xf2", "DTS-UHD"),
    ] {
        Folder::new().write("a", [start, &[1; 100]].concat()).run("a").assert_refused(name);
    }
}

#[test]
fn a_file_named_twice_counts_once_in_an_album() {
    let folder = holding(&tone());
    folder.wav("loud.wav", &signal::tone(&[(-20.0, 5.0)]));
    let reports = folder.run("--json --album in.wav loud.wav ./loud.wav .").reports();
    assert_reads(reports.last().unwrap(), &[("duration_s", 10.0), ("integrated_lufs", -21.25)], 0.02);
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_spatial_track_is_named_and_the_stereo_one_beside_it_can_be_chosen() {
    let folder = holding(&tone());
    let mut mov = folder.read(folder.ffmpeg("-map 0:a -map 0:a -c:a:0 pcm_s16le -c:a:1 alac a.mov"));
    let code_at = last(&mov, b"sowt");
    mov[code_at..code_at + 4].copy_from_slice(b"apac");
    folder.write("a.mov", mov);
    assert_withheld(&folder.judged("a.mov"), "spatial audio");
    assert_passes_at(&folder.judged("--track 2 a.mov"), -23.0);
}

#[test]
#[ignore = "needs ffmpeg"]
fn opus_keeps_its_gain_in_a_version_0_header_and_loses_all_its_pre_skip() {
    let folder = holding(&signal::tone(&[(-10.0, 1.0), (-23.0, 5.0)]));
    let mut mka = folder.read(folder.ffmpeg("-c:a libopus -b:a 192k -write_crc32 0 a.mka"));
    let head = last(&mka, b"OpusHead");
    mka[head + 8] = 0;
    mka[head + 10..head + 12].copy_from_slice(&60_000_u16.to_le_bytes());
    mka[head + 16..head + 18].copy_from_slice(&(-6 * 256_i16).to_le_bytes());
    assert_reads(
        &folder.write("a.mka", mka).judged("a.mka"),
        &[("integrated_lufs", -29.0), ("duration_s", 4.76)],
        0.1,
    );
}

#[test]
#[ignore = "needs ffmpeg"]
fn aac_with_no_config_takes_its_containers_word() {
    let folder = holding(&tone());
    let mut m4a = folder.read(folder.ffmpeg("-b:a 256k a.m4a"));
    let descriptor = last(&m4a, b"\x05\x80\x80\x80");
    m4a[descriptor] = 0x7f;
    assert_passes_at(&folder.write("a.m4a", m4a).judged("a.m4a"), -23.0);
}

/// Returns AAC-LC in mono at 24 kHz, whose config is replaced by this one of five bytes.
fn with_aac_config(folder: &Folder, config: [u8; 5]) -> Vec<u8> {
    let mut m4a = folder.read(folder.ffmpeg("-ac 1 -ar 24000 -b:a 96k a.m4a"));
    let start = last(&m4a, b"\x13\x08\x56\xe5\x00");
    m4a[start..start + 5].copy_from_slice(&config);
    m4a
}

#[test]
#[ignore = "needs ffmpeg"]
fn mono_he_aac_is_measured_as_mono_and_with_parametric_stereo_as_stereo() {
    let folder = holding(&vec![tone().remove(0)]);
    for (config, lufs) in [
        ([0x13, 0x08, 0x56, 0xe5, 0x98], -26.0),
        ([0x2b, 0x09, 0x88, 0, 0], -26.0),
        ([0xeb, 0x09, 0x88, 0, 0], -23.0),
    ] {
        let report = folder.write("he.m4a", with_aac_config(&folder, config)).judged("he.m4a");
        assert_eq!(report["verdict"]["result"], "pass", "{report}");
        assert_reads(&report, &[("integrated_lufs", lufs)], 0.1);
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn xhe_aac_with_an_old_ffmpeg_is_not_called_damaged() {
    let folder = holding(&tone());
    // The config has object type 42, at 24 kHz, in mono.
    folder.write("x.m4a", with_aac_config(&folder, [0xf9, 0x4c, 0x22, 0, 0]));
    folder.run_without_ffmpeg("x.m4a").assert_refused("xHE-AAC");
    #[cfg(unix)]
    {
        let answer = r#"{"program_version": {"version": "7.1"}, "library_versions": [{"name": "libavcodec", "major": 61}]}"#;
        crate::foreign::run_with_script(&folder, "ffprobe", &format!("echo '{answer}'"), "x.m4a")
            .assert_refused("xHE-AAC needs ffmpeg 8 or later, and this is ffmpeg 7.1");
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn aac_keeps_its_own_layout_in_flv() {
    let levels = [-23.0, -23.0, -26.0, -10.0];
    let audio = levels.map(|dbfs| signal::steps(48_000, 100.0, &[(dbfs, 3.0)])).to_vec();
    let folder = holding(&audio);
    let read = |name: &str| {
        folder.judged(folder.ffmpeg(&format!("-af channelmap=channel_layout=3.1 -c:a aac {name}")))
    };
    // K-weighting takes 1.83 dB off a tone of 100 Hz, against one of 997 Hz.
    for name in ["a.m4a", "a.flv"] {
        assert_reads(
            &read(name),
            &[("integrated_lufs", tones_lufs(&levels, &[1.0, 1.0, 1.0, 0.0]) - 1.83)],
            0.15,
        );
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn audio_that_only_our_decoder_refuses_goes_to_ffmpeg_and_the_report_says_so() {
    let folder = holding(&tone());
    let mut m4a = folder.read(folder.ffmpeg("-c:a flac -sample_fmt s16 -strict -2 -f mp4 a.m4a"));
    // The stream declares a smallest block of one frame, which the format forbids and ffmpeg overlooks.
    let stream_info = last(&m4a, b"dfLa") + 12;
    m4a[stream_info..stream_info + 2].copy_from_slice(&[0, 1]);
    folder.write("a.m4a", m4a);
    folder.run_without_ffmpeg("a.m4a").assert_refused("damaged");
    let report = folder.judged("a.m4a");
    assert_passes_at(&report, -23.0);
    assert_warns(&report, "ffmpeg decoded it");
}
