//! The files that the plugin writes: reports, logs and exports.

pub mod export;
pub mod folder;
pub mod log_file;
pub mod log_writer;
pub mod render_end;
pub mod reports;
