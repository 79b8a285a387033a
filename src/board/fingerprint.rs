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
        let span = |of: &dyn Fn(usize) -> usize| {
            let values = || (0..tiles.len()).filter(|&square| floor[square]).map(of);
            values().min().unwrap_or(0)..values().max().unwrap_or(0) + 1
        };
        let (columns, rows) = (span(&|square| square % board.width()), span(&|square| square / board.width()));
        let squares = rows.flat_map(|row| columns.clone().map(move |column| row * board.width() + column));
        let plain = |square: usize| match (reach[square], floor[square]) {
            (true, _) => tiles[square].with(Tile::PLAYER),
            (_, true) => tiles[square],
            _ => Tile::WALL,
        };
        let cropped = Board::from_tiles(columns.len(), &squares.map(plain).collect::<Vec<_>>());
        let images = (0..8).map(|number| cropped.image(number)).map(|image| {
            let rows = image.tiles().chunks(image.width());
            rows.flat_map(|row| row.iter().map(|tile| tile.sign() as u8).chain([b'|'])).collect::<Vec<u8>>()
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
