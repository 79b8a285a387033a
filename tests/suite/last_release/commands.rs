//! Runs the command lines of `commands.toml`, which says what each key means.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Deserialize;
use serde_json::{Map, Value};

use crate::folder::Scratch;
use crate::program::{Ran, command, feed};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct List {
    /// The names of a record's fields, by type.
    fields: BTreeMap<String, String>,
    command: Vec<Case>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Case {
    run: String,
    exit: i32,
    input: Option<String>,
    #[serde(default)]
    prints: Vec<String>,
    #[serde(default)]
    writes: BTreeMap<String, Vec<String>>,
    records: Option<Vec<Map<String, Value>>>,
    #[serde(default)]
    filled: String,
    #[serde(default)]
    empty: String,
}

impl Case {
    fn run(&self, scratch: &Scratch, stand_ins: &Path) -> Ran {
        let mut search_path = vec![stand_ins.to_owned()];
        search_path.extend(std::env::split_paths(&std::env::var_os("PATH").unwrap()));
        let mut program = command("");
        program.args(shell_words::split(&self.run).unwrap()).current_dir(scratch.path(""));
        program.env("PATH", std::env::join_paths(search_path).unwrap()).env("SCRATCH", scratch.path(""));
        let input = self.input.as_ref().map(|file| scratch.read(file));
        feed(&mut program, &input.unwrap_or_default())
    }

    /// The ways in which the result is not as promised.
    fn faults(&self, ran: &Ran, scratch: &Scratch, fields: &BTreeMap<String, String>) -> Vec<String> {
        if ran.code != Some(self.exit) {
            return vec![format!("the exit code is {:?}: {}", ran.code, ran.err)];
        }
        let mut faults = missing_texts("the output", &ran.out, &self.prints);
        for (file, texts) in &self.writes {
            if !scratch.path(file).is_file() {
                faults.push(format!("there is no {file}"));
            }
            faults.extend(missing_texts(file, &scratch.read(file), texts));
        }
        if let Some(expected) = &self.records {
            let records = ran.records();
            if records.len() != expected.len() {
                faults.push(format!("there are {} records", records.len()));
            }
            for (record, values) in records.iter().zip(expected) {
                faults.extend(wrong_types(record, fields));
                faults.extend(self.wrong_values(record, values));
            }
        }
        faults
    }

    fn wrong_values(&self, record: &Value, values: &Map<String, Value>) -> Vec<String> {
        let changed = values.keys().map(String::as_str).filter(|&field| record[field] != values[field]);
        let not_filled = self.filled.split_whitespace().filter(|&field| record[field].is_null());
        let not_empty = self.empty.split_whitespace().filter(|&field| !record[field].is_null());
        changed.chain(not_filled).chain(not_empty).map(|field| format!("{field} is {}", record[field])).collect()
    }
}

fn missing_texts(place: &str, contents: &str, texts: &[String]) -> Vec<String> {
    texts.iter().filter(|text| !contents.contains(*text)).map(|text| format!("{place} lacks {text:?}")).collect()
}

fn wrong_types(record: &Value, fields: &BTreeMap<String, String>) -> Vec<String> {
    let mut faults = Vec::new();
    for (type_name, names) in fields {
        let has_type = match type_name.as_str() {
            "boolean" => Value::is_boolean,
            "integer" => Value::is_u64,
            "integers" => |value: &Value| value.as_array().is_some_and(|list| list.iter().all(Value::is_u64)),
            "number" => Value::is_number,
            "text" => Value::is_string,
            _ => panic!("{type_name} is no type"),
        };
        for name in names.split_whitespace() {
            if !record.get(name).is_some_and(|value| value.is_null() || has_type(value)) {
                faults.push(format!("{name} is missing, or is no {type_name}"));
            }
        }
    }
    faults
}

#[test]
fn the_documented_command_lines_work() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/suite/last_release");
    let list: List = toml::from_str(&std::fs::read_to_string(folder.join("commands.toml")).unwrap()).unwrap();
    let scratch = Scratch::copy_of(&folder.join("files"));

    let mut faults = Vec::new();
    for case in &list.command {
        let ran = case.run(&scratch, &folder.join("bin"));
        for fault in case.faults(&ran, &scratch, &list.fields) {
            faults.push(format!("sokobeta {}: {fault}", case.run));
        }
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}
