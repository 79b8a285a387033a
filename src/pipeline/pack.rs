//! A pack for people: levels that rise in difficulty, each with an idea of its own.
//!
//! Each place in the pack has a difficulty to aim at, and a size that suits it. Its level is the best of a few climbs, once the
//! floor that they do not need is walled in. A level whose idea an earlier one has is made again.

use std::ops::ControlFlow;

use super::claim::Claim;
use super::measuring::{HumanRating, add_measures};
use super::pool::JobPool;
use crate::board::{Board, Idea, Level};
use crate::control::{Budget, Control};
use crate::error::{Error, ErrorKind, Result};
use crate::generate::{Attempt, Band, Order, Settings, Shape, configs_for_new_mazes, design_by};
use crate::parallel::MemorySource;
use crate::record::Record;
use crate::solve::{Solver, solve, trim};

/// The difficulties of the first and the last level, unless others are asked for.
const EASIEST: f64 = 9.0;
const HARDEST: f64 = 72.0;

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

/// The most expansions of one climb. A tiny shape has few mazes to try, and gets only so many for each of its states.
const CLIMB_EXPANSIONS: u64 = 5_000_000;
const EXPANSIONS_PER_STATE: u64 = 200_000;

/// The most climbs for one attempt at a place. A level that is so near to its aim ends them.
const CLIMBS: u64 = 3;
const NEAR_ENOUGH: f64 = 4.0;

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
}

