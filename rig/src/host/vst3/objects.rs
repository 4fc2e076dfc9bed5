//! The objects that a VST3 host hands to a plugin.
//!
//! Each method is given pointers that VST3 makes the plugin keep valid.

use crate::host::format::Change;
use std::cell::RefCell;
use std::ffi::c_void;
use std::io::{Cursor, Read, Seek, SeekFrom, Write};
use std::sync::Mutex;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComWrapper};

#[derive(Default)]
pub struct Stream(pub RefCell<Cursor<Vec<u8>>>);

impl Class for Stream {
    type Interfaces = (IBStream,);
}

unsafe fn answer<T>(out: *mut T, value: T) -> tresult {
    if !out.is_null() {
        // SAFETY: the pointer is not null, and the plugin has lent it for an answer.
        unsafe { out.write(value) };
    }
    kResultOk
}

impl IBStreamTrait for Stream {
    unsafe fn read(&self, buffer: *mut c_void, length: i32, done: *mut i32) -> tresult {
        let mut bytes = vec![0; length as usize];
        let count = self.0.borrow_mut().read(&mut bytes).unwrap();
        // SAFETY: the plugin's buffer has room for the bytes that it asked for, and no more are copied.
        unsafe {
            buffer.cast::<u8>().copy_from(bytes.as_ptr(), count);
            answer(done, count as i32)
        }
    }

    unsafe fn write(&self, buffer: *mut c_void, length: i32, done: *mut i32) -> tresult {
        // SAFETY: the plugin's buffer holds as many bytes as it says.
        unsafe {
            self.0
                .borrow_mut()
                .write_all(std::slice::from_raw_parts(buffer.cast(), length as usize))
                .unwrap();
            answer(done, length)
        }
    }

    unsafe fn seek(&self, offset: i64, from: i32, position: *mut i64) -> tresult {
        let to =
            [SeekFrom::Start(offset as u64), SeekFrom::Current(offset), SeekFrom::End(offset)][from as usize];
        // SAFETY: the plugin passes null or a place for the position.
        unsafe { answer(position, self.0.borrow_mut().seek(to).unwrap() as i64) }
    }

    unsafe fn tell(&self, position: *mut i64) -> tresult {
        // SAFETY: the plugin passes null or a place for the position.
        unsafe { answer(position, self.0.borrow().position() as i64) }
    }
}

struct Queue(Change);

impl Class for Queue {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Queue {
    unsafe fn getParameterId(&self) -> ParamID {
        self.0.id
    }

    unsafe fn getPointCount(&self) -> i32 {
        1
    }

    unsafe fn getPoint(&self, _: i32, frame: *mut i32, value: *mut f64) -> tresult {
        // SAFETY: the plugin passes null or places for the frame and the value.
        unsafe {
            answer(frame, 0);
            answer(value, self.0.value)
        }
    }

    unsafe fn addPoint(&self, _: i32, _: f64, _: *mut i32) -> tresult {
        kResultFalse
    }
}

pub struct Changes(Vec<ComPtr<IParamValueQueue>>);

impl Changes {
    pub fn of(changes: &[Change]) -> ComPtr<IParameterChanges> {
        let queues = changes.iter().map(|&change| ComWrapper::new(Queue(change)).to_com_ptr().unwrap());
        ComWrapper::new(Self(queues.collect())).to_com_ptr().unwrap()
    }
}

impl Class for Changes {
    type Interfaces = (IParameterChanges,);
}

impl IParameterChangesTrait for Changes {
    unsafe fn getParameterCount(&self) -> i32 {
        self.0.len() as i32
    }

    unsafe fn getParameterData(&self, index: i32) -> *mut IParamValueQueue {
        self.0[index as usize].as_ptr()
    }

    unsafe fn addParameterData(&self, _: *const ParamID, _: *mut i32) -> *mut IParamValueQueue {
        std::ptr::null_mut()
    }
}

/// A host that gives its name.
pub struct Application(pub &'static str);

impl Class for Application {
    type Interfaces = (IHostApplication,);
}

impl IHostApplicationTrait for Application {
    unsafe fn getName(&self, out: *mut String128) -> tresult {
        let mut name = [0; 128];
        name.iter_mut().zip(self.0.encode_utf16()).for_each(|(out, unit)| *out = unit);
        // SAFETY: the plugin passes null or a place for the name.
        unsafe { answer(out, name) }
    }

    unsafe fn createInstance(&self, _: *mut TUID, _: *mut TUID, _: *mut *mut c_void) -> tresult {
        kNotImplemented
    }
}

#[derive(Default)]
pub struct Handler {
    pub edits: Mutex<Vec<Change>>,
    pub times_marked_dirty: AtomicU32,
}

impl Class for Handler {
    type Interfaces = (IComponentHandler, IComponentHandler2);
}

impl IComponentHandlerTrait for Handler {
    unsafe fn beginEdit(&self, _: ParamID) -> tresult {
        kResultOk
    }

    unsafe fn performEdit(&self, id: ParamID, value: ParamValue) -> tresult {
        self.edits.lock().unwrap().push(Change { id, value });
        kResultOk
    }

    unsafe fn endEdit(&self, _: ParamID) -> tresult {
        kResultOk
    }

    unsafe fn restartComponent(&self, _: i32) -> tresult {
        kResultOk
    }
}

impl IComponentHandler2Trait for Handler {
    unsafe fn setDirty(&self, is_dirty: TBool) -> tresult {
        self.times_marked_dirty.fetch_add(is_dirty.into(), Relaxed);
        kResultOk
    }

    unsafe fn requestOpenEditor(&self, _: FIDString) -> tresult {
        kNotImplemented
    }

    unsafe fn startGroupEdit(&self) -> tresult {
        kResultOk
    }

    unsafe fn finishGroupEdit(&self) -> tresult {
        kResultOk
    }
}

/// A handler that cannot be told of anything but edits.
pub struct PlainHandler(pub ComWrapper<Handler>);

impl Class for PlainHandler {
    type Interfaces = (IComponentHandler,);
}

impl IComponentHandlerTrait for PlainHandler {
    unsafe fn beginEdit(&self, _: ParamID) -> tresult {
        kResultOk
    }

    unsafe fn performEdit(&self, id: ParamID, value: ParamValue) -> tresult {
        // SAFETY: the call takes no pointer, and goes on as it came.
        unsafe { self.0.performEdit(id, value) }
    }

    unsafe fn endEdit(&self, _: ParamID) -> tresult {
        kResultOk
    }

    unsafe fn restartComponent(&self, _: i32) -> tresult {
        kNotImplemented
    }
}
