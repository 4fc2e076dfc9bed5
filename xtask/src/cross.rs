//! Cargo for another system: rustup's target where there is one, and else a compiler that builds the
//! standard library for it.

use crate::{build, shell};
use anyhow::{Result, bail, ensure};
use std::path::{Path, PathBuf};
use std::process::Command;

pub const WINDOWS: &str = "x86_64-pc-windows-gnu";
pub const MSVC: &str = "x86_64-pc-windows-msvc";
pub const ARM: &str = "aarch64-unknown-linux-gnu";
pub const MAC: &str = "aarch64-apple-darwin";

const DEBIAN_RUSTC: &str = "/usr/bin/rustc";
const DEBIAN_CARGO: &str = "/usr/bin/cargo";

/// May name the source of the usual compiler's own standard library. Debian's compiler is slower.
const LIBRARY_VARIABLE: &str = "LOUDLINE_RUST_LIBRARY";

/// May name a folder that has standard libraries for the usual compiler, under `lib/rustlib`.
const SYSROOT_VARIABLE: &str = "LOUDLINE_RUST_SYSROOT";

enum Compiler {
    /// rustup has the target's standard library.
    Ready,
    Prebuilt {
        sysroot: PathBuf,
    },
    Usual {
        library: PathBuf,
    },
    Debians,
}

/// A program, and the Debian package that has it.
pub struct Tool {
    pub program: &'static str,
    pub package: &'static str,
}

const MINGW: Tool = Tool { program: "x86_64-w64-mingw32-gcc", package: "gcc-mingw-w64-x86-64" };
const ARM_GCC: Tool =
    Tool { program: "aarch64-linux-gnu-gcc", package: "gcc-aarch64-linux-gnu libc6-dev-arm64-cross" };
const DEBIAN_RUST: [Tool; 2] = [
    Tool { program: DEBIAN_RUSTC, package: "rustc-web" },
    Tool { program: DEBIAN_CARGO, package: "cargo-web" },
];

pub struct Cross {
    pub target: &'static str,
    pub folder: PathBuf,
    compiler: Compiler,
}

impl Cross {
    /// Names all that is missing, `tools` included.
    pub fn new(target: &'static str, tools: &[Tool]) -> Result<Self> {
        let own =
            shell::output(Command::new("rustc").args(["--print", "target-libdir", "--target", target]))?;
        let sysroot = std::env::var_os(SYSROOT_VARIABLE)
            .map(PathBuf::from)
            .filter(|sysroot| sysroot.join("lib/rustlib").join(target).is_dir());
        let compiler = match (sysroot, std::env::var_os(LIBRARY_VARIABLE)) {
            _ if Path::new(own.trim()).is_dir() => Compiler::Ready,
            (Some(sysroot), _) => Compiler::Prebuilt { sysroot },
            (None, Some(library)) => Compiler::Usual { library: library.into() },
            (None, None) => Compiler::Debians,
        };
        let is_debians = matches!(compiler, Compiler::Debians);
        let mut needed: Vec<&Tool> = tools.iter().collect();
        match target {
            WINDOWS => needed.push(&MINGW),
            ARM => needed.push(&ARM_GCC),
            _ => {}
        }
        if is_debians {
            needed.extend(&DEBIAN_RUST);
        }
        let is_absent = |tool: &&Tool| Command::new(tool.program).arg("--version").output().is_err();
        let mut missing: Vec<_> = needed.into_iter().filter(is_absent).map(|tool| tool.package).collect();
        if is_debians && debian_library().is_err() {
            missing.push("rust-web-src");
        }
        let other_way = format!("; `rustup target add {target}` would spare those for Rust");
        ensure!(
            missing.is_empty(),
            "{target} needs these packages, by their Debian names: {}{}",
            missing.join(" "),
            if is_debians { &other_way } else { "" }
        );
        // In folders of their own, builds for two systems do not wait for each other.
        let folder = build::target_folder()?.join(format!("cross-{target}"));
        let cross = Self { target, folder, compiler };
        if target == WINDOWS {
            cross.build_startup_objects()?;
        }
        Ok(cross)
    }

    /// The name of one of Cargo's variables for this target.
    pub fn variable(&self, setting: &str) -> String {
        format!("CARGO_TARGET_{}_{setting}", self.target.to_uppercase().replace('-', "_"))
    }

    pub fn cargo(&self, subcommand: &str) -> Command {
        let mut cargo = match self.compiler {
            Compiler::Debians => debian(DEBIAN_CARGO),
            _ => shell::cargo(),
        };
        cargo.args([subcommand, "--locked", "--target", self.target, "--target-dir"]).arg(&self.folder);
        if self.target == ARM {
            cargo.env(self.variable("LINKER"), ARM_GCC.program);
        }
        match &self.compiler {
            Compiler::Ready => return cargo,
            Compiler::Prebuilt { sysroot } => {
                cargo
                    .arg("--config")
                    .arg(format!("target.{}.rustflags=['--sysroot', {sysroot:?}]", self.target));
                return cargo;
            }
            // Cargo has no other way to be told of a source outside the toolchain.
            Compiler::Usual { library } => cargo.env("__CARGO_TESTS_ONLY_SRC_ROOT", library),
            Compiler::Debians => {
                let path = format!("/usr/bin:{}", std::env::var("PATH").unwrap_or_default());
                cargo.env("RUSTC", DEBIAN_RUSTC).env("PATH", path)
            }
        };
        cargo.arg("-Zbuild-std").env("RUSTC_BOOTSTRAP", "1");
        if self.target == WINDOWS {
            let flags = ["-B", "-L"]
                .map(|flag| format!("-Clink-arg={flag}{}", self.folder.join("startup").display()));
            cargo.arg("--config").arg(format!("target.{WINDOWS}.rustflags={flags:?}"));
        }
        cargo
    }

    /// MinGW's linker wants these two, which only rustup's targets come with.
    fn build_startup_objects(&self) -> Result<()> {
        let (rustc, library): (fn() -> Command, _) = match &self.compiler {
            Compiler::Ready | Compiler::Prebuilt { .. } => return Ok(()),
            Compiler::Usual { library } => (|| Command::new("rustc"), library.clone()),
            Compiler::Debians => (|| debian(DEBIAN_RUSTC), debian_library()?),
        };
        let folder = self.folder.join("startup");
        std::fs::create_dir_all(&folder)?;
        for name in ["rsbegin", "rsend"] {
            let mut rustc = rustc();
            rustc.env("RUSTC_BOOTSTRAP", "1").args(["--emit=obj", "--target", WINDOWS, "-o"]);
            rustc.arg(folder.join(format!("{name}.o"))).arg(library.join(format!("rtstartup/{name}.rs")));
            shell::output(&mut rustc)?;
        }
        Ok(())
    }
}

/// rustup's own libraries must not be loaded into Debian's compiler.
fn debian(program: &str) -> Command {
    let mut command = Command::new(program);
    command.env_remove("LD_LIBRARY_PATH");
    command
}

/// The source of Debian's standard library.
fn debian_library() -> Result<PathBuf> {
    let root = shell::output(debian(DEBIAN_RUSTC).args(["--print", "sysroot"]))?;
    match Path::new(root.trim()).join("lib/rustlib/src/rust/library") {
        library if library.is_dir() => Ok(library),
        library => bail!("there is no {}", library.display()),
    }
}
