//! The feature-space search itself, one expansion at a time.

use rustc_hash::FxHashMap;

use super::advisors::{ADVISORS, Advisor, approves};
use super::config::FessConfig;
use super::features::{FeatureSpace, Features};
use super::frontier::{Child, Frontier, Node};
use super::packing::Packing;
use crate::board::{Cell, CellSet, LongRouter, MacroPush, Place, Position, Router, State, Way};
use crate::control::{Control, Stop};
use crate::solve::deadlock::{DeadlockDetector, boxes_to_push};
use crate::solve::effort::{
    FEATURES_WITH_PLAN, FEATURES_WITHOUT_PLAN, FESS_EXPANSION, Step, at_width, long_route_work,
};
use crate::solve::member::Least;
use crate::solve::pdb_heuristic::PdbHeuristic;
use crate::solve::problem::Problem;
use crate::state_space::{Change, NodeId, Opened, StateStore};

/// The landings after which a partial expansion ends even without progress.
const PARTIAL_WORK: u64 = 2000;

/// The most wanted cells that a partial expansion tries for one box, and how much farther than the nearest they may be.
const FAR_LANDINGS: usize = 3;
const FAR_SLACK: u32 = 4;

/// The further weight of a move outside the [focus](FessConfig::focus) that makes no progress.
const OUT_OF_FOCUS_WEIGHT: u32 = 8;

/// What a step borrows from the caller, which shares it among several searches.
pub(crate) struct Context<'s, 'a, const W: usize> {
    pub control: &'s Control,
    pub deadlocks: &'s mut DeadlockDetector<'a, W>,
    /// The states of a search from the other end. Meeting one of them solves the level.
    pub opposite: Option<&'s StateStore>,
    pub limit: Option<PushLimit<'s>>,
}

/// Keeps a search to solutions of at most `pushes`, by dropping the states that `heuristic` shows to need more.
pub(crate) struct PushLimit<'s> {
    pub pushes: u32,
    pub heuristic: &'s mut PdbHeuristic,
}

impl<const W: usize> Context<'_, '_, W> {
    /// Whether the slower tests show a state to be dead or over the limit. `pushes` have led to the state, and the last
    /// of them to the cell `moved`.
    fn rules_out(&mut self, state: &State, position: &Position<W>, moved: Cell, pushes: u32) -> bool {
        if self.deadlocks.has_dead_pattern(&position.boxes, state.player) {
            return true;
        }
        let Some(by_matching) = self.deadlocks.matching_bound(state, &position.boxes) else { return true };
        if let Some(limit) = &mut self.limit {
            if pushes + by_matching > limit.pushes {
                return true;
            }
            let is_over = |by_patterns| pushes + by_patterns > limit.pushes;
            if self.deadlocks.way == Way::Push && limit.heuristic.evaluate(state, None).is_none_or(is_over) {
                return true;
            }
        }
        self.deadlocks.has_dead_corral(position, moved)
    }

    fn effort(&self) -> u64 {
        self.deadlocks.effort() + self.limit.as_ref().map_or(0, |limit| limit.heuristic.effort())
    }
}

/// The state that is being expanded.
#[derive(Clone, Copy)]
struct Parent {
    id: NodeId,
    opened: Opened,
    node: Node,
    /// Its [`PdbHeuristic::single_box_sum`] if there is a limit, and else 0.
    single_box_sum: u32,
}

/// A complete search, forward by pushes or backward by pulls. It drops only states that are dead or over the limit.
pub(crate) struct Fess<'a, const W: usize> {
    space: FeatureSpace<'a, W>,
    packing: Packing<W>,
    /// The cells within which moves come first.
    focus: Option<CellSet<W>>,
    pub store: StateStore,
    frontier: Frontier,
    // The next four belong to one expansion. They are kept only to save allocations.
    state: State,
    router: Router<W>,
    long_router: LongRouter,
    children: Vec<Child>,
    /// For each state whose expansion is not finished, how many of its boxes have been tried.
    boxes_done: FxHashMap<NodeId, usize>,
    last_read: Option<(NodeId, Position<W>)>,
    /// The [effort](crate::solve::effort) so far, as if the cell sets had the usual width.
    work: u64,
    /// The fewest steps of packing that an expanded state has had left. They are counted without the plan, so that
    /// searches with different plans compare.
    pub fewest_unpacked: Least,
    /// The least score of an expanded position, and that position.
    best: (u64, Position<W>),
}

