//! Ranking all solvable states of a maze. The measures for people need this, as each is computed on the whole graph.

use std::cmp::Reverse;

use rand::seq::SliceRandom;

use super::task::SearchTask;
use crate::board::{Floor, with_width};
use crate::control::{Meter, Stop};
use crate::generate::candidate::{Candidate, PullPath, SearchResult, Shortlist, Trace};
use crate::generate::objective::{Key, PushBounds, Score};
use crate::rate::human::{Difficulty, Graph, Measure};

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
    let graph = with_width!(task.maze, W => Graph::new(&Floor::<W>::new(task.maze), None, meter))?;
    let mut ranked = score_states(task, &graph, meter)?;
    ranked.shuffle(&mut task.run.rng());
    ranked.sort_by_key(|state| (state.violation, Reverse(state.score)));

    let mut shortlist = Shortlist::new(&task.constraints);
    for &state in &ranked {
        if state.violation > 0 || shortlist.threshold().is_some() {
            break;
        }
        shortlist.offer(state.score, task.maze, &graph.state(state.index), || state);
    }
    let candidate = |RankedState { index, score, .. }| {
        let pushes = graph.depths[index];
        let path = PullPath::from_solution(graph.state(index), graph.solution(index), pushes);
        task.candidate(path, score, PushBounds::exactly(pushes))
    };
    let candidates = shortlist.into_items_or(ranked.first().copied()).into_iter().map(candidate).collect();
    Ok(Ranking { candidates, states: graph.len() as u64 })
}

/// Scores every state that is not solved already.
fn score_states(task: &SearchTask<'_>, graph: &Graph, meter: &mut Meter) -> Result<Vec<RankedState>, Stop> {
    let mut measured: Vec<(Measure, Vec<f64>)> = Vec::new();
    for measure in task.order.measures() {
        measured.push((measure, measure.values(graph, task.maze, Difficulty::BONUS, None, meter)?));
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
        scored.push(RankedState {
            index,
            score: score.with_measures(&task.view(&state, &bounds), value_of),
            violation: task.constraints.violation(task.maze, &state, PushBounds::exactly(pushes)),
        });
    }
    Ok(scored)
}
