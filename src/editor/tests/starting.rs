//! The first clicks, and the defaults.

use super::Bench;
use crate::plugin::settings::View;
use crate::plugin::{Measure, defaults};
use loudline_rig::signal::tone;

#[test]
fn one_click_sets_a_spec_and_a_scale_that_holds_a_loud_master() {
    let mut bench = Bench::new(2);
    bench.play(&tone(&[(-7.0, 4.0)]));
    bench.assert_shows(&["● EBU Mode", "What is the work?", "▲▲", "Fails EBU R 128 so far"]);
    let banner = bench.texts().into_iter().find(|painted| painted.text.contains("Fails")).unwrap().colour;
    assert!(banner.r() <= banner.b(), "a spec that nobody chose is red");
    bench.click("Music");
    bench.assert_shows(&["Spotify will turn it down by 7.0 dB so far"]);
    assert!(!bench.shows("▲▲") && !bench.shows("What is the work?"));
    bench.processor.interrupt();
    bench.draw();
    assert!(!bench.shows("so far"));

    bench.click("Settings");
    for (work, spec) in [
        ("Podcast", "apple-podcasts"),
        ("Audiobook", "acx"),
        ("Broadcast", "ebu-r128"),
        ("Film and TV", "netflix"),
        ("Just measuring", "none"),
    ] {
        bench.click(work);
        assert_eq!(bench.instance.parameters.chosen().name(), spec);
    }
    assert!(bench.instance.figures.refresh().assessment.verdicts.is_empty() && !bench.shows("Target −"));
}

#[test]
fn the_menu_groups_the_specs() {
    let mut bench = Bench::new(2);
    bench.click("Spec");
    bench.assert_shows(&["BROADCAST", "STREAMING SERVICES", "CINEMA"]);
    bench.click("ACX");
    bench.play(&tone(&[(-17.0, 2.0)]));
    bench.assert_shows(&["RMS −20.0 dBFS"]);
}

#[test]
fn defaults_start_a_new_instance_and_say_so_until_a_project_is_loaded() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("new/defaults.json");
    let mut first = Bench::new(2);
    let project = first.instance.save();
    first.click("Music");
    first.set(|settings| settings.report_folder = "private".to_owned());
    first.instance.errands.save_defaults(path.clone());
    first.draw();
    first.assert_shows(&["New instances will start like this one"]);

    let second = Bench::new(2);
    defaults::apply(&second.instance.config, &path).unwrap();
    let settings = second.instance.config.settings();
    assert_eq!((second.instance.parameters.chosen().name(), settings.full_scale), ("spotify", true));
    assert_eq!(settings.report_folder, "");
    let says_so = || {
        second
            .instance
            .figures
            .refresh()
            .assessment
            .findings
            .iter()
            .any(|finding| finding.detail.kind() == crate::check::FindingKind::FromDefaults)
    };
    assert!(says_so());
    assert!(second.instance.load(&project));
    assert!(!says_so() && !second.instance.config.settings().full_scale);
}

#[test]
fn the_sample_of_the_defaults_opens_and_any_part_of_it_costs_nothing() {
    let (folder, sample) =
        (tempfile::tempdir().unwrap(), include_str!("../../../tests/samples/defaults-v1.json"));
    let (path, bench) = (folder.path().join("defaults.json"), Bench::new(2));
    let config = &bench.instance.config;
    for length in 0..sample.trim_end().len() {
        std::fs::write(&path, &sample[..length]).unwrap();
        defaults::apply(config, &path);
        assert_eq!((config.parameters.chosen().name(), config.settings()), ("ebu-r128", Default::default()));
    }
    std::fs::write(&path, sample).unwrap();
    defaults::apply(config, &path).unwrap();
    assert_eq!(
        (config.parameters.chosen().name(), config.parameters.measure.value()),
        ("acx", Measure::Timeline)
    );
    assert_eq!(
        (config.settings().view, config.settings().lkfs, config.own_target_lufs()),
        (View::Compact, true, -19.0)
    );
}

#[test]
fn a_quiet_episode_is_said_to_sound_quieter_and_has_one_distance() {
    let mut bench = Bench::new(2);
    bench.play_from(0.0, &tone(&[(-22.4, 10.0), (-1.0, 0.002), (-22.4, 10.0)]));
    bench.click("Podcast");
    let texts = bench.texts().into_iter().map(|painted| painted.text);
    let distances: Vec<_> = texts
        .filter_map(|text| Some(text.split_once(" LU under")?.0.rsplit(' ').next()?.to_owned()))
        .collect();
    assert!(distances.len() == 2 && distances[0] == distances[1], "{distances:?}");
    bench.click("Spec");
    bench.click("Spotify");
    bench.assert_shows(&["quieter"]);
    assert!(!bench.shows("as it is"));
}
