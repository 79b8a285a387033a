//! Which vicinities are searched, and in what order.

use super::shortest::shortest;
use super::track::{Push, Track};
use super::vicinity::{BYTES_PER_ARRANGEMENT, Reach, Vicinity};
use crate::base::Result;
use crate::board::{Board, Floor, MacroPush, Maze, Solution, prove_in_time, replay, shorten, with_width};
use crate::control::{Budget, Control, Meter, Stop};
use crate::solve::effort::{DEFAULT_TIME, check_interval};
use crate::solve::problem::Instance;

/// The arrangements in the first vicinities, and the factor by which that grows when none of them helps.
const FIRST_SIZE: f64 = 20_000.0;
const SIZE_GROWTH: f64 = 4.0;

/// The vicinity of a quick pass, and its [horizon](Vicinity::new).
const QUICK_REACH: Reach = Reach { boxes: 1, cells: 8 };
const QUICK_HORIZON: usize = 20;

/// A quick pass is repeated while it saves one move in this many. One that saves less is seldom followed by a better.
const QUICK_GAIN_DIVISOR: u32 = 6;

/// The expansions of a quick pass, times the cells of the floor. That is a twentieth of a second at most.
const QUICK_WORK: u64 = 6_000_000;

/// The landings that cutting out detours may visit, times the square of the width of a cell set.
const SHORTENING_WORK: usize = 2_000_000;

/// A solution of `board` that is no longer than `solution`: it has fewer pushes, or as many and no more moves.
///
/// It searches ever wider around the solution, on one thread, until the budget or the memory ends or no better one can
/// exist. If `budget` names no limit, it has 60 seconds. It takes no notice of the boxes' weights.
///
/// ```
/// use sokobeta::{Budget, Control};
///
/// let board = "######|#    #|#@$ .#|#    #|######".parse()?;
/// let long = sokobeta::replay(&board, "udRudR")?;
/// let short = sokobeta::improve(&board, &long, Budget::default(), &Control::default())?;
/// assert_eq!(short.as_str(), "RR");
/// # Ok::<(), sokobeta::Error>(())
/// ```
///
/// # Errors
///
/// If the board is not a playable level, or `solution` does not solve it.
pub fn improve(board: &Board, solution: &Solution, budget: Budget, control: &Control) -> Result<Solution> {
    let solution = replay(board, solution.as_str())?;
    let (maze, start) = Maze::of_any_level(board)?;
    if maze.is_solved(&start) {
        return replay(board, "");
    }
    let mut meter = Meter::new(budget.or(Budget::time(DEFAULT_TIME)), control, check_interval(&maze));
    let instance = Instance::new(&maze, &start);
    let mut track = Track::of(&maze, &start, &solution);
    let before = track.length();
    // Whatever ends the search, the best track so far stands.
    let _ = climb(&instance, &mut track, 0, f64::MAX, &mut meter);
    if track.length() == before {
        return Ok(solution);
    }
    replay(board, track.spelt_out(&maze, &start).as_str())
}

/// A quick pass of [`improve`], which gives the same result on any machine. The level must not be solved at the start.
pub(crate) fn polish(board: &Board, solution: Solution) -> Solution {
    let (maze, start) = &Maze::of_any_level(board).expect("a level with a solution is playable");
    let instance = Instance::new(maze, start);
    let budget = Budget::expansions(QUICK_WORK / maze.cells().len() as u64);
    let mut meter = Meter::new(budget, &Control::default(), u64::MAX / 2);
    let mut track = Track::of(maze, start, &solution);
    let before = track.length();
    let mut moves = u32::MAX;
    while track.moves < moves - moves / QUICK_GAIN_DIVISOR {
        moves = track.moves;
        // If the budget ends a pass, the track stays as it is.
        let _ = try_vicinity(&instance, &mut track, QUICK_REACH, QUICK_HORIZON, &mut meter);
    }
    if track.length() < before { track.spelt_out(maze, start) } else { solution }
}

