//! The signs that a board is written in.

use std::fmt;
use std::str::FromStr;

use super::rows::{close_up, split_line};
use crate::base::{Error, Result, serde_as_text};
use crate::board::{Board, Tile};
use crate::formats::quota::{BoardError, MAX_BOARD_LINES};

/// The kinds of square, with their names in a list of signs.
const KINDS: [(&str, Tile); 7] = [
    ("wall", Tile::WALL),
    ("floor", Tile::FLOOR),
    ("goal", Tile::GOAL),
    ("box", Tile::BOX),
    ("box-on-goal", Tile::BOX.with(Tile::GOAL)),
    ("player", Tile::PLAYER),
    ("player-on-goal", Tile::PLAYER.with(Tile::GOAL)),
];

/// The sign of each kind of square. Its text is the one that `--legend` takes: a name, or a list such as
/// `wall=X,floor=.,goal=o`. A kind that the list leaves out keeps its XSB sign, unless another kind has taken that.
///
/// ```
/// use sokobeta::Legend;
///
/// let board = "5#|#@$.#|5#".parse()?;
/// assert_eq!(Legend::RAGEN.draw(&board)?, "#####\n#PXO#\n#####");
/// assert_eq!("wall=X,goal=o".parse::<Legend>()?.draw(&board)?, "XXXXX\nX@$oX\nXXXXX");
/// # Ok::<(), sokobeta::Error>(())
/// ```
///
/// Serde stores a legend as its text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Legend {
    /// In the order of `KINDS`.
    signs: [Option<char>; 7],
    /// Whether it is written with a space between the signs.
    is_spaced: bool,
}

impl Legend {
    /// `xsb`: the usual signs of level files.
    pub const XSB: Self = Self::complete(['#', ' ', '.', '$', '*', '@', '+'], false);
    /// `ragen`: the signs of the RAGEN environments for language models.
    pub const RAGEN: Self = Self::complete(['#', '_', 'O', 'X', '√', 'P', 'S'], false);
    /// `reasoning-gym`: the signs of Reasoning Gym, with spaces between them.
    pub const REASONING_GYM: Self = Self::complete(['+', '-', 'X', '@', '$', '*', '%'], true);
    /// `gym-sokoban`: the numbers of gym-sokoban, with spaces between them.
    pub const GYM_SOKOBAN: Self = Self::complete(['0', '1', '2', '4', '3', '5', '6'], true);

    pub(in crate::formats) const NAMED: [(&str, Self); 4] = [
        ("xsb", Self::XSB),
        ("ragen", Self::RAGEN),
        ("reasoning-gym", Self::REASONING_GYM),
        ("gym-sokoban", Self::GYM_SOKOBAN),
    ];

    const fn complete(signs: [char; 7], is_spaced: bool) -> Self {
        let [wall, floor, goal, loose, placed, player, player_on_goal] = signs;
        let signs =
            [Some(wall), Some(floor), Some(goal), Some(loose), Some(placed), Some(player), Some(player_on_goal)];
        Self { signs, is_spaced }
    }

    /// The rows of `board` in these signs, joined by newlines. In any legend but XSB they are a full rectangle, with wall
    /// in place of the empty squares outside.
    ///
    /// # Errors
    ///
    /// If the legend has no sign for one of the squares.
    pub fn draw(&self, board: &Board) -> Result<String> {
        if *self == Self::XSB {
            return Ok(board.to_string());
        }
        let is_open = board.is_open();
        let is_outside = board.outside();
        let mut text = String::new();
        for (square, &tile) in board.tiles().iter().enumerate() {
            let tile = if tile == Tile::FLOOR && is_outside[square] && !is_open { Tile::WALL } else { tile };
            let kind = KINDS.iter().position(|&(_, known)| known == tile).expect("every tile is of some kind");
            let missing =
                || Error::input(format!("the legend has no sign for the {} at {}", KINDS[kind].0, board.place(square)));
            if square % board.width() > 0 {
                text.extend(self.is_spaced.then_some(' '));
            } else if square > 0 {
                text.push('\n');
            }
            text.push(self.signs[kind].ok_or_else(missing)?);
        }
        Ok(text)
    }

    pub(crate) fn has_sign(&self, sign: char) -> bool {
        self.signs.contains(&Some(sign))
    }

    /// What a sign stands for. A space is floor, unless the legend says otherwise.
    pub(in crate::formats) fn tile(&self, sign: char) -> Option<Tile> {
        match self.signs.iter().position(|&known| known == Some(sign)) {
            Some(kind) => Some(KINDS[kind].1),
            None if *self == Self::XSB || sign == ' ' => Tile::from_sign(sign),
            None => None,
        }
    }

