//! How serde stores a record: its typed fields, and then a field for each registered measure that has none.
//!
//! A derive could add the measures only with `#[serde(flatten)]`. That buffers every unknown field of a file, fails on
//! some that can simply be skipped, and keeps a CSV error from naming its column.

use std::fmt;
use std::sync::LazyLock;

use serde::de::{self, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde::ser::SerializeStruct;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::fields::Record;
use crate::formats::records::numbers;
use crate::rate::human::Measure;

/// Weights in any of the forms that files have them in.
#[derive(Deserialize)]
#[serde(transparent)]
struct Weights(#[serde(deserialize_with = "numbers")] Option<Vec<u32>>);

/// The value of `$field`, from an expression that can read any type.
macro_rules! value_of {
    (weights, $read:expr) => {{
        let Weights(weights) = $read;
        weights
    }};
    ($field:ident, $read:expr) => {
        $read
    };
}

/// Defines all that depends on the list of typed fields.
macro_rules! stored_fields {
    ($($field:ident,)*) => {
        const TYPED_FIELDS: &[&str] = &[$(stringify!($field)),*];

        /// The name of a field in a file.
        #[derive(Deserialize)]
        #[serde(field_identifier)]
        #[allow(non_camel_case_types)]
        enum Key {
            $($field,)*
            Other(String),
        }

        fn write_typed_fields<S: SerializeStruct>(record: &Record, out: &mut S) -> Result<(), S::Error> {
            // This pattern does not compile if a field of the record is missing from the list.
            let Record { $($field,)* other_measures: _, improved_from: _, design: _, original: _, warnings: _ } = record;
            $(out.serialize_field(stringify!($field), $field)?;)*
            Ok(())
        }

        /// Reads fields that come with their names, as in JSON and CSV.
        fn read_named_fields<'de, A: MapAccess<'de>>(record: &mut Record, mut map: A) -> Result<(), A::Error> {
            #[derive(Default)]
            struct Seen {
                $($field: bool,)*
            }
            let mut seen = Seen::default();
            while let Some(key) = map.next_key()? {
                match key {
                    $(Key::$field => {
                        if seen.$field {
                            return Err(de::Error::duplicate_field(stringify!($field)));
                        }
                        seen.$field = true;
                        record.$field = value_of!($field, map.next_value()?);
                    })*
                    Key::Other(name) => read_other_field(record, name, &mut map)?,
                }
            }
            Ok(())
        }

        /// Reads the typed fields by their places, as binary formats store them. The list may end early.
        fn read_listed_fields<'de, A: SeqAccess<'de>>(record: &mut Record, list: &mut A) -> Result<(), A::Error> {
            $(if let Some(value) = list.next_element()? {
                record.$field = value_of!($field, value);
            })*
            Ok(())
        }
    };
}

// This is the sequence of the columns in every file, so it only grows at the end.
stored_fields! {
    version, level, title, author, boxes, weights, board, solution, pushes, moves, h1, h2, h3, h4, c2, c3, c4,
    sampled_h1, sampled_h2, sampled_h3, sampled_h4, sampled_c2, sampled_c3, sampled_c4, search, order, seed, runs,
    expanded, generated, stop, table_seconds, search_seconds, solver, solver_status, solver_seconds, solver_expanded,
    optimal, cost, states, live_states, maze_states, optimal_pushes, counterintuitive, box_changes, decomposition,
    model_steps, lower_bound, method, trace, original_board, original_h1, original_h2, original_h3, original_h4,
    against, effort, number, bonus, other_solutions, found_by, difficulty_estimated, maze_author,
}

impl Serialize for Record {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut out = serializer.serialize_struct("Record", ALL_FIELDS.len())?;
        write_typed_fields(self, &mut out)?;
        for measure in Measure::without_field() {
            let value = self.measure(measure.name());
            if measure.is_whole() {
                out.serialize_field(measure.name(), &value.map(|value| value as u64))?;
            } else {
                out.serialize_field(measure.name(), &value)?;
            }
        }
        out.end()
    }
}

impl<'de> Deserialize<'de> for Record {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_struct("Record", &ALL_FIELDS, RecordVisitor)
    }
}

/// The names of all stored fields.
pub(super) static ALL_FIELDS: LazyLock<Vec<&str>> =
    LazyLock::new(|| TYPED_FIELDS.iter().copied().chain(Measure::without_field().map(Measure::name)).collect());

/// Builds a record in which every field that the file lacks has its default value.
struct RecordVisitor;

impl<'de> Visitor<'de> for RecordVisitor {
    type Value = Record;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("struct Record")
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Record, A::Error> {
        let mut record = Record::default();
        read_named_fields(&mut record, map)?;
        Ok(record)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Record, A::Error> {
        let mut record = Record::default();
        read_listed_fields(&mut record, &mut list)?;
        for measure in Measure::without_field() {
            if let Some(Some(value)) = list.next_element_seed(MeasureValue(measure))? {
                record.other_measures.insert(measure.name().to_owned(), value);
            }
        }
        Ok(record)
    }
}

/// Reads the value of a measure that has no typed field, or skips that of an unknown field.
fn read_other_field<'de, A: MapAccess<'de>>(record: &mut Record, name: String, map: &mut A) -> Result<(), A::Error> {
    let Some(measure) = Measure::without_field().find(|measure| measure.name() == name) else {
        map.next_value::<IgnoredAny>()?;
        return Ok(());
    };
    if let Some(value) = map.next_value_seed(MeasureValue(measure))? {
        record.other_measures.insert(name, value);
    }
    Ok(())
}

/// Reads a whole number or a decimal, whichever the measure has.
struct MeasureValue(Measure);

impl<'de> DeserializeSeed<'de> for MeasureValue {
    type Value = Option<f64>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Option<f64>, D::Error> {
        let Self(measure) = self;
        if measure.is_whole() {
            Ok(Option::<u64>::deserialize(deserializer)?.map(|count| count as f64))
        } else {
            Option::deserialize(deserializer)
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    #[test]
    fn no_measure_takes_the_name_of_another_field() {
        let distinct: HashSet<&str> = super::ALL_FIELDS.iter().copied().collect();
        assert_eq!(distinct.len(), super::ALL_FIELDS.len());
    }
}
