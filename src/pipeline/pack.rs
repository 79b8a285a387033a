//! A pack for people: levels that rise in difficulty, each with an idea of its own.
//!
//! Each place in the pack has a difficulty to aim at, and a size and boxes that suit it. Its level is the best of a few tries, once
//! the floor that they do not need is walled in. A level whose idea an earlier one has is made again.
//!
//! A try on a shape with few states is a climb by the exact difficulty. On any other it is a search for a long level within a limit
//! on the pushes, and that limit follows how far the try before was from the aim.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use super::claim::Claim;
use super::measuring::add_brief_measures;
use super::runner::{Watchers, run_jobs};
use crate::base::{Error, ErrorKind, Result};
use crate::board::{Idea, Level, MAX_SIDE};
use crate::control::{Budget, Control, MemorySource};
use crate::generate::{Attempt, Band, FEW_BOXES, Order, Search, Settings, Shape, configs_for_new_mazes, design_by};
use crate::record::Record;
use crate::solve::{Solver, solve, trim, try_solver};

/// The difficulties of the first and the last level, unless others are asked for.
const EASIEST: f64 = 9.0;
const HARDEST: f64 = 72.0;

/// Each further box of the first level adds this to its difficulty, up to so many boxes.
const DIFFICULTY_PER_BOX: f64 = 4.0;
const MOST_COUNTED_BOXES: usize = 6;

/// The fewest moves that suit those two levels. Between them the square root of the moves grows evenly.
const FEWEST_MOVES: f64 = 10.0;
const MOST_MOVES: f64 = 185.0;

/// No level is asked for more moves than this, however hard it is to be.
const LONG_ENOUGH: f64 = 130.0;

/// A width, a height and a number of boxes.
type Dimensions = (usize, usize, usize);

/// From each difficulty on, the shapes that are taken in turn.
const SHAPES: [(f64, &[Dimensions]); 6] = [
    (0.0, &[(7, 6, 1), (6, 6, 2), (7, 7, 1), (7, 6, 2), (8, 6, 1)]),
    (12.0, &[(7, 6, 2), (8, 6, 2), (7, 7, 2), (6, 8, 2)]),
    (25.0, &[(8, 7, 2), (7, 7, 3), (9, 6, 2), (8, 6, 3), (7, 8, 2)]),
    (38.0, &[(8, 7, 3), (9, 8, 2), (7, 8, 3), (10, 6, 3), (7, 7, 4)]),
    (50.0, &[(8, 8, 3), (9, 7, 3), (8, 7, 4), (7, 9, 3), (10, 7, 3)]),
    (62.0, &[(9, 8, 3), (8, 8, 4), (10, 8, 3), (9, 7, 4), (9, 9, 3)]),
];

/// With this many boxes or more, only a tight shape has few enough states for a climb.
const CROWDED_BOXES: usize = 6;
const LARGEST_CROWDED: (usize, usize) = (9, 8);

/// A shape with too many boxes for a climb has a square for each box and each so many points of difficulty.
const DIFFICULTY_PER_SQUARE: usize = 6;

/// The difficulty that searches reach with luck, even where the attempt that was to find this out had none.
const REACH_OF_SEARCHES: f64 = 56.0;

/// The most expansions of one climb. A tiny shape has few mazes to try, and gets only so many for each of its states.
const CLIMB_EXPANSIONS: u64 = 5_000_000;
const EXPANSIONS_PER_STATE: u64 = 200_000;

/// The most states that a shape may be expected to have for a climb to try enough mazes.
const MAX_CLIMBED_STATES: u64 = 70_000;

/// The expansions of one search, times the squares of its shape.
const SEARCH_WORK: u64 = 2_000_000;

/// A search begins with a limit of one push for each box and each so many points of difficulty.
const DIFFICULTY_PER_PUSH: f64 = 8.0;

/// A searched level is trimmed only if `optimal` solves it with this work, since trimming does so again for each square.
const TRIMMING_WORK: u64 = 150;

/// The expansions of each search that rates a level: after a climb, and after a search. Most searched
/// levels have too many states in any case, and get an estimate.
const RATING_AFTER_CLIMB: u64 = 500_000;
const RATING_AFTER_SEARCH: u64 = 60_000;

