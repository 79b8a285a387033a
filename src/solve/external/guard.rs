//! Ending an outside program on Unix when this process is killed, and so has no chance to do it.
//!
//! A shell waits at a pipe from this process. The system closes the pipe however this process ends.

use std::io::{self, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};

/// Each line is the whole list of what to kill.
const SCRIPT: &str = r#"while read -r line; do ids=$line; done; kill -s KILL -- $ids; rm -rf -- "$1""#;

pub(super) struct Guard(Child);

impl Guard {
    /// A guard that also removes `folder`.
    pub fn new(folder: &Path) -> io::Result<Self> {
        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", SCRIPT, "sokobeta-guard"]).arg(folder);
        // In a group of its own, it outlives a signal to ours.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut shell, 0);
        shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        shell.spawn().map(Self)
    }

    /// Covers the process group of `program`, and the `descendants`, which may have left it.
    pub fn cover(&mut self, program: u32, descendants: &[u32]) {
        let ids: String = descendants.iter().map(|id| format!(" {id}")).collect();
        if let Some(pipe) = &mut self.0.stdin {
            // If the shell has gone, there is nothing more to be done.
            let _ = pipe.write_all(format!("-{program}{ids}\n").as_bytes());
        }
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}
