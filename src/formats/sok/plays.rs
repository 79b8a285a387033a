//! Finding the steps among notes: solutions, saved games, and what only looks like them.

use std::ops::Range;

use super::gap::Line;
use super::note_line::{has_key, is_remark, is_step, is_steps, unmarked};
use crate::board::direction_named;

/// What begins the remark at the end of a planner's plan.
const PLAN_COST: &str = "cost = ";

/// The longest line of the letters of steps that may be a word or an abbreviation, such as `Dull` or `R2D2`.
const MAX_WORD_LENGTH: usize = 8;

/// The fewest signs on a line of steps that is wrapped.
const MIN_WRAPPED_LENGTH: usize = 20;

/// The most words in a label.
const MAX_LABEL_WORDS: usize = 6;

/// The most lines between a label and its steps.
const MAX_LINES_AFTER_LABEL: usize = 8;

const SOLUTION_WORDS: [&str; 3] = ["solution", "answer", "lurd"];

/// The words of a label that may also stand for something else than a solution.
const STEP_WORDS: [&str; 6] = ["moves", "steps", "actions", "plan", "path", "solutions"];

/// The words that may stand around `solution` in a label, as in `Best solution/moves`.
const QUALIFIERS: [&str; 17] = [
    "a", "the", "my", "here", "is", "best", "known", "final", "correct", "optimal", "shortest", "fewest", "move",
    "moves", "push", "pushes", "lurd",
];

/// The words after `solution` that anything may follow, as in `Solution by Name`.
const CONNECTIVES: [&str; 9] = ["by", "for", "from", "found", "in", "level", "of", "to", "with"];

/// The words which show that steps are no solution of a level.
const EXAMPLE_WORDS: [&str; 7] = ["example", "examples", "sample", "format", "like", "your", "no"];

/// What stands in the place of a solution that is not there.
const PLACEHOLDERS: [&str; 13] =
    ["none", "null", "nil", "n/a", "na", "no", "yes", "unknown", "unsolved", "unsolvable", "impossible", "tbd", "todo"];

/// Steps, which may be wrapped over several lines.
#[derive(Clone)]
pub(super) struct Play<'a> {
    /// The line of its label, or else its first.
    pub start: usize,
    /// The lines of its steps. Notes about it may stand between these and its label.
    pub lines: Range<usize>,
    /// The steps on each of those lines.
    parts: Vec<&'a str>,
    pub label: Label,
}

/// What the text before some steps says of them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Label {
    /// They are a solution, even if they are wrong.
    Solution,
    /// They may be unfinished.
    SavedGame,
    /// A word such as `Moves`, after which only a replay tells.
    Vague,
    None,
}

impl Play<'_> {
    /// The steps as one text. Lines of letters are joined directly, while words and a planner's actions keep their lines.
    pub fn steps(&self) -> String {
        if is_in_words(self.parts[0]) {
            return self
                .parts
                .iter()
                .copied()
                .filter(|part| !part.starts_with(PLAN_COST))
                .collect::<Vec<_>>()
                .join("\n");
        }
        let steps = self.parts.concat();
        Some(steps.replace(',', "")).filter(|steps| is_steps(steps)).unwrap_or(steps)
    }

    /// The play without its first or its last line, if that may be a title which only has the letters of steps.
    pub fn without_titles(&self) -> impl Iterator<Item = Self> {
        let Range { start, end } = self.lines;
        let is_title = |at: usize| self.parts.len() > 1 && may_be_title(self.parts[at - start]);
        let without_last = is_title(end - 1).then(|| (self.start, start..end - 1));
        let without_first = (self.label == Label::None && is_title(start)).then(|| (start + 1, start + 1..end));
        without_last.into_iter().chain(without_first).map(move |(first, lines)| Self {
            start: first,
            parts: self.parts[lines.start - start..lines.end - start].to_vec(),
            lines,
            label: self.label,
        })
    }

    /// Whether steps with no label are plainly meant as a solution: they are no title, no unfinished game, no remark, and no
    /// example that a sentence leads up to.
    pub fn is_plainly_solution(&self, gap: &[Line<'_>]) -> bool {
        let before = gap[..self.start].iter().rfind(|line| !line.is_empty()).and_then(Line::as_text);
        let is_prose = |line: &str| {
            let is_long =
                words(line).count() > MAX_LABEL_WORDS || words(line).any(|word| is_among(word, &EXAMPLE_WORDS));
            line.ends_with(':') || (is_long && !has_key(line))
        };
        self.label == Label::None
            && !self.parts.iter().all(|part| may_be_title(part))
            && !self.parts.iter().any(|part| part.contains(['*', '[']))
            && !is_remark(gap[self.start].text)
            && !before.is_some_and(is_prose)
    }
}

