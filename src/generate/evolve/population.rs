//! The few individuals that are kept as parents.

use super::domain::Individual;
use crate::generate::candidate::{Candidate, are_similar};
use crate::generate::objective::Key;

const SIZE: usize = 4;

/// The fittest come first, and no two are similar. So the mutants of one cannot crowd out the others.
pub(super) struct Population<G> {
    pub members: Vec<Individual<G>>,
}

impl<G> Population<G> {
    pub fn new() -> Self {
        Self { members: Vec::new() }
    }

    pub fn fittest(&self) -> Option<&Candidate> {
        self.members.first().map(|member| &member.candidate)
    }

    /// The member that `candidate` has to beat, if it cannot simply be added.
    fn rival(&self, candidate: &Candidate) -> Option<&Candidate> {
        let similar = self.members.iter().find(|member| is_similar(&member.candidate, candidate));
        similar.or(self.members.get(SIZE - 1)).map(|member| &member.candidate)
    }

    /// The score that a feasible `candidate` has to beat.
    pub fn threshold(&self, candidate: &Candidate) -> Key {
        self.rival(candidate).filter(|rival| rival.is_feasible()).map_or(0, |rival| rival.score)
    }

    /// Takes in an individual that is at least as fit as its rival, and returns whether it did.
    pub fn offer(&mut self, individual: Individual<G>) -> bool {
        let new = &individual.candidate;
        if self.rival(new).is_some_and(|rival| rival.rank() > new.rank()) {
            return false;
        }
        self.members.retain(|member| !is_similar(&member.candidate, new));
        let place = self.members.partition_point(|member| member.candidate.rank() > new.rank());
        self.members.insert(place, individual);
        self.members.truncate(SIZE);
        true
    }
}

fn is_similar(one: &Candidate, other: &Candidate) -> bool {
    let mut boxes = one.path.state.boxes.clone();
    boxes.sort_unstable();
    are_similar(&boxes, &other.path.state.boxes)
}
