//! Putting records in the order of their fields.

use std::cmp::Ordering;
use std::str::FromStr;

use serde_json::Value;

use super::Record;
use super::write::{fields, plain};
use crate::error::{Error, Result};

/// Fields, the first deciding, each with whether its largest value goes first: `decomposition,-pushes`.
#[derive(Clone, Debug)]
pub(crate) struct Sorting(Vec<(String, bool)>);

impl FromStr for Sorting {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let known = fields(&Record::default());
        let key = |word: &str| {
            let (name, is_falling) = word.trim().strip_prefix('-').map_or((word.trim(), false), |name| (name, true));
            let field = match name.to_ascii_lowercase().replace('-', "_").as_str() {
                conflicts @ ("2c" | "3c" | "4c") => conflicts.chars().rev().collect(),
                field => field.to_owned(),
            };
            if !known.contains_key(&field) {
                let known: Vec<&str> = known.keys().map(String::as_str).collect();
                return Err(Error::input(format!("unknown field {name:?}; the fields are {}", known.join(", "))));
            }
            Ok((field, is_falling))
        };
        text.split(',').map(key).collect::<Result<_>>().map(Self)
    }
}

impl Sorting {
    pub fn reversed(self) -> Self {
        Self(self.0.into_iter().map(|(field, is_falling)| (field, !is_falling)).collect())
    }

    /// The value of each field in `record`.
    fn values(&self, record: &Record) -> Vec<Value> {
        let fields = fields(record);
        self.0.iter().map(|(field, _)| fields[field].clone()).collect()
    }

    /// The fields that `record` has no value for.
    pub fn missing(&self, record: &Record) -> Vec<&str> {
        let named = self.0.iter().zip(self.values(record));
        named.filter(|(_, value)| value.is_null()).map(|((field, _), _)| field.as_str()).collect()
    }

    /// Equals keep their order, and those that lack a value go last. Also returns the fields that all records lack.
    pub fn sort<T>(&self, items: Vec<T>, record_of: impl Fn(&T) -> &Record) -> (Vec<T>, Vec<&str>) {
        let mut keyed: Vec<_> = items.into_iter().map(|item| (self.values(record_of(&item)), item)).collect();
        keyed.sort_by(|(one, _), (other, _)| {
            let orders = self.0.iter().zip(one.iter().zip(other)).map(|(&(_, is_falling), (one, other))| {
                let order = if is_falling { compare(other, one) } else { compare(one, other) };
                one.is_null().cmp(&other.is_null()).then(order)
            });
            orders.fold(Ordering::Equal, Ordering::then)
        });
        let is_empty = |&at: &usize| !keyed.is_empty() && keyed.iter().all(|(values, _)| values[at].is_null());
        let empty = (0..self.0.len()).filter(is_empty).map(|at| self.0[at].0.as_str()).collect();
        (keyed.into_iter().map(|(_, item)| item).collect(), empty)
    }
}

fn compare(one: &Value, other: &Value) -> Ordering {
    match (one.as_f64(), other.as_f64()) {
        (Some(left), Some(right)) => left.total_cmp(&right).then(one.as_u64().cmp(&other.as_u64())),
        _ => words(&plain(one)).cmp(&words(&plain(other))),
    }
}

/// Runs of digits go by their length first, so that `Level 9` comes before `Level 10`.
fn words(text: &str) -> Vec<(usize, Vec<u8>)> {
    let runs = text.as_bytes().chunk_by(|one, next| one.is_ascii_digit() == next.is_ascii_digit());
    runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { usize::MAX }, run.to_ascii_lowercase())).collect()
}
