//! Any number of episodes that are stepped together, and where their levels come from.

use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};

use super::boards::{ACTIONS, Episode, Rewards};
use super::codes::board_from;
use super::inputs::{Input, Keywords, Options, all_levels, record_of};
use super::limit::Limit;
use super::oracle::{Advice, Oracle};
use super::prefetch::Prefetcher;
use super::signals::interruptibly;
use super::source::Source;
use crate::base::{Error, Result};
use crate::board::{Board, Level, Maze, Solution, replay};
use crate::control::Control;
use crate::generate::Split;

/// A level's board as XSB, and its solution if it has one.
type Start = (String, Option<String>);

#[pyclass]
pub(super) struct Boards {
    #[pyo3(get)]
    width: usize,
    #[pyo3(get)]
    height: usize,
    rewards: Rewards,
    limit: Limit,
    /// Whether the limit cuts off some level that has been dealt, or that is known to be coming.
    #[pyo3(get)]
    is_limit_too_low: bool,
    supply: Supply,
    progress: Progress,
    /// Each is made when it is first asked.
    oracles: Vec<Option<Oracle>>,
    /// The level that was begun last, if there is only one board.
    #[pyo3(get)]
    start: Option<Start>,
}

/// All that changes in play.
#[derive(Serialize, Deserialize)]
struct Progress {
    episodes: Vec<Episode>,
    has_ended: Vec<bool>,
    seed: u64,
    /// The levels that have been begun since the seed was set.
    begun: u64,
}

enum Supply {
    New(Source, Prefetcher),
    /// Each round has all levels once, in an `order` that is drawn for the seed and the round, if it is shuffled.
    Stored {
        levels: Vec<(Episode, Start)>,
        is_shuffled: bool,
        order: Vec<usize>,
        drawn_for: Option<(u64, u64)>,
    },
}

/// The episode of a level, which goes by the shortest of the solutions that replay.
fn prepare(level: &Level, width: usize, height: usize) -> Result<(Episode, Start)> {
    let mut episode = Episode::new(&level.board, width, height)?;
    let solution =
        level.solutions.iter().filter_map(|steps| replay(&level.board, steps).ok()).min_by_key(Solution::moves);
    episode.moves = solution.as_ref().map(|solution| solution.moves() as u64);
    Ok((episode, (level.board.to_string(), solution.map(|solution| solution.to_string()))))
}

/// Has the solvers find out how many moves a level needs, if it came with no solution and there is a limit.
fn examine((episode, start): &mut (Episode, Start), width: usize, limit: Limit) -> PyResult<()> {
    if episode.moves.is_none() && limit.steps < u64::MAX {
        let control = Control::default().with_threads(1);
        let board = board_from(&episode.codes, width);
        let (solution, moves) =
            Python::attach(|python| interruptibly(python, &control, || limit.examine(&board, &control)))?;
        episode.moves = Some(moves);
        start.1 = solution.map(|solution| solution.to_string());
    }
    Ok(())
}

#[pymethods]
impl Boards {
    #[staticmethod]
    fn of_source(count: usize, source: Source, rewards: Rewards, limit: Limit) -> Self {
        let shape = source.0.shape;
        Self::new(
            count,
            (shape.width(), shape.height()),
            rewards,
            limit,
            Supply::New(source, Prefetcher::new(2 * count + 14)),
        )
    }

    /// Of the keywords, `size` is the least size, and `split` chooses among the levels.
    #[staticmethod]
    fn of_levels(
        count: usize,
        levels: Vec<Input>,
        keywords: Keywords,
        is_shuffled: bool,
        rewards: Rewards,
        limit: Limit,
    ) -> PyResult<Self> {
        let Options { reading, flags, .. } = Options::parse(&keywords)?;
        let mut levels = all_levels(&levels, reading)?;
        let largest = |side: fn(&Board) -> usize| levels.iter().map(|level| side(&level.board)).max().unwrap_or(0);
        let (width, height) = flags.size().unwrap_or((largest(Board::width), largest(Board::height)));
        levels.retain(|level| Maze::of(&level.board).map_or(true, |maze| Split::allows(flags.split, &maze)));
        if levels.is_empty() {
            return Err(Error::input("there is no level to play").into());
        }
        let prepare = |level: &Level| prepare(level, width, height).map_err(|error| level.locate(error));
        let levels = levels.iter().map(prepare).collect::<Result<_>>()?;
        Ok(Self::new(
            count,
            (width, height),
            rewards,
            limit,
            Supply::Stored { levels, is_shuffled, order: Vec::new(), drawn_for: None },
        ))
    }

