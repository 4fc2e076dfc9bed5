//! What one frame is drawn from, and how a view changes a parameter.

use super::widgets::scale::{EBU_TARGET_LUFS, Scale};
use super::widgets::{focus, paint};
use crate::assessment::Assessment;
use crate::delivery::Outcome;
use crate::plugin::parameters::Chosen;
use crate::plugin::settings::{Settings, Tab, View};
use crate::plugin::{ChosenFile, ExportScope, Figures, Instance, Levels, PALETTE, Snapshot, instances};
use egui::{Color32, ComboBox, Response, Ui};
use loudline_analysis::findings::Detail;
use loudline_analysis::quantity::Quantity;
use loudline_analysis::time::{ProgrammeClock, Stretch, Timebase};
use loudline_analysis::timeline::{Slices, Summary};
use loudline_engine::meter::Layout;
use nice_plug_core::params::enums::Enum;
use nice_plug_core::params::{EnumParam, Param};
use std::cell::Cell;
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Spec,
    ReportFolder,
    Export(ExportScope),
    CheckFiles,
    ExportSpec,
    ReferenceFile,
    DialogueStem,
}

#[derive(Clone, Copy)]
pub enum Wish {
    Dialog(Purpose),
    OwnLimits,
    /// The graph is to show this place, beside the list of what to fix.
    Show(Stretch),
    View(View),
}

pub struct Scene<'a> {
    pub instance: &'a Instance,
    pub settings: Settings,
    pub figures: Arc<Figures>,
    /// While the Files page is open, the readouts and the verdict are those of its chosen file.
    pub file: Option<ChosenFile>,
    pub snapshots: Vec<Snapshot>,
    pub levels: Levels,
    pub layout: Layout,
    pub scale: Scale,
    /// With no target, the scale is still laid out around the EBU's.
    pub has_target: bool,
    /// What a widget has asked the window for in this frame.
    pub wish: Cell<Option<Wish>>,
}

impl<'a> Scene<'a> {
    pub fn of(instance: &'a Instance) -> Self {
        let (settings, figures) = (instance.config.settings(), instance.figures.latest());
        let own_lufs =
            (instance.parameters.chosen() == Chosen::OwnTarget).then(|| instance.config.own_target_lufs());
        let of_spec =
            figures.assessment.verdict().and_then(|verdict| verdict.target_lufs.or(verdict.spec.max_lufs));
        let target_lufs = own_lufs.or(of_spec).unwrap_or(EBU_TARGET_LUFS);
        let scale = Scale {
            target_lufs,
            wide: settings.wide_scale,
            full: settings.full_scale,
            relative: settings.relative,
            lkfs: settings.lkfs,
        };
        let has_files_open = settings.tab == Tab::Files && settings.view == View::Full;
        Self {
            instance,
            file: instance.files.chosen().filter(|_| has_files_open),
            settings,
            figures,
            snapshots: instance.snapshots.list.all(),
            levels: instance.figures.levels(),
            layout: instance.config.layout(),
            scale,
            has_target: own_lufs.or(of_spec).is_some(),
            wish: Cell::default(),
        }
    }

    /// Returns what the readouts and the verdict are about.
    pub fn shown(&self) -> &Assessment {
        self.file.as_ref().map_or(&self.figures.assessment, |file| &file.report.assessment)
    }

    pub fn summary(&self) -> &Summary {
        &self.figures.assessment.summary
    }

    /// Returns what was measured before a change to the mix.
    pub fn outdated_places(&self) -> &[Stretch] {
        let mut findings = self.figures.assessment.findings.iter();
        let outdated = findings.find(|finding| finding.detail == Detail::Outdated { is_vouched_for: false });
        outdated.map_or(&[], |finding| &finding.programme_places)
    }

    /// Returns each snapshot with its colour.
    pub fn coloured_snapshots(&self) -> impl Iterator<Item = (&Snapshot, Color32)> {
        // The colours that History gives a meaning are left out.
        let colours = [3, 5, 6, 11, 9, 10, 12, 15].map(|place| super::theme::of_rgb(PALETTE[place]));
        self.snapshots.iter().zip(colours)
    }

    /// Returns the level above which a bar turns amber.
    pub fn amber_from_lufs(&self) -> f64 {
        if self.has_target { self.scale.target_lufs } else { f64::INFINITY }
    }

    /// Returns true while audio is still being added to the figures.
    pub fn is_running(&self) -> bool {
        self.levels.measuring && !self.instance.parameters.pause.value() && !self.figures.is_waiting_for_sound
    }

