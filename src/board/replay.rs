//! Checking a written solution by playing it.

use std::borrow::Cow;

use super::game::Obstacle;
use super::reverse_play::forward_steps;
use super::run_length::expand_run_lengths;
use super::{Board, Direction, Game, Solution, StepOutcome};
use crate::error::{Error, ErrorKind, Result};

/// The most steps that a solution may have.
const MAX_STEPS: usize = 1 << 24;

/// The most boxes whose places a message lists.
const MAX_LISTED: usize = 8;

/// Plays `steps` on `board`, and returns them as plain LURD if they leave every box on a goal.
///
/// The steps may be run-length coded and hold white space. If they use both letter cases, exactly the pushes must be
/// capitals. Boxes outside the outer wall are decoration.
///
/// As in .sok files, a `*` may mark how far a game was played, and steps that begin with a jump in `[ ]` lead backwards
/// from the goals, with pulls in capitals. Those are returned as the forward solution.
///
/// ```
/// let board = "######|#@ $.#|######".parse()?;
/// assert_eq!(sokobeta::replay(&board, "2r")?.as_str(), "rR");
/// assert!(sokobeta::replay(&board, "r").is_err());
/// # Ok::<(), sokobeta::Error>(())
/// ```
///
/// # Errors
///
/// [`ErrorKind::WrongSolution`] names the first illegal step, or the boxes left off goal.
/// [`ErrorKind::Input`] says that the board has no player or two, or that the steps are not LURD.
pub fn replay(board: &Board, steps: &str) -> Result<Solution> {
    let mut game = Game::new(board)?;
    let mut steps = plain_steps(steps)?;
    if steps.starts_with('[') {
        steps = forward_steps(board, &steps)?.into();
    }
    let marks_pushes = steps.contains(char::is_uppercase) && steps.contains(char::is_lowercase);

    for (index, letter) in steps.chars().enumerate() {
        let number = index + 1;
        let Some(direction) = Direction::from_letter(letter) else {
            return Err(Error::input(format!("step {number} of the solution is {letter:?}, not one of LURD")));
        };
        let from = game.player_square();
        let is_capital = letter.is_ascii_uppercase();
        let fault = match game.try_step(direction) {
            Err(Obstacle::Wall) => "walks into a wall",
            Err(Obstacle::WallBehindBox) => "pushes a box into a wall",
            Err(Obstacle::BoxBehindBox) => "pushes a box into another box",
            Ok(StepOutcome::Pushed) if marks_pushes && !is_capital => "pushes a box, but is no capital",
            Ok(StepOutcome::Walked) if marks_pushes && is_capital => "is a capital, but pushes no box",
            Ok(_) => continue,
        };
        let message = format!("step {number} ({letter}, from {}) {fault}", board.place(from));
        return Err(Error::new(ErrorKind::WrongSolution, message));
    }
    game.solution().ok_or_else(|| unsolved(board, &game))
}

/// The steps that replaying would play, or the most that it allows if it would refuse them.
pub(crate) fn count_steps(steps: &str) -> usize {
    plain_steps(steps).map_or(MAX_STEPS, |steps| steps.len())
}

fn plain_steps(steps: &str) -> Result<Cow<'_, str>> {
    if steps.len() <= MAX_STEPS && steps.bytes().all(|byte| byte.is_ascii_alphabetic()) {
        return Ok(steps.into());
    }
    let steps = steps.split_whitespace().collect::<String>().replacen('*', "", 1);
    Ok(expand_run_lengths(&steps, MAX_STEPS).map_err(|error| error.at("the solution"))?.into_owned().into())
}

/// The error for legal steps that leave boxes off goal.
fn unsolved(board: &Board, game: &Game) -> Error {
    let left: Vec<usize> = game.boxes_off_goal().collect();
    let places: Vec<String> = left.iter().take(MAX_LISTED).map(|&square| board.place(square)).collect();
    let message = format!(
        "the solution leaves {} off goal, at {}{}",
        if left.len() == 1 { "1 box".to_owned() } else { format!("{} boxes", left.len()) },
        places.join("; "),
        if left.len() > MAX_LISTED { "; …" } else { "" },
    );
    Error::new(ErrorKind::WrongSolution, message)
}
