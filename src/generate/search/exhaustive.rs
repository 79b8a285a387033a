//! Ranking all solvable states of a maze. The measures for people need this, as each is computed on the whole graph.

use std::cmp::Reverse;

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};

use super::task::SearchTask;
use crate::board::{CellSet, Floor, State, with_width};
use crate::control::{Meter, Stop};
use crate::generate::candidate::{Candidate, PullPath, SearchResult, Shortlist, Trace};
use crate::generate::objective::{Band, Key, PushBounds, Score};
use crate::generate::random::{FastRng, random_cell};
use crate::rate::human::{Difficulty, Graph, Measure};
use crate::state_space::MoveSpace;

/// About the memory that ranking takes for each state.
const BYTES_PER_STATE: usize = 120;

/// The best states of a maze.
pub(in crate::generate) struct Ranking {
    /// The feasible states, the best first. If there is none, the one that comes nearest.
    pub candidates: Vec<Candidate>,
    /// The solvable states of the maze.
    pub states: u64,
}

#[derive(Clone, Copy)]
struct RankedState {
    /// Its number in the graph.
    index: usize,
    score: Key,
    moves: Option<u32>,
    violation: u32,
}

pub(in crate::generate) fn search(task: &SearchTask<'_>) -> SearchResult {
    let mut meter = Meter::new(task.run.budget, task.run.control, task.maze.check_interval());
    let mut trace = Trace::default();
    let (candidates, generated, stop) = match rank(task, &mut meter) {
        Ok(Ranking { candidates, states }) => {
            let best_score = candidates.first().map_or(0, |best| best.score);
            trace.note(meter.expanded(), Score::new(task.order).first_value(best_score));
            (candidates, states, Stop::Exhausted)
        }
        Err(stop) => (Vec::new(), 0, stop),
    };
    SearchResult::new(candidates, meter.expanded(), generated, stop, trace)
}

/// Ranks all states of the task's maze. The seed decides among equals.
pub(in crate::generate) fn rank(task: &SearchTask<'_>, meter: &mut Meter) -> Result<Ranking, Stop> {
    let mut graph = with_width!(task.maze, W => Graph::new(&Floor::<W>::new(task.maze), None, meter))?;
    let counts_moves = task.constraints.moves != Band::ANY || task.order.measures().any(Measure::counts_moves);
    if counts_moves {
        with_width!(task.maze, W => scatter_players::<W>(task, &mut graph));
    }
    let mut ranked = score_states(task, &graph, counts_moves, meter)?;
    ranked.shuffle(&mut task.run.rng());
    ranked.sort_by_key(|state| (state.violation, Reverse(state.score)));

    let mut shortlist = Shortlist::new(&task.constraints);
    for &state in &ranked {
        if state.violation > 0 || shortlist.threshold().is_some() {
            break;
        }
        shortlist.offer(state.score, task.maze, &graph.state(state.index), || state);
    }
    let chosen = shortlist.into_items_or(ranked.first().copied());
    let mut paths = None;
    if task.constraints.has_fewest_moves() {
        let states: Vec<State> = chosen.iter().map(|state| graph.state(state.index)).collect();
        paths = Some(with_width!(task.maze, W => paths_of_fewest_moves::<W>(task, states, meter))?.into_iter());
    }
    let candidate = |RankedState { index, score, moves, violation }| {
        let pushes = graph.depths[index];
        let by_pushes = || PullPath::from_solution(graph.state(index), graph.solution(index), pushes);
        let path = paths.as_mut().and_then(Iterator::next).unwrap_or_else(by_pushes);
        Candidate { moves, violation, ..task.candidate(path, score, PushBounds::exactly(pushes)) }
    };
    let candidates = chosen.into_iter().map(candidate).collect();
    Ok(Ranking { candidates, states: graph.len() as u64 })
}

/// Puts the player of each state on a random cell of its region, off the goals if that can be.
fn scatter_players<const W: usize>(task: &SearchTask<'_>, graph: &mut Graph) {
    let floor = Floor::<W>::new(task.maze);
    let mut rng = FastRng::seed_from_u64(task.run.rng().random());
    for state in 0..graph.len() {
        let reach = floor.position(CellSet::of(graph.boxes(state)), graph.player(state)).reach;
        if let Some(cell) = random_cell(reach - floor.goals, &mut rng) {
            graph.move_player(state, cell);
        }
    }
}

fn paths_of_fewest_moves<const W: usize>(
    task: &SearchTask<'_>,
    states: Vec<State>,
    meter: &mut Meter,
) -> Result<Vec<PullPath>, Stop> {
    let floor = Floor::<W>::new(task.maze);
    let mut space = MoveSpace::default();
    space.search(&floor, task.constraints.moves.most, &|_| true, meter)?;
    let path = |state: State| {
        let pushes = space.solution(&floor, CellSet::of(&state.boxes), state.player);
        PullPath::of_single_pushes(state, pushes)
    };
    Ok(states.into_iter().map(path).collect())
}

/// Scores every state that is not solved already.
fn score_states(
    task: &SearchTask<'_>,
    graph: &Graph,
    counts_moves: bool,
    meter: &mut Meter,
) -> Result<Vec<RankedState>, Stop> {
    let mut measured: Vec<(Measure, Vec<f64>)> = Vec::new();
    let fewest_moves = counts_moves.then(|| Measure::named("optimal_moves"));
    for measure in task.order.measures().chain(fewest_moves) {
        if measured.iter().all(|(known, _)| *known != measure) {
            measured.push((measure, measure.values(graph, task.maze, Difficulty::BONUS, None, meter)?));
        }
    }
    let score = Score::new(task.order);
    let mut heuristic = task.heuristic();
    let mut scored = Vec::new();
    for (index, &pushes) in graph.depths.iter().enumerate().filter(|&(_, &pushes)| pushes > 0) {
        meter.spend(|| graph.bytes() + BYTES_PER_STATE * graph.len())?;
        let state = graph.state(index);
        let bounds = heuristic.bounds(&state);
        let value_of = |wanted: Measure| {
            let (_, values) = measured.iter().find(|(measure, _)| *measure == wanted).expect("the order names it");
            values[index].round() as u32
        };
        let moves = fewest_moves.map(value_of);
        let violation = task.constraints.violation(task.maze, &state, PushBounds::exactly(pushes));
        scored.push(RankedState {
            index,
            score: score.with_measures(&task.view(&state, &bounds), value_of),
            moves,
            violation: violation.saturating_add(moves.map_or(0, |moves| task.constraints.moves.distance(moves))),
        });
    }
    Ok(scored)
}
