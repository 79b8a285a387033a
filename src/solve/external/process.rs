//! Running a program, and all that it starts, within limits on time and memory.

use std::io::{self, PipeReader, Read};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::time::{Duration, Instant};

use process_wrap::std::{ChildWrapper, CommandWrap};
use rustc_hash::FxHashMap;
use sysinfo::{Pid, ProcessRefreshKind, ProcessesToUpdate, System};

use super::guard::Guard;
use crate::control::{Control, Stop, Stopwatch};

/// At least this much of the end of the output is kept, and at most twice as much.
const OUTPUT_BYTES: usize = 2 << 20;

/// How often the memory of the program and its descendants is measured. That reads the whole process table.
const MEMORY_INTERVAL: Duration = Duration::from_millis(100);

/// The longest wait for output between two looks at the clock and at the program's status.
const POLL_INTERVAL: Duration = Duration::from_millis(5);

/// How long output is still read after the program has ended. A descendant that escaped may hold the pipe open for ever.
const DRAIN_TIME: Duration = Duration::from_millis(500);

pub(super) enum Ending {
    /// The program ended by itself, after it `ran` so long.
    Exited { status: ExitStatus, ran: Duration },
    /// The program passed a limit, and was killed.
    Stopped(Stop),
}

/// A running program. Dropping it kills the program and its descendants.
pub(super) struct Process {
    child: Box<dyn ChildWrapper>,
    begun: Stopwatch,
    guard: Option<Guard>,
    /// The output, as another thread reads it from the pipe.
    chunks: Receiver<Vec<u8>>,
    output: Vec<u8>,
    system: System,
    /// The program and each descendant seen so far, with the start time that tells it from a later process with its id.
    process_tree: FxHashMap<Pid, u64>,
}

impl Process {
    /// Starts `command` in a process group of its own. Standard output and standard error are read as one. If this
    /// process is killed, the program is too, and its `folder` is removed.
    pub fn start(mut command: Command, folder: &Path) -> io::Result<Self> {
        let (reader, writer) = io::pipe()?;
        command.stdin(Stdio::null()).stdout(writer.try_clone()?).stderr(writer);
        let mut command = CommandWrap::from(command);
        #[cfg(unix)]
        command.wrap(process_wrap::std::ProcessGroup::leader());
        // Windows ends all processes of such a job object when this one ends.
        #[cfg(windows)]
        command.wrap(process_wrap::std::KillOnDrop).wrap(process_wrap::std::JobObject);
        // A system that cannot guard a program can still run it.
        let mut guard = cfg!(unix).then(|| Guard::new(folder).ok()).flatten();
        let child = command.spawn()?;
        let begun = Stopwatch::start();
        if let Some(guard) = &mut guard {
            guard.cover(child.id(), &[]);
        }
        let (sender, chunks) = mpsc::sync_channel(16);
        std::thread::spawn(move || forward_output(reader, &sender));
        let process_tree = FxHashMap::default();
        Ok(Self { child, begun, guard, chunks, output: Vec::new(), system: System::new(), process_tree })
    }

    /// Waits until the program ends or passes a limit of `control`, and returns how it ended and its output.
    pub fn finish(mut self, control: &Control) -> io::Result<(Ending, String)> {
        let ending = self.watch(control)?;
        self.kill_all();
        let ended = Instant::now();
        while ended.elapsed() < DRAIN_TIME {
            if self.read(DRAIN_TIME / 5) == Err(RecvTimeoutError::Disconnected) {
                break;
            }
        }
        Ok((ending, String::from_utf8_lossy(&self.output).into_owned()))
    }

    /// Collects output until the program ends or has to be stopped.
    fn watch(&mut self, control: &Control) -> io::Result<Ending> {
        let mut measured = Instant::now();
        loop {
            if let Some(status) = self.exit_status()? {
                return Ok(Ending::Exited { status, ran: self.begun.elapsed() });
            }
            if let Err(stop) = control.check() {
                return Ok(Ending::Stopped(stop));
            }
            if measured.elapsed() >= MEMORY_INTERVAL {
                measured = Instant::now();
                if self.measure_memory() > control.memory() as u64 {
                    return Ok(Ending::Stopped(Stop::Memory));
                }
            }
            if self.read(POLL_INTERVAL) == Err(RecvTimeoutError::Disconnected) {
                // The program has closed its output, so reading no longer waits.
                std::thread::sleep(Duration::from_millis(1));
            }
        }
    }

    /// Waits up to `timeout` for one chunk of output.
    fn read(&mut self, timeout: Duration) -> Result<(), RecvTimeoutError> {
        self.output.extend(self.chunks.recv_timeout(timeout)?);
        if self.output.len() > 2 * OUTPUT_BYTES {
            self.output.drain(..self.output.len() - OUTPUT_BYTES);
        }
        Ok(())
    }

    /// Asks the program itself. Waiting for its group would lose its status where this process adopts orphans, as the first
    /// in a container does.
    fn exit_status(&mut self) -> io::Result<Option<ExitStatus>> {
        self.child.inner_mut().try_wait()
    }

    fn is_running(&mut self) -> bool {
        matches!(self.exit_status(), Ok(None))
    }

    /// The bytes that the program and its descendants hold, and that its output may take here.
    fn measure_memory(&mut self) -> u64 {
        self.update_process_tree();
        if let Some(guard) = &mut self.guard {
            guard.cover(self.child.id(), &self.process_tree.keys().map(|id| id.as_u32()).collect::<Vec<_>>());
        }
        let processes = self.system.processes();
        let held: u64 = self.process_tree.keys().map(|id| processes[id].memory()).sum();
        held + 2 * OUTPUT_BYTES as u64
    }

    /// Forgets the processes that have ended, and adds the new descendants.
    fn update_process_tree(&mut self) {
        let wanted = ProcessRefreshKind::nothing().with_memory().without_tasks();
        self.system.refresh_processes_specifics(ProcessesToUpdate::All, true, wanted);
        // Once the program has been waited for, its id may belong to another process.
        let root = self.is_running().then(|| Pid::from_u32(self.child.id()));
        let processes = self.system.processes();
        let tree = &mut self.process_tree;
        tree.retain(|id, started| processes.get(id).is_some_and(|process| process.start_time() == *started));
        loop {
            let newcomer = processes.iter().find(|&(id, process)| {
                let belongs = Some(*id) == root || process.parent().is_some_and(|parent| tree.contains_key(&parent));
                belongs && !tree.contains_key(id)
            });
            let Some((&id, process)) = newcomer else { break };
            tree.insert(id, process.start_time());
        }
    }

    /// Kills the program's group, which holds even its orphans, and the descendants that have left the group.
    fn kill_all(&mut self) {
        if !self.process_tree.is_empty() || self.is_running() {
            self.update_process_tree();
        }
        // This fails only if the whole group has ended.
        let _ = self.child.start_kill();
        for (id, _) in self.process_tree.drain() {
            if let Some(process) = self.system.process(id) {
                process.kill();
            }
        }
        let _ = self.child.wait();
        self.guard = None;
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        if matches!(self.exit_status(), Ok(None) | Err(_)) {
            self.kill_all();
        }
    }
}

/// Sends on what comes through the pipe, until the pipe is closed or nobody listens.
fn forward_output(mut pipe: PipeReader, sender: &SyncSender<Vec<u8>>) {
    let mut chunk = [0; 1 << 14];
    while let Ok(length @ 1..) = pipe.read(&mut chunk) {
        if sender.send(chunk[..length].to_vec()).is_err() {
            break;
        }
    }
}
