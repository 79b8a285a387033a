//! The public items that release 0.2.0 adds, as a user's code may name them. This file is never edited.

use std::io;
use std::sync::Arc;

use sokobeta::{
    Area, Band, Board, Budget, Control, Difficulty, Direction, Format, Game, Generated, Keep, Legend, Level, LevelSet,
    PDDL_DOMAIN, Rating, ReadOptions, Record, RecordWriter, RegisteredSolver, Request, Result, Shape, Solution, Solver,
    SolverList, Split, Square, StepOutcome, Stream, Vary, Verdict,
};

const CORRIDOR: &str = "######\n#@ $.#\n######";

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

    let board: Board = CORRIDOR.parse().unwrap();
    assert_eq!(Board::from_squares(6, board.rows().flatten()).unwrap(), board);
    let mut game = Game::new(&board).unwrap();
    assert_eq!([board.square(1, 1), game.square(1, 1)], [Some(Square::Player); 2]);
    let outcomes = [Direction::Up, Direction::Right, Direction::Right].map(|direction| game.step(direction));
    assert_eq!(outcomes, [StepOutcome::Blocked, StepOutcome::Walked, StepOutcome::Pushed]);
    assert_eq!((game.is_solved(), game.steps(), game.moves(), game.pushes(), game.cost()), (true, "rR", 2usize, 1usize, 2u64));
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
    let _ = [Format::Sok, Format::Json, Format::Svg, Format::Slc, Format::Boxoban, Format::Pddl, Format::Table, Format::Html];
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
    let _: Option<RegisteredSolver> = None;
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
    let record: Record = request.on_new_mazes(&shape, &Control::default().with_threads(1)).unwrap().next().unwrap().unwrap();
    assert_eq!(Split::of(&record.to_board().unwrap()).unwrap(), Split::Train);
}
