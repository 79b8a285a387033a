//! Breadth-first search over pulls, of all the states of a maze or of a vicinity.

use super::draft::Path;
use super::frame::WORDS;
use super::vicinity::{Distances, Vicinity};
use crate::board::{Floor, Position, Way};
use crate::control::{Control, Stop};
use crate::state_space::{BreadthFirst, Steps};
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
    search: BreadthFirst<WORDS>,
    /// Each expanded state's distance from the vicinity's path.
    distances: Vec<u8>,
    pub depth: usize,
    /// Whether the vicinity kept a state out. If not, the depths are exact.
    pub is_partial: bool,
    pub ending: Ending,
}

impl Explored {
    pub fn new(query: &Query<'_>, control: &Control) -> Result<Self, Stop> {
        let search = BreadthFirst::new(query.floor.solved(), query.max_states / 4);
        let mut explored =
            Self { search, distances: Vec::new(), depth: 0, is_partial: false, ending: Ending::Exhausted };
        explored.ending = vectorized(
            #[inline(always)]
            || explored.run(query, control),
        )?;
        Ok(explored)
    }

    #[inline(always)]
    fn run(&mut self, query: &Query<'_>, control: &Control) -> Result<Ending, Stop> {
        let mut distances = Distances::default();
        let mut next_shortcut_test = 0;
        while let Some((_, depth)) = self.search.next() {
            if depth as usize > self.depth {
                self.depth += 1;
                if self.len() > next_shortcut_test {
                    next_shortcut_test = self.len() + 4 * query.path.len();
                    let mut later = query.path.iter().skip(self.depth + query.slack + 1);
                    if later.any(|position| self.find(position).is_some()) {
                        return Ok(Ending::Shortcut);
                    }
                }
            }
            self.expand(query, &mut distances);
            if self.len() > query.max_states {
                return Ok(Ending::TooManyStates);
            }
            if self.search.expanded().is_multiple_of(CHECK_INTERVAL) {
                control.check()?;
                if self.search.bytes() + 2 * self.len() > control.memory() {
                    return Err(Stop::Memory);
                }
            }
        }
        Ok(Ending::Exhausted)
    }

    #[inline(always)]
    fn expand(&mut self, &Query { floor, vicinity, .. }: &Query<'_>, distances: &mut Distances) {
        self.search.expand_by(
            floor,
            1,
            #[inline(always)]
            |steps: &mut Steps<'_, WORDS>| {
                if let Some(vicinity) = vicinity {
                    self.distances.push(vicinity.measure(&steps.position.boxes, distances));
                }
                floor.for_each_step(
                    Way::Pull,
                    steps.position,
                    None,
                    #[inline(always)]
                    |step| match vicinity {
                        Some(near) if near.distance_after(distances, step.from, step.to) > near.radius => {
                            self.is_partial = true;
                        }
                        _ => steps.take(step),
                    },
                );
            },
            |position| position,
        );
    }

    pub fn len(&self) -> usize {
        self.search.len()
    }

    pub fn find(&self, position: &Position<WORDS>) -> Option<usize> {
        self.search.number_of(position)
    }

    /// The states, the deepest first. Of a vicinity only the roots and those within `distance` of its path are listed, since
    /// the others may only seem deep. The search must have been exhausted.
    pub fn deepest(&self, distance: u8) -> impl Iterator<Item = usize> {
        let is_near = move |number: usize| self.distances[number] <= distance || self.search.depth(number) == 0;
        (0..self.len()).rev().filter(move |&number| !self.is_partial || is_near(number))
    }

    pub fn path(&self, number: usize) -> Path {
        let numbers = [number].into_iter().chain(self.search.way_to_root(number).map(|(_, parent)| parent));
        let mut path: Path = numbers.map(|number| *self.search.get(number)).collect();
        path.reverse();
        path
    }
}
