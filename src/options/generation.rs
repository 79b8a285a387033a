//! What `gen` is asked to do.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};

use super::keys::FromKeys;
use super::values::{Boxes, Count, Dimensions, Runs, Seed, SolverOrNone, Time, areas, switch};
use crate::base::{Error, Result};
use crate::control::Budget;
use crate::generate::{Area, Band, Keep, LevelSet, Order, Search, Settings, Shape, Split, Vary, feature_names};
use crate::pipeline::Request;
use crate::record::{fields_of, plain_text};
use crate::solve::Solver;

// A batch knows its jobs by these fields in this order, so they keep their names and places. A new one may stand anywhere.
#[derive(Clone, Default, clap::Args, Serialize, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
pub(crate) struct GenOptions {
    /// Design new mazes of this width and height, outer wall included
    #[arg(long, value_name = "WxH")]
    size: Option<Dimensions>,
    /// The boxes in each new maze: a number, or a range such as 2..4
    #[arg(long, value_name = "N")]
    boxes: Option<Boxes>,
    #[arg(long, value_name = "LIST", help = order_help())]
    order: Option<Order>,
    /// The backward search: gbfs (Beta), archive (MAP-Elites), bfs or walk
    #[arg(long, value_name = "NAME")]
    search: Option<Search>,
    /// Evolve levels by the effort of this solver, or of the best of several, as in auto,optimal [default, with no
    /// --order, --search or --pushes: auto, unless the maze is tiny or huge]
    #[arg(long, value_name = "NAMES")]
    against: Option<Solver>,
    /// Only levels whose optimal pushes are proved to lie in this range: 20..40, 30.. or ..15
    #[arg(long, value_name = "A..B")]
    pushes: Option<Band>,
    /// Only levels whose fewest moves are proved to lie in this range. Without --pushes, the solution has that many
    #[arg(long, value_name = "A..B")]
    moves: Option<Band>,
    /// Only levels whose difficulty for people, from 0 to 100, lies in this range
    #[arg(long, value_name = "A..B")]
    difficulty: Option<Band>,
    /// Whether the levels are to be varied. The caller sets it, as it names them.
    #[arg(skip)]
    #[serde(rename = "vary", skip_deserializing)]
    pub varies: bool,
    /// With --vary, the parts that stay: walls, goals, and start for the boxes and the player
    #[arg(long, value_name = "PARTS")]
    keep: Option<Keep>,
    /// With --vary, a square or a rectangle that stays, as column,row counted from 1: 2,3 or 2,3-4,5
    #[arg(long, value_name = "AREA", value_delimiter = ' ')]
    #[serde(deserialize_with = "areas")]
    lock: Vec<Area>,
    /// With --vary, the most squares that differ
    #[arg(long, value_name = "N")]
    changes: Option<Count>,
    /// Only levels of this part: train, valid or test. The parts share no maze, whatever the seeds
    #[arg(long, value_name = "PART")]
    pub split: Option<Split>,
    /// Only levels with no box and no player on a goal
    #[arg(long)]
    #[serde(deserialize_with = "switch")]
    pub off_goals: bool,
    /// Distinct levels for each maze, or with --size new mazes [default: 1]
    #[arg(long, value_name = "N")]
    count: Option<Count>,
    /// Independent runs for each maze, of which the best is kept [default: 1]
    #[arg(long, value_name = "N")]
    runs: Option<Runs>,
    /// The source of all randomness [default: drawn, and printed]
    #[arg(long, value_name = "N")]
    seed: Option<Seed>,
    /// States that each run may expand [default, without --time: as many as take some seconds]
    #[arg(long, value_name = "N")]
    expansions: Option<Count>,
    /// Time for each run, building its pattern databases included
    #[arg(long, value_name = "TIME")]
    time: Option<Time>,
    /// The forward solver that is tried on each level: any that `solve` takes, or none [default: auto]
    #[arg(long, value_name = "NAME")]
    solver: Option<SolverOrNone>,
    /// Time for the solver on each level [default, without --solver-expansions: 10s]
    #[arg(long, value_name = "TIME")]
    solver_time: Option<Time>,
    /// States that the solver may expand on each level
    #[arg(long, value_name = "N")]
    solver_expansions: Option<Count>,
    /// Leave out h1 to c4, and the pattern databases that only they need
    #[arg(long)]
    #[serde(deserialize_with = "switch")]
    no_rate: bool,
}

