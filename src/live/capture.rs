//! An input stream that feeds the processor.

use super::intake::{self, ErrorIntake, Intake, Loan};
use crate::editor::standalone::InputChoice;
use crate::plugin::{Bus, Instance, Notice, Processor};
use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{Device, ErrorKind, FromSample, Host, SampleFormat, SizedSample, Stream, StreamConfig};
use std::error::Error;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

const MAX_UNTOLD_ERRORS: usize = 16;

fn hosts() -> impl Iterator<Item = Host> {
    cpal::available_hosts().into_iter().filter_map(|id| cpal::host_from_id(id).ok())
}

/// JACK's one device has a new name in each process, so it goes by its system's.
fn id(host: &Host, device: &Device) -> Option<String> {
    if host.id().name() == "JACK" {
        Some("jack".to_owned())
    } else {
        device.id().ok().map(|id| id.to_string())
    }
}

/// WASAPI records an output as an input, which gives what the computer plays.
fn has_loopback(host: &Host) -> bool {
    host.id().name() == "WASAPI"
}

fn sources(host: &Host) -> Vec<Device> {
    let mut devices: Vec<_> = host.input_devices().into_iter().flatten().collect();
    if has_loopback(host) {
        devices.extend(host.output_devices().into_iter().flatten());
    }
    devices
}

/// Returns each source's id and name.
pub fn devices() -> Vec<(String, String)> {
    let mut found = Vec::new();
    for host in hosts() {
        for device in sources(&host) {
            let kind = if device.supports_input() { "" } else { " loopback" };
            found.extend(id(&host, &device).map(|id| (id, format!("{}{kind}: {device}", host.id().name()))));
        }
    }
    found
}

fn find(wanted: &str) -> Option<Device> {
    if wanted.is_empty() {
        return cpal::default_host().default_input_device();
    }
    if wanted.eq_ignore_ascii_case("loopback") {
        return hosts().find(has_loopback)?.default_output_device();
    }
    hosts().find_map(|host| match host.id().name().eq_ignore_ascii_case(wanted) {
        true => host.default_input_device(),
        false => sources(&host).into_iter().find(|device| id(&host, device).as_deref() == Some(wanted)),
    })
}

pub struct Capture {
    stream: Option<Stream>,
    returned: Receiver<Processor>,
    errors: rtrb::Consumer<ErrorKind>,
}

impl Capture {
    /// Opens the input. A failure is shown in the editor.
    pub fn start(instance: &Arc<Instance>, processor: Processor, choice: &InputChoice) -> Self {
        let (lender, returned) = mpsc::channel();
        let (error_sender, errors) = rtrb::RingBuffer::new(MAX_UNTOLD_ERRORS);
        let stream = open(instance, Loan { processor: Some(processor), lender }, choice, error_sender);
        Self {
            stream: stream
                .map_err(|cause| instance.notices.post(Notice::Bus, Some(format!("Not measuring: {cause}"))))
                .ok(),
            returned,
            errors,
        }
    }

    /// Shows the device's latest error in the editor.
    pub fn post_errors(&mut self, instance: &Instance) {
        if let Some(error) = std::iter::from_fn(|| self.errors.pop().ok()).last() {
            instance.notices.post(Notice::Input, Some(format!("The input had trouble: {error}")));
        }
    }

    pub fn stop(self) -> Option<Processor> {
        drop(self.stream);
        self.returned.recv_timeout(Duration::from_secs(5)).ok()
    }
}

fn open(
    instance: &Arc<Instance>,
    mut loan: Loan,
    choice: &InputChoice,
    errors: rtrb::Producer<ErrorKind>,
) -> Result<Stream, Box<dyn Error>> {
    let device =
        find(&choice.device).ok_or_else(|| format!("there is no input device {:?}", choice.device))?;
    let needed = choice.first_channel - 1 + choice.channels;
    let (usual, others): (_, Vec<_>) = if device.supports_input() {
        (device.default_input_config()?, device.supported_input_configs()?.collect())
    } else {
        (device.default_output_config()?, Vec::new())
    };
    let wide_enough = others
        .into_iter()
        .filter(|range| range.channels() >= needed && range.sample_format() == usual.sample_format());
    let narrowest = wide_enough
        .filter_map(|range| range.try_with_sample_rate(usual.sample_rate()))
        .min_by_key(|config| config.channels());
    let config = Some(usual)
        .filter(|usual| usual.channels() >= needed)
        .or(narrowest)
        .ok_or_else(|| format!("the device has no channel {needed}"))?;
    instance.activate(Bus::unnamed(config.sample_rate(), choice.channels.into()));
    instance.config.placement.lock().track_name = "Live input".to_owned();
    if let Some(processor) = &mut loan.processor {
        processor.activate(Bus::unnamed(config.sample_rate(), choice.channels.into()));
    }
    let build = match config.sample_format() {
        SampleFormat::F32 => build::<f32>,
        SampleFormat::F64 => build::<f64>,
        SampleFormat::I16 => build::<i16>,
        SampleFormat::I24 => build::<cpal::I24>,
        SampleFormat::I32 => build::<i32>,
        other => return Err(format!("the device's sample format, {other}, is not supported").into()),
    };
    let stream =
        build(&device, config.config(), intake::intakes(loan, instance, choice, config.channels(), errors))?;
    stream.play()?;
    Ok(stream)
}

fn build<T: SizedSample>(
    device: &Device,
    config: StreamConfig,
    (mut intake, mut error_intake): (Intake, ErrorIntake),
) -> Result<Stream, cpal::Error>
where
    f32: FromSample<T>,
{
    let measure = move |samples: &[T], _: &cpal::InputCallbackInfo| intake.take(samples);
    device.build_input_stream(config, measure, move |error| error_intake.take(error.kind()), None)
}
