//! Random walls and goals that look designed.
//!
//! The floor is in one piece and touches all four sides. It has no open hall of three by four squares, and a dead end
//! only where a goal is.

use std::ops::RangeInclusive;

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use crate::board::{Board, Maze, SYMMETRIES, Tile, flood};
use crate::generate::random::FastRng;
use crate::generate::settings::{Shape, Split};

/// How often a layout is tried before the caller is told that there is none.
const TRIES: usize = 40;

/// The percentage of the inside that is left as floor, unless the boxes need more.
const FLOOR_PERCENT: RangeInclusive<usize> = 46..=62;

/// A wall that joins two others may cut the floor, and only a flood fill tells. Above this many squares that is too
/// slow, so no such wall is built, and fewer layouts are tried.
const MAX_FLOODED_SQUARES: usize = 1024;

/// The most squares that become wall in one step, with the dead ends that it fills.
const MAX_WALLS_AT_ONCE: usize = 4;

/// How often a maze is drawn for a split. The smaller splits have a tenth of the mazes.
const TRIES_FOR_SPLIT: usize = 100;

/// A random maze in `split`, unless none was found.
pub(super) fn random_maze(shape: &Shape, split: Option<Split>, rng: &mut FastRng) -> Option<Maze> {
    first_in(split, || Layout::random(shape, &[], rng)?.maze())
}

/// A maze in `split` that differs a little from one that this module made, unless none was found.
pub(super) fn varied_maze(shape: &Shape, maze: &Maze, split: Option<Split>, rng: &mut FastRng) -> Option<Maze> {
    let tiles = maze.empty().tiles().to_vec();
    let layout = Layout { shape: *shape, doors: Vec::new(), tiles, floor_squares: maze.cells().len() };
    first_in(split, || layout.varied(rng)?.maze())
}

fn first_in(split: Option<Split>, draw: impl FnMut() -> Option<Maze>) -> Option<Maze> {
    std::iter::from_fn(draw).take(TRIES_FOR_SPLIT).find(|maze| Split::allows(split, maze))
}

/// Calls `visit` with every maze of a tiny shape that follows the rules, until it fails. Of the turns and mirror images of a
/// floor, it gets a random one.
pub(super) fn for_each_maze<R: Rng, E>(
    shape: &Shape,
    rng: &mut R,
    visit: &mut dyn FnMut(Maze, &mut R) -> Result<(), E>,
) -> Result<(), E> {
    let tiles = vec![Tile::WALL; shape.width * shape.height];
    let mut layout = Layout { shape: *shape, doors: Vec::new(), tiles, floor_squares: 0 };
    let squares: Vec<usize> = layout.inside().collect();
    // Only a square can be turned by a quarter.
    let symmetries = if shape.width == shape.height { SYMMETRIES } else { SYMMETRIES / 2 };
    for floor in 0..1u32 << squares.len() {
        for (bit, &square) in squares.iter().enumerate() {
            layout.tiles[square] = if floor >> bit & 1 == 1 { Tile::FLOOR } else { Tile::WALL };
        }
        layout.floor_squares = floor.count_ones() as usize;
        let dead_ends = squares.iter().filter(|&&square| !layout.is_wall(square) && layout.is_dead_end(square));
        if dead_ends.count() > shape.boxes || !layout.touches_all_sides() || !layout.is_connected() {
            continue;
        }
        let board = Board::from_tiles(shape.width, &layout.tiles);
        if (1..symmetries).any(|symmetry| board.transformed(symmetry).tiles() < board.tiles()) {
            continue;
        }
        layout.clone().for_each_choice_of_goals(&squares, shape.boxes, &mut |layout| {
            let board = Board::from_tiles(shape.width, &layout.tiles).transformed(rng.random_range(0..symmetries));
            Maze::of(&board).map_or(Ok(()), |maze| visit(maze, rng))
        })?;
    }
    Ok(())
}

