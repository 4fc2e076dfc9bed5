//! The component's parameters and its editor.

use super::component::Component;
use super::status::result;
use super::view::View;
use crate::host::parameters::HostParameter;
use crate::host::text::{read_utf16, write_utf16};
use std::sync::atomic::Ordering::Relaxed;
use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::{kCanAutomate, kIsBypass, kIsList, kIsReadOnly};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{ComPtr, ComRef};

impl Component {
    pub fn parameter(&self, id: ParamID) -> Option<HostParameter<'_>> {
        HostParameter::with_id(&self.plugin.instance().parameters, id)
    }
}

impl IEditControllerTrait for Component {
    /// The component's state is all that there is, so these three have nothing to do.
    unsafe fn setComponentState(&self, _: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn setState(&self, _: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn getState(&self, _: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn getParameterCount(&self) -> i32 {
        HostParameter::all(&self.plugin.instance().parameters).count() as i32
    }

    unsafe fn getParameterInfo(&self, index: i32, out: *mut ParameterInfo) -> tresult {
        let mut all = HostParameter::all(&self.plugin.instance().parameters);
        let parameter = usize::try_from(index).ok().and_then(|index| all.nth(index));
        let Some(parameter) = parameter.filter(|_| !out.is_null()) else { return kInvalidArgument };
        let mut info = ParameterInfo {
            id: parameter.id,
            title: [0; 128],
            shortTitle: [0; 128],
            units: [0; 128],
            stepCount: parameter.steps().unwrap_or(0) as i32,
            defaultNormalizedValue: parameter.default_value(),
            unitId: kRootUnitId,
            flags: match (parameter.is_read_only, parameter.is_bypass()) {
                (true, _) => kIsReadOnly,
                (false, true) => kCanAutomate | kIsBypass,
                (false, false) => kCanAutomate,
            } | if parameter.is_list { kIsList } else { 0 },
        };
        write_utf16(&mut info.title, parameter.name());
        write_utf16(&mut info.shortTitle, parameter.name());
        write_utf16(&mut info.units, parameter.unit());
        // SAFETY: `out` is not null, and the host has lent it for this answer.
        unsafe { out.write(info) };
        kResultOk
    }

    unsafe fn getParamStringByValue(&self, id: ParamID, value: ParamValue, out: *mut String128) -> tresult {
        self.guarded("showing a parameter", || {
            let text = self.parameter(id).and_then(|parameter| parameter.text_of(value, false));
            // SAFETY: the host passes null or a place for the answer.
            let Some((text, out)) = text.zip(unsafe { out.as_mut() }) else { return kInvalidArgument };
            write_utf16(out, &text);
            kResultOk
        })
    }

    unsafe fn getParamValueByString(&self, id: ParamID, text: *mut TChar, out: *mut ParamValue) -> tresult {
        let Some(parameter) = self.parameter(id).filter(|_| !text.is_null() && !out.is_null()) else {
            return kInvalidArgument;
        };
        self.guarded("reading a parameter", || {
            let value =
                // SAFETY: the text is not null, and is read only as far as its zero.
                parameter.value_of_text(&read_utf16((0..128).map(|unit| unsafe { text.add(unit).read() })));
            // SAFETY: `out` is not null, and the host has lent it for this answer.
            result(value.inspect(|&value| unsafe { out.write(value) }).is_some())
        })
    }

    unsafe fn normalizedParamToPlain(&self, id: ParamID, value: ParamValue) -> ParamValue {
        self.parameter(id).map_or(value, |parameter| parameter.plain_of(value))
    }

    unsafe fn plainParamToNormalized(&self, id: ParamID, plain: ParamValue) -> ParamValue {
        self.parameter(id).map_or(plain, |parameter| parameter.value_of_plain(plain))
    }

    unsafe fn getParamNormalized(&self, id: ParamID) -> ParamValue {
        self.parameter(id).map_or(0.0, |parameter| parameter.fresh_value(self.plugin.instance()))
    }

    /// While audio flows, each change also comes with a block, before or after this call. A late echo of Reset or
    /// Pause would act a second time, so a value that could harm the measurement is only noted then.
    unsafe fn setParamNormalized(&self, id: ParamID, value: ParamValue) -> tresult {
        let Some(parameter) = self.parameter(id) else { return kInvalidArgument };
        let may_be_echo =
            self.is_processing.load(Relaxed) && self.set_by_blocks.load(Relaxed) & parameter.bit() != 0;
        if may_be_echo && !parameter.only_judges {
            parameter.announce(value);
        } else {
            parameter.set(value);
        }
        kResultOk
    }

    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        // SAFETY: the host passes null or a live object, and we take a reference of our own.
        self.handler.0.set(unsafe { ComRef::from_raw(handler) }.map(|handler| handler.to_com_ptr()));
        kResultOk
    }

    unsafe fn createView(&self, _: FIDString) -> *mut IPlugView {
        let instance = self.plugin.instance();
        let view = instance.survived("making the editor", || View::of(instance, self.host_kind()));
        view.flatten().map_or(std::ptr::null_mut(), ComPtr::into_raw)
    }
}
