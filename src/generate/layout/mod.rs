//! Walls and goals that look designed.
//!
//! A *layout* is a [`Floor`] within a [`Site`]. `looks.rs` says how one should look, `drawing.rs` makes a random one, and
//! `mutation.rs` changes one a little. `listing.rs` has all layouts of a tiny size.

mod drawing;
mod listing;
mod looks;
mod mutation;
mod site;

pub(super) use listing::for_each_maze;
pub(super) use mutation::{Mutant, Mutator};
pub(super) use site::Site;

use super::random::FastRng;
use super::settings::{Shape, Split};
use crate::board::{Floor, Maze, with_few_widths};

/// How often a mutation is tried before the caller is told that there is none.
const MUTATION_TRIES: usize = 40;

/// How often a maze is drawn for a split. The smaller splits have a tenth of the mazes.
const TRIES_FOR_SPLIT: usize = 100;

/// A random maze in `split`, unless none was found.
pub(super) fn random_maze(shape: &Shape, split: Option<Split>, rng: &mut FastRng) -> Option<Maze> {
    with_few_widths!(shape, W => {
        let site = Site::<W>::new(shape.width, shape.height);
        first_in(split, &mut || site.maze(&site.random_layout(shape.boxes, rng)?))
    })
}

/// A maze in `split` that differs a little from one that [`random_maze`] made, unless none was found.
pub(super) fn varied_maze(shape: &Shape, maze: &Maze, split: Option<Split>, rng: &mut FastRng) -> Option<Maze> {
    with_few_widths!(shape, W => {
        let (site, parent) = (Site::<W>::new(shape.width, shape.height), Floor::new(maze));
        first_in(split, &mut || site.maze(&varied_layout(&site, &parent, rng)?))
    })
}

/// A layout that differs a little from `parent`, unless none was found.
pub(super) fn varied_layout<const W: usize>(site: &Site<W>, parent: &Floor<W>, rng: &mut FastRng) -> Option<Floor<W>> {
    (0..MUTATION_TRIES).find_map(|_| Mutator::anywhere(site).varied(parent, rng)).map(|mutant| mutant.floor)
}

fn first_in(split: Option<Split>, draw: &mut dyn FnMut() -> Option<Maze>) -> Option<Maze> {
    std::iter::from_fn(draw).take(TRIES_FOR_SPLIT).find(|maze| Split::allows(split, maze))
}
