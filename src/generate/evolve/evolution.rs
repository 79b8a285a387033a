//! The evolutionary loop.
//!
//! A small population holds the fittest candidates. Each round adds offspring, by fresh searches or by mutation. With a
//! solver, the fitness is its effort times the domain's weight. Without one, it is the candidate's score.
//!
//! The solver's effort is measured up to a cap that grows with the work done, so a long run tries no fewer candidates
//! at each cap than a short one.

use std::hash::BuildHasher;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::domain::{Domain, Individual, Offspring};
use super::population::Population;
use super::variation::Scope;
use crate::board::Board;
use crate::control::{Control, Stop};
use crate::generate::candidate::{Candidate, SearchResult, Shortlist, Trace};
use crate::generate::config::Config;
use crate::generate::cost_model;
use crate::generate::objective::Key;
use crate::generate::random::{FastRng, low_index};
use crate::generate::runs::{Rounds, Run, TaskResult, run_rounds};
use crate::generate::settings::Search;
use crate::generate::trial::{Adversary, MAX_CAP, SYMMETRIES, SolverOutcome, TrialLimits};
use crate::solve::{EXPANSIONS_PER_MILLISECOND, Solver};

/// The tasks of a round. The first rounds have fewer.
const TASKS_PER_ROUND: usize = 4;

/// The searches that are made before any mutation. Each is four times as long as the one before, up to a limit.
const FIRST_SEARCHES: u32 = 8;

/// An outside solver may take all the time for one candidate, so the shortest searches are left out for it.
const SEARCHES_SKIPPED_FOR_OUTSIDE_SOLVER: u32 = 4;

/// The least cap, in expansions, and for an outside solver in milliseconds, of which it may need hundreds to start.
const LEAST_CAP: u64 = 500;
const LEAST_OUTSIDE_CAP: u64 = 5000;

/// The cap is the work done outside searches, divided by this number. It is raised whenever that has doubled.
const WORK_PER_CAP: u64 = 8;

/// A task goes on making mutants until it has spent the cap divided by this. So tasks take about equally long,
/// however cheap their mutants are.
const TASKS_PER_CAP: u64 = 2;

/// One in so many tasks of mutation makes global mutants.
const TASKS_PER_GLOBAL_TASK: u64 = 2;

/// Once the work has grown fourfold since a search last gave a member, the searches' share is divided by this.
const FRUITLESS_SHARE_DIVISOR: u64 = 5;

/// The rounds after which a run may end early: with a feasible level if that will do, or if the solver never worked.
const FEWEST_ROUNDS: usize = 4;

/// The most levels that are remembered, so as not to try them twice.
const MAX_SEEN: usize = 1 << 18;

/// Makes one run of evolution.
pub(in crate::generate) fn evolve<D: Domain>(domain: &D, config: &Config, run: &Run<'_>) -> SearchResult {
    let is_outside = config.against().is_some_and(Solver::runs_program);
    let mut evolution = Evolution {
        domain,
        config,
        run,
        population: Population::new(),
        shortlist: Shortlist::new(config.constraints()),
        seen: FxHashSet::default(),
        // The first candidate is made whatever the limits, so the solver must spend next to nothing on it.
        cap: 1,
        least_cap: match config.against() {
            Some(Solver::Command(_)) => LEAST_OUTSIDE_CAP,
            _ if is_outside => LEAST_OUTSIDE_CAP * EXPANSIONS_PER_MILLISECOND,
            _ => LEAST_CAP,
        },
        trace: Trace::default(),
        generated: 0,
        searches: if is_outside { SEARCHES_SKIPPED_FOR_OUTSIDE_SOLVER } else { 0 },
        mutations: 0,
        expanded: 0,
        searched: 0,
        last_fruitful_search: 0,
        round: 0,
        solver_failure: None,
        has_solver_worked: false,
        rng: run.rng(),
    };
    let (expanded, stop) = run_rounds(&mut evolution, run);
    let solver_failure = if evolution.has_solver_worked { None } else { evolution.solver_failure };
    let candidates = evolution.shortlist.into_items_or(evolution.population.fittest().cloned());
    SearchResult {
        solver_failure,
        ..SearchResult::new(candidates, expanded, evolution.generated, stop, evolution.trace)
    }
}

struct Evolution<'a, D: Domain> {
    domain: &'a D,
    config: &'a Config,
    run: &'a Run<'a>,
    population: Population<D::Genome>,
    /// Its scores may stem from a lower cap.
    shortlist: Shortlist<Candidate>,
    /// Hashes of the levels that have been tried.
    seen: FxHashSet<u64>,
    cap: u64,
    least_cap: u64,
    trace: Trace,
    /// The distinct candidates so far.
    generated: u64,
    /// The tasks of either kind so far.
    searches: u32,
    mutations: u64,
    expanded: u64,
    /// The part of `expanded` that was given to searches.
    searched: u64,
    /// What `expanded` was when a search last gave a member.
    last_fruitful_search: u64,
    /// The rounds so far, without the retrials.
    round: usize,
    /// What last went wrong with the solver.
    solver_failure: Option<String>,
    has_solver_worked: bool,
    rng: ChaCha8Rng,
}

