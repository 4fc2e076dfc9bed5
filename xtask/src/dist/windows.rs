//! The archive for Windows, made on Linux.

use super::contents;
use crate::cross::{Cross, Tool, WINDOWS};
use crate::shell;
use anyhow::{Context, Result, ensure};
use std::path::{Path, PathBuf};
use std::process::Command;

pub const ZIP: Tool = Tool { program: "zip", package: "zip" };

/// What Cargo builds, and where it goes in the archive.
const PROGRAMS: [(&str, &str); 4] = [
    ("loudline_meter.dll", "Loudline.clap"),
    ("loudline_meter.dll", "Loudline.vst3/Contents/x86_64-win/Loudline.vst3"),
    ("loudline.exe", "loudline.exe"),
    ("loudline-live.exe", "loudline-live.exe"),
];

/// Every Windows 10 has these, and the sets that begin `api-ms-win-core-`.
const SYSTEM_LIBRARIES: &str = "advapi32 avrt bcrypt bcryptprimitives combase comctl32 dwmapi gdi32 imm32 kernel32 \
                                mmdevapi msvcrt ntdll ole32 oleaut32 opengl32 propsys rpcrt4 shell32 shlwapi user32 \
                                userenv uxtheme winmm ws2_32";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Profile {
    Release,
    /// What the tests have just built, to try the packing without a second build.
    AsTested,
}

pub fn archive(cross: &Cross, profile: Profile) -> Result<PathBuf> {
    let (built, dist) = if profile == Profile::Release {
        // The command comes out with the whole plugin and editor in it, at nearly three times its size on Linux.
        // MinGW's linker keeps every unwinding table, and so each function that one names.
        shell::run(cross.cargo("build").args(["--release", "--features", "live"]))?;
        (cross.folder.join(WINDOWS).join("release"), cross.folder.with_file_name("dist"))
    } else {
        (cross.folder.join(WINDOWS).join("debug"), cross.folder.join("dist"))
    };
    let folder = contents::folder(&dist, "windows-x86_64", Some(WINDOWS))?;
    for (from, to) in PROGRAMS {
        // For tests, Cargo leaves a library among the dependencies.
        let from = built.join(if from.ends_with(".dll") { "deps" } else { "" }).join(from);
        check_imports(&from)?;
        shell::copy(&from, &folder.join(to))?;
    }
    let name = folder.file_name().context("the folder has no name")?.to_string_lossy();
    let archive = dist.join(format!("{name}.zip"));
    if archive.exists() {
        std::fs::remove_file(&archive)?;
    }
    shell::run(Command::new(ZIP.program).current_dir(&dist).arg("-qr").arg(&archive).arg(&*name))?;
    Ok(archive)
}

fn check_imports(program: &Path) -> Result<()> {
    let headers =
        shell::output(Command::new("x86_64-w64-mingw32-objdump").arg("-p").arg(program))?.to_lowercase();
    let imports: Vec<_> = headers.lines().filter_map(|line| line.trim().strip_prefix("dll name: ")).collect();
    ensure!(imports.contains(&"kernel32.dll"), "the imports of {} cannot be read", program.display());
    for import in imports {
        let is_known =
            SYSTEM_LIBRARIES.split_whitespace().any(|known| import.strip_suffix(".dll") == Some(known));
        ensure!(is_known || import.starts_with("api-ms-win-core-"), "{} needs {import}", program.display());
    }
    Ok(())
}
