//! `--target` and `--true-peak`, and a target with no tolerance.

use super::*;
use loudline_rig::assert_reads;

fn result(folder: &Folder, arguments: &str) -> Value {
    folder.json(&format!("{arguments} in.wav"))["verdict"]["result"].clone()
}

#[test]
fn a_target_holds_within_half_a_unit_and_a_ceiling_to_the_tenth() {
    let folder = holding(&tone());
    for (arguments, expected) in [
        ("--target -22.5", "pass"),
        ("--target -22.4", "fail"),
        ("--target -23.6", "fail"),
        ("--true-peak -23", "pass"),
        ("--true-peak -23.1", "fail"),
        ("--target -23 --true-peak -24", "fail"),
    ] {
        assert_eq!(result(&folder, arguments), expected, "{arguments}");
    }
    assert_passes_at(&folder.json("--target -16 --true-peak -1.5 --normalize out in.wav"), -16.0);
    folder.run("--target 16 in.wav").assert_refused("did you mean -16?");
}

#[test]
fn beside_a_spec_they_replace_its_values_and_its_tolerance_stays() {
    let folder = holding(&tone());
    let verdict = folder.json("--spec ebu-r128-live --target -22 in.wav")["verdict"].clone();
    assert_eq!(verdict["summary"], "Passes EBU R 128 (live) (modified)");
    assert_eq!(result(&folder, "--spec ebu-r128 --target -22.6"), "fail");
    assert_eq!(result(&folder, "--spec ebu-r128 --true-peak -24"), "fail");
    assert_eq!(result(&folder, "--spec ebu-r128-s2 --target -21"), "pass");
}

#[test]
fn a_short_sound_is_judged_and_corrected_by_its_own_loudness() {
    let folder = holding(&signal::tone(&[(-30.0, 0.2)]));
    assert_eq!([result(&folder, "--target -30"), result(&folder, "--target -20")], ["pass", "fail"]);
    assert_eq!(result(&folder, "--spec ebu-r128"), "not_assessed");
    let run = folder.run("--json --target -20 --true-peak -1 --normalize out in.wav");
    assert_eq!(run.code, 0, "{}", run.out);
    assert_reads(&folder.json("out/in.wav"), &[("short_sound_lufs", -20.0)], 0.03);
}

#[test]
fn a_target_with_no_tolerance_passes_within_a_tenth_and_is_otherwise_not_assessed() {
    let folder = holding(&tone());
    for (target_lufs, expected) in [(-23.1, "pass"), (-22.9, "pass"), (-23.2, "not_assessed")] {
        assert_eq!(
            result(folder.write("s.toml", format!("target_lufs = {target_lufs}")), "--spec s.toml"),
            expected
        );
    }
    assert_passes_at(&folder.json("--spec itu-bs1864 --normalize out in.wav"), -24.0);
}

#[test]
fn a_line_that_was_pasted_gives_the_clean_lines_result() {
    let folder = holding(&tone());
    let clean = folder.run("--json --target -16 --true-peak -1.5 in.wav").out;
    let pasted = ["—json", "–target\u{a0}−16", "--true-peak", "-1,5\u{a0}dBTP", "in.wav"];
    assert_eq!(folder.pipe(pasted, &[]).out, clean);
    folder.run("--spec netflx in.wav").assert_refused("did you mean netflix?");
    folder.run("--spec R128 in.wav").assert_refused("did you mean ebu-r128?");
    // A file of that name is still an input.
    assert_eq!(
        folder.wav("6", &tone()).json("--target -16 --normalize out --limit 6")["normalize"]["original"],
        "6"
    );
}

#[test]
fn a_new_target_moves_no_other_limit() {
    let folder = holding(&tone());
    for spec in ["target_lufs = -27\ntolerance_lu = 1\nmax_programme_lufs = -24", "max_programme_lufs = -24"]
    {
        assert_eq!(result(folder.write("s.toml", spec), "--spec s.toml --target -23"), "fail", "{spec}");
    }
}
