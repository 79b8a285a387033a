//! The rules, one step at a time. They work on the written board and share no code with the searches, whose results
//! they check.

use super::{Board, Direction, Solution, Square, Tile};
use crate::base::Result;

/// A level in play: the player takes steps, and can take them back.
///
/// Places are given as `(x, y)`: the column and the row, both counted from 0 at the top left.
///
/// Boxes outside the outer wall are decoration, and need not be on goals. If the wall around the player has a gap, all
/// boxes count, and the edge of the board blocks as a wall does.
///
/// ```
/// use sokobeta::{Direction, Game, StepOutcome};
///
/// let mut game = Game::new(&"6#|#@ $.#|6#".parse()?)?;
/// assert_eq!(game.step(Direction::Up), StepOutcome::Blocked);
/// assert_eq!(game.step(Direction::Right), StepOutcome::Walked);
/// assert_eq!(game.step(Direction::Right), StepOutcome::Pushed);
/// assert_eq!(game.solution().unwrap().as_str(), "rR");
///
/// game.undo();
/// assert!(!game.is_solved());
/// assert_eq!(game.player(), (2, 1));
/// # Ok::<(), sokobeta::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Game {
    /// The squares as they are now. The weights are kept apart, since their order changes as boxes move.
    board: Board,
    player: usize,
    /// For each square, the weight of the box on it, or 0.
    weight_on: Vec<u32>,
    has_weights: bool,
    /// For each square, whether a box on it is only decoration.
    is_decoration: Vec<bool>,
    /// The steps so far in LURD. Pushes are capitals, so this is all that `undo` needs.
    steps: String,
    pushes: usize,
    /// The sum, over all pushes, of the box's weight.
    weight_pushed: u64,
}

/// What came of a [step](Game::step).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StepOutcome {
    /// A wall, or a box that cannot move, was in the way. Nothing has changed, and no move is counted.
    Blocked,
    /// The player moved onto a free square.
    Walked,
    /// The player moved and pushed a box ahead.
    Pushed,
}

/// Why a step is against the rules.
#[derive(Clone, Copy)]
pub(super) enum Obstacle {
    Wall,
    WallBehindBox,
    BoxBehindBox,
}

impl Game {
    /// A game that starts from `board`.
    ///
    /// # Errors
    ///
    /// If the board has no player, or several.
    pub fn new(board: &Board) -> Result<Self> {
        let player = board.only_player()?;
        let mut is_decoration = board.outside();
        if is_decoration[player] {
            is_decoration.fill(false);
        }
        Ok(Self {
            board: Board::from_tiles(board.width(), board.tiles()),
            player,
            weight_on: board.weights_by_square(),
            has_weights: board.weights().is_some(),
            is_decoration,
            steps: String::new(),
            pushes: 0,
            weight_pushed: 0,
        })
    }

    /// Moves the player one square, and pushes a box that stands there, if the rules allow it.
    /// A solved game can be played on.
    pub fn step(&mut self, direction: Direction) -> StepOutcome {
        self.try_step(direction).unwrap_or(StepOutcome::Blocked)
    }

    /// Takes back the last step, and returns its direction. At the start it does nothing and returns `None`.
    pub fn undo(&mut self) -> Option<Direction> {
        let letter = self.steps.pop()?;
        let direction = Direction::from_letter(letter).expect("the steps are LURD");
        let here = self.player;
        let before = self.board.neighbour(here, direction.opposite()).expect("the player came from there");
        self.move_player(before);
        if letter.is_ascii_uppercase() {
            let ahead = self.board.neighbour(here, direction).expect("the box was pushed there");
            self.move_box(ahead, here);
            self.pushes -= 1;
            self.weight_pushed -= u64::from(self.weight_on[here]);
        }
        Some(direction)
    }

    /// Takes back all steps.
    pub fn restart(&mut self) {
        while self.undo().is_some() {}
    }

    /// Whether every box, other than decoration, is on a goal.
    pub fn is_solved(&self) -> bool {
        self.boxes_off_goal().next().is_none()
    }

