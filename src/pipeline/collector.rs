//! Handing out the attempts at new mazes, and keeping those of their levels that are new.
//!
//! Attempts are numbered, and their results are taken in that order. Each decision follows from the results before it. So the
//! levels depend neither on the threads, nor on how many attempts are made at once, nor on how many levels are wanted.

use std::collections::HashSet;
use std::fmt::Display;
use std::sync::Arc;

use super::new_mazes::{Designed, Job, NewMazes, Stage};
use super::quality::Quality;
use super::request::Request;
use crate::base::{Error, ErrorKind, Result};
use crate::board::{Fingerprint, Footprint};
use crate::control::{Control, Stop};
use crate::generate::{Catalogue, Config, Listing, MAX_FIRST_MISSES, Shape, first_obstacle, turn_of};
use crate::record::Record;

/// The most attempts that are planned at once.
const MAX_PLANNED: usize = 1 << 14;

/// The attempts in a row that may find no level with some number of boxes once one has, when a few are only bad luck.
const MAX_MISSES: usize = 16;

/// The attempts in a row that may find a level that is there already.
const MAX_REPEATS: usize = 500;

/// A stage is worn out once so many of its last 16 attempts have brought nothing new.
const WORN_OUT: u32 = 8;
const WORN_OUT_FOR_PEOPLE: u32 = 2;

/// After so many attempts in a row with nothing new, a level with the footprint of an earlier one will do.
const REPEATS_BEFORE_TWINS: usize = 32;

/// About the memory that remembering one level takes.
const BYTES_PER_LEVEL: usize = 72;

/// How the attempts with one number of boxes have gone.
#[derive(Clone, Copy, Default)]
struct Tally {
    has_succeeded: bool,
    /// Whether one has found a level that is no stopgap.
    has_proper_level: bool,
    /// The last attempts in a row that found no level.
    misses: usize,
}

impl Tally {
    fn is_given_up(self) -> bool {
        self.misses >= if self.has_succeeded { MAX_MISSES } else { MAX_FIRST_MISSES }
    }
}

pub(super) struct Collector {
    request: Request,
    /// One for each number of boxes, as are the tallies.
    configs: Vec<Config>,
    tallies: Vec<Tally>,
    /// Warnings for the next level, of the numbers of boxes that are left out.
    warnings: Vec<String>,
    wanted: usize,
    made: usize,
    /// The levels that were made, and those that were skipped. A request that skips the levels of an earlier one with the same
    /// seed thus takes the same course, and goes on where that one ended.
    seen: HashSet<Fingerprint>,
    footprints: HashSet<Footprint>,
    quality: Option<Quality>,
    stage: Stage,
    listing: Listing,
    /// The numbers of the next attempt to hand out, and of the next to collect.
    handed_out: u64,
    collected: u64,
    /// How often the attempts that were handed out have been called off.
    revision: u32,
    /// A bit for each of the last attempts, which is set if it brought nothing new.
    fruitless: u16,
    repeats: usize,
    /// The attempts since the last level was made.
    idle: usize,
}

impl Collector {
    pub fn new(mazes: &NewMazes) -> Self {
        let obstacle = first_obstacle(&mazes.request.settings, &mazes.shape);
        Self {
            request: mazes.request.clone(),
            configs: mazes.configs.clone(),
            tallies: vec![Tally::default(); mazes.configs.len()],
            warnings: obstacle
                .map(|cause| format!("some numbers of boxes are left out: {cause}"))
                .into_iter()
                .collect(),
            wanted: mazes.request.count.unwrap_or(usize::MAX),
            made: 0,
            seen: HashSet::new(),
            footprints: HashSet::new(),
            quality: Quality::of(&mazes.request.settings),
            stage: Stage::Full,
            listing: mazes.configs.iter().map(Listing::of).max().unwrap_or(Listing::Impossible),
            handed_out: 0,
            collected: 0,
            revision: 0,
            fruitless: 0,
            repeats: 0,
            idle: 0,
        }
    }

    pub fn is_complete(&self) -> bool {
        self.made >= self.wanted
    }

