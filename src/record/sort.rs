//! Sorting records by their fields.

use std::cmp::Ordering;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::str::FromStr;

use serde_json::Value;
use tempfile::SpooledTempFile;

use super::fields::Record;
use super::values::{check_field, fields_of, plain_text};
use crate::base::{Error, ErrorKind, Remedy, Result};

/// The fields to sort by, as in `decomposition,-pushes`. A later field only breaks the ties of those before it.
#[derive(Clone, Debug)]
pub(crate) struct Sorting {
    keys: Vec<SortKey>,
}

#[derive(Clone, Debug)]
struct SortKey {
    field: String,
    is_descending: bool,
}

impl FromStr for Sorting {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let keys = text.split(',').map(SortKey::parse).collect::<Result<_>>()?;
        Ok(Self { keys })
    }
}

impl SortKey {
    fn parse(word: &str) -> Result<Self> {
        let word = word.trim();
        let is_descending = word.starts_with('-');
        let name = word.strip_prefix('-').unwrap_or(word);
        let field = match name.to_ascii_lowercase().replace('-', "_").as_str() {
            // `--order` spells the conflicts as the paper does, so that spelling works here too.
            "2c" => "c2".to_owned(),
            "3c" => "c3".to_owned(),
            "4c" => "c4".to_owned(),
            field => field.to_owned(),
        };
        check_field(&field, name)?;
        Ok(Self { field, is_descending })
    }

    /// A missing value goes last in either direction.
    fn compare(&self, one: &Value, other: &Value) -> Ordering {
        let ascending = compare_values(one, other);
        let by_value = if self.is_descending { ascending.reverse() } else { ascending };
        one.is_null().cmp(&other.is_null()).then(by_value)
    }
}

impl Sorting {
    /// The same fields, each in the other direction.
    pub fn reversed(mut self) -> Self {
        for key in &mut self.keys {
            key.is_descending = !key.is_descending;
        }
        self
    }

    /// The fields that `record` has no value for.
    pub fn missing(&self, record: &Record) -> Vec<&str> {
        let fields = fields_of(record);
        self.keys.iter().map(|key| key.field.as_str()).filter(|&field| fields[field].is_null()).collect()
    }

    /// The value that `record` has for each key.
    fn values(&self, record: &Record) -> Box<[Value]> {
        let fields = fields_of(record);
        self.keys.iter().map(|key| fields[&key.field].clone()).collect()
    }

    fn compare(&self, one: &[Value], other: &[Value]) -> Ordering {
        let mut by_key = self.keys.iter().enumerate().map(|(at, key)| key.compare(&one[at], &other[at]));
        by_key.find(|ordering| ordering.is_ne()).unwrap_or(Ordering::Equal)
    }
}

/// The most bytes of records that a [`Sorter`] holds in memory.
const SPOOLED_BYTES: usize = 2 << 20;

/// Sorts any number of records stably. They wait in a temporary file, and only their keys take memory.
pub(crate) struct Sorter<'a> {
    sorting: &'a Sorting,
    memory: usize,
    file: SpooledTempFile,
    length: u64,
    entries: Vec<Entry>,
    key_bytes: usize,
    has_warnings: bool,
}

/// A record's values for the keys, and its place in the file.
struct Entry {
    values: Box<[Value]>,
    offset: u64,
    length: usize,
}

impl<'a> Sorter<'a> {
    pub fn new(sorting: &'a Sorting, memory: usize) -> Self {
        let file = SpooledTempFile::new(SPOOLED_BYTES);
        Self { sorting, memory, file, length: 0, entries: Vec::new(), key_bytes: 0, has_warnings: false }
    }

    /// About the memory that it holds.
    pub fn bytes(&self) -> usize {
        self.key_bytes + self.entries.capacity() * size_of::<Entry>()
    }

    pub fn add(&mut self, record: Record) -> Result<()> {
        let text = serde_json::to_vec(&(&record, &record.warnings)).expect("a record has only plain values");
        self.file.write_all(&text).map_err(failed)?;
        let values = self.sorting.values(&record);
        let bytes_of = |value: &Value| size_of::<Value>() + value.as_str().map_or(0, str::len);
        self.key_bytes += values.iter().map(bytes_of).sum::<usize>();
        self.entries.push(Entry { values, offset: self.length, length: text.len() });
        self.length += text.len() as u64;
        self.has_warnings |= !record.warnings.is_empty();
        if self.bytes() > self.memory {
            let message = format!("{} levels are too many to sort in this memory", self.entries.len());
            return Err(Error::new(ErrorKind::Memory, message).with_remedy(Remedy::Memory));
        }
        Ok(())
    }

    /// Sorting by a field that no record has is a mistake, unless the records' warnings explain why they lack it.
    pub fn into_sorted(self) -> Result<impl Iterator<Item = Result<Record>>> {
        let Self { sorting, mut file, mut entries, has_warnings, .. } = self;
        for (at, key) in sorting.keys.iter().enumerate().filter(|_| !entries.is_empty() && !has_warnings) {
            if entries.iter().all(|entry| entry.values[at].is_null()) {
                return Err(Error::input(format!("no level has a value for {} to sort by", key.field)));
            }
        }
        entries.sort_unstable_by(|one, other| {
            sorting.compare(&one.values, &other.values).then(one.offset.cmp(&other.offset))
        });
        let mut read = move |entry: Entry| {
            let mut text = vec![0; entry.length];
            file.seek(SeekFrom::Start(entry.offset))?;
            file.read_exact(&mut text)?;
            let (record, warnings) = serde_json::from_slice(&text)?;
            Ok(Record { warnings, ..record })
        };
        Ok(entries.into_iter().map(move |entry| read(entry).map_err(failed)))
    }
}

fn failed(error: io::Error) -> Error {
    Error::io("cannot keep the records in a temporary file to sort them", &error)
}

fn compare_values(one: &Value, other: &Value) -> Ordering {
    match (one.as_f64(), other.as_f64()) {
        // Large seeds can differ and yet be equal as floats.
        (Some(left), Some(right)) => left.total_cmp(&right).then(one.as_u64().cmp(&other.as_u64())),
        _ => alphanumeric_sort::compare_str(plain_text(one).to_lowercase(), plain_text(other).to_lowercase()),
    }
}
