//! Variants of a given level or sketch, by hill climbing over small edits, with restarts.

mod climb;
mod edits;
mod evaluator;
mod pushes;
mod rules;

use std::collections::HashSet;

use super::config::{Algorithm, Config};
use super::objective::Order;
use super::runs::Run;
use crate::base::{Error, ErrorKind, Result};
use crate::board::{Board, Fingerprint, Footprint, replay};
use crate::control::{Budget, Control, Stop, Stopwatch, map_with_retry};
use climb::{OnVariant, climb};
pub(crate) use evaluator::Variant;
use evaluator::{Evaluator, Judged, Method, Original};
use rules::Rules;

/// The budget for variants with the pushes of the original, if the budget has ended before there was any other.
const LAST_RESORT_EXPANSIONS: u64 = 500_000;

pub(crate) struct Varied {
    /// The best first.
    pub variants: Vec<Variant>,
    pub order: Order,
    pub expanded: u64,
    /// The boards that were judged.
    pub boards: u64,
    pub stop: Stop,
}

/// Variants of `original`, which the steps that are `saved` with it solve. `on_draft` hears of the best of the first run
/// so far.
pub(crate) fn vary(
    original: &Board,
    saved: Option<&str>,
    config: &Config,
    on_draft: OnVariant<'_>,
    control: &Control,
) -> Result<Varied> {
    let Algorithm::Vary { ref limits, ref against, has_range } = *config.algorithm() else {
        unreachable!("the configuration is for variants");
    };
    let rules = Rules::new(original, limits)?;
    if !rules.is_complete && against.is_some() {
        return Err(Error::input("only a whole level can be varied against a solver, and this is a sketch"));
    }
    let (order, constraints, budget) = (config.order(), *config.constraints(), config.budget());
    let run = Run { seed: config.seed(), number: 0, budget, ends_when_feasible: false, control, report: &|_| {} };
    let begun = Stopwatch::start();
    let saved = saved.map(|steps| replay(original, steps)).transpose()?;
    let known = against.is_none().then(|| Original::new(original, saved, &rules, order, &run));
    // The pushes of the original say nothing of the fewest that a variant needs.
    let pushes = known.as_ref().filter(|_| !has_range).and_then(|known| known.pushes(original));
    let method = known.as_ref().map(|known| known.method(pushes.as_ref()));
    let method = method.or(against.as_ref().map(Method::Effort)).expect("there is one or the other");
    let is_only_harder = *order == Order::by_difficulty() && !has_range && constraints.difficulty.is_any();
    let baseline =
        known.filter(|_| is_only_harder && rules.is_complete).and_then(|known| known.measure(original, &run));
    let evaluator = Evaluator { rules: &rules, order, constraints, method, baseline };

    let mut varied = search(&evaluator, config, on_draft, &Run { budget: budget.after(begun.elapsed()), ..run });
    if let Some(pushes) = pushes.as_ref().filter(|_| varied.variants.is_empty() && varied.stop != Stop::Exhausted) {
        let evaluator = Evaluator { method: Method::SamePushes(pushes), ..evaluator };
        let run = Run { budget: Budget::expansions(LAST_RESORT_EXPANSIONS), ..run };
        varied.variants = search(&evaluator, config, None, &run).variants;
    }
    if varied.variants.is_empty() {
        let (kind, when) = match varied.stop {
            Stop::Interrupted => (ErrorKind::Interrupted, "before the interrupt"),
            Stop::Exhausted => (ErrorKind::Budget, "among all that may change"),
            _ => (ErrorKind::Budget, "within the budget"),
        };
        let advice = match method {
            _ if !rules.is_complete => "; a sketch has to be small enough for all its states to be searched",
            Method::Solution { .. } if pushes.is_none() && !has_range => {
                "; the level itself was not solved either, so save a solution with it"
            }
            _ => "",
        };
        return Err(Error::new(kind, format!("no solvable variant that is as asked was found {when}{advice}")));
    }
    Ok(varied)
}

/// Makes the runs, and proves their best variants, of which there may be none.
fn search(evaluator: &Evaluator<'_>, config: &Config, on_draft: OnVariant<'_>, run: &Run<'_>) -> Varied {
    let count = evaluator.constraints.count;
    let one_run = |number: usize, control: &Control| {
        climb(evaluator, config, on_draft.filter(|_| number == 0), &Run { number: number as u64, control, ..*run })
    };
    let runs = map_with_retry(config.runs() as usize, usize::MAX, &mut &*run.control, &one_run, &|_| false);
    let (expanded, boards) = runs.iter().fold((0, 0), |sums, run| (sums.0 + run.expanded, sums.1 + run.boards));
    let stop = runs[0].stop;
    let mut best: Vec<Judged> = runs.into_iter().flat_map(|run| run.best).collect();
    best.sort_by_key(|judged| std::cmp::Reverse(judged.rank));

    let (mut levels, mut footprints) = (HashSet::from([Fingerprint::of(&evaluator.rules.original)]), HashSet::new());
    let proved = best.into_iter().filter_map(|judged| evaluator.prove(judged, run));
    let is_new = |variant: &Variant| {
        levels.insert(Fingerprint::of(&variant.board))
            && footprints.insert(Footprint::of(&variant.board, variant.solution.as_str()))
    };
    let variants = proved.filter(is_new).take(count).collect();
    Varied { variants, order: evaluator.order.clone(), expanded, boards, stop }
}
