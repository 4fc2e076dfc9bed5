//! The threads that serve all instances. Each duty has its own, so that a slow disk or a long
//! stretch of speech never keeps a ring of slices waiting.

use super::audio::live_levels::Levels;
use super::instance::{Instance, Notice};
use super::jobs::export::export;
use super::jobs::figures::Figures;
use super::jobs::other_meters::MeterReadings;
use super::shared::settings::Tab;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

type Instances = [Arc<Instance>];

/// After so long with no audio, the bars are cleared.
const HOST_GONE: Duration = Duration::from_millis(1500);

pub struct Worker {
    stop: Arc<AtomicBool>,
    threads: Vec<JoinHandle<()>>,
}

impl Worker {
    pub fn start(instances: fn() -> Vec<Arc<Instance>>) -> Self {
        let stop = Arc::new(AtomicBool::new(false));
        // A duty gives true if it has more to do at once.
        let spawn = |name: &str, period_ms: u64, mut duty: Box<dyn FnMut(&Instances) -> bool + Send>| {
            let stop = stop.clone();
            let run = move || {
                while !stop.load(Relaxed) {
                    if !duty(&instances()) {
                        std::thread::park_timeout(Duration::from_millis(period_ms));
                    }
                }
            };
            // With no thread to be had, saving and deactivating still do this work themselves.
            std::thread::Builder::new().name(format!("loudline-{name}")).spawn(run).ok()
        };
        let mut views = BTreeMap::new();
        let threads = [
            spawn("slices", 8, Box::new(take_in_slices)),
            spawn("views", 16, Box::new(move |instances| refresh_views(instances, &mut views))),
            spawn("meters", 16, Box::new(run_meters)),
            spawn("files", 40, Box::new(listen_and_write)),
        ];
        Self { threads: threads.into_iter().flatten().collect(), stop }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.stop.store(true, Relaxed);
        for thread in self.threads.drain(..) {
            thread.thread().unpark();
            thread.join().unwrap_or_default();
        }
    }
}

fn take_in_slices(instances: &Instances) -> bool {
    instances.iter().for_each(|instance| drop(instance.session()));
    false
}

fn run_meters(instances: &Instances) -> bool {
    instances.iter().filter(|instance| instance.run_rack(64)).count() > 0
}

fn listen_and_write(instances: &Instances) -> bool {
    let mut has_more = false;
    for instance in instances {
        instance.open_taps();
        // A report waits for the dialogue figures.
        let is_behind = instance.listen(250);
        if !is_behind {
            instance.write_reports(false);
        }
        if let Some(all_stems) = instance.take_export_request() {
            export(instance, if all_stems { instances } else { std::slice::from_ref(instance) });
        }
        has_more |= is_behind;
    }
    has_more
}

/// What an editor last had to draw.
struct View {
    updates: (u32, Instant),
    next_refresh: Instant,
    figures: Option<Arc<Figures>>,
    rest: Option<(Levels, bool, String, BTreeMap<Notice, String>)>,
    rack: Arc<MeterReadings>,
}

impl View {
    fn new() -> Self {
        Self {
            updates: (0, Instant::now()),
            next_refresh: Instant::now(),
            figures: None,
            rest: None,
            rack: Arc::default(),
        }
    }

    fn has_changed(&mut self, instance: &Instance) -> bool {
        let now = Instant::now();
        if self.updates.0 != instance.controls.levels.updates() {
            self.updates = (instance.controls.levels.updates(), now);
        }
        instance.host_is_calling.store(now - self.updates.1 < HOST_GONE, Relaxed);
        let mut changed = false;
        if now >= self.next_refresh {
            let shown = instance.refresh();
            changed = self.figures.replace(shown.clone()).is_none_or(|old| !Arc::ptr_eq(&old, &shown));
            // However long the history, this takes at most a twentieth of a core.
            self.next_refresh = now + (now.elapsed() * 20).min(Duration::from_millis(900));
        }
        let (rest, rack) = (
            Some((instance.levels(), instance.controls.is_paused(), instance.name(), instance.notices())),
            instance.rack_view(),
        );
        changed |= rest != self.rest || !Arc::ptr_eq(&rack, &self.rack);
        (self.rest, self.rack) = (rest, rack);
        changed
    }
}

fn refresh_views(instances: &Instances, views: &mut BTreeMap<u64, View>) -> bool {
    let is_open = |instance: &Instance| instance.watcher().is_some();
    let shows_stems = |instance: &Instance| is_open(instance) && instance.settings().tab == Tab::Stems;
    let all_are_watched = instances.iter().any(|instance| shows_stems(instance));
    let watched: Vec<_> = instances.iter().filter(|instance| all_are_watched || is_open(instance)).collect();
    let before = views.len();
    views.retain(|&number, _| watched.iter().any(|instance| instance.number == number));
    let some_went = views.len() < before;
    let changed: Vec<_> = watched
        .iter()
        .map(|instance| views.entry(instance.number).or_insert_with(View::new).has_changed(instance))
        .collect();
    for (instance, &own) in watched.iter().zip(&changed) {
        if own || (shows_stems(instance) && (some_went || changed.contains(&true))) {
            instance.repaint();
        }
    }
    false
}
