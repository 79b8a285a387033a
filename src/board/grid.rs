//! A board as people write it.

use std::fmt;
use std::str::FromStr;

use super::expand_run_lengths;
use crate::error::{Error, Result};

/// The most rows, and the most columns, that a board may have.
pub(crate) const MAX_SIDE: usize = 128;

/// The most signs that one line may expand to. The largest board fits, with room for an indent.
const MAX_SIGNS: usize = 4 * MAX_SIDE * MAX_SIDE;

/// What stands on one square.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Tile(u8);

impl Tile {
    pub const FLOOR: Self = Self(0);
    pub const GOAL: Self = Self(1);
    pub const BOX: Self = Self(2);
    pub const PLAYER: Self = Self(4);
    pub const WALL: Self = Self(8);

    pub fn from_sign(sign: char) -> Option<Self> {
        Some(match sign {
            ' ' | '-' | '_' => Self::FLOOR,
            '#' => Self::WALL,
            '.' => Self::GOAL,
            '$' | 'b' => Self::BOX,
            '*' | 'B' => Self::BOX.with(Self::GOAL),
            '@' | 'p' => Self::PLAYER,
            '+' | 'P' => Self::PLAYER.with(Self::GOAL),
            _ => return None,
        })
    }

    pub fn sign(self) -> char {
        if self.has(Self::WALL) { '#' } else { [' ', '.', '$', '*', '@', '+'][usize::from(self.0)] }
    }

    pub fn has(self, part: Self) -> bool {
        self.0 & part.0 != 0
    }

    pub fn with(self, part: Self) -> Self {
        Self(self.0 | part.0)
    }

    pub fn without(self, part: Self) -> Self {
        Self(self.0 & !part.0)
    }
}

/// A rectangle of walls, goals, boxes and the player, read from and written as XSB rows.
///
/// A board need not be playable: a maze may lack a player or boxes. Each call that takes one says what is missing.
///
/// ```
/// let board: sokobeta::Board = "5#|#@$.#|5#".parse()?;
/// assert_eq!(board.to_string(), "#####\n#@$.#\n#####");
/// assert_eq!((board.width(), board.height()), (5, 3));
/// # Ok::<(), sokobeta::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Board {
    width: usize,
    tiles: Box<[Tile]>,
    weights: Option<Box<[u32]>>,
}

