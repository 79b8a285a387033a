//! The list that `--order` takes.

use std::fmt;
use std::str::FromStr;

use super::feature::Feature;
use super::features::{self, FEATURES};
use crate::base::{Error, Result, serde_as_text};
use crate::heuristic::MAX_PATTERN_SIZE;
use crate::rate::human::Measure;

/// The values of a list are packed into 128 bits, and a longer list would leave too few for each.
const MAX_TERMS: usize = 9;

/// One entry of the list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Term {
    /// It depends on the states that were generated before, so it guides a search but does not rank its answers.
    Novelty,
    /// A bare `h`, which stands for the lower bound of the list's largest pattern size.
    LargestBound,
    Feature(&'static Feature),
    /// It is known only once all states of the maze are.
    Measure(Measure),
}

/// The features by which states are compared, larger first: any list of `novelty`, `h`, `h1` to `h4`, `2C` to `4C`.
///
/// On a maze so small that all its states can be searched, it may also name these [measures](crate::Difficulty) for
/// people: `optimal_pushes`, `counterintuitive`, `box_changes`, `decomposition` and `model_steps`.
///
/// ```
/// let order: sokobeta::Order = "Novelty, 4c, h".parse()?;
/// assert_eq!(order.to_string(), "novelty,4C,h");
/// assert!("5C".parse::<sokobeta::Order>().is_err());
/// # Ok::<(), sokobeta::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Order {
    pub(super) terms: Vec<Term>,
}

impl Order {
    /// The paper's best list, `novelty,4C,h`, or its like for smaller patterns.
    pub(in crate::generate) fn beta(pattern_size: usize) -> Self {
        let terms = match pattern_size {
            0 | 1 => vec![Term::Novelty, Term::Feature(features::lower_bound(1))],
            size => vec![Term::Novelty, Term::Feature(features::conflicts(size)), Term::LargestBound],
        };
        Self { terms }
    }

    /// The lower bound of one pattern size, alone.
    pub(in crate::generate) fn lower_bound(pattern_size: usize) -> Self {
        let term = match pattern_size {
            MAX_PATTERN_SIZE.. => Term::LargestBound,
            size => Term::Feature(features::lower_bound(size.max(1))),
        };
        Self { terms: vec![term] }
    }

    /// The list of an algorithm that ranks states by other means than features.
    pub(in crate::generate) fn empty() -> Self {
        Self { terms: Vec::new() }
    }

    pub(in crate::generate) fn is_empty(&self) -> bool {
        self.terms.is_empty()
    }

    /// The pattern sizes that its features ask for.
    fn named_pattern_sizes(&self) -> impl Iterator<Item = usize> {
        let sizes = self.terms.iter().flat_map(|term| match term {
            Term::Feature(feature) => feature.pattern_sizes,
            _ => &[],
        });
        sizes.copied()
    }

    /// The size of the largest patterns that it needs. With no size named, `h` means `h4`.
    pub(in crate::generate) fn largest_pattern_size(&self) -> usize {
        if let Some(size) = self.named_pattern_sizes().max() {
            return size;
        }
        let is_novelty_alone = self.terms == [Term::Novelty];
        if is_novelty_alone || self.terms.contains(&Term::LargestBound) { MAX_PATTERN_SIZE } else { 1 }
    }

    /// The pattern sizes whose bounds must be computed for each state, smallest first.
    pub(in crate::generate) fn pattern_sizes(&self) -> Vec<usize> {
        let mut sizes: Vec<usize> = self.named_pattern_sizes().collect();
        sizes.push(self.largest_pattern_size());
        sizes.sort_unstable();
        sizes.dedup();
        sizes
    }

    pub(crate) fn by_difficulty() -> Self {
        Self { terms: vec![Term::Measure(Measure::named("difficulty"))] }
    }

    /// Whether it names only measures for people, all of which are `such`.
    pub(in crate::generate) fn is_only(&self, such: fn(Measure) -> bool) -> bool {
        self.terms.iter().all(|term| matches!(term, Term::Measure(measure) if such(*measure)))
    }

    /// The measures for people that it names.
    pub(crate) fn measures(&self) -> impl Iterator<Item = Measure> {
        self.terms.iter().filter_map(|term| match term {
            Term::Measure(measure) => Some(*measure),
            _ => None,
        })
    }

    pub(crate) fn has_measures(&self) -> bool {
        self.measures().next().is_some()
    }

    /// The same list with a bare `h` written out.
    pub(crate) fn explicit(&self) -> Self {
        let largest = Term::Feature(features::lower_bound(self.largest_pattern_size()));
        let write_out = |&term: &Term| if term == Term::LargestBound { largest } else { term };
        Self { terms: self.terms.iter().map(write_out).collect() }
    }

    /// The explicit list that picks the answer: this one without novelty, or `h4` if nothing else is left.
    pub(crate) fn score(&self) -> Self {
        let mut score = self.explicit();
        score.terms.retain(|&term| term != Term::Novelty);
        if score.is_empty() {
            score.terms.push(Term::Feature(features::lower_bound(MAX_PATTERN_SIZE)));
        }
        score
    }

    pub(crate) fn leads_with_conflicts(&self) -> bool {
        matches!(self.terms.first(), Some(Term::Feature(feature)) if features::is_conflicts(feature))
    }
}

impl Term {
    fn all() -> impl Iterator<Item = Self> {
        let features = FEATURES.iter().copied().flatten().map(Self::Feature);
        let measures = Measure::ALL.iter().copied().map(Self::Measure);
        [Self::Novelty, Self::LargestBound].into_iter().chain(features).chain(measures)
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Novelty => "novelty",
            Self::LargestBound => "h",
            Self::Feature(feature) => feature.name,
            Self::Measure(measure) => measure.name(),
        }
    }

    fn parse(name: &str) -> Result<Self> {
        let spelling = name.replace('-', "_");
        Self::all().find(|term| term.name().eq_ignore_ascii_case(&spelling)).ok_or_else(|| {
            let [features, measures] = feature_names();
            Error::input(format!("unknown feature {name:?}; the features are {features}, {measures}"))
        })
    }
}

/// The names that a list may hold, for messages and help: those for any maze, and those of the measures for people.
pub(crate) fn feature_names() -> [String; 2] {
    let mut names = vec![Term::Novelty.name().to_owned(), Term::LargestBound.name().to_owned()];
    for family in FEATURES {
        match family {
            [first, _, .., last] => names.push(format!("{} to {}", first.name, last.name)),
            _ => names.extend(family.iter().map(|feature| feature.name.to_owned())),
        }
    }
    let measures: Vec<&str> = Measure::ALL.iter().map(|measure| measure.name()).collect();
    [names.join(", "), measures.join(", ")]
}

impl FromStr for Order {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut terms = Vec::new();
        for name in text.split(',') {
            let term = Term::parse(name.trim())?;
            if terms.contains(&term) {
                return Err(Error::input(format!("the feature {} is named twice", term.name())));
            }
            terms.push(term);
        }
        if terms.len() > MAX_TERMS {
            return Err(Error::input(format!("a list has at most {MAX_TERMS} features")));
        }
        Ok(Self { terms })
    }
}

impl fmt::Display for Order {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<&str> = self.terms.iter().map(|term| term.name()).collect();
        f.write_str(&names.join(","))
    }
}

serde_as_text!(Order);
