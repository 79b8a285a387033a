//! Whose turn it is, and for how long.
//!
//! The members work in *turns*, and a *round* gives each of them one. The turns have an order, and the answer is that of
//! the first turn that has one. A round is planned from the [effort](crate::solve::effort) and the progress of the
//! rounds before the last. So threads can work on any turns of two rounds at once, and neither their number nor the clock
//! changes the answer.

use std::collections::VecDeque;

use super::turn::{Member, Outcome, Report, Share, Turn};
use crate::board::MacroPush;
use crate::control::{Meter, Stop};
use crate::solve::effort::report_progress;

/// A round's effort is that of all rounds before it divided by this, within these bounds. The longest take about a
/// twentieth of a second.
const ROUND_DIVISOR: u64 = 6;
const MIN_ROUND: u64 = 600;
const MAX_ROUND: u64 = 400_000;

/// The rounds that are planned at any time.
const OPEN_ROUNDS: usize = 2;

/// A solution, and the name of the member that found it.
pub(crate) struct Found {
    pub path: Vec<MacroPush>,
    pub by: &'static str,
}

/// A member, and what its finished turns have told of it.
struct Account<'a> {
    /// It is away while it takes a turn.
    member: Option<Member<'a>>,
    name: &'static str,
    /// Its share on the levels that suit it best, and on this one.
    full_share: Share,
    share: Share,
    has_ended: bool,
    /// The effort of all its turns, finished or planned.
    granted: u64,
    is_progressing: bool,
}

enum Stage {
    Waiting,
    Running,
    Finished(Report),
}

struct PlannedTurn {
    member: usize,
    turn: Turn,
    ends_round: bool,
    stage: Stage,
}

pub(super) struct Schedule<'a, 'm> {
    accounts: Vec<Account<'a>>,
    meter: &'m mut Meter,
    /// The memory for all members together.
    memory: usize,
    /// The turns that have not been counted yet, in order.
    turns: VecDeque<PlannedTurn>,
    /// The number of the first of them.
    first_turn: u64,
    /// The effort of all rounds, finished or planned.
    pub granted: u64,
    /// The effort of the turns that have been counted, and the limit at which that ends the search.
    pub effort: u64,
    max_effort: u64,
    pub lower_bound: u32,
    /// The best solution of the anytime searches.
    shortest: Option<Found>,
    /// It is the answer once it has at most this many pushes more than the lower bound.
    slack: u32,
    /// Whether a member has been short of memory.
    pub was_short_of_memory: bool,
    pub answer: Option<Result<Found, Stop>>,
}

