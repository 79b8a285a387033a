//! A board: the rectangle of squares that people see.
//!
//! Within the crate a square is named by its index in reading order.

use std::ops::Range;

use super::{Direction, Square, Tile, flood};
use crate::base::{Error, Result};

/// The most rows, and the most columns, that a board may have.
pub(crate) const MAX_SIDE: usize = 128;

/// A rectangle has this many symmetries: four turns, each with or without a mirror.
pub(crate) const SYMMETRIES: u8 = 8;

/// A rectangle of walls, goals, boxes and the player, read from and written as XSB rows.
///
/// A board need not be playable: a maze may lack a player or boxes. Each call that takes one says what is missing.
///
/// ```
/// let board: sokobeta::Board = "5#|#@$.#|5#".parse()?;
/// assert_eq!(board.to_string(), "#####\n#@$.#\n#####");
/// assert_eq!((board.width(), board.height()), (5, 3));
/// assert_eq!(board.square(2, 1), Some(sokobeta::Square::Box));
/// # Ok::<(), sokobeta::Error>(())
/// ```
///
/// Serde stores a board as one string: its XSB rows and, if it has weights, a last line such as `Weights: 10 3`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Board {
    width: usize,
    tiles: Box<[Tile]>,
    weights: Option<Box<[u32]>>,
}

/// A part of a board.
pub(super) struct Rectangle {
    pub columns: Range<usize>,
    pub rows: Range<usize>,
}

impl Board {
    /// A board of `squares` in reading order, `width` to a row.
    ///
    /// The board has exactly this size. Its text does not show rows and columns of bare floor along its edges, so a
    /// board that is read back from the text, by serde too, lacks them.
    ///
    /// ```
    /// use sokobeta::{Board, Square};
    ///
    /// let board: Board = "5#|#@$.#|5#".parse()?;
    /// let mirrored = Board::from_squares(board.width(), board.rows().flat_map(|row| row.rev()))?;
    /// assert_eq!(mirrored.square(1, 1), Some(Square::Goal));
    /// # Ok::<(), sokobeta::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the squares do not fill whole rows, if all are floor, or if there are more than 128 rows or columns.
    pub fn from_squares(width: usize, squares: impl IntoIterator<Item = Square>) -> Result<Self> {
        // One square more than the largest board holds is enough to refuse, even if the squares never end.
        let tiles: Vec<Tile> = squares.into_iter().take(MAX_SIDE * MAX_SIDE + 1).map(Square::tile).collect();
        if width == 0 {
            return Err(empty_board());
        }
        if width > MAX_SIDE || tiles.len() > width * MAX_SIDE {
            return Err(too_large());
        }
        if !tiles.len().is_multiple_of(width) {
            return Err(Error::input(format!("{} squares do not fill rows of {width}", tiles.len())));
        }
        if tiles.iter().all(|&tile| tile == Tile::FLOOR) {
            return Err(empty_board());
        }
        Ok(Self::from_tiles(width, &tiles))
    }

    /// A board of `tiles` in reading order. The caller keeps to the limits.
    pub(crate) fn from_tiles(width: usize, tiles: &[Tile]) -> Self {
        Self { width, tiles: tiles.into(), weights: None }
    }

    /// The same board with a weight for each box on it, in reading order. A push costs 1 plus the box's weight.
    /// Weights are not part of the board's text.
    ///
    /// ```
    /// let board = "6#|#@ $.#|6#".parse::<sokobeta::Board>()?.with_weights(&[10])?;
    /// assert_eq!(sokobeta::replay(&board, "rR")?.cost(), 12);
    /// # Ok::<(), sokobeta::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the board has another number of boxes. Those outside the wall count too.
    pub fn with_weights(self, weights: &[u32]) -> Result<Self> {
        let given = weights.len();
        let boxes = self.squares_with(Tile::BOX).count();
        if given != boxes {
            return Err(Error::input(format!("the number of weights, {given}, is not the number of boxes, {boxes}")));
        }
        Ok(Self { weights: Some(weights.into()), ..self })
    }

    /// The weights of its boxes in reading order, if it has any.
    pub fn weights(&self) -> Option<&[u32]> {
        self.weights.as_deref()
    }

    /// Its columns, walls included.
    pub fn width(&self) -> usize {
        self.width
    }

    /// Its rows, walls included.
    pub fn height(&self) -> usize {
        self.tiles.len() / self.width
    }

