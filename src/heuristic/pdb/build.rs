//! Adding the database of the next pattern size.

use super::databases::{MAX_ENTRIES, PatternDatabases};
use super::fill::{Filled, fill};
use super::layout::lay_out;
use crate::board::Maze;
use crate::control::{Control, Stop};

impl PatternDatabases {
    /// Builds the missing databases up to `pattern_size`. If it has to stop, the finished ones stay usable.
    ///
    /// Each step uses threads only if it has work for several, so a small database is built without starting any.
    pub fn extend(&mut self, maze: &Maze, pattern_size: usize, control: &Control) -> Result<(), Stop> {
        while self.pattern_size() < pattern_size {
            self.build_next(maze, control)?;
        }
        Ok(())
    }

    fn build_next(&mut self, maze: &Maze, control: &Control) -> Result<(), Stop> {
        let size = self.built + 1;
        let old_entries = self.entries.len();
        let old_overflow = self.overflow.len();
        if old_entries.saturating_add(self.patterns(size)) >= MAX_ENTRIES {
            return Err(Stop::Memory);
        }
        self.bases[size - 1] = old_entries as u32;
        // In a maze of very long corridors the values turn out too large for the entries, and all have to overflow.
        for packs_values in [true, false] {
            let filled = lay_out(self, maze, size, packs_values, control)
                .and_then(|visits| fill(self, maze, size, packs_values, visits, control));
            if filled == Ok(Filled::Whole) {
                self.built = size;
                return Ok(());
            }
            self.entries.truncate(old_entries);
            self.entries.shrink_to_fit();
            self.overflow.truncate(old_overflow);
            self.overflow.shrink_to_fit();
            filled?;
        }
        Err(Stop::Memory)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::board::{Cell, Direction};
    use crate::heuristic::DEAD;
    use crate::support::random;

    #[test]
    fn values_that_overflow_are_the_same_as_packed_ones() {
        let control = Control::default();
        for (seed, text) in random::mazes(3..=4, 40).take(10) {
            let maze = Maze::of(&text.parse().unwrap()).unwrap();
            let [mut packed, mut overflowing] = [(); 2].map(|()| PatternDatabases::new(&maze));
            packed.extend(&maze, 3, &control).unwrap();
            overflowing.extend(&maze, 2, &control).unwrap();
            overflowing.bases[2] = overflowing.entries.len() as u32;
            let visits = lay_out(&mut overflowing, &maze, 3, false, &control).unwrap();
            assert!(fill(&mut overflowing, &maze, 3, false, visits, &control) == Ok(Filled::Whole));
            overflowing.built = 3;
            assert!(overflowing.overflow.len() >= overflowing.patterns(3));
            for cells in packed.live.windows(3) {
                for &player in maze.cells().iter().filter(|cell| !cells.contains(cell)) {
                    assert_eq!(overflowing.get(cells, player), packed.get(cells, player), "seed {seed}");
                }
            }
        }
    }

    #[test]
    fn a_box_in_a_winding_corridor_has_its_distance_though_no_entry_holds_it() {
        // The corridors are wide enough for the player to walk around the box where they turn.
        let mut rows = vec!["#".repeat(100), format!("#.{}#", " ".repeat(97))];
        for lap in 0..6 {
            let (gap, wall) = ("   ", "#".repeat(95));
            let turn = if lap % 2 == 0 { format!("#{wall}{gap}#") } else { format!("#{gap}{wall}#") };
            let corridor = format!("#{}#", " ".repeat(98));
            rows.extend([turn.clone(), turn, corridor.clone(), corridor]);
        }
        rows.push("#".repeat(100));
        let maze = Maze::of(&rows.join("\n").parse().unwrap()).unwrap();
        let mut databases = PatternDatabases::new(&maze);
        databases.extend(&maze, 1, &Control::default()).unwrap();

        // The last corridor leads to the left, and each push along its upper row brings the box one nearer.
        let last_row: Vec<Cell> = maze.cells().iter().rev().skip(98).take(98).rev().copied().collect();
        let pushes =
            |at: usize| databases.get(&[last_row[at]], maze.neighbour(last_row[at], Direction::Right).unwrap());
        assert!((600..DEAD).contains(&pushes(90)), "{}", pushes(90));
        assert_eq!(pushes(90), pushes(10) + 80);
    }
}
