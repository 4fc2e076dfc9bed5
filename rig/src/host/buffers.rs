//! The ways in which hosts lay out a block's buffers, the wrong ones included.

use crate::signal::Audio;
use std::ptr::null_mut;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Buffers {
    #[default]
    Separate,
    InPlace,
    /// Each output is the buffer of the next channel's input.
    Crossed,
    /// The last output is a scratch buffer, which a surplus output shares.
    SharedScratch,
    SilentSurplusChannel,
    SoundInSurplusChannel,
    SurplusBuses,
    DoublePrecision,
    NullInputChannel,
    NullInputList,
    NoInputBus,
    FewerInputs,
    NullOutputChannel,
    NullOutputList,
    NoOutputBus,
    NoOutputChannels,
    FewerOutputs,
}

impl Buffers {
    pub const ALL: [Self; 17] = {
        use Buffers::*;
        [
            Separate,
            InPlace,
            Crossed,
            SharedScratch,
            SilentSurplusChannel,
            SoundInSurplusChannel,
            SurplusBuses,
            DoublePrecision,
            NullInputChannel,
            NullInputList,
            NoInputBus,
            FewerInputs,
            NullOutputChannel,
            NullOutputList,
            NoOutputBus,
            NoOutputChannels,
            FewerOutputs,
        ]
    };
}

pub struct Bus {
    pointers: Vec<*mut f32>,
    has_list: bool,
}

impl Bus {
    fn of(channels: &mut [Vec<f32>]) -> Self {
        Self { pointers: channels.iter_mut().map(Vec::as_mut_ptr).collect(), has_list: true }
    }

    pub fn channel_count(&self) -> usize {
        self.pointers.len()
    }

    pub fn list(&mut self) -> *mut *mut f32 {
        if self.has_list { self.pointers.as_mut_ptr() } else { null_mut() }
    }
}

/// One block's buses. They point into the audio that they were made from.
pub struct Wiring {
    pub inputs: Vec<Bus>,
    pub outputs: Vec<Bus>,
    pub is_double: bool,
    kind: Buffers,
    spare: Audio,
    doubles: Vec<Vec<f64>>,
}

impl Wiring {
    pub fn new(kind: Buffers, input: &mut Audio, output: &mut Audio) -> Self {
        let (channels, frames) = (input.len(), input[0].len());
        let (mut inputs, mut outputs) = (vec![Bus::of(input)], vec![Bus::of(output)]);
        let (mut spare, mut doubles) = (Audio::new(), Vec::<Vec<f64>>::new());
        let mut spare_channel = |level: f32| spare.push_mut(vec![level; frames]).as_mut_ptr();
        match kind {
            Buffers::Separate => {}
            Buffers::InPlace => outputs[0] = Bus::of(input),
            Buffers::Crossed => {
                outputs[0] = Bus::of(input);
                outputs[0].pointers.rotate_left(1);
            }
            Buffers::SharedScratch => outputs[0].pointers.push(output[channels - 1].as_mut_ptr()),
            Buffers::SilentSurplusChannel | Buffers::SoundInSurplusChannel => {
                inputs[0].pointers.push(spare_channel(if kind == Buffers::SilentSurplusChannel {
                    0.0
                } else {
                    0.5
                }));
                outputs[0].pointers.extend([spare_channel(1.0), spare_channel(1.0)]);
            }
            Buffers::SurplusBuses => {
                inputs.push(Bus { pointers: vec![spare_channel(0.5)], has_list: true });
                outputs.push(Bus { pointers: vec![spare_channel(1.0), null_mut()], has_list: true });
                outputs.push(Bus { pointers: vec![null_mut()], has_list: false });
            }
            Buffers::DoublePrecision => {
                doubles = input
                    .iter()
                    .chain(&*output)
                    .map(|channel| channel.iter().copied().map(f64::from).collect())
                    .collect();
                let mut pointers = doubles.iter_mut().map(|channel| channel.as_mut_ptr().cast());
                inputs[0].pointers = pointers.by_ref().take(channels).collect();
                outputs[0].pointers = pointers.collect();
            }
            Buffers::NullInputChannel => inputs[0].pointers[channels - 1] = null_mut(),
            Buffers::NullInputList => inputs[0].has_list = false,
            Buffers::NoInputBus => inputs.clear(),
            Buffers::FewerInputs => inputs[0].pointers.truncate(channels - 1),
            Buffers::NullOutputChannel => outputs[0].pointers[channels - 1] = null_mut(),
            Buffers::NullOutputList => outputs[0].has_list = false,
            Buffers::NoOutputBus => outputs.clear(),
            Buffers::NoOutputChannels => outputs[0].pointers.clear(),
            Buffers::FewerOutputs => outputs[0].pointers.truncate(channels - 1),
        }
        Self { inputs, outputs, is_double: kind == Buffers::DoublePrecision, kind, spare, doubles }
    }

    /// Moves what the plugin wrote into `output`, wherever it wrote it.
    pub fn collect(self, input: &Audio, output: &mut Audio) {
        match self.kind {
            Buffers::InPlace => output.clone_from(input),
            Buffers::Crossed => {
                output.clone_from(input);
                output.rotate_left(1);
            }
            Buffers::DoublePrecision => {
                let narrowed = |channel: &Vec<f64>| channel.iter().map(|&sample| sample as f32).collect();
                *output = self.doubles[input.len()..].iter().map(narrowed).collect();
            }
            Buffers::SilentSurplusChannel | Buffers::SoundInSurplusChannel => {
                assert!(self.spare[1] == self.spare[0], "a surplus channel was not passed on");
                assert!(
                    self.spare[2].iter().all(|&sample| sample == 0.0),
                    "an output with no input is not silent"
                );
            }
            _ => {}
        }
    }
}

/// A list as a host gives it, which is null if it is empty.
pub fn first_of<T>(buses: &mut [T]) -> *mut T {
    if buses.is_empty() { null_mut() } else { buses.as_mut_ptr() }
}
