//! The tables of a plan's TOML as keys and plain values, each with its line.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::error::{Error, Result};

/// A key with one value, or with each of a list.
#[derive(Clone)]
pub(super) struct Key {
    pub name: String,
    pub line: usize,
    pub is_list: bool,
    pub values: Vec<Value>,
}

/// A value as it would be typed after a flag.
#[derive(Clone)]
pub(super) struct Value {
    pub text: String,
    pub line: usize,
}

/// The three parts of a plan.
#[derive(Default)]
pub(super) struct Tables {
    pub top: Vec<Key>,
    pub defaults: Vec<Key>,
    /// The line of each `[[job]]`, and its keys.
    pub jobs: Vec<(usize, Vec<Key>)>,
}

/// What is wrong, and on which line.
pub(super) type Problem = (usize, Error);

pub(super) fn read(text: &str, problems: &mut Vec<Problem>) -> Result<Tables, Problem> {
    let ends: Vec<usize> = text.match_indices('\n').map(|(at, _)| at).collect();
    let mut reader = Reader { ends, problems };
    let document = DeTable::parse(text).map_err(|error| {
        let line = reader.line(error.span().map_or(0, |span| span.start));
        let shown: String = text.lines().nth(line - 1).unwrap_or_default().trim().chars().take(80).collect();
        (line, Error::input(format!("{shown:?} is not valid TOML: {}", error.message())))
    })?;
    let mut tables = Tables::default();
    for (name, value) in document.get_ref() {
        let line = reader.line(name.span().start);
        match (&**name.get_ref(), value.get_ref()) {
            ("defaults", DeValue::Table(table)) => tables.defaults = reader.keys(table),
            ("job", DeValue::Array(jobs)) if jobs.iter().all(|job| job.get_ref().is_table()) => {
                for job in jobs.iter() {
                    let keys = job.get_ref().as_table().map(|table| reader.keys(table));
                    tables.jobs.push((reader.line(job.span().start), keys.unwrap_or_default()));
                }
            }
            ("job", _) => reader.refuse(line, "each job must begin with [[job]], in double brackets".to_owned()),
            (name, other) if other.is_table() || other.get(0).is_some_and(|first| first.get_ref().is_table()) => {
                reader.refuse(line, format!("unknown table {name:?}; a plan has [defaults] and [[job]]"));
            }
            (name, _) => tables.top.extend(reader.key(name, line, value)),
        }
    }
    Ok(tables)
}

struct Reader<'a> {
    /// Where each line ends.
    ends: Vec<usize>,
    problems: &'a mut Vec<Problem>,
}

impl Reader<'_> {
    fn line(&self, offset: usize) -> usize {
        1 + self.ends.partition_point(|&end| end < offset)
    }

    fn refuse(&mut self, line: usize, message: String) {
        self.problems.push((line, Error::input(message)));
    }

    fn keys(&mut self, table: &DeTable<'_>) -> Vec<Key> {
        table.iter().filter_map(|(name, value)| self.key(name.get_ref(), self.line(name.span().start), value)).collect()
    }

    fn key(&mut self, name: &str, line: usize, value: &Spanned<DeValue<'_>>) -> Option<Key> {
        let list = value.get_ref().as_array();
        let items = list.map_or(std::slice::from_ref(value), |list| list);
        let plain = |item: &Spanned<DeValue<'_>>| {
            let text = match item.get_ref() {
                DeValue::String(text) => text.to_string(),
                DeValue::Integer(number) => i128::from_str_radix(number.as_str(), number.radix()).ok()?.to_string(),
                DeValue::Float(number) => number.as_str().parse::<f64>().ok()?.to_string(),
                DeValue::Boolean(truth) => truth.to_string(),
                _ => return None,
            };
            Some(Value { text, line: self.line(item.span().start) })
        };
        let values = items.iter().map(plain).collect::<Option<Vec<_>>>().filter(|values| !values.is_empty());
        if values.is_none() {
            self.refuse(line, format!("{name} must be a text, a number, true or false, or a list of at least one"));
        }
        Some(Key { name: name.to_owned(), line, is_list: list.is_some(), values: values? })
    }
}
