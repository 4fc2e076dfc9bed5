//! Checks of files and of arrays.

use crate::failure;
use crate::meter::{layout_of, samples_of};
use crate::options::{self, Keyword};
use loudline_meter::check::{self, Check, Report};
use loudline_meter::options::CheckOptions;
use pyo3::prelude::*;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

/// Python hears of Ctrl-C only when it is asked, and asking takes the GIL.
const SIGNAL_PERIOD: Duration = Duration::from_millis(200);

/// Does `work` with the check that the keywords ask for, while other threads run.
fn with_check<T: Send>(
    python: Python<'_>,
    keywords: &[Keyword],
    work: impl FnOnce(CheckOptions, Check) -> PyResult<T> + Send,
) -> PyResult<T> {
    let raised = Arc::new(OnceLock::new());
    // Only the main thread hears of signals, and another that asked while Python exits would crash it.
    let threading = python.import("threading")?;
    let is_main = threading.call_method0("current_thread")?.is(threading.call_method0("main_thread")?);
    let check = if is_main { interruptible(Check::new(), raised.clone()) } else { Check::new() };
    let result = python.detach(|| {
        let options = options::read(keywords)?;
        let check = options.check_from(check).map_err(|error| failure::of_check(&error))?;
        work(options, check)
    });
    raised.get().map_or(result, |error| Err(error.clone_ref(python)))
}

/// Makes a check give up when a handler of a signal raises, and puts that exception in `raised`.
fn interruptible(check: Check, raised: Arc<OnceLock<PyErr>>) -> Check {
    let asked = Mutex::new(Instant::now());
    check.watch(move |_| {
        let Some(mut asked) = asked.lock().ok().filter(|asked| asked.elapsed() > SIGNAL_PERIOD) else {
            return ControlFlow::Continue(());
        };
        *asked = Instant::now();
        match Python::attach(|python| python.check_signals()) {
            Ok(()) => ControlFlow::Continue(()),
            Err(error) => ControlFlow::Break(_ = raised.set(error)),
        }
    })
}

/// A report, which draws its page only if it is asked to.
#[pyclass(frozen)]
pub struct Checked(Report);

#[pymethods]
impl Checked {
    fn json(&self) -> String {
        self.0.json()
    }

    fn html(&self, python: Python<'_>) -> String {
        python.detach(|| self.0.html())
    }
}

/// Checks the one programme that the paths hold, or with a `folder` writes its corrected copy there.
#[pyfunction]
pub fn check_files(
    python: Python<'_>,
    paths: Vec<PathBuf>,
    folder: Option<PathBuf>,
    keywords: Vec<Keyword>,
) -> PyResult<Checked> {
    let (of_copy, of_check): (Vec<_>, Vec<_>) =
        keywords.into_iter().partition(|given| folder.is_some() && given.is_of_a_copy());
    with_check(python, &of_check, |options, check| {
        let name = if folder.is_some() { "normalize" } else { "check" };
        let one_programme = |how| failure::of_request(format!("{name}() takes one programme: {how}"));
        let several_mixes = || one_programme("choose one track or one list of channels");
        let ([input], parts) = (&options.inputs(&paths)[..], options.parts()) else {
            return Err(one_programme("one file, or with multi_mono=True its mono files"));
        };
        let result = match (&folder, &parts[..]) {
            (None, _) => <[_; 1]>::try_from(check.input(input, &parts))
                .map(|[only]| only)
                .map_err(|_| several_mixes())?,
            (Some(folder), [part]) => options::read_copying(&of_copy)?
                .add_to(check)
                .and_then(|check| check.normalise(input, part, folder)),
            (Some(_), _) => return Err(several_mixes()),
        };
        result.map(Checked).map_err(|error| failure::of_check(&error))
    })
}

#[pyclass]
pub struct Feed(Mutex<Option<check::Feed>>);

impl Feed {
    fn with<T: Send>(
        &self,
        python: Python<'_>,
        work: impl FnOnce(&mut Option<check::Feed>) -> Option<PyResult<T>> + Send,
    ) -> PyResult<T> {
        python
            .detach(|| work(&mut *self.0.lock().ok()?))
            .unwrap_or_else(|| Err(failure::of_request("the check has ended")))
    }
}

#[pymethods]
impl Feed {
    #[new]
    fn new(python: Python<'_>, rate_hz: u32, channels: usize, keywords: Vec<Keyword>) -> PyResult<Self> {
        with_check(python, &keywords, |options, check| {
            let feed = check.samples(rate_hz, layout_of(channels, options.layout)?);
            Ok(Self(Mutex::new(Some(feed.map_err(|error| failure::of_check(&error))?))))
        })
    }

    fn process(&self, python: Python<'_>, bytes: &[u8]) -> PyResult<()> {
        let samples = samples_of(bytes)?;
        self.with(python, |feed| {
            Some(feed.as_mut()?.process_interleaved(samples).map_err(|error| failure::of_check(&error)))
        })
    }

    fn finish(&self, python: Python<'_>, source: &str) -> PyResult<Checked> {
        self.with(python, |feed| Some(Ok(Checked(feed.take()?.finish(source)))))
    }
}
