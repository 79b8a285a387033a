//! The part of a board that never moves, numbered for searching.

use super::flood::flood;
use super::{Board, Cell, Direction, NARROW, State, Tile};
use crate::base::{Error, Remedy, Result};

/// The most boxes that a level may have.
pub(crate) const MAX_BOXES: usize = 1000;

/// The work between two looks at the clock, in boxes times words of a set. It takes a few milliseconds at most.
const WORK_PER_CHECK: usize = 8192;

/// The most expansions between two looks at the clock, however small the maze.
const MAX_CHECK_INTERVAL: usize = 64;

/// The floor that the player could walk on if all boxes were gone, and the goals on it.
///
/// Cells are numbered over the floor's bounding box, with a row of wall above and below and one column of wall
/// between rows. So a step is an addition, and every floor cell has all eight neighbours.
#[derive(Clone, Debug)]
pub(crate) struct Maze {
    /// The board without the player and without the boxes on the floor.
    empty: Board,
    /// The column and the row, on the board, of the bounding box's first square.
    left: usize,
    top: usize,
    /// What a step down adds to a cell's index.
    stride: usize,
    is_floor: Vec<bool>,
    cells: Vec<Cell>,
    goals: Vec<Cell>,
    has_stranded: bool,
}

impl Maze {
    /// The maze of a board that need not be playable. Its player, or else a goal, only tells where the inside is.
    pub fn of(board: &Board) -> Result<Self> {
        let outside = board.outside();
        // A goal with a box may be walled-in decoration, so one without is the better sign of the inside.
        let is_bare_and_inside = |&square: &usize| !outside[square] && !board.tiles()[square].has(Tile::BOX);
        let inside = board
            .player()?
            .or_else(|| board.squares_with(Tile::GOAL).find(is_bare_and_inside))
            .or_else(|| board.squares_with(Tile::GOAL).find(|&square| !outside[square]))
            .or_else(|| board.squares_with(Tile::GOAL).next())
            .ok_or_else(|| Error::input("there is no goal"))?;
        let maze = Self::around(board, inside, &outside)?;
        if maze.has_stranded {
            return Err(Error::input("a goal or a box is walled off from the rest of the maze"));
        }
        Ok(maze)
    }

    /// The maze and the start state of a playable board.
    pub fn with_start(board: &Board) -> Result<(Self, State)> {
        let player = board.only_player()?;
        let maze = Self::around(board, player, &board.outside())?;
        let has_box = |&cell: &Cell| board.tiles()[maze.square(cell)].has(Tile::BOX);
        let start = State { boxes: maze.cells.iter().copied().filter(has_box).collect(), player: maze.cell(player) };
        Ok((maze, start))
    }

    /// Like [`with_start`](Self::with_start), and checks that there is a goal for each box. There may be more.
    pub fn of_any_level(board: &Board) -> Result<(Self, State)> {
        let (mut maze, start) = Self::with_start(board)?;
        let outside = board.outside();
        let inside = |part: Tile| board.squares_with(part).filter(|&square| !outside[square]);
        let boxes = inside(Tile::BOX).count();
        let goals = inside(Tile::GOAL).count();
        if boxes > goals {
            return Err(Error::input(format!("there are more boxes, {boxes}, than goals, {goals}")));
        }
        // A goal that is walled off does no harm if the boxes can do without it.
        let boxes_off_goal = inside(Tile::BOX).filter(|&square| !board.tiles()[square].has(Tile::GOAL)).count();
        let has_stranded_box = boxes_off_goal > start.boxes.len() - maze.placed(&start);
        maze.has_stranded = has_stranded_box || start.boxes.len() > maze.goals.len();
        if start.boxes.is_empty() && !maze.has_stranded {
            return Err(Error::input("there is no box that the player can reach"));
        }
        Ok((maze, start))
    }

    /// Like [`of_any_level`](Self::of_any_level), for work that needs every goal to be filled in the end.
    pub fn of_level(board: &Board) -> Result<(Self, State)> {
        let (maze, start) = Self::of_any_level(board)?;
        if maze.spare_goals(&start) > 0 && !maze.has_stranded {
            let (goals, boxes) = (maze.goals.len(), start.boxes.len());
            return Err(Error::input(format!("it has more goals than boxes, {goals} for {boxes}")));
        }
        Ok((maze, start))
    }

