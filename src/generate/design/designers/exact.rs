//! Hill climbing over small mazes, with restarts. All states of each maze are searched, so its value is exact: the
//! optimal pushes of its farthest state, or the measures for people of its best one.

use std::cmp::Reverse;
use std::sync::Arc;

use rand::{Rng, SeedableRng};

use crate::board::{Floor, Maze};
use crate::control::{Meter, Stop};
use crate::generate::candidate::{Candidate, SearchResult, Trace};
use crate::generate::config::{Config, Designer, Evaluation};
use crate::generate::cost_model;
use crate::generate::layout::{random_maze, varied_maze};
use crate::generate::local_search::{Landscape, Try, local_search};
use crate::generate::objective::{Band, Constraints, Key, Order, Score};
use crate::generate::random::FastRng;
use crate::generate::runs::{Run, RunProgress};
use crate::generate::search::by_moves::MoveSearch;
use crate::generate::search::farthest::{Farthest, Query, Searched};
use crate::generate::search::{SearchTask, exhaustive};
use crate::generate::settings::{SMALL_MAZE_WORDS, Settings, Shape};
use crate::heuristic::PatternDatabases;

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
const CHECK_INTERVAL: u64 = 1024;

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
        // Each box that starts off its goal takes a push.
        let to_push = shape.boxes.saturating_sub(config.max_on_goals()) as u32;
        rng.random_range(range.least.max(config.constraints().pushes.least).max(to_push)..=range.most)
    } else {
        u32::MAX
    };
    let mut constraints = *config.constraints();
    let Band { least, most } = constraints.difficulty;
    if run.ends_when_feasible && config.is_aimed_at_range() && most < u32::MAX {
        constraints.difficulty.most = rng.random_range((least + 1).min(most)..=most.min(100));
    }
    let meter = Meter::new(run.budget, run.control, CHECK_INTERVAL);
    let mut climb =
        Climb { shape, config, run, constraints, target, meter, best: None, trace: Trace::default(), generated: 0 };
    let stop = if config.order().has_measures() {
        climb.run(&mut rng, &mut |climb, maze, _| climb.best_by_measures(maze))
    } else if config.constraints().moves == Band::ANY {
        let mut farthest = Farthest::new(shape);
        climb.run(&mut rng, &mut |climb, maze, rng| climb.farthest_by_pushes(maze, &mut farthest, rng))
    } else if shape.words() <= 2 {
        climb.run_by_moves::<2>(&mut rng)
    } else {
        climb.run_by_moves::<SMALL_MAZE_WORDS>(&mut rng)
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
    /// Those of the configuration, but a range of difficulty ends at the value that is aimed at.
    constraints: Constraints,
    /// The pushes or moves that are aimed at. No state that needs more is searched.
    target: u32,
    meter: Meter,
    best: Option<Candidate>,
    trace: Trace,
    generated: u64,
}

/// Searches all states of a maze for its best level.
type Judge<'j, 'a> = &'j mut dyn FnMut(&mut Climb<'a>, Maze, &mut FastRng) -> Searched;

/// The mazes of a climb, as one judge sees them.
struct Mazes<'j, 'a> {
    climb: &'j mut Climb<'a>,
    judge: Judge<'j, 'a>,
    rng: &'j mut FastRng,
}

impl Landscape for Mazes<'_, '_> {
    type Point = Candidate;
    type Rank = (Reverse<u32>, Key);

    fn rank(candidate: &Candidate) -> Self::Rank {
        candidate.rank()
    }

    fn goes_on(&self, tries_without_gain: u32) -> bool {
        tries_without_gain < PATIENCE
    }

