//! Putting the results of the generator and of the solvers into records.

use crate::board::Level;
use crate::generate::{Generated, Order};
use crate::record::{Record, Unstored, seconds};
use crate::solve::{Solver, Verdict};

impl Record {
    /// A record of a level that was generated on the maze of `source`, whose name and credits it takes. For a new maze,
    /// make a source with [`Level::new`] from a name and the generated board.
    ///
    /// ```
    /// use sokobeta::{Budget, Control, Generator, Record, Settings};
    ///
    /// let maze = sokobeta::read_levels("xsokoban/1")?.remove(0)?;
    /// let mut settings = Settings::default();
    /// settings.order = Some("h1".parse()?);
    /// settings.budget = Budget::expansions(100);
    /// let made = Generator::new(&maze.board)?.generate(&settings, &Control::default())?;
    ///
    /// let record = Record::from_generated(&maze, &made);
    /// assert_eq!(record.level, "xsokoban/1");
    /// assert_eq!(record.pushes, Some(made.solution.pushes()));
    /// # Ok::<(), sokobeta::Error>(())
    /// ```
    pub fn from_generated(source: &Level, made: &Generated) -> Self {
        let rises: Vec<String> =
            made.trace.points().iter().map(|(expanded, score)| format!("{expanded}={score}")).collect();
        let mut record = Self {
            search: Some(made.search.to_string()),
            order: made.order.as_ref().map(Order::to_string),
            against: made.against.as_ref().map(Solver::to_string),
            effort: made.effort,
            design: Unstored(made.design),
            lower_bound: made.lower_bound,
            optimal: made.lower_bound.or(made.optimal_moves).map(|_| false),
            optimal_moves: made.optimal_moves.map(u64::from),
            seed: Some(made.seed),
            runs: Some(made.runs),
            expanded: Some(made.expanded),
            generated: Some(made.generated),
            stop: Some(made.stop),
            table_seconds: Some(seconds(made.table_time)),
            search_seconds: Some(seconds(made.search_time)),
            trace: if rises.is_empty() { None } else { Some(rises.join(" ")) },
            ..Self::new(&Level { board: made.board.clone(), notes: None, ..source.clone() })
        };
        record.offer(&made.solution);
        record.note_what_is_proved();
        record.set_sampled(made.sampled);
        record
    }

    /// Notes what `solver` [made](crate::solve()) of the record's board. Its solution replaces the record's if it is
    /// shorter, or if the solver counts moves and not pushes.
    pub fn set_verdict(&mut self, solver: &Solver, verdict: &Verdict) {
        if let Some(solution) = &verdict.solution {
            self.forget_if_refuted(solution.pushes());
        }
        self.solver = Some(solver.to_string());
        self.solver_status = Some(verdict.status);
        self.solver_seconds = Some(seconds(verdict.time));
        self.solver_expanded = verdict.expanded;
        self.found_by = verdict.found_by.map(str::to_owned);
        self.lower_bound = self.lower_bound.max(verdict.lower_bound);
        match &verdict.solution {
            Some(solution) if solver.counts_moves() => {
                self.replace_solution(solution);
                self.cost = Some(solution.cost());
            }
            Some(solution) => self.offer(solution),
            None => {}
        }
        if let Some(best) = verdict.solution.as_ref().filter(|_| verdict.optimal) {
            if !solver.counts_moves() {
                self.optimal_pushes = Some(best.pushes() as u64);
            } else if self.weights.is_none() {
                self.optimal_moves = Some(best.moves() as u64);
            }
        }
        self.optimal = self.solution.as_ref().map(|_| verdict.optimal && solver.counts_moves());
        self.note_what_is_proved();
    }
}
