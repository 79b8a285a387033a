//! A* over pushes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::freeze::Freeze;
use crate::board::{CellSet, Change, Direction, Floor, Maze, State, Store, Transfer, Way};
use crate::control::{Meter, Progress, Stop};
use crate::heuristic::{Distances, Matching};
use crate::machine::resident;

/// A path with the fewest pushes or the reason that there is none yet, and the lower bound that was proved.
pub(super) fn search<const W: usize>(
    maze: &Maze,
    start: &State,
    meter: &mut Meter,
) -> (Result<Vec<Transfer>, Stop>, Option<u32>) {
    let (floor, distances, boxes) = (Floor::<W>::new(maze), Distances::new(maze), start.boxes.len());
    if 8 * maze.size() * boxes > meter.control().memory() {
        return (Err(Stop::Memory), None);
    }
    let live = CellSet::of(&distances.reachable(maze, Way::Pull, maze.goals()));
    let mut costs = vec![0; 4 * maze.size() * boxes];
    for (target, &goal) in maze.goals().iter().enumerate() {
        for (place, distance) in distances.spread(maze, Way::Pull, &[goal]).into_iter().enumerate() {
            costs[place * boxes + target] = distance;
        }
    }
    let (freeze, mut matching) = (Freeze::new(&floor, &live), Matching::new(boxes));
    let fixed = resident(&costs) + matching.bytes();
    let mut bound = |state: &State| {
        for (slot, &cell) in state.boxes.iter().enumerate() {
            let place = distances.place(cell, state.player);
            matching.set(slot, place, || &costs[place * boxes..][..boxes]);
        }
        matching.solve()
    };

    let (mut store, mut state) = (Store::new(boxes), start.clone());
    let (Ok(root) | Err(root)) = store.insert_root(&floor.position_of(start));
    let mut open: BinaryHeap<_> = bound(start).map(|h| (Reverse(h), 0, root)).into_iter().collect();
    let mut depths = vec![0];
    while let Some((Reverse(f), depth, id)) = open.pop() {
        if depth > depths[id.index()] {
            continue;
        }
        let proved = Some(f);
        if f == depth {
            return (Ok(store.transfers(id, Way::Push)), proved);
        }
        if let Err(stop) = meter.spend(|| fixed + store.bytes() + resident(&depths) + 12 * open.capacity()) {
            return (Err(stop), proved);
        }
        if let Some(done) = meter.report_due() {
            meter.control().report(Progress::Solver { expanded: meter.expanded(), done });
        }
        store.read(id, &mut state);
        let (parent, position) = (store.open(id, &state), floor.position_of(&state));
        for direction in Direction::ALL {
            let pushable = floor.pushable(&position, direction, &live);
            for slot in 0..boxes {
                let from = state.boxes[slot];
                if !pushable.contains(from) {
                    continue;
                }
                let change = Change { slot, from, to: floor.step(from, direction) };
                let next = floor.after(&position, from, change.to, from);
                if !freeze.frozen(&floor, &next.boxes).is_subset(&floor.goals) {
                    continue;
                }
                let (Ok(child) | Err(child)) = store.insert(parent, change, &next.boxes, next.player());
                depths.resize(store.len(), u32::MAX);
                if depth + 1 < depths[child.index()] {
                    depths[child.index()] = depth + 1;
                    store.adopt(child, parent, change);
                    (state.boxes[slot], state.player) = (change.to, from);
                    open.extend(bound(&state).map(|h| (Reverse(depth + 1 + h), depth + 1, child)));
                    state.boxes[slot] = from;
                }
            }
        }
    }
    (Err(Stop::Exhausted), None)
}
