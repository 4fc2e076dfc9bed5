use super::{Error, ErrorKind};
use crate::delivery::{self, spec_file, typed};
use crate::render::words::Words;
use std::path::Path;

/// A delivery spec: a target and limits.
#[derive(Clone, Debug, PartialEq)]
pub struct Spec(pub(crate) delivery::Spec);

impl Spec {
    /// Returns a built-in spec by its name, or else the spec in a TOML file.
    pub fn find(name: impl AsRef<Path>) -> Result<Self, Error> {
        let name = name.as_ref();
        if let Some(spec) = name.to_str().and_then(delivery::Spec::named) {
            Ok(Self(spec.clone()))
        } else if name.exists() || name.extension().is_some() {
            spec_file::load(name)
                .map(|(spec, _)| Self(spec))
                .map_err(|cause| Error::new(ErrorKind::InvalidSpec, cause))
        } else {
            let names = delivery::Spec::built_in().iter().map(|spec| spec.name.as_str()).chain(["streaming"]);
            let help = typed::suggestion(&name.to_string_lossy(), names);
            let help =
                help.as_deref().unwrap_or("; give a TOML file, or a name that loudline --list-specs prints");
            Err(Error::new(ErrorKind::InvalidSpec, format!("there is no spec {name:?}{help}")))
        }
    }

    /// Returns the specs of the streaming services.
    pub fn streaming() -> impl Iterator<Item = Self> {
        delivery::Spec::streaming().cloned().map(Self)
    }

    /// Reads a spec from the text of a spec file.
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        spec_file::parse(text, "Own spec")
            .map(Self)
            .map_err(|cause| Error::new(ErrorKind::InvalidSpec, cause))
    }

    /// Returns the specs that come with Loudline.
    pub fn built_in() -> impl Iterator<Item = Self> {
        delivery::Spec::built_in().iter().cloned().map(Self)
    }

    /// Returns the name that [`Self::find`] takes and the JSON gives.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Returns the name as people say it.
    pub fn title(&self) -> &str {
        &self.0.title
    }

    /// Returns where its figures come from.
    pub fn source(&self) -> &str {
        &self.0.source
    }

    /// Returns its limits in one line.
    pub fn limits(&self) -> String {
        Words::COMMAND.limits(&self.0)
    }

    /// Returns one line, as `loudline --list-specs --json` prints it.
    pub fn json(&self) -> String {
        crate::render::json::spec_line(&self.0)
    }
}
