//! The fields of a record or of a summary's row by name, and their values as text.

use std::sync::LazyLock;

use serde::Serialize;
use serde_json::{Map, Value};

use super::fields::Record;
use crate::base::{Error, Result};

/// The names of a record's stored fields, in their sequence.
pub(crate) static ALL_FIELDS: LazyLock<Vec<String>> = LazyLock::new(|| {
    let json = serde_json::to_string(&Record::default()).expect("a record has only plain values");
    // No value of an empty record has a comma or a colon.
    json.split(',').filter_map(|field| field.split('"').nth(1)).map(String::from).collect()
});

/// The stored fields of a struct by name. They keep their sequence only in the program, which has `serde_json` do so.
pub(crate) fn fields_of(item: &impl Serialize) -> Map<String, Value> {
    match serde_json::to_value(item) {
        Ok(Value::Object(fields)) => fields,
        _ => unreachable!("a struct of plain values becomes an object"),
    }
}

/// Fails unless records have `field`. The error quotes the user's own spelling, which is `typed`.
pub(crate) fn check_field(field: &str, typed: &str) -> Result<()> {
    if ALL_FIELDS.iter().any(|known| known == field) {
        Ok(())
    } else {
        Err(Error::input(format!("unknown field {typed:?}; the fields are {}", ALL_FIELDS.join(", "))))
    }
}

/// A value without the quotes and brackets of JSON. A missing value is empty.
pub(crate) fn plain_text(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(plain_text).collect::<Vec<_>>().join(" "),
        other => other.to_string(),
    }
}
