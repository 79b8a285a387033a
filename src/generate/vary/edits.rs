//! Random changes to a board. They may break the rules, or leave it unsolvable.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::rules::{Rules, START};
use crate::board::{Board, CellSet, Direction, Floor, Game, Tile, with_few_widths};
use crate::generate::layout::{Mutator, Site};
use crate::generate::random::{FastRng, random_cell};
use crate::generate::settings::Shape;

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

/// Makes a copy of a board with one to three changes.
pub(super) type Editor<'a> = Box<dyn Fn(&Board, &mut FastRng) -> Board + 'a>;

/// Unless the editor `moves_start`, the boxes and the player are left to the caller.
pub(super) fn editor(rules: &Rules, moves_start: bool) -> Editor<'_> {
    let (width, height) = (rules.original.width(), rules.original.height());
    with_few_widths!(Shape { width, height, boxes: rules.boxes, most_boxes: None }, W => {
        let edits = Edits::<W>::new(rules, moves_start);
        Box::new(move |board, rng| edits.apply(board, rng))
    })
}

struct Edits<'a, const W: usize> {
    rules: &'a Rules,
    moves_start: bool,
    /// Where walls and goals may change. A variant keeps the looks of its original, so it is never tidied.
    site: Site<W>,
    original: Floor<W>,
}

impl<'a, const W: usize> Edits<'a, W> {
    fn new(rules: &'a Rules, moves_start: bool) -> Self {
        let board = &rules.original;
        let may_change =
            |&&square: &&usize| !(rules.is_locked(square) || rules.keep.walls && board.tiles()[square].has(Tile::WALL));
        let mut site = Site::new(board.width(), board.height());
        site.cells = rules.inside.iter().filter(may_change).map(|&square| site.cell(square)).collect();
        Self { rules, moves_start, original: site.layout_of(board), site }
    }

    fn apply(&self, board: &Board, rng: &mut FastRng) -> Board {
        let mut board = board.clone();
        for _ in 0..rng.random_range(1..=3).min(rng.random_range(1..=4)) {
            if self.moves_start && rng.random_ratio(if self.rules.keep.walls { 3 } else { 2 }, 4) {
                move_part(&mut board, if rng.random_ratio(2, 3) { Tile::BOX } else { Tile::PLAYER }, self.rules, rng);
            } else {
                let before = self.site.layout_of(&board);
                if let Some(after) = self.changed(&before, rng) {
                    self.redraw(&mut board, &before, &after);
                }
            }
        }
        board
    }

    /// The layout with one more change or, half of the time, with one taken back. That makes room for another.
    fn changed(&self, layout: &Floor<W>, rng: &mut FastRng) -> Option<Floor<W>> {
        let (mut layout, original) = (layout.clone(), &self.original);
        match random_cell(differences(&layout, original), rng).filter(|_| rng.random()) {
            Some(cell) if original.goals.contains(cell) => {
                layout.goals = layout.goals.without(random_cell(layout.goals - original.goals, rng)?).with(cell);
                layout.cells.insert(cell);
            }
            Some(cell) if !layout.goals.contains(cell) => layout.cells = layout.cells ^ CellSet::single(cell),
            changed_goal => {
                let mutator = Mutator { keeps_walls: self.rules.keep.walls, ..Mutator::anywhere(&self.site) };
                let cell = changed_goal.or_else(|| random_cell(self.site.cells, rng))?;
                mutator.change(&mut layout, cell, rng)?;
            }
        }
        Some(layout)
    }

    /// Makes the change on the board, unless it would wall in a box or the player that has to stay.
    fn redraw(&self, board: &mut Board, before: &Floor<W>, after: &Floor<W>) {
        let (site, tiles) = (&self.site, board.tiles_mut());
        if self.moves_start && (before.cells - after.cells).iter().any(|cell| tiles[site.square(cell)].has(START)) {
            return;
        }
        for cell in differences(before, after).iter() {
            let tile = &mut tiles[site.square(cell)];
            let bare = tile.without(Tile::WALL.with(Tile::GOAL));
            *tile = match (after.cells.contains(cell), after.goals.contains(cell)) {
                (false, _) => Tile::WALL,
                (true, false) => bare,
                (true, true) => bare.with(Tile::GOAL),
            };
        }
    }
}

fn differences<const W: usize>(one: &Floor<W>, other: &Floor<W>) -> CellSet<W> {
    (one.cells ^ other.cells) | (one.goals ^ other.goals)
}

fn random_square(rules: &Rules, rng: &mut FastRng) -> usize {
    rules.inside[rng.random_range(0..rules.inside.len() as u32) as usize]
}

/// Half of the time, a square that differs from the original in `part`.
fn changed_square(board: &Board, part: Tile, rules: &Rules, rng: &mut FastRng) -> Option<usize> {
    let differs = |&&square: &&usize| board.tiles()[square].has(part) != rules.original.tiles()[square].has(part);
    rules.inside.iter().filter(differs).collect::<Vec<_>>().choose(rng).map(|&&square| square).filter(|_| rng.random())
}

/// Moves a box or the player.
fn move_part(board: &mut Board, part: Tile, rules: &Rules, rng: &mut FastRng) {
    let Some(&from) = board.squares_with(part).collect::<Vec<_>>().choose(rng) else { return };
    let beside = board.neighbour(from, Direction::ALL[rng.random_range(0..4)]).filter(|_| rng.random());
    let to = changed_square(board, part, rules, rng).or(beside).unwrap_or_else(|| random_square(rules, rng));
    let tiles = board.tiles_mut();
    if !tiles[to].has(START.with(Tile::WALL)) {
        tiles[from] = tiles[from].without(part);
        tiles[to] = tiles[to].with(part);
    }
}
