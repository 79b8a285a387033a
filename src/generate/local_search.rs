//! The local search that improves a maze by small changes: hill climbing, or with another rule of acceptance, annealing.

use rand::Rng;

use crate::control::Stop;

/// What a local search moves through, and how it judges and accepts a move.
pub(super) trait Landscape {
    type Point;
    /// The greater is the better.
    type Rank: PartialOrd + Copy;

    fn rank(point: &Self::Point) -> Self::Rank;

    /// Whether to try another neighbour, when so many in a row have been judged and brought no gain.
    fn goes_on(&self, tries_without_gain: u32) -> bool;

    /// The least rank that is accepted next. By default any that is no worse is, so that a climb can cross a plateau.
    fn least_accepted(&mut self, current: Self::Rank) -> Self::Rank {
        current
    }

    /// Proposes a neighbour of `current`, or else a point to start from, and judges it. The judging may end as soon as the
    /// rank is known to be below `least`.
    fn try_neighbour(
        &mut self,
        current: Option<&Self::Point>,
        least: Option<Self::Rank>,
    ) -> Result<Try<Self::Point>, Stop>;
}

/// What came of one proposal.
pub(super) enum Try<Point> {
    /// It was forbidden or known, and so was not judged.
    Void,
    /// It gave no point, or none that is good enough.
    Failed,
    Found(Point),
}

/// Moves from `current` for as long as the landscape goes on. The landscape keeps whatever it wants of the points that it finds.
pub(super) fn local_search<L: Landscape>(landscape: &mut L, mut current: Option<L::Point>) -> Result<(), Stop> {
    let mut tries_without_gain = 0;
    while landscape.goes_on(tries_without_gain) {
        let rank = current.as_ref().map(L::rank);
        let least = rank.map(|rank| landscape.least_accepted(rank));
        match landscape.try_neighbour(current.as_ref(), least)? {
            Try::Void => {}
            Try::Found(point) if Some(L::rank(&point)) >= least => {
                tries_without_gain = if Some(L::rank(&point)) > rank { 0 } else { tries_without_gain + 1 };
                current = Some(point);
            }
            Try::Found(_) | Try::Failed => tries_without_gain += 1,
        }
    }
    Ok(())
}

/// The least rank that an annealing accepts at this `temperature`, by the rule of Metropolis.
pub(super) fn least_at_temperature(current: f64, temperature: f64, rng: &mut impl Rng) -> f64 {
    current + temperature * libm::log(1.0 - rng.random::<f64>())
}
