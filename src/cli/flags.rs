//! Flags that several commands share.

use std::num::NonZeroUsize;
use std::time::{Duration, Instant};

use bytesize::ByteSize;

use crate::control::{Control, DEFAULT_MEMORY};
use crate::error::{Error, Result};
use crate::host::total_memory;
use crate::units::{parse_size, parse_time};

/// The memory of the program itself: its code, stacks and small allocations.
const PROGRAM_BYTES: usize = 12 << 20;
const THREAD_BYTES: usize = 128 << 10;

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
pub(super) struct Limits {
    /// Memory for the whole process, tables included [default: half the machine's, at most 8GiB]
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
        self.threads.map_or_else(|| std::thread::available_parallelism().map_or(1, NonZeroUsize::get), usize::from)
    }

    /// The control of all work, given that the input takes `input_bytes` and that the process began at `begun`.
    pub fn control(&self, input_bytes: usize, begun: Instant) -> Result<Control> {
        let limit = self.memory.unwrap_or_else(|| {
            Some(total_memory() / 2).filter(|&half| half > 0).unwrap_or(u64::MAX).min(DEFAULT_MEMORY)
        });
        let fixed = PROGRAM_BYTES + THREAD_BYTES * self.threads() + input_bytes;
        let left = usize::try_from(limit).unwrap_or(usize::MAX).checked_sub(fixed).ok_or_else(|| {
            let [limit, fixed] = [limit, fixed as u64].map(ByteSize);
            Error::input(format!(
                "the memory limit of {limit} is less than the {fixed} that the program and its input take"
            ))
        })?;
        let control = Control::default().with_memory(left);
        Ok(self.deadline.and_then(|time| begun.checked_add(time)).into_iter().fold(control, Control::with_deadline))
    }
}