/// The walls and goals of a maze, or of one room in it. Its squares are numbered in reading order.
#[derive(Clone)]
pub(super) struct Layout {
    pub shape: Shape,
    /// The squares in the outer wall of a room through which it is entered. Their tiles are walls.
    pub doors: Vec<usize>,
    pub tiles: Vec<Tile>,
    floor_squares: usize,
}

impl Layout {
    pub fn random(shape: &Shape, doors: &[usize], rng: &mut FastRng) -> Option<Self> {
        let tries = (TRIES * MAX_FLOODED_SQUARES / shape.inside()).clamp(1, TRIES);
        (0..tries).map(|_| Self::draw(shape, doors, rng)).find(Self::follows_rules)
    }

    /// A copy with a goal moved, or with up to three walls built or torn down.
    pub fn varied(&self, rng: &mut FastRng) -> Option<Self> {
        let mut variants = (0..TRIES).map(|_| self.draw_variant(rng));
        variants.find(|variant| variant.tiles != self.tiles && variant.follows_rules())
    }

    /// Calls `visit` with each way to put `count` more goals on `squares` that follows the rules.
    fn for_each_choice_of_goals<E>(
        &mut self,
        squares: &[usize],
        count: usize,
        visit: &mut dyn FnMut(&Self) -> Result<(), E>,
    ) -> Result<(), E> {
        if count == 0 {
            return if self.follows_rules() { visit(self) } else { Ok(()) };
        }
        for (index, &square) in squares.iter().enumerate() {
            if !self.is_wall(square) && self.allows_pull(square) {
                self.tiles[square] = Tile::GOAL;
                self.for_each_choice_of_goals(&squares[index + 1..], count - 1, visit)?;
                self.tiles[square] = Tile::FLOOR;
            }
        }
        Ok(())
    }

    /// A layout that may break the rules.
    fn draw(shape: &Shape, doors: &[usize], rng: &mut FastRng) -> Self {
        let tiles = vec![Tile::WALL; shape.width * shape.height];
        let mut layout = Self { shape: *shape, doors: doors.to_vec(), tiles, floor_squares: shape.inside() };
        let mut squares: Vec<usize> = layout.inside().collect();
        for &square in &squares {
            layout.tiles[square] = Tile::FLOOR;
        }
        let usual_floor = shape.inside() * rng.random_range(FLOOR_PERCENT) / 100;
        let floor_for_boxes = shape.boxes * 16 / 5 + 3;

        squares.shuffle(rng);
        layout.break_up_halls(&squares, rng);
        layout.grow_walls(&squares, usual_floor.max(floor_for_boxes), rng);
        layout.place_goals(&squares, rng);
        layout
    }

    fn break_up_halls(&mut self, squares: &[usize], rng: &mut FastRng) {
        for &square in squares {
            // A wall may be refused, so there are as many tries as a hall has squares.
            for _ in 0..12 {
                let Some((columns, rows)) = self.hall_at(square) else { break };
                let x = rng.random_range(0..columns);
                let y = rng.random_range(0..rows);
                self.try_wall(square + y * self.shape.width + x);
            }
        }
    }

    /// Builds walls in two passes over `squares`, until only `floor_squares` are left.
    fn grow_walls(&mut self, squares: &[usize], floor_squares: usize, rng: &mut FastRng) {
        for &square in squares.iter().chain(squares) {
            // Walls that grow from other walls make rooms and corridors, and lone ones only a field of pillars.
            if self.floor_squares > floor_squares && (self.walls_around(square) > 0 || rng.random_ratio(1, 4)) {
                self.try_wall(square);
            }
        }
    }