impl<'a, 'm> Schedule<'a, 'm> {
    pub fn new(members: Vec<Member<'a>>, meter: &'m mut Meter, max_effort: u64, slack: u32, memory: usize) -> Self {
        let account = |member: Member<'a>| Account {
            name: member.name,
            full_share: member.share,
            share: member.share,
            has_ended: false,
            granted: 0,
            is_progressing: true,
            member: Some(member),
        };
        let mut schedule = Self {
            accounts: members.into_iter().map(account).collect(),
            answer: meter.check_limits().err().map(Err),
            meter,
            memory,
            turns: VecDeque::new(),
            first_turn: 0,
            granted: 0,
            effort: 0,
            max_effort,
            lower_bound: 0,
            shortest: None,
            slack,
            was_short_of_memory: false,
        };
        for _ in 0..OPEN_ROUNDS {
            schedule.plan_round();
        }
        schedule
    }

    /// The number of members that have not ended.
    pub fn members_left(&self) -> usize {
        self.accounts.iter().filter(|account| !account.has_ended).count()
    }

    fn plan_round(&mut self) {
        let left = || self.accounts.iter().filter(|account| !account.has_ended);
        let Some(first_to_join) = left().map(|account| account.share.joins_at).min() else { return };
        let now = self.granted.max(first_to_join);
        let weight = |account: &Account<'_>| match account {
            _ if account.has_ended || account.share.joins_at > now => 0,
            Account { is_progressing: true, .. } => account.share.progressing,
            _ => account.share.stalled,
        };
        let weights: Vec<u64> = self.accounts.iter().map(weight).collect();
        let all_weights: u64 = weights.iter().sum();
        let all_shares: u64 =
            left().filter(|account| account.share.joins_at <= now).map(|account| account.share.progressing).sum();
        let effort = (self.granted / ROUND_DIVISOR).clamp(MIN_ROUND, MAX_ROUND);
        self.granted += effort;

        for (member, account) in self.accounts.iter_mut().enumerate().filter(|&(member, _)| weights[member] > 0) {
            account.granted += (effort * weights[member]).div_ceil(all_weights);
            let memory = self.memory / all_shares as usize * account.share.progressing as usize;
            let turn = Turn { until_effort: account.granted, memory, max_expansions: 0, lower_bound: self.lower_bound };
            self.turns.push_back(PlannedTurn { member, turn, ends_round: false, stage: Stage::Waiting });
        }
        self.turns.back_mut().expect("a member has a turn").ends_round = true;
    }

    /// Hands out the first turn that can start now, with its number and its member.
    pub fn start_turn(&mut self) -> Option<(u64, Turn, Member<'a>)> {
        if self.answer.is_some() {
            return None;
        }
        for (planned, number) in self.turns.iter_mut().zip(self.first_turn..) {
            match &planned.stage {
                // No later turn can count.
                Stage::Finished(Report { outcome: Outcome::Solved(_), .. }) => break,
                Stage::Waiting => {
                    let Some(member) = self.accounts[planned.member].member.take() else { continue };
                    planned.stage = Stage::Running;
                    return Some((
                        number,
                        Turn { max_expansions: self.meter.expansions_left(), ..planned.turn },
                        member,
                    ));
                }
                _ => {}
            }
        }
        None
    }

    /// Takes a member back, and counts the turns that are now finished together with all before them.
    pub fn finish_turn(&mut self, number: u64, member: Member<'a>, report: Report) {
        let planned = &mut self.turns[(number - self.first_turn) as usize];
        self.accounts[planned.member].member = Some(member);
        planned.stage = Stage::Finished(report);
        let is_finished = |planned: &PlannedTurn| matches!(planned.stage, Stage::Finished(_));
        while self.answer.is_none() && self.turns.front().is_some_and(is_finished) {
            let Some(PlannedTurn { member, ends_round, stage: Stage::Finished(report), .. }) = self.turns.pop_front()
            else {
                unreachable!("the first turn is finished");
            };
            self.first_turn += 1;
            self.answer = self.count(member, report).transpose();
            if ends_round {
                self.plan_round();
            }
        }
    }

    fn count(&mut self, member: usize, report: Report) -> Result<Option<Found>, Stop> {
        // A turn that started early did not know how much of the budget those before it would leave.
        let expansions_left = self.meter.expansions_left();
        self.meter.spend_many(report.expansions.min(expansions_left));
        // So a turn that was cut at the end of the budget counts as little as one that went past it.
        let was_cut = report.expansions == expansions_left && matches!(report.outcome, Outcome::Paused);
        if was_cut || report.expansions > expansions_left {
            return Err(Stop::Expansions);
        }
        self.effort += report.effort;
        self.lower_bound = self.lower_bound.max(report.lower_bound);
        let account = &mut self.accounts[member];
        account.is_progressing = report.is_progressing;
        account.share = account.full_share.scaled(report.promise);
        self.was_short_of_memory |= report.was_short_of_memory;
        match report.outcome {
            Outcome::Solved(path) => return Ok(Some(Found { path, by: account.name })),
            Outcome::Unsolvable => return Err(Stop::Exhausted),
            Outcome::Stopped(stop) => return Err(stop),
            Outcome::GaveUp => account.has_ended = true,
            Outcome::OutOfMemory => {
                account.has_ended = true;
                self.was_short_of_memory = true;
            }
            Outcome::Improved(path) if self.shortest.as_ref().is_none_or(|best| path.len() < best.path.len()) => {
                self.shortest = Some(Found { path, by: account.name });
            }
            Outcome::Improved(_) | Outcome::Paused => {}
        }
        if let Some(found) = self.shortest.take_if(|found| found.path.len() as u32 <= self.lower_bound + self.slack) {
            return Ok(Some(found));
        }
        if self.members_left() == 0 {
            // A complete member has run out of memory, unless it never began. The caller knows which.
            return Err(Stop::Memory);
        }
        if self.effort >= self.max_effort {
            return Err(Stop::Expansions);
        }
        self.meter.check_limits()?;
        report_progress(self.meter);
        Ok(None)
    }
}
