//! The jobs on one maze, the pattern databases that they share, and the memory that this takes.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use super::jobs::{Job, config_of};
use super::plan::Part;
use crate::base::Result;
use crate::control::{Control, Stop, Stopwatch};
use crate::generate::{Config, LEAST_MEMORY};
use crate::pipeline::MazeJobs;
use crate::record::{Record, Status};
use crate::system::DEFAULT_MEMORY;

/// Jobs that have the same maze and the same limit on memory. Those that design their mazes are a group too.
pub(super) struct MazeGroup<'a> {
    pub jobs: &'a [&'a Job<'a>],
    /// The most memory that one of the jobs may use, pattern databases included.
    pub limit: usize,
    /// About the memory of the pattern databases.
    pub pdb_bytes: usize,
    /// About the memory with which no job's search is cut short.
    pub search_bytes: usize,
    /// The patterns in the largest database.
    pub patterns: usize,
    pattern_size: usize,
    shared: Mutex<Shared<'a>>,
}

struct Shared<'a> {
    /// What the jobs share, from when the first asks for it until the last has.
    maze: Option<Result<Arc<MazeJobs<'a>>>>,
    /// The jobs that have not asked for it yet.
    waiting: usize,
}

impl<'a> MazeGroup<'a> {
    /// `jobs` come maze by maze, and `memory` is all that the process has for them.
    pub fn all(jobs: &'a [&'a Job<'a>], memory: usize) -> Vec<Self> {
        let groups = jobs.chunk_by(|one, other| one.maze == other.maze && one.part.memory == other.part.memory);
        groups.map(|jobs| Self::new(jobs, memory)).collect()
    }

    fn new(jobs: &'a [&'a Job<'a>], memory: usize) -> Self {
        let own_limit = jobs[0].part.memory.and_then(|bytes| usize::try_from(bytes).ok());
        let limit = own_limit.map_or(memory, |bytes| bytes.min(memory));
        let generator = jobs[0].generator.as_deref();

        // The many seeds of one part have the same needs.
        let mut parts: Vec<&Part> = jobs.iter().map(|job| job.part).collect();
        parts.dedup_by(|one, other| std::ptr::eq(*one, *other));
        // Variants have other mazes, and so cannot use shared databases.
        let on_this_maze = parts.iter().filter(|part| part.request.settings.vary.is_none());
        let configs: Vec<Config> = on_this_maze.filter_map(|part| config_of(part, generator, limit)).collect();
        let search_bytes = configs.iter().map(Config::expected_bytes).max().unwrap_or(0);

        let mut pattern_size = 0;
        let mut pdb_bytes = 0;
        let mut patterns = 0;
        if let Some(generator) = generator {
            let size_to_search = configs.iter().map(Config::pattern_size).max().unwrap_or(0);
            let mut needed = generator.pdbs_within(size_to_search, limit.saturating_sub(LEAST_MEMORY));
            if parts.iter().any(|part| part.request.rate) {
                // Databases that serve only to rate must leave a quarter of the memory to search in.
                needed = needed.max(generator.pdbs_within(generator.brief_pattern_size(), limit / 4 * 3));
            }
            (pattern_size, pdb_bytes) = needed;
            patterns = generator.patterns(pattern_size);
        }
        let shared = Mutex::new(Shared {
            maze: None,
            waiting: jobs.iter().filter(|job| job.part.request.settings.vary.is_none()).count(),
        });
        Self { jobs, limit, pdb_bytes, search_bytes, patterns, pattern_size, shared }
    }

    /// Whether a job that should give the same result anywhere was kept from it by the batch's memory.
    pub fn was_limited_by_memory(&self, job: &Job<'_>, record: &Record) -> bool {
        let part = job.part;
        // A limit that the plan sets is part of the job, and the same anywhere.
        if part.memory.is_some_and(|own_limit| own_limit <= self.limit as u64) {
            return false;
        }
        let config_in = |memory| config_of(part, job.generator.as_deref(), memory);
        let has_other_order = config_in(self.limit) != config_in(DEFAULT_MEMORY.max(self.limit as u64) as usize);
        let is_search_cut = record.stop == Some(Stop::Memory) && part.request.settings.budget.is_repeatable();
        let is_solver_cut = record.solver_status == Some(Status::Memory)
            && part.request.judge().ok().flatten().is_some_and(|judge| judge.needs_all_memory());
        has_other_order || is_search_cut || is_solver_cut
    }

    /// The maze with its pattern databases. Each job asks once. The first has `builders` build the databases, and
    /// learns how long that took. They are freed when the last job has ended.
    pub fn shared_maze(
        &self,
        builders: &rayon::ThreadPool,
        control: &Control,
    ) -> Result<(Arc<MazeJobs<'a>>, Duration)> {
        let mut shared = self.shared.lock().unwrap_or_else(PoisonError::into_inner);
        let mut build_time = Duration::ZERO;
        let maze = shared.maze.take().unwrap_or_else(|| {
            let level = self.jobs[0].level.expect("only jobs on a given maze ask").as_ref().map_err(Clone::clone)?;
            let control = control.clone().with_memory(self.limit);
            let begun = Stopwatch::start();
            let built =
                builders.install(|| MazeJobs::with_shared_pdbs(level, self.pattern_size, self.pdb_bytes, &control));
            build_time = begun.elapsed();
            built.map(Arc::new)
        });
        shared.waiting -= 1;
        if shared.waiting > 0 {
            shared.maze = Some(maze.clone());
        }
        Ok((maze?, build_time))
    }

    /// The memory that must be left for a search if its result is not to depend on its neighbours.
    fn reserved_for_search(&self) -> usize {
        let is_repeatable = self.jobs.iter().any(|job| job.part.request.settings.budget.is_repeatable());
        if is_repeatable { self.search_bytes.min(self.limit) } else { 0 }
    }
}

/// Groups whose jobs run side by side.
pub(super) struct Phase<'g, 'a> {
    pub groups: &'g [MazeGroup<'a>],
    /// The memory to set aside for their pattern databases.
    pub pdb_bytes: usize,
}

/// Cuts `groups` into phases that run one after the other.
///
/// Jobs start in order, so no more groups have their pattern databases at once than there are threads. Usually the
/// largest of them fit in a quarter of the memory, and there is one phase. A group whose jobs need all that they can
/// get has its own, so that their results do not depend on their neighbours.
pub(super) fn phases<'g, 'a>(mut groups: &'g [MazeGroup<'a>], threads: usize, memory: usize) -> Vec<Phase<'g, 'a>> {
    let mut phases = Vec::new();
    while !groups.is_empty() {
        let phase = first_phase(groups, threads, memory);
        groups = &groups[phase.groups.len()..];
        phases.push(phase);
    }
    phases
}

fn first_phase<'g, 'a>(groups: &'g [MazeGroup<'a>], threads: usize, memory: usize) -> Phase<'g, 'a> {
    let mut phase = Phase { groups: &[], pdb_bytes: 0 };
    let mut largest: Vec<usize> = Vec::new();
    let mut search_bytes = 0;
    for (index, group) in groups.iter().enumerate() {
        largest.insert(largest.partition_point(|&bytes| bytes > group.pdb_bytes), group.pdb_bytes);
        largest.truncate(threads);
        let pdb_bytes: usize = largest.iter().sum();
        search_bytes = search_bytes.max(group.reserved_for_search());
        let fits = pdb_bytes <= memory / 4 && pdb_bytes.saturating_add(search_bytes) <= memory;
        if index > 0 && !fits {
            break;
        }
        phase = Phase { groups: &groups[..=index], pdb_bytes };
    }
    phase
}
