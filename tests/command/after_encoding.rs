//! `--after-encoding`, against the same round trip made by hand with ffmpeg.

use crate::{holding, tone};
use loudline_rig::{assert_near, signal};

#[test]
fn without_ffmpeg_or_with_an_unknown_codec_it_says_what_is_missing() {
    let folder = holding(&tone());
    folder.run_without_ffmpeg("--after-encoding in.wav").assert_refused("needs ffmpeg");
    folder.run("--after-encoding=flac in.wav").assert_refused("aac, mp3, opus and vorbis");
}

#[test]
#[cfg(unix)]
fn a_missing_encoder_is_named() {
    use std::os::unix::fs::PermissionsExt;
    let folder = holding(&tone());
    folder.write("empty/ffmpeg", "#!/bin/sh\necho ' A....D aac  AAC'\n");
    std::fs::set_permissions(folder.path("empty/ffmpeg"), std::fs::Permissions::from_mode(0o755)).unwrap();
    folder.run_without_ffmpeg("--after-encoding=aac,mp3 in.wav").assert_refused("no encoder libmp3lame");
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_loud_master_goes_over_as_its_encoded_copy_does_and_no_file_is_left() {
    let master = signal::clipped(&signal::programme(1, 48_000, 6.0), 20.0);
    let folder = holding(&signal::scaled(&master, signal::amplitude(-1.0)));
    let report = folder.json("--after-encoding in.wav");
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1);
    let encoded = report["encoded"].as_array().unwrap();
    assert_eq!(Vec::from_iter(encoded.iter().map(|row| &row["codec"])), ["aac", "mp3", "opus", "vorbis"]);

    let by_hand =
        folder.json(folder.ffmpeg("-c:a libvorbis -b:a 160k a.ogg"))["true_peak_dbtp"].as_f64().unwrap();
    assert_near(encoded[3]["true_peak_dbtp"].as_f64(), by_hand, 0.05);
    let rise_db = by_hand - report["true_peak_dbtp"].as_f64().unwrap();
    assert_near(encoded[3]["ceiling_dbtp"].as_f64(), -rise_db - 0.15, 0.1);
    assert!(by_hand > 0.1 && report["warnings"].to_string().contains("after vorbis at 160 kb/s"));
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_quiet_programme_raises_nothing_at_a_chosen_bit_rate() {
    let report = holding(&tone()).json("--after-encoding=mp3:320 in.wav");
    assert_eq!(report["encoded"][0]["bit_rate_kbps"], 320);
    assert_near(report["encoded"][0]["true_peak_dbtp"].as_f64(), -23.0, 0.3);
    assert_eq!(report["warnings"], serde_json::json!([]));
}
