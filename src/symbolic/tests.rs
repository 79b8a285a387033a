//! Closures and paths against brute force.

use super::events::Half;
use super::nodes::{NOTHING, Set};
use super::{CellOrder, Sets, Usage};
use crate::board::{Maze, State, Way, prove_pushes};
use crate::control::Stop;
use crate::support::random;
use crate::support::rules::{Position, Puzzle};

fn order_of(maze: &Maze) -> CellOrder {
    CellOrder::narrow(maze, &vec![true; maze.size()], &mut |_| Ok(())).unwrap()
}

fn state_of(puzzle: &Puzzle, (boxes, player): &Position) -> State {
    Maze::of_level(&puzzle.draw(boxes, *player).parse().unwrap()).unwrap().1
}

/// The members of a set, counted one by one.
fn count(sets: &Sets<'_>, set: Set, levels: usize) -> usize {
    match levels {
        _ if set == NOTHING => 0,
        0 => 1,
        _ => sets.nodes.get(set).children.into_iter().map(|child| count(sets, child, levels - 1)).sum(),
    }
}

fn closure(sets: &mut Sets<'_>, mut set: Set) -> Set {
    loop {
        let before = set;
        for half in [Half::Lower, Half::Upper] {
            sets.choose(half);
            set = sets.close(0, set);
            sets.kept.push(set);
        }
        if set == before {
            return set;
        }
    }
}

#[test]
fn a_closure_has_just_the_states_that_brute_force_finds() {
    for (seed, text) in random::mazes(1..=4, 30).take(40) {
        let puzzle = Puzzle::new(&text);
        let (maze, start) = Maze::of_level(&text.parse().unwrap()).unwrap();
        let order = if seed % 2 == 0 { order_of(&maze) } else { order_of(&maze).reversed(&maze) };
        for (way, boxes, cells) in
            [(Way::Pull, &puzzle.goals, maze.goals()), (Way::Push, &puzzle.boxes, &start.boxes[..])]
        {
            let roots = puzzle.regions(boxes).into_iter().map(|player| (boxes.clone(), player)).collect();
            let expected = puzzle.explore(roots, way == Way::Pull);
            let mut pause = |_| Ok(usize::MAX);
            let mut sets = Sets::new(&maze, &order, &vec![true; maze.size()], way, &mut pause);
            sets.collect_early();
            let first = sets.with_boxes_on(cells, cells.len()).unwrap();
            let closed = closure(&mut sets, first);

            let players = |(boxes, player): &Position| puzzle.reach(boxes, *player).iter().filter(|&&is| is).count();
            assert_eq!(
                count(&sets, closed, maze.cells().len()),
                expected.keys().map(players).sum::<usize>(),
                "{way:?}\n{text}"
            );
            for position in expected.keys().step_by(expected.len() / 50 + 1) {
                assert!(sets.nodes.holds(closed, &sets.values(&state_of(&puzzle, position))), "{way:?}\n{text}");
            }
        }
    }
}

/// Solves a level while nodes are freed early, and returns its pushes.
fn solve(text: &str, pause: &mut dyn FnMut(Usage) -> Result<usize, Stop>) -> Result<usize, Stop> {
    let (maze, start) = Maze::of_any_level(&text.parse().unwrap()).unwrap();
    let order = order_of(&maze);
    let mut pause = pause;
    let mut sets = Sets::new(&maze, &order, &vec![true; maze.size()], Way::Pull, &mut pause);
    sets.collect_early();
    let solved = sets.with_boxes_on(maze.goals(), start.boxes.len())?;
    let solution = prove_pushes(&maze, &start, &mut sets.way_back(&start, solved)?.into_iter());
    assert!(Puzzle::new(text).is_solved_by(solution.as_str()));
    Ok(solution.pushes())
}

#[test]
fn a_path_does_not_depend_on_what_is_forgotten_and_a_stop_is_never_an_answer() {
    let mut were_short = 0;
    for text in random::solvable_levels(3..=4).take(30) {
        let mut all_work = 0;
        let mut note_work = |usage: Usage| {
            all_work = usage.work;
            Ok(usize::MAX)
        };
        let pushes = solve(&text, &mut note_work).unwrap();
        let mut was_short = false;
        let mut allow_nothing = |usage: Usage| {
            was_short |= usage.was_short_of_memory;
            Ok(0)
        };
        assert_eq!(solve(&text, &mut allow_nothing), Ok(pushes), "\n{text}");
        were_short += usize::from(was_short);
        for tenths in 0..=10 {
            let mut pause =
                |usage: Usage| if 10 * usage.work < tenths * all_work { Ok(usize::MAX) } else { Err(Stop::Time) };
            assert_eq!(solve(&text, &mut pause), Err(Stop::Time), "\n{text}");
        }
    }
    assert!(were_short > 10, "{were_short}");
}
