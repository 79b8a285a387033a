//! Making a record, and filling it with bounds and measures.

use std::time::Duration;

use super::fields::{Record, VERSION};
use super::sok_notes::without_measures;
use crate::base::Error;
use crate::board::Level;
use crate::heuristic::Bounds;
use crate::rate::Rating;
use crate::rate::human::Difficulty;

impl Record {
    /// A record of `level` with nothing computed, and without its saved solutions.
    pub(crate) fn new(level: &Level) -> Self {
        Self { board_checksum: Some(level.board.checksum()), ..Self::default() }.of_level(level)
    }

    /// The same values, as those of `level`.
    pub(super) fn of_level(self, level: &Level) -> Self {
        Self {
            version: VERSION,
            level: level.name.clone(),
            title: level.title.clone(),
            author: level.author.clone(),
            maze_author: level.maze_author.clone(),
            notes: level.notes.as_deref().and_then(without_measures),
            boxes: level.board.boxes(),
            weights: level.board.weights().map(Vec::from),
            board: level.board.to_string(),
            ..self
        }
    }

    /// A record of `level` with its saved solutions, of which the shortest becomes `solution`. One that does not replay
    /// is left out, with a [warning](Self::warnings).
    ///
    /// ```
    /// let mut level = sokobeta::Level::new("corridor", "6#|#@$ .#|6#".parse()?);
    /// level.solutions = vec!["r".into(), "2r".into()];
    ///
    /// let record = sokobeta::Record::from_level(&level);
    /// assert_eq!(record.solution.as_deref(), Some("RR"));
    /// assert_eq!(record.warnings.len(), 1);
    /// # Ok::<(), sokobeta::Error>(())
    /// ```
    pub fn from_level(level: &Level) -> Self {
        let (mut record, faults) = Self::with_saved_solutions(level);
        record.warn_of_wrong_solutions(&faults);
        record
    }

    /// A record of `level` with its saved solutions, and the faults of those that do not replay.
    pub(crate) fn with_saved_solutions(level: &Level) -> (Self, Vec<Error>) {
        let mut record = Self::new(level);
        let faults = record.set_solutions(&level.board, &level.solutions);
        (record, faults)
    }

    /// Sets `h1` to `h4` and the conflicts from a [rating](crate::rate()) of the record's board. A bound that the rating
    /// lacks stays as it is, since the record may come from a machine with more memory.
    pub fn set_rating(&mut self, rating: &Rating) {
        let known = self.bounds();
        self.set_bounds(Bounds(std::array::from_fn(|at| rating.bounds.0[at].or(known.0[at]))));
    }

    pub(crate) fn set_bounds(&mut self, bounds: Bounds) {
        [self.h1, self.h2, self.h3, self.h4, self.c2, self.c3, self.c4] = bounds.all();
    }

    pub(crate) fn set_sampled(&mut self, bounds: Bounds) {
        [
            self.sampled_h1,
            self.sampled_h2,
            self.sampled_h3,
            self.sampled_h4,
            self.sampled_c2,
            self.sampled_c3,
            self.sampled_c4,
        ] = bounds.all();
    }

    pub(crate) fn set_original_bounds(&mut self, bounds: Bounds) {
        [self.original_h1, self.original_h2, self.original_h3, self.original_h4, ..] = bounds.all();
    }

    /// Brings `optimal_pushes` and `optimal` into line with the bounds and the solution. `optimal` stays empty if it is.
    pub(crate) fn note_what_is_proved(&mut self) {
        let (pushes, moves) = (self.pushes.map(|count| count as u64), self.moves.map(|count| count as u64));
        if pushes.is_some() && pushes == self.lower_bound.map(u64::from) {
            self.optimal_pushes = pushes;
        }
        let is_best = match self.solver.as_deref().is_some_and(counts_moves) {
            // Only the solver itself can prove the least cost of weighted boxes.
            true if self.weights.is_some() => return,
            true => moves == self.optimal_moves,
            false => pushes == self.optimal_pushes,
        };
        self.optimal = self.optimal.map(|_| is_best);
    }

