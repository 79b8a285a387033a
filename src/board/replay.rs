//! The rule checker. It works on the written board and shares no code with the searches whose results it checks.

use super::{Board, Solution, Tile, expand_run_lengths};
use crate::error::{Error, ErrorKind, Result};

/// The most steps that a solution may have.
const MAX_STEPS: usize = 1 << 24;

/// Plays `steps` on `board`, and returns them as plain LURD if they leave every box on a goal.
///
/// The steps may be run-length coded and hold white space. If they use both letter cases, exactly the pushes must be
/// capitals. Boxes outside the outer wall are decoration.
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
    let mut player = board.player()?.ok_or_else(|| Error::input("there is no player"))?;
    let steps: String = steps.split_whitespace().collect();
    let steps = expand_run_lengths(&steps, MAX_STEPS).map_err(|error| error.at("the solution"))?;
    let marks_pushes = steps.contains(char::is_uppercase) && steps.contains(char::is_lowercase);
    let outside = board.connected(board.rim());
    let enclosed = !outside[player];

    let (mut tiles, mut loads, mut cost) = (board.tiles().to_vec(), board.loads(), steps.len() as u64);
    let mut played = String::with_capacity(steps.len());
    for (done, letter) in steps.chars().enumerate() {
        let by = match letter {
            'u' | 'U' => (0, -1),
            'r' | 'R' => (1, 0),
            'd' | 'D' => (0, 1),
            'l' | 'L' => (-1, 0),
            _ => return Err(Error::input(format!("step {} of the solution is {letter:?}, not one of LURD", done + 1))),
        };
        let illegal = |fault: &str| {
            let message = format!("step {} ({letter}, from {}) {fault}", done + 1, board.place(player));
            Error::new(ErrorKind::WrongSolution, message)
        };
        let open = |square: Option<usize>| square.filter(|&square| !board.tiles()[square].has(Tile::WALL));
        let next = open(board.beside(player, by)).ok_or_else(|| illegal("walks into a wall"))?;
        let pushes = tiles[next].has(Tile::BOX);
        if pushes {
            let beyond = open(board.beside(next, by)).ok_or_else(|| illegal("pushes a box into a wall"))?;
            if tiles[beyond].has(Tile::BOX) {
                return Err(illegal("pushes a box into another box"));
            }
            tiles[next] = tiles[next].without(Tile::BOX);
            tiles[beyond] = tiles[beyond].with(Tile::BOX);
            loads.swap(next, beyond);
            cost += u64::from(loads[beyond]);
        }
        if marks_pushes && pushes != letter.is_ascii_uppercase() {
            return Err(illegal(if pushes {
                "pushes a box, but is no capital"
            } else {
                "is a capital, but pushes no box"
            }));
        }
        played.push(if pushes { letter.to_ascii_uppercase() } else { letter.to_ascii_lowercase() });
        player = next;
    }

    let off_goal = |&square: &usize| tiles[square].has(Tile::BOX) && !tiles[square].has(Tile::GOAL);
    let left: Vec<usize> = (0..tiles.len()).filter(off_goal).filter(|&square| !(enclosed && outside[square])).collect();
    if left.is_empty() {
        return Ok(Solution { steps: played, cost });
    }
    let places: Vec<String> = left.iter().take(8).map(|&square| board.place(square)).collect();
    let message = format!(
        "the solution leaves {} off goal, at {}{}",
        if left.len() == 1 { "1 box".to_owned() } else { format!("{} boxes", left.len()) },
        places.join("; "),
        if left.len() > places.len() { "; …" } else { "" },
    );
    Err(Error::new(ErrorKind::WrongSolution, message))
}
