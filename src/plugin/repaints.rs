//! Keeps the figures of open editors fresh, and asks for a repaint only when something has changed.

use super::instance::Instance;
use super::jobs::figures::Figures;
use super::jobs::focus::Focus;
use super::jobs::meter_set::MeterReadings;
use super::shared::levels::Levels;
use super::shared::notices::Notice;
use super::shared::settings::{Settings, Tab};
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

/// After this long with no audio, the bars are cleared.
const HOST_GONE: Duration = Duration::from_millis(1500);

/// What an editor draws beside the figures and the other meters.
#[derive(PartialEq)]
struct Status {
    levels: Levels,
    parameter_values: Vec<f32>,
    settings: Settings,
    name: String,
    notices: BTreeMap<Notice, String>,
    file_revisions: [u64; 2],
}

/// What an instance last had to draw.
struct Drawn {
    level_updates: u32,
    levels_moved_at: Instant,
    next_refresh: Instant,
    focus: Focus,
    figures: Option<Arc<Figures>>,
    status: Option<Status>,
    meters: Arc<MeterReadings>,
}

impl Drawn {
    fn new() -> Self {
        Self {
            level_updates: 0,
            levels_moved_at: Instant::now(),
            next_refresh: Instant::now(),
            focus: Focus::default(),
            figures: None,
            status: None,
            meters: Arc::default(),
        }
    }

    fn has_changed(&mut self, instance: &Instance, all: &[Arc<Instance>]) -> bool {
        let now = Instant::now();
        let updates = instance.controls.levels.updates();
        if std::mem::replace(&mut self.level_updates, updates) != updates {
            self.levels_moved_at = now;
        }
        instance.figures.host_is_calling.store(now - self.levels_moved_at < HOST_GONE, Relaxed);
        let mut changed = false;
        // A new selection or gain is answered at once. The graph's window moves all the time while it follows play.
        let focus = instance.focus.get();
        let before = std::mem::replace(&mut self.focus, focus);
        let is_asked = before.selection != self.focus.selection || before.what_if != self.focus.what_if;
        if now >= self.next_refresh || is_asked {
            let figures = instance.figures.refresh();
            changed = self.figures.replace(figures.clone()).is_none_or(|old| !Arc::ptr_eq(&old, &figures));
            changed |= instance.figures.is_watched() && instance.refresh_comparisons(all);
            // However long the history, this takes at most a twentieth of a core.
            self.next_refresh = now + (now.elapsed() * 20).min(Duration::from_millis(900));
        }
        let status = Some(Status {
            levels: instance.figures.levels(),
            parameter_values: instance.parameters.values(),
            settings: instance.config.settings(),
            name: instance.config.name(),
            notices: instance.notices.all(),
            file_revisions: [instance.files.revision(), instance.snapshots.references.revision()],
        });
        let meters = instance.meters.readings();
        changed |= status != self.status || !Arc::ptr_eq(&meters, &self.meters);
        self.status = status;
        self.meters = meters;
        changed
    }
}

/// What each instance last had to draw, by its number.
#[derive(Default)]
pub struct Repaints(BTreeMap<u64, Drawn>);

impl Repaints {
    pub fn run(&mut self, instances: &[Arc<Instance>]) {
        let all_are_watched = instances.iter().any(|instance| shows_stems(instance));
        let watched: Vec<_> =
            instances.iter().filter(|instance| all_are_watched || instance.figures.is_watched()).collect();
        let before = self.0.len();
        self.0.retain(|&number, _| watched.iter().any(|instance| instance.config.number == number));
        let mut any_changed = self.0.len() < before;
        for instance in &watched {
            let drawn = self.0.entry(instance.config.number).or_insert_with(Drawn::new);
            // After a panic there is a notice to draw.
            if instance.guarded("working out the figures", || Some(drawn.has_changed(instance, instances)))
                != Some(false)
            {
                instance.figures.repaint();
                any_changed = true;
            }
        }
        for instance in watched {
            if any_changed && shows_stems(instance) {
                instance.figures.repaint();
            }
        }
    }
}

fn shows_stems(instance: &Instance) -> bool {
    instance.figures.is_watched() && instance.config.settings().tab == Tab::Stems
}
