//! A VST3 plugin, through the SDK's interfaces.

// The names of methods and constants are the SDK's.
#![allow(non_snake_case)]

mod objects;
mod processor;
mod view;

pub use view::View;

use super::format::{Change, Instance, MAX_BLOCK, Processor};
use libloading::Library;
use objects::Stream;
use processor::{Vst3Processor, process_mode};
use std::io::Cursor;
use std::path::Path;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{ComPtr, ComWrapper, Interface};

pub struct Vst3Instance {
    component: ComPtr<IComponent>,
    controller: ComPtr<IEditController>,
    processor: ComPtr<IAudioProcessor>,
    is_offline: bool,
    /// Dropped last.
    _library: Library,
}

fn text(units: &String128) -> String {
    String::from_utf16_lossy(units.split(|&unit| unit == 0).next().unwrap())
}

// SAFETY, in each method: the plugin is alive, and every pointer outlives its call. The SDK's
// structures that are zeroed hold only numbers.
impl Vst3Instance {
    /// The first plugin in the library.
    pub fn new(path: &Path) -> Self {
        unsafe {
            let library = Library::new(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
            let get_factory = library.get::<extern "system" fn() -> *mut IPluginFactory>(b"GetPluginFactory");
            let factory = ComPtr::from_raw(get_factory.unwrap()()).unwrap();
            let (mut class, mut made) = (std::mem::zeroed::<PClassInfo>(), std::ptr::null_mut());
            assert_eq!(factory.getClassInfo(0, &mut class), kResultOk);
            assert_eq!(
                factory.createInstance(class.cid.as_ptr(), IComponent::IID.as_ptr().cast(), &mut made),
                kResultOk
            );
            let component = ComPtr::<IComponent>::from_raw(made.cast()).unwrap();
            assert_eq!(component.initialize(std::ptr::null_mut()), kResultOk);
            Self {
                controller: component.cast().unwrap(),
                processor: component.cast().unwrap(),
                component,
                is_offline: false,
                _library: library,
            }
        }
    }

    pub fn view(&self) -> View {
        View::new(unsafe { ComPtr::from_raw(self.controller.createView(ViewType::kEditor)) }.unwrap())
    }

    fn parameters(&self) -> impl Iterator<Item = ParameterInfo> {
        (0..).map_while(|index| unsafe {
            let mut info = std::mem::zeroed();
            (self.controller.getParameterInfo(index, &mut info) == kResultOk).then_some(info)
        })
    }
}

impl Instance for Vst3Instance {
    fn save(&mut self) -> Vec<u8> {
        let stream = ComWrapper::new(Stream::default());
        assert_eq!(unsafe { self.component.getState(stream.as_com_ref().unwrap().as_ptr()) }, kResultOk);
        let json = stream.0.take().into_inner();
        [&(json.len() as u64).to_le_bytes()[..], &json].concat()
    }

    fn load(&mut self, state: &[u8]) -> bool {
        let stream = ComWrapper::new(Stream(Cursor::new(state[8..].to_vec()).into()));
        unsafe { self.component.setState(stream.as_com_ref().unwrap().as_ptr()) == kResultOk }
    }

    fn change(&mut self, parameter: &str, typed: &str) -> Change {
        let info = self.parameters().find(|info| text(&info.title) == parameter);
        let id = info.unwrap_or_else(|| panic!("no parameter {parameter:?}")).id;
        let mut units: Vec<_> = typed.encode_utf16().chain([0]).collect();
        let mut value = 0.0;
        let result = unsafe { self.controller.getParamValueByString(id, units.as_mut_ptr(), &mut value) };
        assert_eq!(result, kResultOk, "{parameter} cannot be {typed:?}");
        Change { id, value }
    }

    fn set(&mut self, change: Change) {
        assert_eq!(unsafe { self.controller.setParamNormalized(change.id, change.value) }, kResultOk);
    }

    fn bypass(&mut self) -> Option<String> {
        let info =
            self.parameters().find(|info| info.flags & ParameterInfo_::ParameterFlags_::kIsBypass != 0)?;
        Some(text(&info.title))
    }

    fn latency_frames(&mut self) -> u32 {
        unsafe { self.processor.getLatencySamples() }
    }

    /// As Ardour does it.
    fn set_width(&mut self, channels: usize) {
        assert!(self.set_speakers((1 << channels) - 1), "no bus of {channels} channels");
    }

    fn set_speakers(&mut self, arrangement: u64) -> bool {
        let (mut input, mut output) = (arrangement, arrangement);
        unsafe { self.processor.setBusArrangements(&mut input, 1, &mut output, 1) == kResultOk }
    }

    fn speakers(&mut self) -> u64 {
        let [input, output] = [0, 1].map(|direction| {
            let mut arrangement = 0;
            assert_eq!(
                unsafe { self.processor.getBusArrangement(direction, 0, &mut arrangement) },
                kResultOk
            );
            arrangement
        });
        assert_eq!(input, output);
        input
    }

    fn set_offline(&mut self, is_offline: bool) {
        self.is_offline = is_offline;
    }

    fn activate(&mut self, rate_hz: u32) -> Box<dyn Processor> {
        let mut setup = ProcessSetup {
            processMode: process_mode(self.is_offline),
            symbolicSampleSize: SymbolicSampleSizes_::kSample32 as _,
            maxSamplesPerBlock: MAX_BLOCK as i32,
            sampleRate: rate_hz.into(),
        };
        unsafe {
            assert_eq!(self.processor.setupProcessing(&mut setup), kResultOk);
            assert_eq!(self.component.setActive(1), kResultOk);
        }
        Box::new(Vst3Processor(self.processor.clone()))
    }

    fn deactivate(&mut self, _: Box<dyn Processor>) {
        assert_eq!(unsafe { self.component.setActive(0) }, kResultOk);
    }
}
