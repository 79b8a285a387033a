//! Cutting the detours out of a solution.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::{Cell, CellSet, Floor, Landing, MacroPush, Position, Router, Way};
use crate::control::Control;

/// How far ahead, in legs, to look for the next move of the same box.
const WINDOW: usize = 200;

/// One macro push of a solution, made with the fewest pushes, and the position that it starts from.
#[derive(Clone, Copy)]
struct Leg<const W: usize> {
    start: Position<W>,
    macro_push: MacroPush,
    pushes: u32,
}

/// Legs that follow one another, and the position after the last.
struct Played<const W: usize> {
    legs: Vec<Leg<W>>,
    end: Position<W>,
}

/// The cheapest known way from one of a solution's positions to its end.
#[derive(Clone, Copy)]
struct Onward<const W: usize> {
    pushes: u32,
    /// The index of the next position on the way, and the leg that leads there, unless no box has to move.
    next: usize,
    leg: Option<Leg<W>>,
}

/// A solution of the same level with no more pushes than `macro_pushes`.
///
/// Joining legs and taking shortcuts alternate until neither helps, or until `effort` landings have been visited.
/// Counting effort, not time, keeps the result the same on every machine, unless `control` ends the work first.
pub(crate) fn shorten<const W: usize>(
    floor: &Floor<W>,
    start: &Position<W>,
    macro_pushes: &[MacroPush],
    effort: usize,
    control: &Control,
) -> Vec<MacroPush> {
    let mut shortener = Shortener { floor, router: Router::new(), effort, control };
    let Some(Played { mut legs, end }) = shortener.play(*start, macro_pushes, u32::MAX) else {
        return macro_pushes.to_vec();
    };
    // Of two solutions with the same pushes, the one with fewer legs is the shorter.
    let length = |legs: &[Leg<W>]| (pushes(legs), legs.len());
    loop {
        let before = length(&legs);
        legs = shortener.join_legs(legs);
        legs = shortener.take_shortcuts(&legs, end.boxes);
        if length(&legs) >= before || shortener.effort == 0 {
            return legs.iter().map(|leg| leg.macro_push).collect();
        }
    }
}

fn pushes<const W: usize>(legs: &[Leg<W>]) -> u32 {
    legs.iter().map(|leg| leg.pushes).sum()
}

struct Shortener<'a, const W: usize> {
    floor: &'a Floor<W>,
    router: Router<W>,
    /// The landings that may still be visited.
    effort: usize,
    control: &'a Control,
}

