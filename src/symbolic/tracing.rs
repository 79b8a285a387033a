//! Closing a set until one state turns up in it, and finding the path to that state.
//!
//! The set is closed under each half of the events in turn. A state mostly turns up after a few such *phases*, long before a
//! closure under all events at once would be finished.
//!
//! The functions here do what their namesakes in `saturation` do, for the few nodes whose cells above are as in the wanted
//! state. Once a firing adds that state, they take the event back, which gives a state that some earlier firing added. They
//! repeat that firing in turn, which is quick as its parts are in the cache, and so on until they are in the first set.

use super::events::Half;
use super::nodes::{BOX, Children, EMPTY, NOTHING, PLAYER, Set};
use super::saturation::Descent;
use super::sets::Sets;
use crate::board::{Cell, State};
use crate::control::Stop;

/// An event that has added something to a child of an unfinished node.
#[derive(Clone, Copy)]
pub(super) struct Firing {
    descent: Descent,
    pub source: Set,
    /// The child as it was before.
    pub target: Set,
}

/// The wanted state, and the events that have been taken back to get to it.
struct Trail {
    values: Vec<u8>,
    events: Vec<u32>,
}

/// The state has turned up, and the trail has been followed back to the operation's source. Or else the work was stopped.
struct Found;

impl Sets<'_> {
    /// The old and the new cell of each box that is moved on some way from `state` back into `set`. If the events pull, these are
    /// the pushes of a solution. It fails with `Exhausted` if the closure of `set` does not have the state.
    pub fn way_back(&mut self, state: &State, set: Set) -> Result<Vec<(Cell, Cell)>, Stop> {
        let mut trail = Trail { values: self.values(state), events: Vec::new() };
        let half_of = |phase: usize| [Half::Lower, Half::Upper][phase % 2];
        // The set that each phase begins with is kept.
        let first = self.kept.len();
        self.kept.push(set);
        let mut phase = 0;
        self.choose(half_of(phase));
        while let Ok(closed) = self.trace_close(0, self.kept[first + phase], &mut trail) {
            if phase > 0 && closed == self.kept[first + phase] {
                self.kept.truncate(first);
                return Err(self.stop.unwrap_or(Stop::Exhausted));
            }
            self.kept.push(closed);
            phase += 1;
            self.usage.phases += 1;
            self.choose(half_of(phase));
        }
        for phase in (0..phase).rev() {
            self.choose(half_of(phase));
            let traced = self.trace_close(0, self.kept[first + phase], &mut trail);
            self.check_found(traced);
        }
        self.kept.truncate(first);
        let cell = |level: u16| self.order.cells()[level as usize];
        let moved = trail.events.iter().filter_map(|&event| self.events.all[event as usize].moved_box);
        self.stop.map_or_else(|| Ok(moved.map(|(from, to)| (cell(to), cell(from))).collect()), Err)
    }

    /// Checks the result of an operation that is known to add the state.
    fn check_found(&self, traced: Result<Set, Found>) {
        assert!(traced.is_err() || self.stop.is_some(), "an operation that is repeated adds the same states");
    }

    fn has_state(&self, level: usize, set: Set, trail: &Trail) -> bool {
        self.nodes.holds(set, &trail.values[level..])
    }

    fn trace_close(&mut self, level: usize, set: Set, trail: &mut Trail) -> Result<Set, Found> {
        if self.has_state(level, set, trail) {
            return Err(Found);
        }
        if set == NOTHING || level >= self.open_levels.end {
            return Ok(set);
        }
        let sources = self.nodes.get(set).children;
        self.unfinished[level] = sources;
        if !self.spend() {
            return Err(Found);
        }
        let wanted = trail.values[level] as usize;
        // The child that may have the state goes first.
        for value in if wanted == BOX { [BOX, EMPTY] } else { [EMPTY, BOX] } {
            self.unfinished[level][value] = match value == wanted {
                true => self.trace_close(level + 1, sources[value], trail)?,
                false => self.close(level + 1, sources[value]),
            };
        }
        self.trace_finish(level, [NOTHING; 3], trail).inspect_err(|Found| {
            let value = trail.values[level] as usize;
            if value != PLAYER {
                let traced = self.trace_close(level + 1, sources[value], trail);
                self.check_found(traced);
            }
        })
    }

    /// `target` does not have the state.
    fn trace_fire(&mut self, descent: Descent, source: Set, target: Set, trail: &mut Trail) -> Result<Set, Found> {
        let (key, level) = ([source, target, self.kind(descent.event)], descent.level as usize);
        let event = self.events.all[descent.event as usize];
        if level > event.last_level() && self.has_state(level, source, trail) {
            trail.events.push(descent.event);
            return Err(Found);
        }
        if source == NOTHING || level > event.last_level() {
            return Ok(self.fire(descent, source, target));
        }
        if let Some(known) = self.cache.get(key).filter(|&known| !self.has_state(level, known, trail)) {
            return Ok(known);
        }
        let (sources, old) = (self.nodes.get(source).children, self.nodes.get(target).children);
        let change = Some(event.changes[descent.change as usize]).filter(|change| change.level == descent.level);
        let next = descent.next(change.is_some());
        // The value that the level's cell had before the event, if it can have this one after it.
        let before = |after: usize| match change {
            Some(change) => (change.after as usize == after).then_some(change.before as usize),
            None => (after != PLAYER).then_some(after),
        };
        let trace_child = |sets: &mut Self, trail: &mut Trail| {
            let after = trail.values[level] as usize;
            let Some(before) = before(after) else { return Ok(old[after]) };
            sets.trace_fire(next, sources[before], old[after], trail)
                .inspect_err(|Found| trail.values[level] = before as u8)
        };
        self.unfinished[level] = old;
        if !self.spend() {
            return Err(Found);
        }
        let wanted = trail.values[level] as usize;
        self.unfinished[level][wanted] = trace_child(self, trail)?;
        for after in (0..3).filter(|&after| after != wanted) {
            if let Some(before) = before(after) {
                self.unfinished[level][after] = self.fire(next, sources[before], old[after]);
            }
        }
        let result = if descent.level <= event.arrives {
            self.trace_finish(level, old, trail).inspect_err(|Found| {
                let traced = trace_child(self, trail);
                self.check_found(traced);
            })?
        } else {
            self.nodes.make(self.unfinished[level], false)
        };
        self.cache.put(key, result);
        Ok(result)
    }

    /// If the state turns up, the trail is followed back into the node as it was at the start.
    fn trace_finish(&mut self, level: usize, old: Children, trail: &mut Trail) -> Result<Set, Found> {
        let first_firing = self.firings.len();
        let mut agenda = self.agenda(level, old);
        while let Some((descent, before, after)) = self.next_event(level, &mut agenda) {
            let (source, target) = (self.unfinished[level][before], self.unfinished[level][after]);
            let grown = match after == trail.values[level] as usize {
                true => self.trace_fire(descent, source, target, trail),
                false => Ok(self.fire(descent, source, target)),
            };
            let Ok(grown) = grown else {
                trail.values[level] = before as u8;
                self.take_back_firings(level, first_firing, trail);
                return Err(Found);
            };
            if grown != target {
                self.firings.push(Firing { descent, source, target });
            }
            self.grow_child(level, after, grown, &mut agenda);
        }
        self.firings.truncate(first_firing);
        Ok(self.nodes.make(self.unfinished[level], true))
    }

    /// Follows the trail through the firings from the last to the `first`, and forgets them.
    fn take_back_firings(&mut self, level: usize, first: usize, trail: &mut Trail) {
        for number in (first..self.firings.len()).rev() {
            let Firing { descent, source, target } = self.firings[number];
            let change = self.events.all[descent.event as usize].changes[0];
            if trail.values[level] == change.after && !self.has_state(level + 1, target, trail) {
                let traced = self.trace_fire(descent, source, target, trail);
                self.check_found(traced);
                trail.values[level] = change.before;
            }
            self.firings.pop();
        }
    }
}
