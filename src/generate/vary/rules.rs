//! Which boards are allowed as variants of a level.

use crate::base::{Error, Remedy, Result};
use crate::board::{Board, Cell, Direction, Maze, State, Tile};
use crate::generate::settings::{Keep, Vary};

/// The boxes that a sketch with no box and no goal gets, if it has six squares for each.
const BOXES_OF_BARE_SKETCH: usize = 3;

pub(super) const START: Tile = Tile::BOX.with(Tile::PLAYER);

pub(super) struct Rules {
    pub original: Board,
    pub keep: Keep,
    most_changes: usize,
    is_locked: Vec<bool>,
    /// The squares that may be floor without opening the outer wall.
    pub inside: Vec<usize>,
    /// The boxes of a variant, and so its goals.
    pub boxes: usize,
    /// Whether the original is a whole level, and no sketch.
    pub is_complete: bool,
}

impl Rules {
    pub fn new(original: &Board, vary: &Vary) -> Result<Self> {
        let (width, height) = (original.width(), original.height());
        let mut is_locked = vec![false; width * height];
        for area in &vary.lock {
            if area.last.0 > width || area.last.1 > height {
                return Err(Error::input(format!(
                    "the lock {area} is not within the board, which is {width}x{height}"
                )));
            }
            for row in area.first.1 - 1..area.last.1 {
                is_locked[row * width..][area.first.0 - 1..area.last.0].fill(true);
            }
        }
        let is_outside = original.outside();
        let is_inner = |square: Option<usize>| square.is_some_and(|square| !is_outside[square]);
        let is_inside = |&square: &usize| {
            !is_outside[square]
                && Direction::ALL.into_iter().all(|direction| is_inner(original.neighbour(square, direction)))
        };
        let inside: Vec<usize> = (0..is_locked.len()).filter(is_inside).collect();
        let count = |part: Tile| inside.iter().filter(|&&square| original.tiles()[square].has(part)).count();
        let floor = inside.len() - count(Tile::WALL);
        if floor < 3 || original.player()?.is_some_and(|player| is_outside[player]) {
            return Err(Error::input("no wall encloses a floor").with_remedy(Remedy::Enclose));
        }
        let boxes = match count(Tile::BOX).max(count(Tile::GOAL)) {
            0 => BOXES_OF_BARE_SKETCH.min(floor / 6).max(1),
            boxes => boxes,
        };
        let is_complete = Maze::of_level(original).is_ok();
        if is_complete && vary.keep.walls && vary.keep.goals && vary.keep.start {
            return Err(Error::input("with walls, goals and start all kept, nothing may change"));
        }
        let missing = boxes - count(Tile::BOX).min(count(Tile::GOAL));
        if let Some(changes) = vary.changes.filter(|&changes| changes < missing && !is_complete) {
            return Err(Error::input(format!(
                "{changes} changes are too few, as the sketch lacks {missing} boxes or goals"
            )));
        }
        Ok(Self {
            original: Board::from_tiles(width, original.tiles()),
            keep: vary.keep,
            most_changes: vary.changes.unwrap_or(usize::MAX),
            is_locked,
            is_complete,
            inside,
            boxes,
        })
    }

    pub fn is_locked(&self, square: usize) -> bool {
        self.is_locked[square]
    }

    /// Whether a square may hold `tile`. With `ignored`, those parts are left out of the comparison.
    fn allows_tile(&self, square: usize, tile: Tile, ignored: Tile) -> bool {
        let before = self.original.tiles()[square].without(ignored);
        let loses = |part: Tile| before.has(part) && !tile.has(part);
        before == tile.without(ignored)
            || !(self.is_locked[square]
                || self.keep.walls && before.has(Tile::WALL) != tile.has(Tile::WALL)
                || self.keep.goals && loses(Tile::GOAL)
                || self.keep.start && (loses(Tile::BOX) || loses(Tile::PLAYER)))
    }

    /// How many squares of `tiles` differ from the original, but for the `ignored` parts. It is `None` if a rule is broken.
    fn changes(&self, tiles: &[Tile], ignored: Tile) -> Option<usize> {
        let mut changes = 0;
        for (square, (&tile, &before)) in tiles.iter().zip(self.original.tiles()).enumerate() {
            if tile.without(ignored) != before.without(ignored) {
                changes += 1;
                if changes > self.most_changes || !self.allows_tile(square, tile, ignored) {
                    return None;
                }
            }
        }
        Some(changes)
    }

    /// Whether the walls and the goals of `board` could be those of a variant.
    pub fn allows_maze(&self, board: &Board) -> bool {
        self.changes(board.tiles(), START).is_some()
    }

    pub fn allows(&self, board: &Board) -> bool {
        self.changes(board.tiles(), Tile::FLOOR).is_some_and(|changes| changes > 0)
    }

    /// A cell in the player's region that makes a variant of `state`, if there is one. The player stays put if that can be.
    /// `tiles` are those of the empty maze, and are left as they are.
    pub fn place_player(&self, maze: &Maze, state: &State, tiles: &mut [Tile]) -> Option<Cell> {
        let toggle = |tiles: &mut [Tile], cell: Cell, part: Tile| {
            let tile = &mut tiles[maze.square(cell)];
            *tile = if tile.has(part) { tile.without(part) } else { tile.with(part) };
        };
        state.boxes.iter().for_each(|&cell| toggle(tiles, cell, Tile::BOX));
        let mut found = None;
        if self.changes(tiles, Tile::PLAYER).is_some() {
            let mut region = maze.region(state);
            let before = |cell: Cell| self.original.tiles()[maze.square(cell)];
            region.sort_by_key(|&cell| (!before(cell).has(Tile::PLAYER), maze.is_goal(cell), cell != state.player));
            found = region.into_iter().find(|&cell| {
                toggle(tiles, cell, Tile::PLAYER);
                let changes = self.changes(tiles, Tile::FLOOR);
                toggle(tiles, cell, Tile::PLAYER);
                changes > Some(0)
            });
        }
        state.boxes.iter().for_each(|&cell| toggle(tiles, cell, Tile::BOX));
        found
    }
}
