//! What the host needs of a plugin, whatever its format.

use super::buffers::Buffers;
use crate::signal::Audio;
use std::any::Any;
use std::ops::Range;

pub const MAX_BLOCK: usize = 65_536;

/// What the host says of its transport.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transport {
    Playing,
    /// VST3 cannot say this, and sends no transport.
    PlayingWithNoPosition,
    /// Playing, at a position that never moves.
    Frozen,
    /// VST3 cannot say this, and says stopped.
    PreRoll,
    Stopped,
    Absent,
}

/// A parameter's new value, in the format's own terms.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Change {
    pub id: u32,
    pub value: f64,
}

#[derive(Clone, Copy)]
pub struct Beats {
    pub position: f64,
    pub tempo_bpm: f64,
}

pub struct Block<'a> {
    pub input: &'a mut Audio,
    pub output: &'a mut Audio,
    pub buffers: Buffers,
    pub changes: &'a [Change],
    pub transport: Transport,
    pub position_frames: i64,
    /// A CLAP host gives this in place of the position, if it is set.
    pub beats: Option<Beats>,
    pub loop_s: Option<Range<f64>>,
    pub rate_hz: u32,
    pub is_offline: bool,
}

/// The main thread's half. A state is JSON after its length, as CLAP has it.
pub trait Instance: Any {
    fn save(&mut self) -> Vec<u8>;
    /// False if the plugin refuses it.
    fn load(&mut self, state: &[u8]) -> bool;
    fn change(&mut self, parameter: &str, text: &str) -> Change;
    /// Returns a parameter's value in words, if it is marked as read-only and as not to be automated.
    fn reading(&mut self, parameter: &str) -> Option<String>;
    /// While it is not active.
    fn set(&mut self, change: Change);
    /// The name of the parameter that is marked as the bypass.
    fn bypass(&mut self) -> Option<String>;
    /// The names of the parameters that are marked as menus.
    fn lists(&mut self) -> Vec<String>;
    fn latency_frames(&mut self) -> u32;
    /// Names no speakers.
    fn set_width(&mut self, channels: usize);
    /// By the bits of a VST3 arrangement. False if the plugin refuses them.
    fn set_speakers(&mut self, arrangement: u64) -> bool;
    fn speakers(&mut self) -> u64;
    fn set_offline(&mut self, is_offline: bool);
    /// How often the plugin has said that the project needs saving.
    fn times_marked_dirty(&mut self) -> u32;
    /// The edits that the plugin has told the main thread of.
    fn edits(&mut self) -> Vec<Change>;
    /// Makes one of the calls that the format allows at any time, with any arguments.
    fn call_at_random(&mut self, random: &mut fastrand::Rng);
    fn activate(&mut self, rate_hz: u32) -> Box<dyn Processor>;
    fn deactivate(&mut self, processor: Box<dyn Processor>);
}

/// The audio thread's half.
pub trait Processor: Any + Send {
    /// Gives the allocations and frees inside the plugin, where the counting allocator is installed.
    fn process(&mut self, block: Block) -> u64;
    /// With no audio flowing.
    fn set(&mut self, change: Change);
    fn set_processing(&mut self, is_on: bool);
    /// As at a loop. In VST3 that is processing going off and on.
    fn reset(&mut self);
    fn has_infinite_tail(&mut self) -> bool;
    /// The edits that the plugin has sent out with its blocks.
    fn edits(&mut self) -> Vec<Change>;
}