    /// Where the player stands.
    pub fn player(&self) -> (usize, usize) {
        self.board.coordinates(self.player)
    }

    /// Where the boxes stand, in reading order. Decoration is included, as it is in [`Board::weights`].
    pub fn boxes(&self) -> impl Iterator<Item = (usize, usize)> {
        self.board.squares_with(Tile::BOX).map(|square| self.board.coordinates(square))
    }

    /// What is now in column `x` and row `y`, or `None` beyond the board.
    pub fn square(&self, x: usize, y: usize) -> Option<Square> {
        self.board.square(x, y)
    }

    /// The board as it is now. Each box has kept its weight.
    pub fn board(&self) -> Board {
        let board = self.board.clone();
        if !self.has_weights {
            return board;
        }
        let weights: Vec<u32> = board.squares_with(Tile::BOX).map(|square| self.weight_on[square]).collect();
        board.with_weights(&weights).expect("there is a weight for each box")
    }

    /// The steps so far in LURD, with pushes in capitals.
    pub fn steps(&self) -> &str {
        &self.steps
    }

    /// The number of steps so far, pushes included.
    pub fn moves(&self) -> usize {
        self.steps.len()
    }

    /// The number of steps so far that pushed a box.
    pub fn pushes(&self) -> usize {
        self.pushes
    }

    /// The moves so far, and for each push the [weight](Board::with_weights) of the box.
    pub fn cost(&self) -> u64 {
        self.moves() as u64 + self.weight_pushed
    }

    /// The steps so far, if they solve the level.
    pub fn solution(&self) -> Option<Solution> {
        self.is_solved().then(|| Solution { steps: self.steps.clone(), cost: self.cost() })
    }

    /// Takes a step, or changes nothing and tells what blocks it.
    pub(super) fn try_step(&mut self, direction: Direction) -> Result<StepOutcome, Obstacle> {
        let next = self.floor_beside(self.player, direction).ok_or(Obstacle::Wall)?;
        if !self.has_box(next) {
            self.move_player(next);
            self.steps.push(direction.letter());
            return Ok(StepOutcome::Walked);
        }
        let beyond = self.floor_beside(next, direction).ok_or(Obstacle::WallBehindBox)?;
        if self.has_box(beyond) {
            return Err(Obstacle::BoxBehindBox);
        }
        self.move_box(next, beyond);
        self.move_player(next);
        self.steps.push(direction.letter().to_ascii_uppercase());
        self.pushes += 1;
        self.weight_pushed += u64::from(self.weight_on[beyond]);
        Ok(StepOutcome::Pushed)
    }

    pub(super) fn player_square(&self) -> usize {
        self.player
    }

    /// The squares of the boxes that keep the level from being solved.
    pub(super) fn boxes_off_goal(&self) -> impl Iterator<Item = usize> {
        let boxes = self.board.squares_with(Tile::BOX);
        boxes.filter(|&square| !self.board.tiles()[square].has(Tile::GOAL) && !self.is_decoration[square])
    }

    /// The square one step from `square`, unless it is a wall or beyond the board.
    fn floor_beside(&self, square: usize, direction: Direction) -> Option<usize> {
        self.board.neighbour(square, direction).filter(|&next| !self.board.tiles()[next].has(Tile::WALL))
    }

    fn has_box(&self, square: usize) -> bool {
        self.board.tiles()[square].has(Tile::BOX)
    }

    fn move_player(&mut self, to: usize) {
        self.move_part(Tile::PLAYER, self.player, to);
        self.player = to;
    }

    fn move_box(&mut self, from: usize, to: usize) {
        self.move_part(Tile::BOX, from, to);
        self.weight_on.swap(from, to);
    }

    fn move_part(&mut self, part: Tile, from: usize, to: usize) {
        let tiles = self.board.tiles_mut();
        tiles[from] = tiles[from].without(part);
        tiles[to] = tiles[to].with(part);
    }
}
