//! What the searches of each sequence of [restarts](super::restarts) are like.

use super::config::{FessConfig, Projection};
use super::planner::Sink;
use crate::board::Way;

/// Where a search wants the boxes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Aim {
    /// Where they are at the other end of the level.
    End,
    /// Where they are in the best state of the last search, which came from the other end. That search has done the
    /// hard part of its own end, so this one need not.
    Waypoint,
}

#[derive(Clone, Copy)]
pub(super) struct Recipe {
    pub way: Way,
    pub aim: Aim,
    /// How the packing plan is made, if there is one.
    pub sink: Option<Sink>,
    pub config: FessConfig,
}

pub(crate) struct Programme {
    /// The searches go round these.
    recipes: &'static [Recipe],
    /// The effort that the first search may take.
    pub(super) first_limit: u64,
    /// Each limit is higher than the last by one part in this many.
    pub(super) growth_divisor: u64,
}

const fn planned(way: Way, sink: Sink, projection: Projection, counts_doors: bool) -> Recipe {
    Recipe { way, aim: Aim::End, sink: Some(sink), config: FessConfig { projection, counts_doors, focus: None } }
}

const fn all_planned(way: Way) -> [Recipe; 5] {
    [
        planned(way, Sink::Shared, Projection::Better, false),
        planned(way, Sink::Shared, Projection::Own, true),
        planned(way, Sink::Exclusive, Projection::Parent, false),
        planned(way, Sink::Shared, Projection::Own, false),
        planned(way, Sink::Exclusive, Projection::Better, true),
    ]
}

const fn towards(way: Way, aim: Aim, sink: Option<Sink>) -> Recipe {
    Recipe { way, aim, sink, config: FessConfig::DEFAULT }
}

const fn near_goals(sink: Option<Sink>, steps: usize) -> Recipe {
    Recipe { config: FessConfig { focus: Some(steps), ..FessConfig::DEFAULT }, ..towards(Way::Push, Aim::End, sink) }
}

impl Programme {
    /// Forward along packing plans.
    pub const PACKING: Self = Self { recipes: &all_planned(Way::Push), first_limit: 300_000, growth_divisor: 5 };

    /// Backward, along plans for putting the boxes back on their start cells.
    pub const UNPACKING: Self = Self { recipes: &all_planned(Way::Pull), first_limit: 200_000, growth_divisor: 5 };

    /// Backward and forward in turn, each towards the best state of the one before. Now and then it begins afresh, in
    /// case those states are dead ends.
    pub const WAYPOINTS: Self = Self {
        recipes: &[
            towards(Way::Pull, Aim::End, None),
            towards(Way::Push, Aim::Waypoint, Some(Sink::Shared)),
            towards(Way::Pull, Aim::Waypoint, Some(Sink::Shared)),
            towards(Way::Push, Aim::Waypoint, Some(Sink::Shared)),
            towards(Way::Pull, Aim::Waypoint, Some(Sink::Shared)),
            towards(Way::Push, Aim::Waypoint, None),
            towards(Way::Pull, Aim::Waypoint, None),
            towards(Way::Push, Aim::Waypoint, Some(Sink::Exclusive)),
            towards(Way::Pull, Aim::Waypoint, Some(Sink::Exclusive)),
            towards(Way::Push, Aim::Waypoint, Some(Sink::Shared)),
        ],
        first_limit: 100_000,
        growth_divisor: 8,
    };

    /// Forward, for boxes that are jammed among the goals. Those outside would only multiply the states.
    pub const GOAL_AREA: Self = Self {
        recipes: &[
            near_goals(None, 2),
            near_goals(Some(Sink::Shared), 2),
            near_goals(None, 3),
            towards(Way::Pull, Aim::Waypoint, Some(Sink::Shared)),
            near_goals(Some(Sink::Shared), 3),
            near_goals(None, 5),
        ],
        first_limit: 300_000,
        growth_divisor: 5,
    };

    /// For searches that are limited to short solutions.
    pub const SHORT: Self = Self {
        recipes: &[
            planned(Way::Push, Sink::Shared, Projection::Better, false),
            planned(Way::Push, Sink::Direct, Projection::Own, false),
            planned(Way::Push, Sink::Direct, Projection::Better, true),
            planned(Way::Push, Sink::Shared, Projection::Own, true),
            planned(Way::Pull, Sink::Direct, Projection::Own, false),
            towards(Way::Push, Aim::Waypoint, Some(Sink::Direct)),
            planned(Way::Push, Sink::Exclusive, Projection::Own, false),
        ],
        first_limit: 300_000,
        growth_divisor: 10,
    };

    pub(super) fn recipe(&self, number: usize) -> &Recipe {
        &self.recipes[number % self.recipes.len()]
    }
}