    /// Forgets the verdict of the last solver, so that another can give its own. What has been proved of the level stays, and
    /// its solution joins the other solutions.
    pub(crate) fn clear_verdict(&mut self) {
        self.other_solutions = Some(self.solutions().join(" ")).filter(|all| !all.is_empty());
        *self = Self {
            solution: None,
            pushes: None,
            moves: None,
            cost: None,
            optimal: None,
            solver: None,
            solver_status: None,
            solver_seconds: None,
            solver_expanded: None,
            found_by: None,
            ..std::mem::take(self)
        };
    }

    /// Sets the measures for people from the [difficulty](crate::difficulty()) of the record's board, which was computed
    /// with `bonus`. A value that `found` lacks stays as it is.
    ///
    /// ```
    /// use sokobeta::{Budget, Control, Difficulty, Level, Record};
    ///
    /// let level = Level::new("corridor", "6#|#@$ .#|6#".parse()?);
    /// let found = sokobeta::difficulty(&level.board, Difficulty::BONUS, Budget::default(), &Control::default())?;
    ///
    /// let mut record = Record::from_level(&level);
    /// record.set_difficulty(&found, Difficulty::BONUS);
    /// assert_eq!(record.optimal_pushes, Some(2));
    /// # Ok::<(), sokobeta::Error>(())
    /// ```
    pub fn set_difficulty(&mut self, found: &Difficulty, bonus: f64) {
        if let Some(pushes) = found.optimal_pushes {
            self.forget_if_refuted(pushes as usize);
        }
        self.states = found.states.or(self.states);
        self.live_states = found.live_states.or(self.live_states);
        self.maze_states = found.maze_states.or(self.maze_states);
        self.optimal_pushes = found.optimal_pushes.or(self.optimal_pushes);
        self.counterintuitive = found.counterintuitive.or(self.counterintuitive);
        self.box_changes = found.box_changes.or(self.box_changes);
        self.decomposition = found.decomposition.or(self.decomposition);
        if let Some(steps) = found.model_steps {
            self.model_steps = Some(to_two_decimals(steps));
            self.bonus = Some(bonus);
        }
        let count = |name: &str| found.measure(name).map(|value| value as u64);
        self.optimal_moves = count("optimal_moves").or(self.optimal_moves);
        self.detour = count("detour").or(self.detour);
        self.risk = found.measure("risk").map(to_two_decimals).or(self.risk);
        if let Some(difficulty) = found.measure("difficulty") {
            self.difficulty = Some(to_two_decimals(difficulty));
            self.difficulty_estimated = Some(false);
        }
        self.note_what_is_proved();
    }

    pub(crate) fn set_estimate(&mut self, difficulty: f64) {
        self.difficulty = Some(difficulty);
        self.difficulty_estimated = Some(true);
    }

    /// Like [`set_difficulty`](Self::set_difficulty), but keeps any `model_steps` that the record has. They may have been
    /// computed with a bonus that the user chose.
    pub(crate) fn add_difficulty(&mut self, found: &Difficulty, bonus: f64) {
        let mut found = found.clone();
        if self.model_steps.is_some() {
            found.model_steps = None;
        }
        self.set_difficulty(&found, bonus);
    }
}

/// Whether the solver with this name, or each of a list, finds the fewest moves and not the fewest pushes.
fn counts_moves(solvers: &str) -> bool {
    solvers.split(',').all(|solver| matches!(solver.split(':').next(), Some("moves" | "bfs" | "iddfs" | "astar")))
}

fn to_two_decimals(value: f64) -> f64 {
    (value * 100.0).round() / 100.0
}

/// A time as records store it: in seconds, to the microsecond.
pub(crate) fn seconds(time: Duration) -> f64 {
    time.as_micros() as f64 / 1e6
}
