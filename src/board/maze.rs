//! The part of a board that never moves, numbered for searching.

use super::cell_set::NARROW;
use super::{Board, Cell, Direction, Tile};
use crate::error::{Error, Result};

/// The most boxes that a level may have.
pub(crate) const MAX_BOXES: usize = 1000;

/// Where the boxes and the player stand. A box keeps its slot in `boxes` as it moves.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct State {
    pub boxes: Vec<Cell>,
    pub player: Cell,
}

/// The floor that the player could walk on if all boxes were gone, and the goals on it.
///
/// Cells are numbered over the floor's bounding box, with a row of wall above and below and one column of wall
/// between rows. So a step is an addition, and every floor cell has all eight neighbours.
#[derive(Clone, Debug)]
pub(crate) struct Maze {
    /// The board without the player and without the boxes on the floor.
    empty: Board,
    /// The column and row, on the board, of the bounding box's first square.
    origin: (usize, usize),
    stride: usize,
    is_floor: Vec<bool>,
    cells: Vec<Cell>,
    goals: Vec<Cell>,
    stranded: bool,
}

impl Maze {
    /// The maze of a board whose boxes and player only mark the inside.
    pub fn of(board: &Board) -> Result<Self> {
        let outside = board.connected(board.rim());
        let bare_goal = || board.squares(Tile::GOAL).find(|&at| !outside[at] && !board.tiles()[at].has(Tile::BOX));
        let any_goal = || board.squares(Tile::GOAL).min_by_key(|&at| outside[at]);
        let inside = board.player()?.or_else(bare_goal).or_else(any_goal);
        let maze = Self::around(board, inside.ok_or_else(|| Error::input("there is no goal"))?)?;
        if maze.stranded {
            return Err(Error::input("a goal or a box is walled off from the rest of the maze"));
        }
        Ok(maze)
    }

    /// The maze and the start state of a playable board.
    pub fn with_start(board: &Board) -> Result<(Self, State)> {
        let player = board.player()?.ok_or_else(|| Error::input("there is no player"))?;
        let maze = Self::around(board, player)?;
        let boxes =
            maze.cells.iter().copied().filter(|&cell| board.tiles()[maze.square(cell)].has(Tile::BOX)).collect();
        let start = State { boxes, player: maze.cell(player) };
        Ok((maze, start))
    }

    /// Like [`with_start`](Self::with_start), and checks that there is a goal for each box.
    pub fn of_level(board: &Board) -> Result<(Self, State)> {
        let (maze, start) = Self::with_start(board)?;
        let outside = board.connected(board.rim());
        let [boxes, goals] = [Tile::BOX, Tile::GOAL].map(|part| board.squares(part).filter(|&at| !outside[at]).count());
        if boxes != goals {
            return Err(Error::input(format!("the number of boxes, {boxes}, is not the number of goals, {goals}")));
        }
        Ok((maze, start))
    }

    /// Fails unless `board` is a level that stays the same if all but the player's floor is left out.
    pub fn check_one_piece(board: &Board) -> Result<()> {
        if Self::of_level(board)?.0.stranded {
            return Err(Error::input("a box or a goal is walled off, which this format cannot say"));
        }
        Ok(())
    }

    fn around(board: &Board, inside: usize) -> Result<Self> {
        let (reached, outside) = (board.connected([inside]), board.connected(board.rim()));
        if outside[inside] {
            return Err(Error::input(format!("there is a gap in the wall near {}", board.place(gap(board, inside)))));
        }
        let squares: Vec<usize> = (0..reached.len()).filter(|&square| reached[square]).collect();
        let (columns, rows) =
            (squares.iter().map(|at| at % board.width()), squares.iter().map(|at| at / board.width()));
        let origin = (columns.clone().min().unwrap_or(0), rows.clone().min().unwrap_or(0));
        let stride = columns.max().unwrap_or(0) - origin.0 + 2;
        let size = (rows.max().unwrap_or(0) - origin.1 + 3) * stride + 1;
        let stranded =
            board.tiles().iter().enumerate().any(|(square, tile)| {
                !reached[square] && !outside[square] && tile.has(Tile::BOX) != tile.has(Tile::GOAL)
            });

        let (empty, is_floor) = (Board::from_tiles(board.width(), board.tiles()), vec![false; size]);
        let mut maze = Self { empty, origin, stride, is_floor, cells: Vec::new(), goals: Vec::new(), stranded };
        for square in squares {
            let cell = maze.cell(square);
            let tile = &mut maze.empty.tiles_mut()[square];
            *tile = tile.without(Tile::BOX).without(Tile::PLAYER);
            maze.goals.extend(tile.has(Tile::GOAL).then_some(cell));
            maze.cells.push(cell);
            maze.is_floor[cell.index()] = true;
        }
        match maze.goals.len() {
            0 if !stranded => Err(Error::input("there is no goal that the player can reach")),
            goals if goals > MAX_BOXES => Err(Error::input(format!("{goals} goals are over the limit of {MAX_BOXES}"))),
            _ => Ok(maze),
        }
    }

