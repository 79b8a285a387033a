//! All the levels of a tiny size, by trying every floor and every choice of goals.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::time::Duration;

use rand::Rng;
use rand::seq::SliceRandom;

use crate::base::Result;
use crate::board::{Board, Cell, CellSet, Fingerprint, Floor, Footprint, Maze};
use crate::control::{Budget, Control, Meter, Stop};
use crate::generate::candidate::{SearchResult, Trace};
use crate::generate::config::{Algorithm, Config, Evaluation};
use crate::generate::generated::{Generated, Timings, finish, prove_level};
use crate::generate::layout::for_each_maze;
use crate::generate::objective::Band;
use crate::generate::random::run_rng;
use crate::generate::search::by_moves::{MoveSearch, Start};
use crate::generate::settings::{Shape, Split};

/// The words of a bitboard that holds any such maze.
const WORDS: usize = 2;

/// The most squares within the outer wall, and the most boxes, for which listing takes well under a second, and for which it
/// takes seconds.
const QUICKLY_LISTED: [(usize, usize); 2] = [(16, 2), (12, usize::MAX)];
const SLOWLY_LISTED: [(usize, usize); 2] = [(21, 1), (18, usize::MAX)];

/// With more levels than these, random ones will not run out.
const MAX_LEVELS: usize = 1_000_000;

const SUMMARY: &str = "listing all the levels of its size";

/// How long it takes to list the levels of a configuration.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Listing {
    Quick,
    Slow,
    /// They are too many, or they are not chosen by their lengths alone.
    Impossible,
}

impl Listing {
    pub fn of(config: &Config) -> Self {
        match config.algorithm() {
            Algorithm::Design { designer, shape, .. }
                if designer.evaluation == Evaluation::AllStates && !config.has_measures() =>
            {
                let fits = |&(squares, boxes): &(usize, usize)| shape.inside() <= squares && shape.boxes <= boxes;
                match (QUICKLY_LISTED.iter().any(fits), SLOWLY_LISTED.iter().any(fits)) {
                    (true, _) => Self::Quick,
                    (_, true) => Self::Slow,
                    _ => Self::Impossible,
                }
            }
            _ => Self::Impossible,
        }
    }
}

/// Each level once, in a random order in which one that has the [`Footprint`] of an earlier one comes as late as it can.
pub(crate) struct Catalogue {
    /// Each with the index of its configuration.
    mazes: Vec<(usize, Board)>,
    levels: Vec<Listed>,
}

struct Listed {
    maze: u32,
    boxes: CellSet<WORDS>,
    player: Cell,
    footprint: Footprint,
}

impl Catalogue {
    /// The levels of all `configs`, which differ only in their boxes. It is `None` if they are too many.
    /// The footprints that are `used` count as earlier ones.
    pub fn of(configs: &[Config], used: &HashSet<Footprint>, control: &Control) -> Result<Option<Self>, Stop> {
        let mut rng = run_rng(configs[0].maze_seed(), u64::MAX);
        let mut catalogue = Self { mazes: Vec::new(), levels: Vec::new() };
        let mut meter = Meter::new(Budget::default(), &control.clone().silent(), 1 << 12);
        let mut search = MoveSearch::with_pushes();
        let mut seen = HashSet::new();
        for (index, config) in configs.iter().enumerate() {
            let constraints = config.constraints();
            let listed = for_each_maze(shape_of(config), &mut rng, &mut |maze, rng| {
                if !Split::allows(config.split(), &maze) {
                    return Ok(());
                }
                let floor = Floor::<WORDS>::new(&maze);
                search.run(&floor, constraints, constraints.moves.most, &mut meter).map_err(Some)?;
                let maze = Arc::new(maze);
                let before = catalogue.levels.len();
                for start in one_for_each_region(&search, &floor, config, rng) {
                    let candidate = search.candidate(&maze, &start, constraints, 0);
                    if seen.insert(Fingerprint::of(&maze.draw(&candidate.path.state))) {
                        let (board, solution) =
                            prove_level(&candidate, constraints, 0, control).expect("it is feasible");
                        let footprint = Footprint::of(&board, solution.as_str());
                        let Start { boxes, player, .. } = start;
                        catalogue.levels.push(Listed { maze: catalogue.mazes.len() as u32, boxes, player, footprint });
                    }
                }
                if catalogue.levels.len() > before {
                    catalogue.mazes.push((index, maze.empty().clone()));
                }
                if catalogue.levels.len() > MAX_LEVELS { Err(None) } else { Ok(()) }
            });
            match listed {
                Ok(()) => {}
                Err(Some(stop)) => return Err(stop),
                Err(None) => return Ok(None),
            }
        }
        catalogue.levels.shuffle(&mut rng);
        let mut counts: HashMap<Footprint, u32> = used.iter().map(|&footprint| (footprint, 1)).collect();
        let mut ranked: Vec<(u32, Listed)> = Vec::new();
        for level in catalogue.levels {
            let count = counts.entry(level.footprint).or_default();
            *count += 1;
            ranked.push((*count, level));
        }
        ranked.sort_by_key(|&(rank, _)| rank);
        Ok(Some(Self { levels: ranked.into_iter().map(|(_, level)| level).collect(), ..catalogue }))
    }

    pub fn len(&self) -> usize {
        self.levels.len()
    }

    /// The level at `index`, with its proof. Its maze is searched again for that, which saves keeping the solutions.
    pub fn level(&self, index: usize, configs: &[Config], control: &Control) -> Result<Generated> {
        let listed = &self.levels[index];
        let (config, board) = &self.mazes[listed.maze as usize];
        let config = &configs[*config];
        let constraints = config.constraints();
        let maze = Arc::new(Maze::of(board)?);
        let floor = Floor::<WORDS>::new(&maze);
        let mut meter = Meter::new(Budget::default(), &Control::default(), u64::MAX / 2);
        let mut search = MoveSearch::with_pushes();
        search.run(&floor, constraints, constraints.moves.most, &mut meter).expect("nothing stops it");
        let start = search
            .starts(&floor, constraints)
            .find(|start| (start.boxes, start.player) == (listed.boxes, listed.player));
        let mut candidate = search.candidate(&maze, &start.expect("it was found there"), constraints, 0);
        candidate.moves = candidate.moves.filter(|_| constraints.moves != Band::ANY);

        let result = SearchResult::new(
            vec![candidate],
            meter.expanded(),
            search.arrangements(),
            Stop::Exhausted,
            Trace::default(),
        );
        let timings = Timings { pdbs: Duration::ZERO, search: Duration::ZERO };
        Ok(finish(config, &SearchResult { design: Some(SUMMARY), ..result }, timings, control)?.swap_remove(0))
    }
}

fn shape_of(config: &Config) -> &Shape {
    config.shape().expect("the configuration is for new mazes")
}

/// For each arrangement and region of the player, a random start that meets the constraints. The player is off the goals
/// if that can be.
fn one_for_each_region(
    search: &MoveSearch<WORDS>,
    floor: &Floor<WORDS>,
    config: &Config,
    rng: &mut impl Rng,
) -> Vec<Start<WORDS>> {
    let mut starts: Vec<_> = search.starts(floor, config.constraints()).filter(|start| start.violation == 0).collect();
    starts.shuffle(rng);
    starts.sort_by_key(|start| floor.goals.contains(start.player));
    let mut regions = HashSet::new();
    starts.retain(|start| regions.insert((start.boxes, floor.position(start.boxes, start.player).reach)));
    starts
}
