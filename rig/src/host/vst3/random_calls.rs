//! The calls that VST3 allows on the main thread at any time, with arguments in and out of range.

use super::Vst3Instance;
use super::objects::Stream;
use std::mem::zeroed;
use std::ptr::null_mut;
use vst3::ComWrapper;
use vst3::Steinberg::Vst::ChannelContext::{IInfoListener, IInfoListenerTrait};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

/// # Safety
/// It must be called on the plugin's main thread. Each structure that is zeroed holds only numbers.
pub unsafe fn make_one(instance: &Vst3Instance, random: &mut fastrand::Rng) {
    let Vst3Instance { component, controller, processor, handler, .. } = instance;
    let index = [0, 0, 1, random.i32(0..18), -1, i32::MAX][random.usize(..6)];
    let (media, direction) = (random.i32(0..2), random.i32(-1..3));
    let value = [random.f64(), random.f64(), -1.0, 1e300, f64::NAN][random.usize(..5)];
    // SAFETY: the plugin is alive, and each pointer is null or to a local that outlives the call.
    unsafe {
        let mut info: ParameterInfo = zeroed();
        controller.getParameterInfo(index, &mut info);
        match random.u8(..13) {
            0 => _ = controller.getParamNormalized(info.id),
            1 => _ = controller.setParamNormalized(info.id, value),
            2 => _ = controller.getParamStringByValue(info.id, value, &mut [0; 128]),
            3 => {
                let typed = ["On", "-14", "Netflix", "", "1e99", "99999999999"][random.usize(..6)];
                let mut units: Vec<u16> = typed.encode_utf16().chain([0]).collect();
                controller.getParamValueByString(info.id, units.as_mut_ptr(), &mut 0.0);
            }
            4 => {
                controller.normalizedParamToPlain(info.id, value);
                controller.plainParamToNormalized(info.id, 100.0 * value);
            }
            5 => {
                component.getBusCount(media, direction);
                component.getBusInfo(media, direction, index, &mut zeroed());
                processor.getBusArrangement(direction, index, &mut 0);
            }
            6 => _ = component.activateBus(media, direction, index, random.u8(..2)),
            7 => {
                _ = component.getRoutingInfo(
                    &mut RoutingInfo { mediaType: media, busIndex: index, channel: -1 },
                    &mut zeroed(),
                )
            }
            8 => {
                processor.getLatencySamples();
                processor.getTailSamples();
                processor.canProcessSampleSize(index);
                processor.cast::<IProcessContextRequirements>().unwrap().getProcessContextRequirements();
            }
            9 => {
                let stream = ComWrapper::new(Stream::default());
                let stream = stream.as_com_ref::<IBStream>().unwrap().as_ptr();
                IEditControllerTrait::getState(controller, stream);
                IEditControllerTrait::setState(controller, stream);
                controller.setComponentState(stream);
            }
            10 => {
                controller.setComponentHandler(null_mut());
                controller.setComponentHandler(handler.as_com_ref::<IComponentHandler>().unwrap().as_ptr());
            }
            11 => _ = component.cast::<IInfoListener>().unwrap().setChannelContextInfos(null_mut()),
            _ => {
                component.getControllerClassId(&mut [0; 16]);
                component.setIoMode(index);
            }
        }
    }
}
