//! The parts of a problem's text that matter for its board.

use crate::base::{Error, Result};
use crate::board::MAX_SIDE;

/// The most facts in a problem. A square has at most seven.
const MAX_FACTS: usize = 8 * MAX_SIDE * MAX_SIDE;

/// The most words of a fact that are kept. `MOVE-DIR` has four.
const MAX_WORDS: usize = 5;

/// A predicate and its arguments, in lower case.
pub(super) type Fact = Vec<String>;

#[derive(Default)]
pub(super) struct Problem {
    pub name: Option<String>,
    pub initial: Vec<Fact>,
    pub goal: Vec<Fact>,
}

impl Problem {
    /// Reads the innermost lists of `text`, and sorts them by the section that they stand in.
    pub fn parse(text: &str) -> Result<Self> {
        let mut problem = Self::default();
        let mut section = String::new();
        let mut open_list: Option<Vec<&str>> = None;
        let mut depth = 0;
        for token in text.lines().flat_map(tokens) {
            match token {
                "(" => {
                    depth += 1;
                    open_list = Some(Vec::new());
                }
                ")" => {
                    depth -= 1;
                    if let Some(words) = open_list.take() {
                        problem.add(&section, &words)?;
                    }
                    if depth == 0 {
                        return Ok(problem);
                    }
                }
                _ if token.starts_with(':') => section = token.to_ascii_lowercase(),
                _ => open_list.iter_mut().filter(|words| words.len() < MAX_WORDS).for_each(|words| words.push(token)),
            }
        }
        Err(Error::input("a bracket is never closed"))
    }

    fn add(&mut self, section: &str, words: &[&str]) -> Result<()> {
        let fact = || words.iter().map(|word| word.to_ascii_lowercase()).collect();
        match (section, words) {
            ("", [kind, name]) if kind.eq_ignore_ascii_case("problem") => self.name = Some((*name).to_owned()),
            (":init", _) => self.initial.push(fact()),
            (":goal", _) => self.goal.push(fact()),
            _ => {}
        }
        if self.initial.len() + self.goal.len() > MAX_FACTS {
            return Err(Error::input(format!("the problem has more than the limit of {MAX_FACTS} facts")));
        }
        Ok(())
    }
}

/// The brackets and the words of a line, up to its comment.
fn tokens(line: &str) -> impl Iterator<Item = &str> {
    let code = line.split(';').next().unwrap_or_default();
    let pieces = code.split_whitespace().flat_map(|word| word.split_inclusive(['(', ')']));
    let split = pieces.map(|piece| piece.split_at(piece.trim_end_matches(['(', ')']).len()));
    split.flat_map(|(word, bracket)| [word, bracket]).filter(|token| !token.is_empty())
}
