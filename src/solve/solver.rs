//! The solvers by name.

use std::fmt;
use std::str::FromStr;

use super::built_in::{BuiltIn, Proves};
use super::classic::{Conditions, Textbook};
use super::external::Template;
use super::solvers::{AUTO, MOVES, OPTIMAL, SYMBOLIC};
use crate::base::{Error, Result, serde_as_text};

/// A way to solve levels, parsed from its name. Serde stores it as that name.
///
/// ```
/// assert_eq!("Optimal".parse(), Ok(sokobeta::Solver::Optimal));
/// assert!("cmd:festival {level} -out_dir {dir}".parse::<sokobeta::Solver>().is_ok());
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solver {
    /// `auto`: any solution, as fast as possible, from a portfolio of searches. Under a budget in expansions it always
    /// gives the same answer.
    #[default]
    Auto,
    /// `optimal`: the fewest pushes, proved. When its budget runs out it reports a lower bound.
    Optimal,
    /// `cmd:TEMPLATE`: an external program. Only a budget in time applies to it.
    Command(Template),
    /// `moves`: the least [cost](crate::Solution::cost), proved. Without weights that is the fewest moves.
    Moves,
    /// `bfs`, `iddfs` or `astar`: the fewest moves, by a search over single steps.
    Textbook(Textbook),
    /// `reverse`, or with conditions `reverse:X3Y2`: any solution, by pulling the boxes off the goals.
    Reverse(Conditions),
    /// Several solvers, named with commas as in `auto,optimal`. They race, and the answer is that of the one that needs
    /// the fewest expansions. They share a budget in time, while one in expansions is for each.
    List(SolverList),
    /// `symbolic`: any solution, by a search over sets of states. It suits dense mazes whose parts meet in few squares.
    Symbolic,
}

/// The built-in solvers that take no options, in the order in which `--help` names them.
pub(super) const PLAIN: &[(Solver, &dyn BuiltIn)] =
    &[(Solver::Auto, AUTO), (Solver::Optimal, OPTIMAL), (Solver::Moves, MOVES), (Solver::Symbolic, SYMBOLIC)];

/// Two or more different solvers, of which only the last may be an outside program. Parsing a [`Solver`] is the one way
/// to get it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SolverList(Vec<Solver>);

impl SolverList {
    /// The solvers in the order in which they were named. None is a list itself.
    pub fn solvers(&self) -> &[Solver] {
        &self.0
    }
}

/// What does the work of a [`Solver`].
pub(super) enum Backend<'a> {
    BuiltIn(&'a dyn BuiltIn),
    External(&'a Template),
}

impl Solver {
    pub(super) fn backend(&self) -> Backend<'_> {
        match self {
            Self::Textbook(textbook) => Backend::BuiltIn(textbook),
            Self::Reverse(conditions) => Backend::BuiltIn(conditions),
            Self::Command(template) => Backend::External(template),
            Self::List(_) => unreachable!("a list is taken apart first"),
            plain => Backend::BuiltIn(PLAIN.iter().find(|(solver, _)| solver == plain).expect("it is listed").1),
        }
    }

    /// The solvers of a list, or else this one.
    pub(crate) fn members(&self) -> &[Self] {
        match self {
            Self::List(list) => list.solvers(),
            _ => std::slice::from_ref(self),
        }
    }

    /// The outside program that it is, or that its list has.
    pub(crate) fn program(&self) -> Option<&Template> {
        if let [.., Self::Command(template)] = self.members() { Some(template) } else { None }
    }

    pub(crate) fn runs_program(&self) -> bool {
        self.program().is_some()
    }

    /// The names in a list. A template may hold commas, so it takes all the rest.
    pub(crate) fn split_names(list: &str) -> Vec<&str> {
        let is_template =
            |text: &str| text.split_once(':').is_some_and(|(name, _)| name.trim().eq_ignore_ascii_case("cmd"));
        let mut names = Vec::new();
        let mut rest = list.trim();
        while !is_template(rest)
            && let Some((name, after)) = rest.split_once(',')
        {
            names.push(name.trim());
            rest = after.trim();
        }
        names.push(rest);
        names
    }

    fn named(text: &str) -> Result<Self> {
        let (name, options) = match text.split_once(':') {
            Some((name, options)) => (name, Some(options)),
            None => (text, None),
        };
        match (name.trim().to_ascii_lowercase().as_str(), options) {
            ("cmd", Some(template)) if ends_in_solver(template) => Err(Error::input(
                "a cmd: takes all the rest of a list as its command, so put it last, and name only one",
            )),
            ("cmd", Some(template)) => template.parse().map(Self::Command),
            ("bfs" | "iddfs" | "astar", _) => text.parse().map(Self::Textbook),
            ("reverse", Some(conditions)) => conditions.parse().map(Self::Reverse),
            ("reverse", None) => Ok(Self::Reverse(Conditions::default())),
            (name, None) => {
                let plain = PLAIN.iter().find(|(_, algorithm)| algorithm.name() == name);
                plain.map(|(solver, _)| solver.clone()).ok_or_else(|| unknown_solver(text))
            }
            (_, Some(_)) => Err(unknown_solver(text)),
        }
    }

    /// Whether its solutions are the best by their moves, and not by their pushes.
    pub(crate) fn counts_moves(&self) -> bool {
        let counts_moves = |solver: &Self| matches!(solver.backend(), Backend::BuiltIn(algorithm) if algorithm.proves() == Proves::FewestMoves);
        self.members().iter().all(counts_moves)
    }

    /// The names of the built-in solvers, with their summaries, as `--help` lists them.
    pub(crate) fn describe_built_in() -> String {
        let describe = |algorithm: &dyn BuiltIn| match algorithm.summary() {
            Some(summary) => format!("{} ({summary})", algorithm.name()),
            None => algorithm.name().to_owned(),
        };
        built_in().into_iter().map(describe).collect::<Vec<_>>().join(", ")
    }
}

