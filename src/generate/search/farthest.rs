//! The farthest state of a small maze, by its optimal pushes.

use std::cell::RefCell;
use std::sync::Arc;

use rand::Rng;

use crate::board::{Floor, Maze, State, Way};
use crate::control::{Meter, Stop};
use crate::generate::candidate::{Candidate, PullPath};
use crate::generate::objective::{Constraints, PushBounds};
use crate::generate::random::FastRng;
use crate::generate::settings::{SMALL_MAZE_WORDS, Shape};
use crate::state_space::{Bits, BreadthFirst, Grid, SmallSpace};

/// The most memory that a thread keeps for its next run.
const KEPT_BYTES: usize = 12 << 20;

/// The search of one maze after another. Its memory is kept between them.
pub(in crate::generate) enum Farthest {
    Narrow(SmallSpace<u64>),
    Wide(SmallSpace<u128>),
    Plain(BreadthFirst<SMALL_MAZE_WORDS>),
}

thread_local! {
    /// A run may take less time than getting new memory from the system would.
    static KEPT: RefCell<SmallSpace<u64>> = RefCell::default();
}

/// What is asked of one search.
pub(in crate::generate) struct Query<'a> {
    pub constraints: &'a Constraints,
    /// No state that needs more pushes is searched.
    pub most_pushes: u32,
    /// A candidate with no more pushes than these will not be used, so it gets no solution.
    pub pushes_to_beat: u32,
    pub run: u64,
}

/// The best state found on one maze. A search that the budget stops may still have found one.
pub(in crate::generate) struct Searched {
    pub candidate: Option<Candidate>,
    pub states: u64,
    pub stop: Option<Stop>,
}

impl Farthest {
    pub fn new(shape: &Shape) -> Self {
        // A shift by a whole row must be less than the bits of the integer, which rules out a single long row.
        match shape.inside().max(shape.width - 1) {
            ..=64 => Self::Narrow(KEPT.take()),
            65..=128 => Self::Wide(SmallSpace::default()),
            _ => Self::Plain(BreadthFirst::default()),
        }
    }

    /// Of the unsolved states that have the fewest boxes on goals, the farthest. If the player is to be off the goals, one who
    /// can stand only on goals counts as one more box.
    pub fn search(&mut self, maze: Maze, query: &Query<'_>, meter: &mut Meter, rng: &mut FastRng) -> Searched {
        match self {
            Self::Narrow(space) => search_small(space, maze, query, meter, rng),
            Self::Wide(space) => search_small(space, maze, query, meter, rng),
            Self::Plain(space) => search_plain(space, maze, query, meter),
        }
    }
}

impl Drop for Farthest {
    fn drop(&mut self) {
        if let Self::Narrow(space) = self
            && space.len() > 0
            && space.bytes() <= KEPT_BYTES
        {
            KEPT.set(std::mem::take(space));
        }
    }
}

/// The first of `states` that has the fewest pieces `on_goals`.
fn first_with_fewest<T>(states: impl Iterator<Item = T>, on_goals: impl Fn(&T) -> usize) -> Option<T> {
    let mut best: Option<(usize, T)> = None;
    for state in states {
        let count = on_goals(&state);
        if count == 0 {
            return Some(state);
        }
        if best.as_ref().is_none_or(|(fewest, _)| count < *fewest) {
            best = Some((count, state));
        }
    }
    best.map(|(_, state)| state)
}

fn search_small<B: Bits>(
    space: &mut SmallSpace<B>,
    maze: Maze,
    query: &Query<'_>,
    meter: &mut Meter,
    rng: &mut FastRng,
) -> Searched {
    let grid = Grid::new(&maze);
    space.restart(grid);
    let mut stop = None;
    while let (depth, nodes @ 1..) = space.last_layer()
        && depth < query.most_pushes
    {
        stop = meter.spend_at_once(nodes as u64, || space.bytes()).err();
        if stop.is_some() {
            break;
        }
        space.expand_layer();
    }

    let counts_player = query.constraints.keeps_player_off_goals;
    let depths = (1..=space.last_layer().0).rev();
    let states = depths.flat_map(|depth| space.layer(depth).rev().map(move |(boxes, reach)| (boxes, reach, depth)));
    let chosen = first_with_fewest(states, |&(boxes, reach, _)| {
        (boxes & grid.goals).count() as usize + usize::from(counts_player && reach & !grid.goals == B::NONE)
    });
    let candidate = chosen.map(|(boxes, reach, pushes)| {
        let squares = Some(reach & !grid.goals).filter(|&off_goals| off_goals != B::NONE).unwrap_or(reach);
        let player = squares.squares().nth(rng.random_range(0..squares.count()) as usize).expect("it has so many");
        let state =
            State { boxes: boxes.squares().map(|square| grid.cell(square)).collect(), player: grid.cell(player) };
        let mut candidate = candidate_of(maze, PullPath::at_goal(state.clone()), pushes, query);
        // With no range, a level that has boxes on goals may be the result until there is one that has none.
        let is_stopgap = query.pushes_to_beat == 0 && query.constraints.pushes.is_any();
        if is_stopgap || candidate.is_feasible() && pushes > query.pushes_to_beat {
            candidate.path = PullPath::of_single_pushes(state, space.solution(boxes, player, pushes));
        }
        Candidate { is_finished: true, ..candidate }
    });
    Searched { candidate, states: space.len() as u64, stop }
}

fn search_plain<const W: usize>(
    space: &mut BreadthFirst<W>,
    maze: Maze,
    query: &Query<'_>,
    meter: &mut Meter,
) -> Searched {
    let floor = Floor::<W>::new(&maze);
    space.restart(&floor);
    let mut stop = None;
    while stop.is_none() && space.next().is_some_and(|(_, pushes)| pushes < query.most_pushes) {
        stop = meter.spend(|| space.bytes()).map(|()| _ = space.expand(&floor, Way::Pull, None)).err();
    }

    let counts_player = query.constraints.keeps_player_off_goals;
    let states = (0..space.len()).rev().take_while(|&number| space.depth(number) > 0);
    let chosen = first_with_fewest(states, |&number| {
        let position = space.get(number);
        (position.boxes & floor.goals).len() + usize::from(counts_player && position.reach.is_subset(&floor.goals))
    });
    let candidate = chosen.map(|number| {
        let (state, solution, pushes) =
            (space.get(number).state(), space.pushes(Way::Pull, number), space.depth(number));
        candidate_of(maze, PullPath::from_solution(state, solution, pushes), pushes, query)
    });
    Searched { candidate, states: space.len() as u64, stop }
}

fn candidate_of(maze: Maze, path: PullPath, pushes: u32, query: &Query<'_>) -> Candidate {
    Candidate::new(Arc::new(maze), path, pushes.into(), PushBounds::exactly(pushes), query.constraints, query.run)
}
