//! Limits that are set on screen.

use super::Bench;
use crate::delivery::spec_file;
use crate::render::words::Words;
use loudline_rig::signal::tone;

#[test]
fn limits_start_from_a_spec_and_are_kept_as_a_preset_and_exported() {
    let (mut bench, folder) = (Bench::new(2), tempfile::tempdir().unwrap());
    *bench.instance.presets.folder.lock() = Some(folder.path().join("presets"));
    bench.play_from(0.0, &tone(&[(-20.0, 4.0)]));
    bench.click("Spec");
    bench.click("Edit the limits…");
    bench.enter("Name", "House \"A\"");
    bench.enter("Target loudness", "loud");
    bench.assert_shows(&["Target loudness must be a number"]);
    bench.enter("Target loudness", "−20,0");
    bench.click("Use and keep as a preset");
    bench.assert_shows(&["✓ Passes House \"A\"", "The preset is in the menu"]);

    let mut other = Bench::new(2);
    *other.instance.presets.folder.lock() = Some(folder.path().join("presets"));
    other.draw();
    other.click("Spec");
    other.click("House \"A\"");
    other.click("Spec");
    other.click("Edit the limits…");
    other.click("Use and export…");
    other.enter("Path", folder.path().to_str().unwrap());
    other.click("Export here");
    let (spec, _) = spec_file::load(&other.instance.export.latest().unwrap()).unwrap();
    assert_eq!(Some(&spec), bench.instance.config.spec().as_ref());
    let limits = Words::EDITOR.limits(&spec);
    assert!(spec.target_lufs == Some(-20.0) && limits.contains("−1.0 dBTP"), "{limits}");
}
