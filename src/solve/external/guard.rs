//! Ending an outside program when this process is killed, and so has no chance to do it.

#[cfg(unix)]
pub(super) use watchdog::Guard;

/// A shell waits at a pipe from this process. The system closes the pipe however this process ends.
#[cfg(unix)]
mod watchdog {
    use std::io::{self, Write};
    use std::os::unix::process::CommandExt;
    use std::path::Path;
    use std::process::{Child, Command, Stdio};

    /// Each line is the whole list of what to kill.
    const SCRIPT: &str = r#"while read -r line; do ids=$line; done; kill -s KILL -- $ids; rm -rf -- "$1""#;

    pub struct Guard(Child);

    impl Guard {
        /// A guard that also removes `folder`.
        pub fn new(folder: &Path) -> io::Result<Self> {
            let mut shell = Command::new("/bin/sh");
            shell.args(["-c", SCRIPT, "sokobeta-guard"]).arg(folder);
            // In a group of its own, it outlives a signal to ours.
            shell.process_group(0).stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
            shell.spawn().map(Self)
        }

        /// Covers the process group of `program`, and the `descendants`, which may have left it.
        pub fn cover(&mut self, program: &Child, descendants: &[u32]) {
            let ids: String = descendants.iter().map(|id| format!(" {id}")).collect();
            if let Some(pipe) = &mut self.0.stdin {
                // If the shell has gone, there is nothing more to be done.
                let _ = pipe.write_all(format!("-{}{ids}\n", program.id()).as_bytes());
            }
        }
    }

    impl Drop for Guard {
        fn drop(&mut self) {
            let _ = self.0.kill();
            let _ = self.0.wait();
        }
    }
}

#[cfg(windows)]
pub(super) use job_object::Guard;

/// Windows ends all processes of a job object when the last handle to it is closed.
#[cfg(windows)]
mod job_object {
    use std::io;
    use std::os::windows::io::{AsRawHandle, HandleOrNull, OwnedHandle};
    use std::path::Path;
    use std::process::Child;

    use windows_sys::Win32::System::JobObjects::{
        AssignProcessToJobObject, CreateJobObjectW, JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE,
        JOBOBJECT_EXTENDED_LIMIT_INFORMATION, JobObjectExtendedLimitInformation, SetInformationJobObject,
    };

    pub struct Guard(OwnedHandle);

    impl Guard {
        pub fn new(_: &Path) -> io::Result<Self> {
            // SAFETY: both arguments may be null, and the result is null or a handle that nothing else owns.
            let created =
                unsafe { HandleOrNull::from_raw_handle(CreateJobObjectW(std::ptr::null(), std::ptr::null())) };
            let job = OwnedHandle::try_from(created).map_err(|_| io::Error::last_os_error())?;
            let mut limits = JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
            limits.BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE;
            let (start, size) = ((&raw const limits).cast(), size_of_val(&limits) as u32);
            // SAFETY: the handle is open, and `limits` has the type and the size that this class of information names.
            match unsafe {
                SetInformationJobObject(job.as_raw_handle(), JobObjectExtendedLimitInformation, start, size)
            } {
                0 => Err(io::Error::last_os_error()),
                _ => Ok(Self(job)),
            }
        }

        /// Covers `program`, whose descendants join the job by themselves.
        pub fn cover(&mut self, program: &Child, _: &[u32]) {
            // SAFETY: both handles are open.
            unsafe { AssignProcessToJobObject(self.0.as_raw_handle(), program.as_raw_handle()) };
        }
    }
}
