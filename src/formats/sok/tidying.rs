//! Taking out of the gaps what would hide a title: its underline, and a solution that stands above its board.

use std::ops::Range;

use super::gap::Gap;
use super::note_line::{is_rule, is_steps, may_be_word};
use super::plays::{Play, plays};
use crate::board::Level;
use crate::error::Result;
use crate::formats::quota::Quota;

/// Removes the rules that underline a title, and any that stand above such a title.
pub(super) fn remove_underlines(lines: &mut [&str], boards: &mut [Range<usize>]) {
    for index in 0..boards.len() {
        let range = Gap::range_above(index, lines, boards);
        let gap = &lines[range.clone()];
        // An underlined line that stands apart, above boards with no titles, is the title of the whole file.
        let are_others_bare =
            || boards.len() > 1 && lines[Gap::range_above(1, lines, boards)].iter().all(|line| line.is_empty());
        if !gap.iter().any(|line| is_rule(line)) || (index == 0 && gap.last() == Some(&"") && are_others_bare()) {
            continue;
        }
        let is_underlined =
            |at: usize| gap.get(at + 1).is_some_and(|next| is_rule(next)) && !gap[at].is_empty() && !is_rule(gap[at]);
        let is_unwanted = |at: usize| is_rule(gap[at]) && (is_underlined(at + 1) || (at > 0 && is_underlined(at - 1)));
        let unwanted: Vec<bool> = (0..gap.len()).map(is_unwanted).collect();
        boards[index].start -= remove(&mut lines[range], &unwanted);
    }
}

/// Gives each level the solutions that stand above its board, and removes their lines.
///
/// A solution belongs to the board that it solves. One that solves both of its neighbours or neither belongs to the one
/// above, unless the file has a solution before its first board and none after its last.
pub(super) fn take_solutions_above(
    lines: &mut [&str],
    boards: &mut [Range<usize>],
    levels: &mut [Result<Level>],
    quota: &mut Quota,
) {
    let Some(last) = boards.last() else { return };
    let ends_with_solution = plays(&lines[last.end..]).iter().any(|play| play.is_solution);
    let mut stand_above = false;
    for index in 0..boards.len() {
        let range = Gap::range_above(index, lines, boards);
        let mut unwanted = vec![false; range.len()];
        let mut taken = Vec::new();
        for play in plays(&lines[range.clone()]) {
            let mut solves =
                |index: usize| levels[index].as_ref().is_ok_and(|level| quota.is_solved_by(&level.board, &play.steps));
            let is_for_board_below = match index {
                0 => is_clearly_solution(&play) || solves(0),
                _ if stand_above => solves(index) || (is_clearly_solution(&play) && !solves(index - 1)),
                _ => !solves(index - 1) && solves(index),
            };
            if is_for_board_below {
                unwanted[play.lines].fill(true);
                taken.push(play.steps);
            }
        }
        if index == 0 {
            // Most files have every solution below its board, and need no replays.
            if taken.is_empty() && ends_with_solution {
                return;
            }
            stand_above = !taken.is_empty() && !ends_with_solution;
        }
        boards[index].start -= remove(&mut lines[range], &unwanted);
        if let Ok(level) = &mut levels[index] {
            level.solutions.splice(..0, taken);
        }
    }
}

fn is_clearly_solution(play: &Play) -> bool {
    play.is_announced && is_steps(&play.steps) && !may_be_word(&play.steps)
}

/// Moves the other lines of `gap` to its start, and returns how many are left over at its end. The caller counts those as
/// lines of the board below, which has been read already.
fn remove(gap: &mut [&str], unwanted: &[bool]) -> usize {
    let mut kept = 0;
    for at in (0..gap.len()).filter(|&at| !unwanted[at]) {
        gap[kept] = gap[at];
        kept += 1;
    }
    gap.len() - kept
}
