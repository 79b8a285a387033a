//! Telling whether two levels are the same one.

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::{Board, Tile};

/// Equal for levels that differ only by a turn, a mirror image, a walk of the player, or what lies beyond the floor.
/// Batch folders store it, so it must stay as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Fingerprint([u32; 4]);

impl Fingerprint {
    pub fn of(board: &Board) -> Self {
        let (tiles, floor) = (board.tiles(), board.connected(board.squares(Tile::PLAYER)));
        let mut blocked = board.clone();
        blocked.tiles_mut().iter_mut().filter(|tile| tile.has(Tile::BOX)).for_each(|tile| *tile = Tile::WALL);
        let reach = blocked.connected(board.squares(Tile::PLAYER));
        let sign = |square: usize| {
            let tile = tiles[square].without(Tile::PLAYER);
            if reach[square] {
                tile.with(Tile::PLAYER)
            } else if floor[square] {
                tile
            } else {
                Tile::WALL
            }
            .sign() as u8
        };
        let span = |of: &dyn Fn(usize) -> usize| {
            let values = || (0..tiles.len()).filter(|&square| floor[square]).map(of);
            values().min().unwrap_or(0)..=values().max().unwrap_or(0)
        };
        let columns: Vec<usize> = span(&|square| square % board.width()).collect();
        let rows: Vec<usize> = span(&|square| square / board.width()).map(|row| row * board.width()).collect();
        let images = (0..8).map(|image: u8| {
            let (outer, inner) = if image & 4 == 0 { (&rows, &columns) } else { (&columns, &rows) };
            let nth =
                |list: &[usize], at: usize, bit: u8| list[if image & bit == 0 { at } else { list.len() - 1 - at }];
            let mut text = Vec::with_capacity(outer.len() * (inner.len() + 1));
            for line in 0..outer.len() {
                text.extend((0..inner.len()).map(|at| sign(nth(outer, line, 1) + nth(inner, at, 2))));
                text.push(b'|');
            }
            text
        });
        let digest = Sha256::digest(images.min().unwrap_or_default());
        Self(std::array::from_fn(|word| u32::from_be_bytes(std::array::from_fn(|byte| digest[4 * word + byte]))))
    }
}

#[cfg(test)]
mod tests {
    use super::Fingerprint;

    fn of(text: &str) -> Fingerprint {
        Fingerprint::of(&text.parse().unwrap())
    }

    #[test]
    fn turns_walks_and_decorations_make_no_difference_but_the_players_side_does() {
        let level = of("7#|#@ $ .#|# 5#|3#");
        for same in ["7#|#. $ @#|5# #|4 3#", "7#|#  $ .#|#@5#|7#|7#", "4#|#@ #|# ##|#$#|# #|#.#|3#"] {
            assert_eq!(of(same), level, "{same}");
        }
        for other in ["7#|#  $@.#|# 5#|3#", "7#|#@  $.#|# 5#|3#", "7#|#@ $. #|# 5#|3#", "7#|#@ $ .#|7#"] {
            assert_ne!(of(other), level, "{other}");
        }
    }
}
