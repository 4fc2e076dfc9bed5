//! Takes the values that a plugin sends with its audio. There is room for them all, so nothing is allocated.

use crate::host::format::Change;
use std::sync::Mutex;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComWrapper};

pub struct SentValues(ComWrapper<SentQueue>);

struct SentQueue {
    id: AtomicU32,
    points: Mutex<Vec<Change>>,
}

impl Default for SentValues {
    fn default() -> Self {
        Self(ComWrapper::new(SentQueue { id: 0.into(), points: Vec::with_capacity(4096).into() }))
    }
}

impl SentValues {
    pub fn take(&self) -> Vec<Change> {
        self.0.points.lock().unwrap().drain(..).collect()
    }
}

impl Class for SentValues {
    type Interfaces = (IParameterChanges,);
}

impl IParameterChangesTrait for SentValues {
    unsafe fn getParameterCount(&self) -> i32 {
        0
    }

    unsafe fn getParameterData(&self, _: i32) -> *mut IParamValueQueue {
        std::ptr::null_mut()
    }

    unsafe fn addParameterData(&self, id: *const ParamID, _: *mut i32) -> *mut IParamValueQueue {
        // SAFETY: VST3 has the plugin pass a valid ID.
        self.0.id.store(unsafe { *id }, Relaxed);
        self.0.as_com_ref().unwrap().as_ptr()
    }
}

impl Class for SentQueue {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for SentQueue {
    unsafe fn getParameterId(&self) -> ParamID {
        self.id.load(Relaxed)
    }

    unsafe fn getPointCount(&self) -> i32 {
        0
    }

    unsafe fn getPoint(&self, _: i32, _: *mut i32, _: *mut f64) -> tresult {
        kResultFalse
    }

    unsafe fn addPoint(&self, _: i32, value: f64, _: *mut i32) -> tresult {
        let mut points = self.points.lock().unwrap();
        if points.len() == points.capacity() {
            return kOutOfMemory;
        }
        points.push(Change { id: self.id.load(Relaxed), value });
        kResultOk
    }
}