    /// Later levels come from `source`, which must have the same size.
    fn set_source(&mut self, source: Source) {
        if let Supply::New(own, _) = &mut self.supply {
            self.is_limit_too_low = source.0.outruns_limit();
            *own = source;
        }
    }

    fn seed(&mut self, seed: u64) {
        (self.progress.seed, self.progress.begun) = (seed, 0);
        if let Supply::New(_, prefetcher) = &mut self.supply {
            prefetcher.clear();
        }
    }

    /// Begins the next levels on the boards whose bytes in `mask` are not 0.
    fn begin(&mut self, python: Python<'_>, mask: &[u8]) -> PyResult<()> {
        let chosen: Vec<usize> =
            (0..self.oracles.len()).filter(|&index| mask.get(index).is_some_and(|&byte| byte != 0)).collect();
        python.detach(|| self.begin_each(&chosen))
    }

    /// Begins a level of the caller's on one board.
    fn begin_level(&mut self, index: usize, level: &str) -> PyResult<()> {
        let mut prepared = prepare(&record_of(level)?.to_level()?, self.width, self.height)?;
        examine(&mut prepared, self.width, self.limit)?;
        self.put(index, prepared.0, Some(prepared.1));
        Ok(())
    }

    /// The steps after which the episode on one board is cut off.
    fn max_steps(&self, index: usize) -> u64 {
        self.limit.steps_for(self.progress.episodes[index].known_moves())
    }

    /// Takes an action on each board, and returns the rewards as doubles, and then which are solved and which are cut off.
    /// With `restarts`, a board whose episode has ended begins the next instead.
    fn step<'py>(&mut self, python: Python<'py>, actions: &[u8], restarts: bool) -> PyResult<Bound<'py, PyByteArray>> {
        let count = self.oracles.len();
        if actions.len() != count {
            return Err(Error::input(format!("expected one action for each of {count} boards")).into());
        }
        // A board that starts again takes no step, so it may get the -1 that the oracle has for a solved one.
        let is_valid = |at: usize| usize::from(actions[at]) < ACTIONS.len() || restarts && self.progress.has_ended[at];
        if !(0..count).all(is_valid) {
            return Err(Error::input("an action is a whole number from 0 to 3, for up, down, left and right").into());
        }
        let ended: Vec<usize> = (0..count).filter(|&index| restarts && self.progress.has_ended[index]).collect();
        if !ended.is_empty() {
            python.detach(|| self.begin_each(&ended))?;
        }
        let mut restarted = ended.into_iter().peekable();
        PyByteArray::new_with(python, 10 * count, |bytes| {
            let (rewards, flags) = bytes.split_at_mut(8 * count);
            for (index, episode) in self.progress.episodes.iter_mut().enumerate() {
                if restarted.next_if_eq(&index).is_none() {
                    let reward = episode.step(ACTIONS[usize::from(actions[index])], self.width, &self.rewards);
                    rewards[8 * index..][..8].copy_from_slice(&reward.to_ne_bytes());
                    flags[index] = episode.is_solved().into();
                    let is_cut_off = episode.steps >= self.limit.steps_for(episode.known_moves());
                    flags[count + index] = is_cut_off.into();
                    self.progress.has_ended[index] = episode.is_solved() || is_cut_off;
                }
            }
            Ok(())
        })
    }

    fn has_any_ended(&self) -> bool {
        self.progress.has_ended.contains(&true)
    }

    /// The codes of all boards, one after the other.
    fn codes<'py>(&self, python: Python<'py>) -> PyResult<Bound<'py, PyByteArray>> {
        let squares = self.width * self.height;
        PyByteArray::new_with(python, squares * self.oracles.len(), |bytes| {
            for (slot, episode) in bytes.chunks_mut(squares).zip(&self.progress.episodes) {
                slot.copy_from_slice(&episode.codes);
            }
            Ok(())
        })
    }

    fn advice(&mut self, python: Python<'_>) -> PyResult<Vec<Advice>> {
        let control = Control::default();
        let boards: Vec<Board> =
            self.progress.episodes.iter().map(|episode| board_from(&episode.codes, self.width)).collect();
        let is_quick = self
            .oracles
            .iter()
            .zip(&boards)
            .all(|(oracle, board)| oracle.as_ref().is_some_and(|known| known.knows(board)));
        let mut advise_all = || {
            let pairs = self.oracles.iter_mut().zip(&boards).take_while(|_| !control.is_cancelled());
            pairs
                .map(|(oracle, board)| {
                    oracle.get_or_insert_with(|| Oracle::new(board, &control)).advise(board, &control)
                })
                .collect()
        };
        if is_quick { Ok(advise_all()) } else { interruptibly(python, &control, advise_all) }
    }

    fn save(&self) -> String {
        serde_json::to_string(&self.progress).expect("it is plain data")
    }

    /// Takes up what boards of the same kind have saved.
    fn load(&mut self, saved: &str) -> Result<()> {
        self.progress =
            serde_json::from_str(saved).map_err(|error| Error::input(format!("not a saved environment: {error}")))?;
        Ok(())
    }
}

