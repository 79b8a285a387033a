//! Choosing start states by their fewest moves, which a breadth-first search over single steps knows exactly.

use std::cmp::Reverse;
use std::sync::Arc;

use super::task::SearchTask;
use crate::board::{Cell, CellSet, Floor, Maze, State, Way, with_width};
use crate::control::{Meter, Stop};
use crate::generate::candidate::{Candidate, PullPath, SearchResult, Shortlist, Trace};
use crate::generate::objective::{Constraints, Key, PushBounds};
use crate::state_space::{BreadthFirst, Layer, MoveSpace};

/// The states of one maze with their fewest moves. Its memory is kept between mazes.
#[derive(Default)]
pub(in crate::generate) struct MoveSearch<const W: usize> {
    moves: MoveSpace<W>,
    /// The fewest pushes, if the search has been asked for them.
    pushes: Option<BreadthFirst<W>>,
}

/// A state that a level could start from.
#[derive(Clone, Copy)]
pub(in crate::generate) struct Start<const W: usize> {
    pub boxes: CellSet<W>,
    pub player: Cell,
    moves: u32,
    pushes: PushBounds,
    /// Its place in the search over pulls.
    place: Option<usize>,
    pub violation: u32,
}

impl<const W: usize> Start<W> {
    /// Among states of equal moves, one with more pushes is less of a mere walk.
    fn score(&self) -> Key {
        Key::from(self.moves) << 32 | Key::from(self.pushes.upper)
    }

    fn state(&self) -> State {
        State { boxes: self.boxes.iter().collect(), player: self.player }
    }
}

impl<const W: usize> MoveSearch<W> {
    /// A search that finds the fewest pushes too.
    pub fn with_pushes() -> Self {
        Self { moves: MoveSpace::default(), pushes: Some(BreadthFirst::default()) }
    }

    /// A search that finds what `constraints` need.
    pub fn for_constraints(constraints: &Constraints) -> Self {
        if constraints.has_fewest_moves() { Self::default() } else { Self::with_pushes() }
    }

    /// Searches a maze as far as `most_moves`. If it is stopped, what it has found can still be used.
    pub fn run(
        &mut self,
        floor: &Floor<W>,
        constraints: &Constraints,
        most_moves: u32,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let mut ended = Ok(());
        if let Some(space) = &mut self.pushes {
            space.restart(floor);
            let most_pushes = most_moves.min(constraints.pushes.most);
            while ended.is_ok() && space.next().is_some_and(|(_, pushes)| pushes < most_pushes) {
                ended = meter.spend(|| space.bytes()).map(|()| _ = space.expand(floor, Way::Pull, None));
            }
        }
        self.moves.search(floor, most_moves, &|_| true, meter).and(ended)
    }

    pub fn arrangements(&self) -> u64 {
        self.moves.arrangements() as u64
    }

    /// A start for each layer, the longest first. If the pushes are known, there is one for each region in the layer.
    pub fn starts<'a>(
        &'a self,
        floor: &'a Floor<W>,
        constraints: &'a Constraints,
    ) -> impl Iterator<Item = Start<W>> + 'a {
        let layers = self.moves.layers().rev().filter(|layer| layer.boxes != floor.goals);
        layers.flat_map(move |Layer { boxes, mut players, moves, pushes }| {
            std::iter::from_fn(move || {
                let player = (players - floor.goals).first().or(players.first())?;
                let (place, pushes) = match &self.pushes {
                    Some(space) => {
                        let position = floor.position(boxes, player);
                        players = players - position.reach;
                        let place = space.number_of(&position);
                        // A state that the search over pulls lacks needs too many.
                        let too_many = constraints.pushes.most.saturating_add(1);
                        (place, PushBounds::exactly(place.map_or(too_many, |place| space.depth(place))))
                    }
                    None => {
                        players = CellSet::EMPTY;
                        (None, PushBounds { lower: 1, upper: pushes })
                    }
                };
                let is_on_goal = constraints.keeps_player_off_goals && floor.goals.contains(player);
                let is_unproved = self.pushes.is_some() && place.is_none();
                let violation = constraints.violation_of((boxes & floor.goals).len(), pushes, Some(moves));
                let violation = violation.max(u32::from(is_on_goal || is_unproved));
                Some(Start { boxes, player, moves, pushes, place, violation })
            })
        })
    }

    /// The start that comes nearest to the constraints, and among those the longest.
    pub fn best_start(&self, floor: &Floor<W>, constraints: &Constraints) -> Option<Start<W>> {
        let mut best: Option<Start<W>> = None;
        for start in self.starts(floor, constraints) {
            match best {
                Some(best) if best.violation == 0 && start.moves < best.moves => break,
                Some(best) if (best.violation, Reverse(best.score())) <= (start.violation, Reverse(start.score())) => {}
                _ => best = Some(start),
            }
        }
        best
    }

    /// The candidate of a start. Its path has the fewest moves or the fewest pushes, whichever `constraints` call for.
    pub fn candidate(&self, maze: &Arc<Maze>, start: &Start<W>, constraints: &Constraints, run: u64) -> Candidate {
        let path = match self.pushes.as_ref().zip(start.place).filter(|_| !constraints.has_fewest_moves()) {
            Some((space, place)) => {
                PullPath::from_solution(start.state(), space.pushes(Way::Pull, place), space.depth(place))
            }
            None => PullPath::of_single_pushes(
                start.state(),
                self.moves.solution(&Floor::new(maze), start.boxes, start.player),
            ),
        };
        let candidate = Candidate::new(Arc::clone(maze), path, start.score(), start.pushes, constraints, run);
        Candidate { moves: Some(start.moves), violation: start.violation, ..candidate }
    }
}

/// The states of a given maze whose fewest moves are in the range, the longest first.
pub(in crate::generate) fn search(task: &SearchTask<'_>) -> SearchResult {
    with_width!(task.maze, W => search_within::<W>(task))
}

fn search_within<const W: usize>(task: &SearchTask<'_>) -> SearchResult {
    let SearchTask { maze, constraints, run, .. } = task;
    let floor = Floor::<W>::new(maze);
    let mut meter = Meter::new(run.budget, run.control, maze.check_interval());
    let mut search = MoveSearch::for_constraints(constraints);
    let stop = search.run(&floor, constraints, constraints.moves.most, &mut meter).err().unwrap_or(Stop::Exhausted);

    let mut shortlist = Shortlist::new(constraints);
    let mut fewest_moves = 0;
    for start in search.starts(&floor, constraints).filter(|start| start.violation == 0) {
        if start.moves < fewest_moves {
            break;
        }
        shortlist.offer(start.score(), maze, &start.state(), || start);
        fewest_moves = shortlist.threshold().map_or(0, |score| (score >> 32) as u32);
    }
    let starts = shortlist.into_items_or(search.best_start(&floor, constraints));
    let candidates = starts.iter().map(|start| search.candidate(maze, start, constraints, run.number)).collect();
    let mut trace = Trace::default();
    trace.note(meter.expanded(), starts.first().map_or(0, |best| best.moves));
    SearchResult::new(candidates, meter.expanded(), search.arrangements(), stop, trace)
}
