//! The ways in which people and programs write steps: LURD, words such as `Up, Left`, and the plans of planners.

use std::borrow::Cow;

use super::Direction;
use super::run_length::expand_run_lengths;
use crate::base::{Error, Result};

/// The most steps that a solution may have.
pub(super) const MAX_STEPS: usize = 1 << 24;

/// Each name has a letter that LURD lacks, so no text can be read both as words and as LURD.
const NAMES: [(&str, Direction); 8] = [
    ("up", Direction::Up),
    ("right", Direction::Right),
    ("down", Direction::Down),
    ("left", Direction::Left),
    ("north", Direction::Up),
    ("east", Direction::Right),
    ("south", Direction::Down),
    ("west", Direction::Left),
];

/// The words that may stand among the names of directions, and that add nothing to them.
const FILLERS: [&str; 6] = ["move", "push", "go", "step", "then", "and"];

/// The signs that may stand between and around words, besides white space.
const SEPARATORS: &str = ",;|/-_>→.:*[](){}'\"`";

/// The signs of a list of single letters, as in `['u', 'L']` or `u, L`.
const LIST_MARKS: [char; 5] = [',', ';', '|', '\'', '"'];

/// The most signs of a word that a message quotes.
const MAX_QUOTED: usize = 20;

/// Steps with one letter of LURD each. Those of a game that was played backwards begin with a jump in `[ ]`.
pub(super) struct Steps<'a> {
    pub letters: Cow<'a, str>,
    /// Whether exactly the pushes are meant to be capitals.
    pub marks_pushes: bool,
}

impl<'a> Steps<'a> {
    /// Reads steps in any notation.
    pub fn read(text: &'a str) -> Result<Self> {
        let steps = if text.bytes().all(|byte| b"lurdLURD".contains(&byte)) {
            Self::of_letters(text.into())
        } else {
            Self::translate(text)?
        };
        if steps.letters.len() > MAX_STEPS {
            return Err(Error::input(format!("the solution has more than the limit of {MAX_STEPS} steps")));
        }
        Ok(steps)
    }

    /// Letters that are all in one case say nothing about pushes.
    pub fn of_letters(letters: Cow<'a, str>) -> Self {
        let marks_pushes = letters.contains(char::is_uppercase) && letters.contains(char::is_lowercase);
        Self { letters, marks_pushes }
    }

    fn translate(text: &str) -> Result<Self> {
        let lower = text.to_ascii_lowercase();
        Ok(if is_plan(&lower) {
            Self { letters: read_plan(&lower)?.into(), marks_pushes: true }
        } else if NAMES.iter().any(|(name, _)| lower.contains(name)) {
            Self::of_letters(read_words(&lower)?.into())
        } else {
            Self::of_letters(read_lurd(text)?.into())
        })
    }
}

/// The direction that a word in lower case names, such as `up`, or `dir-up` in a planning problem.
pub(crate) fn direction_named(word: &str) -> Option<Direction> {
    let word = word.strip_prefix("dir-").or(word.strip_prefix("dir_")).unwrap_or(word);
    NAMES.iter().find(|(name, _)| *name == word).map(|&(_, direction)| direction)
}

/// LURD that may be wrapped, run-length coded or a list of letters, and may have one `*`.
fn read_lurd(text: &str) -> Result<String> {
    let is_list = text.contains(LIST_MARKS);
    let is_mark = |sign: char| sign.is_whitespace() || is_list && (LIST_MARKS.contains(&sign) || "[]".contains(sign));
    let code = text.replace(is_mark, "").replacen('*', "", 1);
    let is_letter = |sign: char| Direction::from_letter(sign).is_some();
    if let Some(sign) = code.chars().find(|&sign| !is_letter(sign) && !sign.is_ascii_digit() && !"()[]".contains(sign))
    {
        return Err(Error::input(format!("the solution holds {sign:?}, which is not one of LURD")));
    }
    if !code.contains(is_letter) && code.contains(|sign: char| sign.is_ascii_digit()) {
        return Err(Error::input("the solution is only numbers, and programs differ in what those stand for"));
    }
    Ok(expand_run_lengths(&code, MAX_STEPS).map_err(|error| error.at("the solution"))?.into_owned())
}

