//! Buffers that are null, missing, surplus or on top of one another.

use crate::{both_hosts, result, summary};
use loudline_rig::assert_reads;
use loudline_rig::host::{Buffers, Transport};
use loudline_rig::signal::{self, Audio, tone};
use serde_json::json;

/// What the two outputs must hold. `None` is for one that the host did not give.
fn expected_outputs(buffers: Buffers, input: &Audio) -> [Option<Vec<f32>>; 2] {
    let [left, right] = [0, 1].map(|channel| Some(input[channel].clone()));
    let silence = Some(vec![0.0; input[0].len()]);
    match buffers {
        Buffers::NullInputChannel | Buffers::FewerInputs => [left, silence],
        Buffers::NullInputList | Buffers::NoInputBus => [silence.clone(), silence],
        Buffers::NullOutputChannel | Buffers::FewerOutputs => [left, None],
        Buffers::NullOutputList | Buffers::NoOutputBus | Buffers::NoOutputChannels => [None, None],
        _ => [left, right],
    }
}

fn can_be_measured(buffers: Buffers) -> bool {
    use Buffers::*;
    ![SoundInSurplusChannel, DoublePrecision, NullInputChannel, NullInputList, NoInputBus, FewerInputs]
        .contains(&buffers)
}

#[test]
fn all_audio_that_can_be_passed_through_is() {
    let input = vec![signal::noise(1, 1000), signal::noise(2, 1000)];
    for buffers in Buffers::ALL {
        for mut host in both_hosts() {
            // This leaves noise in the outputs, so that silence has to be written.
            host.player.process(&signal::scaled(&input, 0.5), 0..1000, Transport::Playing);
            host.player.buffers = buffers;
            host.player.process(&input, 0..1000, Transport::Playing);
            for (output, expected) in host.player.output.iter().zip(expected_outputs(buffers, &input)) {
                assert!(expected.is_none_or(|expected| *output == expected), "{buffers:?}");
            }
        }
    }
}

#[test]
fn a_block_is_measured_or_else_is_a_gap() {
    let audio = tone(&[(-23.0, 2.0)]);
    for buffers in Buffers::ALL {
        for mode in ["Transport", "Timeline", "Manual"] {
            for mut host in both_hosts() {
                host.set("Measure", mode);
                host.play(&signal::part(&audio, 0..48_000));
                // Half a millisecond is less than any host's rounding.
                host.player.buffers = buffers;
                host.player.process(&audio, 48_000..48_024, Transport::Playing);
                host.player.buffers = Buffers::Separate;
                host.play(&signal::part(&audio, 48_024..96_000));
                let report = host.report();
                assert_reads(&report, &[("integrated_lufs", -23.0), ("true_peak_dbtp", -23.0)], 0.02);
                if can_be_measured(buffers) {
                    assert_eq!(result(&report), "pass", "{buffers:?} in {mode}");
                } else {
                    assert!(
                        summary(&report).contains("not measured: 0:01.0,"),
                        "{buffers:?} in {mode}: {report}"
                    );
                    assert_eq!(report["gaps"], json!([{"start_s": 1.0, "end_s": 1.0}]));
                }
            }
        }
    }
}

#[test]
fn audio_that_is_missed_at_the_start_of_play_belongs_to_that_programme_alone() {
    let audio = tone(&[(-23.0, 2.0)]);
    for mut host in both_hosts() {
        for is_first_block_missed in [false, true, false] {
            host.player.position_frames = 0;
            host.player.buffers = if is_first_block_missed { Buffers::NoInputBus } else { Buffers::Separate };
            host.player.process(&audio, 0..512, Transport::Playing);
            host.player.buffers = Buffers::Separate;
            host.play(&signal::part(&audio, 512..96_000));
            host.stop();
        }
        assert_eq!(host.reports().iter().map(result).collect::<Vec<_>>(), ["pass", "not_assessed", "pass"]);
    }
}

#[test]
fn an_inactive_bus_while_the_host_stands_still_is_no_gap() {
    let audio = tone(&[(-23.0, 2.0)]);
    for mut host in both_hosts() {
        for _ in 0..2 {
            host.player.buffers = Buffers::NullInputList;
            host.player.process(&audio, 0..512, Transport::Stopped);
            host.player.buffers = Buffers::Separate;
            host.play(&audio);
        }
        assert_eq!(result(&host.report()), "pass");
    }
}
