//! Measures a file inside a host, as the command measures it.

use super::context::Context;
use crate::assessment::Wanted;
use crate::check::{Check, Input, Part, Progress, Report};
use crate::plugin::compare::channel_match::Side;
use crate::plugin::compare::overlay::Overlay;
use crate::plugin::measurement::course::{OUT_OF_STEP_S, whole_slices};
use crate::plugin::output::folder::typed_path;
use crate::plugin::shared::fork::allowing_forks;
use crate::render::words::Words;
use loudline_analysis::time::{LONGEST_SLIP_S, Stretch};
use loudline_analysis::timeline::dialogue::Stem;
use loudline_media::Ffmpeg;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

/// Dialogue is gated by the `stem_file`, or else by the project's dialogue stem if the file is a bounce of the mix.
pub fn measure(
    input: &Input,
    wanted: Wanted,
    stem_file: Option<&Path>,
    context: &Context,
    watch: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static,
) -> Result<Report, String> {
    let ffmpeg =
        find_ffmpeg(&context.config.settings().ffmpeg_folder, &usual_ffmpeg_folders())?.inside_a_host();
    let check = Check { ffmpeg, wanted, ..Check::new().watch(watch) };
    let run = |check: Check| {
        let report = allowing_forks(|| {
            let check = stem_file.into_iter().try_fold(check, Check::dialogue_stem)?;
            check.input(input, &[Part::Programme]).remove(0)
        });
        report.map_err(|error| Words::EDITOR.reason(&error.reason))
    };
    let report = run(check.clone())?;
    let wants_stem = stem_file.is_none() && check.wanted.needs().speech;
    match wants_stem.then(|| stem_of_project(&report, context)).flatten() {
        Some(stem) => run(Check { heard_stem: Some(stem.into()), ..check }),
        None => Ok(report),
    }
}

/// Returns the project's dialogue stem on the file's own time, if the file matches all that was played.
fn stem_of_project(file: &Report, context: &Context) -> Option<Stem> {
    let stem = context.config.dialogue_stem.lock().clone().filter(|stem| stem.fault.is_none())?;
    let takes = context.takes.lock();
    let take = &takes.current;
    let programme = take.programme(&context.config).or(take.measurement.timeline.extent())?;
    let overlay = Overlay::of(
        Side { measurement: &file.measurement, layout: file.layout() },
        Side { measurement: &take.measurement, layout: take.setup?.layout },
        &programme,
        &[Stretch::of(&programme).start_s, 0.0],
    )?;
    let is_all_played = overlay.compared_s + 2.0 * LONGEST_SLIP_S >= file.assessment.summary.duration_s;
    let start = whole_slices(overlay.start_s, OUT_OF_STEP_S)?;
    (is_all_played && overlay.differences.is_empty()).then(|| stem.from_slice(start))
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
            instance.snapshots.references.request(vec![file.clone()]);
            instance.snapshots.load_file();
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
