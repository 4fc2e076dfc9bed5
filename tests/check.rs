//! The module `check`, as another program would use it.

use std::ops::ControlFlow;

use loudline_meter::check::{Album, Check, Effect, ErrorKind, FindingKind, Input, Outcome, Page, Part, Spec};
use loudline_meter::{Ballistics, Channel, ClassicMeter, ClassicOptions, Layout, Meter, Options};
use loudline_rig::signal::{self, tone};
use loudline_rig::{assert_near, wav};

#[test]
fn a_file_gives_its_figures_history_verdict_and_reports() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mix <1>.wav");
    std::fs::write(&path, wav::float_file(&tone(&[(-23.0, 4.0), (-0.5, 0.1), (-23.0, 0.9)]), 48_000))
        .unwrap();
    let check = Check::new().spec(Spec::find("ebu-r128").unwrap());
    let report = check.file(&path).unwrap();
    assert_near(report.figures().sample_peak_dbfs, -0.5, 0.01);
    let history: Vec<_> = report.history().collect();
    assert_eq!((history.len(), history[29].time_s), (50, 3.0));
    assert_near(history[29].short_term_lufs, -23.0, 0.01);
    let verdict = report.verdict().unwrap();
    let peak = verdict.limits().find(|limit| limit.name == "true_peak").unwrap();
    assert_eq!((verdict.outcome(), peak.max, peak.broken_s[0].start), (Outcome::Fail, Some(-1.0), 4.0));
    assert!(report.json().contains(r#""result":"fail""#) && report.html().contains("mix &lt;1&gt;.wav"));

    let parts = ["1", "2"].map(|list| Part::Channels(list.parse().unwrap()));
    let (mut album, mut page) = (Album::default(), Page::default());
    for result in check.input(&Input::file(&path), &parts) {
        album.add(&result);
        page.add(&result);
    }
    assert_near(album.finish(&check).unwrap().figures().duration_s, 10.0, 1e-9);
    assert!(page.html().contains("[channel 2]"));
}

#[test]
fn errors_name_the_input_and_the_cause() {
    assert!(
        Check::new().file("absent.wav").unwrap_err().to_string().starts_with("absent.wav: cannot be read")
    );
    assert!(Spec::find("ebu").unwrap_err().cause().contains("did you mean ebu-r128?"));
    let mut feed = Check::new().samples(48_000, Layout::STEREO).unwrap();
    assert!(
        feed.process(&[&[0_i16; 3][..], &[0; 2]]).is_err() && feed.process_interleaved(&[0_i32; 3]).is_err()
    );
    assert_eq!(feed.finish("nothing").figures().duration_s, 0.0);
}

#[test]
fn errors_have_a_kind_that_a_program_can_match_on() {
    let folder = tempfile::tempdir().unwrap();
    let kind_of = |check: &Check, bytes: &[u8]| {
        let path = folder.path().join("mix.wav");
        std::fs::write(&path, bytes).unwrap();
        check.file(path).unwrap_err().kind()
    };
    let whole = wav::float_file(&tone(&[(-23.0, 1.0)]), 48_000);
    assert_eq!(kind_of(&Check::new(), &[]), ErrorKind::NotAudio);
    assert_eq!(kind_of(&Check::new(), &whole[..whole.len() / 2]), ErrorKind::Damaged);
    assert_eq!(kind_of(&Check::new(), &wav::float_file(&tone(&[(-23.0, 1.0)]), 100)), ErrorKind::Unsupported);
    assert_eq!(kind_of(&Check::new().layout(Layout::MONO), &whole), ErrorKind::InvalidRequest);
    let too_late = Check::new().range(Some("0:05".parse().unwrap()), None).unwrap();
    assert_eq!(kind_of(&too_late, &whole), ErrorKind::InvalidRequest);
    assert_eq!(kind_of(&Check::new().watch(|_| ControlFlow::Break(())), &whole), ErrorKind::Cancelled);
    assert_eq!(Check::new().file("absent.wav").unwrap_err().kind(), ErrorKind::Unreadable);
    assert_eq!(Spec::find("ebu").unwrap_err().kind(), ErrorKind::InvalidSpec);
    let over_itself = Check::new().spec(Spec::find("ebu-r128").unwrap()).normalise(
        &Input::file(folder.path().join("mix.wav")),
        &Part::Programme,
        folder.path(),
    );
    assert_eq!(over_itself.unwrap_err().kind(), ErrorKind::Unwritable);
}

#[test]
fn findings_are_typed() {
    let mut feed = Check::new().samples(48_000, Layout::STEREO).unwrap();
    feed.process(&signal::tone_clipped_at(2.0..3.0, 4.0)).unwrap();
    let [finding] = &feed.finish("").findings()[..] else { panic!("there is not exactly one finding") };
    assert_eq!(
        (finding.kind, finding.effect, &finding.channels[..]),
        (FindingKind::Clipping, Effect::Warning, &[Channel::Right][..])
    );
    assert_near(finding.times_s[0].start, 2.0, 0.001);
}

#[test]
fn the_classic_meters_are_read_only_if_they_were_on() {
    let finish = |check: Check| {
        let mut feed = check.samples(48_000, Layout::STEREO).unwrap();
        feed.process(&tone(&[(-18.0, 3.0)])).unwrap();
        feed.finish("")
    };
    assert!(finish(Check::new()).classic_readings().is_none());
    let report =
        finish(Check::new().classic_meters(ClassicOptions::default().with(ClassicMeter::Vu)).unwrap());
    let bars: Vec<_> = report.classic_readings().unwrap().bars(ClassicMeter::Vu).collect();
    assert_eq!(bars.len(), 2);
    // A sine that peaks at the line-up level reads 0 VU.
    assert_near(bars[1].level_db, 0.0, 0.05);
}

#[test]
fn masked_dialogue_lies_where_the_rest_of_the_mix_is_as_loud_as_the_stem() {
    let folder = tempfile::tempdir().unwrap();
    let stem = signal::stereo(signal::syllables(-24.0, 30.0));
    let music = signal::steps(48_000, 3000.0, &[(-60.0, 10.0), (-24.0, 10.0), (-60.0, 10.0)]);
    let mix = signal::stereo(stem[0].iter().zip(music).map(|(speech, music)| speech + music).collect());
    for (name, audio) in [("stem.wav", &stem), ("mix.wav", &mix)] {
        std::fs::write(folder.path().join(name), wav::float_file(audio, 48_000)).unwrap();
    }
    let masked = |check: Check| check.file(folder.path().join("mix.wav")).unwrap().masked_dialogue_s();
    assert_eq!(masked(Check::new()), None);
    let places = masked(Check::new().dialogue_stem(folder.path().join("stem.wav")).unwrap()).unwrap();
    assert_eq!(places.len(), 1);
    assert_near(places[0].start, 10.0, 1.0);
    assert_near(places[0].end, 20.0, 1.0);
}

#[test]
fn integers_have_the_full_scale_of_their_type() {
    let audio = tone(&[(-23.0, 1.0)]);
    let check = Check::new();
    let [mut short, mut long] = [(); 2].map(|()| check.samples(48_000, Layout::DUAL_MONO).unwrap());
    short.process(&[audio[0].iter().map(|x| (x * 32_768.0).round() as i16).collect::<Vec<_>>()]).unwrap();
    long.process_interleaved(&audio[0].iter().map(|x| (x * 2_f32.powi(31)) as i32).collect::<Vec<_>>())
        .unwrap();
    for feed in [short, long] {
        assert_near(feed.finish("tone").figures().integrated_lufs, -23.0, 0.01);
    }
}

#[test]
fn a_meter_and_a_check_agree_in_every_mode() {
    let changes: [fn(&mut Options); 6] = [
        |_| (),
        |options| options.ungated = true,
        |options| options.ballistics = Ballistics::Fast,
        |options| {
            options.integration_window_s = Some(7.0);
            options.range_window_s = Some(12.0);
        },
        |options| {
            options.integration_window_s = Some(7.0);
            options.ungated = true;
        },
        |options| {
            options.range.window_s = 1.5;
            options.range.low_percentile = 20.0;
        },
    ];
    let audio = signal::programme(4, 44_100, 31.37);
    for change in changes {
        let mut options = Options::default();
        change(&mut options);
        let mut meter = Meter::with_options(44_100, Layout::STEREO, options).unwrap();
        let mut feed = Check::new().options(options).unwrap().samples(44_100, Layout::STEREO).unwrap();
        meter.process(&audio).unwrap();
        feed.process(&audio).unwrap();
        let (read, checked) = (meter.final_readings(), feed.finish("").figures());
        for (of_meter, of_check) in [
            (read.integrated_lufs, checked.integrated_lufs),
            (read.loudness_range_lu, checked.loudness_range_lu),
            (read.max_momentary_lufs, checked.max_momentary_lufs),
            (read.max_short_term_lufs, checked.max_short_term_lufs),
            (read.true_peak_dbtp, checked.true_peak_dbtp),
        ] {
            assert_near(of_meter, of_check.unwrap(), 1e-4);
        }
    }
}

#[test]
fn an_input_that_is_cut_while_it_is_copied_gets_the_blame() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.wav");
    std::fs::write(
        &path,
        loudline_rig::wav::float_file(&loudline_rig::signal::tone(&[(-30.0, 5.0)]), 48_000),
    )
    .unwrap();
    let file = std::fs::File::options().write(true).open(&path).unwrap();
    let check = Check::new().spec(Spec::find("ebu-r128").unwrap()).watch(move |progress| {
        if progress.stage == loudline_meter::check::Stage::Writing {
            file.set_len(100_000).unwrap();
        }
        std::ops::ControlFlow::Continue(())
    });
    let error =
        check.normalise(&Input::file(&path), &Part::Programme, folder.path().join("out")).unwrap_err();
    assert_eq!((error.kind(), folder.path().join("out").exists()), (ErrorKind::Damaged, false));
}
