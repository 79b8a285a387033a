//! One run of climbs, each from the original over small edits.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::hash::BuildHasher;

use rand::{Rng, SeedableRng};
use rustc_hash::FxBuildHasher;

use super::edits::{Editor, editor, with_all_goals};
use super::evaluator::{Evaluator, Judged, Variant, emptied};
use crate::board::{Board, Maze};
use crate::control::{Meter, Progress, Stop};
use crate::generate::config::Config;
use crate::generate::local_search::{Landscape, Try, local_search};
use crate::generate::objective::Key;
use crate::generate::random::FastRng;
use crate::generate::runs::Run;
use crate::generate::settings::Split;

/// The boards in a row that may bring no gain before the climb starts again.
const PATIENCE: u32 = 120;

/// After so many edits in a row that are forbidden or known, the climb starts again. After so many climbs in a row that find
/// nothing new, the rules are taken to allow no more.
const MAX_FRUITLESS_EDITS: u32 = 300;
const MAX_FRUITLESS_CLIMBS: u32 = 30;

/// What judging a board costs besides its searches: one expansion for each square, and at least this.
const BOARD_EXPANSIONS: u64 = 200;

/// Many variants have the footprint of a better one, so this many are kept for each that is wanted.
const SPARE_VARIANTS: usize = 30;

pub(super) type OnVariant<'a> = Option<&'a (dyn Fn(Variant) + Sync)>;

pub(super) struct Climbed {
    /// The best variants that are as asked, the best first.
    pub best: Vec<Judged>,
    pub expanded: u64,
    /// The boards that were judged.
    pub boards: u64,
    pub stop: Stop,
}

pub(super) fn climb(evaluator: &Evaluator<'_>, config: &Config, on_draft: OnVariant<'_>, run: &Run<'_>) -> Climbed {
    let mut climb = Climb {
        evaluator,
        config,
        run,
        on_draft,
        edit: editor(evaluator.rules, evaluator.moves_start()),
        drafted: None,
        meter: Meter::new(run.budget, run.control, 1),
        rng: FastRng::seed_from_u64(run.rng().random()),
        start: None,
        fruitless_edits: 0,
        best: Vec::new(),
        most_kept: evaluator.constraints.count.saturating_mul(SPARE_VARIANTS),
        judged: HashSet::new(),
    };
    let stop = climb.run().err().unwrap_or(Stop::Exhausted);
    Climbed { best: climb.best, expanded: climb.meter.expanded(), boards: climb.judged.len() as u64, stop }
}

struct Climb<'a> {
    evaluator: &'a Evaluator<'a>,
    config: &'a Config,
    run: &'a Run<'a>,
    on_draft: OnVariant<'a>,
    edit: Editor<'a>,
    /// The board that `on_draft` heard of last.
    drafted: Option<Board>,
    meter: Meter,
    rng: FastRng,
    /// The first board of the present climb. It is edited until some board has been solvable.
    start: Option<Board>,
    /// The edits in a row that were forbidden or known.
    fruitless_edits: u32,
    best: Vec<Judged>,
    most_kept: usize,
    /// Hashes of the boards that have been judged.
    judged: HashSet<u64>,
}

impl Landscape for Climb<'_> {
    type Point = (Board, Self::Rank);
    type Rank = (Reverse<u32>, Key);

    fn rank((_, rank): &Self::Point) -> Self::Rank {
        *rank
    }

    fn goes_on(&self, tries_without_gain: u32) -> bool {
        tries_without_gain < PATIENCE && self.fruitless_edits < MAX_FRUITLESS_EDITS
    }

    fn try_neighbour(
        &mut self,
        current: Option<&Self::Point>,
        _: Option<Self::Rank>,
    ) -> Result<Try<Self::Point>, Stop> {
        let Some(board) = self.propose(current.map(|(board, _)| board)) else {
            self.fruitless_edits += 1;
            return Ok(Try::Void);
        };
        self.fruitless_edits = 0;
        self.meter.spend_at_once(BOARD_EXPANSIONS.max(board.tiles().len() as u64), || 0)?;
        let found = self.evaluator.judge(&board, self.run, &mut self.meter)?;
        let tried = found.first().map_or(Try::Failed, |first| Try::Found((first.board.clone(), first.rank)));
        found.into_iter().for_each(|judged| self.keep(judged));
        self.report();
        Ok(tried)
    }
}

impl Climb<'_> {
    fn run(&mut self) -> Result<(), Stop> {
        let mut fruitless_climbs = 0;
        while fruitless_climbs < MAX_FRUITLESS_CLIMBS {
            let before = self.judged.len();
            (self.start, self.fruitless_edits) = (None, 0);
            local_search(self, None)?;
            fruitless_climbs = if self.judged.len() > before { 0 } else { fruitless_climbs + 1 };
        }
        Ok(())
    }

    /// The next board to judge, unless it is forbidden or known.
    fn propose(&mut self, current: Option<&Board>) -> Option<Board> {
        let (rules, rng) = (self.evaluator.rules, &mut self.rng);
        let moves_start = self.evaluator.moves_start();
        let next = match current.or(self.start.as_ref()) {
            None => self.start.insert(with_all_goals(rules, rng)).clone(),
            // Until a sketch has been solvable once, its goals are drawn afresh.
            Some(_) if current.is_none() && !rules.is_complete && rng.random() => with_all_goals(rules, rng),
            Some(board) => (self.edit)(board, rng),
        };
        let board = if moves_start { next } else { emptied(&next) };
        let is_allowed = if moves_start { rules.allows(&board) } else { rules.allows_maze(&board) };
        (is_allowed && self.judged.insert(FxBuildHasher.hash_one(&board))).then_some(board)
    }

    fn keep(&mut self, judged: Judged) {
        let place = self.best.partition_point(|other| other.rank >= judged.rank);
        let is_in_split = || Maze::of(&judged.board).is_ok_and(|maze| Split::allows(self.config.split(), &maze));
        if judged.rank.0.0 == 0
            && place < self.most_kept
            && is_in_split()
            && !self.config.skip().contains(&judged.board)
        {
            self.best.insert(place, judged);
            self.best.truncate(self.most_kept);
        }
    }

    fn report(&mut self) {
        let Some(done) = self.meter.report_due() else { return };
        let best = &format!("{} boards", self.judged.len());
        self.meter.control().report(Progress::Search { expanded: self.meter.expanded(), done, best });
        if let Some((hear, best)) = self.on_draft.zip(self.best.first())
            && self.drafted.as_ref() != Some(&best.board)
        {
            self.drafted = Some(best.board.clone());
            self.evaluator.prove(best.clone(), self.run).into_iter().for_each(hear);
        }
    }
}
