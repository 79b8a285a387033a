//! The notes in which a .sok file has a record's main values, such as `Bounds: h1=12 h2=14`.

use serde::Deserialize;
use serde::de::value::MapDeserializer;
use serde_json::Value;

use super::fields::Record;
use super::values::{fields_of, plain_text};
use crate::board::Level;

/// The key of a note, and the fields that it shows as `name=value`.
type Note = (&'static str, &'static [&'static str]);

const GENERATOR: Note = ("Generator", &["search", "order", "against", "effort", "seed", "runs", "expanded", "stop"]);

/// The notes that describe the board. Timings are left out, so that equal levels give equal text.
const MEASURES: [Note; 6] = [
    ("Bounds", &Record::BOUNDS),
    ("Sampled", &["sampled_h1", "sampled_h2", "sampled_h3", "sampled_h4"]),
    ("Solver", &["solver", "solver_status", "found_by", "optimal", "lower_bound"]),
    ("Length", &["pushes", "moves", "cost"]),
    ("Difficulty", &Record::DIFFICULTY),
    ("Checksum", &["board_checksum"]),
];

const ESTIMATED: &str = " (estimated)";

impl Record {
    /// The notes that a .sok file gets besides the level's own.
    pub(crate) fn sok_notes(&self) -> Vec<(&'static str, String)> {
        let mut notes = Vec::new();
        // A level that was only copied keeps the source that it has.
        if self.seed.is_some() || self.notes.as_deref().and_then(|notes| value_of(notes, "Source")).is_none() {
            notes.push(("Source", self.level.clone()));
        }
        notes.extend(self.maze_credit().map(|author| ("Maze by", author.to_owned())));
        notes.extend(self.method.clone().map(|method| ("Method", method)));
        let fields = fields_of(self);
        for (key, names) in [GENERATOR].into_iter().chain(MEASURES) {
            let known = names.iter().filter(|&&name| !fields[name].is_null());
            let values: Vec<String> = known.map(|&name| format!("{name}={}", plain_text(&fields[name]))).collect();
            // The lengths follow from the solution, so they alone need no checksum.
            let is_measured = |key: &str| key != "Length" && MEASURES.iter().any(|&(measure, _)| measure == key);
            if !values.is_empty() && (key != "Checksum" || notes.iter().any(|&(key, _)| is_measured(key))) {
                let mark = if key == "Difficulty" && self.difficulty_estimated == Some(true) { ESTIMATED } else { "" };
                notes.push((key, values.join(" ") + mark));
            }
        }
        notes
    }

    /// The record that the notes of `level` hold, if sokobeta wrote them. Its solutions have not been replayed.
    pub(crate) fn from_sok_notes(level: &Level) -> Option<Self> {
        let notes = level.notes.as_deref()?;
        let parsed = notes.lines().filter_map(|line| MEASURES.iter().find_map(|note| parse(line, note)));
        let mut fields: Vec<(&str, Value)> = parsed.flatten().collect();
        let generator = notes.lines().find_map(|line| parse(line, &GENERATOR));
        if fields.is_empty() && generator.is_none() {
            return None;
        }
        let measures = fields.len();
        fields.extend(generator.into_iter().flatten());
        let with_level = |fields: &[(&str, Value)]| {
            let values =
                MapDeserializer::<_, serde_json::Error>::new(fields.iter().map(|(name, value)| (*name, value)));
            Some(Self::deserialize(values).ok()?.of_level(level))
        };
        let generated = (fields.len() > measures).then(|| with_level(&fields)?.with_origin(level)).flatten();
        let mut record = generated.or_else(|| with_level(&fields[..measures]))?;
        let is_estimated = value_of(notes, "Difficulty").is_some_and(|values| values.ends_with(ESTIMATED));
        record.difficulty_estimated = record.difficulty.map(|_| is_estimated);
        record.set_sampled(record.sampled());
        record.solution = level.solutions.first().cloned();
        record.other_solutions = level.solutions.get(1..).filter(|rest| !rest.is_empty()).map(|rest| rest.join(" "));
        Some(record)
    }

    /// The record of a generated level, which has the name and the credits of its maze. There is none if the level has been
    /// given a title or an author of its own, since the record would lose that. How it was made then stays among its notes.
    fn with_origin(mut self, level: &Level) -> Option<Self> {
        let (notes, title, seed) = (self.notes.take()?, self.title.take()?, self.seed?);
        self.level = value_of(&notes, "Source")?.to_owned();
        self.method = value_of(&notes, "Method").map(String::from);
        self.notes = keep_lines(&notes, |line| {
            ["Source", "Method", GENERATOR.0].iter().all(|key| value_of(line, key).is_none())
        });

        let (name, number) = title.rsplit_once(&format!(", seed {seed}")).or_else(|| title.rsplit_once(", variant"))?;
        self.title = (name != self.level).then(|| name.to_owned());
        self.number = number.rsplit(' ').next().and_then(|digits| digits.parse().ok());
        let is_as_written = |record: &Self| {
            let (title, author) = record.title_and_author();
            title == level.title && author == level.author
        };
        // A variant has the author of the level, and any other generated level that of the maze.
        self.author.clone_from(&level.maze_author);
        if !is_as_written(&self) {
            self.author.clone_from(&level.author);
        }
        is_as_written(&self).then_some(self)
    }
}

/// The notes without those that hold measures. They belong in a record's fields, where an edit of the board is noticed.
pub(super) fn without_measures(notes: &str) -> Option<String> {
    keep_lines(notes, |line| MEASURES.iter().all(|note| parse(line, note).is_none()))
}

/// Whether `line` is a note of measures, whose last value may be short of some digits. The checksum needs no such care.
pub(crate) fn may_be_unfinished_measure(line: &str) -> bool {
    MEASURES.iter().filter(|(key, _)| *key != "Checksum").chain([&GENERATOR]).any(|note| parse(line, note).is_some())
}

fn keep_lines(notes: &str, is_kept: impl Fn(&str) -> bool) -> Option<String> {
    let lines: Vec<&str> = notes.split('\n').filter(|line| is_kept(line)).collect();
    Some(lines.join("\n")).filter(|kept| !kept.is_empty())
}

/// The value of the first note with `key`.
fn value_of<'a>(notes: &'a str, key: &str) -> Option<&'a str> {
    notes.lines().find_map(|line| line.strip_prefix(key)?.strip_prefix(": "))
}

/// The fields in a line, if it is this note of ours. A person may have used its key for something else.
fn parse<'a>(line: &'a str, &(key, names): &Note) -> Option<Vec<(&'a str, Value)>> {
    let mut rest = value_of(line, key)?.trim_end_matches(ESTIMATED);
    let field_in = |text: &'a str| text.split_once('=').filter(|(name, _)| names.contains(name));
    let mut fields = Vec::new();
    while !rest.is_empty() {
        let (name, after) = field_in(rest)?;
        // The command of an outside solver has spaces in it, so a value ends only where the next field begins.
        let end = after.match_indices(' ').map(|(at, _)| at).find(|&at| field_in(&after[at + 1..]).is_some());
        let text = &after[..end.unwrap_or(after.len())];
        let value = text.parse().map(Value::Number).or_else(|_| text.parse().map(Value::Bool));
        fields.push((name, value.unwrap_or_else(|_| text.into())));
        rest = after[text.len()..].trim_start();
    }
    Some(fields).filter(|fields| !fields.is_empty())
}
