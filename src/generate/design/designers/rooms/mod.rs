//! Mazes made of rooms, each of which is a deep puzzle of its own.
//!
//! A person solves the rooms one at a time, so the proof is short. A solver that does not see them apart searches the
//! product of their states, with no sign of progress to guide it. A solver that does see them apart finds the level easy.

mod floor_plan;
mod partition;
mod room;

use std::sync::Arc;

use rand::SeedableRng;

use crate::control::{Control, Stop};
use crate::generate::candidate::{Candidate, SearchResult};
use crate::generate::config::{Config, Designer, Evaluation};
use crate::generate::evolve::{Domain, Individual, Offspring, Scope, evolve};
use crate::generate::objective::PushBounds;
use crate::generate::random::FastRng;
use crate::generate::runs::Run;
use crate::generate::settings::{Settings, Shape};
use floor_plan::FloorPlan;

pub(super) const DESIGNER: Designer = Designer {
    name: "rooms",
    summary: "separate rooms, each a puzzle of its own",
    suits,
    evaluation: Evaluation::AllStatesOfParts,
    design,
};

/// The expansions of one mutation, and the most for a new floor plan.
const MUTATION_EXPANSIONS: u64 = 20_000;
const MAX_CREATION_EXPANSIONS: u64 = 1 << 16;

/// Fewer boxes make only two or three rooms, which are easier than a maze in one piece.
const LEAST_BOXES: usize = 14;

/// Only the macro pushes of the rooms are known, so no range of pushes can be proved.
fn suits(shape: &Shape, settings: &Settings) -> bool {
    settings.allows_breadth_first()
        && settings.pushes.is_none()
        && shape.boxes >= LEAST_BOXES
        && partition::grid_for(shape).is_some()
}

fn design(shape: &Shape, config: &Config, run: &Run<'_>) -> SearchResult {
    evolve(&RoomMazes { shape, config }, config, run)
}

struct RoomMazes<'a> {
    shape: &'a Shape,
    config: &'a Config,
}

type Genome = Arc<FloorPlan>;

impl RoomMazes<'_> {
    fn deepen(
        &self,
        mut plan: FloorPlan,
        expansions: u64,
        rng: &mut FastRng,
        control: &Control,
    ) -> Result<Offspring<Genome>, Stop> {
        let constraints = self.config.constraints();
        let cost = plan.deepen(expansions, constraints.max_on_goals, rng, control)?;
        let Some((maze, path)) = plan.assemble() else { return Ok(Offspring::none(cost)) };
        let pushes = PushBounds { lower: 1, upper: path.pushes() };
        let candidate = Candidate::new(Arc::new(maze), path, plan.value().into(), pushes, constraints, 0);
        Ok(Offspring { cost, individual: Some(Individual { candidate, genome: Arc::new(plan) }) })
    }
}

impl Domain for RoomMazes<'_> {
    type Genome = Genome;

    fn create(&self, number: u64, expansions: u64, control: &Control) -> Result<Offspring<Genome>, Stop> {
        let mut rng = FastRng::seed_from_u64(number);
        match FloorPlan::random(self.shape, &mut rng) {
            Some(plan) => self.deepen(plan, expansions, &mut rng, control),
            None => Ok(Offspring::none(expansions)),
        }
    }

    /// Anneals some rooms further. Only a child whose rooms got better is worth the solver's time.
    fn mutate(
        &self,
        parent: &Individual<Genome>,
        _: Scope,
        rng: &mut FastRng,
        control: &Control,
    ) -> Result<Offspring<Genome>, Stop> {
        let Offspring { cost, individual } =
            self.deepen(FloorPlan::clone(&parent.genome), MUTATION_EXPANSIONS, rng, control)?;
        Ok(Offspring { cost, individual: individual.filter(|child| child.genome.value() > parent.genome.value()) })
    }

    /// After the first few floor plans, all work goes to deepening their rooms.
    fn search_share(&self) -> u64 {
        0
    }

    fn longest_search(&self, _: u64) -> u64 {
        MAX_CREATION_EXPANSIONS
    }

    /// The fifth power of the depth.
    fn fitness_weight(&self, individual: &Individual<Genome>) -> f64 {
        u128::from(individual.genome.depth().max(1)).saturating_pow(5) as f64
    }
}
