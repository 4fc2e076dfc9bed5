//! Snapshots and regions.

use super::Bench;
use super::layout::faults;
use crate::plugin::readings::set_directly;
use crate::plugin::settings::MIN_WINDOW;
use crate::plugin::{Measure, Notice};
use loudline_analysis::text::level;
use loudline_rig::signal::{self, tone};
use loudline_rig::{reference, wav};

fn on_timeline() -> Bench {
    let mut bench = Bench::sized(2, MIN_WINDOW, 1.0);
    set_directly(&bench.instance.parameters.measure, Measure::Timeline);
    bench.set(|settings| settings.is_set_up = true);
    bench
}

#[test]
fn a_kept_version_is_compared_over_the_same_stretch_and_is_saved() {
    let mut bench = on_timeline();
    bench.play_from(0.0, &tone(&[(-26.0, 9.0), (-20.0, 19.0)]));
    bench.click("Snapshots");
    bench.click("Keep this");
    bench.enter("Name of Version 1", "Before <1>");
    bench.click("Reset");
    bench.play_from(10.0, &tone(&[(-22.0, 10.0)]));
    let expected =
        ["same stretch", "−20.0", "2.0 quieter", "0.0", "0.0", "−20.0", "−2.0", "−20.0", "−2.0", "✕"];
    assert_eq!(bench.row("Before <1>"), expected);
    assert_eq!(faults(&bench, MIN_WINDOW), [""; 0]);
    bench.harness.hover_at(bench.above("0:15"));
    bench.draw();
    bench.assert_shows(&["Before <1>: S −20.0 LUFS, now −2.0 LU"]);

    let mut reopened = on_timeline();
    assert!(reopened.instance.load(&bench.instance.save()));
    reopened.draw();
    reopened.click("Snapshots: 1");
    assert_eq!(reopened.row("Before <1>"), expected);
    reopened.play_from(20.0, &tone(&[(-22.0, 20.0)]));
    assert_eq!(reopened.row("Before <1>")[0], "its own 0:28");
    reopened.click("Remove Before <1>");
    assert!(!reopened.shows("Before"));
}

#[test]
fn a_hosts_undo_takes_no_snapshot_away() {
    let mut bench = on_timeline();
    bench.play_from(0.0, &tone(&[(-20.0, 4.0)]));
    let without = bench.instance.save();
    bench.instance.snapshots.keep_present();
    let with = bench.instance.save();
    for state in [&without, &with, &without] {
        assert!(bench.instance.load(state));
        assert_eq!(bench.instance.snapshots.list.all().len(), 1);
    }
}

#[test]
fn a_reference_file_brings_its_figures_and_its_spectrum() {
    let (mut bench, folder) = (on_timeline(), tempfile::tempdir().unwrap());
    let load = |bench: &mut Bench, name: &str, bytes: &[u8]| {
        std::fs::write(folder.path().join(name), bytes).unwrap();
        bench.click("Load a file…");
        bench.enter("Path", folder.path().to_str().unwrap());
        bench.click(name);
        bench.click("Load");
        bench.instance.snapshots.load_file();
        bench.draw();
    };
    bench.click("Snapshots");
    let [low, high] = [997.0, 3981.0].map(|hz| signal::steps(48_000, hz, &[(-14.0, 8.0)]));
    let both = signal::stereo(low.iter().zip(&high).map(|(low, high)| low + high).collect());
    load(&mut bench, "hit.wav", &wav::float_file(&both, 48_000));
    bench.play_from(60.0, &tone(&[(-20.0, 10.0)]));
    let lufs = reference::Loudness::of(&both, 48_000).integrated_lufs();
    assert_eq!(
        bench.row("hit.wav")[..3],
        ["whole file, 0:08", &level(lufs), &format!("{:.1} quieter", lufs + 20.0)]
    );

    load(&mut bench, "broken.wav", b"RIFF");
    assert!(bench.instance.notices.all()[&Notice::File].starts_with("broken.wav was not"));
    assert_eq!(bench.instance.snapshots.list.all().len(), 1);

    bench.open("Spectrum");
    bench.assert_shows(&["At the present loudness:", "hit.wav"]);
    // All of the present loudness is at 1 kHz. Of the reference's, that band has the share of a tone at -14.
    bench.harness.hover_at(bench.above("1k"));
    bench.harness.run_steps(40);
    bench.assert_shows(&[&format!("+{} LU against hit.wav", level(lufs + 14.0))]);
}

#[test]
fn regions_are_named_typed_judged_and_exported() {
    let (mut bench, folder) = (on_timeline(), tempfile::tempdir().unwrap());
    bench.play_from(0.0, &tone(&[(-23.0, 12.0), (-200.0, 2.0), (-20.0, 13.33)]));
    bench.click("Regions");
    bench.drag("0:05", "0:10");
    bench.click("Add region");
    bench.enter("Name of Region 1", "<b>One</b>");
    bench.enter("Start of <b>One</b>", "0:00");
    bench.enter("End of <b>One</b>", "0:12");
    bench.harness.drag_at(bench.above("0:20"));
    bench.harness.drop_at(bench.above("0:20"));
    bench.draw();
    bench.click("Add region");
    bench.enter("Start of Region 2", "0:14");
    bench.enter("End of Region 2", "0:02");
    assert_eq!(bench.row("<b>One</b>"), ["0:00.0", "0:12.0", "−23.0", "0.0", "−23.0", "✓ Pass", "✕"]);
    assert_eq!(bench.instance.config.settings().regions[1].end_ms, 27_330);
    bench.assert_tells(&["1 region fails", "The whole"]);
    bench.click_starting("To fix");
    assert_eq!(faults(&bench, MIN_WINDOW), [""; 0]);

    bench.instance.export.edit_labels(|labels| labels[1][1] = "Ada & Sons".to_owned());
    let part = bench.instance.export.part(&bench.instance.reports, None);
    bench.instance.export.write(vec![part], folder.path());
    let page = std::fs::read_to_string(bench.instance.export.latest().unwrap()).unwrap();
    assert!(page.contains("<td>&lt;b&gt;One&lt;/b&gt;</td><td>0:00.0–0:12.0</td><td>−23.0</td>"));
    assert!(
        page.contains("<td>Region 2</td><td>0:14.0–0:27.3</td><td>−20.0</td>") && page.contains("The whole")
    );
    assert!(!page.contains("<b>One"));
    assert!(page.contains("<th>Client</th><td>Ada &amp; Sons</td>") && !page.contains("Operator"));
}
