//! Files that hold more than one mix.

use crate::{Folder, assert_passes_at, assert_withheld, holding, tones, tones_lufs};
use loudline_rig::signal::{self, SILENT};
use loudline_rig::wav::{self, chunk, riff};

const SURROUND: [f64; 6] = [-30.0, -34.0, -26.0, -10.0, -24.0, -40.0];
const WEIGHTS: [f64; 6] = [1.0, 1.0, 1.0, 0.0, 1.41, 1.41];

/// A file with a mono track for each channel of `in.wav`, labelled in ffmpeg's words.
fn mono_tracks(folder: &Folder, labels: &[&str], name: &str) {
    let tracks = labels.iter().enumerate();
    let graph: Vec<_> = tracks.clone().map(|(n, label)| format!("[0]pan={label}|c0=c{n}[t{n}]")).collect();
    let maps: Vec<_> = tracks.map(|(n, _)| format!("-map [t{n}]")).collect();
    folder.ffmpeg(&format!("-filter_complex {} {} -c:a pcm_s24le {name}", graph.join(";"), maps.join(" ")));
}

#[test]
#[ignore = "needs ffmpeg"]
fn mono_tracks_are_joined_by_their_labels_and_a_downmix_is_kept_apart() {
    let levels = [&SURROUND[..], &[-20.0, -20.0]].concat();
    let folder = holding(&tones(&levels));
    let labels = ["FL", "FR", "FC", "LFE", "BL", "BR", "DL", "DR"];
    mono_tracks(&folder, &labels[..6], "six.mov");
    assert_passes_at(&folder.judged("six.mov"), tones_lufs(&SURROUND, &WEIGHTS));
    mono_tracks(&folder, &labels, "eight.mov");
    assert_withheld(&folder.judged("eight.mov"), "--channels");
    assert_passes_at(&folder.judged("--channels 1-6 eight.mov"), tones_lufs(&SURROUND, &WEIGHTS));
    assert_passes_at(&folder.judged("--channels 7,8 eight.mov"), -20.0);
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_second_track_with_sound_must_be_chosen_and_a_silent_one_need_not() {
    let folder = holding(&tones(&[-23.0; 2]));
    for name in ["a.mov", "a.mkv", "a.ogg", "a.nut"] {
        let codec = if name == "a.ogg" { "flac" } else { "pcm_s24le" };
        let two = |first: &str, second: &str| {
            let filters = format!("-filter:a:0 volume={first} -filter:a:1 volume={second}");
            folder.ffmpeg(&format!("-map 0 -map 0 {filters} -c:a {codec} {name}"));
        };
        two("1", "10dB");
        assert_withheld(&folder.judged(name), "--track");
        assert_passes_at(&folder.judged(&format!("--track 2 {name}")), -13.0);
        let each = folder.run(&format!("--json --track all {name}")).reports();
        let parts: Vec<_> = each.iter().map(|report| report["part"].as_str().unwrap()).collect();
        assert_eq!(parts, ["track 1", "track 2"]);
        folder.run(&format!("--track 3 {name}")).assert_refused("the file has 2");
        for gains in [["1", "0"], ["0", "1"]] {
            two(gains[0], gains[1]);
            assert_passes_at(&folder.judged(name), -23.0);
        }
    }
}

#[test]
fn a_programme_is_picked_from_128_channels() {
    let mut levels = [SILENT; 128];
    levels[126..].fill(-23.0);
    assert_passes_at(&holding(&tones(&levels)).judged("--channels 127-128 in.wav"), -23.0);
    levels[..2].fill(-30.0);
    let folder = holding(&tones(&levels));
    assert_withheld(&folder.judged("in.wav"), "--channels");
    for (list, cause) in
        [("0", "from 1 to 128"), ("2-1", "must rise"), ("1,1", "twice"), ("1-30", "at most 24")]
    {
        folder.run(&format!("--channels {list} in.wav")).assert_refused(cause);
    }
}

#[test]
fn surround_with_an_unlabelled_downmix_beside_it_is_not_summed() {
    let channel = |seed: u64| signal::scaled(&vec![signal::noise(seed, 96_000)], 0.05).remove(0);
    let mut audio: signal::Audio = (0..6).map(channel).collect();
    for side in 0..2 {
        let folded = (0..96_000).map(|n| audio[side][n] + 0.7 * (audio[2][n] + audio[4 + side][n]));
        audio.push(folded.collect());
    }
    assert_withheld(&holding(&audio).judged("in.wav"), "channels 7-8");
    let masked =
        riff(&[chunk(b"fmt ", &wav::extensible(8, 48_000, 0x3f)), chunk(b"data", &wav::floats(&audio))]);
    assert_withheld(&Folder::new().write("a.wav", masked).judged("a.wav"), "--channels");
}

#[test]
fn multi_mono_knows_the_names_that_studios_use() {
    let parts = |names: &[&str]| {
        let folder = Folder::new();
        for name in names {
            folder.wav(format!("in/{name}.wav"), &tones(&[-23.0]));
        }
        folder
    };
    let cases: [(&[&str], &[f64]); 4] = [
        (&["mix.Lt", "mix.Rt"], &[1.0; 2]),
        (&["mix_01_L", "mix_02_R"], &[1.0; 2]),
        (&["mix.L", "mix.C", "mix.R", "mix.S"], &[1.0; 4]),
        (&["mix.L", "mix.R", "mix.Sl", "mix.Sr"], &[1.0, 1.0, 1.41, 1.41]),
    ];
    for (names, weights) in cases {
        assert_passes_at(&parts(names).judged("--multi-mono in"), tones_lufs(&[-23.0; 4], weights));
    }
    let folder = parts(&["mix.L", "mix.R", "mix.Vog"]);
    folder.wav("in/Prelude in C.wav", &tones(&[-23.0; 2]));
    let reports = folder.run("--json --spec ebu-r128 --multi-mono in").reports();
    assert!(reports[0]["source"].as_str().unwrap().ends_with("Prelude in C.wav"));
    assert_passes_at(&reports[0], -23.0);
    assert_withheld(&reports[1], "mix.Vog.wav may be a part");
}
