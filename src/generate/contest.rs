//! Evolving levels: against a solver, over new mazes, or both.
//!
//! A small population holds the best candidates. The solver's effort on them is measured up to a cap, which grows with
//! the work that is done, so a long run judges no fewer candidates at each cap than a short one.

use std::hash::BuildHasher;
use std::time::Duration;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::breed::{Arena, Breeder};
use super::method::Method;
use super::order::Key;
use super::pick::Pick;
use super::rival::{Terms, try_level};
use super::rounds::{Rounds, drive};
use super::run::{Found, Watcher, rng_of};
use super::shortlist::Shortlist;
use super::trace::Trace;
use super::{Dice, Search};
use crate::control::{Control, Stop};

/// The candidates in a round. The first rounds have fewer.
const ROUND: usize = 4;

/// The candidates that are kept as parents.
const MEMBERS: usize = 3;

/// The searches that are made before any mutation. Each is four times as long as the one before, up to a limit.
const FIRST_SEARCHES: u32 = 8;

/// The least cap. It is otherwise the work so far over this number, and is raised when that has doubled.
const FIRST_CAP: u64 = 500;
const CAPS_IN_WORK: u64 = 150;

/// The rounds after which a hasty search ends with any level that will do, and any search if the solver never worked.
const FEW_ROUNDS: usize = 4;

/// The most candidates that are remembered, so as not to measure them twice.
const MAX_SEEN: usize = 1 << 18;

/// How long past its time a table may be built, so that a small maze gets a level under any budget.
const GRACE: Duration = Duration::from_millis(250);

struct Contest<'a> {
    breeder: Breeder<'a>,
    number: u64,
    /// The best first.
    members: Vec<Pick>,
    /// Its scores may stem from a lower cap. A higher one could only raise them.
    shortlist: Shortlist<Pick>,
    seen: FxHashSet<u64>,
    cap: u64,
    trace: Trace,
    candidates: u64,
    searches: u32,
    /// The expansions so far, and those of them that went to searches.
    expanded: u64,
    searched: u64,
    round: usize,
    /// What went wrong with the solver, and whether it has ever worked.
    failure: Option<String>,
    has_worked: bool,
    rng: ChaCha8Rng,
}

enum Origin {
    /// A search of so many expansions.
    Search(u64),
    Mutation(usize),
    /// A member itself, measured to a higher cap.
    Again(usize),
}

struct Task {
    origin: Origin,
    seed: u64,
    /// The score at or below which the candidate is of no use.
    bar: Key,
}

struct Entrant {
    print: Option<u64>,
    /// The candidate, unless it fell short of the bar.
    pick: Option<Pick>,
    /// Whether the solver was tried on it, and what went wrong.
    trial: Option<Result<(), String>>,
}

pub(super) fn search(arena: Arena<'_>, method: &Method, number: u64, control: &Control, watcher: Watcher<'_>) -> Found {
    let limits = &control.within(method.budget.time.map(|time| time.saturating_add(GRACE))).silent();
    let mut contest = Contest {
        breeder: Breeder { arena, method, limits },
        number,
        members: Vec::new(),
        shortlist: Shortlist::new(method.demands.count, method.demands.is_lenient),
        seen: FxHashSet::default(),
        cap: 1,
        trace: Trace::default(),
        candidates: 0,
        // An outside solver may take all the time for one candidate, so the first must be worth having.
        searches: if method.is_against_outsider() { 4 } else { 0 },
        expanded: 0,
        searched: 0,
        round: 0,
        failure: None,
        has_worked: false,
        rng: rng_of(method.seed, number),
    };
    let (expanded, stop) = drive(&mut contest, method.budget, control, watcher);
    let mut picks = contest.shortlist.into_items();
    picks.extend(contest.members.first().filter(|_| picks.is_empty()).cloned());
    let failure = contest.failure.filter(|_| !contest.has_worked);
    Found { picks, expanded, generated: contest.candidates, stop, trace: contest.trace, failure }
}

impl Contest<'_> {
    fn origin(&mut self) -> Origin {
        let most = match self.breeder.arena {
            Arena::Given(maze, _) => (self.searched / 3).max(1000 * maze.goals().len() as u64),
            Arena::Designed(shape) => (self.searched / 16).max(200 * shape.boxes() as u64),
            Arena::Rooms(_) => 1 << 16,
        };
        let share = if matches!(self.breeder.arena, Arena::Rooms(_)) { 0 } else { self.breeder.method.search_share() };
        if self.searches >= FIRST_SEARCHES && !self.members.is_empty() && self.searched >= self.expanded / 100 * share {
            let [one, other] = [(); 2].map(|()| self.rng.random_range(0..self.members.len()));
            return Origin::Mutation(one.min(other));
        }
        let expansions = most.min(1 << (2 * self.searches.min(20)));
        (self.searches, self.searched) = (self.searches.saturating_add(1), self.searched + expansions);
        Origin::Search(expansions)
    }

    /// What a unit of resistance is worth. This tells apart the levels that the solver does not get through, and leans
    /// to those that are hard for a reason that holds for any solver.
    fn worth(&self, pick: &Pick) -> f64 {
        // Squaring rounds alike on every machine.
        let raised = |base: f64, squarings: u32| (0..squarings).fold(base, |it, _| it * it);
        let length = f64::from(pick.proved.0.max(1));
        match &pick.suite {
            Some(suite) => raised(f64::from(suite.depth().max(1)), 4),
            // A hundred times the effort makes up for a tenth of the length. The scale keeps the power within a float.
            None if self.breeder.method.favours_length() => raised(length.min(30_000.0) / 256.0, 7),
            None => raised(length, 3),
        }
    }
}

