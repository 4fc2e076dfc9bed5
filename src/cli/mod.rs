//! The `loudline` command.

mod album;
mod arguments;
mod batch;
mod inputs;
mod interrupt;
mod list;
mod measure;
mod multi_mono;
mod outputs;
mod run;
mod settings;
mod table;

pub use run::main;
