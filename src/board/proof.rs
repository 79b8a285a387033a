//! From a search's path to a replayed solution.

use super::flood::flood;
use super::{Cell, Direction, Floor, LongRouter, Maze, Place, Solution, State, Way, replay};
use crate::control::{Control, Stop};

/// One box pushed from one cell to another while the others stay put. Afterwards the player can reach `player`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct MacroPush {
    pub from: Cell,
    pub to: Cell,
    pub player: Cell,
}

/// Plays `macro_pushes` from `start`, with the fewest pushes for each and the shortest walks between pushes, and has
/// the rule checker replay the result.
///
/// # Panics
///
/// If they do not solve the level. That is a fault in the search that found them, and must not pass unseen.
pub(crate) fn prove<const W: usize>(maze: &Maze, start: &State, macro_pushes: &[MacroPush]) -> Solution {
    prove_in_time::<W>(maze, start, macro_pushes, &Control::default()).expect("nothing stops it")
}

/// Like [`prove`], but gives up when `control` says so. On a huge maze, finding the boxes' routes takes a while.
pub(crate) fn prove_in_time<const W: usize>(
    maze: &Maze,
    start: &State,
    macro_pushes: &[MacroPush],
    control: &Control,
) -> Result<Solution, Stop> {
    let floor = Floor::<W>::new(maze);
    let mut router = LongRouter::default();
    let mut walker = Walker::new(maze, start);
    let mut position = floor.position_of(start);
    for &MacroPush { from, to, player } in macro_pushes {
        control.check()?;
        let before = position;
        let mut is_there = |place: &Place| {
            if place.cell == to {
                position = floor.after_route(&before, from, to, place.player);
            }
            place.cell == to && position.reach.contains(player)
        };
        let found = router.explore(&floor, Way::Push, &before, from, &floor.cells, &mut is_there);
        found.expect("a search's path holds only legal macro pushes");
        for pair in router.route().windows(2) {
            walker.push(pair[0], pair[1]);
        }
    }
    Ok(walker.replayed(start))
}

/// Like [`prove`], for single pushes that are each given by the box's old and new cell.
pub(crate) fn prove_pushes(maze: &Maze, start: &State, pushes: &mut dyn Iterator<Item = (Cell, Cell)>) -> Solution {
    Walker::after(maze, start, pushes).replayed(start)
}

/// Like [`prove_pushes`], for pushes that may not solve the level. Their cells, and those that they are made from, must be floor.
pub(crate) fn try_pushes(
    maze: &Maze,
    start: &State,
    pushes: &mut dyn Iterator<Item = (Cell, Cell)>,
) -> Option<Solution> {
    replay(&maze.draw(start), &Walker::after(maze, start, pushes).steps).ok()
}

/// Spells out pushes, with the player's shortest walks between them.
struct Walker<'a> {
    maze: &'a Maze,
    has_box: Vec<bool>,
    player: Cell,
    steps: String,
    /// For each cell that the search has visited, the first step of a shortest walk from it to the end.
    towards_end: Vec<Option<Direction>>,
    /// The cells whose entries have to be cleared after a walk.
    visited: Vec<Cell>,
}

impl<'a> Walker<'a> {
    fn new(maze: &'a Maze, start: &State) -> Self {
        let mut has_box = vec![false; maze.size()];
        for cell in &start.boxes {
            has_box[cell.index()] = true;
        }
        let towards_end = vec![None; maze.size()];
        Self { maze, has_box, player: start.player, steps: String::new(), towards_end, visited: Vec::new() }
    }

    fn after(maze: &'a Maze, start: &State, pushes: &mut dyn Iterator<Item = (Cell, Cell)>) -> Self {
        let mut walker = Self::new(maze, start);
        pushes.for_each(|(from, to)| walker.push(from, to));
        walker
    }

    fn push(&mut self, from: Cell, to: Cell) {
        let stride = self.maze.stride();
        let direction = Direction::ALL.into_iter().find(|&direction| from.step(direction, stride) == to);
        let direction = direction.expect("a route moves one cell at a time");
        self.walk(self.player, from.step(direction.opposite(), stride));
        self.steps.push(direction.letter().to_ascii_uppercase());
        self.has_box.swap(from.index(), to.index());
        self.player = from;
    }

    fn replayed(&self, start: &State) -> Solution {
        let replayed = replay(&self.maze.draw(start), &self.steps);
        replayed.unwrap_or_else(|error| panic!("a search's solution fails its replay: {error}"))
    }

    /// Appends a shortest walk. The breadth-first search runs from the walk's end, so that it can be read from its start.
    fn walk(&mut self, from: Cell, to: Cell) {
        self.visited.push(to);
        flood(&mut self.visited, |cell, direction| {
            let has_arrived = from == to || self.towards_end[from.index()].is_some();
            let next = self.maze.neighbour(cell, direction).filter(|&next| !has_arrived && next != to)?;
            let is_open = !self.has_box[next.index()] && self.towards_end[next.index()].is_none();
            is_open.then(|| self.towards_end[next.index()] = Some(direction.opposite())).map(|()| next)
        });
        let mut cell = from;
        while let Some(direction) = self.towards_end[cell.index()] {
            self.steps.push(direction.letter());
            cell = cell.step(direction, self.maze.stride());
        }
        for cell in self.visited.drain(..) {
            self.towards_end[cell.index()] = None;
        }
    }
}
