//! Boards in the numbers of gym-sokoban.

use crate::board::{Board, Tile};

pub(super) const WALL: u8 = 0;
pub(super) const FLOOR: u8 = 1;
pub(super) const GOAL: u8 = 2;
pub(super) const BOX_ON_GOAL: u8 = 3;
pub(super) const BOX: u8 = 4;
pub(super) const PLAYER: u8 = 5;
pub(super) const PLAYER_ON_GOAL: u8 = 6;

/// The tile of each code.
const TILES: [Tile; 7] = [
    Tile::WALL,
    Tile::FLOOR,
    Tile::GOAL,
    Tile::BOX.with(Tile::GOAL),
    Tile::BOX,
    Tile::PLAYER,
    Tile::PLAYER.with(Tile::GOAL),
];

/// The codes of all squares in reading order. Empty squares outside the outer wall are wall.
pub(super) fn codes_of(board: &Board) -> Vec<u8> {
    let is_outside = if board.is_open() { vec![false; board.tiles().len()] } else { board.outside() };
    let code = |(&tile, is_outside): (&Tile, bool)| match tile {
        Tile::FLOOR if is_outside => WALL,
        _ => TILES.iter().position(|&known| known == tile).expect("every tile has a code") as u8,
    };
    board.tiles().iter().zip(is_outside).map(code).collect()
}

pub(super) fn board_from(codes: &[u8], width: usize) -> Board {
    Board::from_tiles(width, &codes.iter().map(|&code| TILES[usize::from(code)]).collect::<Vec<_>>())
}