    /// Places the goals: scattered, in clusters, or a mix of both.
    fn place_goals(&mut self, squares: &[usize], rng: &mut FastRng) {
        let chance_to_cluster = [0.0, 0.5, 0.9][rng.random_range(0..3)];
        let mut goals = Vec::new();
        for _ in 0..50 * self.shape.boxes {
            let neighbour = match goals.choose(rng) {
                Some(&goal) if rng.random_bool(chance_to_cluster) => Some(goal),
                _ => None,
            };
            let anywhere = squares[rng.random_range(0..squares.len())];
            let square = neighbour.map_or(anywhere, |goal| self.around(goal)[rng.random_range(0..4)]);
            if goals.len() < self.shape.boxes && self.tiles[square] == Tile::FLOOR && self.allows_pull(square) {
                self.tiles[square] = Tile::GOAL;
                goals.push(square);
            }
        }
    }

    /// A variant that may break the rules.
    fn draw_variant(&self, rng: &mut FastRng) -> Self {
        let y = rng.random_range(1..self.shape.height - 1);
        let x = rng.random_range(1..self.shape.width - 1);
        let square = y * self.shape.width + x;
        let mut variant = self.clone();
        if rng.random_ratio(2, 5) {
            variant.move_goal(square, rng);
        } else {
            variant.toggle_walls(square, rng);
        }
        variant
    }

    /// Moves a random goal to `square` or by one step, if it can go there.
    fn move_goal(&mut self, square: usize, rng: &mut FastRng) {
        let goals: Vec<usize> = self.inside().filter(|&square| self.tiles[square] == Tile::GOAL).collect();
        let goal = goals[rng.random_range(0..goals.len())];
        let to = if rng.random() { square } else { self.around(goal)[rng.random_range(0..4)] };
        if self.tiles[to] == Tile::FLOOR && self.allows_pull(to) {
            self.tiles.swap(goal, to);
        }
    }

    /// Turns wall into floor and floor into wall, along a random walk of up to three squares.
    fn toggle_walls(&mut self, mut square: usize, rng: &mut FastRng) {
        let Shape { width, height, .. } = self.shape;
        for _ in 0..rng.random_range(1..=3) {
            let is_inside = (1..width - 1).contains(&(square % width)) && (1..height - 1).contains(&(square / width));
            if !is_inside {
                break;
            }
            if self.tiles[square] == Tile::FLOOR {
                self.tiles[square] = Tile::WALL;
                self.floor_squares -= 1;
            } else if self.tiles[square] == Tile::WALL {
                self.tiles[square] = Tile::FLOOR;
                self.floor_squares += 1;
            }
            square = self.around(square)[rng.random_range(0..4)];
        }
    }

    /// Puts a wall on a floor square, and on the dead ends that this makes, unless that would spoil the floor.
    fn try_wall(&mut self, square: usize) {
        if self.is_wall(square) || self.is_threshold(square) {
            return;
        }
        let may_cut_floor = !self.is_bypassed(square);
        if may_cut_floor && self.tiles.len() > MAX_FLOODED_SQUARES {
            return;
        }
        self.tiles[square] = Tile::WALL;
        let mut built = vec![square];
        let mut checked = 0;
        while checked < built.len() && built.len() <= MAX_WALLS_AT_ONCE {
            for beside in self.around(built[checked]) {
                if !self.is_wall(beside) && self.is_dead_end(beside) {
                    self.tiles[beside] = Tile::WALL;
                    built.push(beside);
                }
            }
            checked += 1;
        }
        self.floor_squares -= built.len();
        if built.len() > MAX_WALLS_AT_ONCE || !self.touches_all_sides() || may_cut_floor && !self.is_connected() {
            self.floor_squares += built.len();
            for square in built {
                self.tiles[square] = Tile::FLOOR;
            }
        }
    }

    fn follows_rules(&self) -> bool {
        let is_allowed = |square: usize| match self.tiles[square] {
            Tile::WALL => !self.is_threshold(square),
            Tile::GOAL => self.allows_pull(square) && self.hall_at(square).is_none(),
            _ => !self.is_dead_end(square) && self.hall_at(square).is_none(),
        };
        let goals = self.tiles.iter().filter(|&&tile| tile == Tile::GOAL).count();
        goals == self.shape.boxes && self.inside().all(is_allowed) && self.touches_all_sides() && self.is_connected()
    }

