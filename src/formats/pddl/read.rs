//! The level in a planning problem. The board follows from which location lies in which direction of which, whatever the
//! locations are called.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

use super::facts::{Fact, Problem};
use crate::base::{Error, Result};
use crate::board::{Board, Direction, Level, Square, Tile, direction_named, flood};
use crate::formats::reading::Reading;

/// The column and the row of a location, counted from the player's.
type Place = (isize, isize);

const NAMED_BOXES: &str = "the problem's goals name the boxes, but in the level any box may go to any goal, so the level \
                           may be easier, and its solutions need not solve the problem";

/// The levels in `text`, or `None` if it is not PDDL. A domain holds none.
pub(crate) fn read(text: &str, reading: &mut Reading<'_>) -> Option<Result<Vec<Result<Level>>>> {
    let mut problems = definitions(text);
    let first = problems.next()?;
    let problems = [first].into_iter().chain(problems).map(|(line, text)| (line, text, Problem::parse(text)));
    let problems = problems.filter(|(_, _, problem)| !problem.as_ref().is_ok_and(|problem| problem.name.is_none()));
    Some(reading.read_each(problems, |(line, text, problem), name, reading| {
        let at_line = |error: Error| error.at_line(&name, line);
        let problem = problem.map_err(at_line)?;
        let facts = Facts::of(&problem).map_err(at_line)?;
        let board = board_of(&facts).map_err(at_line)?;
        if facts.names_boxes() {
            reading.warn(line, NAMED_BOXES);
        }
        reading.quota.add_squares(board.tiles().len());
        let (title, author) = credits(text);
        Ok(Level { title: title.or(problem.name), author, line: Some(line), ..Level::new(name, board) })
    }))
}

/// The text of each `(define …)`, with the comments above it and the number of its line. There are none if anything but
/// comments stands before the first.
fn definitions(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let is_comment = |line: &str| line.trim().is_empty() || line.trim_start().starts_with(';');
    let is_start = |line: &str| {
        let keyword = line.trim_start().strip_prefix('(').and_then(|rest| rest.trim_start().get(.."define".len()));
        keyword.is_some_and(|keyword| keyword.eq_ignore_ascii_case("define"))
    };
    let mut rest = text;
    let mut lines_before = 0;
    std::iter::from_fn(move || {
        let mut first_line = None;
        let mut length = 0;
        let mut code_length = 0;
        for (index, line) in rest.split_inclusive('\n').enumerate() {
            length += line.len();
            match first_line {
                _ if is_comment(line) => continue,
                None if is_start(line) => first_line = Some(lines_before + index + 1),
                None => return None,
                Some(_) if is_start(line) => break,
                Some(_) => {}
            }
            code_length = length;
        }
        let (definition, after) = rest.split_at(code_length);
        rest = after;
        lines_before += definition.matches('\n').count();
        Some((first_line?, definition))
    })
}

/// The title and the author, if the comments have them above a drawing of the board, as ours do.
fn credits(text: &str) -> (Option<String>, Option<String>) {
    let comments = text.trim_start().lines().map_while(|line| line.strip_prefix(";;"));
    let comments: Vec<&str> = comments.map(str::trim).take(3).collect();
    let is_row = |line: &&str| line.contains('#') && line.chars().all(|sign| Tile::from_sign(sign).is_some());
    let count = comments.iter().position(is_row).unwrap_or(0);
    let mut credits = comments[..count].iter().filter(|line| !line.is_empty()).map(|&line| line.to_owned());
    (credits.next(), credits.next())
}

/// What a problem says, in the words of either domain.
#[derive(Default)]
struct Facts<'a> {
    neighbours: HashMap<&'a str, Vec<(Direction, &'a str)>>,
    goals: HashSet<&'a str>,
    /// The location of each box and player.
    things: Vec<(&'a str, &'a str)>,
    /// The boxes that have to reach goals, each with its own goal if the problem names one.
    boxes: HashMap<&'a str, Option<&'a str>>,
}

impl<'a> Facts<'a> {
    fn of(problem: &'a Problem) -> Result<Self> {
        let words = |fact: &'a Fact| fact.iter().map(String::as_str).collect::<Vec<_>>();
        let mut facts = Self::default();
        let mut moves = Vec::new();
        let mut floor = HashSet::new();
        let mut is_learning_track = false;
        for fact in &problem.initial {
            match words(fact)[..] {
                ["move-dir" | "adjacent", from, to, direction] => moves.push((from, to, direction_of(direction)?)),
                ["is-goal", location] => drop(facts.goals.insert(location)),
                ["clear", location] => drop(floor.insert(location)),
                ["at", thing, location] => facts.things.push((thing, location)),
                [robot @ "at-robot", location] => {
                    is_learning_track = true;
                    facts.things.push((robot, location));
                }
                _ => {}
            }
        }
        for fact in &problem.goal {
            match words(fact)[..] {
                ["at-goal", stone] => facts.boxes.insert(stone, None),
                ["at", name, goal] if is_learning_track => facts.boxes.insert(name, Some(goal)),
                _ => return Err(other_domain()),
            };
        }
        if is_learning_track {
            facts.goals = facts.boxes.values().flatten().copied().collect();
        }
        if moves.is_empty() {
            return Err(other_domain());
        }
        // Some generators connect every square of the grid, and mark a wall only by not calling it clear.
        floor.extend(facts.things.iter().map(|&(_, location)| location));
        for (from, to, direction) in moves.into_iter().filter(|(_, to, _)| floor.contains(to)) {
            facts.neighbours.entry(from).or_default().push((direction, to));
        }
        Ok(facts)
    }