fn print(pick: &Pick) -> u64 {
    FxBuildHasher.hash_one(pick.maze.draw(&pick.trail.state).to_string())
}

impl Rounds for Contest<'_> {
    type Task = Task;
    type Outcome = Entrant;

    fn plan(&mut self) -> Vec<Task> {
        let is_done = self.breeder.method.is_hasty && self.shortlist.bar().is_some();
        if self.round >= FEW_ROUNDS && (is_done || self.failure.is_some() && !self.has_worked) {
            return Vec::new();
        }
        self.round += 1;
        // An outside solver's effort is in milliseconds, of which it may need hundreds to start.
        let least = if self.breeder.method.is_against_outsider() { 10 * FIRST_CAP } else { FIRST_CAP };
        let cap = (self.expanded.saturating_sub(self.searched) / CAPS_IN_WORK).max(least);
        let mut origins: Vec<Origin> = Vec::new();
        // The first candidate is made whatever the limits, so it is hardly measured.
        if self.round > 1 && cap >= 2 * self.cap {
            let is_capped = |&at: &usize| self.members[at].effort >= Some(self.cap);
            origins.extend((0..self.members.len()).filter(is_capped).map(Origin::Again));
            self.cap = cap;
        }
        if origins.is_empty() {
            origins.extend((0..self.round.min(ROUND)).map(|_| self.origin()));
        }
        let score = |at: usize| self.members.get(at).filter(|pick| pick.shortfall == 0).map_or(0, |pick| pick.score);
        let task = |origin: Origin| {
            let bar = match origin {
                Origin::Again(_) => 0,
                Origin::Mutation(parent) => score(parent),
                Origin::Search(_) => score(MEMBERS - 1),
            };
            Task { origin, seed: self.rng.random(), bar: bar.min(self.shortlist.bar().unwrap_or(0)) }
        };
        origins.into_iter().map(task).collect()
    }

    fn work(&self, task: &Task, allowance: u64, control: &Control) -> Result<(u64, Entrant), Stop> {
        let (method, mut dice) = (self.breeder.method, Dice::seed_from_u64(task.seed));
        let (cost, pick) = match task.origin {
            // An archive search spends all but a walk of what it is given.
            Origin::Search(expansions) if expansions / 2 > allowance && method.search == Search::Archive => {
                return Err(Stop::Expansions);
            }
            Origin::Search(expansions) => {
                self.breeder.search(self.number << 32 | u64::from(dice.random::<u32>()), expansions, control)?
            }
            Origin::Mutation(at) => self.breeder.mutate(&self.members[at], &mut dice, control)?,
            Origin::Again(at) => (1, Some(self.members[at].clone())),
        };
        let print = pick
            .as_ref()
            .map(print)
            .filter(|print| matches!(task.origin, Origin::Again(_)) || !self.seen.contains(print));
        let (solver, mut pick) = match (&method.against, print.and(pick)) {
            (Some(solver), Some(pick)) if pick.shortfall == 0 => (solver, pick),
            (_, pick) => return Ok((cost, Entrant { print, pick, trial: None })),
        };
        // The bits of a positive float are in the order of its value, so they serve as a key.
        let (worth, image) = (self.worth(&pick), dice.random_range(0..8));
        let bar = f64::from_bits(task.bar as u64) / worth;
        let terms = Terms { cap: self.cap, bar, allowance: allowance.saturating_sub(cost) };
        let trial = try_level(solver, (&pick.maze.draw(&pick.trail.state), image), terms, control)?;
        (pick.score, pick.effort) = ((trial.resistance * worth).to_bits().into(), Some(trial.effort));

        let pick = Some(pick).filter(|_| trial.resistance > bar || task.bar == 0);
        Ok((cost + trial.cost, Entrant { print, pick, trial: Some(trial.failure.map_or(Ok(()), Err)) }))
    }

    fn merge(&mut self, Entrant { print, pick, trial }: Entrant, expanded: u64) {
        self.expanded = expanded;
        match trial {
            Some(Err(failure)) => self.failure = Some(failure),
            Some(Ok(())) => self.has_worked |= self.round > 1,
            None => {}
        }
        if self.seen.len() == MAX_SEEN {
            self.seen.clear();
        }
        self.candidates += u64::from(print.is_some_and(|print| self.seen.insert(print)));
        let Some(pick) = pick else { return };
        if pick.shortfall == 0 {
            self.shortlist.offer(pick.score, &pick.maze, &pick.trail.state, || pick.clone());
        }
        self.members.retain(|other| other.trail.state != pick.trail.state || other.maze.empty() != pick.maze.empty());
        self.members.insert(self.members.partition_point(|other| other.merit() > pick.merit()), pick);
        self.members.truncate(MEMBERS);
        if let Some(effort) = self.members[0].effort {
            self.trace.note(expanded, u32::try_from(effort).unwrap_or(u32::MAX));
        }
    }

    fn bytes(&self) -> usize {
        let each = |pick: &Pick| size_of_val(&*pick.trail.legs) + 16 * pick.maze.size();
        self.members.iter().chain(self.shortlist.items()).map(each).sum::<usize>() + 27 * self.seen.capacity()
    }

    fn best(&self) -> (Key, String) {
        match self.members.first().filter(|pick| pick.shortfall == 0) {
            Some(Pick { score, effort: Some(effort), .. }) => (*score, format!("effort={effort}")),
            Some(pick) => (pick.score, format!("h={}", pick.proved.0)),
            None => (0, "none yet".to_owned()),
        }
    }
}
