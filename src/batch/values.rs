//! The tables of a plan's TOML as keys and plain values, each with its line.

use toml::Spanned;
use toml::de::{DeArray, DeTable, DeValue};

use crate::base::{Error, Result};

/// The most characters of a line that are shown in a message about its syntax.
const MAX_SHOWN_LENGTH: usize = 80;

/// A key with its one value, or with the values of its list. There is always at least one.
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
    /// The keys above the first table.
    pub top: Vec<Key>,
    pub defaults: Vec<Key>,
    pub jobs: Vec<JobTable>,
}

/// One `[[job]]`.
pub(super) struct JobTable {
    pub line: usize,
    pub keys: Vec<Key>,
}

/// What is wrong on one line.
#[derive(PartialEq)]
pub(super) struct Problem {
    pub line: usize,
    pub error: Error,
}

/// Fails if `text` is not TOML. A key or a table that no plan can have is left out, and added to `problems`.
pub(super) fn read(text: &str, problems: &mut Vec<Problem>) -> Result<Tables, Problem> {
    let line_ends = text.match_indices('\n').map(|(offset, _)| offset).collect();
    let mut reader = Reader { line_ends, problems };
    match DeTable::parse(text) {
        Ok(document) => Ok(reader.tables(document.get_ref())),
        Err(error) => {
            let line = reader.line_at(error.span().map_or(0, |span| span.start));
            let written = text.lines().nth(line - 1).unwrap_or_default().trim();
            let shown: String = written.chars().take(MAX_SHOWN_LENGTH).collect();
            Err(Problem { line, error: Error::input(format!("{shown:?} is not valid TOML: {}", error.message())) })
        }
    }
}

struct Reader<'a> {
    /// The offset of each newline.
    line_ends: Vec<usize>,
    problems: &'a mut Vec<Problem>,
}

impl Reader<'_> {
    fn line_at(&self, offset: usize) -> usize {
        1 + self.line_ends.partition_point(|&end| end < offset)
    }

    fn line_of<T>(&self, item: &Spanned<T>) -> usize {
        self.line_at(item.span().start)
    }

    fn refuse(&mut self, line: usize, message: String) {
        self.problems.push(Problem { line, error: Error::input(message) });
    }

    fn tables(&mut self, document: &DeTable<'_>) -> Tables {
        let mut tables = Tables::default();
        for (name, value) in document {
            let line = self.line_of(name);
            let name: &str = name.get_ref();
            match value.get_ref() {
                DeValue::Table(table) if name == "defaults" => tables.defaults = self.keys(table),
                DeValue::Array(jobs) if name == "job" && jobs.iter().all(|job| job.get_ref().is_table()) => {
                    tables.jobs = self.jobs(jobs);
                }
                _ if name == "job" => {
                    self.refuse(line, "each job must begin with [[job]], in double brackets".to_owned());
                }
                other if is_table_or_list_of_tables(other) => {
                    self.refuse(line, format!("unknown table {name:?}; a plan has [defaults] and [[job]]"));
                }
                _ => tables.top.extend(self.key(name, line, value)),
            }
        }
        tables
    }

    fn jobs(&mut self, jobs: &DeArray<'_>) -> Vec<JobTable> {
        let mut read = Vec::new();
        for job in jobs.iter() {
            if let Some(table) = job.get_ref().as_table() {
                read.push(JobTable { line: self.line_of(job), keys: self.keys(table) });
            }
        }
        read
    }

    fn keys(&mut self, table: &DeTable<'_>) -> Vec<Key> {
        table.iter().filter_map(|(name, value)| self.key(name.get_ref(), self.line_of(name), value)).collect()
    }

    /// Gives `None`, and notes a problem, unless the value is plain or a list of plain values.
    fn key(&mut self, name: &str, line: usize, value: &Spanned<DeValue<'_>>) -> Option<Key> {
        let list = value.get_ref().as_array();
        let items: &[Spanned<DeValue<'_>>] = match list {
            Some(list) => list,
            None => std::slice::from_ref(value),
        };
        let values: Option<Vec<Value>> = items.iter().map(|item| self.plain_value(item)).collect();
        match values {
            Some(values) if !values.is_empty() => {
                Some(Key { name: name.to_owned(), line, is_list: list.is_some(), values })
            }
            _ => {
                self.refuse(line, format!("{name} must be a text, a number, true or false, or a list of at least one"));
                None
            }
        }
    }

    fn plain_value(&self, item: &Spanned<DeValue<'_>>) -> Option<Value> {
        let text = match item.get_ref() {
            DeValue::String(text) => text.to_string(),
            DeValue::Integer(number) => i128::from_str_radix(number.as_str(), number.radix()).ok()?.to_string(),
            DeValue::Float(number) => number.as_str().parse::<f64>().ok()?.to_string(),
            DeValue::Boolean(truth) => truth.to_string(),
            _ => return None,
        };
        Some(Value { text, line: self.line_of(item) })
    }
}

fn is_table_or_list_of_tables(value: &DeValue<'_>) -> bool {
    value.is_table() || value.get(0).is_some_and(|first| first.get_ref().is_table())
}
