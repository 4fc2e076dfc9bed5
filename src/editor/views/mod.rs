//! What fills a tab, a dialog or the whole window.

pub mod classic;
pub mod compact;
pub mod comparison;
pub mod dialog;
pub mod distribution;
pub mod downmix;
pub mod files;
pub mod history;
pub mod large;
pub mod own_limits;
pub mod places;
pub mod settings;
pub mod spectrum;
pub mod stems;
pub mod streaming;
