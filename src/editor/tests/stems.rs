//! Stems over one stretch, whatever each has played.

use super::Bench;
use super::views::STEMS;
use crate::plugin::instances::Membership;
use crate::plugin::readings::set_directly;
use crate::plugin::settings::{Settings, StemsPage, Tab};
use crate::plugin::{Bus, Instance, Measure, Processor, Transport};
use loudline_rig::signal::{Audio, tone};
use std::sync::{Arc, MutexGuard, PoisonError};

/// An instance with no editor.
pub struct Track {
    pub instance: Arc<Instance>,
    processor: Processor,
    _member: Membership,
}

/// A master with its editor open on the stems.
pub struct Project {
    pub master: Bench,
    pub tracks: Vec<Track>,
    _member: Membership,
    _turn: MutexGuard<'static, ()>,
}

impl Track {
    fn new(name: &str, measure: Measure) -> Self {
        let (instance, mut processor) = Instance::new();
        set_directly(&instance.parameters.measure, measure);
        instance.config.placement.lock().track_name = name.to_owned();
        instance.activate(Bus::unnamed(48_000, 2));
        processor.activate(Bus::unnamed(48_000, 2));
        Self { _member: Membership::new(instance.clone()), instance, processor }
    }

    pub fn play_from(&mut self, seconds: f64, audio: &Audio) {
        for start in (0..audio[0].len()).step_by(4800) {
            let block: Vec<_> =
                audio.iter().map(|channel| &channel[start..channel.len().min(start + 4800)]).collect();
            self.processor
                .process(&block, &Transport::playing_at((seconds * 48e3).round() as i64 + start as i64));
        }
    }
}

impl Project {
    pub fn new(names: &[&str], measure: Measure) -> Self {
        let turn = STEMS.lock().unwrap_or_else(PoisonError::into_inner);
        let tracks = names.iter().map(|name| Track::new(name, measure)).collect();
        let mut master = Bench::new(2);
        set_directly(&master.instance.parameters.measure, measure);
        let member = Membership::new(master.instance.clone());
        master.set(|settings| {
            *settings =
                Settings { tab: Tab::Stems, name: "Master".into(), is_set_up: true, ..Settings::default() }
        });
        Self { master, tracks, _member: member, _turn: turn }
    }

    /// Plays each track's audio and then the master's, and goes on running.
    pub fn play_from(&mut self, seconds: f64, audio: &[Audio]) {
        for (track, audio) in self.tracks.iter_mut().zip(audio) {
            track.play_from(seconds, audio);
        }
        self.master.position_frames = (seconds * 48e3).round() as i64;
        self.master.play(&audio[self.tracks.len()]);
    }

    pub fn stop(&mut self) {
        for track in &mut self.tracks {
            track.processor.interrupt();
            track.instance.figures.refresh();
        }
        self.master.processor.interrupt();
        self.master.draw();
    }

    /// Returns what the table has after a stem's short-term loudness.
    pub fn figures_of(&self, name: &str) -> Vec<String> {
        self.master.row(name).split_off(1)
    }
}

fn verse_and_chorus(verse_lufs: f64, chorus_lufs: f64) -> Audio {
    tone(&[(verse_lufs, 9.5), (chorus_lufs, 10.5)])
}

#[test]
fn a_programme_set_in_any_instance_is_the_stretch_of_all() {
    let mut project = Project::new(&["Keys", "Lead", "Late"], Measure::Timeline);
    let audio = [
        verse_and_chorus(-20.0, -30.0),
        verse_and_chorus(-40.0, -18.0),
        tone(&[(-25.0, 15.0)]),
        verse_and_chorus(-19.0, -14.0),
    ];
    project.play_from(0.0, &audio);
    project.master.click("Reference Master");
    assert_eq!(project.figures_of("Late"), ["–", "–", "–", "–", "not played there"]);
    for chooser in [project.master.instance.clone(), project.tracks[0].instance.clone()] {
        chooser.config.change_settings(|settings| settings.programme = Some([100, 200]));
        project.master.draw();
        project.master.assert_shows(&[&format!("0:10.0–0:20.0: the programme of {}", chooser.config.name())]);
        assert_eq!(project.figures_of("Lead"), ["−18.0", "~0.0", "−18.0", "−4.0"]);
        assert_eq!(project.figures_of("Keys"), ["−30.0", "~0.0", "−30.0", "−16.0"]);
        assert_eq!(project.figures_of("Late"), ["–", "–", "–", "–", "not played there"]);
        chooser.config.change_settings(|settings| settings.programme = None);
    }
}

#[test]
fn in_transport_mode_a_range_is_found_in_the_same_lap_of_each_stem() {
    let mut project = Project::new(&["Lead", "Was reset"], Measure::Transport);
    for (number, lufs) in [-20.0, -24.0].into_iter().enumerate() {
        if number == 1 {
            project.tracks[1].instance.reset();
        }
        project.play_from(40.0, &[lufs, lufs, -14.0].map(|lufs| tone(&[(lufs, 10.0)])));
    }
    for (slices, of_lead, of_reset) in [(20..60, "−20.0", "other laps"), (120..160, "−24.0", "−24.0")] {
        project.master.instance.focus.select(Some(slices));
        project.master.draw();
        project.master.assert_shows(&["0:42.0–0:46.0: the selection"]);
        assert_eq!(project.figures_of("Lead")[0], of_lead);
        assert!(project.figures_of("Was reset").contains(&of_reset.to_owned()));
    }
}

