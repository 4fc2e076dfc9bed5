//! The JSON report that the plugin writes by itself when playback stops.

use super::folder::{Folder, fresh_file_stem};
use crate::assessment::{Assessment, OtherMeters};
use crate::plugin::compare::stem_link::StemLink;
use crate::plugin::jobs::context::Context;
use crate::plugin::jobs::other_meters::OtherMetersJob;
use crate::plugin::jobs::speech::SpeechJob;
use crate::plugin::measurement::take::Take;
use crate::plugin::shared::notices::Notice;
use crate::render::words::Words;
use crate::render::{Entry, Heading, atomic_file, json};
use loudline_analysis::findings::{Detail, MetersGap};
use parking_lot::Mutex;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

const RETRY: Duration = Duration::from_secs(2);

/// Hosts try a plugin with a few blocks when they load it.
pub const LONGEST_TRIAL_S: f64 = 0.1;

/// This many reports wait for a folder that cannot be written.
const MAX_UNWRITTEN: usize = 256;

pub struct Reports {
    context: Context,
    folder: Arc<Folder>,
    meters: Arc<OtherMetersJob>,
    speech: Arc<SpeechJob>,
    stem_link: Arc<StemLink>,
    queue: Mutex<Queue>,
}

#[derive(Default)]
struct Queue {
    /// Each file's name and contents.
    unwritten: BTreeMap<String, String>,
    failed_at: Option<Instant>,
    has_made_any: bool,
}

/// When to try again with a report that could not be written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Retry {
    AtOnce,
    AfterAWhile,
}

impl Reports {
    pub fn new(
        context: &Context,
        folder: &Arc<Folder>,
        meters: &Arc<OtherMetersJob>,
        speech: &Arc<SpeechJob>,
        stem_link: &Arc<StemLink>,
    ) -> Self {
        Self {
            context: context.clone(),
            folder: folder.clone(),
            meters: meters.clone(),
            speech: speech.clone(),
            stem_link: stem_link.clone(),
            queue: Mutex::default(),
        }
    }

    /// A forked child that has measured nothing would only put an old report over its parent's latest.
    pub fn are_wanted(&self) -> bool {
        self.folder.chosen().is_some() && !self.context.controls.last_audio.is_inherited()
    }

    pub fn assess(&self, take: &Take) -> Assessment {
        let config = &self.context.config;
        let mut facts = take.facts(config);
        let readings = self.meters.readings_of(take.generation);
        // What is measured only because the editor is open is no part of a report.
        let (settings, mut meters) = (config.settings(), readings.meters.clone());
        meters.spectrum.take_if(|_| !settings.spectrum);
        if readings.missed_audio && settings.wants_audio() {
            facts.findings.add(Detail::MetersIncomplete { cause: MetersGap::Outrun });
        } else if meters != OtherMeters::default() {
            facts.meters = meters;
            let was_resumed = take.resumed_with_s > 0.0;
            facts
                .findings
                .extend(was_resumed.then_some(Detail::MetersIncomplete { cause: MetersGap::Resumed }));
        }
        take.assess_by(config, &take.criteria(config), &facts)
    }

    /// Writes the reports that are due. What cannot be written is kept.
    pub fn write(&self, retry: Retry) {
        let mut queue = self.queue.lock();
        let any_is_due = self.context.takes.lock().claim_reports();
        // This is asked only now, since a folder may have been chosen and a render made while the takes were
        // locked.
        let are_wanted = self.are_wanted();
        if any_is_due && are_wanted {
            // These jobs run behind the audio, and a report holds all of it.
            self.speech.catch_up();
            self.stem_link.update();
            self.meters.catch_up();
        }
        let of_script = self.context.config.script().file_name();
        let mut takes = self.context.takes.lock();
        let stale = of_script.as_ref().filter(|_| std::mem::take(&mut takes.has_new_render) && are_wanted);
        stale.and_then(|name| queue.unwritten.remove(name));
        takes.for_each_claimed(|take| {
            let takes_scripts_name =
                of_script.is_some() && (take.report_name.is_none() || take.report_name == of_script);
            if take.is_before_latest_render && takes_scripts_name {
                return;
            }
            // Without a report, a render that could not be measured would leave an older pass as the latest.
            let follows_a_report = take.has_missed_audio() && queue.has_made_any;
            let is_trial = take.is_provisional && take.duration_s() < LONGEST_TRIAL_S && !queue.has_made_any;
            if are_wanted && !is_trial && (take.duration_s() > 0.0 || follows_a_report) {
                self.add(take, &mut queue);
            }
        });
        drop(takes);
        if let Some((name, folder)) = stale.zip(self.folder.chosen()) {
            // A script would take the last report for this render's. Most often there is none to remove.
            _ = std::fs::remove_file(folder.join(name));
        }
        let has_just_failed = queue.failed_at.is_some_and(|at| at.elapsed() < RETRY);
        if queue.unwritten.is_empty() || (retry == Retry::AfterAWhile && has_just_failed) {
            return;
        }
        let mut failure = None;
        for (name, line) in std::mem::take(&mut queue.unwritten) {
            if are_wanted && let Err(cause) = self.write_file(&name, &line) {
                failure = Some(format!("The report is not written yet: {cause}"));
                queue.unwritten.insert(name, line);
            }
        }
        queue.failed_at = failure.is_some().then(Instant::now);
        self.context.notices.post(Notice::Report, failure);
    }

    fn add(&self, take: &mut Take, queue: &mut Queue) {
        let script = self.context.config.script();
        let source = script.report_name.clone().unwrap_or_else(|| self.context.config.name());
        let fresh_name = || script.file_name().unwrap_or_else(|| fresh_file_stem(&source) + ".json");
        let name = take.report_name.get_or_insert_with(fresh_name).clone();
        let result = script.error().map_or_else(|| Ok(self.assess(take)), |cause| Err(cause.into()));
        queue.has_made_any = true;
        if queue.unwritten.len() >= MAX_UNWRITTEN {
            queue.unwritten.pop_first();
        }
        queue.unwritten.insert(
            name,
            json::line(&Entry { heading: Heading::of(source), result, charts: None }, Words::EDITOR),
        );
    }

    fn write_file(&self, name: &str, line: &str) -> Result<(), String> {
        // The name is ours or the script's, so the file is an earlier report, whatever it now holds.
        atomic_file::write(&self.folder.ready()?.join(name), line.as_bytes())
    }
}
