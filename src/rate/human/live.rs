//! A level's live states: those that pushes reach from the start and that can still be solved.

use super::graph::{Graph, explore};
use crate::board::{Floor, Maze, State, Way, with_width};
use crate::control::{Meter, Stop};
use crate::state_space::BreadthFirst;

/// The graph of a solvable level's live states.
pub(super) struct LiveStates {
    pub graph: Graph,
    /// The place of the level's start state in the graph.
    pub start: usize,
}

/// The sizes of a level's state spaces, as `Difficulty` reports them. A size is missing if its search was stopped.
#[derive(Default)]
pub(super) struct Counts {
    pub states: Option<u64>,
    pub live_states: Option<u64>,
    pub maze_states: Option<u64>,
    /// What stopped the last search that did not finish.
    pub stop: Option<Stop>,
}

impl Counts {
    /// The result of a search. If the search was stopped, this notes why.
    fn unless_stopped<T>(&mut self, searched: Result<T, Stop>) -> Option<T> {
        if let Err(stop) = searched {
            self.stop = Some(stop);
        }
        searched.ok()
    }
}

/// Counts a level's states, and returns its live states unless they are too many or the level is unsolvable. Each
/// search gets a meter of its own from `new_meter`.
///
/// The live states can be found from either end, so one search that is too large does not lose them.
pub(super) fn search_live_states(
    maze: &Maze,
    start: &State,
    new_meter: &dyn Fn() -> Meter,
) -> (Counts, Option<LiveStates>) {
    let mut counts = Counts::default();
    let live = with_width!(maze, W => search::<W>(maze, start, new_meter, &mut counts));
    (counts, live)
}

fn search<const W: usize>(
    maze: &Maze,
    start: &State,
    new_meter: &dyn Fn() -> Meter,
    counts: &mut Counts,
) -> Option<LiveStates> {
    let floor = Floor::<W>::new(maze);
    let player = start.player;
    let start = floor.position_of(start);
    let push_from_start =
        |within: Option<&BreadthFirst<W>>| explore(&floor, Way::Push, vec![start], within, &mut new_meter());
    let mut graph = None;

    // From the end: all solvable states, and then those of them that the start leads to.
    let solved = if maze.has_stranded() { Vec::new() } else { floor.solved().collect() };
    if let Some(solvable) = counts.unless_stopped(explore(&floor, Way::Pull, solved, None, &mut new_meter())) {
        counts.maze_states = Some(solvable.len() as u64);
        let live = counts.unless_stopped(push_from_start(Some(&solvable)));
        // The graph may need this memory.
        drop(solvable);
        if let Some(live) = live {
            graph = counts.unless_stopped(Graph::new(&floor, Some(&live), &mut new_meter()));
        }
    }

    // From the start: all reachable states, and then, if the graph is still missing, the solvable ones among them.
    if let Some(reachable) = counts.unless_stopped(push_from_start(None)) {
        counts.states = Some(reachable.len() as u64);
        if graph.is_none() {
            graph = counts.unless_stopped(Graph::new(&floor, Some(&reachable), &mut new_meter()));
        }
    }

    let mut graph = graph?;
    counts.live_states = Some(graph.len() as u64);
    let start = graph.place(&start)?;
    graph.move_player(start, player);
    Some(LiveStates { graph, start })
}
