//! What evolution needs from the space that it searches.

use super::variation::Scope;
use crate::control::{Control, Stop};
use crate::generate::candidate::Candidate;
use crate::generate::random::FastRng;

/// A member of the population.
#[derive(Clone)]
pub(in crate::generate) struct Individual<G> {
    pub candidate: Candidate,
    pub genome: G,
}

/// The result of a try at making an individual, which costs expansions even if it fails.
pub(in crate::generate) struct Offspring<G> {
    pub cost: u64,
    pub individual: Option<Individual<G>>,
}

impl<G> Offspring<G> {
    pub fn none(cost: u64) -> Self {
        Self { cost, individual: None }
    }
}

impl Offspring<()> {
    pub fn of(cost: u64, candidate: Option<Candidate>) -> Self {
        Self { cost, individual: candidate.map(|candidate| Individual { candidate, genome: () }) }
    }
}

/// A space of levels: the states of one maze, or the mazes of one designer.
pub(in crate::generate) trait Domain: Sync {
    /// What a mutation needs to know besides the candidate.
    type Genome: Clone + Send + Sync;

    /// Makes an individual from nothing, by a search of about `expansions`. `number` seeds it.
    fn create(&self, number: u64, expansions: u64, control: &Control) -> Result<Offspring<Self::Genome>, Stop>;

    /// Makes an individual out of `parent`.
    fn mutate(
        &self,
        parent: &Individual<Self::Genome>,
        scope: Scope,
        rng: &mut FastRng,
        control: &Control,
    ) -> Result<Offspring<Self::Genome>, Stop>;

    /// The percentage of all expansions that should go to [`create`](Self::create).
    fn search_share(&self) -> u64;

    /// The most expansions for the next call of `create`, when the earlier ones have had `searched` in all.
    fn longest_search(&self, searched: u64) -> u64;

    /// The factor by which the solver's effort is multiplied to give the fitness. It tells apart the levels
    /// that the solver does not finish, and should grow with something that every solver has to get through.
    fn fitness_weight(&self, individual: &Individual<Self::Genome>) -> f64;
}