    /// The control of the attempts, which lacks the memory that the collector holds.
    pub fn control_for_attempts(&self, control: &Control) -> Control {
        control.less_memory(BYTES_PER_LEVEL * self.seen.len())
    }

    /// Up to `most` further attempts, or the reason why there are none. The results of all earlier ones that are still
    /// [wanted](Self::wants) must have been collected.
    pub fn next_jobs(&mut self, most: usize) -> Result<Vec<Job>> {
        let count = (self.wanted - self.made).max(self.idle).min(most).min(MAX_PLANNED);
        let end = if let Stage::Listed(catalogue) = &self.stage { catalogue.len() as u64 } else { u64::MAX };
        let numbers = (self.handed_out..end).filter(|&number| self.is_attempted(number)).take(count);
        let jobs: Vec<Job> =
            numbers.map(|number| Job { number, stage: self.stage.clone(), revision: self.revision }).collect();
        self.handed_out = jobs.last().ok_or_else(|| self.shortage(self.describe_all(end as usize)))?.number + 1;
        Ok(jobs)
    }

    /// The attempts whose number of boxes has been given up are passed over.
    fn is_attempted(&self, number: u64) -> bool {
        matches!(self.stage, Stage::Listed(_)) || !self.tallies[turn_of(&self.configs, number)].is_given_up()
    }

    fn describe_all(&self, levels: usize) -> String {
        let settings = &self.request.settings;
        let is_narrowed = settings.has_range() || settings.off_goals || settings.split.is_some();
        let kind = if is_narrowed { " that are as asked" } else { "" };
        let noun = if levels == 1 { "level" } else { "levels" };
        match levels.saturating_sub(self.made) {
            0 => format!("this size has {levels} {noun}{kind}, and no more"),
            skipped => format!("this size has {levels} {noun}{kind}, and {skipped} of them were skipped"),
        }
    }

    /// Whether the result of `job` is still to be collected.
    pub fn wants(&self, job: &Job) -> bool {
        !self.is_complete() && job.revision == self.revision
    }

    /// Takes the result of the next attempt, and returns its record if the level is to be kept. An error means that no more
    /// attempts should be made.
    pub fn collect(&mut self, result: Result<Designed>, mazes: &NewMazes, control: &Control) -> Result<Option<Record>> {
        let number = (self.collected..).find(|&number| self.is_attempted(number)).expect("the numbers do not end");
        let turn = turn_of(&self.configs, number);
        self.collected = number + 1;
        self.idle += 1;
        if let (Some(quality), Ok(Designed { record: Some(record), .. })) = (&mut self.quality, &result) {
            quality.note(record);
        }
        match result {
            Ok(level) if level.is_stopgap && self.tallies[turn].has_proper_level => {
                self.note_miss(turn, "no level with no box on a goal was found within the budget", mazes, control)?;
            }
            Ok(level) if self.is_new(&level) => return Ok(self.keep(level, turn)),
            Ok(_) => self.note_repeat(mazes, control)?,
            Err(error) if error.kind() == ErrorKind::Budget => self.note_miss(turn, error, mazes, control)?,
            // The attempts after a cancelled one may have finished in time, and their levels should not be lost.
            Err(_) if control.is_cancelled() => {}
            Err(error) => return Err(error),
        }
        Ok(None)
    }

    fn is_new(&self, level: &Designed) -> bool {
        let takes_twins = matches!(self.stage, Stage::Listed(_)) || self.repeats >= REPEATS_BEFORE_TWINS;
        let is_good =
            || self.quality.as_ref().zip(level.record.as_ref()).is_none_or(|(quality, record)| quality.accepts(record));
        !self.seen.contains(&level.fingerprint)
            && (takes_twins || !self.footprints.contains(&level.footprint))
            && is_good()
    }

