//! A panic costs only the file that was being read, and is blamed on the right party.

use crate::FileError;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Runs our own code, in which a panic is our fault whatever the file holds.
pub fn guarded<T>(work: impl FnOnce() -> Result<T, FileError>) -> Result<T, FileError> {
    caught(work).unwrap_or_else(|message| Err(FileError::Internal(message)))
}

/// Calls another crate's decoder. Some of those panic on corrupt data where they should give an error.
pub(crate) fn in_decoder<T>(call: impl FnOnce() -> T) -> Result<T, FileError> {
    caught(call).map_err(|message| FileError::damaged(format!("decoding it failed ({message})")))
}

fn caught<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let formatted = panic.downcast_ref::<String>().map(String::as_str);
        formatted.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no cause given").to_owned()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn our_own_panic_is_not_blamed_on_the_file() {
        let error = guarded::<()>(|| panic!("index {} is out of range", 7)).unwrap_err();
        assert_eq!(
            error.to_string(),
            "Loudline had an internal error (index 7 is out of range); please report it"
        );
    }

    #[test]
    fn a_decoders_panic_is_blamed_on_the_file() {
        let error = guarded::<()>(|| in_decoder(|| panic!("bad table"))).unwrap_err();
        assert_eq!(error.to_string(), "the file is damaged: decoding it failed (bad table)");
    }
}
