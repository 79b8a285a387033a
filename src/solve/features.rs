//! The features by which the feature-space search judges a position.

use super::packing::Packing;
use super::terrain::{LARGE, Terrain};
use crate::board::{Cell, CellSet, Direction, Position, Way};

/// Less is better in every field, and an earlier field matters more.
#[derive(Clone, Copy, Debug)]
pub(super) struct Features {
    pub out_of_plan: u32,
    /// The steps of packing that are still to do.
    pub unpacked: u32,
    /// The pieces of floor that the player is shut out of.
    pub regions: u32,
    /// The loose boxes in doorways and corridors, where they part one room from another.
    pub doors: u32,
    /// The loose boxes that stand between another and the targets.
    pub hotspots: u32,
    /// The sides of loose boxes that the player cannot get to.
    pub hidden_sides: u32,
    /// The steps from each loose box to its nearest target.
    pub distance: u32,
}

impl Features {
    pub const SCORE_BITS: u32 = 52;

    /// All fields in one number that compares as they do.
    #[inline]
    pub fn score(&self) -> u64 {
        let Self { out_of_plan, unpacked, regions, doors, hotspots, hidden_sides, distance } = *self;
        let fields = [
            (out_of_plan, 5),
            (unpacked, 11),
            (regions, 5),
            (doors, 5),
            (hotspots, 6),
            (hidden_sides, 8),
            (distance, 12),
        ];
        fields.iter().fold(0, |score, &(value, bits)| score << bits | u64::from(value.min((1 << bits) - 1)))
    }
}

/// What is worked out once for a level and a direction, to measure positions quickly.
pub(super) struct Survey<'a, const W: usize> {
    pub terrain: &'a Terrain<'a, W>,
    pub way: Way,
    doors: CellSet<W>,
    /// For each cell, those from which a box reaches no target while another stands there.
    shadows: Vec<CellSet<W>>,
    nearest: Vec<u16>,
}

impl<'a, const W: usize> Survey<'a, W> {
    pub fn new(terrain: &'a Terrain<'a, W>, way: Way) -> Self {
        let (floor, live, targets) = (&terrain.floor, terrain.live, terrain.targets(way));
        let mut shadows = vec![CellSet::EMPTY; if W <= LARGE { terrain.maze.size() } else { 0 }];
        for cell in live.iter().filter(|_| W <= LARGE) {
            let others = live.without(cell);
            shadows[cell.index()] =
                others - floor.feeders(way, targets.without(cell), &floor.cells.without(cell), &others);
        }
        let doors = live.iter().filter(|&cell| !floor.is_bypassed(&floor.cells, cell)).collect();
        let nearest = terrain.distances.nearest(terrain.maze, way.reversed(), &targets.iter().collect::<Vec<_>>());
        Self { terrain, way, doors, shadows, nearest }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.shadows.as_slice())
    }

    #[inline]
    pub fn measure(&self, packing: &Packing<W>, position: &Position<W>, player: Cell) -> Features {
        let (floor, packed) = (&self.terrain.floor, packing.packed(self.terrain, self.way, position, player));
        let loose = position.boxes - packed.boxes;
        let (mut hotspots, mut distance, mut hidden_sides) = (0, 0, 0);
        for cell in loose.iter() {
            hotspots += u32::from(self.shadows.get(cell.index()).is_some_and(|shadow| shadow.intersects(&loose)));
            distance += u32::from(self.nearest[cell.index()]);
        }
        for direction in Direction::ALL {
            hidden_sides += (loose - floor.shift(&position.reach, direction)).len() as u32;
        }
        Features {
            out_of_plan: packed.out_of_plan,
            unpacked: packed.left,
            regions: floor.regions(floor.cells - position.boxes - position.reach).count() as u32,
            doors: (loose & self.doors).len() as u32,
            hotspots,
            hidden_sides,
            distance,
        }
    }
}
