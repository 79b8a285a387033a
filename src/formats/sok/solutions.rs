//! Giving each solution to its level.

use super::gap::{Kind, Line, touching_board_below};
use super::note_line::{credit_in, has_key, has_known_key, is_sentence, is_steps, plain_title};
use super::plays::{Label, Play, is_moves, may_be_title, plays};
use crate::base::Result;
use crate::board::Level;
use crate::formats::quota::Quota;

/// The levels on both sides of a gap. The first gap of a file has none above it, and the last none below.
pub(super) struct Neighbours<'a> {
    pub above: Option<&'a mut Result<Level>>,
    pub below: Option<&'a mut Result<Level>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Above,
    Below,
}

impl Neighbours<'_> {
    fn level(&mut self, side: Side) -> Option<&mut Level> {
        let level = if side == Side::Above { &mut self.above } else { &mut self.below };
        level.as_deref_mut()?.as_mut().ok()
    }
}

/// Moves the solutions in `gap` to the levels beside it, and returns whether there were any.
///
/// Steps belong to the board that they solve. If they solve both, or are a wrong solution, they belong to the one above,
/// unless this file's solutions `stand_above` their boards. Any other steps stay in the gap, as a title or a note.
pub(super) fn take_solutions(
    gap: &mut Vec<Line<'_>>,
    mut levels: Neighbours<'_>,
    stand_above: bool,
    quota: &mut Quota,
) -> bool {
    let sides = if stand_above { [Side::Below, Side::Above] } else { [Side::Above, Side::Below] };
    let mut is_taken = vec![false; gap.len()];
    let has_below = levels.below.is_some();
    let mut has_solution = false;
    for whole in plays(gap) {
        let mut side_solved_by = |play: &Play<'_>| {
            let steps = play.steps();
            let mut solves = |side| levels.level(side).is_some_and(|level| quota.is_solved_by(&level.board, &steps));
            sides.into_iter().find(|&side| solves(side))
        };
        // A line on the board below is rather its title than more steps, if those before it are a solution already.
        let mut readings: Vec<Play<'_>> = whole.without_titles().collect();
        let ends_on_board = has_below && whole.lines.end == gap.len();
        let first_is_shorter = ends_on_board && readings.first().is_some_and(|part| part.start == whole.start);
        readings.insert(usize::from(first_is_shorter), whole.clone());
        let solved = readings.into_iter().find_map(|play| Some((side_solved_by(&play)?, play)));
        let (side, play) = solved.map_or((None, whole), |(side, play)| (Some(side), play));
        let Some(side) = side.or_else(|| side_of_wrong_solution(&play, gap, &levels, stand_above)) else {
            if play.label != Label::None {
                gap[play.start..play.lines.end].iter_mut().for_each(keep_as_note);
            }
            continue;
        };
        has_solution = true;
        if let Some(level) = levels.level(side) {
            level.solutions.push(play.steps());
        }
        // A label that says who found the solution is kept as a note.
        is_taken[play.start] = !gap[play.start].text.split([' ', '(']).any(|word| word == "by");
        is_taken[play.lines.clone()].fill(true);
        gap[play.start..play.lines.start].iter_mut().for_each(keep_as_note);
        if side == Side::Above {
            let has_title = play.start < play.lines.start || is_under_title(gap, play.start);
            gap[play.lines.end - 1].kind = Kind::Solution { has_title };
            is_taken[play.lines.end - 1] = false;
        }
    }
    let mut is_taken = is_taken.into_iter();
    gap.retain(|_| is_taken.next() == Some(false));
    has_solution
}

/// The board that steps which solve neither are meant for, if they are meant as a solution at all.
fn side_of_wrong_solution(
    play: &Play<'_>,
    gap: &[Line<'_>],
    levels: &Neighbours<'_>,
    stand_above: bool,
) -> Option<Side> {
    let (has_above, has_below) = (levels.above.is_some(), levels.below.is_some());
    if play.label != Label::Solution && !(has_above && play.is_plainly_solution(gap)) {
        return None;
    }
    let is_on_board_below = play.lines.end == gap.len() && (!has_above || !touching_board_below(gap).is_empty());
    if has_below && (stand_above || is_on_board_below) { Some(Side::Below) } else { has_above.then_some(Side::Above) }
}

fn keep_as_note(line: &mut Line<'_>) {
    if line.kind == Kind::Text {
        line.kind = Kind::Comment;
    }
}

/// Whether the line above the line `at` begins a paragraph with no key, and follows other notes.
fn is_under_title(gap: &[Line<'_>], at: usize) -> bool {
    let [earlier @ .., empty, title] = &gap[..at] else { return false };
    empty.is_empty() && title.as_text().is_some_and(|title| !has_key(title)) && !earlier.iter().all(Line::is_empty)
}

/// Whether a gap has anything that may be a solution.
pub(super) fn may_have_solution(gap: &[Line<'_>]) -> bool {
    plays(gap).iter().any(|play| play.label == Label::Solution || play.is_plainly_solution(gap))
}

/// The line of the heading `Solutions` in the last gap of a file.
pub(super) fn find_appendix(end: &[Line<'_>]) -> Option<usize> {
    let is_heading = |title: String| title.trim_end_matches(':').eq_ignore_ascii_case("solutions");
    end.iter().position(|line| line.as_text().and_then(plain_title).is_some_and(is_heading))
}

/// Gives each solution in the `appendix` to the next level that it solves, and a wrong one to the level whose turn it is.
/// Returns the numbers of the lines of those for which no level is left. Only the appendix's other notes stay in it.
pub(super) fn take_appendix(
    appendix: &mut Vec<Line<'_>>,
    levels: &mut [Result<Level>],
    quota: &mut Quota,
) -> Vec<usize> {
    // Labels such as `Level 1:` only part the solutions, so each becomes an empty line.
    let mut section = Vec::new();
    for &line in appendix.iter() {
        let empty = Line { kind: Kind::Empty, ..line };
        let label = Line { text: "Solution", ..line };
        match line.text.trim_end_matches('.').rsplit_once([':', '.']).filter(|(_, steps)| is_moves(steps.trim())) {
            Some((_, text)) => section.extend([empty, label, Line { text, ..line }]),
            None if is_steps(line.text) => section.push(line),
            None if is_moves(line.text) && !may_be_title(line.text) => section.extend([label, line]),
            None => section.push(empty),
        }
    }
    let is_note = |line: &str| is_sentence(line) || has_known_key(line) || credit_in(line).is_some();
    appendix.retain(|line| !is_moves(line.text) && is_note(line.text));
    appendix.iter_mut().for_each(keep_as_note);

    let mut left_over = Vec::new();
    let mut next = 0;
    for whole in plays(&section) {
        let mut place = |play: &Play<'_>| {
            let steps = play.steps();
            let solves = |&at: &usize| levels[at].as_ref().is_ok_and(|level| quota.is_solved_by(&level.board, &steps));
            (next..levels.len()).chain(0..next).find(solves).map(|at| (at, steps))
        };
        let solved = place(&whole).or_else(|| whole.without_titles().find_map(|part| place(&part)));
        let is_meant = whole.label == Label::Solution || whole.is_plainly_solution(&section);
        let Some((at, steps)) = solved.or_else(|| is_meant.then(|| (next, whole.steps()))) else { continue };
        match levels.get_mut(at) {
            Some(level) => level.iter_mut().for_each(|level| level.solutions.push(steps.clone())),
            None => left_over.push(section[whole.start].number),
        }
        next = levels.len().min(at + 1);
    }
    left_over
}