    /// Whether the problem asks for more than the level does: that each of several boxes reaches one particular goal.
    fn names_boxes(&self) -> bool {
        self.boxes.values().flatten().count() > 1
    }

    /// The place of each location that can be reached from `start`.
    fn lay_out(&self, start: &'a str) -> Result<HashMap<&'a str, Place>> {
        let neighbours = |location: &str| self.neighbours.get(location).map_or(&[][..], Vec::as_slice);
        let step = |(x, y): Place, direction: Direction| (x + direction.offset().0, y + direction.offset().1);
        let mut places = HashMap::from([(start, (0, 0))]);
        flood(&mut vec![start], |location, direction| {
            let &(_, next) = neighbours(location).iter().find(|(way, _)| *way == direction)?;
            let place = step(places[location], direction);
            let Entry::Vacant(unseen) = places.entry(next) else { return None };
            unseen.insert(place);
            Some(next)
        });
        // On a grid, a move leads to each neighbouring square of floor and nowhere else.
        let locations: HashMap<Place, &str> = places.iter().map(|(&location, &place)| (place, location)).collect();
        let is_on_grid = |(location, &place): (&&str, &Place)| {
            let moves: HashSet<(Direction, &str)> = neighbours(location).iter().copied().collect();
            let grid_move = |direction| Some((direction, *locations.get(&step(place, direction))?));
            locations[&place] == *location && moves == Direction::ALL.into_iter().filter_map(grid_move).collect()
        };
        match places.iter().filter(|&entry| !is_on_grid(entry)).map(|(location, _)| location).min() {
            Some(location) => {
                Err(Error::input(format!("the moves from {location} are not those of a square on a grid")))
            }
            None => Ok(places),
        }
    }
}

fn direction_of(name: &str) -> Result<Direction> {
    direction_named(name).ok_or_else(|| Error::input(format!("the direction {name} is not up, right, down or left")))
}

fn other_domain() -> Error {
    Error::input(
        "the problem is not of the competition's Sokoban domain, which has MOVE-DIR facts and at-goal goals, nor of the \
         learning track's, which has adjacent facts and at goals",
    )
}

fn board_of(facts: &Facts<'_>) -> Result<Board> {
    let (boxes, players): (Vec<_>, Vec<_>) =
        facts.things.iter().copied().partition(|(thing, _)| facts.boxes.contains_key(thing));
    let [(_, start)] = players[..] else {
        return Err(Error::input(format!(
            "besides the boxes that must reach goals it has {} things, and not one player",
            players.len()
        )));
    };
    let places = facts.lay_out(start)?;

    let mut tiles: HashMap<Place, Tile> = HashMap::new();
    for (location, &place) in &places {
        let ground = if facts.goals.contains(location) { Tile::GOAL } else { Tile::FLOOR };
        tiles.insert(place, if *location == start { ground.with(Tile::PLAYER) } else { ground });
    }
    for (name, location) in boxes {
        let is_on_goal = facts.boxes[name].map_or(facts.goals.contains(location), |goal| goal == location);
        match places.get(location).and_then(|place| tiles.get_mut(place)) {
            Some(tile) if !tile.has(Tile::BOX.with(Tile::PLAYER)) => *tile = tile.with(Tile::BOX),
            Some(_) => return Err(Error::input(format!("{name} is not alone at {location}"))),
            None if is_on_goal => {}
            None => return Err(Error::input(format!("{name} is at {location}, which the player cannot reach"))),
        }
    }
    let span = |coordinate: fn(&Place) -> isize| {
        let all = || tiles.keys().map(coordinate);
        all().min().unwrap_or(0) - 1..all().max().unwrap_or(0) + 2
    };
    let columns = span(|place| place.0);
    let rows = span(|place| place.1);
    let squares = rows.flat_map(|y| columns.clone().map(move |x| (x, y)));
    Board::from_squares(
        columns.len(),
        squares.map(|place| Square::from_tile(tiles.get(&place).copied().unwrap_or(Tile::WALL))),
    )
}
