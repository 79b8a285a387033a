//! Checking a written solution by playing it.

use super::game::Obstacle;
use super::notation::{MAX_STEPS, Steps};
use super::reverse_play::forward_steps;
use super::{Board, Direction, Game, Solution, StepOutcome};
use crate::base::{Error, ErrorKind, Result};

/// The most boxes whose places a message lists.
const MAX_LISTED: usize = 8;

/// Plays `steps` on `board`, and returns them as plain LURD if they leave every box on a goal.
///
/// The steps may be LURD, words such as `Up, Left`, or a planner's plan with actions such as
/// `(move player-01 pos-02-02 pos-03-02 dir-right)`. LURD may be run-length coded and hold white space. If it uses both
/// letter cases, exactly the pushes must be capitals. Boxes outside the outer wall are decoration.
///
/// As in .sok files, a `*` may mark how far a game was played, and steps that begin with a jump in `[ ]` lead backwards
/// from the goals, with pulls in capitals. Those are returned as the forward solution.
///
/// ```
/// let board = "######|#@ $.#|######".parse()?;
/// assert_eq!(sokobeta::replay(&board, "2r")?.as_str(), "rR");
/// assert_eq!(sokobeta::replay(&board, "Right, Right")?.as_str(), "rR");
/// assert!(sokobeta::replay(&board, "r").is_err());
/// # Ok::<(), sokobeta::Error>(())
/// ```
///
/// # Errors
///
/// [`ErrorKind::WrongSolution`] names the first illegal step, or the boxes left off goal.
/// [`ErrorKind::Input`] says that the board has no player or two, or that the steps are in none of these notations.
pub fn replay(board: &Board, steps: &str) -> Result<Solution> {
    let mut game = Game::new(board)?;
    let mut steps = Steps::read(steps)?;
    if steps.letters.starts_with('[') {
        steps = Steps::of_letters(forward_steps(board, &steps.letters)?.into());
    }
    let Steps { letters, marks_pushes } = steps;

    for (index, letter) in letters.chars().enumerate() {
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

/// The steps that replaying would play. If it would refuse them, the most that it might have written out by then.
pub(crate) fn count_steps(steps: &str) -> usize {
    if let Ok(steps) = Steps::read(steps) {
        return steps.letters.len();
    }
    // Each digit of a run length makes the text at most ten times as long.
    let digits = steps.bytes().filter(u8::is_ascii_digit);
    digits.fold(steps.len(), |length, _| length.saturating_mul(10)).min(MAX_STEPS)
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
