//! A VST3 plugin, through the SDK's interfaces.

// The names of methods and constants are the SDK's.
#![allow(non_snake_case)]

mod frame;
mod objects;
mod processor;
mod random_calls;
mod sent;
mod view;

pub use view::View;

use super::format::{Change, Instance, MAX_BLOCK, Processor};
use libloading::Library;
use objects::{Application, Handler, PlainHandler, Stream};
use processor::{Vst3Processor, process_mode};
use sent::SentValues;
use std::io::Cursor;
use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;
use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::{kIsBypass, kIsList, kIsReadOnly};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{ComPtr, ComWrapper, Interface};

pub type GetFactory = extern "system" fn() -> *mut IPluginFactory;

#[derive(Clone, Copy, Default)]
pub struct Vst3Options {
    /// Which of the library's plugins to make.
    pub class_index: i32,
    pub host_name: Option<&'static str>,
}

pub struct Vst3Instance {
    component: ComPtr<IComponent>,
    controller: ComPtr<IEditController>,
    processor: ComPtr<IAudioProcessor>,
    is_offline: bool,
    handler: ComWrapper<Handler>,
    sent: ComWrapper<SentValues>,
    /// Dropped last.
    library: Option<Library>,
}

fn text(units: &String128) -> String {
    String::from_utf16_lossy(units.split(|&unit| unit == 0).next().unwrap())
}

impl Vst3Instance {
    /// The first plugin in the library.
    pub fn new(path: &Path) -> Self {
        Self::with(path, Vst3Options::default())
    }

    pub fn with(path: &Path, options: Vst3Options) -> Self {
        let library =
            // SAFETY: the library is our own plugin, which does nothing harmful when it is loaded.
            unsafe { Library::new(path) }.unwrap_or_else(|error| panic!("{}: {error}", path.display()));
        // SAFETY: VST3 gives this symbol the type that `made_by` takes.
        let mut instance = Self::made_by(*unsafe { library.get(b"GetPluginFactory") }.unwrap(), options);
        instance.library = Some(library);
        instance
    }

    pub fn linked(get_factory: GetFactory) -> Self {
        Self::made_by(get_factory, Vst3Options::default())
    }

    fn made_by(get_factory: GetFactory, options: Vst3Options) -> Self {
        let application = options.host_name.map(|name| ComWrapper::new(Application(name)));
        let context = application.as_ref().and_then(ComWrapper::as_com_ref::<FUnknown>);
        let handler = ComWrapper::new(Handler::default());
        // SAFETY: the factory comes with a reference for us, and the zeroed class holds only numbers.
        unsafe {
            let factory = ComPtr::from_raw(get_factory()).unwrap();
            let (mut class, mut made) = (std::mem::zeroed::<PClassInfo>(), std::ptr::null_mut());
            assert_eq!(factory.getClassInfo(options.class_index, &mut class), kResultOk);
            assert_eq!(
                factory.createInstance(class.cid.as_ptr(), IComponent::IID.as_ptr().cast(), &mut made),
                kResultOk
            );
            let component = ComPtr::<IComponent>::from_raw(made.cast()).unwrap();
            assert_eq!(
                component.initialize(context.map_or(std::ptr::null_mut(), |context| context.as_ptr())),
                kResultOk
            );
            let controller: ComPtr<IEditController> = component.cast().unwrap();
            controller.setComponentHandler(handler.as_com_ref::<IComponentHandler>().unwrap().as_ptr());
            Self {
                controller,
                processor: component.cast().unwrap(),
                component,
                is_offline: false,
                handler,
                sent: ComWrapper::new(SentValues::default()),
                library: None,
            }
        }
    }

    /// Tells the plugin its rate, which a host ought to do only while it is not active.
    pub fn set_up(&self, rate_hz: u32, max_block_frames: usize) -> bool {
        let mut setup = ProcessSetup {
            processMode: process_mode(self.is_offline),
            symbolicSampleSize: SymbolicSampleSizes_::kSample32 as _,
            maxSamplesPerBlock: max_block_frames as i32,
            sampleRate: rate_hz.into(),
        };
        // SAFETY: the processor is alive, and the set-up outlives the call.
        unsafe { self.processor.setupProcessing(&mut setup) == kResultOk }
    }

    pub fn set_active(&self, is_active: bool) -> bool {
        // SAFETY: we hold a reference to the object, and the call takes no pointer.
        unsafe { self.component.setActive(is_active.into()) == kResultOk }
    }

    /// The audio thread's half, whether or not the plugin is ready for it.
    pub fn audio_side(&self) -> Box<dyn Processor> {
        Box::new(Vst3Processor(self.processor.clone(), self.sent.clone()))
    }

    /// From now on the host has no `IComponentHandler2`, as Audacity has none.
    pub fn use_plain_handler(&self) {
        let plain = ComWrapper::new(PlainHandler(self.handler.clone()));
        // SAFETY: the handler is alive, and the plugin takes a reference of its own.
        unsafe {
            self.controller.setComponentHandler(plain.as_com_ref::<IComponentHandler>().unwrap().as_ptr())
        };
    }

