//! "Check a file": a bounce, measured as the command measures it.

use super::context::Context;
use super::folder::typed_path;
use crate::check::{Check, Error, ErrorKind, Progress, Report};
use crate::plugin::shared::notices::Notice;
use crate::report::Wanted;
use loudline_media::Ffmpeg;
use parking_lot::Mutex;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

const NEEDS_FFMPEG: &str =
    "its format needs ffmpeg: name its folder under Settings, or convert the file to WAV or FLAC";

#[derive(Clone, Default)]
pub enum FileState {
    #[default]
    None,
    Running {
        name: String,
        progress: Option<Progress>,
    },
    Done {
        name: String,
        report: Arc<Report>,
    },
}

#[derive(Default)]
struct Shared {
    state: FileState,
    request: Option<PathBuf>,
    /// Counts requests and cancellations. A check goes on only while this count stays the same.
    number: u64,
    /// Counts every change that shows.
    revision: u64,
}

pub struct FileCheck {
    context: Context,
    shared: Arc<Mutex<Shared>>,
    /// The file is only to be compared with, so it needs a spectrum and no verdict.
    is_for_references: bool,
}

impl FileCheck {
    pub fn new(context: &Context) -> Self {
        Self { context: context.clone(), shared: Arc::default(), is_for_references: false }
    }

    pub fn for_references(context: &Context) -> Self {
        Self { is_for_references: true, ..Self::new(context) }
    }

    /// Takes the file off the list once it is measured.
    pub fn take_if_done(&self) -> Option<FileState> {
        let mut shared = self.shared.lock();
        matches!(shared.state, FileState::Done { .. }).then(|| std::mem::take(&mut shared.state))
    }

    pub fn state(&self) -> FileState {
        self.shared.lock().state.clone()
    }

    pub fn report(&self) -> Option<Arc<Report>> {
        if let FileState::Done { report, .. } = self.state() { Some(report) } else { None }
    }

    pub fn revision(&self) -> u64 {
        self.shared.lock().revision
    }

    /// Leaves the work to the worker. `None` cancels, or takes the last file off the list.
    pub fn request(&self, path: Option<PathBuf>) {
        self.context.notices.post(Notice::File, None);
        let name =
            path.as_ref().map(|path| path.file_name().unwrap_or_default().to_string_lossy().into_owned());
        let mut shared = self.shared.lock();
        shared.state = name.map_or(FileState::None, |name| FileState::Running { name, progress: None });
        shared.request = path;
        shared.number += 1;
        shared.revision += 1;
    }

    /// Does all of a request, if there is one.
    pub fn run(&self) {
        let mut shared = self.shared.lock();
        let (Some(path), number) = (shared.request.take(), shared.number) else { return };
        drop(shared);
        // Opening a named pipe would wait for ever.
        let outcome = if path.is_file() {
            self.measure(&path, number)
        } else {
            Err("there is no such file".to_owned())
        };
        let mut shared = self.shared.lock();
        let FileState::Running { name, .. } = shared.state.clone() else { return };
        if shared.number != number {
            return;
        }
        shared.revision += 1;
        shared.state = match outcome {
            Ok(report) => FileState::Done { name, report: Arc::new(report) },
            Err(cause) => {
                self.context.notices.post(Notice::File, Some(format!("{name} was not checked: {cause}")));
                FileState::None
            }
        };
    }

    fn measure(&self, path: &Path, number: u64) -> Result<Report, String> {
        let ffmpeg = find_ffmpeg(&self.context.config.settings().ffmpeg_folder, &usual_ffmpeg_folders())?
            .inside_a_host();
        // The command's advice is of no use inside a host, whose PATH the user cannot change.
        let cause_in_plugin = |error: Error| match error.kind() {
            ErrorKind::NeedsFfmpeg => NEEDS_FFMPEG.to_owned(),
            _ => error.cause().to_owned(),
        };
        Check { ffmpeg, ..self.check(number) }.file(path).map_err(cause_in_plugin)
    }

