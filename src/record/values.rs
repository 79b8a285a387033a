//! The fields of a record or of a summary's row by name, and their values as text.

use std::sync::LazyLock;

use serde::Serialize;
use serde_json::{Map, Value};

use super::fields::Record;
use crate::error::{Error, Result};
use crate::formats::guard_formula;

/// The names of a record's stored fields, in their sequence.
pub(super) static ALL_FIELDS: LazyLock<Vec<String>> = LazyLock::new(|| {
    let json = serde_json::to_string(&Record::default()).expect("a record has only plain values");
    // No value of an empty record has a comma or a colon.
    json.split(',').filter_map(|field| field.split('"').nth(1)).map(String::from).collect()
});

/// The stored fields of a struct by name. They keep their sequence only in the program, which has `serde_json` do so.
pub(super) fn fields_of(item: &impl Serialize) -> Map<String, Value> {
    match serde_json::to_value(item) {
        Ok(Value::Object(fields)) => fields,
        _ => unreachable!("a struct of plain values becomes an object"),
    }
}

/// Fails unless records have `field`. The error quotes the user's own spelling, which is `typed`.
pub(super) fn check_field(field: &str, typed: &str) -> Result<()> {
    if ALL_FIELDS.iter().any(|known| known == field) {
        Ok(())
    } else {
        Err(Error::input(format!("unknown field {typed:?}; the fields are {}", ALL_FIELDS.join(", "))))
    }
}

/// A value without the quotes and brackets of JSON. A missing value is empty.
pub(super) fn plain_text(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(plain_text).collect::<Vec<_>>().join(" "),
        other => other.to_string(),
    }
}

/// One line of CSV, in which a spreadsheet can take no entry for a formula.
pub(super) fn csv_line(entries: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<u8> {
    const INFALLIBLE: &str = "writing one row into memory cannot fail";
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(entries.into_iter().map(|entry| guard_formula(entry.as_ref()).into_owned())).expect(INFALLIBLE);
    writer.into_inner().expect(INFALLIBLE)
}