/// Where a task gets its individuals.
#[derive(Clone, Copy)]
enum Origin {
    Search {
        expansions: u64,
    },
    Mutation(Scope),
    /// The fittest outlasted a lower cap, and is tried again under the present one.
    Retrial,
}

struct Task {
    origin: Origin,
    seed: u64,
}

struct Evaluated<G> {
    /// A hash of the level.
    hash: u64,
    /// The individual, unless it is of no use.
    individual: Option<Individual<G>>,
    outcome: SolverOutcome,
}

impl<D: Domain> Evolution<'_, D> {
    fn can_end_early(&self) -> bool {
        let is_satisfied = self.run.ends_when_feasible && self.shortlist.threshold().is_some();
        let is_hopeless = self.solver_failure.is_some() && !self.has_solver_worked;
        self.round >= FEWEST_ROUNDS && (is_satisfied || is_hopeless)
    }

    /// The cap that the work so far would justify.
    fn earned_cap(&self) -> u64 {
        (self.expanded.saturating_sub(self.searched) / WORK_PER_CAP).min(MAX_CAP)
    }

    fn raise_cap_if_due(&mut self) {
        let cap = self.earned_cap().max(self.least_cap);
        if self.round > 0 && cap >= 2 * self.cap {
            self.cap = cap;
        }
    }

    /// Drops the fittest, whose score was a guess that a retrial has now replaced. A retrial is a round of its
    /// own, so the fittest is still the same.
    fn forget_fittest(&mut self) {
        let old = self.population.members.remove(0).candidate;
        self.shortlist.remove(|other| other.path.state == old.path.state);
        for member in self.population.members.iter().filter(|member| member.candidate.is_feasible()) {
            member.candidate.offer_to(&mut self.shortlist);
        }
    }

    /// Mutations if the searches have had their share of the work, and else a search.
    fn next_origin(&mut self) -> Origin {
        let is_feasible = self.population.fittest().is_some_and(Candidate::is_feasible);
        let is_fruitless = is_feasible && self.expanded / 4 > self.last_fruitful_search;
        let share = self.domain.search_share() / if is_fruitless { FRUITLESS_SHARE_DIVISOR } else { 1 };
        let has_searched_enough = self.searches >= FIRST_SEARCHES && self.searched >= self.expanded / 100 * share;
        if has_searched_enough && self.population.fittest().is_some() {
            self.mutations += 1;
            return Origin::Mutation(if self.mutations % TASKS_PER_GLOBAL_TASK == 1 {
                Scope::Global
            } else {
                Scope::Local
            });
        }
        let expansions = 4u64.pow(self.searches.min(20)).min(self.domain.longest_search(self.searched));
        self.searches = self.searches.saturating_add(1);
        self.searched += expansions;
        Origin::Search { expansions }
    }

    fn breed(
        &self,
        origin: Origin,
        population: &Population<D::Genome>,
        allowance: u64,
        rng: &mut FastRng,
        control: &Control,
    ) -> Result<Offspring<D::Genome>, Stop> {
        let members = &population.members;
        match origin {
            // MAP-Elites spends nearly all that it is given, so such a search is known not to fit.
            Origin::Search { expansions } if expansions / 2 > allowance && self.config.search() == Search::Archive => {
                Err(Stop::Expansions)
            }
            Origin::Search { expansions } => {
                let number = self.run.number << 32 | u64::from(rng.random::<u32>());
                self.domain.create(number, expansions, control)
            }
            Origin::Mutation(scope) => self.domain.mutate(&members[low_index(rng, members.len())], scope, rng, control),
            Origin::Retrial => Ok(Offspring { cost: cost_model::TASK, individual: Some(members[0].clone()) }),
        }
    }

    /// Gives a feasible individual its fitness, if there is a solver. It is of use only if that is above `threshold`,
    /// which a retrial does not have.
    fn evaluate(
        &self,
        mut individual: Individual<D::Genome>,
        (board, hash): (&Board, u64),
        threshold: Option<Key>,
        allowance: u64,
        control: &Control,
    ) -> Result<TaskResult<Evaluated<D::Genome>>, Stop> {
        let Some(solver) = self.config.against().filter(|_| individual.candidate.is_feasible()) else {
            let output = Evaluated { hash, individual: Some(individual), outcome: SolverOutcome::Unknown };
            return Ok(TaskResult { cost: 0, output });
        };
        // The bits of a positive float are in the order of its value, so they serve as a score.
        let weight = self.domain.fitness_weight(&individual);
        let (is_retrial, threshold) = (threshold.is_none(), threshold.unwrap_or(0));
        let least_effort = f64::from_bits(threshold as u64) / weight;
        let limits = TrialLimits { cap: self.cap, threshold: least_effort, allowance, is_retrial };
        let adversary = Adversary { solver, is_repeatable: self.run.budget.is_repeatable() };
        let symmetry = 1 + (hash % u64::from(SYMMETRIES - 1)) as u8;
        let trial = adversary.run_trial(board, symmetry, limits, control)?;
        individual.candidate.score = (trial.estimate as f64 * weight).to_bits().into();
        individual.candidate.effort = Some(trial.effort);
        individual.candidate.outlasted_cap = trial.outlasted_cap;
        let is_useful = individual.candidate.score > threshold || threshold == 0;
        let output = Evaluated { hash, individual: is_useful.then_some(individual), outcome: trial.outcome };
        Ok(TaskResult { cost: trial.cost, output })
    }
}

