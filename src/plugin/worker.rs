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
use std::thread::Thread;
use std::time::{Duration, Instant};

/// With nothing played and no editor open for this long, the threads wake seldom, which spares a laptop's battery.
const IDLE_AFTER: Duration = Duration::from_secs(1);
const DOZE_MS: u64 = 600;

/// One still looks this often, and wakes the others. The ring holds five times as much of the fastest bounce.
const WATCH_MS: u64 = 60;

type Instances = [Arc<Instance>];

pub struct Worker {
    stop: Arc<AtomicBool>,
    threads: Vec<OwnThread>,
}

impl Worker {
    pub fn start(instances: fn() -> Vec<Arc<Instance>>) -> Self {
        let (stop, is_idle) = (Arc::new(AtomicBool::new(false)), Arc::new(AtomicBool::new(false)));
        // A duty returns true if it has more to do at once. Its periods are for when there is work, and none.
        let spawn =
            |name: &str, periods_ms: [u64; 2], mut duty: Box<dyn FnMut(&Instances) -> bool + Send>| {
                let (stop, is_idle) = (stop.clone(), is_idle.clone());
                let run = move || {
                    while !stop.load(Relaxed) {
                        if !between_forks(|| duty(&instances())) {
                            std::thread::park_timeout(Duration::from_millis(
                                periods_ms[usize::from(is_idle.load(Relaxed))],
                            ));
                        }
                    }
                };
                // With no thread to be had, saving and deactivating still do this work themselves.
                OwnThread::spawn(name, run).ok()
            };
        let mut repaints = Repaints::default();
        let others = [
            spawn(
                "views",
                [16, DOZE_MS],
                Box::new(move |instances| {
                    repaints.run(instances);
                    false
                }),
            ),
            spawn("readings", [100, DOZE_MS], Box::new(renew_readings)),
            spawn("meters", [16, DOZE_MS], Box::new(run_meters)),
            spawn("speech", [40, DOZE_MS], Box::new(hear_speech)),
            spawn("files", [40, DOZE_MS], Box::new(write_files)),
            spawn("checks", [100, DOZE_MS], Box::new(check_files)),
        ];
        let mut threads = Vec::from_iter(others.into_iter().flatten());
        let sleepers = Vec::from_iter(threads.iter().map(|thread| thread.handle.thread().clone()));
        let (mut last_work, shared_is_idle) = (Instant::now(), is_idle.clone());
        let keep_watch = move |instances: &Instances| {
            if take_in_slices(instances, shared_is_idle.load(Relaxed)) {
                last_work = Instant::now();
            }
            let is_idle = last_work.elapsed() > IDLE_AFTER;
            if shared_is_idle.swap(is_idle, Relaxed) && !is_idle {
                sleepers.iter().for_each(Thread::unpark);
            }
            false
        };
        threads.extend(spawn("slices", [8, WATCH_MS], Box::new(keep_watch)));
        Self { threads, stop }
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

/// Returns true if any instance has work for the other threads.
fn take_in_slices(instances: &Instances, is_idle: bool) -> bool {
    let mut has_work = false;
    for instance in instances {
        has_work |= instance.guarded("storing the measurement", || {
            if is_idle {
                // A host may switch Dialogue on just before it plays.
                instance.open_taps();
            }
            instance.takes.drain_if_free()
                || instance.figures.is_watched()
                || instance.controls.wants_audio.load(Relaxed)
        });
    }
    has_work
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
