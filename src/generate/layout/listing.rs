//! All layouts of a tiny size.

use rand::Rng;

use super::looks::places_for_goals;
use super::site::Site;
use crate::board::{Cell, CellSet, Floor, Maze, SYMMETRIES};
use crate::generate::settings::Shape;

const WORDS: usize = 2;

/// Calls `visit` with every maze of a tiny shape that looks designed, until it fails. Of the turns and mirror images of a
/// floor, it gets a random one.
pub(in crate::generate) fn for_each_maze<R: Rng, E>(
    shape: &Shape,
    rng: &mut R,
    visit: &mut dyn FnMut(Maze, &mut R) -> Result<(), E>,
) -> Result<(), E> {
    let site = Site::<WORDS>::new(shape.width, shape.height);
    let cells: Vec<Cell> = site.cells.iter().collect();
    // Only a square can be turned by a quarter.
    let symmetries = if shape.width == shape.height { SYMMETRIES } else { SYMMETRIES / 2 };
    for bits in 0..1u32 << cells.len() {
        let chosen = cells.iter().enumerate().filter(|(bit, _)| bits >> bit & 1 == 1).map(|(_, &cell)| cell);
        let floor = site.floor(chosen.collect(), CellSet::EMPTY);
        if site.dead_ends(&floor).len() > shape.boxes || !site.has_good_walls(&floor) {
            continue;
        }
        let board = site.board(&floor);
        if (1..symmetries).any(|symmetry| board.transformed(symmetry).tiles() < board.tiles()) {
            continue;
        }
        for_each_choice_of_goals(floor.clone(), places_for_goals(&floor), shape.boxes, &mut |layout| {
            let Some(layout) = site.tidied(layout).filter(|tidy| tidy.cells == floor.cells) else { return Ok(()) };
            let board = site.board(&layout).transformed(rng.random_range(0..symmetries));
            Maze::of(&board).map_or(Ok(()), |maze| visit(maze, rng))
        })?;
    }
    Ok(())
}

/// Calls `visit` with each way to put `count` more goals on `places`.
fn for_each_choice_of_goals<E>(
    floor: Floor<WORDS>,
    mut places: CellSet<WORDS>,
    count: usize,
    visit: &mut dyn FnMut(Floor<WORDS>) -> Result<(), E>,
) -> Result<(), E> {
    if count == 0 {
        return visit(floor);
    }
    while let Some(cell) = places.first() {
        places.remove(cell);
        let mut layout = floor.clone();
        layout.goals.insert(cell);
        for_each_choice_of_goals(layout, places, count - 1, visit)?;
    }
    Ok(())
}