    fn check(&self, number: u64) -> Check {
        let shared = self.shared.clone();
        let check = Check::new().watch(move |now| {
            let shared = &mut *shared.lock();
            match &mut shared.state {
                FileState::Running { progress, .. } if shared.number == number => {
                    *progress = Some(now);
                    shared.revision += 1;
                    ControlFlow::Continue(())
                }
                _ => ControlFlow::Break(()),
            }
        });
        let mut wanted = self.context.config.wanted();
        if self.is_for_references {
            wanted = Wanted {
                spectrum: true,
                options: wanted.options,
                dual_mono: wanted.dual_mono,
                ..Wanted::default()
            };
        }
        Check { wanted, ..check }
    }
}

/// A host that is started from the desktop does not get the PATH of the user's shell.
fn usual_ffmpeg_folders() -> Vec<PathBuf> {
    if !cfg!(windows) {
        let of_packagers = ["/opt/homebrew/bin", "/usr/local/bin", "/opt/local/bin", "/usr/bin", "/snap/bin"];
        return of_packagers.map(PathBuf::from).into();
    }
    let under = |(variable, folder)| Some(Path::new(&std::env::var_os(variable)?).join(folder));
    let of_packagers = [
        ("LOCALAPPDATA", r"Microsoft\WinGet\Links"),
        ("ProgramData", r"chocolatey\bin"),
        ("USERPROFILE", r"scoop\shims"),
        ("ProgramFiles", r"ffmpeg\bin"),
    ];
    of_packagers.into_iter().filter_map(under).collect()
}

/// The folder that the user has typed comes first, then the PATH, and then the `usual` folders.
fn find_ffmpeg(typed_folder: &str, usual: &[PathBuf]) -> Result<Ffmpeg, String> {
    if let Some(typed) = typed_path(typed_folder) {
        // People also paste the path of the program itself.
        let folder = typed.parent().filter(|_| typed.is_file()).unwrap_or(&typed);
        // A relative path would run whatever lies beside a project from someone else.
        let found = Ffmpeg::in_folder(folder).filter(|_| folder.is_absolute());
        return found.ok_or_else(|| {
            format!("ffmpeg and ffprobe are not in {}; change that folder under Settings", folder.display())
        });
    }
    let on_path = Some(Ffmpeg::default()).filter(Ffmpeg::are_installed);
    Ok(on_path.or_else(|| usual.iter().find_map(|folder| Ffmpeg::in_folder(folder))).unwrap_or_default())
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;
    use crate::plugin::{Instance, Notice};
    use std::os::unix::fs::PermissionsExt;

    #[test]
    fn the_ffmpeg_in_the_folder_of_the_setting_is_the_one_that_is_run() {
        let (folder, (instance, _)) = (tempfile::tempdir().unwrap(), Instance::new());
        let (file, mark) = (folder.path().join("mix.bin"), folder.path().join("ffprobe.ran"));
        std::fs::write(&file, [0x55; 4000]).unwrap();
        let check = || {
            instance.file_check.request(Some(file.clone()));
            instance.file_check.run();
            instance.notices.all().remove(&Notice::File).unwrap()
        };
        instance
            .config
            .change_settings(|settings| settings.ffmpeg_folder = folder.path().display().to_string());
        assert!(check().contains("ffmpeg and ffprobe are not in"));
        for name in ["ffmpeg", "ffprobe"] {
            std::fs::write(folder.path().join(name), "#!/bin/sh\n: > \"$0.ran\"\nexit 1\n").unwrap();
            std::fs::set_permissions(folder.path().join(name), PermissionsExt::from_mode(0o755)).unwrap();
        }
        // A script cannot be started while a child that another test has just forked still holds it open.
        assert!((0..100).any(|_| check().contains("was not checked") && mark.exists()));
        assert!(find_ffmpeg("", &[folder.path().to_owned()]).unwrap().are_installed());
    }
}