/// The most tries for one attempt at a place. A level that is so near to its aim ends them.
const CLIMBS: u64 = 3;
const SEARCHES: u64 = 6;
const NEAR_ENOUGH: f64 = 4.0;

/// An idle box counts as much as missing the aim by that. In a level with more boxes than these, it counts for less.
const FEW_IDLE_BOXES: usize = 4;

/// From this attempt on, a place whose level has the idea of another takes a box more, if the range of boxes allows it.
const FIRST_ROUND_TO_ADD_BOX: u64 = 2;

/// The pack ends when so many attempts in a row, over all places, have missed its range of difficulty with no other boxes to try.
const MAX_OUT_OF_RANGE: usize = 24;

/// The most attempts at one place.
const ROUNDS: u64 = 16;

/// A place that is still empty after so many attempts is less particular, and each further one aims this share nearer to the
/// middle of the pack, where there are more levels.
const STRICT_ROUNDS: u64 = 6;
const EASING: f64 = 0.06;

/// A level with fewer pushes is no puzzle.
const FEWEST_PUSHES: usize = 4;

/// An idea has to differ from those of so many places on either side, which in a pack of ordinary size is all.
const NEIGHBOURS: usize = 25;

/// What `pack` is asked for.
pub(crate) struct Pack {
    pub count: usize,
    pub size: Option<(usize, usize)>,
    /// The fewest and the most boxes.
    pub boxes: Option<(usize, usize)>,
    pub difficulty: Option<Band>,
    pub seed: u64,
    /// What stands before each level's number in its title.
    pub title: String,
    pub author: String,
}

/// One attempt at one place in the pack.
struct Slot {
    place: usize,
    round: u64,
    difficulty: f64,
    /// The boxes, if a number or a range was asked for.
    boxes: Option<usize>,
}

impl Pack {
    /// The levels from easy to hard, and why they are too few if they are. `on_level` hears of each that is kept, with its place.
    pub fn make(&self, control: &Control, on_level: impl Fn(usize, &Record)) -> Result<(Vec<Record>, Option<Error>)> {
        let (easiest, hardest) = self.ends(control)?;
        let aim = |place: usize| easiest + (hardest - easiest) * (place as f64 / (self.count - 1).max(1) as f64);
        let mut places: Vec<Option<(Record, Idea)>> = vec![None; self.count];
        let mut boxes: Vec<Option<usize>> = (0..self.count).map(|place| self.boxes_at(place)).collect();
        let mut failure = None;
        let mut out_of_range = 0;
        for round in 0..ROUNDS {
            // The slow ones go first, so that the threads end together.
            let empty = (0..self.count).rev().filter(|&place| places[place].is_none());
            let easing = EASING * round.saturating_sub(STRICT_ROUNDS) as f64;
            let eased = |aim: f64| aim + easing * (easiest.midpoint(hardest) - aim);
            let slots: Vec<Slot> =
                empty.map(|place| Slot { place, round, difficulty: eased(aim(place)), boxes: boxes[place] }).collect();
            let mut fill = |slot: &Slot, made: Result<Option<Record>>| {
                let record = made.map_err(|error| failure = Some(error)).ok().flatten();
                let has_level = record.is_some();
                let miss = record.as_ref().filter(|record| !self.is_in_range(record)).map(difficulty_of);
                if let Some(record) = record.filter(|_| miss.is_none()) {
                    let idea = Idea::of(record.solution.as_deref().unwrap_or_default());
                    let near = slot.place.saturating_sub(NEIGHBOURS)..self.count.min(slot.place + NEIGHBOURS);
                    let is_twin = places[near].iter().flatten().any(|(_, other)| other.resembles(&idea));
                    if !is_twin && places.iter().flatten().all(|(other, _)| other.board != record.board) {
                        on_level(slot.place, &record);
                        places[slot.place] = Some((record, idea));
                    }
                }
                boxes[slot.place] = self.next_boxes(slot, has_level, miss);
                out_of_range = if miss.is_some() && boxes[slot.place] == slot.boxes { out_of_range + 1 } else { 0 };
                ControlFlow::Continue(())
            };
            run_jobs(&slots, control, Watchers::default(), &|slot, claim| self.attempt(slot, claim), &mut fill)?;
            if out_of_range >= MAX_OUT_OF_RANGE.max(slots.len()) {
                break;
            }
        }

        let mut records: Vec<Record> = places.into_iter().flatten().map(|(record, _)| record).collect();
        records.sort_by(|one, other| difficulty_of(one).total_cmp(&difficulty_of(other)));
        for (record, number) in records.iter_mut().zip(1..) {
            record.level = format!("pack/{number}");
            record.title = Some(format!("{} {number}", self.title));
            record.author = Some(self.author.clone());
        }
        self.warn_of_missing_boxes(&mut records);
        let cause = match control.check() {
            Ok(()) => failure
                .map_or("no more were found that are as asked and differ in their idea".to_owned(), |error| {
                    error.to_string()
                }),
            Err(_) => "it was cut short".to_owned(),
        };
        let shortage =
            Error::new(ErrorKind::Budget, format!("{} of {} levels were made: {cause}", records.len(), self.count));
        let shortage = (records.len() < self.count).then_some(shortage);
        Ok((records, shortage))
    }

