//! What a render script asks for through the environment. None of it is saved with a project.

use crate::check;
use crate::delivery::Spec;

const NAME_VARIABLE: &str = "LOUDLINE_REPORT_NAME";
const SPEC_VARIABLE: &str = "LOUDLINE_SPEC";

#[derive(Clone, Default)]
pub struct Script {
    pub report_name: Option<String>,
    /// These take the place of the chosen spec. The error says why the name is of none.
    pub specs: Option<Result<Vec<Spec>, String>>,
}

impl Script {
    /// This is read at each activation, on the host's thread, so a script can change it between renders.
    pub fn from_environment() -> Self {
        let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty());
        let specs = variable(SPEC_VARIABLE).map(|name| {
            if name.eq_ignore_ascii_case("streaming") {
                return Ok(Spec::streaming().cloned().collect());
            }
            check::Spec::find(name)
                .map(|spec| vec![spec.0])
                .map_err(|error| format!("{SPEC_VARIABLE}: {error}"))
        });
        Self { report_name: variable(NAME_VARIABLE).map(|name| name.to_string_lossy().into_owned()), specs }
    }

    /// Returns the name of the report's file, which always lies in the report folder.
    pub fn file_name(&self) -> Option<String> {
        let name =
            self.report_name.as_ref()?.replace(|c: char| c.is_control() || r#"/\:*?"<>|"#.contains(c), "_");
        Some(format!("{}.json", name.strip_suffix(".json").unwrap_or(&name)))
    }

    pub fn error(&self) -> Option<String> {
        self.specs.as_ref()?.as_ref().err().cloned()
    }
}
