//! The flags of `gen`, which are also the keys of a job in a batch's plan, and keywords in Python.

use std::error::Error as _;
use std::time::Duration;

use clap::{Args, FromArgMatches};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::control::Budget;
use crate::error::{Error, Result};
use crate::generate::{Area, Band, Keep, LevelSet, Order, Search, Settings, Shape, Split, Vary, feature_names};
use crate::pipeline::Request;
use crate::solve::Solver;
use crate::units::{parse_bool, parse_boxes, parse_count, parse_dimensions, parse_time};

#[derive(Clone, clap::Args)]
pub(crate) struct GenFlags {
    /// Design new mazes of this width and height, outer wall included
    #[arg(long, value_name = "WxH", value_parser = parse_dimensions)]
    pub size: Option<(usize, usize)>,
    /// The boxes in each new maze: a number, or a range such as 2..4
    #[arg(long, value_name = "N", value_parser = parse_boxes)]
    boxes: Option<(usize, usize)>,
    /// Distinct levels for each maze, or with --size new mazes
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = parse_count)]
    count: u64,
    /// Only levels whose optimal pushes are proved to lie in this range: 20..40, 30.. or ..15
    #[arg(long, value_name = "A..B")]
    pushes: Option<Band>,
    /// Only levels whose fewest moves are proved to lie in this range. Without --pushes, the solution has that many
    #[arg(long, value_name = "A..B")]
    moves: Option<Band>,
    /// Only levels whose difficulty for people, from 0 to 100, lies in this range
    #[arg(long, value_name = "A..B")]
    difficulty: Option<Band>,
    /// With --vary, the parts that stay: walls, goals, and start for the boxes and the player
    #[arg(long, value_name = "PARTS")]
    keep: Option<Keep>,
    /// With --vary, a square or a rectangle that stays, as column,row counted from 1: 2,3 or 2,3-4,5
    #[arg(long, value_name = "AREA", value_delimiter = ' ')]
    lock: Vec<Area>,
    /// With --vary, the most squares that differ
    #[arg(long, value_name = "N", value_parser = parse_count)]
    changes: Option<u64>,
    /// Whether the levels are to be varied. The caller sets it, as it names them.
    #[arg(skip)]
    pub varies: bool,
    /// Only levels of this part: train, valid or test. The parts share no maze, whatever the seeds
    #[arg(long, value_name = "PART")]
    pub split: Option<Split>,
    /// Only levels with no box and no player on a goal
    #[arg(long)]
    pub off_goals: bool,
    #[arg(long, value_name = "LIST", help = order_help())]
    order: Option<Order>,
    /// The backward search: gbfs (Beta), archive (MAP-Elites), bfs or walk
    #[arg(long, value_name = "NAME")]
    search: Option<Search>,
    /// Evolve levels by the effort of this solver, or of the best of several, as in auto,optimal [default, with no
    /// --order, --search or --pushes: auto, unless the maze is tiny or huge]
    #[arg(long, value_name = "NAMES")]
    against: Option<Solver>,
    /// Independent runs for each maze, of which the best is kept
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// The source of all randomness [default: drawn, and printed]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// States that each run may expand [default, without --time: as many as take some seconds]
    #[arg(long, value_name = "N", value_parser = parse_count)]
    expansions: Option<u64>,
    /// Time for each run, building its pattern databases included
    #[arg(long, value_name = "TIME", value_parser = parse_time)]
    time: Option<Duration>,
    /// The forward solver that is tried on each level: any that `solve` takes, or none
    #[arg(long, value_name = "NAME", default_value = "auto", value_parser = parse_solver_or_none)]
    solver: SolverOrNone,
    /// Time for the solver on each level [default, without --solver-expansions: 10s]
    #[arg(long, value_name = "TIME", value_parser = parse_time)]
    solver_time: Option<Duration>,
    /// States that the solver may expand on each level
    #[arg(long, value_name = "N", value_parser = parse_count)]
    solver_expansions: Option<u64>,
    /// Leave out h1 to c4, and the pattern databases that only they need
    #[arg(long)]
    no_rate: bool,
}

fn order_help() -> String {
    let [features, measures] = feature_names();
    format!("Features to maximise, first to last: {features}; on small mazes also {measures}")
}

/// A plain `Option` would mean to clap that the flag may be absent.
#[derive(Clone)]
struct SolverOrNone(Option<Solver>);

fn parse_solver_or_none(name: &str) -> Result<SolverOrNone> {
    if name.eq_ignore_ascii_case("none") {
        return Ok(SolverOrNone(None));
    }
    Ok(SolverOrNone(Some(name.parse()?)))
}

