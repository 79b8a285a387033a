//! The solvers that `solve` compares.

use crate::error::{Error, Result};
use crate::solve::Solver;

#[derive(clap::Args)]
pub(super) struct Lineup {
    /// One or several of auto (any solution, fast), optimal (fewest pushes), moves (least cost), bfs, iddfs, astar,
    /// reverse, reverse:X3Y2 and so on, and last cmd:TEMPLATE (an outside program)
    #[arg(long = "solver", value_name = "NAMES", default_value = "auto")]
    lists: Vec<String>,
    /// The estimates of astar [default: manhattan]
    #[arg(long, value_name = "NAMES", value_delimiter = ',', ignore_case = true, value_parser = ["manhattan", "euclidean", "none"])]
    heuristic: Vec<String>,
    /// Whether bfs, iddfs and astar pass over dead cells and frozen boxes [default: on]
    #[arg(long, value_name = "SWITCHES", value_delimiter = ',', ignore_case = true, value_parser = ["on", "off"])]
    deadlocks: Vec<String>,
}

/// The names in a list. A template may hold commas, so it takes all the rest.
fn names(list: &str) -> impl Iterator<Item = &str> {
    let mut rest = Some(list);
    std::iter::from_fn(move || {
        let list = rest?.trim_start();
        let is_template = list.get(..4).is_some_and(|kind| kind.eq_ignore_ascii_case("cmd:"));
        let parted = list.split_once(',').filter(|_| !is_template);
        rest = parted.map(|(_, rest)| rest);
        Some(parted.map_or(list, |(name, _)| name))
    })
}

impl Lineup {
    /// Each solver once for each choice of the options that it takes, unless its name has options of its own.
    pub fn solvers(&self) -> Result<Vec<Solver>> {
        let heuristics: Vec<String> = self.heuristic.iter().map(|name| format!(":{name}")).collect();
        let option = |switch: &String| if switch.eq_ignore_ascii_case("off") { ":no-deadlocks" } else { "" }.to_owned();
        let switches: Vec<String> = self.deadlocks.iter().map(option).collect();
        let mut variants: Vec<String> =
            self.lists.iter().flat_map(|list| names(list)).map(|it| it.trim().into()).collect();
        let flags = [("heuristic", heuristics, &["astar"][..]), ("deadlocks", switches, &["bfs", "iddfs", "astar"])];
        let mut kinds: Vec<String> = variants.iter().map(|name| name.to_ascii_lowercase()).collect();
        for (flag, options, takers) in flags.iter().filter(|(_, options, _)| !options.is_empty()) {
            if !kinds.iter().any(|kind| takers.contains(&kind.as_str())) {
                return Err(Error::input(format!("--{flag} is only for --solver {}", takers.join(", "))));
            }
            let vary = |(name, kind): (&String, &String)| {
                let options = if takers.contains(&kind.as_str()) { &options[..] } else { &[String::new()] };
                options.iter().map(|option| (format!("{name}{option}"), kind.clone())).collect::<Vec<_>>()
            };
            (variants, kinds) = variants.iter().zip(&kinds).flat_map(vary).unzip();
        }
        let mut solvers = Vec::new();
        for solver in variants.iter().map(|name| name.parse()) {
            solvers.extend(Some(solver?).filter(|solver| !solvers.contains(solver)));
        }
        Ok(solvers)
    }
}
