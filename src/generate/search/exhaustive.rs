//! Ranking all solvable states of a maze. The measures for people need this, as each is computed on the whole graph.

use std::cmp::Reverse;

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};

use super::task::SearchTask;
use crate::board::{Cell, CellSet, Floor, State, with_width};
use crate::control::{Meter, Stop};
use crate::generate::candidate::{Candidate, PullPath, SearchResult, Shortlist, Trace};
use crate::generate::objective::{Baseline, Constraints, Key, PushBounds, Score};
use crate::generate::random::{FastRng, random_cell};
use crate::rate::human::{Difficulty, Graph, Input, Measure};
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

/// Gives the cell of the player with which a state may start a level, or `None` if it may not.
type PlacePlayer<'a> = &'a mut dyn FnMut(&State) -> Option<Cell>;

/// Ranks all states of the task's maze. Among equals, more pushes count, and then the seed.
pub(in crate::generate) fn rank(task: &SearchTask<'_>, meter: &mut Meter) -> Result<Ranking, Stop> {
    rank_among(task, None, None, meter)
}

/// Ranks only the states that `place_player` allows, if it is given. With a `baseline`, the order is the difficulty.
pub(in crate::generate) fn rank_among(
    task: &SearchTask<'_>,
    place_player: Option<PlacePlayer<'_>>,
    baseline: Option<Baseline>,
    meter: &mut Meter,
) -> Result<Ranking, Stop> {
    let mut graph = with_width!(task.maze, W => Graph::new(&Floor::<W>::new(task.maze), None, meter))?;
    let Constraints { moves, difficulty, .. } = task.constraints;
    let counts_moves = !moves.is_any() || !difficulty.is_any() || task.order.measures().any(Measure::counts_moves);
    let mut starts: Vec<usize> = (0..graph.len()).filter(|&state| graph.depths[state] > 0).collect();
    if counts_moves || place_player.is_some() {
        with_width!(task.maze, W => scatter_players::<W>(task, &mut graph));
    }
    if let Some(place_player) = place_player {
        starts.retain(|&state| place_player(&graph.state(state)).map(|cell| graph.move_player(state, cell)).is_some());
        if starts.is_empty() {
            return Ok(Ranking { candidates: Vec::new(), states: graph.len() as u64 });
        }
    }
    let mut ranked = score_states(task, &graph, &starts, counts_moves, baseline, meter)?;
    ranked.shuffle(&mut task.run.rng());
    ranked.sort_by_key(|state| (state.violation, Reverse(state.score), Reverse(graph.depths[state.index])));

    let mut shortlist = Shortlist::new(&task.constraints);
    for &state in &ranked {
        if state.violation > 0 || shortlist.threshold().is_some() {
            break;
        }
        shortlist.offer(state.score, task.maze, &graph.state(state.index), || state);
    }
    let chosen = shortlist.into_items_or(ranked.first().copied());
    let mut paths = None;
    if task.constraints.has_fewest_moves() && chosen.first().is_some_and(|best| best.violation == 0) {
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

fn score_states(
    task: &SearchTask<'_>,
    graph: &Graph,
    starts: &[usize],
    counts_moves: bool,
    baseline: Option<Baseline>,
    meter: &mut Meter,
) -> Result<Vec<RankedState>, Stop> {
    let input = Input::new(graph, task.maze, Difficulty::BONUS, None);
    let mut values_if =
        |is_needed: bool, name| is_needed.then(|| Measure::named(name).values(&input, meter)).transpose();
    let moves = values_if(counts_moves, "optimal_moves")?;
    let difficulty = values_if(!task.constraints.difficulty.is_any(), "difficulty")?;
    let box_changes = values_if(baseline.is_some(), "box_changes")?;
    let mut measured = Vec::new();
    for measure in task.order.measures() {
        measured.push((measure, measure.values(&input, meter)?));
    }
    let score = Score::new(task.order);
    let mut heuristic = task.heuristic();
    let mut scored = Vec::with_capacity(starts.len());
    for &index in starts {
        meter.spend(|| graph.bytes() + BYTES_PER_STATE * graph.len())?;
        let state = graph.state(index);
        let bounds = heuristic.bounds(&state);
        let value_of = |wanted: Measure| {
            let (_, values) = measured.iter().find(|(measure, _)| *measure == wanted).expect("the order names it");
            wanted.in_key(match (baseline, &moves, &box_changes) {
                (Some(baseline), Some(moves), Some(changes)) => baseline.fitness(Baseline {
                    difficulty: values[index],
                    moves: moves[index],
                    box_changes: changes[index],
                }),
                _ => values[index],
            })
        };
        let constraints = &task.constraints;
        let moves = moves.as_ref().map(|moves| moves[index] as u32);
        let is_player_fixed_on_goal =
            counts_moves && constraints.keeps_player_off_goals && task.maze.is_goal(state.player);
        let violation = constraints
            .violation(task.maze, &state, PushBounds::exactly(graph.depths[index]))
            .max(is_player_fixed_on_goal.into());
        let by_measures = constraints.violation_by_measures(moves, difficulty.as_ref().map(|scores| scores[index]));
        let score = score.with_measures(&task.view(&state, &bounds), value_of);
        scored.push(RankedState { index, score, moves, violation: violation.saturating_add(by_measures) });
    }
    Ok(scored)
}