/// The names of directions in lower case. They may be numbered, as in `1. up 2. left`.
fn read_words(text: &str) -> Result<String> {
    let is_separator = |sign: char| sign.is_whitespace() || SEPARATORS.contains(sign);
    let mut letters = String::new();
    let mut rest = text.trim_start_matches(is_separator);
    while !rest.is_empty() {
        let named = NAMES.iter().find_map(|&(name, direction)| Some((rest.strip_prefix(name)?, direction)));
        letters.extend(named.map(|(_, direction)| direction.letter()));
        let after = named.map(|(after, _)| after);
        let after = after.or_else(|| FILLERS.iter().find_map(|filler| rest.strip_prefix(filler)));
        let Some(after) = after.or_else(|| after_step_number(rest, letters.len())) else {
            let word: String = rest.chars().take_while(|&sign| !is_separator(sign)).take(MAX_QUOTED).collect();
            let number = letters.len() + 1;
            return Err(Error::input(format!(
                "step {number} of the solution is {word:?}, not up, down, left or right"
            )));
        };
        rest = after.trim_start_matches(is_separator);
    }
    Ok(letters)
}

/// `text` without the number of the next step, which may count from 0 or from 1. Any other number may be meant to repeat
/// a step, and must not be passed over.
fn after_step_number(text: &str, steps_before: usize) -> Option<&str> {
    let (digits, after) = text.split_at(text.find(|sign: char| !sign.is_ascii_digit())?);
    let is_next = digits.parse().is_ok_and(|number: usize| number == steps_before || number == steps_before + 1);
    after.strip_prefix(['.', ':', ')']).filter(|after| is_next && after.contains(char::is_alphabetic))
}

/// The names and numbers in a plan, without its comments.
fn plan_words(text: &str) -> impl Iterator<Item = &str> {
    let code = text.lines().filter_map(|line| line.split(';').next());
    let words = code.flat_map(|line| line.split(|sign: char| !sign.is_alphanumeric() && !"-_".contains(sign)));
    words.filter(|word| !word.is_empty())
}

/// Whether a word is an action that pushes, or `None` if it is no action.
fn action_pushes(word: &str) -> Option<bool> {
    match word.replace('_', "-").as_str() {
        "move" => Some(false),
        "push" | "push-to-goal" | "push-to-nongoal" => Some(true),
        _ => None,
    }
}

/// An action of a plan names at least two locations before its direction, unlike `move up` in a list of words. The plan
/// for a level that is solved already has only comments.
fn is_plan(text: &str) -> bool {
    let from_action = plan_words(text).skip_while(|word| action_pushes(word).is_none());
    let is_location = |word: &&str| direction_named(word).is_none() && !FILLERS.contains(word);
    let locations = from_action.skip(1).take(2).take_while(is_location);
    locations.count() == 2 || (text.trim_start().starts_with(';') && plan_words(text).next().is_none())
}

/// Every action has one direction among its arguments. That and its name decide the step, so the locations may be
/// called anything, and the numbers and costs that planners print around actions do not matter.
fn read_plan(text: &str) -> Result<String> {
    let fault = |done: &str, fault: &str| Error::input(format!("action {} of the plan {fault}", done.len() + 1));
    let mut letters = String::new();
    // Whether the action that is waiting for its direction pushes.
    let mut pushes = None;
    for word in plan_words(text) {
        if let Some(next) = action_pushes(word) {
            if pushes.replace(next).is_some() {
                return Err(fault(&letters, "has no direction"));
            }
        } else if let Some(letter) = direction_named(word).map(Direction::letter) {
            let is_push = pushes.take().ok_or_else(|| fault(&letters, "is neither a move nor a push"))?;
            letters.push(if is_push { letter.to_ascii_uppercase() } else { letter });
        }
    }
    if pushes.is_some() { Err(fault(&letters, "has no direction")) } else { Ok(letters) }
}
