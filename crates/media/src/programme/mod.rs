//! From a file's tracks to one programme: which channels, with which weights, and what is left over.

mod bursts;
mod choice;
mod downmix;
mod lane;
mod mixes;
mod plan;
mod reader;
mod spare;
mod weights;

pub use choice::{ChannelList, Choice};
pub use plan::Request;
pub use reader::Programme;