impl<'a, const W: usize> Fess<'a, W> {
    pub fn new(space: FeatureSpace<'a, W>, roots: &[Position<W>], packing: Packing<W>, config: FessConfig) -> Self {
        let problem = space.problem;
        let mut store = StateStore::new(problem.instance.start.boxes.len());
        for root in roots {
            store.insert_root(root).expect("the roots differ in the player's region");
        }
        Self {
            focus: config.focus.map(|steps| problem.floor.within(steps, space.targets)),
            space,
            packing,
            frontier: Frontier::new(config, store.len()),
            state: store.state(NodeId::new(0)),
            store,
            router: Router::new(),
            long_router: LongRouter::default(),
            children: Vec::new(),
            boxes_done: FxHashMap::default(),
            last_read: None,
            work: 0,
            best: (u64::MAX, roots[0]),
            fewest_unpacked: Least::NONE,
        }
    }

    pub fn bytes(&self) -> usize {
        let scratch = self.children.capacity() * size_of::<Child>() + self.router.bytes() + self.long_router.bytes();
        self.space.bytes() + self.store.bytes() + self.frontier.bytes() + scratch + 48 * self.boxes_done.capacity()
    }

    pub fn way(&self) -> Way {
        self.space.way
    }

    pub fn effort(&self) -> u64 {
        at_width::<W>(self.work)
    }

    /// The expanded position with the best features.
    pub fn best_position(&self) -> Position<W> {
        self.best.1
    }

    /// Takes the next state, and expands it unless it is ruled out. Most states never get a turn, so the slower
    /// deadlock tests wait until here.
    pub fn step(&mut self, mut context: Context<'_, '_, W>) -> Step {
        let (id, node) = self.frontier.pop().ok_or(Stop::Exhausted)?;
        self.store.read(id, &mut self.state);
        let moved = self.state.boxes[self.store.moved(id)];
        let position = self.position_of(id, moved);
        let work_before = self.work;
        let shared_effort_before = context.effort();
        if !context.rules_out(&self.state, &position, moved, node.pushes) && !context.deadlocks.proves_dead(&position) {
            let features = self.space.measure(&self.packing, &position, self.state.player);
            self.note_progress(&position, &features);
            let parent = Parent {
                id,
                opened: self.store.open(id, &self.state),
                node,
                single_box_sum: context.limit.as_ref().map_or(0, |limit| limit.heuristic.single_box_sum(&self.state)),
            };
            self.children.clear();
            let solution = if self.space.problem.is_large() {
                self.generate_some_children(parent, &position, &features, &context)?
            } else {
                self.generate_all_children(parent, &position, &context)
            };
            if solution.is_some() {
                return Ok(solution);
            }
            let features_effort = match self.packing {
                Packing::Planned(_) => FEATURES_WITH_PLAN,
                Packing::Unplanned => FEATURES_WITHOUT_PLAN,
            };
            self.work += self.children.len() as u64 * features_effort;
            for advisor in ADVISORS {
                self.consult(advisor, &position, &features, &mut context);
            }
            if let Some(focus) = &self.focus {
                for Child { change, features: after, excess, .. } in &mut self.children {
                    let is_in_focus = focus.contains(change.from) && focus.contains(change.to);
                    if !is_in_focus && after.unpacked >= features.unpacked && after.regions >= features.regions {
                        *excess += OUT_OF_FOCUS_WEIGHT;
                    }
                }
            }
            self.frontier.queue(&self.children, &features, node.weight);
        }
        self.work += FESS_EXPANSION + context.effort() - shared_effort_before;
        context.deadlocks.earn(self.work - work_before);
        Ok(None)
    }

    /// The position of the node that has just been read, whose last move took a box to `moved`.
    fn position_of(&mut self, id: NodeId, moved: Cell) -> Position<W> {
        let floor = &self.space.problem.floor;
        if !self.space.problem.is_large() {
            return floor.position_of(&self.state);
        }
        // A flood of a large maze takes long, but the search mostly goes on with a child of the last state.
        let position = match &self.last_read {
            Some((last, before)) if self.store.parent(id) == Some(*last) => {
                let from = (before.boxes - CellSet::of(&self.state.boxes)).first().unwrap_or(moved);
                floor.after_route(before, from, moved, self.state.player)
            }
            _ => floor.position_of(&self.state),
        };
        self.last_read = Some((id, position));
        position
    }