    /// The square in column `x` and row `y`, both counted from 0 at the top left, or `None` beyond the board.
    pub fn square(&self, x: usize, y: usize) -> Option<Square> {
        self.index(x, y).map(|square| Square::from_tile(self.tiles[square]))
    }

    /// The rows from the top, each with [`width`](Self::width) squares from the left.
    ///
    /// ```
    /// let board: sokobeta::Board = "6#|#@$.*#|6#".parse()?;
    /// assert_eq!(board.rows().flatten().filter(|square| square.is_goal()).count(), 2);
    /// # Ok::<(), sokobeta::Error>(())
    /// ```
    pub fn rows(&self) -> impl DoubleEndedIterator<Item = impl DoubleEndedIterator<Item = Square>> {
        self.tiles.chunks(self.width).map(|row| row.iter().copied().map(Square::from_tile))
    }

    /// The boxes in play: all that no wall keeps the player from.
    pub fn boxes(&self) -> usize {
        let reached = self.connected(self.squares_with(Tile::PLAYER));
        let has_player = self.squares_with(Tile::PLAYER).next().is_some();
        self.squares_with(Tile::BOX).filter(|&square| reached[square] || !has_player).count()
    }

    pub(crate) fn boxes_on_goals(&self) -> usize {
        self.squares_with(Tile::BOX).filter(|&square| self.tiles[square].has(Tile::GOAL)).count()
    }

    /// For each square, the weight of the box on it, or 0.
    pub(crate) fn weights_by_square(&self) -> Vec<u32> {
        let mut weight_on = vec![0; self.tiles.len()];
        for (square, &weight) in self.squares_with(Tile::BOX).zip(self.weights().unwrap_or_default()) {
            weight_on[square] = weight;
        }
        weight_on
    }

    /// The board under one of its eight symmetries, without weights. Symmetry 0 is the board itself.
    pub(crate) fn transformed(&self, symmetry: u8) -> Self {
        let mirrors_columns = symmetry & 1 != 0;
        let mirrors_rows = symmetry & 2 != 0;
        let transposes = symmetry & 4 != 0;
        let width = if transposes { self.height() } else { self.width };
        let height = self.tiles.len() / width;
        let tile = |square: usize| {
            let x = if mirrors_columns { width - 1 - square % width } else { square % width };
            let y = if mirrors_rows { height - 1 - square / width } else { square / width };
            self.tiles[if transposes { x * self.width + y } else { y * self.width + x }]
        };
        Self { width, tiles: (0..self.tiles.len()).map(tile).collect(), weights: None }
    }

    /// The squares in reading order.
    pub(crate) fn tiles(&self) -> &[Tile] {
        &self.tiles
    }

    pub(crate) fn tiles_mut(&mut self) -> &mut [Tile] {
        &mut self.tiles
    }

    /// The squares that hold `part`.
    pub(crate) fn squares_with(&self, part: Tile) -> impl Iterator<Item = usize> {
        (0..self.tiles.len()).filter(move |&square| self.tiles[square].has(part))
    }

    /// The column and the row of a square.
    pub(super) fn coordinates(&self, square: usize) -> (usize, usize) {
        (square % self.width, square / self.width)
    }

    /// The square in column `x` and row `y`, if the board has one.
    fn index(&self, x: usize, y: usize) -> Option<usize> {
        (x < self.width && y < self.height()).then(|| y * self.width + x)
    }

    /// The square one step from `square`, if the board has one.
    pub(crate) fn neighbour(&self, square: usize, direction: Direction) -> Option<usize> {
        let (x, y) = self.coordinates(square);
        let (dx, dy) = direction.offset();
        self.index(x.checked_add_signed(dx)?, y.checked_add_signed(dy)?)
    }

    /// For each square, whether it could be walked to from one of `seeds` if all boxes were gone.
    pub(crate) fn connected(&self, seeds: impl IntoIterator<Item = usize>) -> Vec<bool> {
        let mut is_reached = vec![false; self.tiles.len()];
        let mut enter = |square: usize| {
            self.tiles.get(square).is_some_and(|tile| !tile.has(Tile::WALL))
                && !std::mem::replace(&mut is_reached[square], true)
        };
        // Each square waits with its column, which saves a division.
        let mut reached = Vec::with_capacity(self.tiles.len());
        reached.extend(seeds.into_iter().filter(|&seed| enter(seed)).map(|seed| (seed, seed % self.width)));
        flood(&mut reached, |(square, x), direction| {
            let (dx, dy) = direction.offset();
            let (next, x) = (square.wrapping_add_signed(dy * self.width as isize + dx), x.wrapping_add_signed(dx));
            (x < self.width && enter(next)).then_some((next, x))
        });
        is_reached
    }

