//! Telling whether two levels are the same one.

use serde::{Deserialize, Serialize};

use super::grid::SYMMETRIES;
use super::{Board, Maze, Tile};

/// A hash that is equal for levels that differ only by a symmetry, a walk of the player, or what lies beyond the floor.
/// Batch folders store fingerprints, so the way to compute them must never change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Fingerprint([u32; 4]);

impl Fingerprint {
    pub fn of(board: &Board) -> Self {
        Self::of_cropped(&normalise(board))
    }

    /// The hash of a maze's floor and goals. The splits of datasets follow from it, so it must never change either.
    pub fn of_maze(maze: &Maze) -> Self {
        let mut is_floor = vec![false; maze.empty().tiles().len()];
        for &cell in maze.cells() {
            is_floor[maze.square(cell)] = true;
        }
        Self::of_cropped(&crop(maze.empty(), &is_floor, |_, tile| tile))
    }

    /// The SHA-256 hash of the least of a board's eight texts, in which a `|` follows each row.
    fn of_cropped(board: &Board) -> Self {
        let (width, height) = (board.width() as isize, board.height() as isize);
        let signs: Vec<u8> = board.tiles().iter().map(|tile| tile.sign() as u8).collect();
        let mut least = Vec::new();
        let mut text = Vec::with_capacity(signs.len() + board.width().max(board.height()));
        for symmetry in 0..SYMMETRIES {
            // Each is the first square, the step and the count along one axis.
            let across = if symmetry & 1 == 0 { (0, 1, width) } else { (width - 1, -1, width) };
            let down = if symmetry & 2 == 0 { (0, width, height) } else { ((height - 1) * width, -width, height) };
            let (columns, rows) = if symmetry & 4 == 0 { (across, down) } else { (down, across) };
            text.clear();
            for row in 0..rows.2 {
                let first = rows.0 + row * rows.1 + columns.0;
                text.extend((0..columns.2).map(|column| signs[(first + column * columns.1) as usize]));
                text.push(b'|');
                // Most texts lose within their first rows.
                if symmetry > 0 && text[..] > least[..text.len().min(least.len())] {
                    break;
                }
            }
            if symmetry == 0 || text < least {
                least.clone_from(&text);
            }
        }
        let digest = hmac_sha256::Hash::hash(&least);
        let (words, _) = digest.as_chunks();
        Self(std::array::from_fn(|index| u32::from_be_bytes(words[index])))
    }

    pub fn first_word(self) -> u32 {
        self.0[0]
    }
}

impl Board {
    /// A number that changes with any edit of the level, but not with how the space outside its wall is drawn. Records store
    /// it, so the way to compute it must never change.
    pub(crate) fn checksum(&self) -> u32 {
        let is_inside: Vec<bool> = self
            .outside()
            .iter()
            .zip(self.tiles())
            .map(|(&is_outside, &tile)| !is_outside && tile != Tile::WALL)
            .collect();
        crc32fast::hash(crop(self, &is_inside, |_, tile| tile).to_string().as_bytes())
    }
}

/// The board cropped to the player's floor, with wall on every other square and a player on every square in reach.
fn normalise(board: &Board) -> Board {
    let is_floor = board.connected(board.squares_with(Tile::PLAYER));
    let mut boxes_as_walls = board.clone();
    for square in board.squares_with(Tile::BOX) {
        boxes_as_walls.tiles_mut()[square] = Tile::WALL;
    }
    let in_reach = boxes_as_walls.connected(board.squares_with(Tile::PLAYER));
    crop(board, &is_floor, |square, tile| if in_reach[square] { tile.with(Tile::PLAYER) } else { tile })
}

/// The smallest rectangle around the floor, with wall on every other square. `on_floor` gives the tiles of the floor.
fn crop(board: &Board, is_floor: &[bool], on_floor: impl Fn(usize, Tile) -> Tile) -> Board {
    let bounds = board.bounding_box(is_floor);
    let mut tiles = Vec::with_capacity(is_floor.len());
    for y in bounds.rows {
        let squares = bounds.columns.clone().map(|x| y * board.width() + x);
        tiles.extend(
            squares.map(|square| if is_floor[square] { on_floor(square, board.tiles()[square]) } else { Tile::WALL }),
        );
    }
    Board::from_tiles(bounds.columns.len(), &tiles)
}

#[cfg(test)]
mod tests {
    use super::Fingerprint;

    fn of(text: &str) -> Fingerprint {
        Fingerprint::of(&text.parse().unwrap())
    }

    #[test]
    fn fingerprints_are_those_that_batch_folders_hold() {
        assert_eq!(of("7#|#@ $ .#|# 5#|3#"), Fingerprint([0x5bc8cd81, 0x19c6a986, 0x8e5c5785, 0xf6235583]));
        assert_eq!(of("7#|#.+$ *#|# $3 #|7#"), Fingerprint([0xddb1794f, 0x9b2c5a0d, 0xb2172b06, 0xa3613978]));
        assert_eq!(of("#$.#"), Fingerprint([0xecbb8e0e, 0x2e3cff9a, 0x56d94f2e, 0x6f837546]));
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