fn order_help() -> String {
    let [features, measures] = feature_names();
    format!("Features to maximise, first to last: {features}; on small mazes also {measures}")
}

impl FromKeys for GenOptions {}

impl GenOptions {
    #[cfg(feature = "python")]
    pub fn size(&self) -> Option<(usize, usize)> {
        self.size.map(|Dimensions(size)| size)
    }

    pub fn seed(&self) -> Option<u64> {
        self.seed.map(|Seed(seed)| seed)
    }

    /// The checked request, with `seed` in place of the option's. `skip` is read by the caller, which knows where its files are.
    pub fn request(&self, seed: u64, skip: LevelSet) -> Result<Request> {
        let Self { search, order, against, pushes, moves, difficulty, split, off_goals, .. } = self.clone();
        let to_usize = |Count(count)| usize::try_from(count).unwrap_or(usize::MAX);
        let vary =
            Vary { keep: self.keep.unwrap_or_default(), lock: self.lock.clone(), changes: self.changes.map(to_usize) };
        if !self.varies && vary != Vary::default() {
            return Err(Error::input("keep, lock and changes are for a level to vary"));
        }
        let vary = self.varies.then_some(vary);
        let runs = self.runs.map_or(1, |Runs(runs)| runs);
        let budget = budget_of(self.expansions, self.time);
        let request = Request {
            settings: Settings {
                search,
                order,
                against,
                pushes,
                off_goals,
                seed,
                runs,
                budget,
                moves,
                split,
                skip,
                difficulty,
                vary,
            },
            count: self.count.map(to_usize),
            rate: !self.no_rate,
            solver: self.solver.clone().map_or(Some(Solver::Auto), |SolverOrNone(solver)| solver),
            solver_budget: budget_of(self.solver_expansions, self.solver_time),
        };
        request.check()?;
        Ok(request)
    }

    /// The shape of the mazes to design, if that is asked for.
    pub fn shape(&self) -> Result<Option<Shape>> {
        match (self.size, self.boxes) {
            (Some(Dimensions((width, height))), Some(Boxes((least, most)))) => {
                Shape::new(width, height, least)?.up_to_boxes(most).map(Some)
            }
            (None, None) => Ok(None),
            _ => Err(Error::input("new mazes need both a size and a number of boxes")),
        }
    }

    /// The keys and values of the options that are not at their defaults, but for the seed. The same options must give the same
    /// pairs in every version.
    pub fn canonical(&self) -> Vec<(String, String)> {
        let is_default = |(key, text): &(String, String)| match (key.as_str(), text.as_str()) {
            ("seed", _) | ("count" | "runs", "1") | ("solver", "auto") | (_, "false") => true,
            ("search", "gbfs") => self.order.is_some(),
            ("lock", text) => text.is_empty(),
            _ => false,
        };
        let given = fields_of(self).into_iter().filter(|(_, value)| !value.is_null());
        given.map(|(key, value)| (key, plain_text(&value))).filter(|pair| !is_default(pair)).collect()
    }
}

fn budget_of(expansions: Option<Count>, time: Option<Time>) -> Budget {
    Budget { expansions: expansions.map(|Count(count)| count), time: time.map(|Time(time)| time) }
}

/// A drawn seed stays below 2^32, so that a spreadsheet keeps all its digits.
pub(crate) fn draw_seed() -> u64 {
    ChaCha8Rng::from_os_rng().random::<u32>().into()
}
