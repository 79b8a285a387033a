//! Moving one box while the others stay put.

use super::{Cell, CellSet, Direction, Floor, Position, Way};

/// A cell that the box can be brought to, and the position once it is there.
#[derive(Clone, Copy)]
pub(crate) struct Landing<const W: usize> {
    pub cell: Cell,
    pub position: Position<W>,
    /// The fewest pushes or pulls that get there.
    pub steps: u32,
    /// The index of the landing one push or pull earlier.
    previous: u32,
}

/// A breadth-first search over one box's cell and the player's region, with its memory kept between calls.
pub(crate) struct Router<const W: usize> {
    landings: Vec<Landing<W>>,
}

impl<const W: usize> Router<W> {
    pub fn new() -> Self {
        Self { landings: Vec::new() }
    }

    /// Visits, nearest first, every landing of the box on `from` that it can reach through the cells of `allowed`.
    /// The first is where it stands. Returns whether the search ended early, at a landing that `is_wanted`.
    #[inline(never)]
    pub fn explore(
        &mut self,
        floor: &Floor<W>,
        way: Way,
        position: &Position<W>,
        from: Cell,
        allowed: &CellSet<W>,
        mut is_wanted: impl FnMut(&Landing<W>) -> bool,
    ) -> bool {
        let open = *allowed - position.boxes.without(from);
        // For each direction, the cells where the box has been with the player on that side of it.
        let mut seen = [CellSet::<W>::EMPTY; 4];
        let mut visit = |landings: &mut Vec<Landing<W>>, seen: &mut [CellSet<W>; 4], landing: Landing<W>| {
            for side in Direction::ALL {
                if landing.position.reach.contains(floor.step(landing.cell, side)) {
                    seen[side as usize].insert(landing.cell);
                }
            }
            landings.push(landing);
            is_wanted(&landing)
        };
        self.landings.clear();
        if visit(&mut self.landings, &mut seen, Landing { cell: from, position: *position, steps: 0, previous: 0 }) {
            return true;
        }
        let mut previous = 0;
        while let Some(&Landing { cell, position, steps, .. }) = self.landings.get(previous as usize) {
            for direction in Direction::ALL {
                let to = floor.step(cell, direction);
                if !open.contains(to) {
                    continue;
                }
                // Where the player ends up, and which side of the box that is.
                let player;
                let side;
                let is_legal = match way {
                    Way::Push => {
                        player = cell;
                        side = direction.opposite();
                        position.reach.contains(floor.step(cell, side))
                    }
                    Way::Pull => {
                        player = floor.step(to, direction);
                        side = direction;
                        position.reach.contains(to) && position.reach.contains(player)
                    }
                };
                if is_legal && !seen[side as usize].contains(to) {
                    let position = floor.after(&position, cell, to, player);
                    let landing = Landing { cell: to, position, steps: steps + 1, previous };
                    if visit(&mut self.landings, &mut seen, landing) {
                        return true;
                    }
                }
            }
            previous += 1;
        }
        false
    }

    /// Visits the `count` nearest landings, or all if there are no more.
    #[inline]
    pub fn explore_nearest(
        &mut self,
        floor: &Floor<W>,
        way: Way,
        position: &Position<W>,
        from: Cell,
        allowed: &CellSet<W>,
        mut count: usize,
    ) {
        self.explore(floor, way, position, from, allowed, |_| {
            count -= 1;
            count == 0
        });
    }

    /// Visits landings until one is on a cell of `targets`, and returns whether there is one.
    pub fn explore_to(
        &mut self,
        floor: &Floor<W>,
        way: Way,
        position: &Position<W>,
        from: Cell,
        allowed: &CellSet<W>,
        targets: &CellSet<W>,
    ) -> bool {
        self.explore(floor, way, position, from, allowed, |landing| targets.contains(landing.cell))
    }

    /// Adds to the landings one that another search has found. It has no [`route`](Self::route).
    pub fn append(&mut self, cell: Cell, position: Position<W>, steps: u32) {
        self.landings.push(Landing { cell, position, steps, previous: 0 });
    }

    pub fn bytes(&self) -> usize {
        self.landings.capacity() * size_of::<Landing<W>>()
    }

    /// The landings that the last search visited.
    pub fn landings(&self) -> &[Landing<W>] {
        &self.landings
    }

    /// The box's cells on the way to the last landing visited, from the first to the last.
    pub fn route(&self) -> Vec<Cell> {
        let mut index = self.landings.len() - 1;
        let mut cells = vec![self.landings[index].cell];
        while index > 0 {
            index = self.landings[index].previous as usize;
            cells.push(self.landings[index].cell);
        }
        cells.reverse();
        cells
    }
}
