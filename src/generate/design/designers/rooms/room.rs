//! A room with a puzzle of its own, which simulated annealing of its walls and goals makes deeper.
//!
//! The room is small enough for all its states to be searched. Its depth is the fewest macro pushes that solve it. At
//! the start the player can cross from any door to any other, and at the end can leave by the first door, so the rooms
//! of a maze can be solved one after the other.

use rand::Rng;

use crate::board::{Cell, CellSet, Floor, MacroPush, Router, Tile};
use crate::control::{Budget, Control, Meter, Stop};
use crate::generate::cost_model::ROOM_STATES_PER_EXPANSION;
use crate::generate::design::layout::Layout;
use crate::generate::random::FastRng;
use crate::state_space::StateSpace;

/// The words of a room's bitboards.
const WORDS: usize = 2;

/// A layout with more states is dropped. It would be slow to search, and is too roomy to be deep.
const MAX_STATES: usize = 20_000;

/// The further expansions that a room gets if it has no puzzle yet.
const OVERTIME: u64 = 10_000;

/// The depth that a puzzle loses for each box that never has to move.
const IDLE_BOX_PENALTY: u32 = 3;

/// The value that a puzzle loses for each box on a goal beyond the limit.
const BOX_ON_GOAL_PENALTY: u32 = 30;

/// The chance, at the start of annealing, to accept the loss of one point of value. It falls to 0 by the end.
const FIRST_ACCEPTANCE: f64 = 0.5;

/// The expansions between two looks at the clock.
const CHECK_INTERVAL: u64 = 16;

#[derive(Clone)]
pub(super) struct Room {
    pub layout: Layout,
    pub puzzle: Option<Puzzle>,
}

/// A room's start state, given by its solution.
#[derive(Clone)]
pub(super) struct Puzzle {
    pub solution: Vec<MacroPush>,
    pub pushes: u32,
    /// Its macro pushes, less the penalty for idle boxes.
    pub depth: u32,
    /// What annealing maximises: the depth, less the penalty for boxes on goals, plus enough to keep it positive.
    pub value: u32,
}

impl Room {
    pub fn value(&self) -> u32 {
        self.puzzle.as_ref().map_or(0, |puzzle| puzzle.value)
    }

    /// The square of the layout that a cell of the puzzle is on. This is the inverse of [`cell_of`].
    pub fn square_of(&self, cell: Cell) -> usize {
        let width = self.layout.shape.width;
        let x = (cell.index() - 1) % (width + 1);
        let y = (cell.index() - 1) / (width + 1) - 1;
        y * width + x
    }
}

/// The cell on a square of a layout. Doors are floor, so the cells have a border of their own around the room's wall.
fn cell_of(layout: &Layout, square: usize) -> Cell {
    let width = layout.shape.width;
    Cell::new((square / width + 1) * (width + 1) + square % width + 1)
}

/// Anneals rooms, and counts the work.
pub(super) struct Annealer<'a> {
    rng: &'a mut FastRng,
    meter: Meter,
    space: StateSpace<WORDS>,
    router: Router<WORDS>,
}

impl<'a> Annealer<'a> {
    pub fn new(rng: &'a mut FastRng, control: &Control) -> Self {
        let meter = Meter::new(Budget::default(), control, CHECK_INTERVAL);
        Self { rng, meter, space: StateSpace::default(), router: Router::new() }
    }

    pub fn expanded(&self) -> u64 {
        self.meter.expanded()
    }

    /// The best room met in about `expansions` from `start`. At most `max_on_goals` boxes should start on goals.
    pub fn anneal(&mut self, start: &Room, expansions: u64, max_on_goals: usize) -> Result<Room, Stop> {
        let end = self.expanded() + expansions;
        let mut best = start.clone();
        let mut current = start.clone();
        while self.expanded() < if best.puzzle.is_some() { end } else { end + OVERTIME } {
            let layout = match current.puzzle {
                Some(_) => current.layout.varied(self.rng),
                None => Layout::random(&start.layout.shape, &start.layout.doors, self.rng),
            };
            // A try counts as an expansion even if it gives no layout, so that the loop always ends.
            self.meter.spend(|| 0)?;
            let Some(layout) = layout else { continue };
            let Some(puzzle) = self.deepest_puzzle(&layout, max_on_goals)? else { continue };

            let acceptance = FIRST_ACCEPTANCE * end.saturating_sub(self.expanded()) as f64 / expansions as f64;
            let loss = current.value().saturating_sub(puzzle.value);
            if (0..loss).all(|_| self.rng.random_bool(acceptance)) {
                current = Room { layout, puzzle: Some(puzzle) };
                if current.value() >= best.value() {
                    best = current.clone();
                }
            }
        }
        Ok(best)
    }

