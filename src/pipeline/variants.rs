//! The job of `gen --vary`.

use super::claim::Claim;
use super::measuring::{add_bounds, add_brief_measures};
use super::request::Request;
use crate::base::Result;
use crate::board::{Level, Maze};
use crate::control::{MemorySource, Stop, Stopwatch};
use crate::generate::{Config, Variant, Varied, Vary, vary};
use crate::rate::Depth;
use crate::record::{Record, Unstored, VARY, seconds};

/// The expansions of each search that rates a variant or its original. A level with more states gets an estimate.
const RATING_EXPANSIONS: u64 = 300_000;

/// The records of the variants of `level`. If there are too few, an error ends the list.
pub(super) fn variants(
    level: &Level,
    request: &Request,
    limits: &Vary,
    claim: &mut Claim<'_>,
) -> Result<Vec<Result<Record>>> {
    let settings = &request.settings;
    let begun = Stopwatch::start();
    let record_of = |variant: Variant| {
        let mut record = Record {
            maze_author: level.maze_credit(),
            search: Some(VARY.to_owned()),
            against: settings.against.as_ref().map(ToString::to_string),
            effort: variant.effort,
            seed: Some(settings.seed),
            runs: Some(settings.runs),
            stop: Some(Stop::Interrupted),
            lower_bound: variant.fewest_pushes,
            optimal: Some(false),
            optimal_moves: variant.fewest_moves.map(u64::from),
            original_board: Some(level.board.to_string()),
            ..Record::new(&Level { board: variant.board, ..level.clone() })
        };
        record.offer(&variant.solution);
        record.note_what_is_proved();
        record
    };
    let slot = claim.draft_slot;
    let save = |variant| {
        if let Some(slot) = slot {
            slot.save(&[record_of(variant)]);
        }
    };
    let original = Record::from_level(level);
    let config = Config::for_variants(settings, limits, request.count_or_one());
    let Varied { variants, order, expanded, boards, stop } =
        vary(&level.board, original.solution.as_deref(), &config, slot.and(Some(&save)), &claim.held())?;
    let search_seconds = Some(seconds(begun.elapsed()));

    let mut rate = |mut record: Record| add_brief_measures(&mut record, RATING_EXPANSIONS, claim).map(|()| record);
    let original = Maze::of_level(&level.board).ok().map(|_| rate(original)).transpose()?;
    let mut records = Vec::new();
    for variant in variants {
        let record = rate(Record {
            order: settings.against.is_none().then(|| order.to_string()),
            expanded: Some(expanded),
            generated: Some(boards),
            stop: Some(stop),
            search_seconds,
            original: Unstored(original.clone().map(Box::new)),
            ..record_of(variant)
        })?;
        // The search of a large level knew only an estimate.
        if settings.difficulty.zip(record.measure("difficulty")).is_none_or(|(band, score)| band.holds(score)) {
            let number = (request.count_or_one() > 1).then_some(records.len() as u64 + 1);
            records.push(Record { number, ..record });
        }
    }
    claim.save_drafts(&records);
    for record in records.iter_mut().filter(|_| request.rate) {
        add_bounds(record, Depth::Brief, claim)?;
    }
    if let Some(judge) = request.judge()?.filter(|_| claim.control().check().is_ok()) {
        judge.add_verdicts(&mut records, claim)?;
    }
    let shortage = (records.len() < request.count_or_one())
        .then(|| request.shortage(records.len(), "no others were found that differ in their play"));
    Ok(records.into_iter().map(Ok).chain(shortage.map(Err)).collect())
}
