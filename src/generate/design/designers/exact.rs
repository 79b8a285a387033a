//! Hill climbing over small mazes, with restarts. All states of each maze are searched, so its value is exact: the
//! optimal pushes of its farthest state, or the measures for people of its best one.

use std::sync::Arc;

use rand::{Rng, SeedableRng};

use crate::board::{Floor, Maze};
use crate::control::{Meter, Stop};
use crate::generate::candidate::{Candidate, PullPath, SearchResult, Trace};
use crate::generate::config::{Config, Designer, Evaluation};
use crate::generate::cost_model;
use crate::generate::design::layout::{random_maze, varied_maze};
use crate::generate::objective::{Band, PushBounds, Score};
use crate::generate::random::FastRng;
use crate::generate::runs::{Run, RunProgress};
use crate::generate::search::by_moves::MoveSearch;
use crate::generate::search::{SearchTask, exhaustive};
use crate::generate::settings::{SMALL_MAZE_WORDS, Settings, Shape};
use crate::heuristic::PatternDatabases;
use crate::state_space::StateSpace;

pub(super) const DESIGNER: Designer = Designer {
    name: "exact",
    summary: "hill climbing, with all the states of each maze searched",
    suits,
    evaluation: Evaluation::AllStates,
    design,
};

/// The most states that a maze may be expected to have for all of them to be searched.
const MAX_EXPECTED_STATES: u64 = 250_000;

/// The mazes in a row that may bring no gain before the climb starts again.
const PATIENCE: u32 = 300;

/// The work, in whole state spaces, after which a feasible level will do in place of one with the very pushes aimed at.
const SPACES_BEFORE_SETTLING: u64 = 20;

/// The expansions between two looks at the clock.
const CHECK_INTERVAL: u64 = 256;

fn suits(shape: &Shape, settings: &Settings) -> bool {
    let has_few_states = shape.is_small() && shape.expected_states() <= MAX_EXPECTED_STATES;
    settings.has_measures()
        || settings.moves.is_some()
        || has_few_states && settings.allows_breadth_first() && settings.against.is_none()
}

fn design(shape: &Shape, config: &Config, run: &Run<'_>) -> SearchResult {
    let mut rng = FastRng::seed_from_u64(run.rng().random());
    let range = range_of(config);
    // The levels of a set should spread over the range, and not crowd at its upper end.
    let target = if range.has_upper_end() {
        rng.random_range(range.least.max(config.constraints().pushes.least)..=range.most)
    } else {
        u32::MAX
    };
    let meter = Meter::new(run.budget, run.control, CHECK_INTERVAL);
    let mut climb = Climb {
        shape,
        config,
        run,
        target,
        meter,
        current: None,
        tries_without_gain: 0,
        best: None,
        trace: Trace::default(),
        generated: 0,
    };
    let stop = if config.order().has_measures() {
        climb.run(&mut rng, &mut Climb::best_by_measures)
    } else if shape.words() <= 2 {
        climb.run_by_length::<2>(&mut rng)
    } else {
        climb.run_by_length::<SMALL_MAZE_WORDS>(&mut rng)
    };
    let Climb { best, meter, generated, trace, .. } = climb;
    let candidates = best.into_iter().collect();
    SearchResult::new(candidates, meter.expanded(), generated, stop, trace)
}

/// The range that lengths are aimed at in: that of the moves if there is one, and else that of the pushes.
fn range_of(config: &Config) -> Band {
    let constraints = config.constraints();
    if constraints.moves == Band::ANY { constraints.pushes } else { constraints.moves }
}

struct Climb<'a> {
    shape: &'a Shape,
    config: &'a Config,
    run: &'a Run<'a>,
    /// The pushes or moves that are aimed at. No state that needs more is searched.
    target: u32,
    meter: Meter,
    /// The candidate whose maze is varied.
    current: Option<Candidate>,
    tries_without_gain: u32,
    best: Option<Candidate>,
    trace: Trace,
    generated: u64,
}

/// The best state found on one maze. A search that the budget stops may still have found one.
struct Searched {
    candidate: Option<Candidate>,
    stop: Option<Stop>,
}

