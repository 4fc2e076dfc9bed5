//! The saved state in CLAP: its length in eight little-endian bytes, and then the state itself.

use super::object::ClapPlugin;
use crate::host::plugin::MAX_STATE_BYTES;
use clap_sys::ext::state::clap_plugin_state;
use clap_sys::plugin::clap_plugin;
use clap_sys::stream::{clap_istream, clap_ostream};
use std::io::{self, ErrorKind, Read, Write};

pub static STATE: clap_plugin_state = clap_plugin_state { save: Some(save), load: Some(load) };

struct Reader<'a>(&'a clap_istream);

struct Writer<'a>(&'a clap_ostream);

/// A stream gives a negative count for an error.
fn checked_count(count: i64, most: usize) -> io::Result<usize> {
    usize::try_from(count).ok().filter(|&count| count <= most).ok_or(ErrorKind::Other.into())
}

impl Read for Reader<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let read = self.0.read.ok_or(ErrorKind::Unsupported)?;
        // SAFETY: the buffer has the length that is asked for.
        checked_count(unsafe { read(self.0, out.as_mut_ptr().cast(), out.len() as u64) }, out.len())
    }
}

impl Write for Writer<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let write = self.0.write.ok_or(ErrorKind::Unsupported)?;
        // SAFETY: there are that many bytes.
        checked_count(unsafe { write(self.0, bytes.as_ptr().cast(), bytes.len() as u64) }, bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn read_state(mut stream: Reader) -> Option<Vec<u8>> {
    let (mut length, mut state) = ([0; 8], Vec::new());
    stream.read_exact(&mut length).ok()?;
    let length = Some(u64::from_le_bytes(length)).filter(|&length| length <= MAX_STATE_BYTES as u64)?;
    stream.take(length).read_to_end(&mut state).ok()?;
    Some(state)
}

unsafe extern "C" fn save(plugin: *const clap_plugin, stream: *const clap_ostream) -> bool {
    // SAFETY: the host's stream is null or valid for this call.
    let Some(mut stream) = unsafe { stream.as_ref() }.map(Writer) else { return false };
    let write = |clap: &ClapPlugin| {
        let state = clap.plugin.instance().save();
        stream.write_all(&(state.len() as u64).to_le_bytes()).is_ok() && stream.write_all(&state).is_ok()
    };
    // SAFETY: the host passes back the pointer that `create` gave it.
    unsafe { ClapPlugin::guarded(plugin, "saving", write) }
}

unsafe extern "C" fn load(plugin: *const clap_plugin, stream: *const clap_istream) -> bool {
    // SAFETY: the host's stream is null or valid for this call.
    let Some(stream) = unsafe { stream.as_ref() }.map(Reader) else { return false };
    let read = |clap: &ClapPlugin| {
        let is_loaded = read_state(stream).is_some_and(|state| clap.plugin.instance().load(&state));
        if is_loaded {
            clap.host.0.rescan_values();
        }
        is_loaded
    };
    // SAFETY: the host passes back the pointer that `create` gave it.
    unsafe { ClapPlugin::guarded(plugin, "loading", read) }
}