impl<D: Domain> Rounds for Evolution<'_, D> {
    type Task = Task;
    type Output = (Origin, Vec<Evaluated<D::Genome>>);

    fn plan(&mut self) -> Vec<Task> {
        if self.can_end_early() {
            return Vec::new();
        }
        self.raise_cap_if_due();
        let outlasted_cap = self.population.fittest().and_then(|fittest| fittest.outlasted_cap);
        let origins = if outlasted_cap.is_some_and(|cap| cap < self.cap) {
            vec![Origin::Retrial]
        } else {
            self.round += 1;
            (0..self.round.min(TASKS_PER_ROUND)).map(|_| self.next_origin()).collect()
        };
        origins.into_iter().map(|origin| Task { origin, seed: self.rng.random() }).collect()
    }

    fn work(&self, task: &Task, allowance: u64, control: &Control) -> Result<TaskResult<Self::Output>, Stop> {
        let mut rng = FastRng::seed_from_u64(task.seed);

        let is_retrial = matches!(task.origin, Origin::Retrial);
        let repeats = matches!(task.origin, Origin::Mutation(_)) && self.config.against().is_some();
        let least_cost = if repeats { self.earned_cap().min(self.cap) / TASKS_PER_CAP } else { 0 };
        // The task's own copy lets it build on the mutants that it has made.
        let mut population = Population { members: self.population.members.clone() };
        let mut results = Vec::new();
        let mut hashes = FxHashSet::default();
        let mut cost = 0;
        while cost <= least_cost {
            control.check()?;
            let left = allowance.checked_sub(cost).ok_or(Stop::Expansions)?;
            let offspring = self.breed(task.origin, &population, left, &mut rng, control)?;

            cost += offspring.cost.max(cost_model::TASK);
            let Some(individual) = offspring.individual else { continue };
            let board = individual.candidate.board();
            let hash = FxBuildHasher.hash_one(&board);
            if !is_retrial && (self.seen.contains(&hash) || !hashes.insert(hash)) {
                continue;
            }
            let threshold = population.threshold(&individual.candidate).min(self.shortlist.threshold().unwrap_or(0));
            let threshold = (!is_retrial).then_some(threshold);
            let evaluated =
                self.evaluate(individual, (&board, hash), threshold, allowance.saturating_sub(cost), control)?;
            cost += evaluated.cost;
            if let Some(individual) = &evaluated.output.individual {
                population.offer(individual.clone());
            }
            results.push(evaluated.output);
        }
        Ok(TaskResult { cost, output: (task.origin, results) })
    }

    fn merge(&mut self, (origin, results): Self::Output, expanded: u64) {
        self.expanded = expanded;
        for Evaluated { hash, individual, outcome } in results {
            match outcome {
                SolverOutcome::Failed(failure) => self.solver_failure = Some(failure),
                // Under the first round's cap even a broken solver is stopped before it can fail.
                SolverOutcome::Worked => self.has_solver_worked |= self.cap > 1,
                SolverOutcome::Unknown => {}
            }
            if self.seen.len() == MAX_SEEN {
                self.seen.clear();
            }
            self.generated += u64::from(self.seen.insert(hash));
            let Some(individual) = individual else { continue };
            if matches!(origin, Origin::Retrial) {
                self.forget_fittest();
            }
            if individual.candidate.is_feasible() {
                individual.candidate.offer_to(&mut self.shortlist);
            }
            if self.population.offer(individual) && matches!(origin, Origin::Search { .. }) {
                self.last_fruitful_search = expanded;
            }
        }
        if let Some(effort) = self.population.fittest().and_then(|fittest| fittest.effort) {
            self.trace.note(expanded, u32::try_from(effort).unwrap_or(u32::MAX));
        }
    }

    fn bytes(&self) -> usize {
        let candidates = self.population.members.iter().map(|member| &member.candidate).chain(self.shortlist.items());
        let bytes = |candidate: &Candidate| size_of_val(&*candidate.path.pulls) + 16 * candidate.maze.size();
        // An entry of the set takes 9 bytes, and while the set doubles it holds both its old memory and its new.
        candidates.map(bytes).sum::<usize>() + 3 * 9 * self.seen.capacity()
    }

    fn candidate(&self) -> Option<Candidate> {
        self.shortlist.items().next().cloned()
    }

    fn best(&self) -> (Key, String) {
        match self.population.fittest() {
            Some(best) if best.is_feasible() => match best.effort {
                Some(effort) => (best.score, format!("effort={effort}")),
                None => (best.score, format!("h={}", best.pushes.lower)),
            },
            _ => (0, "none yet".to_owned()),
        }
    }
}
