//! Random changes to a board. They may break the rules, or leave it unsolvable.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::rules::Rules;
use crate::board::{Board, Direction, Game, Tile};
use crate::generate::random::FastRng;

/// The steps of the random play that finds goals, for each square of the board.
const STEPS_PER_SQUARE: usize = 3;

/// The original with the goals that it lacks.
pub(super) fn with_all_goals(rules: &Rules, rng: &mut FastRng) -> Board {
    let mut board = rules.original.clone();
    // Wherever play leaves the boxes, goals there can be reached.
    let mut places = Vec::new();
    if let Ok(mut game) = Game::new(&board) {
        for _ in 0..rng.random_range(0..STEPS_PER_SQUARE * board.tiles().len()) {
            game.step(Direction::ALL[rng.random_range(0..4)]);
        }
        places.extend(game.boxes().map(|(x, y)| y * board.width() + x));
    }
    for _ in 0..rules.inside.len() * 4 {
        if rules.inside.iter().filter(|&&square| board.tiles()[square].has(Tile::GOAL)).count() >= rules.boxes {
            break;
        }
        let square = if places.is_empty() {
            random_square(rules, rng)
        } else {
            places.swap_remove(rng.random_range(0..places.len()))
        };
        let tile = &mut board.tiles_mut()[square];
        if !tile.has(Tile::WALL) && !rules.is_locked(square) {
            *tile = tile.with(Tile::GOAL);
        }
    }
    board
}

/// A copy of `board` with one to three changes. Unless it `moves_start`, the boxes and the player are left to the caller.
pub(super) fn edited(board: &Board, rules: &Rules, moves_start: bool, rng: &mut FastRng) -> Board {
    let mut board = board.clone();
    let mut parts = vec![Tile::GOAL];
    if !rules.keep.walls {
        parts.extend([Tile::WALL, Tile::WALL]);
    }
    if moves_start {
        parts.extend([Tile::BOX, Tile::BOX, Tile::PLAYER]);
    }
    for _ in 0..rng.random_range(1..=3).min(rng.random_range(1..=4)) {
        match parts[rng.random_range(0..parts.len())] {
            Tile::WALL => toggle_wall(&mut board, rules, moves_start, rng),
            part => move_part(&mut board, part, rules, rng),
        }
    }
    board
}

fn random_square(rules: &Rules, rng: &mut FastRng) -> usize {
    rules.inside[rng.random_range(0..rules.inside.len() as u32) as usize]
}

/// Half of the time, a square that differs from the original in `part`. Taking a change back makes room for another.
fn changed_square(board: &Board, part: Tile, rules: &Rules, rng: &mut FastRng) -> Option<usize> {
    let differs = |&&square: &&usize| board.tiles()[square].has(part) != rules.original.tiles()[square].has(part);
    rules.inside.iter().filter(differs).collect::<Vec<_>>().choose(rng).map(|&&square| square).filter(|_| rng.random())
}

fn toggle_wall(board: &mut Board, rules: &Rules, spares_start: bool, rng: &mut FastRng) {
    let square = changed_square(board, Tile::WALL, rules, rng).unwrap_or_else(|| random_square(rules, rng));
    let tile = &mut board.tiles_mut()[square];
    if *tile == Tile::WALL {
        *tile = Tile::FLOOR;
    } else if *tile == Tile::FLOOR || !(spares_start || tile.has(Tile::GOAL)) {
        *tile = Tile::WALL;
    }
}

fn move_part(board: &mut Board, part: Tile, rules: &Rules, rng: &mut FastRng) {
    let Some(&from) = board.squares_with(part).collect::<Vec<_>>().choose(rng) else { return };
    let beside = board.neighbour(from, Direction::ALL[rng.random_range(0..4)]).filter(|_| rng.random());
    let to = changed_square(board, part, rules, rng).or(beside).unwrap_or_else(|| random_square(rules, rng));
    let obstacles = if part == Tile::GOAL { part } else { Tile::BOX.with(Tile::PLAYER) };
    let tiles = board.tiles_mut();
    if !tiles[to].has(obstacles.with(Tile::WALL)) {
        tiles[from] = tiles[from].without(part);
        tiles[to] = tiles[to].with(part);
    }
}
