//! Walls and goals that look designed.
//!
//! The floor is in one piece and touches all four sides. It has no hall of three by four squares, and a dead end only
//! where a goal is.

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::Shape;
use crate::board::{Board, Maze, Tile};
use crate::generate::Dice;

/// How often a layout is tried before the caller is told that there is none.
const TRIES: usize = 40;

/// The share of the inside that is left as floor, unless the boxes need more.
const FLOOR_PERCENT: std::ops::RangeInclusive<usize> = 46..=62;

/// Up to this many squares, a wall may join other walls at the price of a flood to see that the floor holds together.
const FLOODED: usize = 1024;

/// The walls and goals of a maze, or of one room in it.
#[derive(Clone)]
pub(super) struct Layout {
    pub shape: Shape,
    /// The squares in the outer wall of a room through which it is entered. Their tiles are walls.
    pub doors: Vec<usize>,
    pub tiles: Vec<Tile>,
    floor: usize,
}

impl Shape {
    /// A random maze.
    pub(in crate::generate) fn draw(&self, dice: &mut Dice) -> Option<Maze> {
        Layout::draw(self, &[], dice)?.maze()
    }

    /// A maze that differs a little from one that was drawn.
    pub(in crate::generate) fn vary(&self, maze: &Maze, dice: &mut Dice) -> Option<Maze> {
        let (tiles, floor) = (maze.empty().tiles().to_vec(), maze.cells().len());
        Layout { shape: *self, doors: Vec::new(), tiles, floor }.vary(dice)?.maze()
    }
}

impl Layout {
    pub fn draw(shape: &Shape, doors: &[usize], dice: &mut Dice) -> Option<Self> {
        (0..(TRIES * FLOODED / shape.inside()).clamp(1, TRIES))
            .map(|_| Self::random(shape, doors, dice))
            .find(Self::is_sound)
    }

    /// The same with a goal moved, or a wall or two built or torn down.
    pub fn vary(&self, dice: &mut Dice) -> Option<Self> {
        (0..TRIES).map(|_| self.varied(dice)).find(|variant| variant.tiles != self.tiles && variant.is_sound())
    }

    fn random(shape: &Shape, doors: &[usize], dice: &mut Dice) -> Self {
        let tiles = vec![Tile::WALL; shape.width * shape.height];
        let mut layout = Self { shape: *shape, doors: doors.to_vec(), tiles, floor: shape.inside() };
        let mut squares: Vec<usize> = layout.inside().collect();
        squares.iter().for_each(|&square| layout.tiles[square] = Tile::FLOOR);
        let wanted = (shape.inside() * dice.random_range(FLOOR_PERCENT) / 100).max(shape.boxes * 16 / 5 + 3);

        squares.shuffle(dice);
        for &square in &squares {
            for _ in 0..12 {
                let Some((across, down)) = layout.hall_at(square) else { break };
                layout.build(square + dice.random_range(0..across) + dice.random_range(0..down) * shape.width);
            }
        }
        // Walls that grow from other walls make rooms and corridors, and lone ones only a field of pillars.
        for &square in squares.iter().cycle().take(2 * squares.len()) {
            if layout.floor > wanted && (layout.walls_around(square) > 0 || dice.random_ratio(1, 4)) {
                layout.build(square);
            }
        }

        let clustered = [0.0, 0.5, 0.9][dice.random_range(0..3)];
        let mut goals = Vec::new();
        for _ in 0..50 * shape.boxes {
            let near = goals.choose(dice).filter(|_| dice.random_bool(clustered)).map(|&goal| layout.around(goal));
            let square =
                near.map_or(squares[dice.random_range(0..squares.len())], |near| near[dice.random_range(0..4)]);
            if goals.len() < shape.boxes && layout.tiles[square] == Tile::FLOOR && layout.allows_pull(square) {
                layout.tiles[square] = Tile::GOAL;
                goals.push(square);
            }
        }
        layout
    }

