//! Ends a program with all that it has started, since an `ffmpeg` on the PATH is often a script around the real one.

#[cfg(unix)]
pub use unix::{Lifetime, end_all, prepare};
#[cfg(windows)]
pub use windows::{Lifetime, end_all, prepare};

#[cfg(unix)]
mod unix {
    use std::os::unix::process::CommandExt;
    use std::process::{Child, Command};
    use std::sync::{Mutex, MutexGuard, PoisonError};

    static GROUPS: Mutex<Vec<i32>> = Mutex::new(Vec::new());

    /// A process group.
    pub struct Lifetime(i32);

    fn groups() -> MutexGuard<'static, Vec<i32>> {
        GROUPS.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn kill(group: i32) {
        // SAFETY: the call touches no memory. It fails only if the group has already ended.
        unsafe { libc::killpg(group, libc::SIGKILL) };
    }

    pub fn prepare(command: &mut Command, is_inside_a_host: bool) {
        command.process_group(0);
        // This ends the program even if ours is killed. It needs a fork, which in a DAW would stall the audio.
        if cfg!(target_os = "linux") && !is_inside_a_host {
            #[cfg(target_os = "linux")]
            // SAFETY: `prctl` may be called between fork and exec.
            unsafe {
                command.pre_exec(|| {
                    libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
                    Ok(())
                });
            }
        }
    }

    /// Ends every program that is running. A handler of Ctrl-C calls this.
    pub fn end_all() {
        groups().iter().copied().for_each(kill);
    }

    impl Lifetime {
        pub fn of(child: &Child) -> Self {
            let group = child.id().cast_signed();
            groups().push(group);
            Self(group)
        }

        pub fn end(&mut self) {
            groups().retain(|&group| group != self.0);
            kill(self.0);
        }
    }
}

#[cfg(windows)]
mod windows {
    use std::os::windows::io::{AsRawHandle, FromRawHandle, OwnedHandle};
    use std::os::windows::process::CommandExt;
    use std::process::{Child, Command};
    use std::ptr;
    use windows_sys::Win32::System::JobObjects::*;
    use windows_sys::Win32::System::Threading::CREATE_NO_WINDOW;

    /// A job that ends its processes when its handle is closed, as it is however our own process ends.
    pub struct Lifetime(Option<OwnedHandle>);

    pub fn prepare(command: &mut Command, _is_inside_a_host: bool) {
        // Started from a DAW, it would open a console.
        command.creation_flags(CREATE_NO_WINDOW);
    }

    pub fn end_all() {}

    impl Lifetime {
        /// If the system refuses a job, the program itself is still ended when it is dropped.
        pub fn of(child: &Child) -> Self {
            let mut limits = JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
            limits.BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE;
            // SAFETY: the job's handle is new and ours, the child's is open, and the limits have the stated size.
            unsafe {
                let job = CreateJobObjectW(ptr::null(), ptr::null());
                if job.is_null() {
                    return Self(None);
                }
                SetInformationJobObject(
                    job,
                    JobObjectExtendedLimitInformation,
                    (&raw const limits).cast(),
                    size_of_val(&limits) as u32,
                );
                AssignProcessToJobObject(job, child.as_raw_handle());
                Self(Some(OwnedHandle::from_raw_handle(job)))
            }
        }

        pub fn end(&mut self) {
            drop(self.0.take());
        }
    }
}
