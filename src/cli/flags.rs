//! Flags that several commands share.

use std::num::NonZeroUsize;
use std::time::{Duration, Instant};

use bytesize::ByteSize;

use crate::control::{Control, DEFAULT_MEMORY, watch_for_suspension};
use crate::error::{Error, Result};
use crate::host::{address_space_limit, total_memory};
use crate::units::{parse_size, parse_time};

/// The memory of the program itself: its code, stacks and small allocations.
const PROGRAM_BYTES: usize = 12 << 20;
/// The memory that each thread adds to that.
const THREAD_BYTES: usize = 128 << 10;

/// A growing array reserves up to twice what it uses, and the threads' stacks are reserved too.
const RESERVED_PER_USED_BYTE: u64 = 3;

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
pub(super) struct Limits {
    /// Memory for the whole process, tables included [default: half of what the system allows, at most 8GiB]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    pub memory: Option<u64>,
    /// Time for the whole process
    #[arg(long, value_name = "TIME", value_parser = parse_time)]
    pub deadline: Option<Duration>,
    /// Threads [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    pub threads: Option<u16>,
}

impl Limits {
    pub fn threads(&self) -> usize {
        match self.threads {
            Some(threads) => usize::from(threads),
            None => std::thread::available_parallelism().map_or(1, NonZeroUsize::get),
        }
    }

    /// The memory that is left for work, if the input takes `input_bytes`.
    pub fn memory_left(&self, input_bytes: usize) -> Result<usize> {
        let limit = self.memory.unwrap_or_else(default_memory);
        let taken = PROGRAM_BYTES + THREAD_BYTES * self.threads() + input_bytes;
        usize::try_from(limit).unwrap_or(usize::MAX).checked_sub(taken).ok_or_else(|| {
            let (limit, taken) = (ByteSize(limit), ByteSize(taken as u64));
            Error::input(format!(
                "the memory limit of {limit} is less than the {taken} that the program and its input take"
            ))
        })
    }

    /// The control of all work, given that the input takes `input_bytes` and that the process began at `begun`.
    pub fn control(&self, input_bytes: usize, begun: Instant) -> Result<Control> {
        watch_for_suspension();
        let mut control = Control::default().with_memory(self.memory_left(input_bytes)?);
        // A deadline that is too far off for the clock is no deadline.
        if let Some(deadline) = self.deadline.and_then(|time| begun.checked_add(time)) {
            control = control.with_deadline(deadline);
        }
        Ok(control)
    }
}

pub(crate) fn default_memory() -> u64 {
    let by_size = match total_memory() / 2 {
        // The system does not tell how much it has.
        0 => DEFAULT_MEMORY,
        half => half.min(DEFAULT_MEMORY),
    };
    by_size.min(address_space_limit().map_or(u64::MAX, |limit| limit / RESERVED_PER_USED_BYTE))
}
