//! A room with a puzzle of its own, which simulated annealing of its walls and goals makes deeper.
//!
//! The room is small enough for all its states to be searched. Its depth is the fewest macro pushes that solve it. At
//! the start the player can cross from any door to any other, and at the end can leave by the first door, so the rooms
//! of a maze can be solved one after the other.

use rand::Rng;

use crate::board::{Cell, CellSet, Floor, MacroPush};
use crate::control::{Budget, Control, Meter, Stop};
use crate::generate::cost_model::ROOM_STATES_PER_EXPANSION;
use crate::generate::layout::{Site, varied_layout};
use crate::generate::random::FastRng;
use crate::generate::settings::Shape;
use crate::state_space::MacroLayers;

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
    /// Its size, with its walls, and its boxes.
    pub shape: Shape,
    /// Doors are floor, so the site has a border of its own around the room's wall.
    site: Site<WORDS>,
    pub first_door: Cell,
    pub floor: Floor<WORDS>,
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
    /// A room with no puzzle yet. Each of its `doors` is a column and a row.
    pub fn random(shape: Shape, doors: &[(usize, usize)], rng: &mut FastRng) -> Option<Self> {
        let bordered = Site::new(shape.width + 2, shape.height + 2);
        let cell_at = |(x, y): (usize, usize)| bordered.cell((y + 1) * (shape.width + 2) + x + 1);
        let inside = (1..shape.height - 1).flat_map(|y| (1..shape.width - 1).map(move |x| (x, y)));
        let mut site = bordered.clone().narrowed_to(inside.map(cell_at).collect());
        site.doors = doors.iter().copied().map(cell_at).collect();
        let floor = site.random_layout(shape.boxes, rng)?;
        Some(Self { shape, site, first_door: cell_at(doors[0]), floor, puzzle: None })
    }

    pub fn value(&self) -> u32 {
        self.puzzle.as_ref().map_or(0, |puzzle| puzzle.value)
    }

    /// The column and the row of a cell in the room.
    pub fn place_of(&self, cell: Cell) -> (usize, usize) {
        (cell.index() % self.site.stride() - 1, cell.index() / self.site.stride() - 1)
    }
}

/// Anneals rooms, and counts the work.
pub(super) struct Annealer<'a> {
    rng: &'a mut FastRng,
    meter: Meter,
}

impl<'a> Annealer<'a> {
    pub fn new(rng: &'a mut FastRng, control: &Control) -> Self {
        let meter = Meter::new(Budget::default(), control, CHECK_INTERVAL);
        Self { rng, meter }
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
            let floor = match current.puzzle {
                Some(_) => varied_layout(&start.site, &current.floor, self.rng),
                None => start.site.random_layout(start.shape.boxes, self.rng),
            };
            // A try counts as an expansion even if it gives no layout, so that the loop always ends.
            self.meter.spend(|| 0)?;
            let Some(floor) = floor else { continue };
            let Some(puzzle) = self.deepest_puzzle(start, &floor, max_on_goals)? else { continue };

            let acceptance = FIRST_ACCEPTANCE * end.saturating_sub(self.expanded()) as f64 / expansions as f64;
            let loss = current.value().saturating_sub(puzzle.value);
            if (0..loss).all(|_| self.rng.random_bool(acceptance)) {
                (current.floor, current.puzzle) = (floor, Some(puzzle));
                if current.value() >= best.value() {
                    best = current.clone();
                }
            }
        }
        Ok(best)
    }

    /// Searches all states of a layout by macro pulls, and returns the one of the greatest value.
    fn deepest_puzzle(
        &mut self,
        room: &Room,
        floor: &Floor<WORDS>,
        max_on_goals: usize,
    ) -> Result<Option<Puzzle>, Stop> {
        let solved = floor.position(floor.goals, room.first_door);
        let space = MacroLayers::search(floor, solved, &room.site.cells, MAX_STATES);
        self.meter.spend_at_once(space.len().div_ceil(ROOM_STATES_PER_EXPANSION) as u64, || space.bytes())?;
        if space.len() >= MAX_STATES {
            return Ok(None);
        }
        Ok(best_puzzle(&space, &floor.goals, &room.site.doors, max_on_goals))
    }
}

/// The unsolved state of the greatest value in which the player can reach all doors.
fn best_puzzle(
    space: &MacroLayers<WORDS>,
    goals: &CellSet<WORDS>,
    doors: &CellSet<WORDS>,
    max_on_goals: usize,
) -> Option<Puzzle> {
    let full_bonus = BOX_ON_GOAL_PENALTY * goals.len() as u32;
    let mut best: Option<Puzzle> = None;
    // The deepest states come first, so the search can end once no shallower one could win.
    for (index, position, depth) in space.deepest_first() {
        let to_beat = best.as_ref().map_or(0, |best| best.value);
        if depth + full_bonus <= to_beat {
            break;
        }
        let on_goals = position.boxes & *goals;
        let bonus = full_bonus - BOX_ON_GOAL_PENALTY * on_goals.len().saturating_sub(max_on_goals) as u32;
        if depth + bonus <= to_beat || on_goals == *goals || !doors.is_subset(&position.reach) {
            continue;
        }
        let (solution, pushes) = space.solution(index);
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
    use crate::board::Tile;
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
        for seed in 0..12 {
            let mut rng = FastRng::seed_from_u64(seed);
            let start = Room::random(Shape::new(7, 7, 3).unwrap(), &[(6, 3)], &mut rng).unwrap();
            let room = Annealer::new(&mut rng, &Control::default()).anneal(&start, 1000, 0).unwrap();
            let Puzzle { solution, depth, .. } = room.puzzle.clone().unwrap();

            let door = room.site.square(room.first_door);
            let mut board = room.site.board(&room.floor);
            board.tiles_mut()[door] = Tile::PLAYER;
            let mut puzzle = rules::Puzzle::new(&board.to_string());
            puzzle.boxes = puzzle.goals.clone();
            for push in solution.iter().rev() {
                let to = room.site.square(push.to);
                *puzzle.boxes.iter_mut().find(|square| **square == to).unwrap() = room.site.square(push.from);
            }
            assert!(depth > 3, "seed {seed}");
            assert_eq!(fewest_macro_pushes(&puzzle, door), depth as usize, "seed {seed}");
        }
    }
}