    /// The squares along the board's four sides.
    fn rim(&self) -> impl Iterator<Item = usize> {
        let (width, squares) = (self.width, self.tiles.len());
        let sides = (0..squares).step_by(width).flat_map(move |first| [first, first + width - 1]);
        (0..width).chain(squares - width..squares).chain(sides)
    }

    /// For each square, whether it lies outside the outer wall. If that wall has a gap, the inside counts too.
    pub(crate) fn outside(&self) -> Vec<bool> {
        self.connected(self.rim())
    }

    /// Whether the player could walk off the board. With no player, whether every goal lies outside the wall.
    pub(crate) fn is_open(&self) -> bool {
        let is_outside = self.outside();
        let inside = if self.squares_with(Tile::PLAYER).next().is_some() { Tile::PLAYER } else { Tile::GOAL };
        self.squares_with(inside).next().is_some() && self.squares_with(inside).all(|square| is_outside[square])
    }

    /// The smallest rectangle that holds the marked squares, or the first square alone if none is marked.
    pub(super) fn bounding_box(&self, is_marked: &[bool]) -> Rectangle {
        let mut bounds: Option<Rectangle> = None;
        for (y, row) in is_marked.chunks(self.width).enumerate() {
            let Some(first) = row.iter().position(|&is_marked| is_marked) else { continue };
            let end = 1 + row.iter().rposition(|&is_marked| is_marked).unwrap_or(first);
            let Rectangle { columns, rows } = bounds.unwrap_or(Rectangle { columns: first..end, rows: y..y });
            bounds =
                Some(Rectangle { columns: columns.start.min(first)..columns.end.max(end), rows: rows.start..y + 1 });
        }
        bounds.unwrap_or(Rectangle { columns: 0..1, rows: 0..1 })
    }

    /// The board as people draw it: cropped, with only those walls that touch the player's floor or are surrounded by it.
    pub(crate) fn without_spare_walls(&self) -> Self {
        let is_floor = self.connected(self.squares_with(Tile::PLAYER));
        let touches_floor = |square: usize| {
            let (x, y) = self.coordinates(square);
            let around = (x.saturating_sub(1)..=x + 1).flat_map(|x| (y.saturating_sub(1)..=y + 1).map(move |y| (x, y)));
            around.filter_map(|(x, y)| self.index(x, y)).any(|near| is_floor[near])
        };
        let is_needed: Vec<bool> = (0..self.tiles.len()).map(touches_floor).collect();
        let bare = |square: usize| if is_needed[square] { self.tiles[square] } else { Tile::FLOOR };
        let is_outside = Self::from_tiles(self.width, &(0..self.tiles.len()).map(bare).collect::<Vec<_>>()).outside();
        let Rectangle { columns, rows } = self.bounding_box(&is_needed);
        let squares = rows.flat_map(|y| columns.clone().map(move |x| y * self.width + x));
        let tiles: Vec<Tile> =
            squares.map(|square| if is_outside[square] { Tile::FLOOR } else { self.tiles[square] }).collect();
        Self::from_tiles(columns.len(), &tiles)
    }

    /// The player's square, if there is a player. Fails if there are several.
    pub(crate) fn player(&self) -> Result<Option<usize>> {
        let mut players = self.squares_with(Tile::PLAYER);
        let Some(first) = players.next() else { return Ok(None) };
        if let Some(second) = players.next() {
            let message = format!("there are two players, at {} and at {}", self.place(first), self.place(second));
            return Err(Error::input(message));
        }
        Ok(Some(first))
    }

    /// The player's square. Fails unless there is exactly one player.
    pub(super) fn only_player(&self) -> Result<usize> {
        self.player()?.ok_or_else(|| Error::input("there is no player"))
    }

    /// A square as a message names it.
    pub(crate) fn place(&self, square: usize) -> String {
        let (x, y) = self.coordinates(square);
        format!("row {}, column {}", y + 1, x + 1)
    }
}

pub(super) fn too_large() -> Error {
    Error::input(format!("the board is larger than the limit of {MAX_SIDE}×{MAX_SIDE} cells"))
}

pub(super) fn empty_board() -> Error {
    Error::input("the board is empty")
}
