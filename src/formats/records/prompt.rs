//! The level in a prompt for a language model, which may also show examples, later states and the model's own drawings.

use serde_json::Value;

use super::row::field_name;
use super::row::no_board;
use crate::base::{Error, Remedy, Result};
use crate::board::{Board, Maze};
use crate::formats::legend::{Drawing, Legend, contradicted_sign, drawings, has_words, is_level, recognise};
use crate::formats::options::ReadOptions;

/// The most boards in the texts of one row.
const MAX_BOARDS: usize = 10_000;

/// Who is speaking in a text. The level is looked for in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    Task,
    System,
    Example,
    Reply,
}

impl Role {
    /// The role that a field, or the sender of a chat message, stands for.
    pub fn named(name: &str) -> Option<Self> {
        Some(match field_name(name).as_str() {
            "prompt" | "question" | "input" | "query" | "problem" | "task" | "observation" | "user" | "human" => {
                Self::Task
            }
            "messages" | "conversation" | "conversations" | "user_prompt" => Self::Task,
            "system" | "system_prompt" | "developer" | "instruction" | "instructions" | "rules" => Self::System,
            "example" | "examples" => Self::Example,
            "assistant" | "gpt" | "model" | "response" | "completion" | "output" | "answer" | "solution" => Self::Reply,
            _ => return None,
        })
    }
}

/// Whether `text` has a board with words around it.
pub(super) fn is_prompt(text: &str, options: ReadOptions) -> bool {
    // This is how serde stores a board with weights, which would be lost if they were taken for prose.
    has_words(text, options) && !text.contains("\nWeights:") && !drawings(text, options).is_empty()
}

/// The sender of a chat message.
pub(super) fn sender(message: &Value) -> Option<&str> {
    message.get("role").or(message.get("from"))?.as_str()
}

/// The texts of one row, in order.
#[derive(Default)]
pub(super) struct Prompt {
    texts: Vec<(Role, String)>,
}

/// A board that a prompt shows.
struct Shown {
    role: Role,
    /// The number of the text that it stands in.
    text: usize,
    rows: String,
    /// It is missing if the rows are faulty, or in unknown signs.
    board: Option<Board>,
}

impl Shown {
    fn is_same_board(&self, other: &Self) -> bool {
        self.rows == other.rows || (self.board.is_some() && self.board == other.board)
    }

    /// The walls and goals, which stay the same as a game goes on.
    fn maze(&self) -> Option<Board> {
        Some(Maze::of(self.board.as_ref()?).ok()?.empty().clone())
    }
}

impl Prompt {
    /// Adds every text in `value`, at any depth. Each has `role`, unless a key or a sender nearer to it names another.
    pub fn add(&mut self, role: Role, value: Value) {
        let role = sender(&value).and_then(Role::named).unwrap_or(role);
        match value {
            Value::String(text) => self.texts.push((role, text)),
            Value::Array(items) => items.into_iter().for_each(|item| self.add(role, item)),
            Value::Object(members) => {
                for (key, value) in members {
                    self.add(Role::named(&key).filter(|_| role < Role::Example).unwrap_or(role), value);
                }
            }
            _ => {}
        }
    }

    pub fn has_board(&self, options: ReadOptions) -> bool {
        self.texts.iter().any(|(_, text)| !drawings(text, options).is_empty())
    }

    /// The rows of the level's board. If other boards are passed over, `doubt` is set to say so.
    pub fn board(&self, options: ReadOptions, doubt: &mut Option<String>) -> Result<String> {
        let shown = self.shown(options)?;
        let role = shown.iter().map(|shown| shown.role).min().ok_or_else(no_board)?;
        let candidates: Vec<&Shown> = shown.iter().filter(|shown| shown.role == role).collect();
        // Earlier messages may be worked examples. Where they show the same maze, they are earlier states of one game.
        let last = candidates[candidates.len() - 1];
        let maze = last.maze();
        let is_same_game = |shown: &Shown| shown.is_same_board(last) || (maze.is_some() && shown.maze() == maze);
        if candidates.iter().any(|shown| shown.text == last.text && !is_same_game(shown)) {
            return Err(Error::input(
                "the prompt shows several boards, and nothing says which is the level; put that one in a field called board",
            ));
        }
        let taken = candidates.iter().copied().find(|shown| is_same_game(shown)).unwrap_or(last);
        let could_describe_board = |(role, text): &(Role, String)| *role == Role::Task && text.trim().contains('\n');
        if !shown.iter().all(|shown| shown.is_same_board(taken)) {
            let number = 1 + shown.iter().take_while(|shown| !shown.is_same_board(taken)).count();
            *doubt = Some(format!(
                "the prompt shows {} boards; number {number} is read, and the others are taken for examples or later states",
                shown.len()
            ));
        } else if role == Role::Example || (role > Role::Task && self.texts.iter().any(could_describe_board)) {
            *doubt = Some("the one board that the prompt shows is read, but it may be only an example".to_owned());
        }
        if options.legend.is_none() {
            self.check_explained_signs(&taken.rows, options.enclose)?;
        }
        Ok(taken.rows.clone())
    }

    fn shown(&self, options: ReadOptions) -> Result<Vec<Shown>> {
        let mut shown = Vec::new();
        for (number, (role, text)) in self.texts.iter().enumerate() {
            for Drawing { rows, is_example } in drawings(text, options) {
                if shown.len() == MAX_BOARDS {
                    return Err(Error::input(format!("the prompt shows more than the limit of {MAX_BOARDS} boards")));
                }
                let lines: Vec<&str> = rows.lines().collect();
                let board = match options.legend {
                    Some(legend) => legend.read(&lines, options.enclose).ok(),
                    None => recognise(&lines, options.enclose),
                };
                let role = if is_example { Role::Example.max(*role) } else { *role };
                shown.push(Shown { role, text: number, rows, board });
            }
        }
        Ok(shown)
    }

    /// A board with its boxes and goals swapped is valid too, so only the prompt's own words can show that mistake.
    fn check_explained_signs(&self, rows: &str, enclose: bool) -> Result<()> {
        let lines: Vec<&str> = rows.lines().collect();
        let fits = |(_, legend): &(&str, Legend)| legend.read(&lines, enclose).is_ok_and(|board| is_level(&board));
        let Some((name, legend)) = Legend::NAMED.into_iter().find(fits) else { return Ok(()) };
        let explanations = self.texts.iter().filter(|(role, _)| *role != Role::Reply);
        match explanations.filter_map(|(_, text)| contradicted_sign(text, legend)).find(|&sign| rows.contains(sign)) {
            Some(sign) => {
                Err(Error::input(format!("the prompt gives {sign:?} another meaning than the legend {name} does"))
                    .with_remedy(Remedy::Legend))
            }
            None => Ok(()),
        }
    }
}
