//! The limits on a whole command or call.

use std::num::NonZeroUsize;
use std::time::Instant;

use bytesize::ByteSize;
use serde::{Deserialize, Serialize};

use super::keys::FromKeys;
use super::values::{Size, Threads, Time};
use crate::base::{Error, Result};
use crate::control::{Control, watch_for_suspension};
use crate::system::default_memory;

/// The memory of the program itself: its code, stacks and small allocations.
const PROGRAM_BYTES: usize = 12 << 20;
/// The memory that each thread adds to that.
const THREAD_BYTES: usize = 128 << 10;

#[derive(Clone, Default, clap::Args, Serialize, Deserialize)]
#[serde(default)]
#[command(next_help_heading = "Limits")]
pub(crate) struct Limits {
    /// Memory for the whole process, tables included [default: half of what the system allows, at most 8GiB]
    #[arg(long, value_name = "SIZE")]
    pub memory: Option<Size>,
    /// Time for the whole process
    #[arg(long, value_name = "TIME")]
    pub deadline: Option<Time>,
    /// Threads [default: all cores]
    #[arg(long, value_name = "N")]
    pub threads: Option<Threads>,
}

impl FromKeys for Limits {}

impl Limits {
    /// These limits, and where they name none those of `other`.
    pub fn or(self, other: &Self) -> Self {
        Self {
            memory: self.memory.or(other.memory),
            deadline: self.deadline.or(other.deadline),
            threads: self.threads.or(other.threads),
        }
    }

    pub fn memory(&self) -> Option<u64> {
        self.memory.map(|Size(bytes)| bytes)
    }

    pub fn threads(&self) -> usize {
        self.threads
            .map_or_else(|| std::thread::available_parallelism().map_or(1, NonZeroUsize::get), |Threads(count)| count)
    }

    /// The memory that is left for work, if the input takes `input_bytes`.
    pub fn memory_left(&self, input_bytes: usize) -> Result<usize> {
        let limit = self.memory().unwrap_or_else(default_memory);
        let taken = PROGRAM_BYTES + THREAD_BYTES * self.threads() + input_bytes;
        usize::try_from(limit).unwrap_or(usize::MAX).checked_sub(taken).ok_or_else(|| {
            let (limit, taken) = (ByteSize(limit), ByteSize(taken as u64));
            Error::input(format!(
                "the memory limit of {limit} is less than the {taken} that the program and its input take"
            ))
        })
    }

    /// The control of all work of the program, given that its input takes `input_bytes` and that it began at `begun`.
    pub fn control(&self, input_bytes: usize, begun: Instant) -> Result<Control> {
        watch_for_suspension();
        Ok(self.control_with(self.memory_left(input_bytes)?, begun).with_threads(self.threads()))
    }

    /// The control of a call that began at `begun`, within a process that is somebody else's.
    #[cfg(feature = "python")]
    pub fn control_of_call(&self, begun: Instant) -> Control {
        let memory = usize::try_from(self.memory().unwrap_or_else(default_memory)).unwrap_or(usize::MAX);
        self.control_with(memory, begun)
    }

    fn control_with(&self, memory: usize, begun: Instant) -> Control {
        let mut control = Control::default().with_memory(memory);
        if let Some(Threads(count)) = self.threads {
            control = control.with_threads(count);
        }
        // A deadline that is too far off for the clock is no deadline.
        match self.deadline.and_then(|Time(time)| begun.checked_add(time)) {
            Some(deadline) => control.with_deadline(deadline),
            None => control,
        }
    }
}