impl Pack {
    /// The levels from easy to hard, and why they are too few if they are. `on_level` hears of each that is kept.
    pub fn make(&self, threads: usize, control: &Control, on_level: impl Fn()) -> Result<(Vec<Record>, Option<Error>)> {
        let (easiest, hardest) = self.ends(control)?;
        let aim = |place: usize| easiest + (hardest - easiest) * (place as f64 / (self.count - 1).max(1) as f64);
        let mut places: Vec<Option<(Record, Idea)>> = vec![None; self.count];
        let mut failure = None;
        for round in 0..ROUNDS {
            // The slow ones go first, so that the threads end together.
            let empty = (0..self.count).rev().filter(|&place| places[place].is_none());
            let easing = EASING * round.saturating_sub(STRICT_ROUNDS) as f64;
            let eased = |aim: f64| aim + easing * (easiest.midpoint(hardest) - aim);
            let slots: Vec<Slot> = empty.map(|place| Slot { place, round, difficulty: eased(aim(place)) }).collect();
            let fill = |slot: &Slot, made: Result<Option<Record>>| {
                let record = made.map_err(|error| failure = Some(error)).ok().flatten();
                if let Some(record) = record {
                    let idea = Idea::of(record.solution.as_deref().unwrap_or_default());
                    let near = slot.place.saturating_sub(NEIGHBOURS)..self.count.min(slot.place + NEIGHBOURS);
                    let is_twin = places[near].iter().flatten().any(|(_, other)| other.resembles(&idea));
                    if !is_twin && places.iter().flatten().all(|(other, _)| other.board != record.board) {
                        places[slot.place] = Some((record, idea));
                        on_level();
                    }
                }
                ControlFlow::Continue(())
            };
            JobPool::new(threads, control.clone()).run(
                &slots,
                |same| same,
                |slot, claim| self.attempt(slot, claim),
                fill,
            )?;
        }

        let mut records: Vec<Record> = places.into_iter().flatten().map(|(record, _)| record).collect();
        records.sort_by(|one, other| difficulty_of(one).total_cmp(&difficulty_of(other)));
        for (record, number) in records.iter_mut().zip(1..) {
            record.level = format!("pack/{number}");
            record.title = Some(format!("{} {number}", self.title));
            record.author = Some(self.author.clone());
        }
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

    /// The difficulties of the first and the last level. With a given size or boxes, a climb finds out what those can reach.
    fn ends(&self, control: &Control) -> Result<(f64, f64)> {
        let (least, most) = self.difficulty.map_or((1, u32::MAX), Band::ends);
        let mut hardest = if most < u32::MAX { f64::from(most) } else { HARDEST.max(f64::from(least) + 8.0) };
        if self.size.is_some() || self.boxes.is_some() {
            let slot = Slot { place: 0, round: ROUNDS, difficulty: hardest };
            let mut claim = Claim::without_waiting(control.clone(), control.memory());
            hardest =
                self.climb(&slot, 0, &mut claim)?.map_or(hardest, |top| hardest.min(difficulty_of(&top) + NEAR_ENOUGH));
        }
        let fewest_boxes = self.boxes.map_or(1, |(least, _)| least);
        let easiest = if least > 1 { f64::from(least) + 2.0 } else { EASIEST + 4.0 * (fewest_boxes - 1) as f64 };
        Ok((easiest.min(hardest), hardest))
    }

    fn shape_for(&self, slot: &Slot) -> Result<Shape> {
        let (_, shapes) = SHAPES.iter().rfind(|(from, _)| *from <= slot.difficulty).expect("the first is from 0");
        let (mut width, mut height, usual) =
            shapes[(slot.place + slot.round as usize + self.seed as usize % 60) % shapes.len()];
        let mut boxes = self.boxes.map_or(usual, |(least, most)| usual.clamp(least, most.max(least)));
        match self.size {
            Some(size) => (width, height) = size,
            // Each box needs about six squares to be moved in.
            None => {
                while (width - 2) * (height - 2) < 6 * boxes.max(usual) && boxes > usual {
                    if width <= height { width += 1 } else { height += 1 }
                }
            }
        }
        while self.boxes.is_none() && boxes > 1 && width.saturating_sub(2) * height.saturating_sub(2) < 6 * boxes {
            boxes -= 1;
        }
        Shape::new(width, height, boxes)
    }

    /// The level of a few climbs that is nearest to the slot's difficulty.
    fn attempt(&self, slot: &Slot, claim: &mut Claim<'_>) -> Result<Option<Record>> {
        let miss =
            |record: &Record| (difficulty_of(record) - slot.difficulty).abs() + NEAR_ENOUGH * idle_boxes(record) as f64;
        let mut best: Option<Record> = None;
        for climb in 0..CLIMBS {
            if best.as_ref().is_some_and(|best| miss(best) < NEAR_ENOUGH) {
                break;
            }
            let made = self.climb(slot, climb, claim)?;
            let made = made.filter(|record| self.difficulty.is_none_or(|band| band.holds(difficulty_of(record))));
            best = best.into_iter().chain(made).min_by(|one, other| miss(one).total_cmp(&miss(other)));
        }
        Ok(best)
    }

    fn climb(&self, slot: &Slot, climb: u64, claim: &mut Claim<'_>) -> Result<Option<Record>> {
        let mut settings = Settings { seed: self.seed, order: Some(Order::by_difficulty()), ..Settings::default() };
        settings.difficulty = Some(Band::up_to(slot.difficulty.round() as u32));
        let shape = self.shape_for(slot)?;
        let enough = shape.expected_states().max(1).saturating_mul(EXPANSIONS_PER_STATE);
        settings.budget = Budget::expansions(enough.min(CLIMB_EXPANSIONS));
        if self.size.is_none() && self.boxes.is_none() {
            let moves = moves_for(slot.difficulty);
            settings.moves = Some(format!("{:.0}..{:.0}", (0.75 * moves).min(LONG_ENOUGH), 1.3 * moves).parse()?);
        }
        let configs = configs_for_new_mazes(&settings, &shape)?;
        let number = (slot.place as u64 * (ROUNDS + 1) + slot.round) * CLIMBS + climb;
        let control = claim.held();
        let level = match design_by(&configs, Attempt { number, is_quick: false }, None, &control) {
            Err(error) if error.kind() == ErrorKind::Budget => return Ok(None),
            made => made?,
        };
        let trimmed = trim(&level.board, &control)?;
        if trimmed.solution.pushes() < FEWEST_PUSHES && slot.round < STRICT_ROUNDS {
            return Ok(None);
        }
        let board: Board = trimmed.board.without_spare_walls();
        // Players count their moves.
        let by_moves = solve(&board, &Solver::Moves, Budget::expansions(CLIMB_EXPANSIONS / 10), &control)?.solution;
        let solution = by_moves.unwrap_or(trimmed.solution);
        let mut record = Record::from_level(&Level { solutions: vec![solution.to_string()], ..Level::new("", board) });
        add_measures(&mut record, HumanRating::default(), claim)?;
        Ok(record.warnings.is_empty().then_some(record))
    }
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

/// The boxes that the solution only nudges onto a goal beside them.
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
    pushes_by_place.iter().filter(|(_, pushes)| *pushes == 1).count()
}
