//! Iterative deepening, with a transposition table that lasts from one depth to the next.

use super::problem::{Path, Problem, Rows, Successors};
use crate::control::{Meter, Stop};
use crate::solve::spend;

/// The least depth at which a state was seen, and the last limit under which it was seen there.
#[derive(Clone, Copy)]
struct Sighting {
    depth: u32,
    limit: u32,
}

/// Finds a path with the fewest moves from the first start, which is no end.
pub(super) fn search(problem: &mut dyn Problem, meter: &mut Meter) -> Result<Path, Stop> {
    let mut row = problem.starts().swap_remove(0);
    let (mut rows, mut successors) = (Rows::new(row.len()), Successors::default());
    rows.insert(&row, Sighting { depth: 0, limit: 0 });
    for limit in 1.. {
        let (known, mut pending, mut path) = (rows.notes.len(), vec![0], Vec::new());
        while let Some(number) = pending.pop() {
            spend(meter, || rows.bytes())?;
            let depth = rows.notes[number].depth + 1;
            path.truncate(depth as usize - 1);
            path.push(number);
            row.copy_from_slice(rows.get(number));
            for (next, _) in successors.of(problem, &row) {
                if problem.is_end(next) {
                    return Ok(path.iter().map(|&number| rows.get(number)).chain([next]).map(Vec::from).collect());
                }
                // The earlier limits have found the least depth of each state that they saw.
                let (number, _) = rows.insert(next, Sighting { depth, limit });
                let seen = &mut rows.notes[number];
                if depth == seen.depth && std::mem::replace(&mut seen.limit, limit) < limit {
                    pending.push(number);
                }
            }
        }
        if rows.notes.len() == known {
            break;
        }
    }
    Err(Stop::Exhausted)
}
