//! What a game or a trainer uses: a board's squares, playing and undoing steps, and serde.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use sokobeta::{Board, Bounds, Direction, ErrorKind, Game, Level, Square, StepOutcome, replay};

use crate::support::random;
use crate::support::rules::Puzzle;

fn board(text: &str) -> Board {
    text.parse().unwrap()
}

/// A moment of a game by the plain rules. Each box keeps its index, and so its weight.
#[derive(Clone)]
struct Moment {
    boxes: Vec<usize>,
    player: usize,
    steps: String,
    cost: u64,
}

impl Moment {
    /// The moment after a step, unless the plain rules forbid it.
    fn after(&self, puzzle: &Puzzle, weights: &[u32], direction: usize) -> Option<Self> {
        let mut next = self.clone();
        next.player = self.player.wrapping_add_signed(puzzle.steps()[direction]);
        next.cost += 1;
        let Some(pushed) = self.boxes.iter().position(|&square| square == next.player) else {
            next.steps.push(['u', 'r', 'd', 'l'][direction]);
            return puzzle.is_floor[next.player].then_some(next);
        };
        next.boxes[pushed] = next.player.wrapping_add_signed(puzzle.steps()[direction]);
        next.steps.push(['U', 'R', 'D', 'L'][direction]);
        next.cost += u64::from(weights[pushed]);
        puzzle.moves(&self.boxes, self.player, false).contains(&(next.boxes.clone(), next.player)).then_some(next)
    }

    fn assert_is_shown_by(&self, game: &Game, puzzle: &Puzzle, weights: &[u32]) {
        let mut boxes: Vec<(usize, u32)> = self.boxes.iter().copied().zip(weights.iter().copied()).collect();
        boxes.sort_unstable();
        let (squares, weights): (Vec<usize>, Vec<u32>) = boxes.into_iter().unzip();
        let expected = board(&puzzle.draw(&squares, self.player)).with_weights(&weights).unwrap();
        assert_eq!(game.board(), expected);

        let place = |square: usize| (square % puzzle.width, square / puzzle.width);
        assert_eq!(game.player(), place(self.player));
        assert!(game.boxes().eq(squares.into_iter().map(place)));
        assert!(game.boxes().all(|(x, y)| game.square(x, y).unwrap().has_box()));

        assert_eq!(game.steps(), self.steps);
        assert_eq!(game.moves(), self.steps.len());
        assert_eq!(game.pushes(), self.steps.matches(char::is_uppercase).count());
        assert_eq!(game.cost(), self.cost);
        assert_eq!(game.is_solved(), puzzle.is_solved_by(&self.steps));
    }
}

#[test]
fn random_steps_and_undos_follow_the_plain_rules() {
    let mut pushes = 0;
    let mut solutions = 0;
    for (seed, text) in (0..150).zip(random::solvable_levels(1..=3)) {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let puzzle = Puzzle::new(&text);
        let weights: Vec<u32> = puzzle.boxes.iter().map(|_| rng.random_range(0..100)).collect();
        let start = board(&text).with_weights(&weights).unwrap();
        let mut game = Game::new(&start).unwrap();
        let mut history =
            vec![Moment { boxes: puzzle.boxes.clone(), player: puzzle.player, steps: String::new(), cost: 0 }];
        for _ in 0..400 {
            let now = history.last().unwrap();
            if rng.random_bool(0.25) {
                assert_eq!(game.undo().map(Direction::letter), now.steps.to_lowercase().pop());
                history.truncate(history.len().max(2) - 1);
            } else {
                let direction = *Direction::ALL.choose(&mut rng).unwrap();
                let outcome = game.step(direction);
                match now.after(&puzzle, &weights, direction as usize) {
                    None => assert_eq!(outcome, StepOutcome::Blocked),
                    Some(next) => {
                        let is_push = next.boxes != now.boxes;
                        assert_eq!(outcome, if is_push { StepOutcome::Pushed } else { StepOutcome::Walked });
                        pushes += usize::from(is_push);
                        history.push(next);
                    }
                }
            }
            history.last().unwrap().assert_is_shown_by(&game, &puzzle, &weights);
            assert_eq!(game.solution(), replay(&start, game.steps()).ok());
            solutions += usize::from(game.is_solved());
        }
        game.restart();
        history[0].assert_is_shown_by(&game, &puzzle, &weights);
    }
    assert!(pushes > 500 && solutions > 0, "{pushes} pushes, {solutions} solutions");
}

#[test]
fn a_game_needs_exactly_one_player() {
    for text in ["5#|# $.#|5#", "6#|#@$.@#|6#"] {
        assert_eq!(Game::new(&board(text)).unwrap_err().kind(), ErrorKind::Input);
    }
}