    /// Searches all states of a layout by macro pulls, and returns the one of the greatest value.
    fn deepest_puzzle(&mut self, layout: &Layout, max_on_goals: usize) -> Result<Option<Puzzle>, Stop> {
        let cells_with = |is_wanted: fn(Tile) -> bool| -> CellSet<WORDS> {
            let squares = layout.inside().filter(|&square| is_wanted(layout.tiles[square]));
            squares.map(|square| cell_of(layout, square)).collect()
        };
        let inside = cells_with(|tile| tile != Tile::WALL);
        let goals = cells_with(|tile| tile == Tile::GOAL);
        let doors: CellSet<WORDS> = layout.doors.iter().map(|&door| cell_of(layout, door)).collect();
        let floor = Floor::of(inside | doors, goals, layout.shape.width + 1);

        let Self { meter, space, router, .. } = self;
        space.restart([floor.position(goals, cell_of(layout, layout.doors[0]))]);
        while space.next().is_some() {
            if space.states().len() > MAX_STATES {
                return Ok(None);
            }
            meter.spend(|| space.bytes())?;
            for _ in 0..ROOM_STATES_PER_EXPANSION {
                if space.next().is_some() {
                    space.expand_macro_pulls(&floor, router, &inside);
                }
            }
        }
        Ok(best_puzzle(space, &goals, &doors, max_on_goals))
    }
}

/// The unsolved state of the greatest value in which the player can reach all doors.
fn best_puzzle(
    space: &StateSpace<WORDS>,
    goals: &CellSet<WORDS>,
    doors: &CellSet<WORDS>,
    max_on_goals: usize,
) -> Option<Puzzle> {
    let full_bonus = BOX_ON_GOAL_PENALTY * goals.len() as u32;
    let mut best: Option<Puzzle> = None;
    // The deepest states come first, so the search can end once no shallower one could win.
    for (index, (position, depth)) in space.states().enumerate().rev() {
        let to_beat = best.as_ref().map_or(0, |best| best.value);
        if depth + full_bonus <= to_beat {
            break;
        }
        let on_goals = position.boxes & *goals;
        let bonus = full_bonus - BOX_ON_GOAL_PENALTY * on_goals.len().saturating_sub(max_on_goals) as u32;
        if depth + bonus <= to_beat || on_goals == *goals || !doors.is_subset(&position.reach) {
            continue;
        }
        let (_, solution, pushes) = space.solution(index);
        let idle_boxes = on_goals.iter().filter(|&cell| solution.iter().all(|push| push.from != cell)).count();
        let depth = depth.saturating_sub(IDLE_BOX_PENALTY * idle_boxes as u32);
        if best.is_none() || depth + bonus > to_beat {
            best = Some(Puzzle { solution, pushes, depth, value: depth + bonus });
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use std::collections::{HashSet, VecDeque};

    use rand::SeedableRng;

    use super::*;
    use crate::generate::settings::Shape;
    use crate::support::rules;

    /// The fewest macro pushes that solve a puzzle and let the player get back to the door, where no box may stand.
    fn fewest_macro_pushes(puzzle: &rules::Puzzle, door: usize) -> usize {
        let mut pending = VecDeque::from([(puzzle.boxes.clone(), door, 0, 0)]);
        let mut seen = HashSet::new();
        loop {
            let (boxes, player, last_box, count) = pending.pop_front().unwrap();
            if boxes.iter().all(|square| puzzle.goals.contains(square)) && puzzle.reach(&boxes, player)[door] {
                return count;
            }
            if !seen.insert((puzzle.position(&boxes, player), last_box)) {
                continue;
            }
            for (next, from) in puzzle.moves(&boxes, player, false) {
                let to = *next.iter().find(|square| !boxes.contains(square)).unwrap();
                if to == door {
                    continue;
                } else if from == last_box {
                    pending.push_front((next, from, to, count));
                } else {
                    pending.push_back((next, from, to, count + 1));
                }
            }
        }
    }

    #[test]
    fn the_depth_of_a_room_is_what_brute_force_finds() {
        let door = 3 * 7 + 6;
        // The plain puzzle has one more column of wall, behind the door.
        let widened = |square: usize| square / 7 * 8 + square % 7;
        for seed in 0..12 {
            let mut rng = FastRng::seed_from_u64(seed);
            let layout = Layout::random(&Shape::new(7, 7, 3).unwrap(), &[door], &mut rng).unwrap();
            let start = Room { layout, puzzle: None };
            let room = Annealer::new(&mut rng, &Control::default()).anneal(&start, 1000, 0).unwrap();
            let Puzzle { solution, depth, .. } = room.puzzle.clone().unwrap();

            let mut tiles = room.layout.tiles.clone();
            tiles[door] = Tile::PLAYER;
            let row_text = |row: &[Tile]| row.iter().map(|tile| tile.sign()).collect::<String>() + "#\n";
            let mut puzzle = rules::Puzzle::new(&tiles.chunks(7).map(row_text).collect::<String>());
            puzzle.boxes = puzzle.goals.clone();
            for push in solution.iter().rev() {
                let to = widened(room.square_of(push.to));
                *puzzle.boxes.iter_mut().find(|square| **square == to).unwrap() = widened(room.square_of(push.from));
            }
            assert!(depth > 3 && solution.len() == depth as usize, "seed {seed}");
            assert_eq!(fewest_macro_pushes(&puzzle, widened(door)), solution.len(), "seed {seed}");
        }
    }
}
