//! Six stems and their master in Ardour, each with a Loudline: an export, and then a loop.

use super::ardour::{Ardour, TICKS_PER_FRAME, install};
use crate::build::Built;
use anyhow::{Context, Result, ensure};
use loudline_rig::assert_reads;
use loudline_rig::host::{self, Host};
use loudline_rig::mixdown::{CHORUS_S, Mixdown, RATE_HZ, SECONDS, reference_figures};
use serde_json::{Value, json};

pub fn test(built: &Built) -> Result<()> {
    let home = tempfile::tempdir()?;
    install(built, home.path())?;
    let ardour = &Ardour { home: home.path(), session: home.path().join("stems"), plugin: "Loudline" };
    let mixdown = Mixdown::build();
    let names: Vec<String> = mixdown.stems.iter().map(|(name, _)| name.to_string()).collect();
    ardour.create(2)?;
    ardour.step("build_stems", &names)?;
    ardour.put_on_tracks(&Vec::from_iter(mixdown.stems.iter().map(|(name, audio)| (*name, audio))))?;
    ardour.step("export", &[SECONDS.to_string()])?;
    // All seven must have the chorus at the same place of their own measurements.
    let chorus =
        json!([{"name": "Chorus", "start_ms": CHORUS_S.start * 1000, "end_ms": CHORUS_S.end * 1000}]);
    for (name, audio) in mixdown.tracks() {
        let mut host = Host::new(&host::load(&built.clap()), RATE_HZ, 2);
        host.reopen(&ardour.saved_state(name)?);
        host.configure(json!({"regions": chorus}));
        let report = host.report_after_reopening(SECONDS as f64 + 0.01);
        let [lufs, dbtp] = reference_figures(&audio, CHORUS_S.start as f64..CHORUS_S.end as f64);
        assert_reads(&report["regions"][0], &[("integrated_lufs", lufs), ("true_peak_dbtp", dbtp)], 0.05);
    }
    loops_over_the_over(ardour, mixdown.over_s)
}

fn loops_over_the_over(ardour: &Ardour, over_s: f64) -> Result<()> {
    let [start_s, end_s] = [over_s - 0.75, over_s + 1.283];
    let [start, end] =
        [start_s, end_s].map(|seconds| (seconds * f64::from(RATE_HZ)) as usize * TICKS_PER_FRAME);
    let location = format!(
        r#"<Location id="990000" name="Loop" start="a{start}" end="a{end}" flags="IsAutoLoop" locked="0"/>"#
    );
    let file = ardour.session.join("session.ardour");
    let xml = std::fs::read_to_string(&file)?.replace("<Locations/>", "<Locations></Locations>");
    std::fs::write(&file, xml.replace("</Locations>", &format!("{location}</Locations>")))?;

    let (_, reports) = ardour.step("loop", &[])?;
    let of_master =
        reports.iter().rfind(|report| report["source"] == "Master").context("the master left no report")?;
    ensure!(of_master["duration_s"].as_f64() > Some(2.0 * (end_s - start_s)), "it did not loop: {of_master}");
    let checks = of_master["verdict"]["checks"].as_array().context("there is no verdict")?;
    let overs = checks
        .iter()
        .find(|check| check["name"] == "true_peak")
        .map_or(&Value::Null, |check| &check["times"]);
    ensure!(overs.as_array().is_some_and(|overs| overs.len() == 1), "the over is not told once: {of_master}");
    assert_reads(&overs[0], &[("start_s", over_s - 0.05), ("end_s", over_s + 0.05)], 0.055);
    Ok(())
}
