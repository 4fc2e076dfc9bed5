//! Every Loudline in this process, and the worker that serves them.

use super::instance::Instance;
use super::output::log_writer;
use super::worker::Worker;
use parking_lot::Mutex;
use std::sync::Arc;

static INSTANCES: Mutex<Vec<Arc<Instance>>> = Mutex::new(Vec::new());

/// This is held while the list changes, so that one worker has ended before the next begins.
static WORKER: Mutex<Option<Worker>> = Mutex::new(None);

/// Returns the instances in the order in which they were made.
pub fn all() -> Vec<Arc<Instance>> {
    INSTANCES.lock().clone()
}

pub fn numbered(number: u64) -> Option<Arc<Instance>> {
    INSTANCES.lock().iter().find(|instance| instance.config.number == number).cloned()
}

/// Returns the instance on the master bus. Not every format says which that is, so it is known by its track's name.
pub fn master() -> Option<Arc<Instance>> {
    const NAMES: [&str; 7] =
        ["master", "master bus", "master track", "main", "main out", "mix bus", "stereo out"];
    all().into_iter().find(|instance| NAMES.contains(&instance.config.name().to_lowercase().as_str()))
}

fn start_if_need_be(worker: &mut Option<Worker>) {
    if worker.as_ref().is_none_or(Worker::is_left_behind) {
        *worker = Some(Worker::start(all));
    }
}

/// Keeps an instance on the list. When the last one goes, the worker's threads are joined, so that
/// the library can be unloaded.
pub struct Membership(pub Arc<Instance>);

impl Membership {
    pub fn new(instance: Arc<Instance>) -> Self {
        let mut worker = WORKER.lock();
        INSTANCES.lock().push(instance.clone());
        start_if_need_be(&mut worker);
        Self(instance)
    }

    /// Gives a forked child a worker of its own.
    pub fn ensure_worker(&self) {
        start_if_need_be(&mut WORKER.lock());
    }
}

impl Drop for Membership {
    fn drop(&mut self) {
        self.0.files.remove(None);
        self.0.snapshots.references.remove(None);
        self.0.finish();
        self.0.survived("closing the log", || self.0.meters.end_log());
        self.0.stem_link.unlist();
        let mut worker = WORKER.lock();
        let mut instances = INSTANCES.lock();
        instances.retain(|other| other.config.number != self.0.config.number);
        if instances.is_empty() {
            *instances = Vec::new();
            drop(instances);
            *worker = None;
            log_writer::join_all();
        }
    }
}
