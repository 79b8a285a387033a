//! The rules on bitboards: where the player can walk, and what a push or a pull does to that.

use serde::{Deserialize, Serialize};

use super::{BoxStep, Cell, CellSet, Direction, Maze, Position, State, Way};

/// The most words of a set on which a flood is so cheap that it does not pay to avoid one.
const SMALL: usize = 2;

/// A maze's floor and goals as sets of `W` words.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Floor<const W: usize> {
    pub cells: CellSet<W>,
    pub goals: CellSet<W>,
    stride: usize,
}

/// Whether a box in the centre of a block of 3×3 cells leaves its free neighbours connected within the block.
/// The index has a bit for each free cell of the block, in reading order.
pub(super) const JOINED_AROUND: [bool; 512] = {
    // The bits around the centre, clockwise from the top. Neighbours and corners alternate.
    const RING: [usize; 8] = [1, 2, 5, 8, 7, 6, 3, 0];
    let mut table = [false; 512];
    let mut block = 0;
    while block < 512 {
        // An arc of connected neighbours ends at each free neighbour from which the ring does not lead to the next.
        let mut arcs = 0;
        let mut side = 0;
        while side < 8 {
            let leads_on = (block >> RING[side + 1]) & (block >> RING[(side + 2) % 8]);
            arcs += (block >> RING[side]) & !leads_on & 1;
            side += 2;
        }
        table[block] = arcs <= 1;
        block += 1;
    }
    table
};

/// Spreads `set` sideways through unbroken stretches of `free` cells within one word. The carry of an addition fills a
/// stretch up to its high end, and three doubling shifts go up to seven cells towards its low end.
#[inline(always)]
pub(super) fn along_rows(mut set: u64, free: u64) -> u64 {
    let pairs = free & free >> 1;
    set |= free & (free.wrapping_add(set) ^ free);
    set |= free & set >> 1;
    set |= pairs & set >> 2;
    set | pairs & pairs >> 2 & set >> 4
}

impl<const W: usize> Floor<W> {
    pub fn new(maze: &Maze) -> Self {
        debug_assert!(maze.words() <= W);
        Self { cells: CellSet::of(maze.cells()), goals: CellSet::of(maze.goals()), stride: maze.stride() }
    }

    /// A floor without a [`Maze`]. Its cells must be numbered as a maze's are, with a border of wall within the `W`
    /// words.
    pub fn of(cells: CellSet<W>, goals: CellSet<W>, stride: usize) -> Self {
        Self { cells, goals, stride }
    }

    #[inline(always)]
    pub fn step(&self, cell: Cell, direction: Direction) -> Cell {
        cell.step(direction, self.stride)
    }

    /// Every cell of `set` moved one step, onto walls too.
    #[inline(always)]
    pub fn shift(&self, set: &CellSet<W>, direction: Direction) -> CellSet<W> {
        set.step(direction, self.stride)
    }

    /// The cells next to any cell of `set`, walls included.
    #[inline(always)]
    pub fn around(&self, set: &CellSet<W>) -> CellSet<W> {
        use Direction::{Down, Left, Right, Up};
        self.shift(set, Up) | self.shift(set, Right) | self.shift(set, Down) | self.shift(set, Left)
    }

    /// `cells`, and the floor that is at most `steps` from one of them.
    pub fn within(&self, steps: usize, cells: CellSet<W>) -> CellSet<W> {
        (0..steps).fold(cells, |near, _| near | self.around(&near) & self.cells)
    }

    /// The cells of `free` that are connected to `seeds`, which must be free.
    #[inline]
    pub fn flood(&self, free: &CellSet<W>, seeds: CellSet<W>) -> CellSet<W> {
        self.flood_inline(free, seeds)
    }

    /// [`flood`](Self::flood), compiled with the instructions of its caller.
    #[inline(always)]
    pub fn flood_inline(&self, free: &CellSet<W>, seeds: CellSet<W>) -> CellSet<W> {
        let mut reach = seeds;
        loop {
            let grown = self.around(&reach) & *free | reach;
            if (grown ^ reach).is_empty() {
                return reach;
            }
            reach = CellSet::build(|i| along_rows(grown.0[i], free.0[i]));
        }
    }

