//! Solving an edited board by the pushes of the original's solution, for a level that is too hard to solve after each edit.

use crate::board::{Board, Direction, Maze, Solution, Tile, try_pushes};

/// The pushes of a solution. Each is three squares in a row: the player's, the box's, and the one that the box goes to.
pub(super) struct Pushes(Vec<[usize; 3]>);

impl Pushes {
    /// `solution` must solve `board`.
    pub fn of(board: &Board, solution: &Solution) -> Self {
        let mut player = board.squares_with(Tile::PLAYER).next().expect("a solved level has a player");
        let mut pushes = Vec::new();
        for letter in solution.as_str().chars() {
            let direction = Direction::from_letter(letter).expect("a solution is LURD");
            let ahead = |square| board.neighbour(square, direction).expect("a solution stays on the board");
            if letter.is_ascii_uppercase() {
                pushes.push([player, ahead(player), ahead(ahead(player))]);
            }
            player = ahead(player);
        }
        Self(pushes)
    }

    /// The same pushes on `board`, with the shortest walks between them, if they solve it.
    pub fn solve(&self, board: &Board) -> Option<Solution> {
        let (maze, start) = Maze::of_level(board).ok()?;
        let is_floor = board.connected([maze.square(start.player)]);
        if !self.0.iter().flatten().all(|&square| is_floor[square]) {
            return None;
        }
        try_pushes(&maze, &start, &mut self.0.iter().map(|&[_, from, to]| (maze.cell(from), maze.cell(to))))
    }
}