    /// The cell on a square of the board.
    pub fn cell(&self, square: usize) -> Cell {
        let (x, y) = (square % self.empty.width() - self.origin.0, square / self.empty.width() - self.origin.1);
        Cell::new((y + 1) * self.stride + x + 1)
    }

    /// The columns and the rows between two cells.
    pub fn offset(&self, one: Cell, other: Cell) -> (usize, usize) {
        let (one, other) = (one.index(), other.index());
        ((one % self.stride).abs_diff(other % self.stride), (one / self.stride).abs_diff(other / self.stride))
    }

    /// The square of the board that a cell is on.
    pub fn square(&self, cell: Cell) -> usize {
        let (x, y) = (cell.index() % self.stride - 1, cell.index() / self.stride - 1);
        (y + self.origin.1) * self.empty.width() + x + self.origin.0
    }

    /// The board with neither boxes nor player on the floor.
    pub fn empty(&self) -> &Board {
        &self.empty
    }

    /// The board with `state` on it.
    pub fn draw(&self, state: &State) -> Board {
        let mut board = self.empty.clone();
        for (cell, part) in state.boxes.iter().map(|&cell| (cell, Tile::BOX)).chain([(state.player, Tile::PLAYER)]) {
            let tile = &mut board.tiles_mut()[self.square(cell)];
            *tile = tile.with(part);
        }
        board
    }

    /// The cells that the player can walk to in `state`, in reading order.
    pub fn region(&self, state: &State) -> Vec<Cell> {
        let (mut is_free, mut cells, mut next) = (self.is_floor.clone(), vec![state.player], 0);
        state.boxes.iter().chain(&cells).for_each(|cell| is_free[cell.index()] = false);
        while let Some(&cell) = cells.get(next) {
            let around = Direction::ALL.map(|direction| cell.step(direction, self.stride));
            cells.extend(around.into_iter().filter(|cell| std::mem::take(&mut is_free[cell.index()])));
            next += 1;
        }
        cells.sort_unstable();
        cells
    }

    /// The same maze with walls on some of its floor, which may then be in several pieces.
    pub fn with_walls(&self, is_wall: impl Fn(Cell) -> bool) -> Self {
        let mut maze = self.clone();
        maze.cells.retain(|&cell| {
            maze.is_floor[cell.index()] = !is_wall(cell);
            maze.is_floor[cell.index()]
        });
        maze
    }

    /// Whether a box off goal, or a goal with no box, is walled in where the player cannot go.
    pub fn has_stranded(&self) -> bool {
        self.stranded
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

    /// The boxes of `state` that stand on goals.
    pub fn placed(&self, state: &State) -> usize {
        state.boxes.iter().filter(|&&cell| self.is_goal(cell)).count()
    }

    pub fn stride(&self) -> usize {
        self.stride
    }

    /// The length of an array that is indexed by cell.
    pub fn size(&self) -> usize {
        self.is_floor.len()
    }

    /// The words that a set of its cells needs.
    pub fn words(&self) -> usize {
        Self::words_for(self.stride, self.size())
    }

    /// The same for any maze whose rows are `stride` apart, in a grid of `size` cells.
    pub fn words_for(stride: usize, size: usize) -> usize {
        size.div_ceil(64).max(if stride < 64 { 1 } else { NARROW + 1 })
    }

    /// The floor cell one step from the floor cell `cell`, unless a wall is there.
    #[inline]
    pub fn neighbour(&self, cell: Cell, direction: Direction) -> Option<Cell> {
        Some(cell.step(direction, self.stride)).filter(|next| self.is_floor[next.index()])
    }

    /// How many expansions may pass between two looks at the clock, for them to take a few milliseconds at most.
    pub fn check_interval(&self) -> u64 {
        (8192 / (self.goals.len().max(1) * self.words())).clamp(1, 64) as u64
    }
}

/// Where the shortest way out from `inside` last passes between two walls.
fn gap(board: &Board, inside: usize) -> usize {
    let is_wall = |square: Option<usize>| square.is_some_and(|square| board.tiles()[square].has(Tile::WALL));
    let mut seen = vec![false; board.tiles().len()];
    let mut pending = std::collections::VecDeque::from([(inside, None)]);
    while let Some((square, narrows)) = pending.pop_front() {
        let around = [(0, -1), (0, 1), (-1, 0), (1, 0)].map(|by| board.beside(square, by));
        let narrows = around.chunks(2).any(|pair| is_wall(pair[0]) && is_wall(pair[1])).then_some(square).or(narrows);
        if around.contains(&None) {
            return narrows.unwrap_or(square);
        }
        for next in around.into_iter().flatten() {
            if !is_wall(Some(next)) && !std::mem::replace(&mut seen[next], true) {
                pending.push_back((next, narrows));
            }
        }
    }
    inside
}
