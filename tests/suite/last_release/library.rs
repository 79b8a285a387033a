//! Every item that the library's reference of release 0.2.0 shows, as a user's code may name it.
//!
//! Signatures are pinned as function pointers, and fields by the types that they are bound to.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::json;
use sokobeta::{
    Area, Band, Board, Bounds, Budget, Conditions, Control, Difficulty, Direction, Error, ErrorKind, Format, Game,
    Generated, Generator, Keep, Legend, Level, LevelSet, Order, PDDL_DOMAIN, Progress, Rating, ReadOptions, Record,
    RecordWriter, Request, Result, Search, Settings, Shape, Solution, Solver, SolverList, Split, Square, Status,
    StepOutcome, Stop, Stream, Template, Textbook, Vary, Verdict,
};

const CORRIDOR: &str = "#######\n#@ $ .#\n#######";

/// A level that needs 23 pushes.
const SMALL: &str = "########\n###   .#\n## $ @.#\n# $ # .#\n#  $  ##\n#  #####\n########";

/// Compiles only if each of the types has all the traits.
macro_rules! implement {
    ([$($type:ty),+]: $($bounds:tt)+) => {{
        fn check<T: $($bounds)+>() {}
        $(check::<$type>();)+
    }};
}

const _: fn() = || {
    implement!([
        Band, Board, Bounds, Budget, Conditions, Difficulty, Error, ErrorKind, Generated, Generator, Level, Order,
        Progress<'static>, Rating, Search, Settings, Shape, Solution, Solver, Status, Stop, Template, Textbook, Verdict
    ]: Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static);
    implement!([Control]: Clone + Debug + Send + Sync + Unpin + 'static);
    implement!([Generated]: Clone);
    implement!([Progress<'static>]: Copy);
    implement!([Difficulty, Settings]: Clone + PartialEq);
    implement!([Board, Error, Level, Order, Rating, Solution, Solver, Template, Verdict]: Clone + Eq);
    implement!([Band, Bounds, Budget, Conditions, ErrorKind, Search, Shape, Status, Stop, Textbook]: Copy + Eq);
    implement!([Board]: Hash);
    implement!([Bounds, Budget, Conditions, Control, Difficulty, Settings, Solver]: Default);
    implement!([Band, Board, Conditions, Order, Search, Solver, Template, Textbook]: FromStr<Err = Error> + Display);
    implement!([Shape, Solution]: Display);
    implement!([Status, Stop]: Serialize + DeserializeOwned);
    implement!([Error]: std::error::Error);
};

fn board(text: &str) -> Board {
    text.parse().unwrap()
}

/// Parses `text`, which the value must then be displayed as.
fn named<T: FromStr<Err = Error> + Display>(text: &str) -> T {
    let value: T = text.parse().unwrap();
    assert_eq!(value.to_string(), text);
    value
}

fn assert_serde_name<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T, name: &str) {
    assert_eq!(serde_json::to_value(&value).unwrap(), json!(name));
    assert_eq!(serde_json::from_value::<T>(json!(name)).unwrap(), value);
}

fn assert_proved(level: &Generated) {
    assert_eq!(sokobeta::replay(&level.board, level.solution.as_str()).as_ref(), Ok(&level.solution));
}

fn beta(order: &str, expansions: u64) -> Settings {
    let mut settings = Settings::default();
    settings.order = Some(named(order));
    settings.seed = 1;
    settings.budget = Budget::expansions(expansions);
    settings
}

#[test]
fn boards() {
    let width: fn(&Board) -> usize = Board::width;
    let height: fn(&Board) -> usize = Board::height;
    let boxes: fn(&Board) -> usize = Board::boxes;
    let weights: fn(&Board) -> Option<&[u32]> = Board::weights;
    let with_weights: fn(Board, &[u32]) -> Result<Board, Error> = Board::with_weights;

    let small: Board = named(SMALL);
    assert_eq!([width(&small), height(&small), boxes(&small)], [8, 7, 3]);
    assert_eq!(weights(&small), None);
    assert_eq!(weights(&with_weights(small.clone(), &[1, 2, 3]).unwrap()), Some(&[1, 2, 3][..]));
    assert_eq!(with_weights(small, &[1]).unwrap_err().kind(), ErrorKind::Input);
    assert_eq!(board("7#|#@-$-.#|7#"), board(CORRIDOR));
}

#[test]
fn solutions() {
    let replay: fn(&Board, &str) -> Result<Solution, Error> = sokobeta::replay;
    let as_str: fn(&Solution) -> &str = Solution::as_str;
    let pushes: fn(&Solution) -> usize = Solution::pushes;
    let moves: fn(&Solution) -> usize = Solution::moves;
    let cost: fn(&Solution) -> u64 = Solution::cost;

    let solution = replay(&board(CORRIDOR).with_weights(&[10]).unwrap(), "3r").unwrap();
    assert_eq!(as_str(&solution), "rRR");
    assert_eq!(solution.to_string(), "rRR");
    assert_eq!((pushes(&solution), moves(&solution), cost(&solution)), (2, 3, 23));
}

#[test]
fn levels() {
    type Levels = Result<Vec<Result<Level, Error>>, Error>;
    let read_levels: fn(&str) -> Levels = sokobeta::read_levels;
    let parse_levels: fn(&str, &[u8]) -> Levels = sokobeta::parse_levels;

    assert_eq!(read_levels("xsokoban").unwrap().len(), 90);
    assert_eq!(read_levels("xsokoban/53").unwrap().remove(0).unwrap().name, "xsokoban/53");

    let text = format!("{CORRIDOR}\nTitle: Corridor\nAuthor: Someone\nSolution\nrRR\n");
    let read = parse_levels("pack", text.as_bytes()).unwrap().remove(0).unwrap();
    let mut built: Level = Level::new("pack:1", board(CORRIDOR));
    assert_eq!(built, Level::new(String::from("pack:1"), board(CORRIDOR)));
    let _: (&String, &Board) = (&built.name, &built.board);
    built.title = Some(String::from("Corridor"));
    built.author = Some(String::from("Someone"));
    built.solutions = vec![String::from("rRR")];
    assert_eq!(read, built);
}

#[test]
fn errors() {
    let kind: fn(&Error) -> ErrorKind = Error::kind;

    let wrong: sokobeta::Result<Solution> = sokobeta::replay(&board(CORRIDOR), "l");
    let wrong: sokobeta::Result<Solution, Error> = wrong;
    assert_eq!(kind(&wrong.unwrap_err()), ErrorKind::WrongSolution);

    let error = "5C".parse::<Order>().unwrap_err();
    assert_eq!(kind(&error), ErrorKind::Input);
    let boxed: Box<dyn std::error::Error + Send + Sync> = error.into();
    assert_eq!(boxed.to_string().lines().count(), 1);

    let others = [ErrorKind::Io, ErrorKind::Memory, ErrorKind::Budget, ErrorKind::Interrupted, ErrorKind::Solver];
    assert!(!others.contains(&ErrorKind::Input));
}

#[test]
fn budgets() {
    let expansions: fn(u64) -> Budget = Budget::expansions;
    let time: fn(Duration) -> Budget = Budget::time;

    let mut budget = Budget::default();
    let limits: (Option<u64>, Option<Duration>) = (budget.expansions, budget.time);
    assert_eq!(limits, (None, None));
    budget.expansions = Some(5);
    assert_eq!(budget, expansions(5));
    budget.expansions = None;
    budget.time = Some(Duration::from_secs(2));
    assert_eq!(budget, time(Duration::from_secs(2)));
}

#[test]
fn stops_and_statuses_are_spelt_as_in_records() {
    assert_serde_name(Stop::Expansions, "expansions");
    assert_serde_name(Stop::Time, "time");
    assert_serde_name(Stop::Memory, "memory");
    assert_serde_name(Stop::Exhausted, "exhausted");
    assert_serde_name(Stop::Interrupted, "interrupted");

    assert_serde_name(Status::Solved, "solved");
    assert_serde_name(Status::Unsolvable, "unsolvable");
    assert_serde_name(Status::GaveUp, "gave_up");
    assert_serde_name(Status::Timeout, "timeout");
    assert_serde_name(Status::Memory, "memory");
    assert_serde_name(Status::Failed, "failed");
}

#[test]
fn controls() {
    let with_memory: fn(Control, usize) -> Control = Control::with_memory;
    let with_deadline: fn(Control, Instant) -> Control = Control::with_deadline;
    let cancel: fn(&Control) = Control::cancel;
    let is_cancelled: fn(&Control) -> bool = Control::is_cancelled;

    let hard = sokobeta::read_levels("xsokoban/29").unwrap().remove(0).unwrap().board;
    let status = |control| sokobeta::solve(&hard, &Solver::Auto, Budget::default(), control).unwrap().status;

    let late = with_deadline(Control::default(), Instant::now());
    assert_eq!(status(&late), Status::Timeout);

    let control = with_memory(Control::default(), 500 << 20);
    assert!(!is_cancelled(&control));
    cancel(&control.clone());
    assert!(is_cancelled(&control));
    assert_eq!(status(&control), Status::GaveUp);
}

#[test]
fn progress() {
    fn share_done(progress: Progress<'_>) -> Option<f64> {
        match progress {
            Progress::Table { order, done, .. } => {
                let _: usize = order;
                Some(done)
            }
            Progress::Search { expanded, done, best, .. } => {
                let _: (u64, &str) = (expanded, best);
                Some(done)
            }
            Progress::Solver { expanded, done, .. } => {
                let _: u64 = expanded;
                Some(done)
            }
            _ => None,
        }
    }

    // The listener cancels a search that would otherwise go on for a minute.
    let shares = Arc::new(Mutex::new(Vec::new()));
    let heard = Arc::clone(&shares);
    let canceller = Control::default();
    let control: Control = canceller.clone().with_progress(move |progress| {
        if let Some(share) = share_done(progress) {
            heard.lock().unwrap().push(share);
            canceller.cancel();
        }
    });
    let hard = sokobeta::read_levels("xsokoban/29").unwrap().remove(0).unwrap().board;
    sokobeta::solve(&hard, &named("bfs"), Budget::time(Duration::from_secs(60)), &control).unwrap();
    let shares = shares.lock().unwrap();
    assert!(!shares.is_empty() && shares.iter().all(|share| (0.0..=1.0).contains(share)));
}

#[test]
fn names_of_settings() {
    let contains: fn(&Band, u32) -> bool = Band::contains;
    let band: Band = named("20..40");
    assert_eq!([19, 20, 40, 41].map(|pushes| contains(&band, pushes)), [false, true, true, false]);
    assert!(contains(&named("30.."), 1000) && contains(&named("25"), 25));
    assert_eq!("..15".parse(), Ok(named::<Band>("1..15")));

    assert_eq!("Novelty, 4c, h".parse(), Ok(named::<Order>("novelty,4C,h")));
    named::<Order>("h1,h2,h3,h4,2C,3C");
    named::<Order>("optimal_pushes,counterintuitive,box_changes,decomposition,model_steps");

    let searches = [Search::Gbfs, Search::Bfs, Search::Walk, Search::Archive];
    assert_eq!(["gbfs", "bfs", "walk", "archive"].map(named::<Search>), searches);
}

#[test]
fn names_of_solvers() {
    let command: fn(Template) -> Solver = Solver::Command;
    let textbook: fn(Textbook) -> Solver = Solver::Textbook;
    let reverse: fn(Conditions) -> Solver = Solver::Reverse;

    assert_eq!(Solver::default(), Solver::Auto);
    assert_eq!(["auto", "optimal", "moves"].map(named::<Solver>), [Solver::Auto, Solver::Optimal, Solver::Moves]);
    assert_eq!(command(named("solver {level}")), named("cmd:solver {level}"));
    for name in ["bfs", "iddfs", "astar", "astar:euclidean", "astar:none:no-deadlocks"] {
        assert_eq!(textbook(named(name)), named(name));
    }
    assert_eq!(reverse(Conditions::default()), named("reverse"));
    assert_eq!(reverse(named("X4(2)Y2")), named("reverse:X4(2)Y2"));
}

#[test]
fn verdicts() {
    let solve: fn(&Board, &Solver, Budget, &Control) -> Result<Verdict, Error> = sokobeta::solve;

    let verdict = solve(&board(SMALL), &Solver::Optimal, Budget::default(), &Control::default()).unwrap();
    let Verdict { status, solution, optimal, lower_bound, expanded, time, failure, .. } = verdict;
    let outcome: (Status, bool, Option<u32>, Option<String>) = (status, optimal, lower_bound, failure);
    assert_eq!(outcome, (Status::Solved, true, Some(23), None));
    let solution: Option<Solution> = solution;
    assert_eq!(solution.unwrap().pushes(), 23);
    let _: (Option<u64>, Duration) = (expanded, time);

    let stuck = solve(&board("#####\n#$@.#\n#####"), &Solver::Auto, Budget::default(), &Control::default());
    assert_eq!(stuck.unwrap().status, Status::Unsolvable);
}

#[test]
fn ratings() {
    let rate: fn(&Board, &Control) -> Result<Rating, Error> = sokobeta::rate;
    let h: fn(&Bounds, usize) -> Option<u32> = Bounds::h;
    let conflicts: fn(&Bounds, usize) -> Option<u32> = Bounds::conflicts;

    let Rating { bounds, deadlock, stop, .. } = rate(&board(SMALL), &Control::default()).unwrap();
    let ending: (bool, Option<Stop>) = (deadlock, stop);
    assert_eq!(ending, (false, None));
    assert_eq!([1, 2, 3, 4].map(|size| h(&bounds, size)), [15, 18, 23, 23].map(Some));
    assert_eq!([2, 3, 4].map(|size| conflicts(&bounds, size)), [3, 5, 0].map(Some));
    assert_eq!(h(&Bounds::default(), 1), None);
}

#[test]
fn difficulty_for_people() {
    let difficulty: fn(&Board, f64, Budget, &Control) -> Result<Difficulty, Error> = sokobeta::difficulty;
    const BONUS: f64 = Difficulty::BONUS;
    assert_eq!(BONUS, 25.0);

    let found = difficulty(&board(SMALL), BONUS, Budget::default(), &Control::default()).unwrap();
    let sizes: [Option<u64>; 3] = [found.states, found.live_states, found.maze_states];
    assert_eq!(sizes, [1347, 236, 330].map(Some));
    let measures: [Option<u64>; 4] =
        [found.optimal_pushes, found.counterintuitive, found.box_changes, found.decomposition];
    assert_eq!(measures, [23, 5, 8, 4].map(Some));
    let model_steps: Option<f64> = found.model_steps;
    assert!(model_steps.unwrap() >= 23.0);
    let stop: Option<Stop> = found.stop;
    assert_eq!(stop, None);
}

#[test]
fn default_settings() {
    let Settings { search, order, against, pushes, off_goals, seed, runs, budget, .. } = Settings::default();
    let method: (Option<Search>, Option<Order>, Option<Solver>) = (search, order, against);
    assert_eq!(method, (None, None, None));
    let rest: (Option<Band>, bool, u64, u32, Budget) = (pushes, off_goals, seed, runs, budget);
    assert_eq!(rest, (None, false, 0, 1, Budget::default()));
}

#[test]
fn beta_gives_the_same_board() {
    let new: fn(&Board) -> Result<Generator, Error> = Generator::new;
    let generate: fn(&mut Generator, &Settings, &Control) -> Result<Generated, Error> = Generator::generate;
    let rate: fn(&mut Generator, &Board, &Control) -> Result<Rating, Error> = Generator::rate;

    let control = Control::default();
    let mut generator = new(&board(SMALL)).unwrap();
    let level = generate(&mut generator, &beta("novelty,2C,h", 50), &control).unwrap();
    assert_eq!(level.board.to_string(), "########\n###@  .#\n## $  .#\n#   #$.#\n# $   ##\n#  #####\n########");
    assert_proved(&level);
    assert_eq!(rate(&mut generator, &level.board, &control), sokobeta::rate(&level.board, &control));

    let method: (Search, Option<Order>, Option<Solver>) = (level.search, level.order, level.against);
    assert_eq!(method, (Search::Gbfs, Some(named("novelty,2C,h")), None));
    let run: (u64, u32, u64, u64, Stop) = (level.seed, level.runs, level.expanded, level.generated, level.stop);
    assert_eq!(run, (1, 1, 50, 77, Stop::Expansions));
    let sampled: Bounds = level.sampled;
    assert_eq!(sampled.h(2), Some(14));
    let _: (Board, Solution) = (level.board, level.solution);
    let _: (Option<u32>, Option<u64>) = (level.lower_bound, level.effort);
    let _: [Duration; 2] = [level.table_time, level.search_time];
}

#[test]
fn several_levels_against_a_solver() {
    type Levels = Result<Vec<Generated>, Error>;
    let generate_many: fn(&mut Generator, &Settings, usize, &Control) -> Levels = Generator::generate_many;

    let mut settings = Settings::default();
    settings.search = Some(Search::Archive);
    settings.against = Some(Solver::Auto);
    settings.runs = 2;
    settings.budget = Budget::expansions(20_000);
    let mut generator = Generator::new(&board(SMALL)).unwrap();
    let levels = generate_many(&mut generator, &settings, 2, &Control::default()).unwrap();
    assert_eq!(levels.len(), 2);
    assert_ne!(levels[0].board, levels[1].board);
    for level in &levels {
        assert_proved(level);
        assert!(level.against == Some(Solver::Auto) && level.effort.is_some());
    }
}

#[test]
fn new_mazes() {
    let new: fn(usize, usize, usize) -> Result<Shape, Error> = Shape::new;
    let getters: [fn(&Shape) -> usize; 3] = [Shape::width, Shape::height, Shape::boxes];
    let design: fn(&Shape, &Settings, u64, &Control) -> Result<Generated, Error> = sokobeta::design;

    let shape = new(8, 7, 2).unwrap();
    assert_eq!(getters.map(|get| get(&shape)), [8, 7, 2]);
    assert_eq!(shape.to_string(), "8x7-2");
    assert_eq!(new(2, 2, 1).unwrap_err().kind(), ErrorKind::Input);

    let mut settings = Settings::default();
    settings.pushes = Some(named("5..12"));
    settings.off_goals = true;
    let level = design(&shape, &settings, 1, &Control::default()).unwrap();
    assert_proved(&level);
    assert_eq!([level.board.width(), level.board.height(), level.board.boxes()], [8, 7, 2]);
    assert!(!level.board.to_string().contains(['*', '+']));
    assert!(level.lower_bound >= Some(5) && level.solution.pushes() <= 12);
}

#[test]
fn playing() {
    let _: fn(Direction) -> Direction = Direction::opposite;
    let _: fn(Direction) -> char = Direction::letter;
    let _: fn(char) -> Option<Direction> = Direction::from_letter;
    let _: [fn(Square) -> bool; 4] = [Square::is_wall, Square::is_goal, Square::has_box, Square::has_player];
    let _: fn(Square) -> char = Square::sign;
    let _: fn(char) -> Option<Square> = Square::from_sign;
    let _ = [Square::Floor, Square::Wall, Square::Goal, Square::Box, Square::BoxOnGoal, Square::PlayerOnGoal];
    let _: fn(&mut Game) -> Option<Direction> = Game::undo;
    let _: fn(&mut Game) = Game::restart;
    let _: fn(&Game) -> Board = Game::board;
    let _: fn(&Game) -> Option<Solution> = Game::solution;
    let _: fn(&Board, &Solution, Budget, &Control) -> Result<Solution> = sokobeta::improve;
    assert_eq!(Direction::ALL, [Direction::Up, Direction::Right, Direction::Down, Direction::Left]);

    let board: Board = "######\n#@ $.#\n######".parse().unwrap();
    assert_eq!(Board::from_squares(6, board.rows().flatten()).unwrap(), board);
    let mut game = Game::new(&board).unwrap();
    assert_eq!([board.square(1, 1), game.square(1, 1)], [Some(Square::Player); 2]);
    let outcomes = [Direction::Up, Direction::Right, Direction::Right].map(|direction| game.step(direction));
    assert_eq!(outcomes, [StepOutcome::Blocked, StepOutcome::Walked, StepOutcome::Pushed]);
    assert_eq!(
        (game.is_solved(), game.steps(), game.moves(), game.pushes(), game.cost()),
        (true, "rR", 2usize, 1usize, 2u64)
    );
    assert_eq!((game.player(), game.boxes().collect::<Vec<(usize, usize)>>()), ((3usize, 1usize), vec![(4, 1)]));
}

#[test]
fn records() {
    let _: fn(&str) -> Result<Vec<Result<Record>>> = sokobeta::read_records;
    let _: fn(&str, &[u8]) -> Result<Vec<Result<Record>>> = sokobeta::parse_records;
    let _: fn(&ReadOptions, &str) -> Result<Vec<Result<Level>>> = ReadOptions::read_levels;
    let _: fn(&ReadOptions, &str) -> Result<Vec<Result<Record>>> = ReadOptions::read_records;
    let _: fn(&ReadOptions, &str, &[u8]) -> Result<Vec<Result<Level>>> = ReadOptions::parse_levels;
    let _: fn(&Legend, &Board) -> Result<String> = Legend::draw;
    let _ = [Legend::XSB, Legend::REASONING_GYM, Legend::GYM_SOKOBAN];
    let _ = [
        Format::Sok,
        Format::Json,
        Format::Svg,
        Format::Slc,
        Format::Boxoban,
        Format::Pddl,
        Format::Table,
        Format::Html,
    ];
    let _: fn(&Level, &Generated) -> Record = Record::from_generated;
    let _: fn(&mut Record, &Rating) = Record::set_rating;
    let _: fn(&mut Record, &Solver, &Verdict) = Record::set_verdict;
    let _: fn(&mut Record, &Difficulty, f64) = Record::set_difficulty;
    let _: fn(&Record) -> Result<Level> = Record::to_level;
    let _: fn(&Record, usize) -> Result<String> = Record::to_pddl;
    let _: fn(&Record, &str) -> Option<f64> = Record::measure;
    let _: fn(&Difficulty, &str) -> Option<f64> = Difficulty::measure;
    let _: fn(&Board, &Solution) -> Result<f64> = Difficulty::estimate;
    type Writer = RecordWriter<Vec<u8>>;
    let _: fn(Writer, &[&str], u16) -> Result<Writer> = Writer::with_columns;
    let _: fn(Writer) -> io::Result<Vec<u8>> = Writer::finish;
    assert!(PDDL_DOMAIN.contains("sokoban-sequential"));
    assert_eq!(Format::from_path("levels.csv"), Some(Format::Csv));

    let level = Level::new("corridor", CORRIDOR.parse().unwrap());
    let writer = Writer::new(Vec::new(), Format::Csv).with_title("Title").with_legend(Legend::RAGEN).unwrap();
    let mut writer = writer.with_byte_order_mark().unwrap();
    writer.write_record(&Record::from_level(&level)).unwrap();
    assert_eq!(writer.written(), 1usize);
    let mut options = ReadOptions::default();
    options.legend = Some(Legend::RAGEN);
    options.enclose = false;
    let record = options.parse_records("copy", &writer.finish().unwrap()).unwrap().remove(0).unwrap();
    assert_eq!(record.to_board().unwrap(), level.board);
}

#[test]
fn requests() {
    let _: fn(Control, Arc<rayon::ThreadPool>) -> Control = Control::with_thread_pool;
    let _: fn(&SolverList) -> &[Solver] = SolverList::solvers;
    let _: fn(&Request, Vec<Level>, &Control) -> Result<Stream> = Request::on_mazes;
    let _ = [Split::Valid, Split::Test];
    let vary = Vary::default();
    let Keep { walls, goals, start, .. } = vary.keep;
    let _: ([bool; 3], &Vec<Area>, Option<usize>) = ([walls, goals, start], &vary.lock, vary.changes);

    let mut skip = LevelSet::default();
    let corridor: Board = CORRIDOR.parse().unwrap();
    assert!(skip.is_empty() && skip.insert(&corridor) && skip.contains(&corridor) && skip.len() == 1);
    let mut request = Request::default();
    request.settings.skip = skip;
    request.settings.moves = Some("12".parse().unwrap());
    request.settings.split = Some(Split::Train);
    request.settings.difficulty = None::<Band>;
    request.settings.vary = None::<Vary>;
    request.count = Some(1);
    request.rate = false;
    request.solver = None;
    request.solver_budget = Budget::expansions(1);
    let shape = Shape::new(7, 7, 1).unwrap().up_to_boxes(2).unwrap();
    let record: Record =
        request.on_new_mazes(&shape, &Control::default().with_threads(1)).unwrap().next().unwrap().unwrap();
    assert_eq!(Split::of(&record.to_board().unwrap()).unwrap(), Split::Train);
}