    /// The name and the words of each value that the plugin has sent with its audio since this was last called.
    pub fn take_sent(&self) -> Vec<(String, String)> {
        let in_words = |Change { id, value }| {
            let mut words = [0; 128];
            // SAFETY: the buffer has the 128 units that VST3 asks for.
            unsafe { self.controller.getParamStringByValue(id, value, &mut words) };
            (text(&self.parameters().find(|info| info.id == id).unwrap().title), text(&words))
        };
        self.sent.take().into_iter().map(in_words).collect()
    }

    pub fn view(&self) -> View {
        // SAFETY: a new view comes with one reference, which becomes ours.
        View::new(unsafe { ComPtr::from_raw(self.controller.createView(ViewType::kEditor)) }.unwrap())
    }

    fn parameters(&self) -> impl Iterator<Item = ParameterInfo> {
        // SAFETY: the information holds only numbers, and outlives the call.
        (0..).map_while(|index| unsafe {
            let mut info = std::mem::zeroed();
            (self.controller.getParameterInfo(index, &mut info) == kResultOk).then_some(info)
        })
    }
}

impl Instance for Vst3Instance {
    fn save(&mut self) -> Vec<u8> {
        let stream = ComWrapper::new(Stream::default());
        // SAFETY: the stream outlives the call.
        assert_eq!(unsafe { self.component.getState(stream.as_com_ref().unwrap().as_ptr()) }, kResultOk);
        let json = stream.0.take().into_inner();
        [&(json.len() as u64).to_le_bytes()[..], &json].concat()
    }

    fn load(&mut self, state: &[u8]) -> bool {
        let stream = ComWrapper::new(Stream(Cursor::new(state[8..].to_vec()).into()));
        // SAFETY: the stream outlives the call.
        unsafe { self.component.setState(stream.as_com_ref().unwrap().as_ptr()) == kResultOk }
    }

    fn change(&mut self, parameter: &str, typed: &str) -> Change {
        let info = self.parameters().find(|info| text(&info.title) == parameter);
        let id = info.unwrap_or_else(|| panic!("no parameter {parameter:?}")).id;
        let mut units: Vec<_> = typed.encode_utf16().chain([0]).collect();
        let mut value = 0.0;
        // SAFETY: the text ends with a zero, and it and the value outlive the call.
        let result = unsafe { self.controller.getParamValueByString(id, units.as_mut_ptr(), &mut value) };
        assert_eq!(result, kResultOk, "{parameter} cannot be {typed:?}");
        Change { id, value }
    }

    fn set(&mut self, change: Change) {
        // SAFETY: we hold a reference to the controller, and the call takes no pointer.
        assert_eq!(unsafe { self.controller.setParamNormalized(change.id, change.value) }, kResultOk);
    }

    fn reading(&mut self, parameter: &str) -> Option<String> {
        let is_read_only = |info: &ParameterInfo| info.flags & !kIsList == kIsReadOnly;
        let id = self.parameters().filter(is_read_only).find(|info| text(&info.title) == parameter)?.id;
        let mut words = [0; 128];
        // SAFETY: the buffer has the 128 units that VST3 asks for.
        unsafe {
            self.controller.getParamStringByValue(id, self.controller.getParamNormalized(id), &mut words)
        };
        Some(text(&words))
    }

    fn bypass(&mut self) -> Option<String> {
        let info = self.parameters().find(|info| info.flags & kIsBypass != 0)?;
        Some(text(&info.title))
    }

    fn lists(&mut self) -> Vec<String> {
        self.parameters().filter(|info| info.flags & kIsList != 0).map(|info| text(&info.title)).collect()
    }

    fn latency_frames(&mut self) -> u32 {
        // SAFETY: we hold a reference to the object, and the call takes no pointer.
        unsafe { self.processor.getLatencySamples() }
    }

    /// As Ardour does it.
    fn set_width(&mut self, channels: usize) {
        assert!(self.set_speakers((1 << channels) - 1), "no bus of {channels} channels");
    }

    fn set_speakers(&mut self, arrangement: u64) -> bool {
        let (mut input, mut output) = (arrangement, arrangement);
        // SAFETY: each side has the one arrangement that is counted.
        unsafe { self.processor.setBusArrangements(&mut input, 1, &mut output, 1) == kResultOk }
    }

    fn speakers(&mut self) -> u64 {
        let [input, output] = [0, 1].map(|direction| {
            let mut arrangement = 0;
            assert_eq!(
                // SAFETY: the arrangement outlives the call.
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

    fn times_marked_dirty(&mut self) -> u32 {
        self.handler.times_marked_dirty.load(Relaxed)
    }

    fn edits(&mut self) -> Vec<Change> {
        self.handler.edits.lock().unwrap().clone()
    }

    fn call_at_random(&mut self, random: &mut fastrand::Rng) {
        // SAFETY: the instance keeps its plugin alive throughout.
        unsafe { random_calls::make_one(self, random) };
    }

    fn activate(&mut self, rate_hz: u32) -> Box<dyn Processor> {
        assert!(self.set_up(rate_hz, MAX_BLOCK) && self.set_active(true));
        self.audio_side()
    }

    fn deactivate(&mut self, _: Box<dyn Processor>) {
        assert!(self.set_active(false));
    }
}
