//! The `loudline` command. It is a crate of its own, so it can use only the library's public API.

mod arguments;
mod batch;
mod console;
mod interrupt;
mod job;
mod junit;
mod lines;
mod list;
mod normalize;
mod outputs;
mod pasted;
mod run;
mod standing;
mod summary;
mod table;
mod wildcards;

fn main() -> std::process::ExitCode {
    run::main()
}
