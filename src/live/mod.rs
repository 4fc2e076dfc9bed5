//! `loudline-live`: the editor on a sound card's input. It opens no output.

mod capture;
mod intake;
mod memory;

use crate::editor::standalone::{self, InputChoice};
use crate::plugin::instances::Membership;
use crate::plugin::readings::set_directly;
use crate::plugin::{Instance, Measure, Notice, Processor};
use clap::Parser;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

/// Meters a JACK, ALSA, CoreAudio or WASAPI input. The input and all settings are remembered.
#[derive(Parser)]
#[command(name = "loudline-live", version)]
struct Arguments {
    /// List the input devices
    #[arg(long)]
    list: bool,
    /// A device from --list, a system such as jack for its default input, or on Windows loopback for what is playing
    #[arg(long)]
    device: Option<String>,
    /// The first of the device's channels to measure, from 1
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256))]
    first_channel: Option<u16>,
    /// How many channels to measure
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=24))]
    channels: Option<u16>,
    /// Close after so many seconds
    #[arg(long, value_name = "SECONDS")]
    stop_after: Option<u32>,
}

/// Runs the program.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let devices = capture::devices();
    if arguments.list {
        devices.iter().for_each(|(id, name)| println!("{id}\t{name}"));
        return ExitCode::SUCCESS;
    }
    let (instance, processor) = Instance::new();
    set_directly(&instance.parameters.measure, Measure::Manual);
    let membership = Membership::new(instance.clone());
    let remembered = memory::recall(&instance);
    let choice = InputChoice {
        device: arguments.device.unwrap_or(remembered.device),
        first_channel: arguments.first_channel.unwrap_or(remembered.first_channel),
        channels: arguments.channels.unwrap_or(remembered.channels),
    };
    let (sender, choices) = mpsc::channel();
    let outcome = std::thread::scope(|scope| {
        let (first, quit) = (choice.clone(), sender.clone());
        scope.spawn(|| keep_input(&membership.0, processor, first, choices));
        // Sending fails only if the input's thread has ended, and then there is nothing left to change or to stop.
        let choose = Box::new(move |choice| _ = sender.send(Some(choice)));
        let outcome = standalone::run(instance, devices, choice, choose, arguments.stop_after.map(f64::from));
        _ = quit.send(None);
        outcome
    });
    let faults = outcome.err().map(|cause| format!("the window cannot be opened: {cause}")).or(membership
        .0
        .notices
        .all()
        .remove(&Notice::Bus));
    faults.map_or(ExitCode::SUCCESS, |fault| {
        eprintln!("loudline-live: {fault}");
        ExitCode::from(2)
    })
}

/// Keeps the chosen input open and the settings saved, until it is sent `None`.
fn keep_input(
    instance: &Arc<Instance>,
    mut processor: Processor,
    mut choice: InputChoice,
    choices: Receiver<Option<InputChoice>>,
) {
    let mut saved = String::new();
    loop {
        let mut capture = capture::Capture::start(instance, processor, &choice);
        let next = loop {
            let next = choices.recv_timeout(Duration::from_secs(1));
            capture.post_errors(instance);
            memory::remember(instance, &choice, &mut saved);
            if !matches!(next, Err(RecvTimeoutError::Timeout)) {
                break next.ok().flatten();
            }
        };
        let (Some(returned), Some(next)) = (capture.stop(), next) else { return };
        processor = returned;
        choice = next;
        instance.controls.reset();
    }
}
