//! The specs that come with Loudline.

use super::{Spec, spec_file};
use std::sync::LazyLock;

fn tables() -> impl Iterator<Item = &'static str> {
    include_str!("specs.toml").split("[[spec]]").skip(1)
}

impl Spec {
    pub fn built_in() -> &'static [Self] {
        static SPECS: LazyLock<Vec<Spec>> = LazyLock::new(|| {
            // A test counts the specs, so none is dropped here unnoticed.
            tables().filter_map(|table| spec_file::parse(table, "").ok()).collect()
        });
        &SPECS
    }

    /// Returns the services, which adjust the level and reject nothing.
    pub fn streaming() -> impl Iterator<Item = &'static Self> {
        Self::built_in().iter().filter(|spec| spec.normalisation.is_some())
    }

    /// Returns the keys of the built-in spec with this name.
    pub(super) fn built_in_text(name: &str) -> Option<&'static str> {
        let line = format!("name = {:?}", name.trim().to_lowercase());
        tables().find(|table| table.lines().any(|own| own == line))
    }

    pub fn named(name: &str) -> Option<&'static Self> {
        Self::built_in().iter().find(|spec| spec.name.eq_ignore_ascii_case(name.trim()))
    }
}