    /// The boxes of a place. Each number of the range gets an equal share of the places, and its ends get the first and the last.
    fn boxes_at(&self, place: usize) -> Option<usize> {
        let (least, most) = self.boxes?;
        Some((least + place * (most - least + 1) / (self.count - 1).max(1)).min(most))
    }

    /// The boxes for the next attempt at a place. `miss` is the difficulty of the last level, if that was outside the pack's range.
    fn next_boxes(&self, slot: &Slot, has_level: bool, miss: Option<f64>) -> Option<usize> {
        let (tried, (least, most)) = slot.boxes.zip(self.boxes)?;
        let next = match miss {
            // An attempt that gave no level was most likely unlucky.
            _ if !has_level && slot.round < STRICT_ROUNDS => tried,
            Some(difficulty) if difficulty > slot.difficulty => tried - 1,
            None if slot.round + 1 < FIRST_ROUND_TO_ADD_BOX => tried,
            _ => tried + 1,
        };
        Some(next.clamp(least, most))
    }

    fn warn_of_missing_boxes(&self, records: &mut [Record]) {
        let mut missing: BTreeSet<usize> = (0..self.count).filter_map(|place| self.boxes_at(place)).collect();
        missing.retain(|&boxes| records.iter().all(|record| record.boxes != boxes));
        if let Some(last) = records.last_mut().filter(|_| !missing.is_empty()) {
            let numbers = missing.iter().map(usize::to_string).collect::<Vec<_>>().join(", ");
            last.warnings.push(format!(
                "the pack has no level whose number of boxes is {numbers}: none was found that is as asked"
            ));
        }
    }

    fn is_in_range(&self, record: &Record) -> bool {
        self.difficulty.is_none_or(|band| band.holds(difficulty_of(record)))
    }

    /// The difficulties of the first and the last level. With a given size or boxes, an attempt finds out what those can reach.
    fn ends(&self, control: &Control) -> Result<(f64, f64)> {
        let (least, most) = self.difficulty.map_or((1, u32::MAX), Band::ends);
        let mut hardest = if most < u32::MAX { f64::from(most) } else { HARDEST.max(f64::from(least) + 8.0) };
        let (fewest_boxes, most_boxes) = self.boxes.unzip();
        let slot = Slot { place: 0, round: ROUNDS, difficulty: hardest, boxes: most_boxes };
        let shape = self.shape_for(&slot)?;
        if let Some((least, most)) = self.boxes {
            Shape::new(shape.width(), shape.height(), least)?.up_to_boxes(most)?;
        }
        if self.size.is_some() || self.boxes.is_some() {
            let top = self.attempt(&slot, &mut Claim::alone(control))?;
            let least_reach = if is_climbed(&shape) { f64::from(least) } else { REACH_OF_SEARCHES.max(least.into()) };
            hardest = top.map_or(hardest, |top| hardest.min(difficulty_of(&top).max(least_reach) + NEAR_ENOUGH));
        }
        let further_boxes = fewest_boxes.map_or(0, |boxes| boxes.min(MOST_COUNTED_BOXES) - 1);
        let easiest =
            if least > 1 { f64::from(least) + 2.0 } else { EASIEST + DIFFICULTY_PER_BOX * further_boxes as f64 };
        Ok((easiest.min(hardest), hardest))
    }

