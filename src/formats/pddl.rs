//! Problems for the planning competition's `sokoban-sequential` domain.

use crate::board::{Level, Maze, Tile};
use crate::error::Result;

pub(crate) const DOMAIN: &str = include_str!("domain.pddl");

const WAYS: [(&str, (isize, isize)); 4] =
    [("dir-up", (0, -1)), ("dir-right", (1, 0)), ("dir-down", (0, 1)), ("dir-left", (-1, 0))];

/// The problem `name`, with the title and the board as a comment. A location is named by its column and row, from 1.
pub(crate) fn write(level: &Level, name: &str) -> Result<String> {
    let board = &level.board;
    Maze::check_one_piece(board)?;
    let is_floor = board.connected(board.squares(Tile::PLAYER));
    let floor = || (0..is_floor.len()).filter(|&square| is_floor[square]);
    let (has, place) = (
        |square: usize, part: Tile| board.tiles()[square].has(part),
        |square: usize| format!("pos-{:02}-{:02}", square % board.width() + 1, square / board.width() + 1),
    );
    let stones: Vec<(String, usize)> =
        (1..).map(|at| format!("stone-{at:02}")).zip(floor().filter(|&square| has(square, Tile::BOX))).collect();

    let mut objects: Vec<String> = WAYS.iter().map(|(way, _)| format!("{way} - direction")).collect();
    objects.push("player-01 - player".to_owned());
    objects.extend(stones.iter().map(|(stone, _)| format!("{stone} - stone")));
    objects.extend(floor().map(|square| format!("{} - location", place(square))));

    let mut facts = vec!["(= (total-cost) 0)".to_owned()];
    for square in floor() {
        let here = place(square);
        facts.push(format!("({} {here})", if has(square, Tile::GOAL) { "IS-GOAL" } else { "IS-NONGOAL" }));
        if has(square, Tile::PLAYER) {
            facts.push(format!("(at player-01 {here})"));
        } else if !has(square, Tile::BOX) {
            facts.push(format!("(clear {here})"));
        }
        for (way, by) in WAYS {
            let next = board.beside(square, by).filter(|&next| is_floor[next]);
            facts.extend(next.map(|next| format!("(MOVE-DIR {here} {} {way})", place(next))));
        }
    }
    for (stone, square) in &stones {
        facts.push(format!("(at {stone} {})", place(*square)));
        facts.extend(has(*square, Tile::GOAL).then(|| format!("(at-goal {stone})")));
    }
    let goals: Vec<String> = stones.iter().map(|(stone, _)| format!("(at-goal {stone})")).collect();

    // Some planners read only ASCII, even in comments.
    let plain = |text: &String| text.replace(|sign: char| !matches!(sign, ' '..='~'), "?");
    let credits = [level.title.as_ref().unwrap_or(&level.name)].into_iter().chain(&level.author).map(plain);
    let comment: String =
        credits.chain(board.to_string().lines().map(String::from)).map(|line| format!(";; {line}\n")).collect();
    let [objects, facts, goals] = [objects, facts, goals].map(|lines| lines.join("\n    "));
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