/// The single pushes of a solution that is no longer than `path`. The search ends at `lower_bound`, or once no vicinity
/// of `max_size` arrangements helps.
pub(in crate::solve) fn shorten_pushes(
    instance: &Instance<'_>,
    path: &[MacroPush],
    lower_bound: u32,
    max_size: u64,
    meter: &mut Meter,
) -> std::result::Result<Vec<MacroPush>, Stop> {
    let Instance { maze, start, .. } = *instance;
    let solution = with_width!(maze, W => prove_in_time::<W>(maze, start, path, meter.control()))?;
    let mut track = Track::of(maze, start, &solution);
    climb(instance, &mut track, lower_bound, max_size as f64, meter)?;
    let single = |push: &Push| MacroPush { from: push.from, to: push.to, player: push.from };
    Ok(track.pushes.iter().map(single).collect())
}

/// Improves `track` until it has at most `enough` pushes, or no vicinity of up to `max_size` can, or the search is stopped.
fn climb(
    instance: &Instance<'_>,
    track: &mut Track,
    enough: u32,
    max_size: f64,
    meter: &mut Meter,
) -> std::result::Result<(), Stop> {
    let boxes = instance.start.boxes.len();
    let everything = Reach { boxes, cells: instance.is_live.iter().filter(|&&is_live| is_live).count() };
    let mut size = FIRST_SIZE;
    // The vicinities that hold nothing better than the present track.
    let mut fruitless: Vec<Reach> = Vec::new();
    cut_detours(instance, track, meter)?;
    while !fruitless.contains(&everything) && track.pushes.len() > enough as usize {
        let is_new = |reach: &Reach| !fruitless.iter().any(|old| old.boxes >= reach.boxes && old.cells >= reach.cells);
        let Some(reach) = reaches_of_size(size, track, everything).find(is_new) else {
            size *= SIZE_GROWTH;
            if size > max_size {
                break;
            }
            if size > SIZE_GROWTH * (meter.control().memory() / BYTES_PER_ARRANGEMENT) as f64 {
                return Err(Stop::Memory);
            }
            continue;
        };
        if try_vicinity(instance, track, reach, usize::MAX, meter)? && reach != everything {
            cut_detours(instance, track, meter)?;
            fruitless.clear();
            size = FIRST_SIZE;
        } else {
            fruitless.push(reach);
        }
    }
    Ok(())
}

/// For one displaced box, two and so on: the widest reach whose vicinity has at most about `size` arrangements.
fn reaches_of_size(size: f64, track: &Track, everything: Reach) -> impl Iterator<Item = Reach> {
    let mut choices = (track.pushes.len() + 1) as f64;
    (1..=everything.boxes).map_while(move |boxes| {
        choices *= (everything.boxes - boxes + 1) as f64 / boxes as f64;
        let fits = |&cells: &usize| (0..boxes).fold(choices, |count, _| count * cells as f64) <= size;
        (2..=everything.cells).take_while(fits).last().map(|cells| Reach { boxes, cells })
    })
}

/// Replaces `track` by the best in its vicinity, and returns whether that is better.
fn try_vicinity(
    instance: &Instance<'_>,
    track: &mut Track,
    reach: Reach,
    horizon: usize,
    meter: &mut Meter,
) -> std::result::Result<bool, Stop> {
    let vicinity = Vicinity::new(instance, track, reach, horizon, meter)?;
    let best = shortest(instance, &vicinity, meter)?;
    let is_better = best.length() < track.length();
    if is_better {
        *track = best;
    }
    Ok(is_better)
}

/// Cuts out the detours that span too many pushes for a vicinity to see.
fn cut_detours(instance: &Instance<'_>, track: &mut Track, meter: &mut Meter) -> std::result::Result<(), Stop> {
    meter.check_limits()?;
    let Instance { maze, start, .. } = *instance;
    let mut path: Vec<MacroPush> = Vec::new();
    for push in &track.pushes {
        match path.last_mut() {
            Some(last) if last.to == push.from => *last = MacroPush { from: last.from, to: push.to, player: push.from },
            _ => path.push(MacroPush { from: push.from, to: push.to, player: push.from }),
        }
    }
    let shorter = with_width!(maze, W => {
        let floor = Floor::<W>::new(maze);
        let path = shorten(&floor, &floor.position_of(start), &path, SHORTENING_WORK / (W * W), meter.control());
        prove_in_time::<W>(maze, start, &path, meter.control())?
    });
    let shorter = Track::of(maze, start, &shorter);
    if shorter.length() < track.length() {
        *track = shorter;
    }
    Ok(())
}