/// One algorithm for each name: the plain ones, and then those that take options, with their defaults.
fn built_in() -> Vec<&'static dyn BuiltIn> {
    let mut algorithms: Vec<_> = PLAIN.iter().map(|&(_, algorithm)| algorithm).collect();
    algorithms.extend([&Textbook::BFS as &dyn BuiltIn, &Textbook::IDDFS, &Textbook::ASTAR, &Conditions::COMPLETE]);
    algorithms
}

/// Whether the user has put another solver after a template's last placeholder, as in `cmd:solver {level},auto`.
fn ends_in_solver(template: &str) -> bool {
    let last = template.rsplit_once("},").map(|(_, last)| last.trim());
    template.contains("},cmd:") || built_in().into_iter().any(|solver| Some(solver.name()) == last)
}

fn unknown_solver(name: &str) -> Error {
    let known: Vec<&str> = built_in().into_iter().map(BuiltIn::name).collect();
    Error::input(format!("unknown solver {name:?}; the solvers are {} and cmd:TEMPLATE", known.join(", ")))
}

impl FromStr for Solver {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let names = Self::split_names(text);
        if names.len() == 1 {
            return Self::named(text);
        }
        let mut solvers = Vec::new();
        for name in names {
            let solver = Self::named(name)?;
            if !solvers.contains(&solver) {
                solvers.push(solver);
            }
        }
        Ok(if solvers.len() == 1 { solvers.remove(0) } else { Self::List(SolverList(solvers)) })
    }
}

impl fmt::Display for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Self::List(list) = self {
            return f.write_str(&list.0.iter().map(Self::to_string).collect::<Vec<_>>().join(","));
        }
        match (self, self.backend()) {
            (Self::Textbook(textbook), _) => textbook.fmt(f),
            (Self::Reverse(conditions), _) if *conditions != Conditions::default() => write!(f, "reverse:{conditions}"),
            (_, Backend::BuiltIn(algorithm)) => f.write_str(algorithm.name()),
            (_, Backend::External(template)) => write!(f, "cmd:{template}"),
        }
    }
}

serde_as_text!(Solver);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_built_in_solver_has_a_name_of_its_own() {
        let names: Vec<&str> = built_in().into_iter().map(BuiltIn::name).collect();
        for (at, &name) in names.iter().enumerate() {
            assert!(!names[..at].contains(&name), "{name} is listed twice");
            let solver: Solver = name.parse().unwrap();
            assert_eq!(solver.to_string(), name);
        }
    }

    #[test]
    fn serde_stores_the_text_that_users_type() {
        for name in
            ["auto", "astar:none:no-deadlocks", "reverse:X4(2)Y2", "cmd:solver '{level}'", "auto,bfs,cmd:a,b {level}"]
        {
            let solver: Solver = serde_json::from_value(name.into()).unwrap();
            assert_eq!(serde_json::to_value(solver).unwrap(), name);
        }
        assert!(serde_json::from_value::<Solver>("auto:fast".into()).is_err());
    }
}
