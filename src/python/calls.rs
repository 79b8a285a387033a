//! The functions of the package. Each takes a level as the JSON of its record.

use std::ffi::OsString;
use std::sync::{Mutex, PoisonError};

use pyo3::prelude::*;

use super::codes::codes_of;
use super::inputs::{Input, Keywords, Options, all_levels, board_of, level_set, record_of};
use super::signals::interruptibly;
use crate::base::{Error, ErrorKind, Result};
use crate::board::{Maze, replay};
use crate::control::Control;
use crate::formats::{Legend, write_svg};
use crate::generate::Split;
use crate::options::draw_seed;
use crate::pipeline::{self, Claim, HumanRating, Stream};
use crate::record::Record;

/// A record as JSON, and its warnings.
type Exported = (String, Vec<String>);

fn export(record: Record) -> Exported {
    (serde_json::to_string(&record).expect("a record is plain data"), record.warnings)
}

/// The records of a request, as an iterator.
#[pyclass(frozen)]
pub(super) struct Levels {
    stream: Mutex<Stream>,
    control: Control,
}

#[pymethods]
impl Levels {
    #[new]
    fn new(
        python: Python<'_>,
        keywords: Keywords,
        mazes: Option<Vec<Input>>,
        varies: bool,
        skip: Vec<Input>,
    ) -> PyResult<Self> {
        let Options { control, reading, mut flags } = Options::parse(&keywords)?;
        flags.varies = varies;
        let stream = python.detach(|| {
            let request =
                flags.request(flags.seed().unwrap_or_else(draw_seed), level_set(&skip, reading, &control)?)?;
            match (flags.shape()?, mazes) {
                (Some(shape), None) => request.on_new_mazes(&shape, &control),
                (None, Some(mazes)) => request.on_mazes(all_levels(&mazes, reading)?, &control),
                _ => Err(Error::input("name either a maze, or a size and boxes for new ones")),
            }
        })?;
        Ok(Self { stream: Mutex::new(stream), control })
    }

    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __next__(&self, python: Python<'_>) -> PyResult<Option<Exported>> {
        let ready = self.stream.try_lock().ok().and_then(|mut stream| stream.next_if_ready());
        let make = || self.stream.lock().unwrap_or_else(PoisonError::into_inner).next();
        let next = if ready.is_some() { ready } else { interruptibly(python, &self.control, make)? };
        Ok(next.transpose()?.map(export))
    }
}

#[pyfunction]
pub(super) fn read(python: Python<'_>, input: Input, keywords: Keywords) -> PyResult<Vec<Exported>> {
    let options = Options::parse(&keywords)?.reading;
    Ok(python.detach(|| input.records(options).map(|records| records.into_iter().map(export).collect()))?)
}

/// The verdict as JSON. The solver and its budget come as the keywords that name them in generation.
#[pyfunction]
pub(super) fn solve(python: Python<'_>, level: &str, keywords: Keywords) -> PyResult<String> {
    let Options { control, flags, .. } = Options::parse(&keywords)?;
    let request = flags.request(0, Default::default())?;
    let solver = request.solver.ok_or_else(|| Error::input("name a solver"))?;
    let board = board_of(level)?;
    let verdict =
        interruptibly(python, &control, || crate::solve::solve(&board, &solver, request.solver_budget, &control))??;
    Ok(serde_json::to_string(&verdict).expect("a verdict is plain data"))
}

#[pyfunction]
pub(super) fn rate(python: Python<'_>, level: &str, human: bool, keywords: Keywords) -> PyResult<Exported> {
    let control = Options::parse(&keywords)?.control;
    let record = record_of(level)?;
    let rated = interruptibly(python, &control, || {
        pipeline::rate(record, human.then(HumanRating::default), &mut Claim::alone(&control))
    })??;
    Ok(export(rated))
}

#[pyfunction]
pub(super) fn verify(level: &str, steps: &str) -> PyResult<bool> {
    let board = board_of(level)?;
    Maze::of_any_level(&board)?;
    match replay(&board, steps) {
        Err(error) if error.kind() != ErrorKind::WrongSolution => Err(error.into()),
        replayed => Ok(replayed.is_ok()),
    }
}

#[pyfunction]
pub(super) fn split_of(level: &str) -> Result<String> {
    Ok(Split::of(&board_of(level)?)?.to_string())
}

#[pyfunction]
pub(super) fn draw(board: &str, legend: &str) -> Result<String> {
    legend.parse::<Legend>()?.draw(&board.parse()?)
}

/// A board's width, and the codes of its squares.
#[pyfunction]
pub(super) fn codes(board: &str) -> Result<(usize, Vec<u8>)> {
    let board = board.parse()?;
    Ok((crate::board::Board::width(&board), codes_of(&board)))
}

#[pyfunction]
pub(super) fn picture(level: &str) -> Result<String> {
    let record = record_of(level)?;
    Ok(write_svg(&[(record.caption(), record.to_board()?)]))
}

/// Runs the program, whose own file is the first of `arguments`, and returns its exit code.
#[pyfunction]
pub(super) fn run_program(python: Python<'_>, arguments: Vec<OsString>) -> u8 {
    python.detach(|| crate::cli::run_as_script(arguments))
}

#[pyfunction]
pub(super) fn version() -> &'static str {
    env!("CARGO_PKG_VERSION")
}
