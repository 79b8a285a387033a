//! The fields of a record, and views of them as the types that they came from.

use serde::{Deserialize, Serialize};

use super::credits::Credits;
use super::status::Status;
use super::weights::{numbers, weighted};
use crate::base::{Error, Result};
use crate::board::{Board, Level};
use crate::control::Stop;
use crate::heuristic::Bounds;
use crate::rate::human::Measure;

/// The version of the record format. Fields may be added at the end within a version; none changes or goes.
pub(crate) const VERSION: u32 = 1;

/// Fails if a record has a later version than ours.
pub(crate) fn check_version(version: u32) -> Result<()> {
    if version > VERSION {
        return Err(Error::input(format!("the record has version {version}, which needs a newer sokobeta")));
    }
    Ok(())
}

/// One level and what is known of it: a line of the program's JSON Lines, or a row of its CSV. `None` is a value that was
/// not computed.
///
/// Serde stores a record as those files do. It does not replay solutions, as [`read_records`](crate::read_records) and
/// [`RecordWriter`](crate::RecordWriter) do.
///
/// ```
/// use sokobeta::{Budget, Control, Level, Record, Solver};
///
/// let level = Level::new("corridor", "6#|#@$ .#|6#".parse()?);
/// let control = Control::default();
/// let solver = Solver::Optimal;
///
/// let mut record = Record::from_level(&level);
/// record.set_rating(&sokobeta::rate(&level.board, &control)?);
/// record.set_verdict(&solver, &sokobeta::solve(&level.board, &solver, Budget::default(), &control)?);
///
/// assert_eq!(record.h1, Some(2));
/// assert_eq!(record.solution.as_deref(), Some("RR"));
/// assert!(serde_json::to_string(&record)?.starts_with(r#"{"version":1,"level":"corridor","#));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
// The fields stand in the sequence of the columns in every file, so new ones go at the end.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Record {
    /// The version of the record format.
    pub version: u32,
    /// The name of the level, or of the level whose maze a generated one has, such as `xsokoban/53`.
    pub level: String,
    /// The title of that level in its file.
    pub title: Option<String>,
    /// The author of that level.
    pub author: Option<String>,
    /// The boxes in play.
    pub boxes: usize,
    /// The weights of the boxes, in reading order.
    #[serde(deserialize_with = "numbers")]
    pub weights: Option<Vec<u32>>,
    /// The start state, as XSB rows joined by newlines.
    pub board: String,
    /// A solution in LURD notation, with pushes in capitals.
    pub solution: Option<String>,
    /// The pushes in `solution`.
    pub pushes: Option<usize>,
    /// All steps in `solution`, pushes included.
    pub moves: Option<usize>,
    /// The lower bound on the pushes from patterns of 1 box, over the best partition.
    pub h1: Option<u32>,
    /// The lower bound on the pushes from patterns of 2 boxes, over the best partition.
    pub h2: Option<u32>,
    /// The lower bound on the pushes from patterns of 3 boxes, over the best partition.
    pub h3: Option<u32>,
    /// The lower bound on the pushes from patterns of 4 boxes, over the best partition.
    pub h4: Option<u32>,
    /// The conflicts among 2 boxes: how far `h2` is above `h1`.
    pub c2: Option<u32>,
    /// The conflicts among 3 boxes: how far `h3` is above `h2`.
    pub c3: Option<u32>,
    /// The conflicts among 4 boxes: how far `h4` is above `h3`.
    pub c4: Option<u32>,
    /// `h1` over the random partitions that the search used.
    pub sampled_h1: Option<u32>,
    /// `h2` over the random partitions that the search used.
    pub sampled_h2: Option<u32>,
    /// `h3` over the random partitions that the search used.
    pub sampled_h3: Option<u32>,
    /// `h4` over the random partitions that the search used.
    pub sampled_h4: Option<u32>,
    /// `c2` over the random partitions that the search used.
    pub sampled_c2: Option<u32>,
    /// `c3` over the random partitions that the search used.
    pub sampled_c3: Option<u32>,
    /// `c4` over the random partitions that the search used.
    pub sampled_c4: Option<u32>,
    /// The search that generated the level.
    pub search: Option<String>,
    /// The features that the search maximised.
    pub order: Option<String>,
    /// The seed of the search.
    pub seed: Option<u64>,
    /// The independent runs of which this level is the best.
    pub runs: Option<u32>,
    /// The states that all runs expanded.
    pub expanded: Option<u64>,
    /// The distinct states that each run stored, added up.
    pub generated: Option<u64>,
    /// Why the search ended.
    pub stop: Option<Stop>,
    /// The wall time to build the pattern databases that the search needed.
    pub table_seconds: Option<f64>,
    /// The wall time to search.
    pub search_seconds: Option<f64>,
    /// The solver that attacked the level.
    pub solver: Option<String>,
    /// How the solver ended.
    pub solver_status: Option<Status>,
    /// The solver's wall time.
    pub solver_seconds: Option<f64>,
    /// The states that the solver expanded.
    pub solver_expanded: Option<u64>,
    /// Whether `solution` is proved to have the fewest pushes. If the solver counts moves, whether it is proved best by those.
    pub optimal: Option<bool>,
    /// The [cost](crate::Solution::cost) of `solution`, if the boxes have weights or the solver counts moves.
    pub cost: Option<u64>,
    /// See [`Difficulty::states`](crate::Difficulty::states).
    pub states: Option<u64>,
    /// See [`Difficulty::live_states`](crate::Difficulty::live_states).
    pub live_states: Option<u64>,
    /// See [`Difficulty::maze_states`](crate::Difficulty::maze_states).
    pub maze_states: Option<u64>,
    /// The fewest pushes that solve the level, however that was proved.
    pub optimal_pushes: Option<u64>,
    /// See [`Difficulty::counterintuitive`](crate::Difficulty::counterintuitive).
    pub counterintuitive: Option<u64>,
    /// See [`Difficulty::box_changes`](crate::Difficulty::box_changes).
    pub box_changes: Option<u64>,
    /// See [`Difficulty::decomposition`](crate::Difficulty::decomposition).
    pub decomposition: Option<u64>,
    /// [`Difficulty::model_steps`](crate::Difficulty::model_steps), to two decimals.
    pub model_steps: Option<f64>,
    /// The pushes that any solution is proved to need.
    pub lower_bound: Option<u32>,
    /// In a batch, the record's row in the summary.
    pub method: Option<String>,
    /// How the score rose during the search, as `expansions=value` pairs with spaces between them.
    pub trace: Option<String>,
    /// The level whose maze a generated one has, if that level is playable.
    pub original_board: Option<String>,
    /// `h1` of `original_board`.
    pub original_h1: Option<u32>,
    /// `h2` of `original_board`.
    pub original_h2: Option<u32>,
    /// `h3` of `original_board`.
    pub original_h3: Option<u32>,
    /// `h4` of `original_board`.
    pub original_h4: Option<u32>,
    /// The solver that the level was generated against.
    pub against: Option<String>,
    /// The least that this solver spent on the symmetries of the level that it tried: expansions, or milliseconds for an
    /// outside program.
    pub effort: Option<u64>,
    /// The rank of the level among several from one maze.
    pub number: Option<u64>,
    /// The bonus that `model_steps` was computed with.
    pub bonus: Option<f64>,
    /// The level's other solutions, with spaces between them.
    pub other_solutions: Option<String>,
    /// The search of `auto` or `optimal` that found its solution, such as `decomposition`.
    pub found_by: Option<String>,
    /// Whether the measure `difficulty` is only estimated, from one solution.
    pub difficulty_estimated: Option<bool>,
    /// The author of the given maze that a generated level has. It stays when the level gets a title and an author of its own.
    pub maze_author: Option<String>,
    /// The fewest moves that solve the level.
    pub optimal_moves: Option<u64>,
    /// The measure for people `detour`.
    pub detour: Option<u64>,
    /// The measure for people `risk`, to two decimals.
    pub risk: Option<f64>,
    /// The difficulty for people, from 0 to 100, to two decimals.
    pub difficulty: Option<f64>,
    /// See [`Level::notes`].
    pub notes: Option<String>,
    /// A checksum of the board that the other fields describe. If the board is edited they are dropped, when the record is
    /// next read or written.
    pub board_checksum: Option<u32>,
    /// The solution that `solve --improve` began with. No format stores this.
    #[serde(skip)]
    pub(crate) improved_from: Option<Unimproved>,
    /// How a new maze was designed, in words.
    #[serde(skip)]
    pub(crate) design: Unstored<&'static str>,
    /// The level that this is a variant of, with its measures.
    #[serde(skip)]
    pub(crate) original: Unstored<Box<Record>>,
    /// What the reader of the record should be told, such as why a value is missing. No format stores this.
    #[serde(skip)]
    pub warnings: Vec<String>,
}

