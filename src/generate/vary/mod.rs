//! Variants of a given level or sketch, by hill climbing over small edits, with restarts.

mod edits;
mod evaluator;
mod pushes;
mod rules;

use std::collections::HashSet;
use std::hash::BuildHasher;

use rand::{Rng, SeedableRng};
use rustc_hash::FxBuildHasher;

use super::config::constraints_of;
use super::objective::Order;
use super::random::FastRng;
use super::runs::Run;
use super::settings::{Settings, Split, Vary};
use crate::base::{Error, ErrorKind, Result};
use crate::board::{Board, Fingerprint, Footprint, Maze, replay};
use crate::control::{Budget, Control, Meter, Progress, Stop, Stopwatch, map_with_retry};
use edits::{edited, with_all_goals};
pub(crate) use evaluator::Variant;
use evaluator::{Evaluator, Judged, Method, Original, emptied};
use rules::Rules;

/// The budget of a run that names none. It takes some seconds.
const DEFAULT_EXPANSIONS: u64 = 20_000_000;

/// The boards in a row that may bring no gain before the climb starts again.
const PATIENCE: u32 = 120;

/// After so many edits in a row that are forbidden or known, the climb starts again. After so many climbs in a row that find
/// nothing new, the rules are taken to allow no more.
const MAX_FRUITLESS_EDITS: u32 = 300;
const MAX_FRUITLESS_CLIMBS: u32 = 30;

/// What judging a board costs besides its searches: one expansion for each square, and at least this.
const BOARD_EXPANSIONS: u64 = 200;

/// The budget for variants with the pushes of the original, if the budget has ended before there was any other.
const LAST_RESORT_EXPANSIONS: u64 = 500_000;

/// Many variants have the footprint of a better one, so this many are kept for each that is wanted.
const SPARE_VARIANTS: usize = 30;

type OnVariant<'a> = Option<&'a (dyn Fn(Variant) + Sync)>;

pub(crate) struct Varied {
    /// The best first.
    pub variants: Vec<Variant>,
    pub order: Order,
    pub expanded: u64,
    /// The boards that were judged.
    pub boards: u64,
    pub stop: Stop,
}

/// About the seconds that one core needs for all runs.
pub(crate) fn seconds_to_vary(settings: &Settings) -> f64 {
    const EXPANSIONS_PER_SECOND: f64 = 4e6;
    let Budget { expansions, time } = settings.budget.or(Budget::expansions(DEFAULT_EXPANSIONS));
    let by_expansions = expansions.map_or(f64::MAX, |count| count as f64 / EXPANSIONS_PER_SECOND);
    by_expansions.min(time.map_or(f64::MAX, |time| time.as_secs_f64())) * f64::from(settings.runs)
}

/// Up to `count` variants of `original`, which the steps that are `saved` with it solve. `on_draft` hears of the best of the first run
/// so far.
pub(crate) fn vary(
    original: &Board,
    saved: Option<&str>,
    settings: &Settings,
    vary: &Vary,
    count: usize,
    on_draft: OnVariant<'_>,
    control: &Control,
) -> Result<Varied> {
    let rules = Rules::new(original, vary)?;
    if !rules.is_complete && settings.against.is_some() {
        return Err(Error::input("only a whole level can be varied against a solver, and this is a sketch"));
    }
    let order = settings.order.clone().unwrap_or_else(Order::by_difficulty);
    let budget = settings.budget.or(Budget::expansions(DEFAULT_EXPANSIONS));
    let run = Run { seed: settings.seed, number: 0, budget, ends_when_feasible: false, control, report: &|_| {} };
    let begun = Stopwatch::start();
    let saved = saved.map(|steps| replay(original, steps)).transpose()?;
    let known = settings.against.is_none().then(|| Original::new(original, saved, &rules, &order, &run));
    // The pushes of the original say nothing of the fewest that a variant needs.
    let pushes = known.as_ref().filter(|_| !settings.has_range()).and_then(|known| known.pushes(original));
    let method = known.as_ref().map(|known| known.method(pushes.as_ref()));
    let method = method.or(settings.against.as_ref().map(Method::Effort)).expect("there is one or the other");
    let is_only_harder = order == Order::by_difficulty() && !settings.has_range() && settings.difficulty.is_none();
    let baseline =
        known.filter(|_| is_only_harder && rules.is_complete).and_then(|known| known.measure(original, &run));
    let evaluator =
        Evaluator { rules: &rules, order: &order, constraints: constraints_of(settings, count), method, baseline };

    let mut varied = search(&evaluator, settings, on_draft, &Run { budget: budget.after(begun.elapsed()), ..run });
    if let Some(pushes) = pushes.as_ref().filter(|_| varied.variants.is_empty() && varied.stop != Stop::Exhausted) {
        let evaluator = Evaluator { method: Method::SamePushes(pushes), ..evaluator };
        let run = Run { budget: Budget::expansions(LAST_RESORT_EXPANSIONS), ..run };
        varied.variants = search(&evaluator, settings, None, &run).variants;
    }
    if varied.variants.is_empty() {
        let (kind, when) = match varied.stop {
            Stop::Interrupted => (ErrorKind::Interrupted, "before the interrupt"),
            Stop::Exhausted => (ErrorKind::Budget, "among all that may change"),
            _ => (ErrorKind::Budget, "within the budget"),
        };
        let advice = match method {
            _ if !rules.is_complete => "; a sketch has to be small enough for all its states to be searched",
            Method::Solution { .. } if pushes.is_none() && !settings.has_range() => {
                "; the level itself was not solved either, so save a solution with it"
            }
            _ => "",
        };
        return Err(Error::new(kind, format!("no solvable variant that is as asked was found {when}{advice}")));
    }
    Ok(varied)
}

