//! What happens at Ctrl-C.

use loudline_meter::check::remove_temporary_files_and;

/// Without the handler the command still works, so a failure to set it is passed over.
pub fn tidy_up_on_interrupt() {
    // A file that outgrows the user's limit is then an error like a full disk, and is removed.
    #[cfg(unix)]
    // SAFETY: the call touches no memory of ours.
    unsafe {
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
    }
    // This fails where the parent has set Ctrl-C to be ignored, as shells do for background jobs. That choice stands.
    _ = ctrlc::try_set_handler(|| remove_temporary_files_and(die_of_interrupt));
}

/// A shell stops its loop only if the signal itself ends the program.
#[cfg(unix)]
fn die_of_interrupt() {
    // SAFETY: neither call touches memory of ours.
    unsafe {
        libc::signal(libc::SIGINT, libc::SIG_DFL);
        libc::raise(libc::SIGINT);
    }
}

#[cfg(not(unix))]
fn die_of_interrupt() {
    const STATUS_CONTROL_C_EXIT: u32 = 0xc000_013a;
    std::process::exit(STATUS_CONTROL_C_EXIT.cast_signed());
}
