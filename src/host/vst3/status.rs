//! VST3's status codes.

use vst3::Steinberg::{kResultFalse, kResultOk, tresult};

pub fn result(is_true: bool) -> tresult {
    if is_true { kResultOk } else { kResultFalse }
}