#[test]
fn a_box_outside_the_wall_counts_only_if_the_wall_has_a_gap() {
    for (text, is_solved) in [("5# $|#@$.#|5#", true), ("5# $|#@$.#|# 3#", false)] {
        let mut game = Game::new(&board(text)).unwrap();
        assert_eq!(game.step(Direction::Right), StepOutcome::Pushed);
        assert_eq!(game.is_solved(), is_solved, "{text}");
        assert_eq!(game.board().weights(), None);
    }
}

#[test]
fn the_edge_of_an_open_board_blocks_as_a_wall_does() {
    let mut game = Game::new(&board("@$.")).unwrap();
    assert_eq!(game.step(Direction::Right), StepOutcome::Pushed);
    for direction in [Direction::Up, Direction::Right, Direction::Down] {
        assert_eq!(game.step(direction), StepOutcome::Blocked);
    }
    assert_eq!(game.solution().unwrap().as_str(), "R");
}

#[test]
fn every_kind_of_square_is_read_and_built_again() {
    let text = "# .$*@+";
    let board = board(text);
    for (x, sign) in text.chars().enumerate() {
        let square = board.square(x, 0).unwrap();
        assert_eq!(square.sign(), sign);
        assert_eq!(Square::from_sign(sign), Some(square));
        assert_eq!(square.is_wall(), sign == '#');
        assert_eq!(square.is_goal(), ".*+".contains(sign));
        assert_eq!(square.has_box(), "$*".contains(sign));
        assert_eq!(square.has_player(), "@+".contains(sign));
    }
    assert_eq!(board.square(7, 0), None);
    assert_eq!(board.square(0, 1), None);
    assert_eq!(Board::from_squares(board.width(), board.rows().flatten()), Ok(board));
}

#[test]
fn squares_that_make_no_board_are_refused() {
    let walls = |width: usize, count: usize| Board::from_squares(width, std::iter::repeat_n(Square::Wall, count));
    assert_eq!(walls(128, 128 * 128).unwrap().height(), 128);
    for (width, count) in [(0, 0), (0, 3), (3, 0), (3, 4), (129, 129), (1, 129), (128, usize::MAX), (usize::MAX, 1)] {
        assert_eq!(walls(width, count).unwrap_err().kind(), ErrorKind::Input, "{count} in rows of {width}");
    }
    assert!(Board::from_squares(2, [Square::Floor; 4]).is_err());
}

fn assert_is_stored_as<T: Serialize + DeserializeOwned + PartialEq + std::fmt::Debug>(value: T, stored: Value) {
    assert_eq!(serde_json::to_value(&value).unwrap(), stored);
    assert_eq!(serde_json::from_value::<T>(stored).unwrap(), value);
}

#[test]
fn serde_stores_and_restores_the_types_of_a_game() {
    let plain = board("#@$.*#");
    assert_is_stored_as(plain.clone(), json!("#@$.*#"));
    assert_is_stored_as(plain.clone().with_weights(&[10, 0]).unwrap(), json!("#@$.*#\nWeights: 10 0"));
    assert_is_stored_as(board("#|-|#").with_weights(&[]).unwrap(), json!("#\n-\n#\nWeights:"));
    assert_is_stored_as(Square::BoxOnGoal, json!("box_on_goal"));
    assert_is_stored_as(Direction::Left, json!("left"));
    assert_eq!(serde_json::to_value(replay(&plain, "r").unwrap()).unwrap(), json!("R"));

    let mut level = Level::new("one", plain);
    assert_eq!(serde_json::from_value::<Level>(json!({"name": "one", "board": "#@$.*#"})).unwrap(), level);
    level.title = Some("First".to_owned());
    level.solutions.push("R".to_owned());
    let stored =
        json!({"name": "one", "title": "First", "author": null, "board": "#@$.*#", "solutions": ["R"], "notes": null});
    assert_is_stored_as(level, stored);

    let bounds: Bounds = serde_json::from_value(json!({"h1": 5, "h2": 9})).unwrap();
    assert_eq!(bounds.conflicts(2), Some(4));
    assert_is_stored_as(bounds, json!({"h1": 5, "h2": 9, "h3": null, "h4": null}));
}

#[test]
fn serde_refuses_a_broken_board() {
    for text in ["", "#x#", "200#", "#$#\nWeights: 1 2", "#$#\nWeights: -1"] {
        assert!(serde_json::from_value::<Board>(json!(text)).is_err(), "{text}");
    }
}