    fn maze(&self) -> Option<Maze> {
        Maze::of(&Board::from_tiles(self.shape.width, &self.tiles)).ok()
    }

    /// The squares within the outer wall.
    pub fn inside(&self) -> impl Iterator<Item = usize> + use<> {
        let Shape { width, height, .. } = self.shape;
        (1..height - 1).flat_map(move |y| y * width + 1..(y + 1) * width - 1)
    }

    fn is_wall(&self, square: usize) -> bool {
        self.tiles[square] == Tile::WALL
    }

    /// The neighbours of a square within the outer wall, clockwise.
    fn around(&self, square: usize) -> [usize; 4] {
        [square - self.shape.width, square + 1, square + self.shape.width, square - 1]
    }

    fn walls_around(&self, square: usize) -> usize {
        self.around(square).into_iter().filter(|&beside| self.is_wall(beside)).count()
    }

    /// Whether a floor square has walls on three sides. The ends of a maze that is a single corridor do not count.
    fn is_dead_end(&self, square: usize) -> bool {
        self.walls_around(square) >= 3 && self.shape.width.min(self.shape.height) > 3 && !self.is_threshold(square)
    }

    /// Whether a square is next to a door, and so must stay floor.
    fn is_threshold(&self, square: usize) -> bool {
        self.doors.iter().any(|door| self.around(square).contains(door))
    }

    /// Whether a box could be pulled away from a square within the outer wall.
    fn allows_pull(&self, square: usize) -> bool {
        self.around(square).into_iter().any(|beside| !self.is_wall(beside) && !self.is_wall(2 * beside - square))
    }

    /// Whether the floor beside a square stays joined without it, within the eight squares around it.
    fn is_bypassed(&self, square: usize) -> bool {
        let sides = self.around(square);
        // Going round the square, each arc of floor has one end.
        let ends_arc = |index: usize| {
            let side = sides[index];
            let next = sides[(index + 1) % 4];
            let corner = side + next - square;
            !self.is_wall(side) && (self.is_wall(next) || self.is_wall(corner))
        };
        (0..4).filter(|&index| ends_arc(index)).count() <= 1
    }

    /// The columns and rows of a hall of 3×4 open squares whose upper left corner this is, if there is one.
    fn hall_at(&self, square: usize) -> Option<(usize, usize)> {
        // Each row is tried from its start, so the outer wall ends a hall before it can leave the board.
        let is_open = |&(across, down): &(usize, usize)| {
            (0..down).all(|y| (0..across).all(|x| !self.is_wall(square + y * self.shape.width + x)))
        };
        [(3, 4), (4, 3)].into_iter().find(is_open)
    }

    fn touches_all_sides(&self) -> bool {
        let Shape { width, height, .. } = self.shape;
        let has_floor =
            |first: usize, step: usize, count: usize| (0..count).any(|index| !self.is_wall(first + index * step));
        [1, height - 2].iter().all(|y| has_floor(y * width, 1, width))
            && [1, width - 2].iter().all(|&x| has_floor(x, width, height))
    }

    fn is_connected(&self) -> bool {
        let mut is_unseen: Vec<bool> = self.tiles.iter().map(|&tile| tile != Tile::WALL).collect();
        let Some(first) = is_unseen.iter().position(|&is_floor| is_floor) else { return true };
        is_unseen[first] = false;
        let mut reached = Vec::with_capacity(self.floor_squares);
        reached.push(first);
        flood(&mut reached, |square, direction| {
            Some(self.around(square)[direction as usize]).filter(|&beside| std::mem::take(&mut is_unseen[beside]))
        });
        reached.len() == self.floor_squares
    }
}
