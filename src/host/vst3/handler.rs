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

    /// This is asked again before each call, since the host may have removed the instance during the one before.
    fn host(&self) -> Option<ComPtr<IComponentHandler>> {
        self.host.lock().clone()
    }

    fn tell_of_edit(&self, parameter: &HostParameter) {
        // SAFETY: the host's object is alive for as long as it is held.
        unsafe {
            self.host().map(|host| host.beginEdit(parameter.id));
            self.host().map(|host| host.performEdit(parameter.id, parameter.value()));
            self.host().map(|host| host.endEdit(parameter.id));
        }
    }
}

impl HostLink for Handler {
    fn notify_of_changes(&self) {
        let parameters = &self.instance.parameters;
        if self.host().is_some() {
            HostParameter::take_edited(parameters).for_each(|parameter| self.tell_of_edit(&parameter));
        }
        let Some(host) = self.host().filter(|_| self.instance.config.take_unsaved_change()) else { return };
        match host.cast::<IComponentHandler2>() {
            // SAFETY: the host's object is alive for as long as it is held.
            Some(host) => _ = unsafe { host.setDirty(1) },
            // Audacity stores a state only after an edit, and loads the last one at each Play.
            None => self.tell_of_edit(&HostParameter::target(parameters)),
        }
    }
}
