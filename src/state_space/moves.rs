//! The fewest moves of every solvable state, by a backward breadth-first search over single steps.
//!
//! An *arrangement* is where the boxes stand. The search holds the player's cells in each arrangement as sets, so one
//! operation takes a step from all cells that are equally far from the end.

use super::index::{Index, Vacancy};
use crate::board::{Cell, CellSet, Direction, Floor, MacroPush, Position};
use crate::control::{Meter, Stop};
use crate::system::resident;

/// An arrangement has about ten layers, and each takes less work than a state of a search over pulls.
const LAYERS_PER_EXPANSION: usize = 4;

/// A search makes room for as many arrangements as the last one found, up to this many.
const MAX_EXPECTED_ARRANGEMENTS: usize = 1 << 12;

const NO_LAYER: u32 = u32::MAX;

#[derive(Default)]
pub(crate) struct MoveSpace<const W: usize> {
    arrangements: Vec<Arrangement<W>>,
    index: Index,
    /// In the order of their moves. Those from `expanded` on are the queue.
    layers: Vec<StoredLayer<W>>,
    expanded: usize,
}

struct Arrangement<const W: usize> {
    boxes: CellSet<W>,
    /// The player's cells in all its layers.
    seen: CellSet<W>,
    last_layer: u32,
}

#[derive(Clone, Copy)]
struct StoredLayer<const W: usize> {
    players: CellSet<W>,
    arrangement: u32,
    moves: u32,
    pulls: u32,
    /// The layer of the same arrangement that came before.
    earlier: u32,
}

/// The states of one arrangement that need the same moves.
#[derive(Clone, Copy)]
pub(crate) struct Layer<const W: usize> {
    pub boxes: CellSet<W>,
    pub players: CellSet<W>,
    pub moves: u32,
    /// The pushes in such a solution of one of these states.
    pub pushes: u32,
}

impl<const W: usize> MoveSpace<W> {
    /// Forgets all states, and finds those that need up to `most_moves`. It keeps to the arrangements that `allows`
    /// accepts. If it is stopped, the moves of all states that it has found are still exact.
    pub fn search(
        &mut self,
        floor: &Floor<W>,
        most_moves: u32,
        allows: &dyn Fn(&CellSet<W>) -> bool,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        self.index = Index::with_capacity(self.arrangements.len().min(MAX_EXPECTED_ARRANGEMENTS));
        self.arrangements.clear();
        self.layers.clear();
        self.expanded = 0;
        let solved = self.number_of(floor.goals);
        self.add(solved, floor.cells - floor.goals, 0, 0);

        while let Some(&layer) = self.layers.get(self.expanded).filter(|layer| layer.moves < most_moves) {
            if self.expanded.is_multiple_of(LAYERS_PER_EXPANSION) {
                meter.spend(|| self.bytes())?;
            }
            self.expanded += 1;
            let StoredLayer { players, arrangement, moves, pulls, .. } = layer;
            let boxes = self.arrangements[arrangement as usize].boxes;
            let free = floor.cells - boxes;
            self.add(arrangement, floor.around(&players) & free, moves + 1, pulls);
            for direction in Direction::ALL {
                let back = direction.opposite();
                for from in (floor.shift(&(floor.shift(&free, back) & players), back) & boxes).iter() {
                    let to = floor.step(from, direction);
                    let pulled = boxes.without(from).with(to);
                    if allows(&pulled) {
                        let number = self.number_of(pulled);
                        self.add(number, CellSet::single(floor.step(to, direction)), moves + 1, pulls + 1);
                    }
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn find(&self, boxes: &CellSet<W>) -> Result<usize, Vacancy> {
        self.index.find(boxes.digest(), |number| (self.arrangements[number].boxes ^ *boxes).is_empty())
    }

    #[inline(always)]
    fn number_of(&mut self, boxes: CellSet<W>) -> u32 {
        self.find(&boxes).unwrap_or_else(|vacancy| {
            let number = self.arrangements.len();
            self.arrangements.push(Arrangement { boxes, seen: CellSet::EMPTY, last_layer: NO_LAYER });
            self.index.insert(vacancy, number);
            number
        }) as u32
    }

    #[inline(always)]
    fn add(&mut self, number: u32, players: CellSet<W>, moves: u32, pulls: u32) {
        let arrangement = &mut self.arrangements[number as usize];
        let players = players - arrangement.seen;
        if players.is_empty() {
            return;
        }
        arrangement.seen |= players;
        match self.layers.get_mut(arrangement.last_layer as usize) {
            Some(last) if last.moves == moves => last.players |= players,
            _ => {
                let earlier = std::mem::replace(&mut arrangement.last_layer, self.layers.len() as u32);
                self.layers.push(StoredLayer { players, arrangement: number, moves, pulls, earlier });
            }
        }
    }

    /// All layers, in the order of their moves.
    pub fn layers(&self) -> impl DoubleEndedIterator<Item = Layer<W>> {
        self.layers.iter().map(|&StoredLayer { players, arrangement, moves, pulls, .. }| Layer {
            boxes: self.arrangements[arrangement as usize].boxes,
            players,
            moves,
            pushes: pulls,
        })
    }

    pub fn arrangements(&self) -> usize {
        self.arrangements.len()
    }

    /// The fewest moves that solve a state, if the search has found it.
    pub fn moves(&self, boxes: &CellSet<W>, player: Cell) -> Option<u32> {
        let last = self.layers.get(self.arrangements[self.find(boxes).ok()?].last_layer as usize);
        let mut layers = std::iter::successors(last, |layer| self.layers.get(layer.earlier as usize));
        layers.find(|layer| layer.players.contains(player)).map(|layer| layer.moves)
    }

    /// The first step of a solution with the fewest moves, and the boxes after it. A solved state has none.
    pub fn best_step(&self, floor: &Floor<W>, boxes: &CellSet<W>, player: Cell) -> Option<(Direction, CellSet<W>)> {
        let moves_after = self.moves(boxes, player)?.checked_sub(1)?;
        let alone = Position { boxes: *boxes, reach: CellSet::single(player) };
        Direction::ALL.into_iter().find_map(|direction| {
            let next = floor.step(player, direction);
            let is_push = floor.pushable(&alone, direction, &floor.cells).contains(next);
            let after = if is_push { boxes.without(next).with(floor.step(next, direction)) } else { *boxes };
            (self.moves(&after, next) == Some(moves_after)).then_some((direction, after))
        })
    }

    /// The single pushes of a solution with the fewest moves. The shortest walks between them complete it.
    pub fn solution(&self, floor: &Floor<W>, mut boxes: CellSet<W>, mut player: Cell) -> Vec<MacroPush> {
        let mut pushes = Vec::new();
        while let Some((direction, after)) = self.best_step(floor, &boxes, player) {
            player = floor.step(player, direction);
            if after != boxes {
                pushes.push(MacroPush { from: player, to: floor.step(player, direction), player });
            }
            boxes = after;
        }
        pushes
    }

    /// The memory held, and that which the index will need if it has to grow soon.
    pub fn bytes(&self) -> usize {
        resident(&self.arrangements) + resident(&self.layers) + self.index.bytes(self.arrangements.len() * 17 / 16)
    }
}
