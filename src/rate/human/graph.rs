//! The graph of solvable states and the pushes between them.
//!
//! A state is known by its place in the graph. A box is known by its slot: its place among the state's boxes in reading
//! order, which a push may change.

use crate::board::{BoxStep, Cell, Floor, MacroPush, Position, State, Way};
use crate::control::{Meter, Stop};
use crate::state_space::BreadthFirst;

/// A push or a pull, as seen from the state before it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Edge {
    /// The state that it leads to.
    pub state: u32,
    /// The slot of the moved box before the move.
    pub from_slot: u16,
    /// The slot of the moved box after the move.
    pub to_slot: u16,
}

/// The edges of all states, in compressed sparse rows.
pub(crate) struct Edges {
    /// Where the edges of each state begin, and last where those of the last state end.
    starts: Vec<usize>,
    edges: Vec<Edge>,
}

impl Edges {
    /// The edges that leave `state`.
    #[inline]
    pub fn of(&self, state: usize) -> &[Edge] {
        &self.edges[self.starts[state]..self.starts[state + 1]]
    }

    /// The same edges in the other direction, by a counting sort.
    fn reversed(&self) -> Self {
        let mut starts = vec![0; self.starts.len()];
        for edge in &self.edges {
            starts[edge.state as usize] += 1;
        }
        for state in 1..starts.len() {
            starts[state] += starts[state - 1];
        }
        // Each entry is now the end of its state's edges. Filling them in from the back moves it to their start.
        let mut edges = vec![Edge::default(); self.edges.len()];
        for state in 0..self.starts.len() - 1 {
            for edge in self.of(state) {
                let start = &mut starts[edge.state as usize];
                *start -= 1;
                edges[*start] = Edge { state: state as u32, from_slot: edge.to_slot, to_slot: edge.from_slot };
            }
        }
        Self { starts, edges }
    }

    fn bytes(&self) -> usize {
        size_of_val(self.starts.as_slice()) + size_of_val(self.edges.as_slice())
    }
}

/// Solvable states, sorted by the fewest pushes that solve them. So the solved states come first.
pub(crate) struct Graph {
    /// The boxes of all states, one state after another.
    cells: Vec<Cell>,
    /// A cell of the player's region in each state. It is the first, until the player is moved.
    players: Vec<Cell>,
    /// The fewest pushes that solve each state.
    pub depths: Vec<u32>,
    pub pulls: Edges,
    pub pushes: Edges,
}

/// All states that pushes or pulls lead to from `starts`. With `within`, the search keeps to the states that it holds.
pub(super) fn explore<const W: usize>(
    floor: &Floor<W>,
    way: Way,
    starts: Vec<Position<W>>,
    within: Option<&BreadthFirst<W>>,
    meter: &mut Meter,
) -> Result<BreadthFirst<W>, Stop> {
    let mut space = begin_search(starts, within);
    let held_bytes = within.map_or(0, |within| within.bytes());
    while space.next().is_some() {
        meter.spend(|| held_bytes + space.bytes())?;
        space.expand(floor, way, within);
    }
    Ok(space)
}

/// A breadth-first search that begins with those of `starts` that `within` allows.
fn begin_search<const W: usize>(starts: Vec<Position<W>>, within: Option<&BreadthFirst<W>>) -> BreadthFirst<W> {
    let is_allowed = |start: &Position<W>| within.is_none_or(|within| within.number_of(start).is_some());
    BreadthFirst::new(starts.into_iter().filter(is_allowed), 0)
}

impl Graph {
    /// All solvable states of the maze, or those that `within` holds. With each of its states, `within` must hold all
    /// solvable states that a push leads to.
    pub fn new<const W: usize>(
        floor: &Floor<W>,
        within: Option<&BreadthFirst<W>>,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let mut space = begin_search(floor.solved().collect(), within);
        let held_bytes = within.map_or(0, |within| within.bytes());
        let mut cells = Vec::new();
        let mut players = Vec::new();
        let mut depths = Vec::new();
        let mut pulls = Edges { starts: vec![0], edges: Vec::new() };
        while let Some((position, depth)) = space.next() {
            // Both lists may double, and the pulls are copied once more to make the pushes.
            meter.spend(|| held_bytes + space.bytes() + 3 * pulls.bytes() + 2 * size_of_val(cells.as_slice()))?;
            for successor in space.expand(floor, Way::Pull, within) {
                let BoxStep { from, to, .. } = successor.step;
                let from_slot = position.boxes.rank(from) as u16;
                // A box that moves forwards in reading order must not count its own old cell.
                let to_slot = (position.boxes.rank(to) - usize::from(from < to)) as u16;
                pulls.edges.push(Edge { state: successor.number, from_slot, to_slot });
            }
            pulls.starts.push(pulls.edges.len());
            cells.extend(position.boxes.iter());
            players.push(position.player());
            depths.push(depth);
        }
        Ok(Self { cells, players, depths, pushes: pulls.reversed(), pulls })
    }

    /// The number of states.
    pub fn len(&self) -> usize {
        self.depths.len()
    }

    /// The memory that the graph holds. The pushes take as much as the pulls.
    pub fn bytes(&self) -> usize {
        let player_and_depth = size_of::<Cell>() + size_of::<u32>();
        size_of_val(self.cells.as_slice()) + player_and_depth * self.len() + 2 * self.pulls.bytes()
    }

    /// The boxes of `state`, by slot.
    pub fn boxes(&self, state: usize) -> &[Cell] {
        let count = self.cells.len() / self.len();
        &self.cells[state * count..][..count]
    }

    pub fn player(&self, state: usize) -> Cell {
        self.players[state]
    }

    /// Puts the player of `state` on another cell of its region. Only the measures that count moves see that.
    pub fn move_player(&mut self, state: usize, cell: Cell) {
        self.players[state] = cell;
    }

    /// The boxes and the player of `state`.
    pub fn state(&self, state: usize) -> State {
        State { boxes: self.boxes(state).to_vec(), player: self.players[state] }
    }

    /// The place of `position` in the graph, found by a linear search.
    pub fn place<const W: usize>(&self, position: &Position<W>) -> Option<usize> {
        let boxes: Vec<Cell> = position.boxes.iter().collect();
        (0..self.len()).find(|&state| position.reach.contains(self.players[state]) && self.boxes(state) == boxes)
    }

    /// The pushes that begin a push-optimal solution of `state`.
    pub fn optimal_pushes(&self, state: usize) -> impl Iterator<Item = &Edge> {
        self.pushes.of(state).iter().filter(move |edge| self.depths[edge.state as usize] < self.depths[state])
    }

    /// A push-optimal solution of `state`.
    pub fn solution(&self, mut state: usize) -> Vec<MacroPush> {
        let mut macro_pushes = Vec::new();
        while let Some(edge) = self.optimal_pushes(state).next() {
            let next = edge.state as usize;
            macro_pushes.push(MacroPush {
                from: self.boxes(state)[usize::from(edge.from_slot)],
                to: self.boxes(next)[usize::from(edge.to_slot)],
                player: self.players[next],
            });
            state = next;
        }
        macro_pushes
    }
}