    /// Returns true if the user has not said what the work is, so that the spec is only the default one.
    pub fn is_unset(&self) -> bool {
        !self.settings.is_set_up && self.instance.parameters.chosen() == Chosen::BuiltIn(0)
    }

    /// Returns true if this is on a track beside the master's instance, and nobody has asked it for a verdict.
    pub fn is_unjudged_stem(&self) -> bool {
        let number = self.instance.config.number;
        self.is_unset()
            && self.file.is_none()
            && instances::numbered(number)
                .and(instances::master())
                .is_some_and(|master| master.config.number != number)
    }

    /// Returns true if the true peak is over its limit, which is a fault in any kind of work.
    pub fn is_over(&self) -> bool {
        let peak = self.shown().verdict().and_then(|verdict| verdict.check(Quantity::TruePeak));
        peak.is_some_and(|check| check.outcome() == Outcome::Fail)
    }

    /// Formats a second of the measurement as the user wants places shown.
    pub fn place(&self, seconds: f64) -> String {
        self.figures.assessment.timebase.label(ProgrammeClock::time(seconds))
    }

    pub fn range(&self, slices: &Slices) -> String {
        range_words(&self.figures.assessment.timebase, slices)
    }

    pub fn view_button(&self, ui: &mut Ui, name: &str, view: View) {
        if paint::small_button(ui, name).clicked() {
            self.wish.set(Some(Wish::View(view)));
        }
    }

    /// Adds them from the right.
    pub fn pause_and_reset_buttons(&self, ui: &mut Ui) {
        if paint::small_button(ui, "Reset").clicked() {
            self.instance.reset();
        }
        let is_paused = self.instance.parameters.pause.value();
        if paint::small_button(ui, if is_paused { "Start" } else { "Pause" }).clicked() {
            self.set_paused(!is_paused);
        }
    }

    pub fn limit(&self, quantity: Quantity) -> Option<f64> {
        self.figures.assessment.verdict()?.check(quantity)?.limit.max
    }

    pub fn set<P: Param>(&self, param: &P, value: P::Plain) {
        self.instance.edit(param, value);
    }

    pub fn choose_spec(&self, chosen: Chosen) {
        self.instance.choose_spec(chosen);
    }

    /// Makes these the limits that the instance judges by.
    pub fn use_own_spec(&self, text: String) {
        self.instance.config.change_settings(|settings| settings.own_spec = text);
        self.choose_spec(Chosen::OwnSpec);
    }

    pub fn set_paused(&self, paused: bool) {
        self.set(&self.instance.parameters.pause, paused);
    }

    /// Shows a list for an enum parameter. Returns what was just chosen, if anything.
    pub fn choose<T: Enum + PartialEq + Copy + 'static>(
        &self,
        ui: &mut Ui,
        param: &EnumParam<T>,
        width: f32,
    ) -> (Response, Option<T>) {
        let (current, mut chosen) = (param.value().to_index(), None);
        let list = ComboBox::from_id_salt(param.name())
            .selected_text(T::variants()[current])
            .width(width)
            .height(560.0)
            .truncate();
        let shown = list.show_ui(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            for (index, &name) in T::variants().iter().enumerate() {
                if ui.selectable_label(index == current, name).clicked() && index != current {
                    chosen = Some(T::from_index(index));
                    ui.close();
                }
            }
        });
        chosen.into_iter().for_each(|value| self.set(param, value));
        focus::name(&shown.response, egui::Role::ComboBox, param.name());
        (shown.response, chosen)
    }

    /// Shows a button that switches a setting, and shows its state by a sign as well as by colour.
    pub fn switch(
        &self,
        ui: &mut Ui,
        name: &str,
        is_on: bool,
        set: impl FnOnce(&mut Settings, bool),
    ) -> Response {
        let response =
            ui.add(egui::Button::new(format!("{} {name}", if is_on { "●" } else { "○" })).selected(is_on));
        if response.clicked() {
            self.instance.config.change_settings(|settings| set(settings, !is_on));
        }
        response
    }
}

/// Formats a range of a measurement. One that lies across a loop's end is told as it was played.
pub fn range_words(timebase: &Timebase, slices: &Slices) -> String {
    let stretch = Stretch::of(slices);
    let [start, end] =
        [timebase.show_start(stretch), timebase.show_end(stretch)].map(|time| timebase.label(time));
    match timebase.graph_parts(stretch).len() {
        0 | 1 => format!("{start}–{end}"),
        2 => format!("{start}–{end}, across a jump"),
        parts => format!("{start}–{end}, across {} jumps", parts - 1),
    }
}