/// Something that only the summary of a command tells. No format stores it, so it does not make two records differ.
#[derive(Clone, Debug)]
pub(crate) struct Unstored<T>(pub Option<T>);

impl<T> Default for Unstored<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T> PartialEq for Unstored<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// A solution before it was shortened.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Unimproved {
    pub pushes: usize,
    pub moves: usize,
    /// Whether it came with the level, and not from a solver.
    pub was_saved: bool,
}

/// The fields that count a level's states.
const STATE_COUNTS: [&str; 3] = ["states", "live_states", "maze_states"];

const DIFFICULTY_FIELDS: usize = STATE_COUNTS.len() + Measure::ALL.len();

/// A rise of the score during a search.
pub(crate) struct Rise {
    /// The states that had been expanded by then.
    pub expanded: u64,
    pub score: u32,
}

impl Record {
    /// The fields of the bounds over the best partitions.
    pub(crate) const BOUNDS: [&str; 7] = ["h1", "h2", "h3", "h4", "c2", "c3", "c4"];

    /// The fields that `rate --human` fills: the counts of states, and then every measure for people.
    pub(crate) const DIFFICULTY: [&str; DIFFICULTY_FIELDS] = {
        let mut names = [""; DIFFICULTY_FIELDS];
        let mut at = 0;
        while at < names.len() {
            names[at] = match at.checked_sub(STATE_COUNTS.len()) {
                None => STATE_COUNTS[at],
                Some(measure) => Measure::ALL[measure].name(),
            };
            at += 1;
        }
        names
    };

