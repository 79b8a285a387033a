//! Noticing that a record's board has been edited, so that it does not keep the measures of another board.

use super::fields::Record;
use crate::board::{Board, replay};

impl Record {
    /// Drops all that was measured or proved, unless that was done on `board`, which is the record's board as it is now.
    pub(crate) fn forget_if_edited(&mut self, board: &Board) {
        let checksum = board.checksum();
        let is_edited = self.board_checksum.map_or_else(|| self.contradicts(board), |stored| stored != checksum);
        if self.board_checksum.replace(checksum).is_none() {
            self.migrate_optimal();
        }
        self.boxes = board.boxes();
        if is_edited {
            self.forget_measures();
        }
    }

    /// Drops the measures if a solution with so few `pushes` shows that they are those of another board.
    pub(crate) fn forget_if_refuted(&mut self, pushes: usize) {
        if self.least_pushes() > Some(pushes as u64) {
            self.forget_measures();
        }
    }

    /// The highest of the record's lower bounds.
    pub(super) fn least_pushes(&self) -> Option<u64> {
        let bounds = self.bounds().0.into_iter().chain([self.lower_bound]).map(|bound| bound.map(u64::from));
        bounds.chain([self.optimal_pushes]).max().flatten()
    }

    fn forget_measures(&mut self) {
        let unmeasured = self.without_measures();
        if unmeasured != *self {
            *self = unmeasured;
            self.warnings.push("its board has been edited, so what was measured of it is left out".to_owned());
        }
    }

    /// Whether the count of boxes or the solution is not that of `board`. A record with no checksum has no better evidence.
    fn contradicts(&self, board: &Board) -> bool {
        (self.boxes != 0 && self.boxes != board.boxes())
            || self.solution.as_ref().is_some_and(|steps| replay(board, steps).is_err())
    }

    /// The level, its solutions, and where it came from.
    fn without_measures(&self) -> Self {
        let all = self.clone();
        Self {
            version: all.version,
            level: all.level,
            title: all.title,
            author: all.author,
            maze_author: all.maze_author,
            notes: all.notes,
            boxes: all.boxes,
            weights: all.weights,
            board: all.board,
            board_checksum: all.board_checksum,
            solution: all.solution,
            other_solutions: all.other_solutions,
            pushes: all.pushes,
            moves: all.moves,
            cost: all.cost,
            method: all.method,
            search: all.search,
            order: all.order,
            against: all.against,
            seed: all.seed,
            runs: all.runs,
            number: all.number,
            original_board: all.original_board,
            original_h1: all.original_h1,
            original_h2: all.original_h2,
            original_h3: all.original_h3,
            original_h4: all.original_h4,
            warnings: all.warnings,
            ..Self::default()
        }
    }
}