impl<const W: usize> Shortener<'_, W> {
    /// Plays `macro_pushes` from `position`, if they are legal and take at most `limit` pushes.
    fn play(&mut self, mut position: Position<W>, macro_pushes: &[MacroPush], mut limit: u32) -> Option<Played<W>> {
        let mut legs = Vec::new();
        for &MacroPush { from, to, player } in macro_pushes {
            if self.control.check().is_err() {
                self.effort = 0;
                return None;
            }
            let is_taken = to != from && position.boxes.contains(to);
            if is_taken || !position.boxes.contains(from) {
                return None;
            }
            // If a box now stands where the player was to end up, any side will do.
            let any_side = position.boxes.without(from).with(to).contains(player);
            let ends_search = |landing: &Landing<W>| {
                landing.steps > limit || landing.cell == to && (any_side || landing.position.reach.contains(player))
            };
            let found = self.router.explore(self.floor, Way::Push, &position, from, &self.floor.cells, ends_search);
            self.effort = self.effort.saturating_sub(self.router.landings().len());
            if !found {
                return None;
            }
            let landing = self.router.landings().last()?;
            limit = limit.checked_sub(landing.steps)?;
            if landing.steps > 0 {
                // The player ends on the cell that the box left last.
                let player = self.router.route()[landing.steps as usize - 1];
                legs.push(Leg { start: position, macro_push: MacroPush { from, to, player }, pushes: landing.steps });
            }
            position = landing.position;
        }
        Some(Played { legs, end: position })
    }

    /// Where a box is left on a cell and fetched again later, makes the two legs one: at the time of the first, or of
    /// the second. A box that only went out and back then stays where it is.
    fn join_legs(&mut self, legs: Vec<Leg<W>>) -> Vec<Leg<W>> {
        let mut done = Vec::new();
        let mut ahead = VecDeque::from(legs);
        while let Some(&first) = ahead.front() {
            if !self.join_first(&mut ahead) {
                done.push(first);
                ahead.pop_front();
            }
        }
        done
    }

    /// Joins the first of `legs` with the next leg of the same box. Returns whether that was possible.
    fn join_first(&mut self, legs: &mut VecDeque<Leg<W>>) -> bool {
        if self.effort == 0 {
            return false;
        }
        let left_on = legs[0].macro_push.to;
        let Some(fetch) = (1..legs.len().min(WINDOW)).find(|&index| legs[index].macro_push.from == left_on) else {
            return false;
        };
        let old: Vec<Leg<W>> = legs.range(..=fetch).copied().collect();
        let end = legs.get(fetch + 1).map(|leg| &leg.start);
        let Some(new) = self.join(&old, end) else { return false };
        legs.drain(..=fetch);
        for leg in new.into_iter().rev() {
            legs.push_front(leg);
        }
        true
    }

    /// The legs of `old` with the first and the last made one, if that takes no more pushes and still leads to `end`.
    /// At the end of the solution there is no `end`, since the player's region does not matter there.
    fn join(&mut self, old: &[Leg<W>], end: Option<&Position<W>>) -> Option<Vec<Leg<W>>> {
        let [first, between @ .., last] = old else { return None };
        let mut attempt = |macro_pushes: &[MacroPush]| {
            let played = self.play(first.start, macro_pushes, pushes(old))?;
            end.is_none_or(|end| *end == played.end).then_some(played.legs)
        };
        let mut macro_pushes = vec![MacroPush { from: first.macro_push.from, ..last.macro_push }];
        macro_pushes.extend(between.iter().map(|leg| leg.macro_push));
        if let Some(legs) = attempt(&macro_pushes) {
            return Some(legs);
        }
        // The joined leg failed before the others, so it is tried after them.
        macro_pushes.rotate_left(1);
        attempt(&macro_pushes)
    }

    /// Finds the cheapest way through the solution's own positions, given every jump between two of them that moves
    /// one box. This cuts detours in which boxes trade places. The last leg leaves the boxes on `goals`.
    fn take_shortcuts(&mut self, legs: &[Leg<W>], goals: CellSet<W>) -> Vec<Leg<W>> {
        let boxes_at = |index: usize| legs.get(index).map_or(goals, |leg| leg.start.boxes);
        // Two positions differ in one box exactly if they are equal once each has lost a box. So each position is filed
        // under the keys of its boxes with one left out.
        let mut by_key: FxHashMap<u32, Vec<usize>> = FxHashMap::default();
        let mut best = vec![Onward { pushes: 0, next: 0, leg: None }; legs.len() + 1];
        for here in (0..=legs.len()).rev() {
            let boxes = boxes_at(here);
            let key = Cell::key_of(boxes.iter());
            if let Some(&leg) = legs.get(here) {
                best[here] = Onward { pushes: leg.pushes + best[here + 1].pushes, next: here + 1, leg: Some(leg) };
            }
            for from in boxes.iter().take(self.effort) {
                let similar = by_key.entry(key ^ from.key()).or_default();
                for &next in similar.iter().filter(|&&next| next > here + 1) {
                    // A jump must save at least one push.
                    let Some(limit) = best[here].pushes.checked_sub(best[next].pushes + 1) else { continue };
                    let Some(to) = (boxes_at(next) - boxes.without(from)).first() else { continue };
                    let player = legs.get(next).map_or(to, |leg| leg.start.player());
                    if let Some(jump) = self.play(legs[here].start, &[MacroPush { from, to, player }], limit)
                        && jump.end.boxes == boxes_at(next)
                    {
                        let pushes = pushes(&jump.legs) + best[next].pushes;
                        best[here] = Onward { pushes, next, leg: jump.legs.first().copied() };
                    }
                }
                similar.push(here);
                self.effort = self.effort.saturating_sub(1);
            }
        }

        let mut shortened = Vec::new();
        let mut here = 0;
        while here < legs.len() {
            if let Some(leg) = best[here].leg {
                shortened.push(leg);
            }
            here = best[here].next;
        }
        shortened
    }
}
