//! The Windows build under Wine. It needs an X display.

use crate::cross::{Cross, Tool, WINDOWS};
use crate::dist::windows::{self, Profile};
use crate::shell;
use anyhow::{Context, Result, ensure};
use loudline_rig::{assert_reads, signal, wav};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

struct Wine {
    cross: Cross,
    prefix: tempfile::TempDir,
}

/// Wine's drive Z: is the root.
fn as_windows_has(path: &Path) -> String {
    format!("Z:{}", path.display()).replace('/', r"\")
}

pub fn test() -> Result<()> {
    let tools =
        [Tool { program: "wine", package: "wine wine64" }, Tool { program: "unzip", package: "unzip" }];
    let debians = Path::new("/usr/lib/wine");
    // Without it, one program in a few thousand finds its heap where Windows keeps the shared user data.
    ensure!(
        !debians.join("wine64").exists() || debians.join("wine64-preloader").exists(),
        "Debian's Wine needs the package wine64-preloader"
    );
    let wine = Wine { cross: Cross::new(WINDOWS, &tools)?, prefix: tempfile::tempdir()? };
    wine.set_up()?;

    let exchange = wine.prefix.path().join("exchange");
    let on_linux = || {
        let name = "state::projects_open_on_another_system";
        let mut test = shell::cargo();
        shell::run(
            test.args(["test", "--locked", "--test", "plugin", "--", "--ignored", name])
                .env("LOUDLINE_EXCHANGE", &exchange),
        )
    };
    // First, because the build for Linux may be busy.
    shell::run(wine.cargo_test(&["command", "plugin", "windows"]).arg("--no-run"))?;
    on_linux()?;
    // The random sessions take minutes here, and nothing in them depends on the system.
    shell::run(wine.tests(&["command", "plugin"]).args(["--skip", "model::", "--skip", "random_passes::"]))?;
    let mut with_folders = wine.tests(&["command", "plugin"]);
    with_folders.args(["--ignored", "corpus::", "windows::", "dialogue::", "projects_open"]);
    with_folders.env("LOUDLINE_CORPUS", as_windows_has(&shell::corpus("")?));
    with_folders.env("LOUDLINE_EXCHANGE", as_windows_has(&exchange)).env("LOUDLINE_SHARE", r"\\server\share");
    shell::run(&mut with_folders)?;
    on_linux()?;

    for percent in [100, 150] {
        wine.editor(percent)?;
    }
    wine.archive()
}

impl Wine {
    fn within(&self, mut command: Command) -> Command {
        command.env("WINEPREFIX", self.prefix.path()).env("WINEDLLOVERRIDES", "mscoree,mshtml=");
        command.env("WINEDEBUG", "-all").env("LC_ALL", "C.UTF-8");
        command
    }

    fn set_up(&self) -> Result<()> {
        shell::run(self.within(Command::new("wine")).args(["wineboot", "--init"]))?;
        let shim = self.prefix.path().join("drive_c/windows/system32/bcryptprimitives.dll");
        if !shim.exists() {
            let mut gcc = Command::new("x86_64-w64-mingw32-gcc");
            shell::run(gcc.args(["-shared", "xtask/src/systems/prng.c", "-ladvapi32", "-o"]).arg(shim))?;
        }
        Ok(std::fs::create_dir_all(self.prefix.path().join("dosdevices/unc/server/share"))?)
    }

    fn cargo_test(&self, suites: &[&str]) -> Command {
        let mut test = self.within(self.cross.cargo("test"));
        test.env(self.cross.variable("RUNNER"), "wine").args(["--features", "live", "--no-fail-fast"]);
        // Optimising it takes longer than the little decoding that is done here.
        test.args(["--config", "profile.dev.package.symphonia-core.opt-level=0"]);
        test.args(suites.iter().flat_map(|suite| ["--test", suite]));
        test
    }

    /// Further arguments go to the tests.
    fn tests(&self, suites: &[&str]) -> Command {
        let mut test = self.cargo_test(suites);
        test.arg("--");
        test
    }

    fn editor(&self, percent: u32) -> Result<()> {
        // Without the second, Wine does not let a program say how aware of scaling it is.
        for (name, value) in [("LogPixels", 96 * percent / 100), ("DpiScalingVer", 0x1000)] {
            let setting =
                ["reg", "add", r"HKCU\Control Panel\Desktop", "/f", "/t", "REG_DWORD", "/v", name, "/d"];
            shell::run(self.within(Command::new("wine")).args(setting).arg(value.to_string()))?;
        }
        shell::run(self.within(Command::new("wineserver")).arg("--wait"))?;
        let pictures = self.cross.folder.join("pictures");
        std::fs::create_dir_all(&pictures)?;
        shell::files(&pictures, ".wanted")?.iter().try_for_each(std::fs::remove_file)?;
        let mut test = self.tests(&["windows"]);
        test.arg("--ignored").env("LOUDLINE_SCALE", percent.to_string());
        let mut test = test.env("LOUDLINE_PICTURES", as_windows_has(&pictures)).spawn()?;
        loop {
            if let Some(status) = test.try_wait()? {
                ensure!(status.success(), "the editor failed at {percent} %");
                return Ok(());
            }
            for request in shell::files(&pictures, ".wanted")? {
                // On a busy machine it may not be drawn yet. The test gives up if it never is.
                match capture(&request.with_extension("png")) {
                    Ok(()) => std::fs::remove_file(request)?,
                    Err(cause) => eprintln!("{cause}"),
                }
            }
            std::thread::sleep(Duration::from_millis(100));
        }
    }

    fn archive(&self) -> Result<()> {
        let archive = windows::archive(&self.cross, Profile::AsTested)?;
        let folder = self.prefix.path().join("drive_c/unpacked");
        shell::run(Command::new("unzip").arg("-q").arg(&archive).arg("-d").arg(&folder))?;
        let folder: PathBuf = shell::files(&folder, "")?.pop().context("the archive is empty")?;
        std::fs::write(folder.join("tone.wav"), wav::float_file(&signal::tone(&[(-23.0, 5.0)]), 48_000))?;
        let run = |arguments: &[&str]| {
            shell::output(self.within(Command::new("wine")).current_dir(&folder).args(arguments))
        };
        let report = serde_json::from_str(&run(&["loudline.exe", "--json", "*.wav"])?)?;
        assert_reads(&report, &[("integrated_lufs", -23.0)], 0.01);
        run(&["loudline-live.exe", "--list"])?;
        for name in [
            "Loudline.clap",
            "Loudline.vst3/Contents/x86_64-win/Loudline.vst3",
            "INSTALL.md",
            "THIRD-PARTY-LICENSES.txt",
        ] {
            ensure!(folder.join(name).is_file(), "the archive has no {name}");
        }
        Ok(())
    }
}

impl Drop for Wine {
    fn drop(&mut self) {
        // This fails if the server has already ended.
        _ = shell::output(self.within(Command::new("wineserver")).arg("--kill"));
    }
}

/// Wine draws OpenGL into an X window of its own, off the screen.
fn capture(picture: &Path) -> Result<()> {
    let tree = shell::output(Command::new("xwininfo").args(["-root", "-tree"]))?;
    let is_editor = |line: &&str| line.trim_end().ends_with("+-1+-1") && !line.contains(" 1x1+");
    let id = tree.lines().find(is_editor).and_then(|line| line.split_whitespace().next());
    shell::run(
        Command::new("import")
            .args(["-silent", "-window", id.with_context(|| format!("no editor in {tree}"))?])
            .arg(picture),
    )?;
    let colours: u32 =
        shell::output(Command::new("identify").args(["-format", "%k"]).arg(picture))?.trim().parse()?;
    ensure!(colours > 200, "{} is blank", picture.display());
    Ok(())
}
