//! The objects that a VST3 host hands to a plugin.
//!
//! Each method is given pointers that VST3 makes the plugin keep valid.

use crate::host::format::Change;
use std::cell::RefCell;
use std::ffi::c_void;
use std::io::{Cursor, Read, Seek, SeekFrom, Write};
use std::sync::Mutex;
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
        unsafe { out.write(value) };
    }
    kResultOk
}

impl IBStreamTrait for Stream {
    unsafe fn read(&self, buffer: *mut c_void, length: i32, done: *mut i32) -> tresult {
        let mut bytes = vec![0; length as usize];
        let count = self.0.borrow_mut().read(&mut bytes).unwrap();
        unsafe {
            buffer.cast::<u8>().copy_from(bytes.as_ptr(), count);
            answer(done, count as i32)
        }
    }

    unsafe fn write(&self, buffer: *mut c_void, length: i32, done: *mut i32) -> tresult {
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
        unsafe { answer(position, self.0.borrow_mut().seek(to).unwrap() as i64) }
    }

    unsafe fn tell(&self, position: *mut i64) -> tresult {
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

pub struct Frame {
    /// The address of the view that it holds.
    pub view: usize,
    pub wanted_size: Mutex<Option<ViewRect>>,
}

impl Class for Frame {
    type Interfaces = (IPlugFrame,);
}

impl IPlugFrameTrait for Frame {
    unsafe fn resizeView(&self, view: *mut IPlugView, size: *mut ViewRect) -> tresult {
        assert_eq!(view.addr(), self.view, "the plugin named a view that the host does not know");
        *self.wanted_size.lock().unwrap() = Some(unsafe { *size });
        kResultOk
    }
}
