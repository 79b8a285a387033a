//! Finding the solutions and the saved games among notes.

use std::ops::Range;

use super::note_line::{is_solution_label, is_steps, may_be_word, steps_after_label, value_of};

/// A solution or a saved game.
pub(super) struct Play {
    /// Its lines, with the label above them if that says what they are.
    pub lines: Range<usize>,
    pub steps: String,
    /// Whether it is meant to solve its board. If not, only a replay tells.
    pub is_solution: bool,
    /// Whether a word such as `Solution` announces it.
    pub is_announced: bool,
    /// Whether it has a title on a line of its own. In a .sok file, the notes that follow are then about the play.
    has_title: bool,
}

/// The plays in `lines`. Each may be wrapped over several.
pub(super) fn plays(lines: &[&str]) -> Vec<Play> {
    let mut plays: Vec<Play> = Vec::new();
    // The latest line of text, unless a play has followed it.
    let mut text_line: Option<usize> = None;
    let mut label = Label::None;
    let first_text = lines.iter().position(|line| !line.is_empty());
    for (at, &line) in lines.iter().enumerate() {
        if let Some(play) = plays.last_mut().filter(|play| play.lines.end == at)
            && (is_steps(line) || has_only_marks(line))
        {
            play.steps.push_str(line.trim());
            play.lines.end += 1;
        } else if let Some(steps) = steps_after_label(line) {
            let steps = steps.trim().replace(',', "");
            plays.push(Play { lines: at..at + 1, steps, is_solution: true, is_announced: true, has_title: false });
        } else if is_steps(line) {
            let is_named = matches!(label, Label::Solution | Label::SavedGame);
            let title = text_line.take();
            let stands_alone =
                |title: usize| Some(title) > first_text && lines[title - 1].is_empty() && !lines[title].contains(':');
            plays.push(Play {
                lines: title.filter(|_| is_named).unwrap_or(at)..at + 1,
                steps: line.trim().to_owned(),
                is_solution: label.promises_solution(line),
                is_announced: matches!(label, Label::Solution),
                has_title: title.is_some_and(|title| is_named || (stands_alone(title) && !may_be_word(line))),
            });
        } else if matches!(label, Label::Solution | Label::SavedGame)
            && text_line.is_some_and(|label| lines[label..at].last() != Some(&""))
            && ["title", "author", "date"].iter().any(|key| value_of(line, key).is_some())
        {
            // These notes stand between a play's label and its steps.
        } else if !line.is_empty() {
            label = Label::of(line);
            text_line = Some(at);
        }
    }
    for play in &mut plays {
        play.is_solution &= play.is_announced || !play.steps.contains(['*', '[']);
    }
    plays
}

/// The number of `lines` that are about the level itself, given their plays.
pub(super) fn end_of_level_notes(lines: &[&str], plays: &[Play]) -> usize {
    plays.iter().find(|play| play.has_title).map_or(lines.len(), |play| play.lines.start)
}

/// Whether a line has only digits and brackets, as wrapping a run-length coded solution may leave.
fn has_only_marks(line: &str) -> bool {
    line == "*" || (!line.is_empty() && line.chars().all(|sign| sign.is_ascii_digit() || "()".contains(sign)))
}

/// What a line of text says about the steps that follow it.
#[derive(Clone, Copy)]
enum Label {
    None,
    Solution,
    SavedGame,
    Other,
}

impl Label {
    fn of(line: &str) -> Self {
        if is_solution_label(line) {
            return Self::Solution;
        }
        let line = line.to_ascii_lowercase();
        if line.contains("snapshot") || line.contains("save") { Self::SavedGame } else { Self::Other }
    }

    /// Whether the line `steps` begins a solution when it stands under this label.
    fn promises_solution(self, steps: &str) -> bool {
        match self {
            Self::None | Self::Solution => true,
            Self::SavedGame => false,
            Self::Other => !may_be_word(steps),
        }
    }
}
