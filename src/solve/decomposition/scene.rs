//! A state in which some boxes are fixed.

use crate::board::{Cell, Direction, Regions, State, Way, flood};
use crate::solve::problem::Instance;

/// A state, and which of its boxes are fixed. Both lists are in reading order.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct PartlySolved {
    pub fixed: Vec<Cell>,
    /// The other boxes, and the player.
    pub rest: State,
}

/// What is on a cell.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Content {
    Empty,
    /// A box that is not fixed.
    Box,
    /// A wall, or a fixed box.
    Wall,
}

/// A [`PartlySolved`] state in a form that tells at once what is on a cell.
pub(super) struct Scene<'a> {
    pub instance: &'a Instance<'a>,
    pub way: Way,
    pub state: &'a PartlySolved,
    contents: Vec<Content>,
    is_target: Vec<bool>,
}

impl<'a> Scene<'a> {
    pub fn new(instance: &'a Instance<'a>, way: Way, state: &'a PartlySolved) -> Self {
        let maze = instance.maze;
        let mut contents = vec![Content::Wall; maze.size()];
        let layers = [(maze.cells(), Content::Empty), (&state.rest.boxes, Content::Box), (&state.fixed, Content::Wall)];
        for (cells, content) in layers {
            for cell in cells {
                contents[cell.index()] = content;
            }
        }
        let mut is_target = vec![false; maze.size()];
        for cell in instance.targets_to_fill(way) {
            is_target[cell.index()] = contents[cell.index()] != Content::Wall;
        }
        Self { instance, way, state, contents, is_target }
    }

    #[inline]
    pub fn content(&self, cell: Cell) -> Content {
        self.contents[cell.index()]
    }

    /// Whether a cell is a target that no fixed box has taken.
    #[inline]
    pub fn is_target(&self, cell: Cell) -> bool {
        self.is_target[cell.index()]
    }

    /// The next cell, unless a wall or a fixed box is on it.
    #[inline]
    pub fn neighbour(&self, cell: Cell, direction: Direction) -> Option<Cell> {
        let next = cell.step(direction, self.instance.maze.stride());
        (self.content(next) != Content::Wall).then_some(next)
    }

    /// The live cell to which a box on `cell` can be pushed or pulled in `direction`, if only fixed boxes are in the way.
    #[inline]
    pub fn box_step(&self, way: Way, cell: Cell, direction: Direction) -> Option<Cell> {
        let to = self.neighbour(cell, direction).filter(|to| self.instance.is_live[to.index()])?;
        match way {
            Way::Push => self.neighbour(cell, direction.opposite()).and(Some(to)),
            Way::Pull => self.neighbour(to, direction).and(Some(to)),
        }
    }

    /// The cell on which the player has to end, which only a search that pulls has.
    pub fn last_player_cell(&self) -> Option<Cell> {
        (self.way == Way::Pull).then_some(self.instance.start.player)
    }

    /// The regions that all the boxes leave.
    pub fn regions(&self) -> Regions {
        Regions::new(self.instance.maze, &|cell| self.content(cell) != Content::Empty)
    }

    pub fn is_solved(&self, regions: &Regions) -> bool {
        let State { boxes, player } = &self.state.rest;
        boxes.iter().all(|&cell| self.is_target(cell))
            && self.last_player_cell().is_none_or(|last| regions.of(last) == regions.of(*player))
    }

    /// Whether the fixed boxes leave a way for the player to all that is still to do, for each box to a target, and for
    /// some box to each target.
    pub fn may_be_solvable(&self) -> bool {
        let State { boxes, player } = &self.state.rest;
        let targets: Vec<Cell> =
            self.instance.targets_to_fill(self.way).iter().copied().filter(|&cell| self.is_target(cell)).collect();
        let walkable = self.spread(&[*player], &|cell, direction| self.neighbour(cell, direction));
        let is_in_reach_or_done =
            |cell: &Cell| walkable[cell.index()] || self.is_target(*cell) && self.content(*cell) == Content::Box;
        if !boxes.iter().chain(&targets).all(is_in_reach_or_done)
            || self.last_player_cell().is_some_and(|last| !walkable[last.index()])
        {
            return false;
        }
        let all_reached = |way, from: &[Cell], to: &[Cell]| {
            let is_reached = self.spread(from, &|cell, direction| self.box_step(way, cell, direction));
            to.iter().all(|cell| is_reached[cell.index()])
        };
        all_reached(self.way, boxes, &targets) && all_reached(self.way.reversed(), &targets, boxes)
    }

    /// For each cell, whether `step` leads to it from one of `sources`.
    fn spread(&self, sources: &[Cell], step: &dyn Fn(Cell, Direction) -> Option<Cell>) -> Vec<bool> {
        let mut is_reached = vec![false; self.contents.len()];
        sources.iter().for_each(|source| is_reached[source.index()] = true);
        flood(&mut sources.to_vec(), |cell, direction| {
            step(cell, direction).filter(|next| !std::mem::replace(&mut is_reached[next.index()], true))
        });
        is_reached
    }
}