    /// The slots of the boxes that the player can get to, and that pruning leaves.
    fn movable_slots(&self, position: &Position<W>) -> Vec<usize> {
        let FeatureSpace { problem, way, .. } = self.space;
        let worth_moving = if way == Way::Push { boxes_to_push(problem, position) } else { position.boxes };
        let movable = worth_moving & problem.floor.around(&position.reach);
        (0..self.state.boxes.len()).filter(|&slot| movable.contains(self.state.boxes[slot])).collect()
    }

    /// Lists in `children` the successors that are new or may get a lower weight, unless one of them ends the search.
    fn generate_all_children(
        &mut self,
        parent: Parent,
        position: &Position<W>,
        context: &Context<'_, '_, W>,
    ) -> Option<Vec<MacroPush>> {
        let FeatureSpace { problem, way, .. } = self.space;
        for slot in self.movable_slots(position) {
            self.router.explore_nearest(
                &problem.floor,
                way,
                position,
                self.state.boxes[slot],
                &problem.live,
                usize::MAX,
            );
            self.work += self.router.landings().len() as u64;
            if let Some(path) = self.add_landings(parent, slot, context) {
                return Some(path);
            }
        }
        None
    }

    /// Partial expansion, for a large level. It takes the most promising boxes first, and each only to the nearest places
    /// and to the nearest where it is wanted. Once that has made progress, the state waits again with its other boxes.
    fn generate_some_children(
        &mut self,
        parent: Parent,
        position: &Position<W>,
        features: &Features,
        context: &Context<'_, '_, W>,
    ) -> Step {
        let FeatureSpace { problem, way, targets, .. } = self.space;
        let wanted = self.packing.wanted(&targets, position);
        let placed = self.packing.progress(problem, way, &targets, position, self.state.player).boxes;
        let last_moved = self.state.boxes[self.store.moved(parent.id)];
        let mut slots = self.movable_slots(position);
        slots.sort_by_cached_key(|&slot| {
            let cell = self.state.boxes[slot];
            let (columns, rows) = problem.maze.offset(cell, last_moved);
            (placed.contains(cell), columns + rows)
        });
        let mut done = self.boxes_done.remove(&parent.id).unwrap_or(0);
        let work_before = self.work;
        while let Some(&slot) = slots.get(done) {
            context.control.check()?;
            done += 1;
            let from = self.state.boxes[slot];
            self.router.explore_nearest(&problem.floor, way, position, from, &problem.live, problem.landings_per_box());
            if !(placed & targets).contains(from) {
                self.add_far_landings(position, from, &wanted);
            }
            self.work += self.router.landings().len() as u64;
            let first_new = self.children.len();
            if let Some(path) = self.add_landings(parent, slot, context) {
                return Ok(Some(path));
            }
            let is_progress = |child: &Child| {
                let Features { out_of_plan, unpacked, regions, .. } = child.features;
                (out_of_plan, unpacked, regions) < (features.out_of_plan, features.unpacked, features.regions)
            };
            if self.children[first_new..].iter().any(is_progress) || self.work - work_before > PARTIAL_WORK {
                break;
            }
        }
        if done < slots.len() {
            self.boxes_done.insert(parent.id, done);
            self.frontier.requeue(parent.id, parent.node.weight, features);
        }
        Ok(None)
    }

    /// Gives the router the nearest landings of the box on `from` that are on `wanted` cells.
    fn add_far_landings(&mut self, position: &Position<W>, from: Cell, wanted: &CellSet<W>) {
        let FeatureSpace { problem: Problem { floor, live, .. }, way, .. } = self.space;
        let mut found: Vec<Place> = Vec::new();
        self.long_router.explore(floor, way, position, from, live, &mut |&place| {
            if wanted.contains(place.cell) {
                found.push(place);
            }
            found.len() == FAR_LANDINGS || found.first().is_some_and(|first| place.steps > first.steps + FAR_SLACK)
        });
        self.work += long_route_work::<W>(&self.long_router);
        for Place { cell, player, steps, .. } in found {
            self.router.append(cell, floor.after_route(position, from, cell, player), steps);
        }
    }

