//! Choosing a file or a folder, inside the editor. A system's own dialog would run a loop on the
//! host's main thread, and could not be closed with the editor.

use super::files;
use crate::delivery::spec_file;
use crate::editor::scene::{Purpose, Scene};
use crate::editor::theme::{HEADING, QUIET, bold};
use crate::editor::widgets::focus;
use crate::plugin::{ExportScope, Listing, Notice, Preset, typed_path};
use egui::{Button, Id, Modal, RichText, ScrollArea, TextEdit, Ui, vec2};
use loudline_media::is_named_like_audio;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

const SIZE: egui::Vec2 = vec2(600.0, 330.0);
const ROW_HEIGHT: f32 = 22.0;

pub struct Dialog {
    purpose: Purpose,
    folder: PathBuf,
    /// What the field shows: the folder, or a file in it.
    typed: String,
    /// The files that were clicked, whose names need not be text.
    picked: Vec<PathBuf>,
    /// It is still to hear which folder exists.
    is_opening: bool,
}

impl Purpose {
    /// Returns the title, and the button's name.
    fn words(self) -> [&'static str; 2] {
        match self {
            Self::Spec => ["Choose a spec file", "Load"],
            Self::ReportFolder => ["Choose the report folder", "Use this folder"],
            Self::Export(ExportScope::Fixes) => {
                ["Export markers for REAPER and labels for Audacity", "Export here"]
            }
            Self::ExportSpec => ["Export the limits as a spec file", "Export here"],
            Self::Export(_) => ["Export a page, JSON and CSV", "Export here"],
            Self::CheckFiles => ["Choose files, or open a folder to check all of it", "Check"],
            Self::DialogueStem => ["Choose the dialogue stem of these files", "Use"],
            Self::ReferenceFile => ["Choose a file to compare with", "Load"],
        }
    }

    fn offers(self, file: &Path) -> bool {
        match self {
            Self::Spec => file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml")),
            Self::CheckFiles | Self::ReferenceFile | Self::DialogueStem => is_named_like_audio(file),
            Self::ReportFolder | Self::Export(_) | Self::ExportSpec => false,
        }
    }

    fn wants_folder(self) -> bool {
        matches!(self, Self::ReportFolder | Self::Export(_) | Self::ExportSpec)
    }
}

impl Dialog {
    pub fn open(purpose: Purpose, scene: &Scene) -> Self {
        let last =
            Some(scene.instance.errands.listing().folder.clone()).filter(|folder| folder.is_absolute());
        let start = scene.instance.export.likely_folder().filter(|_| purpose.wants_folder()).or(last);
        let folder = start.or_else(std::env::home_dir).unwrap_or_default();
        scene.instance.errands.list_nearest(folder.clone());
        Self { purpose, typed: folder.display().to_string(), folder, picked: Vec::new(), is_opening: true }
    }

    fn go_to(&mut self, folder: PathBuf, scene: &Scene) {
        scene.instance.errands.list(folder.clone());
        self.typed = folder.display().to_string();
        self.picked.clear();
        self.is_opening = false;
        self.folder = folder;
    }

    /// Shows the dialog, and breaks when it is to be closed.
    pub fn show(&mut self, ui: &Ui, scene: &Scene) -> ControlFlow<()> {
        let modal = Modal::new(Id::unique("dialog")).show(ui.ctx(), |ui| self.contents(ui, scene));
        if modal.should_close() { ControlFlow::Break(()) } else { modal.inner }
    }