    fn try_neighbour(&mut self, current: Option<&Candidate>, _: Option<Self::Rank>) -> Result<Try<Candidate>, Stop> {
        let Self { climb, judge, rng } = self;
        let split = climb.config.split();
        let maze = match current {
            Some(current) => varied_maze(climb.shape, &current.maze, split, rng),
            None => random_maze(climb.shape, split, rng),
        };
        // The current maze may have no neighbour in the split, so such a try has to count.
        let mut tried = if split.is_some() { Try::Failed } else { Try::Void };
        if let Some(maze) = maze {
            let Searched { candidate, states, stop } = judge(climb, maze, rng);
            climb.generated += states;
            tried = candidate.inspect(|candidate| climb.keep_if_best(candidate)).map_or(Try::Failed, Try::Found);
            stop.map_or(Ok(()), Err)?;
        }
        climb.report_if_due();
        if climb.is_done() {
            return Err(Stop::Exhausted);
        }
        climb.meter.spend_at_once(cost_model::SMALL_LAYOUT, || 0)?;
        Ok(tried)
    }
}

impl<'a> Climb<'a> {
    fn run_by_moves<const W: usize>(&mut self, rng: &mut FastRng) -> Stop {
        let mut search = MoveSearch::<W>::for_constraints(self.config.constraints());
        self.run(rng, &mut |climb, maze, _| climb.farthest_by_moves(maze, &mut search))
    }

    fn run(&mut self, rng: &mut FastRng, judge: Judge<'_, 'a>) -> Stop {
        loop {
            if let Err(stop) = local_search(&mut Mazes { climb: self, judge, rng }, None) {
                return stop;
            }
            // A quick run by measures for people is one climb, whose top differs from run to run.
            if self.run.ends_when_feasible && self.feasible_best().is_some() {
                return Stop::Exhausted;
            }
            // The length that was drawn may be too short for all the boxes to leave their goals.
            if self.feasible_best().is_none() && self.target < range_of(self.config).most {
                self.target += 1;
            }
        }
    }

    fn keep_if_best(&mut self, candidate: &Candidate) {
        if Some(candidate.rank()) > self.best.as_ref().map(Candidate::rank) {
            self.best = Some(candidate.clone());
            self.trace.note(self.meter.expanded(), self.best_value());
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
        (self.run.report)(RunProgress {
            expanded: self.meter.expanded(),
            done,
            best_score: value.into(),
            best,
            candidate: &|| self.best.clone(),
        });
    }

    fn is_done(&self) -> bool {
        let Some(best) = self.feasible_best() else { return false };
        if self.config.has_measures() {
            let difficulty = self.constraints.difficulty;
            let is_near_top = self.best_value() / 100 + 1 >= difficulty.most;
            return (is_near_top && *self.config.order() == Order::by_difficulty())
                || (self.config.is_aimed_at_range() && !difficulty.has_upper_end());
        }
        if best.moves.unwrap_or(best.pushes.lower) == self.target {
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
            let constraints = self.constraints;
            let task = SearchTask { maze, pdbs: &pdbs, order: self.config.order(), constraints, run: *self.run };
            exhaustive::rank(&task, &mut self.meter)
        });
        match ranking {
            Ok(mut ranking) => Searched { candidate: ranking.candidates.pop(), states: ranking.states, stop: None },
            Err(stop) => Searched { candidate: None, states: 0, stop: Some(stop) },
        }
    }

    fn farthest_by_moves<const W: usize>(&mut self, maze: Maze, search: &mut MoveSearch<W>) -> Searched {
        let floor = Floor::<W>::new(&maze);
        let constraints = self.config.constraints();
        let stop = search.run(&floor, constraints, self.target, &mut self.meter).err();
        let start = search.best_start(&floor, constraints);
        let candidate = start.map(|start| search.candidate(&Arc::new(maze), &start, constraints, self.run.number));
        Searched { candidate, states: search.arrangements(), stop }
    }

    fn farthest_by_pushes(&mut self, maze: Maze, farthest: &mut Farthest, rng: &mut FastRng) -> Searched {
        let query = Query {
            constraints: self.config.constraints(),
            most_pushes: self.target,
            pushes_to_beat: self.best_value(),
            run: self.run.number,
        };
        farthest.search(maze, &query, &mut self.meter, rng)
    }
}
