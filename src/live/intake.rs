//! What runs on the sound card's thread. As in the plugin, nothing here allocates, frees or locks.

use crate::editor::standalone::InputChoice;
use crate::plugin::{Instance, Processor, Transport};
use cpal::{ErrorKind, FromSample, Sample};
use loudline_engine::meter::MAX_CHANNELS;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::Sender;

const BLOCK_FRAMES: usize = 256;

/// Lends the processor to a stream, and sends it back when the stream lets go, so that it needs no lock.
pub struct Loan {
    pub processor: Option<Processor>,
    pub lender: Sender<Processor>,
}

impl Drop for Loan {
    fn drop(&mut self) {
        if let Some(mut processor) = self.processor.take() {
            processor.interrupt();
            // Sending fails only if the program is ending, and then nothing needs the processor.
            _ = self.lender.send(processor);
        }
    }
}

/// Takes the device's samples.
pub struct Intake {
    loan: Loan,
    instance: Arc<Instance>,
    device_channels: usize,
    first_channel: usize,
    planar: Box<[[f32; BLOCK_FRAMES]]>,
    is_after_loss: Arc<AtomicBool>,
}

/// Takes the device's errors, which ALSA, WASAPI and CoreAudio give on the audio thread.
pub struct ErrorIntake {
    instance: Arc<Instance>,
    is_after_loss: Arc<AtomicBool>,
    errors: rtrb::Producer<ErrorKind>,
}

/// `errors` leads to a thread that may put them into words.
pub fn intakes(
    loan: Loan,
    instance: &Arc<Instance>,
    choice: &InputChoice,
    device_channels: u16,
    errors: rtrb::Producer<ErrorKind>,
) -> (Intake, ErrorIntake) {
    let is_after_loss = Arc::new(AtomicBool::new(false));
    let intake = Intake {
        loan,
        instance: instance.clone(),
        device_channels: device_channels.into(),
        first_channel: usize::from(choice.first_channel - 1),
        planar: vec![[0.0; BLOCK_FRAMES]; choice.channels.into()].into(),
        is_after_loss: is_after_loss.clone(),
    };
    (intake, ErrorIntake { instance: instance.clone(), is_after_loss, errors })
}

impl Intake {
    pub fn take<T: Sample>(&mut self, interleaved: &[T])
    where
        f32: FromSample<T>,
    {
        let Some(processor) = &mut self.loan.processor else { return };
        self.instance.guarded_on_audio_thread("measuring", || {
            if self.is_after_loss.swap(false, Relaxed) {
                // To join the audio across the loss would show a peak that it never had.
                processor.interrupt();
            }
            for block in interleaved.chunks(BLOCK_FRAMES * self.device_channels) {
                let frames = block.chunks_exact(self.device_channels);
                let mut channels: [&[f32]; MAX_CHANNELS] = Default::default();
                let count = self.planar.len();
                for (number, (samples, channel)) in self.planar.iter_mut().zip(&mut channels).enumerate() {
                    for (sample, frame) in samples.iter_mut().zip(frames.clone()) {
                        *sample = frame[self.first_channel + number].to_sample();
                    }
                    *channel = &samples[..frames.len()];
                }
                processor.process(&channels[..count], &Transport::default());
            }
        });
    }
}

impl ErrorIntake {
    pub fn take(&mut self, error: ErrorKind) {
        // Without real-time priority the stream still runs, and an overrun would be reported by itself.
        if error != ErrorKind::RealtimeDenied {
            self.is_after_loss.store(true, Relaxed);
            if !self.instance.parameters.pause.value() {
                self.instance.controls.has_dropout.store(true, Relaxed);
            }
        }
        // If the list is full, the user is about to be told of trouble anyway.
        _ = self.errors.push(error);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::delivery::Outcome;
    use crate::plugin::readings::set_directly;
    use crate::plugin::{Bus, Measure};
    use crate::render::words::Words;
    use loudline_rig::allocations::{self, Counting};
    use loudline_rig::{assert_near, signal};

    #[global_allocator]
    static ALLOCATOR: Counting = Counting;

    #[test]
    fn the_callbacks_never_allocate_and_an_overrun_is_a_gap() {
        let (instance, mut processor) = Instance::new();
        set_directly(&instance.parameters.measure, Measure::Manual);
        instance.activate(Bus::unnamed(48_000, 2));
        processor.activate(Bus::unnamed(48_000, 2));
        let loan = Loan { processor: Some(processor), lender: std::sync::mpsc::channel().0 };
        let choice = InputChoice { first_channel: 2, ..InputChoice::default() };
        let (errors, mut told) = rtrb::RingBuffer::new(1);
        let (mut intake, mut error_intake) = intakes(loan, &instance, &choice, 3, errors);
        let samples = signal::interleaved(&[vec![vec![1.0; 48_000]], signal::tone(&[(-23.0, 1.0)])].concat());
        let assess = || instance.takes_for_a_test().lock().current.assess(&instance.config);

        assert_eq!(allocations::during(|| intake.take(&samples)), 0);
        assert_eq!(assess().verdict().unwrap().outcome, Outcome::Pass);
        let overrun = || {
            error_intake.take(ErrorKind::Xrun);
            error_intake.take(ErrorKind::Xrun);
        };
        assert_eq!(allocations::during(overrun), 0);
        assert!(
            Words::EDITOR.messages(assess().findings.iter())[0]
                .starts_with("audio was lost on its way to the meter at 0:01.0")
        );
        assert_eq!(allocations::during(|| intake.take(&samples)), 0);
        assert_near(assess().summary.integrated_lufs, -23.0, 0.02);
        assert_eq!(
            (assess().verdict().unwrap().outcome, told.pop()),
            (Outcome::NotAssessed, Ok(ErrorKind::Xrun))
        );
    }
}
