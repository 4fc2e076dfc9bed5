//! The parameters as hosts see them: by number, with values from 0 to 1.

use crate::plugin::parameters::Parameters;
use nice_plug_core::params::ParamFlags;
use nice_plug_core::params::internals::ParamPtr;
use std::marker::PhantomData;

/// The parameters that only say how the figures are judged. A late change of one can harm no measurement.
const JUDGING: [&str; 4] = ["spec", "more_specs", "target", "bypass"];

#[derive(Clone, Copy)]
pub struct HostParameter<'a> {
    /// Projects hold this ID, so it must never change.
    pub id: u32,
    pub only_judges: bool,
    pointer: ParamPtr,
    owner: PhantomData<&'a Parameters>,
}

/// Returns the number that nice-plug's wrappers give a parameter, as earlier releases used those. VST3 keeps the
/// top bit.
fn number_of(id: &str) -> u32 {
    id.bytes().fold(0_u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into())) & 0x7fff_ffff
}

/// Rules out what is no number, and brings the rest into range.
fn in_range(value: f64) -> Option<f32> {
    value.is_finite().then(|| value.clamp(0.0, 1.0) as f32)
}

// SAFETY, in each method: the pointer is that of a parameter of the owner, which outlives this.
impl<'a> HostParameter<'a> {
    pub fn all(parameters: &'a Parameters) -> impl ExactSizeIterator<Item = Self> {
        let of = |(id, pointer)| Self {
            id: number_of(id),
            only_judges: JUDGING.contains(&id),
            pointer,
            owner: PhantomData,
        };
        parameters.by_id().into_iter().map(of)
    }

    pub fn with_id(parameters: &'a Parameters, id: u32) -> Option<Self> {
        Self::all(parameters).find(|parameter| parameter.id == id)
    }

    /// Returns those that an editor has changed since this was last called.
    pub fn take_edited(parameters: &'a Parameters) -> impl Iterator<Item = Self> {
        let edited = parameters.take_edits();
        Self::all(parameters)
            .enumerate()
            .filter(move |(place, _)| edited >> place & 1 == 1)
            .map(|(_, parameter)| parameter)
    }

    pub fn name(&self) -> &str {
        unsafe { self.pointer.name() }
    }

    pub fn unit(&self) -> &str {
        unsafe { self.pointer.unit() }
    }

    /// Returns `None` for a continuous parameter.
    pub fn steps(&self) -> Option<usize> {
        unsafe { self.pointer.step_count() }
    }

    pub fn is_bypass(&self) -> bool {
        unsafe { self.pointer.flags() }.contains(ParamFlags::BYPASS)
    }

    pub fn default_value(&self) -> f64 {
        unsafe { self.pointer.default_normalized_value() }.into()
    }

    pub fn value(&self) -> f64 {
        unsafe { self.pointer.unmodulated_normalized_value() }.into()
    }

    pub fn set(&self, value: f64) {
        if let Some(value) = in_range(value) {
            unsafe { self.pointer._internal_set_normalized_value(value) };
        }
    }

    pub fn modulate(&self, amount: f64) {
        if amount.is_finite() {
            unsafe { self.pointer._internal_modulate_value(amount.clamp(-1.0, 1.0) as f32) };
        }
    }

    pub fn text_of(&self, value: f64, has_unit: bool) -> Option<String> {
        Some(unsafe { self.pointer.normalized_value_to_string(in_range(value)?, has_unit) })
    }

    pub fn value_of_text(&self, text: &str) -> Option<f64> {
        in_range(unsafe { self.pointer.string_to_normalized_value(text) }?.into()).map(f64::from)
    }

    /// Returns the value in the parameter's own unit.
    pub fn plain_of(&self, value: f64) -> f64 {
        unsafe { self.pointer.preview_plain(in_range(value).unwrap_or(0.0)) }.into()
    }

    pub fn value_of_plain(&self, plain: f64) -> f64 {
        // No parameter's range is wider than this, and a larger integer would overflow inside nice-plug.
        let plain = plain.clamp(-1e6, 1e6) as f32;
        in_range(unsafe { self.pointer.preview_normalized(plain) }.into()).unwrap_or(0.0).into()
    }
}