#[test]
fn a_stem_that_is_a_moment_behind_or_off_the_masters_slices_is_still_compared() {
    let mut project = Project::new(&["Lead"], Measure::Transport);
    project.tracks[0].play_from(0.043, &tone(&[(-20.0, 9.6)]));
    project.master.play(&tone(&[(-14.0, 10.0)]));
    project.master.click("Reference Master");
    assert_eq!(project.figures_of("Lead"), ["−20.0", "~0.0", "−20.0", "−6.0"]);
    project.master.instance.focus.select(Some(50..55));
    project.master.draw();
    assert_eq!(project.figures_of("Lead").pop().unwrap(), "out of step");
}

#[test]
fn the_reference_the_ticks_and_the_colours_are_saved_with_the_project() {
    let mut project = Project::new(&["Keys", "Lead"], Measure::Transport);
    project.master.click("Reference Lead");
    project.master.click("Draw Keys");
    let looks = |project: &Project, name: &str| {
        let view = project.master.instance.stems.latest();
        view.rows
            .iter()
            .find(|row| row.name == name)
            .map(|row| (row.is_reference, row.is_drawn, row.colour))
            .unwrap()
    };
    let before = ["Keys", "Lead"].map(|name| looks(&project, name));
    assert_eq!(before.map(|(is_reference, is_drawn, _)| [is_reference, is_drawn]), [[false; 2], [true; 2]]);
    assert!(project.tracks.iter().all(|track| track.instance.config.has_unsaved_change()));
    let states: Vec<_> = project.tracks.iter().map(|track| track.instance.save()).collect();
    drop(project);

    let mut project = Project::new(&["Lead", "Keys"], Measure::Transport);
    for (track, state) in project.tracks.iter().zip(states.iter().rev()) {
        assert!(track.instance.load(state));
    }
    project.master.draw();
    assert_eq!(["Keys", "Lead"].map(|name| looks(&project, name)), before);
}

#[test]
fn seven_stems_fit_in_the_table_and_sixteen_beside_the_graph() {
    let names: Vec<String> = (1..16).map(|number| format!("Stem {number}")).collect();
    let mut project = Project::new(&Vec::from_iter(names.iter().map(String::as_str)), Measure::Transport);
    let audio = Vec::from_iter((0..16).map(|number| tone(&[(-40.0 + f64::from(number), 4.0)])));
    let in_view = |project: &Project| {
        let texts = project.master.texts().into_iter();
        texts
            .filter(|painted| painted.text.starts_with("Stem ") && painted.clip.contains_rect(painted.place))
            .count()
    };
    project.play_from(0.0, &audio);
    project.master.set(|settings| settings.stems_page = StemsPage::Graph);
    assert_eq!(in_view(&project), 15);
    let colours = project.master.shapes().into_iter().filter_map(|clipped| match clipped.shape {
        egui::Shape::Path(path) if path.points.len() > 5 => Some(format!("{:?}", path.stroke.color)),
        _ => None,
    });
    assert_eq!(colours.collect::<std::collections::BTreeSet<_>>().len(), 16);
    assert_eq!(super::layout::faults(&project.master, Settings::default().window), [""; 0]);

    // The lines for the laps and for the kind of work take room from the table.
    project.play_from(0.0, &audio);
    project.master.set(|settings| {
        settings.stems_page = StemsPage::Table;
        settings.is_set_up = false;
    });
    assert!(project.master.shows("This lap") && in_view(&project) >= 7, "{}", in_view(&project));
}

#[test]
fn a_pass_with_one_track_soloed_is_undone_in_all_the_stems() {
    let mut project = Project::new(&["Keys", "Lead"], Measure::Timeline);
    project.play_from(0.0, &[-26.0, -20.0, -19.0].map(|lufs| tone(&[(lufs, 20.0)])));
    project.stop();
    project.play_from(5.0, &[-50.0, -20.0, -20.0].map(|lufs| tone(&[(lufs, 10.0)])));
    project.stop();
    assert_eq!(project.figures_of("Keys").pop().unwrap(), "outdated");
    project.master.click("Undo pass of all");
    assert_eq!(project.figures_of("Keys"), ["−26.0", "~0.0", "−26.0", "–"]);
    assert_eq!(project.master.readout("INTEGRATED"), "−19.0 LUFS");
}

#[test]
fn a_stem_that_is_louder_than_the_master_gets_a_hint_and_none_has_a_verdict_unasked() {
    let mut project = Project::new(&["Drums", "Pad"], Measure::Timeline);
    project.play_from(0.0, &[-12.0, -30.0, -18.0].map(|lufs| tone(&[(lufs, 5.0)])));
    assert_eq!(project.figures_of("Drums").last().unwrap(), "over the master");
    assert!(!project.figures_of("Pad").contains(&"over the master".to_owned()));
    project.master.assert_tells(&["before its fader"]);

    let mut stem = Bench::new(2);
    let _member = Membership::new(stem.instance.clone());
    stem.play(&tone(&[(-30.0, 2.0)]));
    assert!(stem.shows("A stem has no verdict") && !stem.shows("Fails"));
    stem.click("Broadcast");
    stem.assert_shows(&["Fails EBU R 128"]);
}