    fn contents(&mut self, ui: &mut Ui, scene: &Scene) -> ControlFlow<()> {
        let [title, verb] = self.purpose.words();
        ui.set_width(SIZE.x);
        ui.label(RichText::new(title).font(bold(HEADING)));
        let listing = scene.instance.errands.listing();
        if self.is_opening && listing.in_place_of.as_ref() == Some(&self.folder) {
            if self.typed == self.folder.display().to_string() {
                self.typed = listing.folder.display().to_string();
            }
            (self.folder, self.is_opening) = (listing.folder.clone(), false);
        }
        let mut is_chosen = ui.horizontal(|ui| self.path_row(ui, scene)).inner;
        let mut size = SIZE;
        if matches!(self.purpose, Purpose::Export(ExportScope::ThisInstance | ExportScope::AllStems)) {
            size.y -= ui.horizontal(|ui| labels_row(ui, scene)).response.rect.height()
                + ui.spacing().item_spacing.y;
        }
        ui.allocate_ui(size, |ui| {
            ui.set_min_size(size);
            match &listing.fault {
                _ if listing.folder != self.folder => _ = ui.colored_label(QUIET, "Reading the folder…"),
                Some(_) if self.purpose.wants_folder() => {
                    _ = ui
                        .colored_label(QUIET, "This folder cannot be listed. If it is new, it will be made.")
                }
                Some(fault) => _ = ui.colored_label(QUIET, fault),
                None => is_chosen |= self.entries(ui, &listing, scene),
            }
        });
        let takes_folder = self.purpose.wants_folder() || self.purpose == Purpose::CheckFiles;
        let path = self.path().filter(|path| takes_folder || *path != self.folder);
        let verb = match self.picked.len() {
            _ if self.purpose != Purpose::CheckFiles => verb.to_owned(),
            0 if path.as_ref() == Some(&self.folder) => format!("{verb} this folder"),
            0 | 1 => verb.to_owned(),
            count => format!("{verb} {count} files"),
        };
        let mut is_cancelled = false;
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Min), |ui| {
            is_chosen |= ui.add_enabled(path.is_some(), Button::new(verb)).clicked();
            is_cancelled = ui.button("Cancel").clicked();
        });
        match path.filter(|_| is_chosen) {
            Some(path) if self.picked.len() > 1 && self.picked.contains(&path) => {
                files::check(scene.instance, std::mem::take(&mut self.picked));
                ControlFlow::Break(())
            }
            Some(path) => {
                carry_out(self.purpose, path, scene);
                ControlFlow::Break(())
            }
            None if is_cancelled => ControlFlow::Break(()),
            None => ControlFlow::Continue(()),
        }
    }

    fn path(&self) -> Option<PathBuf> {
        let mut exact = self.picked.iter().chain([&self.folder]);
        exact
            .find(|path| path.display().to_string() == self.typed)
            .cloned()
            .or_else(|| typed_path(&self.typed))
    }

    /// Returns true if a file's path was typed and entered.
    fn path_row(&mut self, ui: &mut Ui, scene: &Scene) -> bool {
        let parent = self.folder.parent().map(Path::to_owned);
        if ui.add_enabled(parent.is_some(), Button::new("Up")).clicked() {
            self.go_to(parent.unwrap_or_default(), scene);
        }
        if ui.button("Home").clicked() {
            self.go_to(std::env::home_dir().unwrap_or_default(), scene);
        }
        let label = ui.label("Path").id;
        let field =
            ui.add(TextEdit::singleline(&mut self.typed).desired_width(f32::INFINITY)).labelled_by(label);
        let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
        match self.path().filter(|_| is_entered) {
            Some(path) if self.purpose.offers(&path) => return true,
            Some(folder) => self.go_to(folder, scene),
            None => {}
        }
        false
    }

    /// Returns true if a file was clicked twice.
    fn entries(&mut self, ui: &mut Ui, listing: &Listing, scene: &Scene) -> bool {
        let files = listing.files.iter().filter(|file| self.purpose.offers(file));
        let entries: Vec<&PathBuf> = listing.folders.iter().chain(files).collect();
        if entries.is_empty() {
            ui.colored_label(QUIET, "There is nothing here to choose from.");
        }
        let mut is_chosen = false;
        ui.spacing_mut().item_spacing.y = 1.0;
        ScrollArea::vertical().id_salt(&self.folder).auto_shrink(false).show_rows(
            ui,
            ROW_HEIGHT,
            entries.len(),
            |ui, rows| {
                for row in rows {
                    let (path, is_folder) = (entries[row], row < listing.folders.len());
                    let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
                    let is_picked = self.picked.contains(path);
                    let sign = if is_folder {
                        "▸ "
                    } else if is_picked {
                        "✓ "
                    } else {
                        ""
                    };
                    let button = Button::selectable(is_picked, format!("{sign}{name}")).truncate();
                    let response = ui.add(button.min_size(vec2(0.0, ROW_HEIGHT)));
                    if response.clicked() && is_folder {
                        self.go_to(path.clone(), scene);
                    } else if response.clicked() {
                        is_chosen = response.double_clicked() && is_picked;
                        self.picked.retain(|other| self.purpose == Purpose::CheckFiles && other != path);
                        if is_chosen || !is_picked {
                            self.picked.push(path.clone());
                        }
                        self.typed = self.picked.last().unwrap_or(&self.folder).display().to_string();
                    }
                }
                focus::keep_in_view(ui);
            },
        );
        is_chosen
    }
}

fn labels_row(ui: &mut Ui, scene: &Scene) {
    scene.instance.export.edit_labels(|labels| {
        for (title, [_, value]) in ["Title", "Client", "Operator"].into_iter().zip(labels.iter_mut()) {
            let label = ui.label(title).id;
            ui.add(TextEdit::singleline(value).desired_width(130.0)).labelled_by(label);
        }
    });
}

fn carry_out(purpose: Purpose, path: PathBuf, scene: &Scene) {
    let instance = scene.instance;
    match purpose {
        Purpose::Spec => {
            let loaded = spec_file::load(&path);
            instance.notices.post(Notice::Spec, loaded.as_ref().err().cloned());
            if let Ok((_, text)) = loaded {
                scene.use_own_spec(text);
            }
        }
        Purpose::ReportFolder => {
            instance.config.change_settings(|settings| settings.report_folder = path.display().to_string())
        }
        Purpose::Export(scope) => instance.export.request(scope, path),
        Purpose::ReferenceFile => instance.snapshots.references.request(vec![path]),
        Purpose::DialogueStem => instance.files.set_dialogue_stem(Some(path)),
        Purpose::CheckFiles => files::check(instance, vec![path]),
        Purpose::ExportSpec => {
            let title = instance.config.spec().map(|spec| spec.title).unwrap_or_default();
            instance.presets.export(Preset { title, text: scene.settings.own_spec.clone() }, path);
        }
    }
}
