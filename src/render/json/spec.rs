//! A spec, as `--list-specs --json` gives it.

use super::values::{Figure, SCHEMA, figure, one_line};
use crate::delivery::{self, Force, Subject};
use crate::render::words::Words;
use serde::Serialize;

#[derive(Serialize)]
struct Spec<'a> {
    schema: u32,
    name: &'a str,
    title: &'a str,
    source: &'a str,
    summary: String,
    measure: &'static str,
    target_lufs: Figure,
    tolerance_lu: Figure,
    min_lufs: Figure,
    max_lufs: Figure,
    streaming: bool,
    limits: Vec<Limit<'a>>,
}

#[derive(Serialize)]
struct Limit<'a> {
    name: &'static str,
    advisory: bool,
    unit: &'static str,
    min: Figure,
    max: Figure,
    allowed: Option<&'a [u32]>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    allowed_names: &'a [String],
}

impl<'a> Limit<'a> {
    fn of(limit: &'a delivery::Limit, is_of_a_service: bool) -> Self {
        Self {
            name: limit.quantity.description().id,
            advisory: is_of_a_service || limit.force == Force::Advice,
            unit: limit.quantity.description().unit,
            min: figure(limit.min),
            max: figure(limit.max),
            allowed: (!limit.allowed.is_empty()).then_some(&limit.allowed),
            allowed_names: &limit.allowed_names,
        }
    }
}

pub fn spec_line(spec: &delivery::Spec) -> String {
    let streaming = spec.normalisation.is_some();
    one_line(&Spec {
        schema: SCHEMA,
        name: &spec.name,
        title: &spec.title,
        source: &spec.source,
        summary: Words::COMMAND.limits(spec),
        measure: match spec.subject {
            Subject::Programme => "programme",
            Subject::Dialogue => "dialogue",
            Subject::Either => "either",
        },
        target_lufs: figure(spec.target_lufs),
        tolerance_lu: figure(spec.tolerance_lu),
        min_lufs: figure(spec.min_lufs),
        max_lufs: figure(spec.max_lufs),
        streaming,
        limits: spec.limits.iter().map(|limit| Limit::of(limit, streaming)).collect(),
    })
}
