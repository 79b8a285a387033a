//! How well a level stands up to a solver, or to a list of them.

use serde::{Deserialize, Serialize};

use crate::base::{Error, ErrorKind, Result};
use crate::board::Board;
use crate::control::{Control, Stop};
use crate::record::Status;
use crate::solve::{Race, Solver, try_solver};

/// The turns and mirror images of a board.
pub(super) const SYMMETRIES: u8 = 8;

/// The highest cap, however long a run is. `auto` takes a minute or two for it.
pub(super) const MAX_CAP: u64 = 3_000_000;

/// A level that outlasts its cap is taken to need this many times as much.
const BEYOND_CAP: u64 = 3;

/// The second symmetry gets the cap divided by this, and its effort counts this many times.
const SECOND_SYMMETRY_FACTOR: u64 = 4;

/// Proving a solution best takes far longer than finding one. So where `optimal` is stopped, it is taken to need
/// this many times the effort of `auto` more.
const PROOF_FACTOR: u64 = 24;

/// `optimal` gets twice the effort that `auto` needed, but at least the cap divided by this.
const LEAST_PROOF_CAP_DIVISOR: u64 = 4;

/// In a retrial it gets this percentage of the cap. Many levels only just outlast the first trial, as they were chosen by it.
const RETRIAL_PROOF_CAP_PERCENT: u64 = 150;

/// The limits of a trial. Effort is in expansions, or for an outside solver alone in milliseconds.
#[derive(Clone, Copy)]
pub(super) struct TrialLimits {
    /// The most effort for one solver on one board.
    pub cap: u64,
    /// The trial ends once the estimate cannot pass this.
    pub threshold: f64,
    /// The trial is given up once all its effort passes this.
    pub allowance: u64,
    /// Whether the level is the best so far, and so worth a longer trial.
    pub is_retrial: bool,
}

#[derive(Serialize, Deserialize)]
pub(super) enum SolverOutcome {
    /// Some solver had no turn.
    Unknown,
    Worked,
    Failed(String),
}

impl SolverOutcome {
    pub fn failure(&self) -> Option<&String> {
        if let Self::Failed(failure) = self { Some(failure) } else { None }
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct Trial {
    /// What the best solver needed on the board, or had spent in vain, in expansions or in milliseconds.
    pub effort: u64,
    /// The cap, if it stopped the solver.
    pub outlasted_cap: Option<u64>,
    /// The effort that the level is likely to take, whichever way it is turned. It is 0 if the solver failed, as a
    /// crash says nothing of the level.
    pub estimate: u64,
    /// All the effort that was spent.
    pub cost: u64,
    pub outcome: SolverOutcome,
}

/// Fails if a list of solvers names a program that is not there. It sits out the races that others win early, so the run
/// itself might never notice.
pub(super) fn check_adversary(against: Option<&Solver>) -> Result<()> {
    let Some(list @ Solver::List(_)) = against else { return Ok(()) };
    match list.members().last() {
        Some(Solver::Command(template)) if !template.is_installed() => {
            let message = format!("cannot run {}, which is among the solvers to generate against", template.program());
            Err(Error::new(ErrorKind::Solver, message))
        }
        _ => Ok(()),
    }
}

/// The solver that levels are generated against.
#[derive(Clone, Copy)]
pub(super) struct Adversary<'a> {
    pub solver: &'a Solver,
    /// Whether the run has to be repeatable. If not, a portfolio may go on without a member that has filled its memory.
    pub is_repeatable: bool,
}

impl Adversary<'_> {
    /// Tries the solver on a board, and then briefly on its `second` symmetry, which is not 0.
    ///
    /// A solver breaks ties by reading order, so each symmetry is another search. Among many candidates, one try each would
    /// find a level on which the solver was merely unlucky.
    pub fn run_trial(self, board: &Board, second: u8, limits: TrialLimits, control: &Control) -> Result<Trial, Stop> {
        let mut trial = self.estimate(board, limits, control)?;
        if trial.estimate as f64 > limits.threshold {
            let cap = (limits.cap.min(trial.estimate) / SECOND_SYMMETRY_FACTOR).max(1);
            let threshold = limits.threshold / SECOND_SYMMETRY_FACTOR as f64;
            let limits = TrialLimits { cap, threshold, allowance: limits.allowance - trial.cost, ..limits };
            let other = self.estimate(&board.transformed(second), limits, control)?;
            trial.estimate = trial.estimate.min(other.estimate.saturating_mul(SECOND_SYMMETRY_FACTOR));
            trial.cost += other.cost;
        }
        Ok(trial)
    }

    /// Tries one board. The levels that stop `optimal` are told apart by `auto`, which takes a fraction of the time.
    fn estimate(self, board: &Board, limits: TrialLimits, control: &Control) -> Result<Trial, Stop> {
        let TrialLimits { cap, threshold, allowance, is_retrial } = limits;
        if *self.solver != Solver::Optimal {
            return self.try_once(board, cap, allowance, control);
        }
        let finding = Self { solver: &Solver::Auto, ..self }.try_once(board, cap, allowance, control)?;
        let found_after = finding.estimate.min(cap);
        let cap = match is_retrial {
            true => (cap * RETRIAL_PROOF_CAP_PERCENT).div_ceil(100),
            false => (2 * found_after).clamp(cap.div_ceil(LEAST_PROOF_CAP_DIVISOR), cap),
        };
        let if_stopped = cap * BEYOND_CAP + found_after * PROOF_FACTOR;
        if if_stopped as f64 <= threshold {
            return Ok(finding);
        }
        let trial = self.try_once(board, cap, allowance - finding.cost, control)?;
        let estimate = if trial.outlasted_cap.is_some() { if_stopped } else { trial.estimate };
        Ok(Trial { estimate, cost: finding.cost + trial.cost, ..trial })
    }

    /// Tries the solver on one board, for at most `cap`. It fails if that costs more than `allowance`.
    pub fn try_once(self, board: &Board, cap: u64, allowance: u64, control: &Control) -> Result<Trial, Stop> {
        // The limits of a race follow from its cap, so only a solver that runs alone can be stopped at the allowance.
        let cap = if self.solver.members().len() == 1 { cap.min(allowance.saturating_add(1)) } else { cap };
        let Race { verdict, effort, cost, has_tried_all, failure } = try_solver(board, self.solver, cap, control);
        control.check()?;
        if verdict.status == Status::Memory || verdict.was_short_of_memory && self.is_repeatable {
            return Err(Stop::Memory);
        }
        let cost = cost.max(1);
        if cost > allowance {
            return Err(Stop::Expansions);
        }
        let estimate = match verdict.status {
            Status::Solved => effort.max(1),
            Status::Timeout => cap.saturating_mul(BEYOND_CAP),
            _ => 0,
        };
        let outcome = match failure {
            Some(failure) => SolverOutcome::Failed(failure),
            None if estimate == 0 => SolverOutcome::Failed("it found no solution".to_owned()),
            None if has_tried_all => SolverOutcome::Worked,
            None => SolverOutcome::Unknown,
        };
        let effort = if estimate == 0 { 0 } else { verdict.expanded.unwrap_or(effort) };
        let outlasted_cap = (verdict.status == Status::Timeout).then_some(cap);
        Ok(Trial { effort, outlasted_cap, estimate, cost, outcome })
    }
}
