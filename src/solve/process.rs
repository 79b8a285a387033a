//! Running a program, and all that it starts, within limits.

use std::io::{self, Read};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;
use sysinfo::{Pid, ProcessRefreshKind, ProcessesToUpdate, System};

use crate::control::{Control, Stop};

/// How much of the end of the output is kept.
const OUTPUT_BYTES: usize = 2 << 20;

/// How often the program's family is counted and weighed.
const CENSUS: Duration = Duration::from_millis(100);

pub(super) enum Ending {
    Exited(ExitStatus),
    Stopped(Stop),
}

/// A running program. Dropping it ends the program and its descendants.
pub(super) struct Process {
    child: Child,
    chunks: Receiver<Vec<u8>>,
    output: Vec<u8>,
    system: System,
    /// Each descendant seen so far, with its start time, which tells it from a later process with the same number.
    family: FxHashMap<Pid, u64>,
}

impl Process {
    /// Standard output and standard error are read as one.
    pub fn start(mut command: Command) -> io::Result<Self> {
        let (mut reader, writer) = io::pipe()?;
        command.stdin(Stdio::null()).stdout(writer.try_clone()?).stderr(writer);
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let child = command.spawn()?;
        let (sender, chunks) = mpsc::sync_channel(16);
        std::thread::spawn(move || {
            let mut chunk = [0; 1 << 14];
            while let Ok(length @ 1..) = reader.read(&mut chunk)
                && sender.send(chunk[..length].to_vec()).is_ok()
            {}
        });
        Ok(Self { child, chunks, output: Vec::new(), system: System::new(), family: FxHashMap::default() })
    }

    /// Waits until the program ends or passes a limit of `control`, and returns how it ended and its output.
    pub fn finish(mut self, control: &Control) -> io::Result<(Ending, String)> {
        let mut counted = Instant::now();
        let ending = loop {
            if let Some(status) = self.child.try_wait()? {
                break Ending::Exited(status);
            } else if let Err(stop) = control.check() {
                break Ending::Stopped(stop);
            } else if counted.elapsed() >= CENSUS {
                counted = Instant::now();
                if self.count_family() + 2 * OUTPUT_BYTES as u64 > control.memory() as u64 {
                    break Ending::Stopped(Stop::Memory);
                }
            }
            if self.read(Duration::from_millis(5)) == Err(RecvTimeoutError::Disconnected) {
                std::thread::sleep(Duration::from_millis(1));
            }
        };
        self.end_all();
        // A descendant that got away may hold the pipe open for ever.
        let ended = Instant::now();
        while ended.elapsed() < 5 * CENSUS && self.read(CENSUS) != Err(RecvTimeoutError::Disconnected) {}
        Ok((ending, String::from_utf8_lossy(&self.output).into_owned()))
    }

    fn read(&mut self, patience: Duration) -> Result<(), RecvTimeoutError> {
        self.output.extend(self.chunks.recv_timeout(patience)?);
        if self.output.len() > 2 * OUTPUT_BYTES {
            self.output.drain(..self.output.len() - OUTPUT_BYTES);
        }
        Ok(())
    }

    /// Notes the program's descendants, and returns the memory that they and it hold.
    fn count_family(&mut self) -> u64 {
        let wanted = ProcessRefreshKind::nothing().with_memory().without_tasks();
        self.system.refresh_processes_specifics(ProcessesToUpdate::All, true, wanted);
        let processes = self.system.processes();
        self.family.retain(|id, started| processes.get(id).is_some_and(|process| process.start_time() == *started));
        let root = matches!(self.child.try_wait(), Ok(None)).then(|| Pid::from_u32(self.child.id()));
        while let Some((&id, process)) = processes.iter().find(|&(id, process)| {
            let is_kin = Some(*id) == root || process.parent().is_some_and(|parent| self.family.contains_key(&parent));
            is_kin && !self.family.contains_key(id)
        }) {
            self.family.insert(id, process.start_time());
        }
        self.family.keys().map(|id| processes[id].memory()).sum()
    }

    /// Ends the program's group, which holds even its orphans, and the descendants that have left the group.
    fn end_all(&mut self) {
        if !self.family.is_empty() || matches!(self.child.try_wait(), Ok(None)) {
            self.count_family();
        }
        #[cfg(unix)]
        // SAFETY: this only sends a signal. The group is the child's own, and its number is not reused while it has members.
        unsafe {
            libc::killpg(self.child.id() as libc::pid_t, libc::SIGKILL);
        }
        self.family.drain().filter_map(|(id, _)| self.system.process(id)).for_each(|process| _ = process.kill());
        // Both fail only if the child has already been waited for.
        let _ = (self.child.kill(), self.child.wait());
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        if matches!(self.child.try_wait(), Ok(None) | Err(_)) {
            self.end_all();
        }
    }
}
