//! Each member of the portfolios alone, against brute force. In a portfolio, a faster one would hide its faults.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use super::{auto, optimal};
use crate::board::{Level, Maze, prove};
use crate::control::{Budget, Control, Meter, Stop};
use crate::formats::read_levels;
use crate::solve::portfolio::{self, Member};
use crate::solve::problem::Problem;
use crate::support::{random, sets};

/// A member's budget on one level. The second limit is for those whose expansions shorten whole solutions.
const EXPANSIONS: u64 = 1000;
const EFFORT: u64 = 50_000;

/// The levels with their fewest pushes. The tests share them, as brute force takes most of their time.
static LEVELS: LazyLock<Vec<(String, Option<usize>)>> = LazyLock::new(|| random::labelled_levels(3..=6, 40));

static WITH_SPARE_GOALS: LazyLock<Vec<(String, Option<usize>)>> = LazyLock::new(|| random::with_spare_goals(2..=4, 25));

/// For each member, how many levels it has solved, and how many it has proved unsolvable.
type Tally = BTreeMap<&'static str, [usize; 2]>;

fn try_members<const W: usize>(
    levels: &[(String, Option<usize>)],
    prepare: impl Fn(Problem<'_, W>) -> Problem<'_, W>,
    members: impl for<'a> Fn(&'a Problem<'a, W>) -> Vec<Member<'a>>,
    is_optimal: bool,
) -> Tally {
    let control = Control::default().with_threads(1);
    let mut tally = Tally::new();
    for &(ref text, fewest) in levels {
        let (maze, start) = Maze::of_any_level(&text.parse().unwrap()).unwrap();
        if maze.is_solved(&start) {
            continue;
        }
        let problem = prepare(Problem::new(&maze, &start));
        for member in members(&problem) {
            let name = member.name;
            let mut meter = Meter::new(Budget::expansions(EXPANSIONS), &control, 16);
            let ending = portfolio::run(vec![member], &mut meter, EFFORT, problem.instance.parity_slack());
            assert!(fewest.is_none_or(|fewest| ending.lower_bound as usize <= fewest), "{name}\n{text}");
            let [solved, refuted] = tally.entry(name).or_default();
            match ending.answer {
                Ok(found) => {
                    let pushes = prove::<W>(&maze, &start, &found.path).pushes();
                    assert!(!is_optimal || Some(pushes) == fewest, "{name}\n{text}");
                    *solved += 1;
                }
                Err(Stop::Exhausted) => {
                    assert_eq!(fewest, None, "{name}\n{text}");
                    *refuted += 1;
                }
                Err(_) => {}
            }
        }
    }
    tally
}

#[test]
fn no_member_of_auto_calls_a_solvable_level_unsolvable() {
    let mut tally = try_members::<2>(&LEVELS, |problem| problem, auto::members, false);
    // Few of these levels have enough boxes away from the goals for this member to take part.
    tally.extend(try_members::<2>(&LEVELS, |problem| problem, |problem| vec![auto::goal_area(problem)], false));
    for (name, [solved, refuted]) in &tally {
        let is_complete = !name.ends_with("decomposition");
        assert!(*solved > 100 && if is_complete { *refuted > 50 } else { *refuted == 0 }, "{tally:?}");
    }
    assert!(tally.contains_key("symbolic"));
}

#[test]
fn partial_expansion_loses_no_solution() {
    let tally = try_members::<12>(&LEVELS, |problem| problem.taken_as_large(), auto::members, false);
    for name in ["packing", "waypoints", "unpacking", "bidirectional"] {
        assert!(tally[name].iter().all(|&count| count > 100), "{tally:?}");
    }
}

#[test]
fn no_member_of_optimal_proves_too_much() {
    let tally = try_members::<2>(&LEVELS, |problem| problem, |problem| optimal::members(problem, u64::MAX), true);
    for name in ["A*", "breadth-first", "relaxed"] {
        assert!(tally[name][0] > 100, "{tally:?}");
    }
}

#[test]
fn no_member_takes_it_that_spare_goals_get_filled() {
    let levels = &WITH_SPARE_GOALS;
    let tallies = [
        try_members::<2>(levels, |problem| problem, auto::members, false),
        try_members::<2>(levels, |problem| problem, |problem| vec![auto::goal_area(problem)], false),
        try_members::<12>(levels, |problem| problem.taken_as_large(), auto::members, false),
    ];
    for tally in tallies {
        assert!(tally.values().all(|[solved, _]| *solved > 50), "{tally:?}");
    }
    let tally = try_members::<2>(levels, |problem| problem, |problem| optimal::members(problem, u64::MAX), true);
    assert!(["A*", "breadth-first", "relaxed"].iter().all(|name| tally[name][0] > 50), "{tally:?}");
}

/// The member of `auto` that solves each of some levels first, among those that search single states.
fn first_to_solve(levels: &str, expansions: u64) -> Vec<&'static str> {
    let solve = |level: crate::base::Result<Level>| {
        let (maze, start) = Maze::of_level(&level.unwrap().board).unwrap();
        let problem = Problem::<12>::new(&maze, &start);
        let mut members = auto::members(&problem);
        members.retain(|member| member.name != "symbolic");
        let mut meter = Meter::new(Budget::expansions(expansions), &Control::default(), 16);
        let found = portfolio::run(members, &mut meter, u64::MAX, 0).answer.unwrap();
        prove::<12>(&maze, &start, &found.path);
        found.by
    };
    read_levels(levels).unwrap().into_iter().map(solve).collect()
}

#[test]
fn a_jam_among_the_goals_is_cleared_before_the_boxes_outside_are_moved() {
    assert_eq!(first_to_solve("tests/levels/jams.sok", 20_000), ["goal-area"; 6]);
}

#[test]
fn a_maze_with_few_solvable_states_is_exhausted() {
    assert_eq!(first_to_solve(&format!("{}:11", sets::path("SokHard_163")), 1_000_000), ["breadth-first"]);
}
