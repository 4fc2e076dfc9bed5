//! The native half of the Python package. It takes the command's own flags and gives its JSON, so the two cannot
//! differ. Samples come as the bytes of interleaved `f32`.

#[expect(dead_code, reason = "the flags that write reports have no part here")]
#[path = "../../src/cli/arguments.rs"]
mod arguments;
mod checking;
mod failure;
mod meter;
#[path = "../../src/cli/settings.rs"]
mod settings;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<checking::Feed>()?;
    module.add_class::<meter::Meter>()?;
    module.add_function(wrap_pyfunction!(checking::check_files, module)?)
}