    /// Fails unless `board` is a level that stays the same if all but the player's floor is left out.
    pub fn check_one_piece(board: &Board) -> Result<()> {
        let (maze, _) = Self::of_any_level(board)?;
        if maze.has_stranded {
            return Err(Error::input("a box or a goal is walled off, which this format cannot say"));
        }
        Ok(())
    }

    /// The maze whose floor is connected to the square `inside`.
    fn around(board: &Board, inside: usize, outside: &[bool]) -> Result<Self> {
        if outside[inside] {
            let gap = find_gap(board, inside);
            return Err(Error::input(format!("there is a gap in the wall near {}", board.place(gap)))
                .with_remedy(Remedy::Enclose));
        }
        let reached = board.connected([inside]);
        let has_stranded = board.tiles().iter().enumerate().any(|(square, tile)| {
            let is_walled_off = !reached[square] && !outside[square];
            is_walled_off && tile.has(Tile::BOX) != tile.has(Tile::GOAL)
        });

        let bounds = board.bounding_box(&reached);
        let stride = bounds.columns.len() + 1;
        // The one extra cell is the lower right neighbour of the bounding box's last square.
        let size = (bounds.rows.len() + 2) * stride + 1;
        let mut maze = Self {
            empty: Board::from_tiles(board.width(), board.tiles()),
            left: bounds.columns.start,
            top: bounds.rows.start,
            stride,
            is_floor: vec![false; size],
            cells: Vec::with_capacity(size),
            goals: Vec::with_capacity(8),
            has_stranded,
        };
        for square in (0..reached.len()).filter(|&square| reached[square]) {
            maze.add_floor(square);
        }
        match maze.goals.len() {
            0 if !has_stranded => Err(Error::input("there is no goal that the player can reach")),
            goals if goals > MAX_BOXES => Err(Error::input(format!("{goals} goals are over the limit of {MAX_BOXES}"))),
            _ => Ok(maze),
        }
    }

    /// Makes a square a floor cell, and clears it on the empty board.
    fn add_floor(&mut self, square: usize) {
        let cell = self.cell(square);
        let tile = &mut self.empty.tiles_mut()[square];
        *tile = tile.without(Tile::BOX).without(Tile::PLAYER);
        if tile.has(Tile::GOAL) {
            self.goals.push(cell);
        }
        self.cells.push(cell);
        self.is_floor[cell.index()] = true;
    }

    /// The cell on a square of the board.
    pub fn cell(&self, square: usize) -> Cell {
        let (x, y) = self.empty.coordinates(square);
        Cell::new((y - self.top + 1) * self.stride + (x - self.left + 1))
    }

    /// The columns and the rows between two cells.
    pub fn offset(&self, one: Cell, other: Cell) -> (usize, usize) {
        let columns = (one.index() % self.stride).abs_diff(other.index() % self.stride);
        let rows = (one.index() / self.stride).abs_diff(other.index() / self.stride);
        (columns, rows)
    }

    /// The square of the board that a cell is on.
    pub fn square(&self, cell: Cell) -> usize {
        let x = cell.index() % self.stride - 1 + self.left;
        let y = cell.index() / self.stride - 1 + self.top;
        y * self.empty.width() + x
    }

    /// The board with neither boxes nor player on the floor.
    pub fn empty(&self) -> &Board {
        &self.empty
    }

    /// The board with `state` on it.
    pub fn draw(&self, state: &State) -> Board {
        let mut board = self.empty.clone();
        let mut put = |part: Tile, cell: Cell| {
            let tile = &mut board.tiles_mut()[self.square(cell)];
            *tile = tile.with(part);
        };
        for &cell in &state.boxes {
            put(Tile::BOX, cell);
        }
        put(Tile::PLAYER, state.player);
        board
    }

