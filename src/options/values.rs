//! The values of options that have no type of their own in the library. Each is written in one fixed spelling.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use serde::{Deserialize, Deserializer};

use crate::base::serde_as_text;
use crate::base::units::{exact_size, parse_boxes, parse_count, parse_dimensions, parse_size, parse_time};
use crate::generate::Area;
use crate::solve::Solver;

/// Defines a type around a value, from the functions that read and write that as text.
macro_rules! value {
    ($name:ident($inner:ty) $(: $also:ident)?, $parse:expr, |$value:pat_param| $text:expr) => {
        #[derive(Clone, PartialEq $(, $also)?)]
        pub(crate) struct $name(pub $inner);

        impl FromStr for $name {
            type Err = String;

            fn from_str(text: &str) -> Result<Self, String> {
                $parse(text).map(Self)
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                let Self($value) = self;
                f.write_str(&$text)
            }
        }

        serde_as_text!($name);
    };
}

value!(Count(u64): Copy, parse_count, |count| count.to_string());
value!(Runs(u32): Copy, parse_runs, |runs| runs.to_string());
value!(Seed(u64): Copy, parse, |seed| seed.to_string());
value!(Size(u64): Copy, parse_size, |bytes| exact_size(*bytes));
value!(Time(Duration): Copy, parse_time, |time| humantime::format_duration(*time).to_string().replace(' ', ""));
value!(Threads(usize): Copy, parse_threads, |threads| threads.to_string());
value!(Dimensions((usize, usize)): Copy, parse_dimensions, |(width, height)| format!("{width}x{height}"));
value!(Boxes((usize, usize)): Copy, parse_boxes, |(least, most)| match least == most {
    true => least.to_string(),
    false => format!("{least}..{most}"),
});
value!(SolverOrNone(Option<Solver>), parse_solver, |solver| solver
    .as_ref()
    .map_or("none".to_owned(), Solver::to_string));

fn parse<T: FromStr<Err: fmt::Display>>(text: &str) -> Result<T, String> {
    text.parse().map_err(|error: T::Err| error.to_string())
}

fn parse_runs(text: &str) -> Result<u32, String> {
    u32::try_from(parse_count(text)?).map_err(|_| format!("expected at most {}", u32::MAX))
}

fn parse_threads(text: &str) -> Result<usize, String> {
    text.parse().ok().filter(|count| (1..=4096).contains(count)).ok_or_else(|| "expected 1 to 4096".to_owned())
}

fn parse_solver(name: &str) -> Result<Option<Solver>, String> {
    if name.eq_ignore_ascii_case("none") { Ok(None) } else { parse(name).map(Some) }
}

/// Reads a flag that takes no value, whose key has `true` or `false`.
pub(super) fn switch<'de, D: Deserializer<'de>>(deserializer: D) -> Result<bool, D::Error> {
    String::deserialize(deserializer)?.parse().map_err(|_| serde::de::Error::custom("expected true or false"))
}

/// Reads areas with spaces between them.
pub(super) fn areas<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Area>, D::Error> {
    String::deserialize(deserializer)?.split(' ').map(|area| area.parse().map_err(serde::de::Error::custom)).collect()
}
