//! Keeps the plugin mapped on Linux once a host has loaded it.
//!
//! Rust's standard library leaves a destructor on any host thread that has called into it. If the
//! library were unmapped, that thread would crash as it ends.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux") {
        println!("cargo::rustc-link-arg-cdylib=-Wl,-z,nodelete");
    }
}