impl Climb<'_> {
    fn run_by_length<const W: usize>(&mut self, rng: &mut FastRng) -> Stop {
        if self.config.constraints().moves != Band::ANY {
            let mut search = MoveSearch::<W>::for_constraints(self.config.constraints());
            return self.run(rng, &mut |climb, maze| climb.farthest_by_moves(maze, &mut search));
        }
        let mut space = StateSpace::<W>::default();
        self.run(rng, &mut |climb, maze| climb.farthest_state(maze, &mut space))
    }

    fn run(&mut self, rng: &mut FastRng, search: &mut dyn FnMut(&mut Self, Maze) -> Searched) -> Stop {
        loop {
            if self.tries_without_gain >= PATIENCE {
                self.current = None;
            }
            let maze = match &self.current {
                Some(current) => varied_maze(self.shape, &current.maze, self.config.split(), rng),
                None => random_maze(self.shape, self.config.split(), rng),
            };
            if let Some(maze) = maze {
                let Searched { candidate, stop } = search(self, maze);
                self.tries_without_gain += 1;
                if let Some(candidate) = candidate {
                    self.consider(candidate);
                }
                if let Some(stop) = stop {
                    return stop;
                }
            }
            self.report_if_due();
            if self.is_done() {
                return Stop::Exhausted;
            }
            for _ in 0..cost_model::SMALL_LAYOUT {
                if let Err(stop) = self.meter.spend(|| 0) {
                    return stop;
                }
            }
        }
    }

    /// Moves to a candidate that is no worse, so that the climb can cross a plateau.
    fn consider(&mut self, candidate: Candidate) {
        let rank = Some(candidate.rank());
        let current_rank = self.current.as_ref().map(Candidate::rank);
        if rank > current_rank {
            self.tries_without_gain = 0;
        }
        if rank > self.best.as_ref().map(Candidate::rank) {
            self.best = Some(candidate.clone());
            self.trace.note(self.meter.expanded(), self.best_value());
        }
        if rank >= current_rank {
            self.current = Some(candidate);
        }
    }

    fn feasible_best(&self) -> Option<&Candidate> {
        self.best.as_ref().filter(|best| best.is_feasible())
    }

    /// The length of the best feasible level, or with measures its first feature.
    fn best_value(&self) -> u32 {
        let order = self.config.order();
        match self.feasible_best() {
            Some(best) if order.has_measures() => Score::new(order).first_value(best.score),
            Some(best) => best.moves.unwrap_or(best.pushes.lower),
            None => 0,
        }
    }

    fn report_if_due(&mut self) {
        let Some(done) = self.meter.report_due() else { return };
        let name = if self.config.order().has_measures() { "score" } else { "length" };
        let value = self.best_value();
        let best = format!("{name}={value}");
        (self.run.report)(RunProgress { expanded: self.meter.expanded(), done, best_score: value.into(), best });
    }

    fn is_done(&self) -> bool {
        let Some(best) = self.feasible_best() else { return false };
        if best.moves.unwrap_or(best.pushes.lower) == self.target && !self.config.order().has_measures() {
            return true;
        }
        let has_target = range_of(self.config).has_upper_end();
        let has_tried_long = || self.meter.expanded() > SPACES_BEFORE_SETTLING * self.shape.expected_states();
        self.run.ends_when_feasible && (!has_target || has_tried_long())
    }

    fn best_by_measures(&mut self, maze: Maze) -> Searched {
        let maze = &Arc::new(maze);
        let mut pdbs = PatternDatabases::new(maze);
        let ranking = pdbs.extend(maze, self.config.pattern_size(), self.meter.control()).and_then(|()| {
            let constraints = *self.config.constraints();
            let task = SearchTask { maze, pdbs: &pdbs, order: self.config.order(), constraints, run: *self.run };
            exhaustive::rank(&task, &mut self.meter)
        });
        match ranking {
            Ok(mut ranking) => {
                self.generated += ranking.states;
                Searched { candidate: ranking.candidates.pop(), stop: None }
            }
            Err(stop) => Searched { candidate: None, stop: Some(stop) },
        }
    }

    fn farthest_by_moves<const W: usize>(&mut self, maze: Maze, search: &mut MoveSearch<W>) -> Searched {
        let floor = Floor::<W>::new(&maze);
        let constraints = self.config.constraints();
        let stop = search.run(&floor, constraints, self.target, &mut self.meter).err();
        self.generated += search.arrangements();
        let start = search.best_start(&floor, constraints);
        Searched {
            candidate: start.map(|start| search.candidate(&Arc::new(maze), &start, constraints, self.run.number)),
            stop,
        }
    }

    /// Searches the maze breadth-first, as far as the target.
    fn farthest_state<const W: usize>(&mut self, maze: Maze, space: &mut StateSpace<W>) -> Searched {
        let floor = Floor::<W>::new(&maze);
        space.restart(floor.solved());
        let mut stop = None;
        while space.next().is_some_and(|(_, pushes)| pushes < self.target) {
            if let Err(cause) = self.meter.spend(|| space.bytes()) {
                stop = Some(cause);
                break;
            }
            space.expand(&floor);
        }
        self.generated += space.states().len() as u64;

        let constraints = self.config.constraints();
        let candidate = farthest_off_goals(space, &floor, constraints.keeps_player_off_goals).map(|index| {
            let (state, solution, pushes) = space.solution(index);
            let path = PullPath::from_solution(state, solution, pushes);
            let bounds = PushBounds::exactly(pushes);
            Candidate::new(Arc::new(maze), path, pushes.into(), bounds, constraints, self.run.number)
        });
        Searched { candidate, stop }
    }
}

/// Of the unsolved states that have the fewest boxes on goals, the index of the farthest. With `counts_player`, a
/// player who can stand only on goals counts as one more box.
fn farthest_off_goals<const W: usize>(space: &StateSpace<W>, floor: &Floor<W>, counts_player: bool) -> Option<usize> {
    let mut chosen = None;
    let mut fewest = usize::MAX;
    for (index, (position, pushes)) in space.states().enumerate().rev() {
        if pushes == 0 || fewest == 0 {
            break;
        }
        let is_player_on_goal = counts_player && position.reach.is_subset(&floor.goals);
        let on_goals = (position.boxes & floor.goals).len() + usize::from(is_player_on_goal);
        if on_goals < fewest {
            fewest = on_goals;
            chosen = Some(index);
        }
    }
    chosen
}
