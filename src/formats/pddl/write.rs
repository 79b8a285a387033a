//! Writing a planning problem.

use crate::base::Result;
use crate::board::{Board, Direction, Level, Maze, Tile};

pub(crate) const DOMAIN: &str = include_str!("domain.pddl");

/// Each direction with its name in the domain.
const DIRECTIONS: [(&str, Direction); 4] = [
    ("dir-up", Direction::Up),
    ("dir-right", Direction::Right),
    ("dir-down", Direction::Down),
    ("dir-left", Direction::Left),
];

/// The problem `name`, with the title, the author and the board as a comment.
pub(crate) fn write(level: &Level, name: &str) -> Result<String> {
    Maze::check_one_piece(&level.board)?;
    let problem = Problem::new(&level.board);
    let comment = comment(level);
    let objects = problem.objects().join("\n    ");
    let facts = problem.initial_facts().join("\n    ");
    let goals = problem.goals().join("\n    ");
    Ok(format!(
        "{comment}
(define (problem {name})
  (:domain sokoban-sequential)
  (:objects
    {objects})
  (:init
    {facts})
  (:goal (and
    {goals}))
  (:metric minimize (total-cost)))
"
    ))
}

fn comment(level: &Level) -> String {
    // Some planners read only ASCII, even in comments.
    let to_ascii = |text: &str| text.replace(|sign: char| !matches!(sign, ' '..='~'), "?");
    let mut comment = format!(";; {}\n", to_ascii(level.title.as_ref().unwrap_or(&level.name)));
    if let Some(author) = &level.author {
        comment += &format!(";; {}\n", to_ascii(author));
    }
    for row in level.board.to_string().lines() {
        comment += &format!(";; {row}\n");
    }
    comment
}

/// The part of a board that is in play.
struct Problem<'a> {
    board: &'a Board,
    /// For each square, whether the player could reach it if there were no boxes.
    is_floor: Vec<bool>,
    stones: Vec<Stone>,
}

struct Stone {
    name: String,
    square: usize,
}

impl<'a> Problem<'a> {
    fn new(board: &'a Board) -> Self {
        let is_floor = board.connected(board.squares_with(Tile::PLAYER));
        let boxes = board.squares_with(Tile::BOX).filter(|&square| is_floor[square]);
        let stones =
            boxes.zip(1..).map(|(square, number)| Stone { name: format!("stone-{number:02}"), square }).collect();
        Self { board, is_floor, stones }
    }

    fn floor(&self) -> impl Iterator<Item = usize> {
        (0..self.is_floor.len()).filter(|&square| self.is_floor[square])
    }

    fn has(&self, square: usize, part: Tile) -> bool {
        self.board.tiles()[square].has(part)
    }

    /// The name of a square, which has its column and its row, counted from 1.
    fn location(&self, square: usize) -> String {
        format!("pos-{:02}-{:02}", square % self.board.width() + 1, square / self.board.width() + 1)
    }

    fn objects(&self) -> Vec<String> {
        let mut objects: Vec<String> = DIRECTIONS.iter().map(|(name, _)| format!("{name} - direction")).collect();
        objects.push("player-01 - player".to_owned());
        objects.extend(self.stones.iter().map(|stone| format!("{} - stone", stone.name)));
        objects.extend(self.floor().map(|square| format!("{} - location", self.location(square))));
        objects
    }

    fn initial_facts(&self) -> Vec<String> {
        let mut facts = vec!["(= (total-cost) 0)".to_owned()];
        for square in self.floor() {
            let here = self.location(square);
            let kind = if self.has(square, Tile::GOAL) { "IS-GOAL" } else { "IS-NONGOAL" };
            facts.push(format!("({kind} {here})"));
            if self.has(square, Tile::PLAYER) {
                facts.push(format!("(at player-01 {here})"));
            } else if !self.has(square, Tile::BOX) {
                facts.push(format!("(clear {here})"));
            }
            for (name, direction) in DIRECTIONS {
                if let Some(next) = self.board.neighbour(square, direction)
                    && self.is_floor[next]
                {
                    facts.push(format!("(MOVE-DIR {here} {} {name})", self.location(next)));
                }
            }
        }
        for Stone { name, square } in &self.stones {
            facts.push(format!("(at {name} {})", self.location(*square)));
            if self.has(*square, Tile::GOAL) {
                facts.push(format!("(at-goal {name})"));
            }
        }
        facts
    }

    fn goals(&self) -> Vec<String> {
        self.stones.iter().map(|stone| format!("(at-goal {})", stone.name)).collect()
    }
}
