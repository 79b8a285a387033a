//! The part of a board in which a layout is made.

use crate::board::{Board, Cell, CellSet, Direction, Floor, Maze, Tile};

/// A board, and the cells of it that a layout may use. They are numbered as those of a maze that touches all four sides of the board.
#[derive(Clone)]
pub(in crate::generate) struct Site<const W: usize> {
    width: usize,
    height: usize,
    /// The floor that has every cell within the board's outer wall.
    pub open: Floor<W>,
    /// The cells that may be floor or wall.
    pub cells: CellSet<W>,
    /// The cells outside those that are always floor.
    pub doors: CellSet<W>,
    /// The floor has to touch each of these.
    pub sides: [CellSet<W>; 4],
}

impl<const W: usize> Site<W> {
    /// All of a board that is within its outer wall.
    pub fn new(width: usize, height: usize) -> Self {
        let stride = width - 1;
        let inside = (1..height - 1).flat_map(|y| y * stride + 1..(y + 1) * stride).map(Cell::new).collect();
        let open = Floor::of(inside, CellSet::EMPTY, stride);
        Self { width, height, open, cells: inside, doors: CellSet::EMPTY, sides: [inside; 4] }.narrowed_to(inside)
    }

    /// The site with only the rectangle `cells`.
    pub fn narrowed_to(self, cells: CellSet<W>) -> Self {
        Self { cells, sides: Direction::ALL.map(|direction| cells - self.open.shift(&cells, direction)), ..self }
    }

    pub fn floor(&self, cells: CellSet<W>, goals: CellSet<W>) -> Floor<W> {
        Floor::of(cells, goals, self.stride())
    }

    /// `cells` and those next to them, within the outer wall.
    pub fn widened(&self, cells: CellSet<W>) -> CellSet<W> {
        self.open.within(1, cells)
    }

    /// Whether the board has only one row or one column of floor.
    pub(super) fn is_corridor(&self) -> bool {
        self.width.min(self.height) == 3
    }

    /// What a step down adds to a cell's index.
    pub fn stride(&self) -> usize {
        self.width - 1
    }

    /// The square of the board that a cell is on.
    pub fn square(&self, cell: Cell) -> usize {
        cell.index() + cell.index() / self.stride()
    }

    /// The cell on a square within the outer wall.
    pub fn cell(&self, square: usize) -> Cell {
        Cell::new(square - square / self.width)
    }

    /// The steps between two cells, with no wall in the way.
    pub fn distance(&self, one: Cell, other: Cell) -> usize {
        let (one, other, stride) = (one.index(), other.index(), self.stride());
        (one % stride).abs_diff(other % stride) + (one / stride).abs_diff(other / stride)
    }

    /// The walls and goals that `board` has on the site's cells.
    pub fn layout_of(&self, board: &Board) -> Floor<W> {
        let mut floor = self.floor(self.cells, CellSet::EMPTY);
        for cell in self.cells.iter() {
            match board.tiles()[self.square(cell)] {
                Tile::WALL => floor.cells.remove(cell),
                tile if tile.has(Tile::GOAL) => floor.goals.insert(cell),
                _ => {}
            }
        }
        floor
    }

    /// The board of a layout, with no box and no player.
    pub fn board(&self, floor: &Floor<W>) -> Board {
        let mut tiles = vec![Tile::WALL; self.width * self.height];
        for cell in floor.cells.iter() {
            tiles[self.square(cell)] = if floor.goals.contains(cell) { Tile::GOAL } else { Tile::FLOOR };
        }
        Board::from_tiles(self.width, &tiles)
    }

    pub fn maze(&self, floor: &Floor<W>) -> Option<Maze> {
        Maze::of(&self.board(floor)).ok()
    }
}
