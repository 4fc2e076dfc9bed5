//! The host's object that hears of the user's edits.

use crate::host::main_thread::HostLink;
use crate::host::parameters::HostParameter;
use crate::plugin::Instance;
use parking_lot::Mutex;
use std::sync::Arc;
use vst3::ComPtr;
use vst3::Steinberg::Vst::{
    IComponentHandler, IComponentHandler2, IComponentHandler2Trait, IComponentHandlerTrait,
};

pub struct Handler {
    instance: Arc<Instance>,
    host: Mutex<Option<ComPtr<IComponentHandler>>>,
}

impl Handler {
    pub fn new(instance: &Arc<Instance>) -> Self {
        Self { instance: instance.clone(), host: Mutex::default() }
    }

    pub fn set(&self, host: Option<ComPtr<IComponentHandler>>) {
        // The old one is released after the lock, since that runs the host's code.
        let _old = std::mem::replace(&mut *self.host.lock(), host);
    }
}

impl HostLink for Handler {
    fn notify_of_changes(&self) {
        let Some(host) = self.host.lock().clone() else { return };
        // SAFETY: the host's object is alive for as long as it is held.
        unsafe {
            for parameter in HostParameter::take_edited(&self.instance.parameters) {
                host.beginEdit(parameter.id);
                host.performEdit(parameter.id, parameter.value());
                host.endEdit(parameter.id);
            }
            if self.instance.config.take_unsaved_change()
                && let Some(host) = host.cast::<IComponentHandler2>()
            {
                host.setDirty(1);
            }
        }
    }
}
