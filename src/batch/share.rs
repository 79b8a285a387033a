//! Dividing a plan's jobs among processes.

use std::collections::HashSet;
use std::fmt;
use std::str::FromStr;

use super::Job;

/// One of several fixed shares of the jobs, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shard {
    pub number: usize,
    pub count: usize,
}

impl Shard {
    pub const WHOLE: Self = Self { number: 1, count: 1 };

    /// Its jobs, maze by maze.
    pub fn jobs<'a>(self, jobs: &'a [Job<'a>]) -> Vec<&'a Job<'a>> {
        divide(jobs, self.count).filter(|&(number, _)| number == self.number).map(|(_, job)| job).collect()
    }
}

/// Each distinct job with the number of its share, maze by maze. Shares are stretches of about equal expected time, so
/// that few mazes have their tables built twice. None is empty while there are jobs enough.
pub(super) fn divide<'a>(jobs: &'a [Job<'a>], count: usize) -> impl Iterator<Item = (usize, &'a Job<'a>)> {
    let mut seen = HashSet::new();
    let mut distinct: Vec<&Job<'_>> = jobs.iter().filter(|job| seen.insert(&job.key)).collect();
    distinct.sort_by_key(|job| (job.maze, job.part.memory));
    let (total, length) = (distinct.iter().map(|job| job.seconds).sum::<f64>(), distinct.len());
    let (mut before, mut number) = (0.0, 0);
    distinct.into_iter().enumerate().map(move |(at, job)| {
        let even = 1 + ((before + job.seconds / 2.0) / total * count as f64) as usize;
        let least = count.saturating_sub(length - at - 1);
        number = even.max(least).clamp(number.max(1), count.min(number + 1));
        before += job.seconds;
        (number, job)
    })
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parsed = text.split_once('/').and_then(|(number, count)| Some((number.parse().ok()?, count.parse().ok()?)));
        match parsed {
            Some((number, count)) if (1..=count).contains(&number) => Ok(Self { number, count }),
            _ => Err("expected I/N with I from 1 to N, such as 3/8".to_owned()),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.count)
    }
}