    /// The board on `lines`, whose signs may stand apart or in lists. With `enclose`, an open board gets a wall around it.
    pub(in crate::formats) fn read(&self, lines: &[&str], enclose: bool) -> Result<Board, BoardError> {
        let mut rows = Vec::new();
        let mut line_indexes = Vec::new();
        for (line_index, line) in lines.iter().enumerate().take(MAX_BOARD_LINES) {
            rows.extend(split_line(line, &|sign| self.has_sign(sign)).into_iter().take(MAX_BOARD_LINES - rows.len()));
            line_indexes.resize(rows.len(), line_index);
        }
        close_up(&mut rows);
        for (row, &line_index) in rows.iter_mut().zip(&line_indexes) {
            *row = self.to_xsb(row).map_err(|error| BoardError { line_index, error })?;
        }
        let rows: Vec<&str> = rows.iter().map(String::as_str).collect();
        let read = Board::from_lines(&rows, enclose, &mut 0);
        read.map_err(|(row, error)| BoardError { line_index: line_indexes.get(row).copied().unwrap_or(0), error })
    }

    /// Floor that is written out becomes `-`, so that it stays part of the board's rectangle.
    fn to_xsb(self, row: &str) -> Result<String> {
        let translate = |sign: char| match self.tile(sign) {
            Some(Tile::FLOOR) if sign != ' ' => Ok('-'),
            Some(tile) => Ok(tile.sign()),
            None => Err(Error::input(format!("the board holds the sign {sign:?}, which is not in the legend"))),
        };
        row.chars().map(translate).collect()
    }

    fn from_list(list: &str) -> Result<Self> {
        let mut signs = [None; 7];
        let mut rest = list;
        while !rest.is_empty() {
            let (name, sign, after) = first_entry(rest)?;
            let is_named = |&(known, _): &(&str, Tile)| name.trim().replace('_', "-").eq_ignore_ascii_case(known);
            let Some(kind) = KINDS.iter().position(is_named) else {
                let names = KINDS.map(|(name, _)| name).join(", ");
                return Err(Error::input(format!("unknown kind of square {name:?}; the kinds are {names}")));
            };
            if signs.contains(&Some(sign)) {
                return Err(Error::input(format!("the sign {sign:?} stands for two kinds of square")));
            }
            if signs[kind].replace(sign).is_some() {
                return Err(Error::input(format!("{} has two signs", KINDS[kind].0)));
            }
            rest = after;
        }
        for (kind, usual) in Self::XSB.signs.into_iter().enumerate() {
            if signs[kind].is_none() && !signs.contains(&usual) {
                signs[kind] = usual;
            }
        }
        if signs.iter().zip(KINDS).any(|(&sign, (_, tile))| sign == Some(' ') && tile != Tile::FLOOR) {
            return Err(Error::input("a space can only stand for floor"));
        }
        Ok(Self { signs, is_spaced: false })
    }
}

/// The name and the sign at the start of a list, and the entries after them. The sign may itself be a comma.
fn first_entry(list: &str) -> Result<(&str, char, &str)> {
    let refuse = || Error::input(format!("{list:?} does not begin with a kind of square and one sign, as in wall=X"));
    let (name, value) = list.split_once('=').ok_or_else(refuse)?;
    let mut signs = value.chars();
    let (sign, after) = match value.strip_prefix("space") {
        Some(after) => (' ', after),
        None => (signs.next().filter(|sign| !sign.is_control()).ok_or_else(refuse)?, signs.as_str()),
    };
    let after = if after.is_empty() { after } else { after.strip_prefix(',').ok_or_else(refuse)? };
    Ok((name, sign, after))
}

impl FromStr for Legend {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.contains('=') {
            return Self::from_list(&text.replace(super::rows::EMOJI_SELECTOR, ""));
        }
        let named = Self::NAMED.into_iter().find(|(name, _)| text.replace('_', "-").eq_ignore_ascii_case(name));
        named.map(|(_, legend)| legend).ok_or_else(|| {
            let names = Self::NAMED.map(|(name, _)| name).join(", ");
            Error::input(format!(
                "unknown legend {text:?}; name one of {names}, or list the signs as in wall=X,floor=.,goal=o"
            ))
        })
    }
}

impl fmt::Display for Legend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((name, _)) = Self::NAMED.iter().find(|(_, legend)| legend == self) {
            return f.pad(name);
        }
        let entry = |((name, _), sign): (&(&str, Tile), Option<char>)| match sign? {
            ' ' => Some(format!("{name}=space")),
            sign => Some(format!("{name}={sign}")),
        };
        f.pad(&KINDS.iter().zip(self.signs).filter_map(entry).collect::<Vec<_>>().join(","))
    }
}

serde_as_text!(Legend);
