//! Which levels are good enough to join a set that is chosen by measures for people.

use crate::board::Idea;
use crate::generate::Settings;
use crate::rate::human::Measure;
use crate::record::Record;

/// A level must reach this share of the best value of the order's first measure so far.
const LEAST_SHARE: f64 = 0.6;

/// A level with fewer pushes for each box has little to find, however it measures. It passes only once so many attempts have
/// shown that the size gives hardly more.
const PUSHES_PER_BOX: usize = 4;
const ATTEMPTS_TO_KNOW: usize = 8;
const SHARE_OF_LONGEST: f64 = 0.8;

/// A level's idea is compared with those of so many before it.
const MAX_COMPARED: usize = 200;

pub(super) struct Quality {
    /// The measure that the levels are to be high in, unless a range of difficulty is all that is asked.
    measure: Option<Measure>,
    best: f64,
    /// The pushes of the first level that had the best value.
    pushes_of_best: usize,
    /// Whether short levels are made again. They are not if a range may ask for them, or each attempt takes a set time.
    wants_length: bool,
    attempts: usize,
    /// The most pushes of any attempt.
    longest: usize,
    ideas: Vec<Idea>,
}

impl Quality {
    /// There is none if `settings` do not choose by measures for people.
    pub fn of(settings: &Settings) -> Option<Self> {
        let measure = settings.order.as_ref().and_then(|order| order.measures().next());
        let ranges = [settings.pushes, settings.moves, settings.difficulty];
        let wants_length = ranges.iter().all(Option::is_none) && settings.budget.time.is_none();
        let ideas = Vec::new();
        settings.has_measures().then_some(Self {
            measure,
            best: 0.0,
            pushes_of_best: 0,
            wants_length,
            attempts: 0,
            longest: 0,
            ideas,
        })
    }

    fn value(&self, record: &Record) -> f64 {
        self.measure.and_then(|measure| record.measure(measure.name())).unwrap_or(0.0)
    }

    /// Learns from an attempt what the request can give, whether or not its level is kept.
    pub fn note(&mut self, record: &Record) {
        self.attempts += 1;
        self.longest = self.longest.max(record.pushes.unwrap_or(0));
    }

    fn is_long_enough(&self, record: &Record) -> bool {
        let pushes = record.pushes.unwrap_or(0);
        let is_near_longest =
            self.attempts >= ATTEMPTS_TO_KNOW && pushes as f64 >= SHARE_OF_LONGEST * self.longest as f64;
        pushes as f64 >= LEAST_SHARE * self.pushes_of_best as f64
            && (!self.wants_length || pushes >= PUSHES_PER_BOX * record.boxes || is_near_longest)
    }

    /// Whether a level is not far below the best, in that measure or in its length, and has an idea of its own.
    pub fn accepts(&self, record: &Record) -> bool {
        let idea = idea_of(record);
        self.value(record) >= LEAST_SHARE * self.best
            && self.is_long_enough(record)
            && !self.ideas.iter().rev().take(MAX_COMPARED).any(|other| other.resembles(&idea))
    }

    pub fn add(&mut self, record: &Record) {
        if self.value(record) > self.best {
            (self.best, self.pushes_of_best) = (self.value(record), record.pushes.unwrap_or(0));
        }
        self.ideas.push(idea_of(record));
    }
}

fn idea_of(record: &Record) -> Idea {
    Idea::of(record.solution.as_deref().unwrap_or_default())
}