    /// The connected parts of `free`, in the reading order of their first cells.
    pub fn regions(&self, mut free: CellSet<W>) -> impl Iterator<Item = CellSet<W>> {
        std::iter::from_fn(move || {
            let region = self.flood(&free, CellSet::single(free.first()?));
            free = free - region;
            Some(region)
        })
    }

    /// Whether a box on `cell` surely splits no region of `free`, to judge by the eight cells around it.
    #[inline(always)]
    pub fn is_bypassed(&self, free: &CellSet<W>, cell: Cell) -> bool {
        JOINED_AROUND[self.block(free, cell)]
    }

    /// The bits of the 3×3 cells around `cell`, in reading order.
    #[inline(always)]
    pub(super) fn block(&self, set: &CellSet<W>, cell: Cell) -> usize {
        let first = cell.index() - self.stride - 1;
        let rows = if 2 * self.stride + 3 <= 64 {
            let bits = set.bits_from(first);
            [bits, bits >> self.stride, bits >> (2 * self.stride)]
        } else {
            [set.bits_from(first), set.bits_from(first + self.stride), set.bits_from(first + 2 * self.stride)]
        };
        (rows[0] & 7 | (rows[1] & 7) << 3 | (rows[2] & 7) << 6) as usize
    }

    /// The position with the player in the region of the cell `player`.
    pub fn position(&self, boxes: CellSet<W>, player: Cell) -> Position<W> {
        Position { boxes, reach: self.flood(&(self.cells - boxes), CellSet::single(player)) }
    }

    pub fn position_of(&self, state: &State) -> Position<W> {
        self.position(CellSet::of(&state.boxes), state.player)
    }

    /// The solved positions: one for each region that boxes on all goals leave.
    pub fn solved(&self) -> impl Iterator<Item = Position<W>> {
        self.positions_with(self.goals)
    }

    /// A position for each region that `boxes` leave.
    pub fn positions_with(&self, boxes: CellSet<W>) -> impl Iterator<Item = Position<W>> {
        self.regions(self.cells - boxes).map(move |reach| Position { boxes, reach })
    }

    /// The boxes that the player can pull one step in `direction`.
    #[inline(always)]
    pub fn pullable(&self, position: &Position<W>, direction: Direction) -> CellSet<W> {
        let back = direction.opposite();
        self.shift(&(self.shift(&position.reach, back) & position.reach), back) & position.boxes
    }

    /// The boxes that the player can pull.
    #[inline(always)]
    pub fn all_pullable(&self, position: &Position<W>) -> CellSet<W> {
        Direction::ALL.into_iter().fold(CellSet::EMPTY, |all, direction| all | self.pullable(position, direction))
    }

    /// The boxes that the player can push one step in `direction`, onto a cell of `allowed`.
    #[inline(always)]
    pub fn pushable(&self, position: &Position<W>, direction: Direction, allowed: &CellSet<W>) -> CellSet<W> {
        let room = self.shift(&(*allowed - position.boxes), direction.opposite());
        self.shift(&position.reach, direction) & position.boxes & room
    }

    /// Calls `each` with every single push or pull that takes a box to a cell of `allowed`, or else to any.
    #[inline(always)]
    pub fn for_each_step(
        &self,
        way: Way,
        position: &Position<W>,
        allowed: Option<&CellSet<W>>,
        mut each: impl FnMut(BoxStep),
    ) {
        for direction in Direction::ALL {
            let movable = match (way, allowed) {
                (Way::Push, _) => self.pushable(position, direction, allowed.unwrap_or(&self.cells)),
                (Way::Pull, None) => self.pullable(position, direction),
                (Way::Pull, Some(allowed)) => {
                    self.pullable(position, direction) & self.shift(allowed, direction.opposite())
                }
            };
            for from in movable.iter() {
                let to = self.step(from, direction);
                each(BoxStep { from, to, player: if way == Way::Push { from } else { self.step(to, direction) } });
            }
        }
    }

