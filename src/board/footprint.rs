//! Telling whether two levels differ only in squares that play does not use.

use super::grid::SYMMETRIES;
use super::{Board, Direction, Tile};

/// A hash of a level's boxes and goals, and of the squares that a solution uses from its first push on. A symmetry or a
/// shift does not change it. It is never stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Footprint(u64);

impl Footprint {
    /// `steps` are a solution of `board` in plain LURD.
    pub fn of(board: &Board, steps: &str) -> Self {
        let mut is_used: Vec<bool> = board.tiles().iter().map(|tile| tile.has(Tile::BOX.with(Tile::GOAL))).collect();
        let mut player = board.squares_with(Tile::PLAYER).next().unwrap_or(0);
        let mut has_pushed = false;
        for (letter, direction) in steps.chars().filter_map(|letter| Some((letter, Direction::from_letter(letter)?))) {
            // A box only ever rests where the player steps later, or on a goal.
            has_pushed |= letter.is_ascii_uppercase();
            is_used[player] |= has_pushed;
            let (dx, dy) = direction.offset();
            player = player.wrapping_add_signed(dx + dy * board.width() as isize);
        }
        is_used[player] = true;

        let bounds = board.bounding_box(&is_used);
        let mut hashes = [0u64; SYMMETRIES as usize];
        for square in (0..is_used.len()).filter(|&square| is_used[square]) {
            let (x, y) = board.coordinates(square);
            let sign = board.tiles()[square].without(Tile::PLAYER).sign() as usize;
            for (symmetry, hash) in hashes.iter_mut().enumerate() {
                let x = if symmetry & 1 == 0 { x - bounds.columns.start } else { bounds.columns.end - 1 - x };
                let y = if symmetry & 2 == 0 { y - bounds.rows.start } else { bounds.rows.end - 1 - y };
                let place = if symmetry & 4 == 0 { x << 8 | y } else { y << 8 | x };
                *hash = hash.wrapping_add(mix((place << 8 | sign) as u64));
            }
        }
        Self(hashes.into_iter().min().unwrap_or(0))
    }
}

/// Spreads the bits of a number, so that sums of the results seldom collide.
fn mix(number: u64) -> u64 {
    (0..2).fold(number, |bits, _| {
        let product = u128::from(bits ^ 0x2545_F491_4F6C_DD1D) * 0x9E37_79B9_7F4A_7C15;
        product as u64 ^ (product >> 64) as u64
    })
}

#[cfg(test)]
mod tests {
    use super::Footprint;

    #[test]
    fn only_the_squares_in_use_make_a_difference() {
        let of = |board: &str, steps| Footprint::of(&board.parse().unwrap(), steps);
        let level = of("6#|#@$ .#|6#", "RR");
        assert_eq!(of("7#|#. $  #|#  # @#|7#", "ulLL"), level);
        assert_eq!(of("3#|#@#|#$#|# #|#.#|3#", "DD"), level);
        assert_ne!(of("7#|#@$  .#|7#", "RRR"), level);
        assert_ne!(of("6#|#    #|# $@ #|#  . #|6#", "LulDldRR"), of("6#|#    #|# $@ #|#  . #|6#", "ulDldRR"));
    }
}