    /// The board with its weights.
    ///
    /// # Errors
    ///
    /// If `board` is not a board, or `weights` does not have one weight for each box.
    pub fn to_board(&self) -> Result<Board> {
        weighted(self.board.parse()?, self.weights.as_deref())
    }

    /// The level as a file of levels has it. A generated level is titled after its maze and seed, and is not credited to
    /// the author of the maze.
    ///
    /// ```
    /// let level = sokobeta::read_levels("xsokoban/1")?.remove(0)?;
    /// assert_eq!(sokobeta::Record::from_level(&level).to_level()?, level);
    /// # Ok::<(), sokobeta::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`to_board`](Self::to_board).
    pub fn to_level(&self) -> Result<Level> {
        let (title, author) = self.title_and_author();
        let maze_author = self.maze_credit().map(str::to_owned);
        Ok(Level {
            title,
            author,
            maze_author,
            solutions: self.solutions(),
            notes: self.notes.clone(),
            ..Level::new(&self.level, self.to_board()?)
        })
    }

    /// The value of the measure for people or count of states that files call `name`, or `None` if it is missing or there
    /// is no such measure.
    ///
    /// ```
    /// let csv = b"level,board,box_changes\none,5#|#@$.#|5#,1";
    /// let record = sokobeta::parse_records("rated", csv)?.remove(0)?;
    /// assert_eq!(record.measure("box_changes"), Some(1.0));
    /// assert_eq!(record.measure("model_steps"), None);
    /// # Ok::<(), sokobeta::Error>(())
    /// ```
    pub fn measure(&self, name: &str) -> Option<f64> {
        let count = match name {
            "states" => self.states,
            "live_states" => self.live_states,
            "maze_states" => self.maze_states,
            "optimal_pushes" => self.optimal_pushes,
            "counterintuitive" => self.counterintuitive,
            "box_changes" => self.box_changes,
            "decomposition" => self.decomposition,
            "model_steps" => return self.model_steps,
            "optimal_moves" => self.optimal_moves,
            "detour" => self.detour,
            "risk" => return self.risk,
            "difficulty" => return self.difficulty,
            _ => None,
        };
        count.map(|count| count as f64)
    }

    /// The values of the fields that [`DIFFICULTY`](Self::DIFFICULTY) lists.
    pub(crate) fn measures(&self) -> [Option<f64>; DIFFICULTY_FIELDS] {
        Self::DIFFICULTY.map(|name| self.measure(name))
    }

    /// The solution, and then the other solutions.
    pub(crate) fn solutions(&self) -> Vec<String> {
        solutions_of(self.solution.as_deref(), self.other_solutions.as_deref())
    }

    pub(crate) fn bounds(&self) -> Bounds {
        Bounds([self.h1, self.h2, self.h3, self.h4])
    }

    pub(crate) fn sampled(&self) -> Bounds {
        Bounds([self.sampled_h1, self.sampled_h2, self.sampled_h3, self.sampled_h4])
    }

    pub(crate) fn original_bounds(&self) -> Bounds {
        Bounds([self.original_h1, self.original_h2, self.original_h3, self.original_h4])
    }

    /// Whether a generated level's maze was given to the search. Only such a search has pattern databases from the
    /// start, so a level in a new maze has no sampled bounds.
    pub(crate) fn is_on_given_maze(&self) -> bool {
        self.sampled_h1.is_some()
    }

    /// The pairs in `trace`. A word that is not such a pair is skipped.
    pub(crate) fn rises(&self) -> Vec<Rise> {
        let parse = |word: &str| {
            let (expanded, score) = word.split_once('=')?;
            Some(Rise { expanded: expanded.parse().ok()?, score: score.parse().ok()? })
        };
        self.trace.as_deref().unwrap_or_default().split(' ').filter_map(parse).collect()
    }

    /// The title to show with the level.
    pub(crate) fn caption(&self) -> String {
        let (title, _author) = self.title_and_author();
        title.unwrap_or_else(|| self.level.clone())
    }

    /// The credits of the level itself. For a generated level, the fields hold those of its maze.
    pub(super) fn title_and_author(&self) -> (Option<String>, Option<String>) {
        let credits = Credits { title: self.title.clone(), author: self.author.clone() };
        credits.of_level(&self.level, self.search.as_deref(), self.seed, self.number)
    }

    /// The author of the maze, if that is not the author of the level.
    pub(crate) fn maze_credit(&self) -> Option<&str> {
        let (_, author) = self.title_and_author();
        self.maze_author
            .as_deref()
            .or(self.old_maze_author())
            .filter(|&name| Some(name) != author.as_deref() || self.seed.is_none())
    }
}

/// A record's solution, and then the others, which have spaces between them.
pub(crate) fn solutions_of(first: Option<&str>, others: Option<&str>) -> Vec<String> {
    let others = others.unwrap_or_default().split_whitespace();
    first.into_iter().chain(others).map(String::from).collect()
}
