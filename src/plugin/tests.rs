//! What happens when the other threads fall behind. No worker runs here.

use super::output::reports::Retry;
use super::shared::parameters::SpecChoice;
use super::shared::readings::set_directly;
use super::{Bus, Instance, Processor, Transport};
use crate::assessment::Assessment;
use crate::delivery::Outcome;
use crate::render::words::Words;
use loudline_rig::{assert_near, signal};
use std::sync::Arc;
use std::time::Duration;

const RATE_HZ: u32 = 8000;

fn instance(spec: SpecChoice) -> (Arc<Instance>, Processor) {
    let (instance, mut processor) = Instance::new();
    set_directly(&instance.parameters.spec, spec);
    instance.activate(Bus::unnamed(RATE_HZ, 2));
    processor.activate(Bus::unnamed(RATE_HZ, 2));
    (instance, processor)
}

/// Bounces while it holds the takes, so that it would hang if the audio thread waited for them.
fn bounce(instance: &Instance, processor: &mut Processor, minutes: i64) -> Assessment {
    let minute = signal::stereo(signal::steps(RATE_HZ, 997.0, &[(-23.0, 60.0)]));
    let lock = instance.takes.lock();
    for number in 0..minutes {
        processor.process(&minute, &Transport::playing_at(number * 60 * i64::from(RATE_HZ)));
    }
    processor.interrupt();
    drop(lock);
    instance.catch_up();
    instance.takes.lock().current.assess(&instance.config)
}

#[test]
fn a_full_ring_is_counted_and_blocks_a_pass() {
    for (minutes, outcome) in [(24, Outcome::Pass), (26, Outcome::NotAssessed)] {
        let (instance, mut processor) = instance(SpecChoice::EbuR128);
        let assessment = bounce(&instance, &mut processor, minutes);
        assert_eq!(assessment.verdict().unwrap().outcome, outcome);
        assert_eq!(
            Words::EDITOR
                .messages(assessment.findings.iter())
                .iter()
                .any(|warning| warning.contains("was lost")),
            outcome != Outcome::Pass
        );
    }
}

#[test]
fn a_ten_minute_bounce_is_heard_whole_and_a_longer_one_says_that_it_was_not() {
    for (minutes, outcome) in [(10, Outcome::Pass), (11, Outcome::NotAssessed)] {
        let (instance, mut processor) = instance(SpecChoice::Netflix);
        let Assessment { summary, verdicts, .. } = bounce(&instance, &mut processor, minutes);
        assert_eq!(
            (summary.dialogue.unwrap().is_complete(), verdicts[0].outcome),
            (outcome == Outcome::Pass, outcome)
        );
        assert_near(summary.integrated_lufs, -23.0, 0.02);
        assert_eq!(summary.duration_s, 60.0 * minutes as f64);
    }
}

#[test]
fn audio_that_outruns_the_other_meters_keeps_them_out_of_the_report() {
    let (instance, mut processor) = instance(SpecChoice::EbuR128);
    instance.config.change_settings(|settings| settings.comparison = true);
    instance.open_taps();
    assert_eq!(bounce(&instance, &mut processor, 2).verdict().unwrap().outcome, Outcome::Pass);
    let assessment = instance.reports.assess(&instance.takes.lock().current);
    assert!(
        assessment.meters.comparison.is_none()
            && Words::EDITOR.messages(assessment.findings.iter())[0].contains("too fast")
    );
}

#[test]
fn lost_slices_are_charged_to_the_measurement_that_lost_them() {
    let (instance, mut processor) = instance(SpecChoice::EbuR128);
    let minute = signal::stereo(signal::steps(RATE_HZ, 997.0, &[(-23.0, 60.0)]));
    for number in 0..28 {
        processor.process(&minute, &Transport::playing_at(number * 60 * i64::from(RATE_HZ)));
    }
    processor.interrupt();
    // Play starts over, too briefly for a slice, before anyone has drained the ring.
    processor.process(&signal::part(&minute, 0..80), &Transport::playing_at(0));
    let mut takes = instance.takes.lock();
    assert_eq!(takes.current.lost_slices, 0);
    takes.undo(false);
    let kept_slices = (takes.current.duration_s() * 10.0).round() as u32;
    // The stop offered the empty slice after the last as well.
    assert_eq!(kept_slices + takes.current.lost_slices, 28 * 600 + 1);
}

#[test]
fn saving_leaves_the_speech_backlog_to_the_worker() {
    let (instance, mut processor) = instance(SpecChoice::Netflix);
    processor
        .process(&signal::stereo(signal::steps(RATE_HZ, 997.0, &[(-23.0, 10.0)])), &Transport::playing_at(0));
    assert!(String::from_utf8(instance.save()).unwrap().contains("measurement"));
    assert!(instance.speech.run_if_free());
}

#[test]
fn a_panic_in_a_job_is_shown_and_blocks_a_pass() {
    let (instance, mut processor) = instance(SpecChoice::EbuR128);
    bounce(&instance, &mut processor, 1);
    let outcome = |assessment: &Assessment| assessment.verdict().unwrap().outcome;
    assert_eq!(outcome(&instance.figures.refresh().assessment), Outcome::Pass);
    instance.guarded::<()>("testing", || panic!("on purpose"));
    assert!(instance.notices.all()[&super::Notice::Fault].contains("while testing"));
    assert_eq!(outcome(&instance.figures.latest().assessment), Outcome::NotAssessed);
    assert_eq!(outcome(&instance.takes.lock().current.assess(&instance.config)), Outcome::NotAssessed);
}

#[test]
fn a_report_goes_to_a_folder_that_was_chosen_while_its_writer_waited() {
    let ((instance, mut processor), folder) = (instance(SpecChoice::EbuR128), tempfile::tempdir().unwrap());
    let takes = instance.takes.lock();
    std::thread::scope(|scope| {
        scope.spawn(|| instance.reports.write(Retry::AfterAWhile));
        // This gives the worker time to come as far as the lock.
        std::thread::sleep(Duration::from_millis(100));
        let path = folder.path().to_string_lossy().into_owned();
        instance.config.change_settings(|settings| settings.report_folder = path);
        processor.process(&signal::tone(&[(-23.0, 1.0)]), &Transport::playing_at(0));
        processor.interrupt();
        drop(takes);
    });
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 1);
}
