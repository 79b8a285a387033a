//! Trying a forward solver on levels, and putting its verdict in their records.

use std::time::Duration;

use super::claim::Claim;
use super::convert::convert;
use crate::base::{Error, Result};
use crate::board::{Solution, replay};
use crate::control::{Budget, Control, MemorySource, Stopwatch, map_with_retry};
use crate::formats::Stored;
use crate::record::Record;
use crate::solve::{self, PROGRAM_MEMORY, Solver, Verdict, improve, polish};

/// A forward solver and its budget.
#[derive(Clone, Debug)]
pub(crate) struct Judge {
    solver: Solver,
    pub budget: Budget,
    /// Whether a record keeps its solution, even if the solver finds one with fewer pushes.
    pub keeps_solution: bool,
}

impl Judge {
    /// The solver has `default_time` if `budget` names no limit.
    pub fn new(solver: Solver, budget: Budget, default_time: Duration) -> Result<Self> {
        if solver.runs_program() && budget.expansions.is_some() {
            return Err(Error::input("an outside solver's expansions cannot be counted; give it a time"));
        }
        Ok(Self { solver, budget: budget.or(Budget::time(default_time)), keeps_solution: false })
    }

    /// Whether running out of a share of the memory is no verdict. A budget in expansions must give the same one anywhere, and
    /// an outside program often takes a fixed amount as it starts.
    pub fn needs_all_memory(&self) -> bool {
        self.budget.is_repeatable() || self.solver.runs_program()
    }

    /// Tries the levels of the records side by side. Of several, those that a signal or the deadline finds waiting
    /// get no verdict.
    pub(super) fn add_verdicts(&self, records: &mut [Record], claim: &mut Claim<'_>) -> Result<()> {
        // The solver has no use for pattern databases that the job shares with others.
        claim.set_borrowed(0);
        let try_level = |index: usize, control: &Control| {
            if records.len() > 1 && control.check().is_err() {
                return Ok(None);
            }
            let record = &records[index];
            let board = record.to_board()?;
            let mut verdict = solve::solve(&board, &self.solver, self.budget, control)?;
            // A solution that may take the place of the generator's gets the same quick pass.
            if record.seed.is_some() && record.solution.is_some() && !self.solver.counts_moves() {
                let may_replace = |solution: &Solution| Some(solution.pushes()) <= record.pushes;
                verdict.solution =
                    verdict.solution.map(|found| if may_replace(&found) { polish(&board, found) } else { found });
            }
            Ok(Some(verdict))
        };
        let ran_out_of_memory = |verdict: &Result<Option<Verdict>>| {
            self.needs_all_memory() && matches!(verdict, Ok(Some(Verdict { was_short_of_memory: true, .. })))
        };
        let mut max_workers = usize::MAX;
        if self.solver.runs_program() {
            let wanted = claim.held().memory().max(PROGRAM_MEMORY);
            max_workers = claim.reserve(wanted).memory() / PROGRAM_MEMORY;
        }
        let verdicts = map_with_retry(records.len(), max_workers, claim, &try_level, &ran_out_of_memory);
        for (record, verdict) in records.iter_mut().zip(verdicts) {
            if let Some(verdict) = verdict? {
                let kept = record.solution.as_deref().filter(|_| self.keeps_solution);
                let kept = kept.map(|steps| replay(&record.to_board()?, steps)).transpose()?;
                record.set_verdict(&self.solver, &verdict);
                if let Some(kept) = kept {
                    record.replace_solution(&kept);
                }
                record.warnings.extend(verdict.failure);
            }
        }
        Ok(())
    }

    pub(super) fn add_verdict(&self, record: &mut Record, claim: &mut Claim<'_>) -> Result<()> {
        self.add_verdicts(std::slice::from_mut(record), claim)
    }
}

/// The job of `solve`. The record gets the solver's verdict and solution, and keeps all else that it says.
pub(crate) fn solve(stored: &Stored, judge: &Judge, claim: &mut Claim<'_>) -> Result<Record> {
    let mut record = stored.to_record();
    record.clear_verdict();
    judge.add_verdict(&mut record, claim)?;
    record.drop_repeated_solution();
    Ok(record)
}

/// The job of `solve --improve`: shortens the level's best saved solution, or else the one that the solver finds. Solving
/// and shortening share the budget. All else that the level's record says is kept.
pub(crate) fn solve_and_improve(stored: &Stored, judge: &Judge, claim: &mut Claim<'_>) -> Result<Record> {
    let begun = Stopwatch::start();
    let board = &stored.level.board;
    let mut record = convert(stored, None, claim)?;
    let mut budget = judge.budget;
    let was_saved = record.solution.is_some();
    if !was_saved {
        judge.add_verdict(&mut record, claim)?;
        budget.expansions = budget.expansions.map(|limit| limit.saturating_sub(record.solver_expanded.unwrap_or(0)));
    }
    let Some(steps) = &record.solution else { return Ok(record) };
    let first = replay(board, steps)?;
    // Its memory decides how wide it searches, so a result that has to be repeatable needs all there is.
    let control = if budget.is_repeatable() { claim.take_all() } else { claim.held() };
    record.set_improved(&first, &improve(board, &first, budget.after(begun.elapsed()), &control)?, was_saved);
    Ok(record)
}
