//! The threads that serve all instances. Each duty has its own, so that a slow disk or a long
//! stretch of speech never keeps a ring waiting. Those that drain rings pass over a busy instance.

use super::instance::Instance;
use super::output::export::{ExportScope, Request};
use super::output::reports::Retry;
use super::repaints::Repaints;
use super::shared::config::Config;
use super::shared::fork::{OwnThread, between_forks};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

type Instances = [Arc<Instance>];

pub struct Worker {
    stop: Arc<AtomicBool>,
    threads: Vec<OwnThread>,
}

impl Worker {
    pub fn start(instances: fn() -> Vec<Arc<Instance>>) -> Self {
        let stop = Arc::new(AtomicBool::new(false));
        // A duty returns true if it has more to do at once.
        let spawn = |name: &str, period_ms: u64, mut duty: Box<dyn FnMut(&Instances) -> bool + Send>| {
            let stop = stop.clone();
            let run = move || {
                while !stop.load(Relaxed) {
                    if !between_forks(|| duty(&instances())) {
                        std::thread::park_timeout(Duration::from_millis(period_ms));
                    }
                }
            };
            // With no thread to be had, saving and deactivating still do this work themselves.
            OwnThread::spawn(name, run).ok()
        };
        let mut repaints = Repaints::default();
        let threads = [
            spawn("slices", 8, Box::new(take_in_slices)),
            spawn(
                "views",
                16,
                Box::new(move |instances| {
                    repaints.run(instances);
                    false
                }),
            ),
            spawn("readings", 100, Box::new(renew_readings)),
            spawn("meters", 16, Box::new(run_meters)),
            spawn("speech", 40, Box::new(hear_speech)),
            spawn("files", 40, Box::new(write_files)),
            spawn("checks", 100, Box::new(check_files)),
        ];
        Self { threads: threads.into_iter().flatten().collect(), stop }
    }

    /// Returns true in a forked child, where none of the threads runs.
    pub fn is_left_behind(&self) -> bool {
        self.threads.iter().any(|thread| thread.started.is_inherited())
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.stop.store(true, Relaxed);
        self.threads.drain(..).for_each(OwnThread::join);
    }
}

fn take_in_slices(instances: &Instances) -> bool {
    for instance in instances {
        instance.guarded("storing the measurement", || instance.takes.drain_if_free());
    }
    false
}

fn renew_readings(instances: &Instances) -> bool {
    for instance in instances {
        instance.survived("leading the dialogue stem", || instance.stem_link.lead());
        instance.guarded("working out the figures", || instance.readings.refresh_if_due());
    }
    false
}

fn run_meters(instances: &Instances) -> bool {
    let mut has_more = false;
    for instance in instances {
        has_more |= instance.guarded("running the other meters", || {
            instance.meters.open();
            instance.meters.run_if_free()
        });
    }
    has_more
}

fn hear_speech(instances: &Instances) -> bool {
    let mut has_more = false;
    for instance in instances {
        has_more |= instance.guarded("finding speech", || {
            instance.speech.open();
            instance.speech.run_if_free()
        });
    }
    has_more
}

fn write_files(instances: &Instances) -> bool {
    for instance in instances {
        instance.guarded("writing the report", || {
            if instance.reports.are_wanted() {
                instance.render_end.settle_if_idle();
            }
            instance.reports.write(Retry::AfterAWhile);
        });
        instance.guarded("exporting", || match instance.export.take_request() {
            Some(Request { scope: ExportScope::AllStems, folder }) => export(instance, instances, &folder),
            Some(Request { scope: ExportScope::Fixes, folder }) => {
                instance.catch_up();
                instance.export.write_markers(&instance.figures.refresh(), &folder);
            }
            Some(Request { folder, .. }) => export(instance, std::slice::from_ref(instance), &folder),
            None => {}
        });
        if instance
            .guarded("reading a folder", || instance.errands.run() | instance.presets.run(&instance.export))
        {
            instance.figures.repaint();
        }
    }
    false
}

fn check_files(instances: &Instances) -> bool {
    let mut has_more = false;
    for instance in instances {
        has_more |=
            instance.survived("checking a file", || instance.files.run_next(Config::wanted)) == Some(true);
        instance.survived("measuring a reference file", || instance.snapshots.load_file());
    }
    has_more
}

fn export(asker: &Instance, instances: &Instances, folder: &Path) {
    let mut parts = Vec::new();
    for instance in instances {
        instance.catch_up();
        parts.push(instance.export.part(&instance.reports, asker.export.timecode()));
    }
    asker.export.write(parts, folder);
}
