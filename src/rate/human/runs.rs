//! The fewest runs of pushes that solve a state, if the boxes are in groups and a run keeps to one.

use rustc_hash::FxHashSet;

use super::graph::Graph;
use crate::control::{Meter, Stop};

/// How the boxes are grouped, which also says what the number of a group means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Grouping {
    /// Each box is alone, and the number is its slot.
    Single,
    /// Any two halves, and the number has a bit for each slot in the half.
    Halves,
}

impl Grouping {
    /// The groups that the last run may be of.
    fn all(self, boxes: usize) -> Box<dyn Iterator<Item = u64>> {
        // The next larger number that has as many bits set.
        let next = |&bits: &u64| {
            let carried = bits + (bits & bits.wrapping_neg());
            (bits > 0).then(|| carried | (bits ^ carried) >> 2 >> bits.trailing_zeros())
        };
        let of_size = move |size: usize| {
            std::iter::successors(Some((1u64 << size) - 1), next).take_while(move |bits| bits >> boxes == 0)
        };
        match self {
            Self::Single => Box::new(0..boxes as u64),
            Self::Halves => Box::new((boxes / 2..=boxes.div_ceil(2)).flat_map(of_size)),
        }
    }

    /// The group after its box has gone from one slot to another, or `None` if that box is not in it.
    #[inline]
    fn after(self, group: u64, (from, to): (u16, u16)) -> Option<u64> {
        let below = |bits: u64, slot: u16| bits & ((1 << slot) - 1);
        match self {
            Self::Single => (group == u64::from(from)).then_some(to.into()),
            Self::Halves => (group >> from & 1 == 1).then(|| {
                let rest = below(group, from) | group >> (from + 1) << from;
                below(rest, to) | (rest >> to << 1 | 1) << to
            }),
        }
    }
}

/// The count for each state, by a search backwards that adds one run at a time. It may end once `wanted` has its own.
pub(super) fn fewest_runs(
    graph: &Graph,
    grouping: Grouping,
    wanted: Option<usize>,
    meter: &mut Meter,
) -> Result<Vec<u32>, Stop> {
    let boxes = graph.boxes(0).len();
    let mut runs: Vec<u32> = graph.depths.iter().map(|&depth| if depth == 0 { 0 } else { u32::MAX }).collect();
    if wanted.is_some_and(|state| runs[state] == 0) {
        return Ok(runs);
    } else if grouping == Grouping::Halves && boxes > 62 {
        return Err(Stop::Memory);
    }
    let (mut seen, mut pending, mut later) = (FxHashSet::default(), Vec::new(), Vec::new());
    for state in (0..graph.len()).take_while(|&state| runs[state] == 0) {
        for group in grouping.all(boxes) {
            meter.spend(|| graph.bytes() + 2 * size_of_val(&*later))?;
            later.push((state as u32, group));
        }
    }
    let mut count = 0;
    while !later.is_empty() && wanted.is_none_or(|state| runs[state] == u32::MAX) {
        count += 1;
        pending.extend(later.drain(..).filter(|&node| seen.insert(node)));
        while let Some((state, group)) = pending.pop() {
            meter.spend(|| graph.bytes() + 60 * seen.capacity() + 16 * (later.capacity() + pending.capacity()))?;
            for edge in graph.pulls.of(state as usize) {
                let Some(group) = grouping.after(group, edge.slots) else { continue };
                if !seen.insert((edge.state, group)) {
                    continue;
                }
                pending.push((edge.state, group));
                let least = &mut runs[edge.state as usize];
                match grouping {
                    Grouping::Single if *least == u32::MAX => {
                        later.extend((0..boxes as u64).map(|it| (edge.state, it)))
                    }
                    Grouping::Single => {}
                    Grouping::Halves => later.push((edge.state, !group & ((1 << boxes) - 1))),
                }
                *least = count.min(*least);
            }
        }
    }
    Ok(runs)
}