/// The plays in a gap.
pub(super) fn plays<'a>(gap: &[Line<'a>]) -> Vec<Play<'a>> {
    let mut plays = Vec::new();
    let mut at = 0;
    while at < gap.len() {
        let Some(mut play) = first_line_of_play(gap, at) else {
            at += 1;
            continue;
        };
        let is_wordy = is_in_words(play.parts[0]);
        let has_typo = |line: &str| is_one_word(line) && (play.label != Label::None || line.len() > MAX_WORD_LENGTH);
        let goes_on = |line: &&str| is_steps(line) || (is_moves(line) && (is_wordy || has_typo(line)));
        let rest = (play.lines.end..gap.len()).map_while(|at| text_at(gap, at));
        play.parts.extend(rest.take_while(|line| goes_on(line) || has_only_marks(line)));
        play.lines.end = play.lines.start + play.parts.len();
        at = play.lines.end;
        plays.push(play);
    }
    plays
}

/// The play that begins on the line `start`, up to the first line of its steps.
fn first_line_of_play<'a>(gap: &[Line<'a>], start: usize) -> Option<Play<'a>> {
    let line = text_at(gap, start)?;
    let play = |at: usize, steps, label| Play { start, lines: at..at + 1, parts: vec![steps], label };
    let (label, value) = split_label(line);
    if label == Label::None {
        // A number repeats what follows it, so a short line that ends in one is a title such as `L12`.
        let is_title = line.ends_with(|sign: char| sign.is_ascii_digit()) && line.len() < MIN_WRAPPED_LENGTH;
        return (is_steps(line) && !is_title).then(|| play(start, line, label));
    }
    if is_moves(value) || (label == Label::Solution && is_attempt(value)) {
        return Some(play(start, value, label));
    }
    // Notes about the play, such as its author, may stand between its label and its steps.
    let is_note = |at: usize| text_at(gap, at).is_some_and(|line| has_key(line) && split_label(line).0 == Label::None);
    let is_between = |at: usize| gap[at].is_empty() || (is_note(at) && !gap[at - 1].is_empty());
    let first = (start + 1..gap.len()).take(MAX_LINES_AFTER_LABEL).find(|&at| !is_between(at))?;
    let steps = text_at(gap, first)?;
    let is_announced = value.is_empty() && label == Label::Solution;
    let is_play = if first == start + 1 {
        is_moves(steps) || (is_announced && is_attempt(steps) && !is_capitalised(steps))
    } else {
        is_moves(steps)
            && (!may_be_title(steps) || (is_announced && !is_capitalised(steps)) || words(steps).all(is_direction))
    };
    is_play.then(|| play(first, steps, label))
}

fn text_at<'a>(gap: &[Line<'a>], at: usize) -> Option<&'a str> {
    gap[at].as_text().map(|line| unmarked(line).trim())
}

/// The label that a line begins with, and what follows that, as in `Solution: "rRR" (3/2)`.
pub(super) fn split_label(line: &str) -> (Label, &str) {
    let (key, mut value) = match line.strip_prefix("<answer>") {
        Some(rest) => ("answer", rest.trim_end_matches("</answer>")),
        None => line.split_once([':', '：']).or_else(|| line.split_once(" = ")).unwrap_or((line, "")),
    };
    // Brackets at the end may hold the counts of moves and pushes, or run-length coded steps.
    if let Some((steps, bracket)) = value.rsplit_once(" (")
        && bracket.starts_with(|sign: char| sign.is_ascii_digit())
        && !is_steps(bracket)
    {
        value = steps;
    }
    (label_of(key), value.trim_start_matches("**").trim_end_matches("**").trim().trim_matches(['"', '\'', '`', '.']))
}