    fn varied(&self, dice: &mut Dice) -> Self {
        let (mut layout, Shape { width, height, .. }) = (self.clone(), self.shape);
        let anywhere = |dice: &mut Dice| dice.random_range(1..height - 1) * width + dice.random_range(1..width - 1);
        let mut square = anywhere(dice);
        if dice.random_ratio(2, 5) {
            let goals: Vec<usize> = self.inside().filter(|&square| self.tiles[square] == Tile::GOAL).collect();
            let goal = goals[dice.random_range(0..goals.len())];
            let to = if dice.random() { square } else { self.around(goal)[dice.random_range(0..4)] };
            if self.tiles[to] == Tile::FLOOR && self.allows_pull(to) {
                layout.tiles.swap(goal, to);
            }
            return layout;
        }
        for _ in 0..dice.random_range(1..=3) {
            let (x, y) = (square % width, square / width);
            if x == 0 || y == 0 || x == width - 1 || y == height - 1 {
                break;
            }
            (layout.tiles[square], layout.floor) = match layout.tiles[square] {
                Tile::FLOOR => (Tile::WALL, layout.floor - 1),
                Tile::WALL => (Tile::FLOOR, layout.floor + 1),
                goal => (goal, layout.floor),
            };
            square = self.around(square)[dice.random_range(0..4)];
        }
        layout
    }

    /// Puts a wall on a floor square, and on the dead ends that this makes, unless that would spoil the floor.
    fn build(&mut self, square: usize) {
        if self.is_wall(square) || self.is_threshold(square) {
            return;
        }
        let (is_bypassed, mut built, mut next) = (self.is_bypassed(square), vec![square], 0);
        if !is_bypassed && self.tiles.len() > FLOODED {
            return;
        }
        self.tiles[square] = Tile::WALL;
        while let Some(&wall) = built.get(next).filter(|_| built.len() <= 4) {
            for beside in self.around(wall) {
                if !self.is_wall(beside) && self.is_dead_end(beside) {
                    self.tiles[beside] = Tile::WALL;
                    built.push(beside);
                }
            }
            next += 1;
        }
        self.floor -= built.len();
        if built.len() > 4 || !self.touches_all_sides() || !is_bypassed && !self.is_connected() {
            built.iter().for_each(|&square| self.tiles[square] = Tile::FLOOR);
            self.floor += built.len();
        }
    }

    fn is_sound(&self) -> bool {
        let is_sound = |square: usize| match self.tiles[square] {
            Tile::WALL => !self.is_threshold(square),
            Tile::GOAL => self.allows_pull(square) && self.hall_at(square).is_none(),
            _ => !self.is_dead_end(square) && self.hall_at(square).is_none(),
        };
        let goals = self.tiles.iter().filter(|&&tile| tile == Tile::GOAL).count();
        goals == self.shape.boxes && self.inside().all(is_sound) && self.touches_all_sides() && self.is_connected()
    }

    fn maze(&self) -> Option<Maze> {
        Maze::of(&Board::from_tiles(self.shape.width, &self.tiles)).ok()
    }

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

    /// A single row or column has ends, whatever is done.
    fn is_dead_end(&self, square: usize) -> bool {
        self.walls_around(square) >= 3 && self.shape.width.min(self.shape.height) > 3 && !self.is_threshold(square)
    }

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
        let ends_arc = |at: usize| {
            let (side, next) = (sides[at], sides[(at + 1) % 4]);
            !self.is_wall(side) && (self.is_wall(next) || self.is_wall(side + next - square))
        };
        (0..4).filter(|&at| ends_arc(at)).count() <= 1
    }

    /// The size of the hall whose first square this is, if it is one.
    fn hall_at(&self, square: usize) -> Option<(usize, usize)> {
        // Each row is tried from its start, so the outer wall ends a hall before it can leave the board.
        let is_open = |&(across, down): &(usize, usize)| {
            (0..down).all(|y| (0..across).all(|x| !self.is_wall(square + y * self.shape.width + x)))
        };
        [(3, 4), (4, 3)].into_iter().find(is_open)
    }

    fn touches_all_sides(&self) -> bool {
        let Shape { width, height, .. } = self.shape;
        let has_floor = |first: usize, step: usize, count: usize| (0..count).any(|at| !self.is_wall(first + at * step));
        [1, height - 2].iter().all(|y| has_floor(y * width, 1, width))
            && [1, width - 2].iter().all(|&x| has_floor(x, width, height))
    }

    fn is_connected(&self) -> bool {
        let mut is_open: Vec<bool> = self.tiles.iter().map(|&tile| tile != Tile::WALL).collect();
        let (mut pending, mut reached) = (Vec::with_capacity(self.floor), 0);
        pending.extend(is_open.iter().position(|&is_open| is_open).inspect(|&first| is_open[first] = false));
        while let Some(square) = pending.pop() {
            reached += 1;
            pending.extend(self.around(square).into_iter().filter(|&beside| std::mem::take(&mut is_open[beside])));
        }
        reached == self.floor
    }
}
