//! A host for CLAP and for VST3. It panics on anything unexpected, as a test should.

mod buffers;
mod clap;
mod format;
mod player;
mod vst3;

pub use buffers::Buffers;
pub use clack_extensions::gui;
pub use clack_host::prelude::PluginEntry;
pub use clap::{ClapInstance, linked, load};
pub use format::{Beats, Change, Instance, Transport};
pub use player::Player;
pub use vst3::{GetFactory, View, Vst3Instance, Vst3Options};

use crate::signal::Audio;
use serde_json::Value;
use std::any::Any;
use std::path::{Path, PathBuf};

/// Every classic meter, as the setting `meters` names them.
pub const METERS: [&str; 8] = [
    "vu",
    "ppm_type_1",
    "ppm_type_2",
    "sample_peak",
    "reconstructed_peak",
    "cbs_approximation",
    "momentary",
    "short_term",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Clap,
    Vst3,
}

pub const FORMATS: [Format; 2] = [Format::Clap, Format::Vst3];

pub struct Host {
    /// The audio thread's half. It is dropped before the plugin.
    pub player: Player,
    pub plugin: Box<dyn Instance>,
    pub folder: tempfile::TempDir,
}

/// The library that Cargo built for the running test or benchmark.
pub fn built_beside_this_program() -> PathBuf {
    let name = format!("{}loudline_meter{}", std::env::consts::DLL_PREFIX, std::env::consts::DLL_SUFFIX);
    std::env::current_exe().unwrap().with_file_name(name)
}

/// The JSON in a saved state, which follows its length.
pub fn parse_state(bytes: &[u8]) -> Value {
    serde_json::from_slice(&bytes[8..]).unwrap()
}

pub fn state_bytes(state: &Value) -> Vec<u8> {
    let json = state.to_string();
    [&(json.len() as u64).to_le_bytes()[..], json.as_bytes()].concat()
}

impl dyn Instance {
    /// One of the state's fields, parsed. Null if there is none.
    pub fn field(&mut self, name: &str) -> Value {
        parse_state(&self.save())["fields"][name]
            .as_str()
            .map_or(Value::Null, |text| serde_json::from_str(text).unwrap())
    }

    pub fn as_clap(&mut self) -> &mut ClapInstance {
        (self as &mut dyn Any).downcast_mut().expect("it is no CLAP")
    }

    pub fn as_vst3(&mut self) -> &mut Vst3Instance {
        (self as &mut dyn Any).downcast_mut().expect("it is no VST3")
    }
}

impl Host {
    /// An active CLAP whose report folder is `self.folder`.
    pub fn new(entry: &PluginEntry, rate_hz: u32, channels: usize) -> Self {
        Self::with(Box::new(ClapInstance::new(entry)), rate_hz, channels)
    }

    /// As [`Self::new`], in either format.
    pub fn of(format: Format, library: &Path, rate_hz: u32, channels: usize) -> Self {
        match format {
            Format::Clap => Self::new(&load(library), rate_hz, channels),
            Format::Vst3 => Self::with(Box::new(Vst3Instance::new(library)), rate_hz, channels),
        }
    }

    /// As [`Self::of`], for a plugin that is linked into this program.
    ///
    /// # Safety
    /// `clap_entry` must be a `clap_plugin_entry`.
    pub unsafe fn linked<T>(
        format: Format,
        clap_entry: &'static T,
        get_factory: GetFactory,
        rate_hz: u32,
        channels: usize,
    ) -> Self {
        match format {
            // SAFETY: the caller vouches that this is the library's CLAP entry.
            Format::Clap => Self::new(&unsafe { linked(clap_entry) }, rate_hz, channels),
            Format::Vst3 => Self::with(Box::new(Vst3Instance::linked(get_factory)), rate_hz, channels),
        }
    }

    pub fn with(plugin: Box<dyn Instance>, rate_hz: u32, channels: usize) -> Self {
        let mut host = Self { player: Player::default(), plugin, folder: tempfile::tempdir().unwrap() };
        host.configure(serde_json::json!({ "report_folder": host.folder.path() }));
        host.activate(rate_hz, channels);
        host
    }