impl GenFlags {
    /// The checked request, with `seed` in place of the flag's. `skip` is read by the caller, which knows where its files are.
    pub fn request(&self, seed: u64, skip: LevelSet) -> Result<Request> {
        let Self { search, order, against, pushes, moves, difficulty, split, off_goals, runs, .. } = self.clone();
        let changes = self.changes.map(|count| usize::try_from(count).unwrap_or(usize::MAX));
        let vary = Vary { keep: self.keep.unwrap_or_default(), lock: self.lock.clone(), changes };
        if !self.varies && vary != Vary::default() {
            return Err(Error::input("keep, lock and changes are for a level to vary"));
        }
        let vary = self.varies.then_some(vary);
        let budget = Budget { expansions: self.expansions, time: self.time };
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
            count: Some(usize::try_from(self.count).unwrap_or(usize::MAX)),
            rate: !self.no_rate,
            solver: self.solver.0.clone(),
            solver_budget: Budget { expansions: self.solver_expansions, time: self.solver_time },
        };
        request.check()?;
        Ok(request)
    }

    /// The shape of the mazes to design, if that is asked for.
    pub fn shape(&self) -> Result<Option<Shape>> {
        match (self.size, self.boxes) {
            (Some((width, height)), Some((least, most))) => {
                Shape::new(width, height, least)?.up_to_boxes(most).map(Some)
            }
            (None, None) => Ok(None),
            _ => Err(Error::input("new mazes need both a size and a number of boxes")),
        }
    }

    /// The flags that are not at their defaults, but for the seed, each with its value in one fixed spelling.
    /// A batch knows its jobs by these, so the same flags must give the same pairs, in this order, in every version.
    pub fn canonical(&self) -> Vec<(&'static str, String)> {
        // Naming every field makes the compiler point here when a flag is added.
        let Self {
            size,
            boxes,
            count,
            pushes,
            moves,
            difficulty,
            keep,
            lock,
            changes,
            varies,
            split,
            off_goals,
            against,
            order,
            search,
            runs,
            seed: _,
            expansions,
            time,
            solver,
            solver_time,
            solver_expansions,
            no_rate,
        } = self;
        let is_search_implied = *search == Some(Search::Gbfs) && order.is_some();
        let solver = match &solver.0 {
            Some(Solver::Auto) => None,
            Some(solver) => Some(solver.to_string()),
            None => Some("none".to_owned()),
        };
        let pairs = [
            ("size", size.map(|(width, height)| format!("{width}x{height}"))),
            (
                "boxes",
                boxes.map(|(least, most)| if least == most { least.to_string() } else { format!("{least}..{most}") }),
            ),
            ("order", text(order)),
            ("search", if is_search_implied { None } else { text(search) }),
            ("against", text(against)),
            ("pushes", text(pushes)),
            ("moves", text(moves)),
            ("difficulty", text(difficulty)),
            ("vary", varies.then(|| true.to_string())),
            ("keep", text(keep)),
            ("lock", (!lock.is_empty()).then(|| lock.iter().map(Area::to_string).collect::<Vec<_>>().join(" "))),
            ("changes", text(changes)),
            ("split", text(split)),
            ("off-goals", off_goals.then(|| true.to_string())),
            ("count", (*count > 1).then(|| count.to_string())),
            ("runs", (*runs > 1).then(|| runs.to_string())),
            ("expansions", text(expansions)),
            ("time", time.map(spell_time)),
            ("solver", solver),
            ("solver-time", solver_time.map(spell_time)),
            ("solver-expansions", text(solver_expansions)),
            ("no-rate", no_rate.then(|| true.to_string())),
        ];
        pairs.into_iter().filter_map(|(key, value)| Some((key, value?))).collect()
    }
}

/// Parses keys and their values as the flags that they stand for.
pub(crate) struct KeyParser(clap::Command);

impl KeyParser {
    pub fn new() -> Self {
        Self(GenFlags::augment_args(clap::Command::new("job").no_binary_name(true).disable_help_flag(true)))
    }

    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.0.get_arguments().filter_map(|flag| flag.get_long())
    }

    pub fn parse<'a>(&mut self, pairs: impl IntoIterator<Item = (&'a str, &'a str)>) -> Result<GenFlags, String> {
        let mut arguments = Vec::new();
        for (key, text) in pairs {
            let flag = self.0.get_arguments().find(|flag| flag.get_long() == Some(key));
            if flag.is_some_and(|flag| flag.get_action().takes_values()) {
                arguments.push(format!("--{key}={text}"));
            } else if parse_bool(text)? {
                arguments.push(format!("--{key}"));
            }
        }
        let matches = self.0.try_get_matches_from_mut(arguments);
        // clap's own message names a flag, where the user wrote a key, so only its cause is kept.
        matches.and_then(|matches| GenFlags::from_arg_matches(&matches)).map_err(|error| match error.source() {
            Some(cause) => cause.to_string(),
            None => error.kind().to_string(),
        })
    }
}

fn text(value: &Option<impl ToString>) -> Option<String> {
    value.as_ref().map(ToString::to_string)
}

fn spell_time(time: Duration) -> String {
    humantime::format_duration(time).to_string().replace(' ', "")
}

/// A drawn seed stays below 2^32, so that a spreadsheet keeps all its digits.
pub(crate) fn draw_seed() -> u64 {
    ChaCha8Rng::from_os_rng().random::<u32>().into()
}
