//! The player's region after each of many pulls, found side by side in vector registers.

use super::cell_set::NARROW;
use super::floor::{JOINED_AROUND, along_rows};
use super::{Cell, CellSet, Direction, Floor, Position};
use crate::system::at_least;

/// The floods that run side by side. Four words fill an AVX2 register.
const LANES: usize = 4;

/// For each direction of a pull, the cell that the box has left, as a bit of the 3×3 block around its new cell.
const VACATED: [usize; 4] = [1 << 7, 1 << 3, 1 << 1, 1 << 5];

/// The box in `slot` pulled one step.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pull {
    pub slot: u16,
    pub from: Cell,
    pub direction: Direction,
}

/// Floods the maze for several successors at once. Flooding is most of what it costs to tell whether a state is new.
#[derive(Default)]
pub(crate) struct Lanes<const W: usize> {
    positions: Vec<Position<W>>,
    /// The indices of the positions whose regions are not complete.
    unfinished: Vec<u32>,
}

impl<const W: usize> Lanes<W> {
    /// The positions after the pulls that were made last. Others may follow them.
    #[inline(always)]
    pub fn positions(&self) -> &[Position<W>] {
        &self.positions
    }

    #[inline(always)]
    pub fn make(&mut self, floor: &Floor<W>, position: &Position<W>, pulls: &[Pull]) {
        let positions = at_least(&mut self.positions, pulls.len());
        if W > NARROW {
            // Wide sets do not fit in registers, so each pull is flooded by itself.
            for (after, pull) in positions.iter_mut().zip(pulls) {
                let to = floor.step(pull.from, pull.direction);
                *after = floor.after(position, pull.from, to, floor.step(to, pull.direction));
            }
            return;
        }
        let unfinished = at_least(&mut self.unfinished, pulls.len());
        let free = floor.cells - position.boxes;
        let beside_others = floor.around(&(free - position.reach));
        let mut count = 0;
        for (index, (after, &Pull { from, direction, .. })) in positions.iter_mut().zip(pulls).enumerate() {
            let to = floor.step(from, direction);
            let player = floor.step(to, direction);
            let moved = CellSet::single(from) | CellSet::single(to);
            // If the cells around the box stay joined, the region gains the box's old cell and loses only its new one.
            let stays_whole = JOINED_AROUND[floor.block(&free, to) | VACATED[direction as usize]];
            let kept = u64::from(stays_whole).wrapping_neg();
            let whole = position.reach ^ moved;
            let seeds = CellSet::build(|word| whole.0[word] & kept).with(player);
            *after = Position { boxes: position.boxes ^ moved, reach: seeds };
            unfinished[count] = index as u32;
            count += usize::from(!stays_whole | beside_others.contains(from));
        }
        for indices in unfinished[..count].chunks(LANES) {
            finish(floor, positions, indices);
        }
    }
}

/// Completes the regions of the positions at up to `LANES` indices.
#[inline(always)]
fn finish<const W: usize>(floor: &Floor<W>, positions: &mut [Position<W>], indices: &[u32]) {
    let mut open = [[0; LANES]; W];
    let mut reach = [[0; LANES]; W];
    for lane in 0..LANES {
        // Spare lanes repeat the last one.
        let position = &positions[indices[lane.min(indices.len() - 1)] as usize];
        for word in 0..W {
            open[word][lane] = floor.cells.0[word] ^ position.boxes.0[word];
            reach[word][lane] = position.reach.0[word];
        }
    }
    // A narrow set's stride is below 64. Saying so spares each shift a check.
    flood(&open, &mut reach, floor.stride() as u32 % 64);
    for (lane, &index) in indices.iter().enumerate() {
        positions[index as usize].reach = CellSet::build(|word| reach[word][lane % LANES]);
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

/// In each lane, spreads `reach` through `open`.
#[inline(always)]
fn flood<const W: usize>(open: &[[u64; LANES]; W], reach: &mut [[u64; LANES]; W], stride: u32) {
    // The shift that takes a cell one row up or down, into the neighbouring word.
    let carry = (64 - stride) % 64;
    loop {
        let mut changed = 0;
        // The compiler turns this loop into vector instructions, as long as the sweep over the words is written out.
        for lane in 0..LANES {
            unrolled!(word < W, {
                let before = if word > 0 { reach[word.saturating_sub(1)][lane] } else { 0 };
                let after = if word + 1 < W { reach[(word + 1) % W][lane] } else { 0 };
                let (open, old) = (open[word][lane], reach[word][lane]);
                // The set grows from the words on either side, then along its rows, then by one more row.
                let beside = before >> 63 | before >> carry | after << 63 | after << carry;
                let set = along_rows(old | open & (beside | old << stride | old >> stride), open);
                reach[word][lane] = set | open & (set << stride | set >> stride);
                changed |= reach[word][lane] ^ old;
            });
        }
        if changed == 0 {
            return;
        }
    }
}