impl Board {
    /// Reads lines of XSB, each of which may be run-length coded and hold several rows.
    /// An error comes with the position of the line at fault. `signs` counts what the lines expand to.
    pub(crate) fn from_lines<'a>(
        lines: impl IntoIterator<Item = &'a str>,
        signs: &mut usize,
    ) -> Result<Self, (usize, Error)> {
        let too_large = || Error::input(format!("the board is larger than the limit of {MAX_SIDE}×{MAX_SIDE} cells"));
        let mut rows: Vec<Vec<Tile>> = Vec::new();
        for (at, line) in lines.into_iter().enumerate() {
            let expanded = expand_run_lengths(line.trim_end(), MAX_SIGNS);
            *signs += expanded.as_ref().map_or(MAX_SIGNS, |line| line.len());
            let line = expanded.map_err(|error| (at, error))?;
            if *signs > 4 * MAX_SIGNS {
                return Err((at, too_large()));
            }
            for row in line.strip_suffix('|').unwrap_or(&line).split('|') {
                let mut tiles = row.chars().map(read_sign).collect::<Result<Vec<_>>>().map_err(|error| (at, error))?;
                tiles.truncate(tiles.iter().rposition(|&tile| tile != Tile::FLOOR).map_or(0, |last| last + 1));
                if !(tiles.is_empty() && (rows.is_empty() || rows.len() >= MAX_SIDE)) {
                    rows.push(tiles);
                }
                if rows.len() > MAX_SIDE {
                    return Err((at, too_large()));
                }
            }
        }
        while rows.last().is_some_and(Vec::is_empty) {
            rows.pop();
        }
        let indents = rows.iter().filter_map(|row| row.iter().position(|&tile| tile != Tile::FLOOR));
        let indent = indents.min().ok_or((0, Error::input("the board is empty")))?;
        let width = rows.iter().map(Vec::len).max().unwrap_or(indent) - indent;
        if width > MAX_SIDE {
            return Err((0, too_large()));
        }
        let tiles = rows.iter().flat_map(|row| (0..width).map(|x| row.get(indent + x).copied().unwrap_or_default()));
        Ok(Self { width, tiles: tiles.collect(), weights: None })
    }

    /// A board of `tiles` in reading order.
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
        match (weights.len(), self.squares(Tile::BOX).count()) {
            (given, boxes) if given == boxes => Ok(Self { weights: Some(weights.into()), ..self }),
            (given, boxes) => {
                Err(Error::input(format!("the number of weights, {given}, is not the number of boxes, {boxes}")))
            }
        }
    }

    /// The weights of its boxes in reading order, if it has any.
    pub fn weights(&self) -> Option<&[u32]> {
        self.weights.as_deref()
    }

    /// For each square, the weight of the box on it, or 0.
    pub(crate) fn loads(&self) -> Vec<u32> {
        let mut loads = vec![0; self.tiles.len()];
        self.squares(Tile::BOX).zip(self.weights().unwrap_or_default()).for_each(|(at, &weight)| loads[at] = weight);
        loads
    }

    /// One of the board's eight turns and mirror images, without weights. The first is the board itself.
    pub(crate) fn image(&self, number: u8) -> Self {
        let (width, height) = (self.width, self.height());
        let (across, down) = if number & 4 == 0 { (width, height) } else { (height, width) };
        let tile = |square: usize| {
            let (x, y) = (square % across, square / across);
            let (x, y) =
                (if number & 1 == 0 { x } else { across - 1 - x }, if number & 2 == 0 { y } else { down - 1 - y });
            self.tiles[if number & 4 == 0 { y * width + x } else { x * width + y }]
        };
        Self { width: across, tiles: (0..self.tiles.len()).map(tile).collect(), weights: None }
    }

    /// Its columns, walls included.
    pub fn width(&self) -> usize {
        self.width
    }

    /// Its rows, walls included.
    pub fn height(&self) -> usize {
        self.tiles.len() / self.width
    }

    /// The boxes in play: all that no wall keeps the player from.
    pub fn boxes(&self) -> usize {
        let (reached, has_player) = (self.connected(self.squares(Tile::PLAYER)), self.player() != Ok(None));
        self.squares(Tile::BOX).filter(|&square| reached[square] || !has_player).count()
    }

    /// The squares in reading order.
    pub(crate) fn tiles(&self) -> &[Tile] {
        &self.tiles
    }

    pub(crate) fn tiles_mut(&mut self) -> &mut [Tile] {
        &mut self.tiles
    }

    /// The squares that hold `part`.
    pub(crate) fn squares(&self, part: Tile) -> impl Iterator<Item = usize> {
        (0..self.tiles.len()).filter(move |&square| self.tiles[square].has(part))
    }

    /// The square `dx` to the right of `square` and `dy` below it, if the board has one.
    pub(crate) fn beside(&self, square: usize, (dx, dy): (isize, isize)) -> Option<usize> {
        let x = (square % self.width).checked_add_signed(dx).filter(|&x| x < self.width)?;
        let y = (square / self.width).checked_add_signed(dy).filter(|&y| y < self.height())?;
        Some(y * self.width + x)
    }

    /// The squares that can be walked to from `seeds` if all boxes were gone.
    pub(crate) fn connected(&self, seeds: impl IntoIterator<Item = usize>) -> Vec<bool> {
        let mut reached = vec![false; self.tiles.len()];
        let mut pending: Vec<usize> = seeds.into_iter().collect();
        while let Some(square) = pending.pop() {
            if !self.tiles[square].has(Tile::WALL) && !std::mem::replace(&mut reached[square], true) {
                pending.extend([(0, -1), (1, 0), (0, 1), (-1, 0)].into_iter().filter_map(|by| self.beside(square, by)));
            }
        }
        reached
    }

    /// The squares along the board's four sides.
    pub(crate) fn rim(&self) -> impl Iterator<Item = usize> {
        (0..self.tiles.len()).filter(|&square| self.beside(square, (-1, -1)).and(self.beside(square, (1, 1))).is_none())
    }

    /// The player's square, if there is a player.
    pub(crate) fn player(&self) -> Result<Option<usize>> {
        let mut players = self.squares(Tile::PLAYER);
        match (players.next(), players.next()) {
            (Some(one), Some(two)) => {
                Err(Error::input(format!("there are two players, at {} and at {}", self.place(one), self.place(two))))
            }
            (one, _) => Ok(one),
        }
    }

    /// A square as a message names it.
    pub(crate) fn place(&self, square: usize) -> String {
        format!("row {}, column {}", square / self.width + 1, square % self.width + 1)
    }
}

fn read_sign(sign: char) -> Result<Tile> {
    Tile::from_sign(sign).ok_or_else(|| match sign {
        '\t' => Error::input("the board holds a tab, whose width is unknown; use spaces"),
        _ => Error::input(format!("the board holds the unknown sign {sign:?}")),
    })
}

impl FromStr for Board {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::from_lines(text.lines(), &mut 0).map_err(|(_, error)| error)
    }
}

/// XSB rows joined by newlines. An empty row is written as `-`, since a blank line would end the board.
impl fmt::Display for Board {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (y, tiles) in self.tiles.chunks(self.width).enumerate() {
            let row: String = tiles.iter().map(|tile| tile.sign()).collect();
            let row = Some(row.trim_end()).filter(|row| !row.is_empty()).unwrap_or("-");
            write!(f, "{}{row}", if y == 0 { "" } else { "\n" })?;
        }
        Ok(())
    }
}