    /// The boxes that can never be pushed or pulled again, if boxes may only go to `allowed` cells: the largest set in
    /// which each box is held by walls and by other boxes of the set.
    #[inline(always)]
    pub fn frozen(&self, way: Way, boxes: &CellSet<W>, allowed: &CellSet<W>) -> CellSet<W> {
        // All boxes are taken to be held at first. Each pass releases those that can move, which may release others.
        let mut held = *boxes;
        loop {
            let room = self.cells - held;
            let landings = *allowed - held;
            let mut movable = CellSet::EMPTY;
            for direction in Direction::ALL {
                let back = direction.opposite();
                movable |= match way {
                    Way::Push => self.shift(&landings, back) & self.shift(&room, direction),
                    Way::Pull => self.shift(&(landings & self.shift(&room, back)), back),
                };
            }
            if !movable.intersects(&held) {
                return held;
            }
            held = held - movable;
        }
    }

    /// Where one push or pull can take boxes on `from`, if the player can stand on all of `room`.
    #[inline(always)]
    pub fn moved(&self, way: Way, from: &CellSet<W>, room: &CellSet<W>) -> CellSet<W> {
        let mut to = CellSet::EMPTY;
        for direction in Direction::ALL {
            to |= match way {
                Way::Push => self.shift(&(*from & self.shift(room, direction)), direction),
                Way::Pull => self.shift(from, direction) & self.shift(room, direction.opposite()),
            };
        }
        to
    }

    /// `targets`, and the cells of `room` from which a box gets to one, if the player can stand on all of `room`.
    /// The search ends early once it has found all of `enough`.
    #[inline]
    pub fn feeders(&self, way: Way, mut targets: CellSet<W>, room: &CellSet<W>, enough: &CellSet<W>) -> CellSet<W> {
        while !enough.is_subset(&targets) {
            let more = self.moved(way.reversed(), &targets, room) & *room;
            if more.is_subset(&targets) {
                break;
            }
            targets |= more;
        }
        targets
    }

    /// The position after one push or pull that takes a box from `from` to `to` and leaves the player on `player`.
    #[inline(always)]
    pub fn after(&self, position: &Position<W>, from: Cell, to: Cell, player: Cell) -> Position<W> {
        let boxes = position.boxes.without(from).with(to);
        let free = self.cells - boxes;
        // While the old region stays in one piece it seeds the flood, which then ends after a step or two.
        let stays_whole = !position.reach.contains(to) || self.is_bypassed(&free, to);
        if W > SMALL && stays_whole {
            // If the box has opened no other region either, the player has just gained its old cell and lost the new.
            let opens = |next: Cell| free.contains(next) && !position.reach.contains(next);
            if !Direction::ALL.into_iter().any(|direction| opens(self.step(from, direction))) {
                return Position { boxes, reach: position.reach.with(from).without(to) };
            }
        }
        let seeds = if stays_whole { position.reach & free } else { CellSet::EMPTY };
        Position { boxes, reach: self.flood(&free, seeds.with(player)) }
    }

    /// Like [`after`](Self::after), for a box that has been pushed or pulled any distance.
    pub fn after_route(&self, position: &Position<W>, from: Cell, to: Cell, player: Cell) -> Position<W> {
        let boxes = position.boxes.without(from).with(to);
        let free = self.cells - boxes;
        let seeds = if self.is_bypassed(&free, to) { position.reach & free } else { CellSet::EMPTY };
        Position { boxes, reach: self.flood(&free, seeds.with(player)) }
    }

    /// The position with the boxes on `cells` taken away.
    #[inline]
    pub fn lifted(&self, position: &Position<W>, cells: CellSet<W>) -> Position<W> {
        let boxes = position.boxes - cells;
        Position { boxes, reach: self.flood(&(self.cells - boxes), position.reach) }
    }

    pub(super) fn stride(&self) -> usize {
        self.stride
    }
}
