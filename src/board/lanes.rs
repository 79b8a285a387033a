//! The player's region after each of many pulls, found side by side in vector registers.

use super::cell_set::NARROW;
use super::floor::{JOINED_AROUND, along_rows};
use super::{Cell, CellSet, Direction, Floor, Position};
use crate::machine::vectorized;

const LANES: usize = 8;

/// One word of a set, in each lane.
type Word = [u64; LANES];

/// A box pulled one step.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pull {
    pub slot: usize,
    pub from: Cell,
    pub direction: Direction,
}

/// Floods the maze for eight successors at once. Flooding is most of what it costs to tell whether a state is new.
pub(crate) struct Lanes {
    /// The pulls that surely leave the player's old region in one piece, and the others, whose floods take longer.
    groups: [Vec<u32>; 2],
    players: Vec<Cell>,
}

impl Lanes {
    pub fn new() -> Self {
        Self { groups: Default::default(), players: Vec::new() }
    }

    /// What [`Position::player`] would say after the pull at this place in the list last given.
    #[inline(always)]
    pub fn player(&self, pull: usize) -> Cell {
        self.players[pull]
    }

    #[inline(always)]
    pub fn find_players<const W: usize>(&mut self, floor: &Floor<W>, position: &Position<W>, pulls: &[Pull]) {
        let cells = |pull: &Pull| {
            let to = floor.step(pull.from, pull.direction);
            [pull.from, to, floor.step(to, pull.direction)]
        };
        self.players.clear();
        if W > NARROW {
            let after = |[from, to, player]: [Cell; 3]| floor.after(position, from, to, player).player();
            self.players.extend(pulls.iter().map(cells).map(after));
            return;
        }
        self.players.resize(pulls.len(), Cell::default());
        vectorized(
            #[inline(always)]
            || {
                let free = floor.cells - position.boxes;
                self.groups.iter_mut().for_each(Vec::clear);
                for (at, pull) in pulls.iter().enumerate() {
                    let vacated = [1 << 7, 1 << 3, 1 << 1, 1 << 5][pull.direction as usize];
                    let is_whole = JOINED_AROUND[floor.block(&free, cells(pull)[1]) | vacated];
                    self.groups[usize::from(!is_whole)].push(at as u32);
                }
                for (group, seeds) in self.groups.iter().zip([&position.reach, &CellSet::EMPTY]) {
                    for batch in group.chunks(LANES) {
                        let mut moves = [[0; LANES]; 3];
                        for lane in 0..LANES {
                            let cells = cells(&pulls[batch[lane.min(batch.len() - 1)] as usize]);
                            (0..3).for_each(|part| moves[part][lane] = cells[part].index() as u64);
                        }
                        let firsts = flood(&free, seeds, &moves, floor.stride() as u32 % 64);
                        batch.iter().zip(firsts).for_each(|(&at, first)| self.players[at as usize] = first);
                    }
                }
            },
        );
    }
}

/// A loop over the words of a narrow set, written out. The compiler would leave it a loop, and the set in memory.
macro_rules! unrolled {
    ($word:ident < $width:ident, $body:block) => {
        unrolled!(@each $word, $width, $body, 0 1 2 3 4 5 6 7 8 9 10 11)
    };
    (@each $word:ident, $width:ident, $body:block, $($at:literal)*) => {
        const { assert!([$($at),*].len() == NARROW) };
        $(if let Some($word) = (0..$width).nth($at) $body)*
    };
}

#[inline(always)]
fn each_lane(mut word: impl FnMut(usize) -> u64) -> Word {
    let mut words = [0; LANES];
    for (lane, slot) in words.iter_mut().enumerate() {
        *slot = word(lane);
    }
    words
}

/// In each lane, moves a box as `from` and `to` say, floods from `player` and `seeds`, and returns the first cell reached.
#[inline(always)]
fn flood<const W: usize>(
    free: &CellSet<W>,
    seeds: &CellSet<W>,
    [from, to, player]: &[Word; 3],
    stride: u32,
) -> [Cell; LANES] {
    let bit = |cell: u64, word: usize| u64::from(cell / 64 == word as u64) << (cell % 64);
    let (mut open, mut reach) = ([[0; LANES]; W], [[0; LANES]; W]);
    for word in 0..W {
        open[word] = each_lane(|lane| free.0[word] ^ bit(from[lane], word) ^ bit(to[lane], word));
        reach[word] = each_lane(|lane| seeds.0[word] & open[word][lane] | bit(player[lane], word));
    }
    let rest = (64 - stride) % 64;
    loop {
        let mut changed = [0; LANES];
        unrolled!(word < W, {
            let before = if word > 0 { reach[word.saturating_sub(1)] } else { [0; LANES] };
            let after = if word + 1 < W { reach[(word + 1) % W] } else { [0; LANES] };
            let old = reach[word];
            reach[word] = each_lane(|lane| {
                let (open, mut set) = (open[word][lane], old[lane]);
                let (before, after) = (before[lane], after[lane]);
                set |= open
                    & (before >> 63 | before >> rest | after << 63 | after << rest | set << stride | set >> stride);
                set = along_rows(set, open);
                set | open & (set << stride | set >> stride)
            });
            changed = each_lane(|lane| changed[lane] | reach[word][lane] ^ old[lane]);
        });
        if changed.iter().fold(0, |any, word| any | word) == 0 {
            break;
        }
    }
    let (mut first, mut base) = ([0; LANES], [0; LANES]);
    for word in (0..W).rev() {
        base = each_lane(|lane| if reach[word][lane] != 0 { 64 * word as u64 } else { base[lane] });
        first = each_lane(|lane| if reach[word][lane] != 0 { reach[word][lane] } else { first[lane] });
    }
    std::array::from_fn(|lane| Cell::new(base[lane] as usize + first[lane].trailing_zeros() as usize))
}