    fn shape_for(&self, slot: &Slot) -> Result<Shape> {
        let (_, shapes) = SHAPES.iter().rfind(|(from, _)| *from <= slot.difficulty).expect("the first is from 0");
        let (mut width, mut height, usual) =
            shapes[(slot.place + slot.round as usize + self.seed as usize % 60) % shapes.len()];
        let mut boxes = slot.boxes.unwrap_or(usual);
        match self.size {
            Some(size) => (width, height) = size,
            None => {
                if boxes >= CROWDED_BOXES {
                    (width, height) = (width.min(LARGEST_CROWDED.0), height.min(LARGEST_CROWDED.1));
                }
                // Each box needs five squares to be moved in, and in a search more for the long walks of a hard level.
                let squares_per_box = match boxes {
                    ..=FEW_BOXES => 5,
                    _ => (slot.difficulty as usize / DIFFICULTY_PER_SQUARE).clamp(6, 10),
                };
                while (width - 2) * (height - 2) < squares_per_box * boxes + 2 && boxes > usual && height < MAX_SIDE {
                    if width <= height { width += 1 } else { height += 1 }
                }
            }
        }
        while self.boxes.is_none() && boxes > 1 && width.saturating_sub(2) * height.saturating_sub(2) < 6 * boxes {
            boxes -= 1;
        }
        Shape::new(width, height, boxes)
    }

    /// The level of a few tries that is nearest to the slot's difficulty. It is outside the pack's range only if all are.
    fn attempt(&self, slot: &Slot, claim: &mut Claim<'_>) -> Result<Option<Record>> {
        let shape = self.shape_for(slot)?;
        let miss = |record: &Record| {
            let idleness = (idle_boxes(record) * FEW_IDLE_BOXES) as f64 / record.boxes.max(FEW_IDLE_BOXES) as f64;
            let outside = if self.is_in_range(record) { 0.0 } else { 100.0 };
            (difficulty_of(record) - slot.difficulty).abs() + NEAR_ENOUGH * idleness + outside
        };
        let mut most_pushes = shape.boxes() as f64 * (slot.difficulty / DIFFICULTY_PER_PUSH).max(2.0);
        let mut best: Option<Record> = None;
        for number in 0..if is_climbed(&shape) { CLIMBS } else { SEARCHES } {
            if best.as_ref().is_some_and(|best| miss(best) < NEAR_ENOUGH) {
                break;
            }
            let made = self.try_once(slot, shape, number, most_pushes, claim)?;
            // A search that finds nothing has too few pushes to get all boxes off their goals.
            most_pushes *=
                made.as_ref().map_or(1.5, |record| (slot.difficulty / difficulty_of(record)).clamp(0.7, 1.5));
            best = best.into_iter().chain(made).min_by(|one, other| miss(one).total_cmp(&miss(other)));
        }
        Ok(best)
    }

    /// The settings of a try. `most_pushes` is for a shape that is searched.
    fn settings_for(&self, slot: &Slot, shape: &Shape, most_pushes: f64) -> Result<Settings> {
        let mut settings = Settings { seed: self.seed, ..Settings::default() };
        if !is_climbed(shape) {
            settings.search = Some(Search::Archive);
            settings.pushes = Some(Band::up_to((most_pushes as u32).max(shape.boxes() as u32)));
            settings.budget = Budget::expansions(SEARCH_WORK / (shape.width() * shape.height()) as u64);
            return Ok(settings);
        }
        settings.order = Some(Order::by_difficulty());
        settings.difficulty = Some(Band::up_to(slot.difficulty.round() as u32));
        let enough = shape.expected_states().max(1).saturating_mul(EXPANSIONS_PER_STATE);
        settings.budget = Budget::expansions(enough.min(CLIMB_EXPANSIONS));
        if self.size.is_none() && self.boxes.is_none() {
            let moves = moves_for(slot.difficulty);
            settings.moves = Some(format!("{:.0}..{:.0}", (0.75 * moves).min(LONG_ENOUGH), 1.3 * moves).parse()?);
        }
        Ok(settings)
    }

