//! A record's solutions: replaying them, and keeping their lengths in step with them.

use super::fields::{Record, Unimproved};
use crate::base::{Error, Result};
use crate::board::{Board, Solution, replay};

impl Record {
    /// Replaces the record's solutions by those of `saved` that replay, with the shortest first. Returns what is wrong
    /// with the rest.
    pub(crate) fn set_solutions(&mut self, board: &Board, saved: &[String]) -> Vec<Error> {
        let (previous, previous_cost) = (self.solution.take(), self.cost);
        self.pushes = None;
        self.moves = None;

        let (solutions, faults) = replay_all(board, saved.iter().map(String::as_str));
        for solution in &solutions {
            self.offer(solution);
        }
        let others = solutions.iter().filter(|other| Some(other.as_str()) != self.solution.as_deref());
        self.other_solutions = join_solutions(others);

        // What was said of the previous solution does not hold for another, or for other weights.
        let is_same = matches!((&previous, &self.solution), (Some(then), Some(now)) if then.eq_ignore_ascii_case(now));
        if !is_same || previous_cost.is_some_and(|cost| Some(cost) != self.cost) {
            self.optimal = None;
        }
        if self.solution.is_none() {
            self.cost = None;
        }
        faults
    }

    /// Replays the solution of a record that came from outside, and brings it and the boards into their usual form.
    pub(crate) fn check(&mut self) -> Result<()> {
        let board = self.to_board()?;
        self.forget_if_edited(&board);
        if let Some(steps) = &self.solution {
            self.set_solution(&replay(&board, steps)?);
        }
        self.board = board.to_string();
        if let Some(original) = &mut self.original_board {
            *original = original.parse::<Board>()?.to_string();
        }
        Ok(())
    }

    /// Does what [`check`](Self::check) does, and also replays the other solutions. Those that are wrong are taken out,
    /// and their faults are returned.
    pub(crate) fn check_all_solutions(&mut self) -> Result<Vec<Error>> {
        self.check()?;
        let Some(others) = &self.other_solutions else { return Ok(Vec::new()) };
        let (solutions, faults) = replay_all(&self.to_board()?, others.split_whitespace());
        self.other_solutions = join_solutions(solutions.iter());
        Ok(faults)
    }

    /// Adds a warning for each saved solution that did not replay.
    pub(crate) fn warn_of_wrong_solutions(&mut self, faults: &[Error]) {
        self.warnings.extend(faults.iter().map(|fault| format!("a saved solution is left out: {fault}")));
    }

    /// Keeps `solution` if it has fewer pushes than the record's, or as many pushes and fewer moves.
    pub(crate) fn offer(&mut self, solution: &Solution) {
        let length = (solution.pushes(), solution.moves());
        if self.pushes.zip(self.moves).is_none_or(|held| length < held) {
            self.set_solution(solution);
        }
    }

    /// Puts `shortened` in the place of `first`, which is the record's solution. If `first` is still the better by moves
    /// or by cost, it joins the other solutions.
    pub(crate) fn set_improved(&mut self, first: &Solution, shortened: &Solution, was_saved: bool) {
        self.improved_from = Some(Unimproved { pushes: first.pushes(), moves: first.moves(), was_saved });
        if (shortened.pushes(), shortened.moves()) >= (first.pushes(), first.moves()) {
            return;
        }
        self.replace_solution(shortened);
        if first.moves() < shortened.moves() || first.cost() < shortened.cost() {
            let others = self.other_solutions.iter().map(String::as_str);
            self.other_solutions = Some(others.chain([first.as_str()]).collect::<Vec<_>>().join(" "));
        }
    }

    /// Sets a solution that the solver did not give, and so does not vouch for.
    pub(crate) fn replace_solution(&mut self, solution: &Solution) {
        self.set_solution(solution);
        self.optimal = self.optimal.map(|_| false);
        self.note_what_is_proved();
    }

    /// Whether `solve --improve` started from a saved solution, and so ran no solver.
    pub(crate) fn had_saved_solution(&self) -> bool {
        self.improved_from.is_some_and(|before| before.was_saved)
    }

    /// Takes `solution` out of the other solutions, if it is among them too.
    pub(crate) fn drop_repeated_solution(&mut self) {
        let others = self.other_solutions.iter().flat_map(|all| all.split(' '));
        let others: Vec<&str> = others.filter(|&other| Some(other) != self.solution.as_deref()).collect();
        self.other_solutions = (!others.is_empty()).then(|| others.join(" "));
    }

    pub(super) fn set_solution(&mut self, solution: &Solution) {
        self.solution = Some(solution.to_string());
        self.pushes = Some(solution.pushes());
        self.moves = Some(solution.moves());
        if self.weights.is_some() || self.cost.is_some() {
            self.cost = Some(solution.cost());
        }
    }
}

/// The solutions that replay, and the faults of those that do not.
fn replay_all<'a>(board: &Board, written: impl Iterator<Item = &'a str>) -> (Vec<Solution>, Vec<Error>) {
    let mut solutions = Vec::new();
    let mut faults = Vec::new();
    for steps in written {
        match replay(board, steps) {
            Ok(solution) => solutions.push(solution),
            Err(fault) => faults.push(fault),
        }
    }
    (solutions, faults)
}

/// Solutions as the value of `other_solutions`.
fn join_solutions<'a>(solutions: impl Iterator<Item = &'a Solution>) -> Option<String> {
    let joined = solutions.map(Solution::as_str).collect::<Vec<_>>().join(" ");
    if joined.is_empty() { None } else { Some(joined) }
}
