//! The ways to mutate a state on its maze.

mod edit;
mod jam;

use super::variation::{Mutant, Scope, Variation};
use crate::board::Maze;
use crate::generate::candidate::PullPath;
use crate::generate::random::FastRng;

/// The first that is chosen is applied, so the last must always be chosen.
const VARIATIONS: &[Variation] = &[jam::VARIATION, edit::VARIATION];

/// Applies a random variation.
pub(in crate::generate) fn mutate_path(maze: &Maze, parent: &PullPath, scope: Scope, rng: &mut FastRng) -> Mutant {
    let chosen = VARIATIONS.iter().find(|variation| (variation.is_chosen)(maze, scope, rng));
    (chosen.expect("the last variation is always chosen").apply)(maze, parent, scope, rng)
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::board::prove;
    use crate::generate::search::Walker;
    use crate::support::random;
    use crate::support::rules::Puzzle;

    #[test]
    fn every_mutant_is_solved_by_its_path_within_the_pushes_that_it_claims() {
        let mut changes = 0;
        for (seed, text) in random::mazes(3..=6, 100).take(20) {
            let maze = Maze::of(&text.parse().unwrap()).unwrap();
            let mut rng = FastRng::seed_from_u64(seed);
            let mut path = Walker::<2>::new(&maze).roots().swap_remove(0);
            for scope in [Scope::Global, Scope::Local, Scope::Local, Scope::Local].repeat(10) {
                let Some(child) = mutate_path(&maze, &path, scope, &mut rng).path else { continue };
                let solution = prove::<2>(&maze, &child.state, &child.solution());
                let level = Puzzle::new(&maze.draw(&child.state).to_string());
                assert!(level.is_solved_by(solution.as_str()), "seed {seed}");
                assert!((1..=child.pushes() as usize).contains(&solution.pushes()), "seed {seed}");
                changes += usize::from(child.state != path.state);
                path = child;
            }
        }
        assert!(changes > 500, "{changes}");
    }
}