/// Makes the runs, and proves their best variants, of which there may be none.
fn search(evaluator: &Evaluator<'_>, settings: &Settings, on_draft: OnVariant<'_>, run: &Run<'_>) -> Varied {
    let count = evaluator.constraints.count;
    let climb = |number: usize, control: &Control| {
        let run = Run { number: number as u64, control, ..*run };
        let meter = Meter::new(run.budget, control, 1);
        let most_kept = count.saturating_mul(SPARE_VARIANTS);
        let mut climb = Climb {
            evaluator,
            settings,
            on_draft: on_draft.filter(|_| number == 0),
            drafted: None,
            meter,
            most_kept,
            best: Vec::new(),
            judged: HashSet::new(),
        };
        let stop = climb.run(&run).err().unwrap_or(Stop::Exhausted);
        (climb.best, climb.meter.expanded(), climb.judged.len() as u64, stop)
    };
    let runs = map_with_retry(settings.runs as usize, usize::MAX, &mut &*run.control, &climb, &|_| false);
    let (expanded, boards) = runs.iter().fold((0, 0), |sums, run| (sums.0 + run.1, sums.1 + run.2));
    let stop = runs[0].3;
    let mut best: Vec<Judged> = runs.into_iter().flat_map(|run| run.0).collect();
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

struct Climb<'a> {
    evaluator: &'a Evaluator<'a>,
    settings: &'a Settings,
    on_draft: OnVariant<'a>,
    /// The board that `on_draft` heard of last.
    drafted: Option<Board>,
    meter: Meter,
    /// The best variants that are as asked, the best first.
    best: Vec<Judged>,
    most_kept: usize,
    /// Hashes of the boards that have been judged.
    judged: HashSet<u64>,
}

impl Climb<'_> {
    fn run(&mut self, run: &Run<'_>) -> Result<(), Stop> {
        let mut rng = FastRng::seed_from_u64(run.rng().random());
        let mut fruitless_climbs = 0;
        while fruitless_climbs < MAX_FRUITLESS_CLIMBS {
            let before = self.judged.len();
            self.climb(run, &mut rng)?;
            fruitless_climbs = if self.judged.len() > before { 0 } else { fruitless_climbs + 1 };
        }
        Ok(())
    }

    /// Climbs from the original until it stalls. It moves to any board that is no worse, so that it can cross a plateau.
    fn climb(&mut self, run: &Run<'_>, rng: &mut FastRng) -> Result<(), Stop> {
        let rules = self.evaluator.rules;
        let moves_start = !matches!(self.evaluator.method, Method::AllStates);
        let mut current = with_all_goals(rules, rng);
        let mut next = current.clone();
        let mut rank = None;
        let (mut tries_without_gain, mut fruitless_edits) = (0, 0);
        while tries_without_gain < PATIENCE && fruitless_edits < MAX_FRUITLESS_EDITS {
            let board = if moves_start { next } else { emptied(&next) };
            let is_allowed = if moves_start { rules.allows(&board) } else { rules.allows_maze(&board) };
            fruitless_edits += 1;
            if is_allowed && self.judged.insert(FxBuildHasher.hash_one(&board)) {
                self.meter.spend_at_once(BOARD_EXPANSIONS.max(board.tiles().len() as u64), || 0)?;
                let found = self.evaluator.judge(&board, run, &mut self.meter)?;
                (tries_without_gain, fruitless_edits) = (tries_without_gain + 1, 0);
                if let Some(first) = found.first().filter(|first| Some(first.rank) >= rank) {
                    tries_without_gain *= u32::from(rank == Some(first.rank));
                    (current, rank) = (first.board.clone(), Some(first.rank));
                }
                found.into_iter().for_each(|judged| self.keep(judged));
                self.report(run);
            }
            // Until a sketch has been solvable once, its goals are drawn afresh.
            next = if rank.is_none() && !rules.is_complete && rng.random() {
                with_all_goals(rules, rng)
            } else {
                edited(&current, rules, moves_start, rng)
            };
        }
        Ok(())
    }

    fn keep(&mut self, judged: Judged) {
        let place = self.best.partition_point(|other| other.rank >= judged.rank);
        let is_in_split = || Maze::of(&judged.board).is_ok_and(|maze| Split::allows(self.settings.split, &maze));
        if judged.rank.0.0 == 0
            && place < self.most_kept
            && is_in_split()
            && !self.settings.skip.contains(&judged.board)
        {
            self.best.insert(place, judged);
            self.best.truncate(self.most_kept);
        }
    }

    fn report(&mut self, run: &Run<'_>) {
        let Some(done) = self.meter.report_due() else { return };
        let best = &format!("{} boards", self.judged.len());
        self.meter.control().report(Progress::Search { expanded: self.meter.expanded(), done, best });
        if let Some((hear, best)) = self.on_draft.zip(self.best.first())
            && self.drafted.as_ref() != Some(&best.board)
        {
            self.drafted = Some(best.board.clone());
            self.evaluator.prove(best.clone(), run).into_iter().for_each(hear);
        }
    }
}
