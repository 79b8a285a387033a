//! The flags that choose which solvers `solve` compares.

use crate::base::{Error, Result};
use crate::solve::Solver;

#[derive(clap::Args)]
pub(super) struct SolverFlags {
    #[arg(long = "solver", value_name = "NAMES", default_value = "auto", help = solver_help())]
    lists: Vec<String>,
    /// The estimates of astar [default: manhattan]
    #[arg(long, value_name = "NAMES", value_delimiter = ',', ignore_case = true, value_parser = ["manhattan", "euclidean", "none"])]
    heuristic: Vec<String>,
    /// Whether bfs, iddfs and astar pass over dead cells and frozen boxes [default: on]
    #[arg(long, value_name = "SWITCHES", value_delimiter = ',', ignore_case = true, value_parser = ["on", "off"])]
    deadlocks: Vec<String>,
}

fn solver_help() -> String {
    let built_in = Solver::describe_built_in();
    format!("One or several of {built_in}, reverse:X3Y2 and so on, and last cmd:TEMPLATE (an outside program)")
}

/// A solver's name as the user typed it, and the options that flags have added to it.
struct Variant<'a> {
    name: &'a str,
    options: String,
}

impl SolverFlags {
    /// Each solver once for each choice of the options that it takes, unless its name has options of its own.
    pub fn solvers(&self) -> Result<Vec<Solver>> {
        let heuristics: Vec<String> = self.heuristic.iter().map(|name| format!(":{name}")).collect();
        let switches: Vec<String> = self.deadlocks.iter().map(|switch| deadlock_option(switch).to_owned()).collect();

        let names = self.lists.iter().flat_map(|list| Solver::split_names(list));
        let variants = names.map(|name| Variant { name, options: String::new() }).collect();
        let variants = vary(variants, "heuristic", &heuristics, &["astar"])?;
        let variants = vary(variants, "deadlocks", &switches, &["bfs", "iddfs", "astar"])?;

        let mut solvers = Vec::new();
        for Variant { name, options } in variants {
            let solver = format!("{name}{options}").parse()?;
            if !solvers.contains(&solver) {
                solvers.push(solver);
            }
        }
        Ok(solvers)
    }
}

fn deadlock_option(switch: &str) -> &'static str {
    if switch.eq_ignore_ascii_case("off") { ":no-deadlocks" } else { "" }
}

/// Replaces each variant of the solvers that take `--flag` by one variant for each of the flag's `choices`.
fn vary<'a>(variants: Vec<Variant<'a>>, flag: &str, choices: &[String], takers: &[&str]) -> Result<Vec<Variant<'a>>> {
    if choices.is_empty() {
        return Ok(variants);
    }
    let takes_flag = |variant: &Variant<'_>| takers.iter().any(|taker| taker.eq_ignore_ascii_case(variant.name));
    if !variants.iter().any(takes_flag) {
        return Err(Error::input(format!("--{flag} is only for --solver {}", takers.join(", "))));
    }
    let mut varied = Vec::new();
    for variant in variants {
        if takes_flag(&variant) {
            for choice in choices {
                varied.push(Variant { name: variant.name, options: format!("{}{choice}", variant.options) });
            }
        } else {
            varied.push(variant);
        }
    }
    Ok(varied)
}
