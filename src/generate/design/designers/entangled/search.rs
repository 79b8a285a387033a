//! Breadth-first search over pulls, of all the states of a maze or of a vicinity.

use super::draft::Path;
use super::frame::WORDS;
use super::vicinity::{Distances, Vicinity};
use crate::board::{Direction, Floor, Position};
use crate::control::{Control, Stop};
use crate::state_space::{Reached, SearchTree};
use crate::system::vectorized;

/// The states between two looks at the clock and the memory.
const CHECK_INTERVAL: usize = 1 << 13;

pub(super) struct Query<'a> {
    pub floor: &'a Floor<WORDS>,
    /// The only states that the search may enter.
    pub vicinity: Option<&'a Vicinity>,
    pub max_states: usize,
    /// A path that should still be needed. The search ends if it gets to one of its positions more than `slack` pulls
    /// sooner than the path does, for such a maze is hardly ever better.
    pub path: &'a [Position<WORDS>],
    pub slack: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ending {
    Exhausted,
    TooManyStates,
    Shortcut,
}

/// The states that a search has found, numbered in the order of their depth.
pub(super) struct Explored {
    tree: SearchTree<WORDS>,
    /// Each state's distance from the vicinity's path.
    distances: Vec<u8>,
    pub depth: usize,
    /// Whether the vicinity kept a state out. If not, the depths are exact.
    pub is_partial: bool,
    pub ending: Ending,
}

impl Explored {
    pub fn new(query: &Query<'_>, control: &Control) -> Result<Self, Stop> {
        let tree = SearchTree::new(query.floor.solved(), query.max_states / 4);
        let mut explored =
            Self { distances: vec![0; tree.len()], tree, depth: 0, is_partial: false, ending: Ending::Exhausted };
        explored.ending = vectorized(
            #[inline(always)]
            || explored.run(query, control),
        )?;
        Ok(explored)
    }

    #[inline(always)]
    fn run(&mut self, query: &Query<'_>, control: &Control) -> Result<Ending, Stop> {
        let mut distances = Distances::default();
        let mut layer_end = self.len();
        let mut next_shortcut_test = 0;
        let mut number = 0;
        while number < self.len() {
            if number == layer_end {
                self.depth += 1;
                layer_end = self.len();
                if self.len() > next_shortcut_test {
                    next_shortcut_test = self.len() + 4 * query.path.len();
                    let mut later = query.path.iter().skip(self.depth + query.slack + 1);
                    if later.any(|position| self.find(position).is_some()) {
                        return Ok(Ending::Shortcut);
                    }
                }
            }
            self.expand(number, query, &mut distances);
            number += 1;
            if self.len() > query.max_states {
                return Ok(Ending::TooManyStates);
            }
            if number % CHECK_INTERVAL == 0 {
                control.check()?;
                if self.tree.bytes() + 2 * self.len() > control.memory() {
                    return Err(Stop::Memory);
                }
            }
        }
        Ok(Ending::Exhausted)
    }

    #[inline(always)]
    fn expand(&mut self, number: usize, query: &Query<'_>, distances: &mut Distances) {
        let Query { floor, vicinity, .. } = *query;
        let position = *self.tree.get(number);
        if let Some(vicinity) = vicinity {
            vicinity.measure(&position.boxes, distances);
        }
        for direction in Direction::ALL {
            for from in floor.pullable(&position, direction).iter() {
                let to = floor.step(from, direction);
                let mut distance = 0;
                if let Some(vicinity) = vicinity {
                    distance = vicinity.distance_after(distances, from, to);
                    if distance > vicinity.radius {
                        self.is_partial = true;
                        continue;
                    }
                }
                if let Reached::New(_) = self.tree.step(floor, number, (from, to), floor.step(to, direction)) {
                    self.distances.push(distance);
                }
            }
        }
    }

    pub fn len(&self) -> usize {
        self.tree.len()
    }

    pub fn find(&self, position: &Position<WORDS>) -> Option<usize> {
        self.tree.number_of(position)
    }

    /// The states, the deepest first. Of a vicinity only those within `distance` of its path are listed, since the others
    /// may only seem deep.
    pub fn deepest(&self, distance: u8) -> impl Iterator<Item = usize> {
        (0..self.len()).rev().filter(move |&number| !self.is_partial || self.distances[number] <= distance)
    }

    pub fn path(&self, number: usize) -> Path {
        let numbers = [number].into_iter().chain(self.tree.way_to_root(number).map(|(_, parent)| parent));
        let mut path: Path = numbers.map(|number| *self.tree.get(number)).collect();
        path.reverse();
        path
    }
}
