//! The parameters as hosts see them: by number, with values from 0 to 1.

use crate::plugin::Instance;
use crate::plugin::parameters::Parameters;
use nice_plug_core::params::internals::ParamPtr;
use nice_plug_core::params::{Param, ParamFlags};

/// The parameters that only say how the figures are judged. A late change of one can harm no measurement.
const JUDGING: [&str; 4] = ["spec", "more_specs", "target", "bypass"];

#[derive(Clone, Copy)]
pub struct HostParameter<'a> {
    /// Projects hold this ID, so it must never change.
    pub id: u32,
    pub only_judges: bool,
    pub is_read_only: bool,
    /// Its values are names, which a host shows as a menu.
    pub is_list: bool,
    pointer: ParamPtr,
    owner: &'a Parameters,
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

fn with_bits<T>(all: impl Iterator<Item = T>, bits: u32) -> impl Iterator<Item = T> {
    all.enumerate().filter(move |(place, _)| bits >> place & 1 == 1).map(|(_, one)| one)
}

impl<'a> HostParameter<'a> {
    fn new(owner: &'a Parameters, (id, pointer): (&str, ParamPtr), is_read_only: bool) -> Self {
        Self {
            id: number_of(id),
            only_judges: JUDGING.contains(&id),
            is_read_only,
            is_list: matches!(pointer, ParamPtr::EnumParam(_)) || id == "more_specs",
            pointer,
            owner,
        }
    }

    fn readings(parameters: &'a Parameters) -> impl Iterator<Item = Self> {
        parameters.readings.by_id().into_iter().map(move |reading| Self::new(parameters, reading, true))
    }

    pub fn all(parameters: &'a Parameters) -> impl Iterator<Item = Self> {
        parameters
            .by_id()
            .into_iter()
            .map(move |control| Self::new(parameters, control, false))
            .chain(Self::readings(parameters))
    }

    pub fn readings_among(parameters: &'a Parameters, bits: u32) -> impl Iterator<Item = Self> {
        with_bits(Self::readings(parameters), bits)
    }

    /// Returns the value for a host's main thread, which may work a reading out afresh.
    pub fn fresh_value(&self, instance: &Instance) -> f64 {
        if self.is_read_only {
            instance.guarded("working out the figures", || instance.readings.refresh_for_host());
        }
        self.owner.announced(self.pointer).map_or_else(|| self.value(), f64::from)
    }

    pub fn target(parameters: &'a Parameters) -> Self {
        Self::new(parameters, ("target", parameters.target_lufs.as_ptr()), false)
    }

    pub fn with_id(parameters: &'a Parameters, id: u32) -> Option<Self> {
        Self::all(parameters).find(|parameter| parameter.id == id)
    }

    /// Returns those that an editor has changed since this was last called.
    pub fn take_edited(parameters: &'a Parameters) -> impl Iterator<Item = Self> {
        with_bits(Self::all(parameters), parameters.take_edits())
    }

    pub fn name(&self) -> &str {
        // SAFETY: the parameter is the owner's, which outlives this.
        unsafe { self.pointer.name() }
    }

    pub fn unit(&self) -> &str {
        // SAFETY: the parameter is the owner's, which outlives this.
        unsafe { self.pointer.unit() }
    }

    /// Returns `None` for a continuous parameter.
    pub fn steps(&self) -> Option<usize> {
        // SAFETY: the parameter is the owner's, which outlives this.
        unsafe { self.pointer.step_count() }
    }

    pub fn is_bypass(&self) -> bool {
        // SAFETY: the parameter is the owner's, which outlives this.
        unsafe { self.pointer.flags() }.contains(ParamFlags::BYPASS)
    }

    pub fn default_value(&self) -> f64 {
        // SAFETY: the parameter is the owner's, which outlives this.
        unsafe { self.pointer.default_normalized_value() }.into()
    }

    pub fn value(&self) -> f64 {
        // SAFETY: the parameter is the owner's, which outlives this.
        unsafe { self.pointer.unmodulated_normalized_value() }.into()
    }

    pub fn set(&self, value: f64) {
        if let Some(value) = in_range(value).filter(|_| !self.is_read_only) {
            // SAFETY: the owner outlives this, and a parameter's value is an atomic that any thread may set.
            unsafe { self.pointer._internal_set_normalized_value(value) };
            self.owner.announce(self.pointer, None);
        }
    }

    /// Has a value saved that will act only when it comes with a block.
    pub fn announce(&self, value: f64) {
        if let Some(value) = in_range(value) {
            self.owner.announce(self.pointer, Some(value));
        }
    }

    /// Returns a bit that no other parameter has.
    pub fn bit(&self) -> u32 {
        Self::all(self.owner).position(|other| other.id == self.id).map_or(0, |place| 1 << place)
    }

    pub fn modulate(&self, amount: f64) {
        if amount.is_finite() && !self.is_read_only {
            // SAFETY: the owner outlives this, and a parameter's value is an atomic that any thread may set.
            unsafe { self.pointer._internal_modulate_value(amount.clamp(-1.0, 1.0) as f32) };
        }
    }

    pub fn text_of(&self, value: f64, has_unit: bool) -> Option<String> {
        // SAFETY: the parameter is the owner's, which outlives this.
        Some(unsafe { self.pointer.normalized_value_to_string(in_range(value)?, has_unit) })
    }

    pub fn value_of_text(&self, text: &str) -> Option<f64> {
        // SAFETY: the parameter is the owner's, which outlives this.
        in_range(unsafe { self.pointer.string_to_normalized_value(text) }?.into()).map(f64::from)
    }

    /// Returns the value in the parameter's own unit.
    pub fn plain_of(&self, value: f64) -> f64 {
        // SAFETY: the parameter is the owner's, which outlives this.
        unsafe { self.pointer.preview_plain(in_range(value).unwrap_or(0.0)) }.into()
    }

    pub fn value_of_plain(&self, plain: f64) -> f64 {
        // No parameter's range is wider than this, and a larger integer would overflow inside nice-plug.
        let plain = plain.clamp(-1e6, 1e6) as f32;
        // SAFETY: the parameter is the owner's, which outlives this.
        in_range(unsafe { self.pointer.preview_normalized(plain) }.into()).unwrap_or(0.0).into()
    }
}