impl Boards {
    fn new(count: usize, (width, height): (usize, usize), rewards: Rewards, limit: Limit, supply: Supply) -> Self {
        let is_limit_too_low = match &supply {
            Supply::New(source, _) => source.0.outruns_limit(),
            Supply::Stored { levels, .. } => levels.iter().any(|(episode, _)| limit.cuts_off(episode.known_moves())),
        };
        let progress =
            Progress { episodes: vec![Episode::default(); count], has_ended: vec![false; count], seed: 0, begun: 0 };
        let oracles = std::iter::repeat_with(|| None).take(count).collect();
        Self { width, height, rewards, limit, is_limit_too_low, supply, progress, oracles, start: None }
    }

    fn begin_each(&mut self, indexes: &[usize]) -> PyResult<()> {
        for (done, &index) in indexes.iter().enumerate() {
            let Progress { seed, begun, .. } = self.progress;
            let is_alone = self.oracles.len() == 1;
            let (episode, start) = match &mut self.supply {
                Supply::New(source, prefetcher) => {
                    let taken = prefetcher.take(&source.0, seed, begun, indexes.len() - done - 1);
                    // The level is gone if it was an error, so a second try has to make it again.
                    let level = taken.inspect_err(|_| prefetcher.clear())?;
                    let start = is_alone.then(|| (level.board.to_string(), Some(level.solution.to_string())));
                    let mut episode = Episode::new(&level.board, self.width, self.height)?;
                    episode.moves = Some(level.solution.moves() as u64);
                    (episode, start)
                }
                Supply::Stored { levels, is_shuffled, order, drawn_for } => {
                    let round = begun / levels.len() as u64;
                    if drawn_for.replace((seed, round)) != Some((seed, round)) {
                        *order = (0..levels.len()).collect();
                        let mut rng = ChaCha8Rng::seed_from_u64(seed);
                        rng.set_stream(round);
                        if *is_shuffled {
                            order.shuffle(&mut rng);
                        }
                    }
                    let level = &mut levels[order[(begun % order.len() as u64) as usize]];
                    examine(level, self.width, self.limit)?;
                    (level.0.clone(), is_alone.then(|| level.1.clone()))
                }
            };
            self.progress.begun += 1;
            self.put(index, episode, start);
        }
        Ok(())
    }

    fn put(&mut self, index: usize, episode: Episode, start: Option<Start>) {
        self.is_limit_too_low |= self.limit.cuts_off(episode.known_moves());
        self.progress.episodes[index] = episode;
        self.progress.has_ended[index] = false;
        self.oracles[index] = None;
        self.start = start;
    }
}