    /// Designs a level, trims it, and rates it.
    fn try_once(
        &self,
        slot: &Slot,
        shape: Shape,
        number: u64,
        most_pushes: f64,
        claim: &mut Claim<'_>,
    ) -> Result<Option<Record>> {
        let configs = configs_for_new_mazes(&self.settings_for(slot, &shape, most_pushes)?, &shape)?;
        let number = (slot.place as u64 * (ROUNDS + 1) + slot.round) * SEARCHES + number;
        let control = claim.held();
        let (mut board, mut solution) = match design_by(&configs, Attempt { number, is_quick: false }, None, &control) {
            Err(error) if error.kind() == ErrorKind::Budget => return Ok(None),
            made => made.map(|level| (level.board, level.solution))?,
        };
        // Trimming can wall in a box that starts on its goal, and the level would then have fewer.
        let is_quickly_trimmed = || {
            board.boxes_on_goals() == 0 && try_solver(&board, &Solver::Optimal, TRIMMING_WORK, &control).verdict.optimal
        };
        if is_climbed(&shape) || is_quickly_trimmed() {
            let trimmed = trim(&board, &control)?;
            (board, solution) = (trimmed.board.without_spare_walls(), trimmed.solution);
        }
        if solution.pushes() < FEWEST_PUSHES && slot.round < STRICT_ROUNDS {
            return Ok(None);
        }
        let expansions = if is_climbed(&shape) { RATING_AFTER_CLIMB } else { RATING_AFTER_SEARCH };
        let mut record =
            Record::from_level(&Level { solutions: vec![solution.to_string()], ..Level::new("", board.clone()) });
        add_brief_measures(&mut record, expansions, claim)?;
        // Players count their moves, and the fewest can be found where the exact measures could.
        if record.measure("optimal_moves").is_some()
            && let Some(shortest) =
                solve(&board, &Solver::Moves, Budget::expansions(RATING_AFTER_CLIMB), &control)?.solution
        {
            record.replace_solution(&shortest);
        }
        // A signal or the deadline may have cut the rating short.
        Ok(control.check().is_ok().then_some(record))
    }
}

/// Whether a shape has so few states that each maze of a climb can be ranked by its exact difficulty.
fn is_climbed(shape: &Shape) -> bool {
    shape.is_small() && shape.expected_states() <= MAX_CLIMBED_STATES
}

fn difficulty_of(record: &Record) -> f64 {
    record.measure("difficulty").unwrap_or(0.0)
}

/// The moves that suit a difficulty.
fn moves_for(difficulty: f64) -> f64 {
    // The square root and the square keep to operations that give the same bits on every machine.
    let share = (difficulty - EASIEST) / (HARDEST - EASIEST);
    let root = FEWEST_MOVES.sqrt() + (MOST_MOVES.sqrt() - FEWEST_MOVES.sqrt()) * share;
    root * root
}

/// The boxes that the solution leaves alone, or only nudges onto a goal beside them.
fn idle_boxes(record: &Record) -> usize {
    let mut player = (0, 0);
    let mut pushes_by_place: Vec<((isize, isize), u32)> = Vec::new();
    for letter in record.solution.as_deref().unwrap_or_default().chars() {
        let (dx, dy) = crate::board::Direction::from_letter(letter).expect("a solution is LURD").offset();
        player = (player.0 + dx, player.1 + dy);
        if letter.is_ascii_uppercase() {
            let before = pushes_by_place
                .iter()
                .position(|(place, _)| *place == player)
                .map(|at| pushes_by_place.swap_remove(at).1);
            pushes_by_place.push(((player.0 + dx, player.1 + dy), before.unwrap_or(0) + 1));
        }
    }
    record.boxes - pushes_by_place.iter().filter(|(_, pushes)| *pushes > 1).count()
}
