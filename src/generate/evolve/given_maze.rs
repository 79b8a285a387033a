//! The states of one maze, as a domain of evolution.

use std::sync::Arc;

use super::domain::{Domain, Individual, Offspring};
use super::variation::Scope;
use super::variations::mutate_path;
use crate::board::Maze;
use crate::control::{Budget, Control, Stop};
use crate::generate::candidate::{Candidate, PullPath};
use crate::generate::config::Config;
use crate::generate::cost_model;
use crate::generate::objective::{Constraints, Score};
use crate::generate::random::FastRng;
use crate::generate::runs::Run;
use crate::generate::search::{SearchTask, search};
use crate::heuristic::PatternDatabases;

pub(in crate::generate) struct GivenMaze<'a> {
    pub maze: &'a Arc<Maze>,
    pub pdbs: &'a PatternDatabases,
    pub config: &'a Config,
    /// The run of evolution that this is the domain of.
    pub run: &'a Run<'a>,
}

impl GivenMaze<'_> {
    /// The task of finding one state, in a run of its own that reports no progress.
    fn task<'t>(&'t self, number: u64, budget: Budget, control: &'t Control) -> SearchTask<'t> {
        SearchTask {
            maze: self.maze,
            pdbs: self.pdbs,
            order: self.config.order(),
            constraints: Constraints { count: 1, ..*self.config.constraints() },
            run: Run { number, budget, control, report: &|_| {}, ..*self.run },
        }
    }

    /// Scores the end of a path that came from `parent`, by the same partitions as that was.
    pub fn evaluate(&self, path: PullPath, parent: &Candidate) -> Candidate {
        let task = self.task(parent.run, self.run.budget, self.run.control);
        let bounds = task.heuristic().bounds(&path.state);
        let score = Score::new(task.order).of(&task.view(&path.state, &bounds));
        let pushes = task.push_bounds(&bounds, path.pushes());
        task.candidate(path, score, pushes)
    }
}

impl Domain for GivenMaze<'_> {
    type Genome = ();

    fn create(&self, number: u64, expansions: u64, control: &Control) -> Result<Offspring<()>, Stop> {
        let mut result = search(self.config.search(), &self.task(number, Budget::expansions(expansions), control));
        match result.stop {
            Stop::Expansions | Stop::Exhausted => {
                Ok(Offspring::of(result.expanded.max(cost_model::TASK), result.candidates.pop()))
            }
            stop => Err(stop),
        }
    }

    fn mutate(
        &self,
        parent: &Individual<()>,
        scope: Scope,
        rng: &mut FastRng,
        _: &Control,
    ) -> Result<Offspring<()>, Stop> {
        let mutant = mutate_path(self.maze, &parent.candidate.path, scope, rng);
        Ok(Offspring::of(mutant.cost, mutant.path.map(|path| self.evaluate(path, &parent.candidate))))
    }

    fn search_share(&self) -> u64 {
        cost_model::SEARCH_SHARE
    }

    fn longest_search(&self, searched: u64) -> u64 {
        (searched / 3).max(1000 * self.maze.goals().len() as u64)
    }

    /// Of two levels that take equal effort, the longer is more likely to be hard for other solvers too.
    fn fitness_weight(&self, individual: &Individual<()>) -> f64 {
        f64::from(individual.candidate.pushes.lower.max(1)).sqrt()
    }
}
