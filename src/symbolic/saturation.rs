//! Closing a set under the events of one half of the levels, by saturation (Ciardo, Lüttgen and Siminiceanu, 2001).
//!
//! A node is *closed* if no such event that begins at its level or below adds a member to it. Every node is closed as soon as it is
//! made, from the last level up. A node with no player is closed as it is.
//!
//! An event's results are added straight to the set that they will join, and are not first made a set of their own. Most are
//! there already, and then there is nothing to close.

use super::nodes::{BOX, Children, EMPTY, NOTHING, Set};
use super::sets::{CLOSURE, Sets};

/// An event on its way down the levels.
#[derive(Clone, Copy)]
pub(super) struct Descent {
    pub event: u32,
    /// The level that it has come to, and the index of its next change.
    pub level: u16,
    pub change: u16,
}

impl Descent {
    /// The same one level down. `has_changed` says that the event has changed this level's cell.
    #[inline(always)]
    pub fn next(self, has_changed: bool) -> Self {
        Self { level: self.level + 1, change: self.change + u16::from(has_changed), ..self }
    }
}

/// The events of a level that may still add something, as bits.
pub(super) struct Agenda(u32);

impl Sets<'_> {
    /// The closure of `set`, whose members have the player.
    pub(super) fn close(&mut self, level: usize, set: Set) -> Set {
        if set == NOTHING || level >= self.open_levels.end {
            return set;
        }
        let key = [set, NOTHING, self.kind(CLOSURE)];
        if let Some(known) = self.cache.get(key) {
            return known;
        }
        self.unfinished[level] = self.nodes.get(set).children;
        if !self.spend() {
            return set;
        }
        for value in [EMPTY, BOX] {
            self.unfinished[level][value] = self.close(level + 1, self.unfinished[level][value]);
        }
        let closed = self.finish(level, [NOTHING; 3]);
        self.cache.put(key, closed);
        closed
    }

    /// The closure of `target` together with what an event makes of `source`. Both are closed.
    #[inline(always)]
    pub(super) fn fire(&mut self, descent: Descent, source: Set, target: Set) -> Set {
        let event = &self.events.all[descent.event as usize];
        if source == NOTHING {
            target
        } else if descent.level as usize > event.last_level() {
            self.union(source, target)
        } else {
            self.fire_at_node(descent, source, target)
        }
    }

    fn fire_at_node(&mut self, descent: Descent, source: Set, target: Set) -> Set {
        let (key, level) = ([source, target, self.kind(descent.event)], descent.level as usize);
        self.cache.prefetch(key);
        self.nodes.prefetch(target);
        let event = &self.events.all[descent.event as usize];
        let node = self.nodes.get(source);
        if event.distance_to_piece(level).is_some_and(|distance| !node.may_have_piece(distance)) {
            return target;
        }
        if let Some(known) = self.cache.get(key) {
            return known;
        }
        let (change, has_player) = (event.changes[descent.change as usize], descent.level <= event.arrives);
        let (sources, old) = (node.children, self.nodes.get(target).children);
        let mut new = old;
        if !self.spend() {
            return target;
        }
        if change.level == descent.level {
            let after = change.after as usize;
            new[after] = self.fire(descent.next(true), sources[change.before as usize], old[after]);
        } else {
            self.cache.prefetch([sources[BOX], old[BOX], key[2]]);
            self.nodes.prefetch(sources[BOX]);
            new[EMPTY] = self.fire(descent.next(false), sources[EMPTY], old[EMPTY]);
            self.unfinished[level][EMPTY] = new[EMPTY];
            new[BOX] = self.fire(descent.next(false), sources[BOX], old[BOX]);
        }
        let result = if new == old {
            target
        } else if has_player {
            self.unfinished[level] = new;
            self.finish(level, old)
        } else {
            self.nodes.make(new, false)
        };
        self.cache.put(key, result);
        result
    }

    /// Fires the events of `level` on its unfinished node until they add nothing, and makes the node. Its children are closed,
    /// and it has grown from a closed node with the children `old`.
    #[inline(always)]
    fn finish(&mut self, level: usize, old: Children) -> Set {
        let mut agenda = self.agenda(level, old);
        while let Some((descent, before, after)) = self.next_event(level, &mut agenda) {
            let children = self.unfinished[level];
            let grown = self.fire(descent, children[before], children[after]);
            self.grow_child(level, after, grown, &mut agenda);
        }
        self.nodes.make(self.unfinished[level], true)
    }

    /// The events that need a value whose child is no longer as in `old`.
    #[inline(always)]
    pub(super) fn agenda(&self, level: usize, old: Children) -> Agenda {
        if !self.open_levels.contains(&level) {
            return Agenda(0);
        }
        let (needing, new) = (self.events.by_level[level].needing, self.unfinished[level]);
        Agenda((0..3).fold(0, |bits, value| bits | if new[value] == old[value] { 0 } else { needing[value] }))
    }

    /// Takes an event off the agenda. It comes with the value of the level's cell before it and after it.
    #[inline(always)]
    pub(super) fn next_event(&self, level: usize, Agenda(bits): &mut Agenda) -> Option<(Descent, usize, usize)> {
        if *bits == 0 {
            return None;
        }
        let event = self.events.by_level[level].numbers.start + bits.trailing_zeros() as usize;
        *bits &= *bits - 1;
        let change = self.events.all[event].changes[0];
        let descent = Descent { event: event as u32, level: level as u16 + 1, change: 1 };
        Some((descent, change.before as usize, change.after as usize))
    }

    #[inline(always)]
    pub(super) fn grow_child(&mut self, level: usize, value: usize, grown: Set, Agenda(bits): &mut Agenda) {
        if std::mem::replace(&mut self.unfinished[level][value], grown) != grown {
            *bits |= self.events.by_level[level].needing[value];
        }
    }
}
