//! Evolving mazes of any size. Each random maze gets a short backward search, and the fittest are mutated: in their
//! states as on a given maze, or in their walls and goals.

use std::sync::Arc;
use std::time::Duration;

use rand::{Rng, SeedableRng};

use crate::board::Maze;
use crate::control::{Control, Stop};
use crate::generate::candidate::SearchResult;
use crate::generate::config::{Config, Designer, Evaluation};
use crate::generate::cost_model;
use crate::generate::evolve::{Domain, GivenMaze, Individual, Offspring, Scope, evolve, mutate_path, transplant};
use crate::generate::layout::{random_maze, varied_maze};
use crate::generate::random::FastRng;
use crate::generate::runs::Run;
use crate::generate::search::allows_pull;
use crate::generate::settings::Shape;
use crate::heuristic::PatternDatabases;

pub(super) const DESIGNER: Designer = Designer {
    name: "free",
    summary: "random mazes, of which the best were mutated",
    suits: |_, _| true,
    evaluation: Evaluation::Search,
    design,
};

/// How long past the run's time the databases of a named order may be built, so that a small maze still gets a level.
const GRACE: Duration = Duration::from_millis(250);

fn design(shape: &Shape, config: &Config, run: &Run<'_>) -> SearchResult {
    let time = run.budget.time.filter(|_| !config.has_quick_order());
    let pdb_control = run.control.within(time.map(|time| time.saturating_add(GRACE))).silent();
    evolve(&FreeMazes { shape, config, run, pdb_control }, config, run)
}

struct FreeMazes<'a> {
    shape: &'a Shape,
    config: &'a Config,
    run: &'a Run<'a>,
    /// The first candidate is made whatever the limits, but the databases of a named order can take minutes. So they
    /// are built under this control, which ends with the run's time.
    pdb_control: Control,
}

impl FreeMazes<'_> {
    /// Builds the pattern databases of `maze`, does `work` on it as on a given maze, and adds the cost of the building.
    fn on_maze(
        &self,
        maze: &Arc<Maze>,
        control: &Control,
        work: impl FnOnce(&GivenMaze<'_>) -> Result<Offspring<()>, Stop>,
    ) -> Result<Offspring<()>, Stop> {
        let pattern_size = self.config.pattern_size();
        let mut pdbs = PatternDatabases::new(maze);
        pdbs.extend(maze, pattern_size, &self.pdb_control.clone().with_memory(control.memory()))?;
        let given = GivenMaze { maze, pdbs: &pdbs, config: self.config, run: self.run };
        let mut offspring = work(&given)?;
        offspring.cost += cost_model::pattern_databases(maze, pattern_size);
        Ok(offspring)
    }
}

impl Domain for FreeMazes<'_> {
    type Genome = ();

    fn create(&self, number: u64, expansions: u64, control: &Control) -> Result<Offspring<()>, Stop> {
        match random_maze(self.shape, self.config.split(), &mut FastRng::seed_from_u64(number)) {
            Some(maze) if allows_pull(&maze) => {
                self.on_maze(&Arc::new(maze), control, |given| given.create(number, expansions, control))
            }
            _ => Ok(Offspring::none(expansions)),
        }
    }

    fn mutate(
        &self,
        parent: &Individual<()>,
        scope: Scope,
        rng: &mut FastRng,
        control: &Control,
    ) -> Result<Offspring<()>, Stop> {
        let parent = &parent.candidate;
        let changes_maze = rng.random();
        let (maze, mutant) = if changes_maze {
            let Some(maze) = varied_maze(self.shape, &parent.maze, self.config.split(), rng) else {
                return Ok(Offspring::none(cost_model::TASK));
            };
            let mutant = transplant(&maze, &parent.path, rng);
            (Arc::new(maze), mutant)
        } else {
            (Arc::clone(&parent.maze), mutate_path(&parent.maze, &parent.path, scope, rng))
        };
        let Some(path) = mutant.path else { return Ok(Offspring::none(mutant.cost)) };
        self.on_maze(&maze, control, |given| Ok(Offspring::of(mutant.cost, Some(given.evaluate(path, parent)))))
    }

    fn search_share(&self) -> u64 {
        cost_model::SEARCH_SHARE
    }

    /// Searches stay short, since trying many mazes gains more than searching one well.
    fn longest_search(&self, searched: u64) -> u64 {
        (searched / 16).max(200 * self.shape.boxes as u64)
    }

    /// The square of the lower bound.
    fn fitness_weight(&self, individual: &Individual<()>) -> f64 {
        f64::from(individual.candidate.pushes.lower.max(1).saturating_pow(2))
    }
}
