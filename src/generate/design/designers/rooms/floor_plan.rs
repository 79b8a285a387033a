//! The rooms of one maze.

use rand::Rng;

use super::partition::random_plots;
use super::room::{Annealer, Room};
use crate::board::{Board, Cell, MacroPush, Maze, State, Tile};
use crate::control::{Control, Stop};
use crate::generate::candidate::PullPath;
use crate::generate::random::FastRng;
use crate::generate::settings::Shape;

/// One call of [`FloorPlan::deepen`] works on one room in this many.
const ROOMS_PER_CHOICE: usize = 4;

#[derive(Clone)]
pub(super) struct FloorPlan {
    shape: Shape,
    /// The first door of every room but the first leads to a room before it.
    rooms: Vec<Room>,
    /// For each room, the square of the maze that is its upper left corner.
    corners: Vec<usize>,
}

impl FloorPlan {
    /// Rooms with random walls and goals, and no start states yet.
    pub fn random(shape: &Shape, rng: &mut FastRng) -> Option<Self> {
        let mut plan = Self { shape: *shape, rooms: Vec::new(), corners: Vec::new() };
        for plot in random_plots(shape, rng)? {
            let doors: Vec<_> = plot.doors.iter().map(|(x, y)| (x - plot.x, y - plot.y)).collect();
            plan.rooms.push(Room::random(plot.shape, &doors, rng)?);
            plan.corners.push(plot.y * shape.width + plot.x);
        }
        Some(plan)
    }

    /// The depths of its rooms, added up.
    pub fn depth(&self) -> u32 {
        self.rooms.iter().filter_map(|room| room.puzzle.as_ref()).map(|puzzle| puzzle.depth).sum()
    }

    /// The values of its rooms, added up.
    pub fn value(&self) -> u32 {
        self.rooms.iter().map(Room::value).sum()
    }

    /// Anneals some rooms for about `expansions` in all, and returns what it spent. In the whole maze, at most
    /// `max_on_goals` boxes should start on goals.
    pub fn deepen(
        &mut self,
        expansions: u64,
        max_on_goals: usize,
        rng: &mut FastRng,
        control: &Control,
    ) -> Result<u64, Stop> {
        let chosen = self.choose_rooms(rng);
        let expansions_each = expansions.div_ceil(chosen.len() as u64);
        let mut annealer = Annealer::new(rng, control);
        for index in chosen {
            let room = &mut self.rooms[index];
            let room_share = max_on_goals * room.shape.boxes / self.shape.boxes;
            *room = annealer.anneal(room, expansions_each, room_share)?;
        }
        Ok(annealer.expanded())
    }

    /// The rooms that have no start state, or if all have one, some random rooms that lean to the shallow ones.
    fn choose_rooms(&self, rng: &mut FastRng) -> Vec<usize> {
        let count = self.rooms.len();
        let mut chosen: Vec<usize> = (0..count).filter(|&index| self.rooms[index].puzzle.is_none()).collect();
        if chosen.is_empty() {
            for _ in 0..count.div_ceil(ROOMS_PER_CHOICE) {
                let first = rng.random_range(0..count);
                let second = rng.random_range(0..count);
                chosen.push(std::cmp::min_by_key(first, second, |&index| self.rooms[index].value()));
            }
        }
        chosen
    }

    /// The maze and its start state, once every room has one.
    pub fn assemble(&self) -> Option<(Maze, PullPath)> {
        let maze = Maze::of(&self.board()).ok()?;
        let mut path = PullPath::at_goal(State { boxes: maze.goals().to_vec(), player: maze.cells()[0] });
        for (room, &corner) in self.rooms.iter().zip(&self.corners) {
            let puzzle = room.puzzle.as_ref()?;
            let cell_in_maze = |cell| maze.cell(self.square_in_maze(corner, room, cell));
            let push_in_maze = |push: &MacroPush| MacroPush {
                from: cell_in_maze(push.from),
                to: cell_in_maze(push.to),
                player: cell_in_maze(push.player),
            };
            let solution: Vec<MacroPush> = puzzle.solution.iter().map(push_in_maze).collect();
            path.append(&solution, puzzle.pushes, cell_in_maze(room.first_door));
        }
        Some((maze, path))
    }

    fn board(&self) -> Board {
        let mut tiles = vec![Tile::WALL; self.shape.width * self.shape.height];
        for (room, &corner) in self.rooms.iter().zip(&self.corners) {
            for cell in room.floor.cells.iter() {
                let tile = if room.floor.goals.contains(cell) { Tile::GOAL } else { Tile::FLOOR };
                tiles[self.square_in_maze(corner, room, cell)] = tile;
            }
        }
        Board::from_tiles(self.shape.width, &tiles)
    }

    /// The square that a cell of a room is on, if the room's upper left corner is on `corner`.
    fn square_in_maze(&self, corner: usize, room: &Room, cell: Cell) -> usize {
        let (x, y) = room.place_of(cell);
        corner + y * self.shape.width + x
    }
}