    /// The cells that the player can walk to in `state`, in reading order.
    pub fn region(&self, state: &State) -> Vec<Cell> {
        // A cell is open while it is free and has not been reached.
        let mut is_open = self.is_floor.clone();
        for cell in &state.boxes {
            is_open[cell.index()] = false;
        }
        is_open[state.player.index()] = false;
        let mut region = vec![state.player];
        flood(&mut region, |cell, direction| {
            Some(cell.step(direction, self.stride)).filter(|next| std::mem::take(&mut is_open[next.index()]))
        });
        region.sort_unstable();
        region
    }

    /// The same maze with walls on some of its floor, which may then be in several pieces.
    pub fn with_walls(&self, is_wall: impl Fn(Cell) -> bool) -> Self {
        let mut maze = self.clone();
        for &cell in &self.cells {
            maze.is_floor[cell.index()] = !is_wall(cell);
        }
        maze.cells.retain(|cell| maze.is_floor[cell.index()]);
        maze
    }

    /// Whether a box off goal, or a goal that some box needs, is walled in where the player cannot go.
    pub fn has_stranded(&self) -> bool {
        self.has_stranded
    }

    /// The floor cells, in reading order.
    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    /// The goals, in reading order.
    pub fn goals(&self) -> &[Cell] {
        &self.goals
    }

    pub fn is_goal(&self, cell: Cell) -> bool {
        self.goals.binary_search(&cell).is_ok()
    }

    /// How many boxes of `state` stand on goals.
    pub fn placed(&self, state: &State) -> usize {
        state.boxes.iter().filter(|&&cell| self.is_goal(cell)).count()
    }

    /// Whether every box of `state` stands on a goal.
    pub fn is_solved(&self, state: &State) -> bool {
        self.placed(state) == state.boxes.len()
    }

    /// How many goals stay empty when `state` has been solved.
    pub fn spare_goals(&self, state: &State) -> usize {
        self.goals.len().saturating_sub(state.boxes.len())
    }

    pub fn stride(&self) -> usize {
        self.stride
    }

    /// The length of an array that is indexed by cell.
    pub fn size(&self) -> usize {
        self.is_floor.len()
    }

    /// The words that a set of the maze's cells needs.
    pub fn words(&self) -> usize {
        Self::words_for(self.stride, self.size())
    }

    /// The words that a set needs in a grid of `size` cells whose rows are `stride` apart.
    pub fn words_for(stride: usize, size: usize) -> usize {
        // A narrow set cannot shift by a whole word, so a wide grid takes a wide set however few cells it has.
        let least = if stride < 64 { 1 } else { NARROW + 1 };
        size.div_ceil(64).max(least)
    }

    /// The floor cell one step from the floor cell `cell`, unless a wall is there.
    #[inline]
    pub fn neighbour(&self, cell: Cell, direction: Direction) -> Option<Cell> {
        let next = cell.step(direction, self.stride);
        self.is_floor[next.index()].then_some(next)
    }

    /// How many expansions may pass between two looks at the clock.
    pub fn check_interval(&self) -> u64 {
        let work_per_expansion = self.goals.len().max(1) * self.words();
        (WORK_PER_CHECK / work_per_expansion).clamp(1, MAX_CHECK_INTERVAL) as u64
    }
}

/// The square on which the shortest way from `inside` to the board's edge last passes between two walls, or else the
/// square on which it ends. That is where a wall is most likely to be missing.
fn find_gap(board: &Board, inside: usize) -> usize {
    use Direction::{Down, Left, Right, Up};
    let is_wall = |square: usize| board.tiles()[square].has(Tile::WALL);
    let mut seen = vec![false; board.tiles().len()];
    let mut gap = None;
    // Each square waits with the last doorway on the way to it.
    flood(&mut vec![(inside, None)], |(square, doorway), direction| {
        let has_wall = |direction| board.neighbour(square, direction).is_some_and(is_wall);
        let is_doorway = has_wall(Up) && has_wall(Down) || has_wall(Left) && has_wall(Right);
        let doorway = if is_doorway { Some(square) } else { doorway };
        let Some(next) = board.neighbour(square, direction) else {
            gap = gap.or(doorway).or(Some(square));
            return None;
        };
        (!is_wall(next) && !std::mem::replace(&mut seen[next], true)).then_some((next, doorway))
    });
    gap.unwrap_or(inside)
}
