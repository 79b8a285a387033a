//! The job of `convert`: a level as it is, ready to be written or sorted.

use super::claim::Claim;
use super::measuring::{HumanRating, add_bounds, add_measures};
use crate::base::Result;
use crate::board::{Level, replay};
use crate::control::MemorySource;
use crate::formats::{Stored, check_level};
use crate::rate::Depth;
use crate::record::{Record, Sorting};
use crate::solve::{Trimmed, trim};

/// Keeps all that the level's record says. What `sorting` needs besides is measured, if the board alone decides it.
pub(crate) fn convert(stored: &Stored, sorting: Option<&Sorting>, claim: &mut Claim<'_>) -> Result<Record> {
    check_level(&stored.level.board)?;
    let mut record = stored.to_record();
    if let Some(sorting) = sorting
        && record.boxes > 0
    {
        let missing = sorting.missing(&record);
        if missing.iter().any(|field| Record::BOUNDS.contains(field)) {
            add_bounds(&mut record, Depth::Full, claim)?;
        }
        if missing.iter().any(|field| Record::DIFFICULTY.contains(field)) {
            add_measures(&mut record, HumanRating::default(), claim)?;
        }
    }
    Ok(record)
}

/// The job of `convert --trim`. What the record said of the board no longer holds, so only the credits are kept.
pub(crate) fn trimmed(stored: &Stored, claim: &mut Claim<'_>) -> Result<Stored> {
    let record = convert(stored, None, claim)?;
    let level = record.to_level()?;
    let Trimmed { board, solution, undecided } = trim(&level.board, &claim.held())?;
    let is_still_right = |steps: &&String| replay(&board, steps).is_ok_and(|saved| saved != solution);
    let solutions = level.solutions.iter().filter(is_still_right).cloned().chain([solution.to_string()]).collect();
    let level = Level { board, solutions, ..level };
    let mut record = Record { warnings: record.warnings, ..Record::from_level(&level) };
    if undecided > 0 {
        record
            .warnings
            .push(format!("the solver could not tell whether it needs {undecided} of the squares that stay"));
    }
    Ok(Stored { level, record: Some(Box::new(record)) })
}