    /// Changes settings, by way of the saved state.
    pub fn configure(&mut self, changes: Value) {
        let (mut state, mut settings) = (parse_state(&self.plugin.save()), self.plugin.field("settings"));
        changes.as_object().unwrap().iter().for_each(|(key, value)| settings[key] = value.clone());
        state["fields"]["settings"] = settings.to_string().into();
        assert!(self.plugin.load(&state_bytes(&state)));
    }

    /// Loads a state, and keeps this host's report folder.
    pub fn reopen(&mut self, state: &[u8]) {
        assert!(self.plugin.load(state));
        self.configure(serde_json::json!({ "report_folder": self.folder.path() }));
    }

    /// Sets a parameter as a user would type it, with no audio flowing.
    pub fn set(&mut self, name: &str, text: &str) {
        let change = self.plugin.change(name, text);
        match &mut self.player.processor {
            Some(processor) => processor.set(change),
            None => self.plugin.set(change),
        }
    }

    /// Sets a parameter with the next block.
    pub fn automate(&mut self, name: &str, text: &str) {
        self.player.send(self.plugin.change(name, text));
    }

    /// The edits that the plugin has told of, in whichever way its format has.
    pub fn edits(&mut self) -> Vec<Change> {
        [self.plugin.edits(), self.player.processor().edits()].concat()
    }

    /// Releases the plugin while it is still processing, as some hosts do.
    pub fn abandon(mut self) {
        self.player.processor = None;
    }

    /// Names no speakers.
    pub fn activate(&mut self, rate_hz: u32, channels: usize) {
        self.deactivate();
        self.plugin.set_width(channels);
        self.player.start(self.plugin.activate(rate_hz), rate_hz, channels);
    }

    /// By the bits of a VST3 arrangement.
    pub fn activate_speakers(&mut self, arrangement: u64) {
        self.deactivate();
        assert!(self.plugin.set_speakers(arrangement), "{arrangement:#x} was refused");
        self.player.channels = arrangement.count_ones() as usize;
        self.reactivate();
    }

    pub fn deactivate(&mut self) {
        if let Some(mut processor) = self.player.processor.take() {
            processor.set_processing(false);
            self.plugin.deactivate(processor);
        }
    }

    pub fn reactivate(&mut self) {
        self.deactivate();
        let (rate_hz, channels) = (self.player.rate_hz, self.player.channels);
        self.player.start(self.plugin.activate(rate_hz), rate_hz, channels);
    }

    /// Changes the process mode, and reactivates as hosts do around a render.
    pub fn set_offline(&mut self, is_offline: bool) {
        self.deactivate();
        self.plugin.set_offline(is_offline);
        self.player.is_offline = is_offline;
        self.reactivate();
    }

    /// Plays on from where it was.
    pub fn play(&mut self, audio: &Audio) {
        self.player.run(audio, Transport::Playing);
    }

    pub fn play_from(&mut self, seconds: f64, audio: &Audio) {
        self.player.position_frames = (seconds * f64::from(self.player.rate_hz)).round() as i64;
        self.play(audio);
    }

    /// Sends some silence with the transport stopped.
    pub fn stop(&mut self) {
        self.player.run(&vec![vec![0.0; 512]; self.player.channels], Transport::Stopped);
    }

    /// The files in the report folder with this ending, from the first made.
    pub fn files(&self, ending: &str) -> Vec<PathBuf> {
        let mut files: Vec<_> =
            std::fs::read_dir(self.folder.path()).unwrap().map(|entry| entry.unwrap().path()).collect();
        files.retain(|path| path.to_string_lossy().ends_with(ending));
        // The names end in a count, after the process's number.
        files.sort_by_key(|path| {
            path.to_string_lossy()
                .rsplit('-')
                .next()
                .and_then(|rest| rest.split(['.', ' ']).next()?.parse::<u64>().ok())
        });
        files
    }

    /// Reactivates, by when every report must be written, and reads them.
    pub fn reports(&mut self) -> Vec<Value> {
        self.reactivate();
        self.files(".json")
            .iter()
            .map(|path| serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap())
            .collect()
    }

    /// A measurement that was only reopened has no report. This plays one silent frame into it, at
    /// the place where it stopped.
    pub fn report_after_reopening(&mut self, stop_s: f64) -> Value {
        self.play_from(stop_s, &vec![vec![0.0]; self.player.channels]);
        self.report()
    }

    pub fn report(&mut self) -> Value {
        self.reports().pop().expect("there is no report")
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        self.deactivate();
    }
}
