//! The parts of an instance that every job works with.

use super::focus::SharedFocus;
use crate::plugin::measurement::takes::SharedTakes;
use crate::plugin::shared::config::Config;
use crate::plugin::shared::controls::Controls;
use crate::plugin::shared::notices::Notices;
use std::sync::Arc;

#[derive(Clone)]
pub struct Context {
    pub controls: Arc<Controls>,
    pub config: Arc<Config>,
    pub notices: Arc<Notices>,
    pub takes: Arc<SharedTakes>,
    pub focus: Arc<SharedFocus>,
}