    /// Makes children of the places that the router has found for the box in `slot`, or returns a solution.
    fn add_landings(&mut self, parent: Parent, slot: usize, context: &Context<'_, '_, W>) -> Option<Vec<MacroPush>> {
        let FeatureSpace { problem, way, .. } = self.space;
        let from = self.state.boxes[slot];
        // The first landing is where the box stands.
        let landings = &self.router.landings()[1..];
        for landing in landings {
            let change = Change { slot, from, to: landing.cell };
            self.store.prefetch_index(parent.opened.key_after(change));
            if let Some(opposite) = context.opposite {
                opposite.prefetch_index(parent.opened.key_after(change));
            }
        }
        for landing in landings {
            let change = Change { slot, from, to: landing.cell };
            let next = &landing.position;
            let player = next.player();
            let pushes = parent.node.pushes + landing.steps;
            let mut excess = 0;
            if let Some(PushLimit { pushes: limit, heuristic }) = context.limit.as_ref().filter(|_| way == Way::Push) {
                let sum = parent.single_box_sum + heuristic.single_box(change.to, player)
                    - heuristic.single_box(from, self.state.player);
                if pushes + heuristic.without_surcharges(sum) > *limit {
                    continue;
                }
                excess = sum + landing.steps - parent.single_box_sum;
            }
            if problem.is_freeze_deadlock(way, &next.boxes) {
                continue;
            }
            let id = match self.store.insert(parent.opened, change, &next.boxes, player) {
                Ok(new) => {
                    self.frontier.add(pushes);
                    let is_end = if way == Way::Push { problem.is_solved(&next.boxes) } else { *next == problem.start };
                    if is_end {
                        return Some(self.store.macro_pushes(new, way));
                    }
                    if let Some(opposite) = context.opposite
                        && let Some(met) = opposite.find(parent.opened.key_after(change), &next.boxes, player)
                    {
                        return Some(joined_path(&self.store, new, way, opposite, met));
                    }
                    new
                }
                // Under a limit, a shorter path may let through successors that were dropped before.
                Err(known) if context.limit.is_some() && pushes < self.frontier.pushes(known) => {
                    self.frontier.reopen(known, pushes);
                    self.store.adopt(known, parent.opened, change);
                    known
                }
                Err(known) if self.frontier.is_heavier(known, parent.node.weight) => known,
                Err(_) => continue,
            };
            let features = self.space.measure(&self.packing, next, player);
            self.children.push(Child { id, change, player, features, excess, is_advised: false });
        }
        None
    }

    fn note_progress(&mut self, position: &Position<W>, features: &Features) {
        let FeatureSpace { problem, way, .. } = self.space;
        let unpacked = match self.packing {
            Packing::Unplanned => features.unpacked,
            Packing::Planned(_) => {
                Packing::Unplanned.progress(problem, way, &self.space.targets, position, self.state.player).steps_left
            }
        };
        if features.score() < self.best.0 {
            self.best = (features.score(), *position);
        }
        self.fewest_unpacked.note(unpacked, self.effort());
    }

    /// Lets an advisor pick a child. A pick that is ruled out is closed, and the advisor picks again.
    fn consult(
        &mut self,
        advisor: Advisor,
        position: &Position<W>,
        features: &Features,
        context: &mut Context<'_, '_, W>,
    ) {
        while let Some(child) = best_child(advisor, features, &mut self.children, &self.frontier) {
            if child.is_advised {
                return;
            }
            let Change { slot, from, to } = child.change;
            let next = self.space.problem.floor.position(position.boxes.without(from).with(to), child.player);
            // The parent's state stands in for the child's during the tests, which saves a copy of all boxes.
            self.state.boxes[slot] = to;
            let parent_player = std::mem::replace(&mut self.state.player, child.player);
            let is_ruled_out = context.rules_out(&self.state, &next, to, self.frontier.pushes(child.id));
            self.state.boxes[slot] = from;
            self.state.player = parent_player;
            if !is_ruled_out {
                child.is_advised = true;
                return;
            }
            self.frontier.close(child.id);
        }
    }
}

/// Of the open children that `advisor` approves, the best by its feature, and then by all features.
fn best_child<'c>(
    advisor: Advisor,
    parent: &Features,
    children: &'c mut [Child],
    frontier: &Frontier,
) -> Option<&'c mut Child> {
    children
        .iter_mut()
        .filter(|child| approves(advisor, parent, &child.features) && !frontier.is_closed(child.id))
        .min_by_key(|child| (advisor(&child.features), child.features.score()))
}

/// The solution through a state that is `id` to the search that goes this `way`, and `met` to the opposite search.
fn joined_path(store: &StateStore, id: NodeId, way: Way, opposite: &StateStore, met: NodeId) -> Vec<MacroPush> {
    let own_half = store.macro_pushes(id, way);
    let opposite_half = opposite.macro_pushes(met, way.reversed());
    if way == Way::Push { [own_half, opposite_half].concat() } else { [opposite_half, own_half].concat() }
}