    fn keep(&mut self, level: Designed, turn: usize) -> Option<Record> {
        self.tallies[turn] = Tally { has_succeeded: true, has_proper_level: !level.is_stopgap, misses: 0 };
        if level.is_stopgap {
            // A catalogue lacks such levels, so its count would be wrong.
            self.listing = Listing::Impossible;
        }
        self.seen.insert(level.fingerprint);
        self.footprints.insert(level.footprint);
        self.fruitless <<= 1;
        self.repeats = 0;
        let mut record = level.record?;
        self.quality.iter_mut().for_each(|quality| quality.add(&record));
        self.made += 1;
        self.idle = 0;
        record.warnings.append(&mut self.warnings);
        record.level = format!("{}/{}", record.level, self.made);
        Some(record)
    }

    /// A number of boxes that keeps failing is given up, and the request with the last of them.
    fn note_miss(&mut self, turn: usize, cause: impl Display, mazes: &NewMazes, control: &Control) -> Result<()> {
        self.tallies[turn].misses += 1;
        // Until there is a level, no number of boxes gets more attempts than there are levels to make.
        let is_spent = |tally: &Tally| tally.is_given_up() || self.seen.is_empty() && tally.misses >= self.wanted;
        if self.tallies.iter().all(is_spent) {
            return self.begin_listing(mazes, control)?.then_some(()).ok_or_else(|| self.shortage(cause));
        }
        if self.tallies[turn].is_given_up() {
            let (boxes, misses) = (self.configs[turn].shape().map_or(0, Shape::boxes), self.tallies[turn].misses);
            let warning = format!(
                "the count of {boxes} for the boxes is given up, as {misses} attempts in a row failed: {cause}"
            );
            self.warnings.push(warning);
            self.call_off_attempts(self.collected);
        }
        Ok(())
    }

    fn note_repeat(&mut self, mazes: &NewMazes, control: &Control) -> Result<()> {
        self.repeats += 1;
        self.fruitless = self.fruitless << 1 | 1;
        let is_worn_out =
            self.fruitless.count_ones() >= if self.quality.is_some() { WORN_OUT_FOR_PEOPLE } else { WORN_OUT };
        match self.stage {
            Stage::Listed(_) => {}
            // Long climbs on a small size all end on the same few levels.
            Stage::Full if is_worn_out => self.begin(Stage::Quick, self.collected),
            _ if is_worn_out && self.listing == Listing::Quick => drop(self.begin_listing(mazes, control)?),
            _ if self.repeats < MAX_REPEATS => {}
            _ => {
                let few_more = match self.quality {
                    Some(_) => "this size has few more that are about as good and differ in their idea",
                    None => "the same ones keep coming, so this size has few more",
                };
                self.begin_listing(mazes, control)?.then_some(()).ok_or_else(|| self.shortage(few_more))?;
            }
        }
        Ok(())
    }

    /// Goes on with the catalogue of the size, and returns whether there is one.
    fn begin_listing(&mut self, mazes: &NewMazes, control: &Control) -> Result<bool> {
        if std::mem::replace(&mut self.listing, Listing::Impossible) == Listing::Impossible {
            return Ok(false);
        }
        let listed = Catalogue::of(&mazes.configs, &self.footprints, control);
        self.check(control)?;
        let Ok(Some(catalogue)) = listed else { return Ok(false) };
        self.begin(Stage::Listed(Arc::new(catalogue)), 0);
        Ok(true)
    }

    fn begin(&mut self, stage: Stage, first_number: u64) {
        self.stage = stage;
        self.fruitless = 0;
        self.call_off_attempts(first_number);
    }

    /// Drops the attempts that are handed out and not collected, and goes on from `first_number`.
    fn call_off_attempts(&mut self, first_number: u64) {
        self.handed_out = first_number;
        self.collected = first_number;
        self.revision += 1;
    }

    /// Fails if a signal or the deadline has come while levels are missing.
    pub fn check(&self, control: &Control) -> Result<()> {
        match control.check() {
            Ok(()) => Ok(()),
            Err(_) if self.is_complete() => Ok(()),
            Err(Stop::Interrupted) => Err(Error::new(ErrorKind::Interrupted, self.shortage("interrupted").to_string())),
            Err(_) => Err(self.shortage("the deadline passed")),
        }
    }

    fn shortage(&self, cause: impl Display) -> Error {
        self.request.shortage(self.made, cause)
    }
}