fn label_of(key: &str) -> Label {
    let before_brackets = key.split(['(', '[']).next().unwrap_or_default();
    let words: Vec<&str> = words(before_brackets).take(MAX_LABEL_WORDS + 1).collect();
    let has_any = |known: &[&str]| words.iter().any(|word| is_among(word, known));
    let are_qualifiers = |words: &[&str]| words.iter().all(|word| is_among(word, &QUALIFIERS));
    if words.len() > MAX_LABEL_WORDS || has_any(&EXAMPLE_WORDS) || is_steps(key) && !is_among(key, &SOLUTION_WORDS) {
        return Label::None;
    }
    let Some(at) = words.iter().position(|word| is_among(word, &SOLUTION_WORDS)) else {
        let is_saved = has_any(&["snapshot", "saved", "savegame"]) || (words.len() == 1 && has_any(&["save"]));
        let is_vague = words.len() <= 2 && has_any(&STEP_WORDS);
        return if is_saved {
            Label::SavedGame
        } else if is_vague {
            Label::Vague
        } else {
            Label::None
        };
    };
    let (before, after) = (&words[..at], &words[at + 1..]);
    // One word before it may be any, such as the name of a solver.
    let begins_well = are_qualifiers(before.get(1..).unwrap_or_default());
    let ends_well = are_qualifiers(after) || (is_among(after[0], &CONNECTIVES) && are_qualifiers(before));
    if begins_well && ends_well { Label::Solution } else { Label::Vague }
}

/// Whether a line is steps in letters, in words or as a planner's action. Up to half of it may be mistakes.
pub(super) fn is_moves(line: &str) -> bool {
    if is_steps(line) || is_action(line) {
        return true;
    }
    let is_move = |word: &&str| is_direction(word) || 2 * word.matches(is_step).count() >= word.chars().count();
    let moves = words(line).filter(is_move).count();
    moves > 0 && 2 * moves >= words(line).count() && !line.contains(':') && !is_among(line, &PLACEHOLDERS)
}

/// Whether what follows the label of a solution can only be meant as one, however damaged it is.
fn is_attempt(value: &str) -> bool {
    let has_letters = value.contains(|sign: char| !sign.is_ascii_digit() && !sign.is_ascii_punctuation());
    let parts: Vec<&str> = value.split([' ', ',']).filter(|part| !part.is_empty()).collect();
    let are_numbers = parts.len() > 1 && parts.iter().all(|part| matches!(part.as_bytes(), [b'0'..=b'9']));
    // Directions in words may begin a hint, such as `Up, down and around`, but single letters do not.
    let begins_list = parts.iter().take_while(|part| part.len() == 1 && is_steps(part)).count() > 1;
    let is_word = is_one_word(value) && has_letters && !value.contains(':') && !is_among(value, &PLACEHOLDERS);
    is_word || are_numbers || begins_list
}

/// Whether a line is one of a planner's plan, such as `0: (move p a b dir-up)` or the `cost = 3` at its end.
fn is_action(line: &str) -> bool {
    let action = line.trim_start_matches(|sign: char| sign.is_ascii_digit() || ".: ".contains(sign));
    let is_whole = action.starts_with('(') || words(action).last().is_some_and(is_direction);
    (is_whole && words(action).next().is_some_and(|name| is_among(name, &["move", "push"])))
        || line.starts_with(PLAN_COST)
}

fn is_in_words(steps: &str) -> bool {
    is_action(steps) || words(steps).any(is_direction)
}

fn is_direction(word: &str) -> bool {
    direction_named(&word.to_ascii_lowercase()).is_some()
}

/// Whether a line has only digits and brackets, as wrapping a run-length coded solution may leave.
fn has_only_marks(line: &str) -> bool {
    line == "*" || (!line.is_empty() && line.chars().all(|sign| sign.is_ascii_digit() || "()".contains(sign)))
}

/// Whether a line that has the letters of steps may be a title instead, such as `Dull`, `L12` or `R2D2`.
pub(super) fn may_be_title(line: &str) -> bool {
    let is_one_case = !line.contains(char::is_uppercase) || !line.contains(char::is_lowercase);
    let letters = line.chars().filter(|sign| sign.is_alphabetic()).count();
    is_capitalised(line) || (is_one_case && letters <= MAX_WORD_LENGTH)
}

/// Whether a line is written as a name is: a few words that have capitals only at their starts.
fn is_capitalised(line: &str) -> bool {
    let is_word = |word: &str| word.len() <= MAX_WORD_LENGTH && !word.chars().skip(1).any(char::is_uppercase);
    line.starts_with(char::is_uppercase) && line.split_whitespace().all(is_word)
}

fn is_one_word(line: &str) -> bool {
    !line.contains(char::is_whitespace)
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|sign: char| !sign.is_alphabetic()).filter(|word| !word.is_empty())
}

fn is_among(word: &str, known: &[&str]) -> bool {
    known.iter().any(|known| word.eq_ignore_ascii_case(known))
}
