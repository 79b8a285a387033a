//! The job of `gen --vary`.

use super::claim::Claim;
use super::measuring::{HumanRating, add_bounds, add_measures};
use super::request::Request;
use crate::board::{Level, Maze};
use crate::control::{Budget, Stopwatch};
use crate::error::Result;
use crate::formats::records::VARY;
use crate::generate::{Varied, Vary, vary};
use crate::parallel::MemorySource;
use crate::rate::Depth;
use crate::record::{Record, Unstored, seconds};

/// The expansions of each search that rates a variant or its original. A level with more states gets an estimate.
const RATING_EXPANSIONS: u64 = 500_000;

/// The records of the variants of `level`. If there are too few, an error ends the list.
pub(super) fn variants(
    level: &Level,
    request: &Request,
    limits: &Vary,
    claim: &mut Claim<'_>,
) -> Result<Vec<Result<Record>>> {
    let settings = &request.settings;
    let begun = Stopwatch::start();
    let Varied { variants, order, expanded, boards, stop } =
        vary(&level.board, settings, limits, request.count_or_one(), &claim.held())?;
    let search_seconds = Some(seconds(begun.elapsed()));

    // What cannot be measured of a large level is no news here.
    let mut rate = |mut record: Record| {
        add_measures(
            &mut record,
            HumanRating { budget: Budget::expansions(RATING_EXPANSIONS), ..HumanRating::default() },
            claim,
        )?;
        Ok(Record { warnings: Vec::new(), ..record })
    };
    let original = Maze::of_level(&level.board).ok().map(|_| rate(Record::from_level(level))).transpose()?;
    let mut records = Vec::new();
    for variant in variants {
        let mut record = Record {
            maze_author: level.maze_credit(),
            search: Some(VARY.to_owned()),
            order: settings.against.is_none().then(|| order.to_string()),
            against: settings.against.as_ref().map(ToString::to_string),
            effort: variant.effort,
            seed: Some(settings.seed),
            runs: Some(settings.runs),
            expanded: Some(expanded),
            generated: Some(boards),
            stop: Some(stop),
            search_seconds,
            lower_bound: variant.fewest_pushes,
            optimal: Some(variant.fewest_pushes.is_some() || settings.moves.is_some()),
            original_board: Some(level.board.to_string()),
            original: Unstored(original.clone().map(Box::new)),
            ..Record::new(&Level { board: variant.board, ..level.clone() })
        };
        record.offer(&variant.solution);
        record.other_measures.extend(variant.fewest_moves.map(|moves| ("optimal_moves".to_owned(), moves.into())));
        let record = rate(record)?;
        // The search of a large level knew only an estimate.
        if settings.difficulty.zip(record.measure("difficulty")).is_none_or(|(band, score)| band.holds(score)) {
            let number = (request.count_or_one() > 1).then_some(records.len() as u64 + 1);
            records.push(Record { number, ..record });
        }
    }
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
