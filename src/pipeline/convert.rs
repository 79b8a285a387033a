//! The job of `convert`: a level as it is, ready to be written or sorted.

use super::claim::Claim;
use super::measuring::{HumanRating, add_bounds, add_measures};
use crate::error::Result;
use crate::formats::check_level;
use crate::rate::Depth;
use crate::record::{Record, Sorting, Stored};

/// Keeps all that the level's record says. What `sorting` needs besides is measured, if the board alone decides it.
pub(crate) fn convert(stored: &Stored, sorting: Option<&Sorting>, claim: &mut Claim<'_>) -> Result<Record> {
    let level = &stored.level;
    check_level(&level.board)?;
    let mut record = match stored.record.clone() {
        Some(mut record) => {
            let faults = record.set_solutions(&level.board, &level.solutions);
            record.warn_of_wrong_solutions(&faults);
            *record
        }
        None => Record::from_level(level),
    };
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
