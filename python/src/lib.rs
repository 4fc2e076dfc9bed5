//! The native half of the Python package. It fills in the command's options and gives its JSON, so the two cannot
//! differ. Samples come as the bytes of interleaved `f32`.

mod checking;
mod failure;
mod meter;
mod options;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<checking::Checked>()?;
    module.add_class::<checking::Feed>()?;
    module.add_class::<meter::Meter>()?;
    module.add_function(wrap_pyfunction!(checking::check_files, module)?)
}
