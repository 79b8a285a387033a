//! Flags that several commands share.

use std::num::NonZeroUsize;
use std::time::{Duration, Instant};

use bytesize::ByteSize;

use crate::control::{Budget, Control};
use crate::error::{Error, Result};
use crate::machine::total_memory;

/// The memory of the program itself: its code, stacks and small allocations.
const PROGRAM_BYTES: usize = 12 << 20;
const THREAD_BYTES: usize = 128 << 10;

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
pub(super) struct Limits {
    /// Memory for the whole process, tables included [default: half the machine's, at most 8GiB]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    memory: Option<u64>,
    /// Time for the whole process
    #[arg(long, value_name = "TIME", value_parser = parse_time)]
    deadline: Option<Duration>,
    /// Threads [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
}

impl Limits {
    pub fn threads(&self) -> usize {
        self.threads.map_or_else(|| std::thread::available_parallelism().map_or(1, NonZeroUsize::get), usize::from)
    }

    /// The control of all work, given that the input takes `input_bytes` and that the process began at `begun`.
    pub fn control(&self, input_bytes: usize, begun: Instant) -> Result<Control> {
        let limit = self
            .memory
            .unwrap_or_else(|| Some(total_memory() / 2).filter(|&half| half > 0).unwrap_or(u64::MAX).min(8 << 30));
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

pub(super) fn budget(expansions: Option<u64>, time: Option<Duration>) -> Budget {
    Budget { expansions, time }
}

/// A time such as `30s`, `1.5h` or `2m 30s`. A bare number is seconds.
pub(super) fn parse_time(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    match seconds.map_or_else(|| humantime::parse_duration(text), Ok) {
        Ok(Duration::ZERO) => Err("the time must be more than zero".to_owned()),
        Ok(time) => Ok(time),
        Err(_) => Err("expected a time such as 500ms, 30s, 10m or 8h".to_owned()),
    }
}

fn parse_size(text: &str) -> Result<u64, String> {
    text.parse().map(|size: ByteSize| size.0).map_err(|_| "expected a size such as 512MiB or 2GiB".to_owned())
}

/// A count such as `200000`, `200_000`, `200k` or `4M`.
pub(super) fn parse_count(text: &str) -> Result<u64, String> {
    let digits = text.replace('_', "").to_ascii_lowercase();
    let scaled = [('k', 1_000), ('m', 1_000_000)]
        .into_iter()
        .find_map(|(unit, scale)| Some((digits.strip_suffix(unit)?, scale)));
    let (digits, scale) = scaled.unwrap_or((&digits, 1));
    let count = digits.parse::<u64>().ok().and_then(|count| count.checked_mul(scale));
    count
        .filter(|&count| count > 0)
        .ok_or_else(|| "expected a whole number from 1, such as 200000, 200k or 4M".to_owned())
}
