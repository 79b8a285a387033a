//! What must hold for any input to a parser. The fuzzer calls these, and so does a seeded test.

use std::fmt::{Debug, Display};
use std::str::FromStr;

use sokobeta::{Band, Board, Format, Legend, Level, Order, ReadOptions, Record, RecordWriter, Search, Solver};

/// What is read from `text` is written in a form that reads the same.
fn comes_back<T: FromStr<Err: Debug> + Display + PartialEq + Debug>(text: &str) {
    if let Ok(value) = text.parse::<T>() {
        assert_eq!(value.to_string().parse::<T>().unwrap(), value);
    }
}

/// A file of levels in any format, and the solutions in it.
pub fn levels(bytes: &[u8]) {
    let mut options = ReadOptions::default();
    levels_with(bytes, options);
    records_come_back(bytes);
    options.enclose = true;
    if let Some(&legend) = [None, Some(Legend::RAGEN), Some(Legend::GYM_SOKOBAN)].get(bytes.len() % 6) {
        options.legend = legend;
        levels_with(bytes, options);
    }
}

/// A record that has been read can be written, and then reads the same.
fn records_come_back(bytes: &[u8]) {
    let Some(record) = sokobeta::parse_records("f", bytes).unwrap_or_default().into_iter().flatten().next() else {
        return;
    };
    let mut writer = RecordWriter::new(Vec::new(), Format::Json);
    writer.write_record(&record).unwrap();
    let again = sokobeta::parse_records("f", &writer.finish().unwrap()).unwrap().remove(0);
    // A board that is no level may be written in a way that is not recognised again.
    if let Ok(again) = again {
        assert_eq!((again.h1, again.seed, again.solution), (record.h1, record.seed, record.solution));
    }
}

fn levels_with(bytes: &[u8], options: ReadOptions) {
    let levels = options.parse_levels("f", bytes).unwrap_or_default();
    // The levels in a .zip file are named after its members.
    if bytes.starts_with(b"PK") {
        return;
    }
    for (read, number) in levels.into_iter().zip(1..) {
        let level = match read {
            Ok(level) => level,
            Err(error) => {
                assert!(error.to_string().starts_with(&format!("f:{number} (line ")), "{error}");
                continue;
            }
        };
        assert!(level.name == format!("f:{number}") && level.board.width().max(level.board.height()) <= 128);
        let text = level.board.to_string();
        assert_eq!(text.parse::<Board>().unwrap().to_string(), text);
        for solution in level.solutions.iter().filter_map(|steps| sokobeta::replay(&level.board, steps).ok()) {
            assert_eq!(sokobeta::replay(&level.board, solution.as_str()), Ok(solution));
        }
        if number == 1 {
            notes_come_back(&level);
        }
    }
}

/// Whatever the notes of a level hold, the formats with a place for them give them back, and take nothing from them.
pub fn notes_come_back(level: &Level) {
    let mut plain = Level::new("f", "5#|#@$.#|5#".parse().unwrap());
    // These signs are read back as plain spaces, or not at all.
    let is_odd = |sign: char| {
        (sign.is_control() && !"\t\n".contains(sign)) || "\u{a0}\u{202f}\u{feff}\u{fffe}\u{ffff}".contains(sign)
    };
    plain.notes = level.notes.as_ref().map(|notes| notes.replace(is_odd, " "));
    let record = Record::from_level(&plain);
    for format in [Format::Sok, Format::Slc] {
        let mut text = Vec::new();
        let mut writer = RecordWriter::new(&mut text, format);
        writer.write_record(&record).and_then(|()| writer.write_record(&record)).unwrap();
        writer.finish().unwrap();
        let read = sokobeta::parse_levels("f", &text).unwrap();
        assert_eq!(read.len(), 2);
        for read in read.into_iter().map(Result::unwrap) {
            let [notes, written] = [&read.notes, &record.notes].map(|notes| notes.as_deref().unwrap_or_default());
            let written = written.trim_matches('\n');
            assert!(
                [written, format!("Source: f\n{written}").trim_end_matches('\n')].contains(&notes),
                "{format}: {notes:?}"
            );
            assert_eq!((&read.board, read.title.as_deref(), read.author), (&plain.board, Some("f"), None));
            assert!(read.solutions.is_empty());
        }
    }
}

/// A board, or the value of a flag.
pub fn names(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    comes_back::<Board>(&text);
    comes_back::<Band>(&text);
    comes_back::<Legend>(&text);
    comes_back::<Order>(&text);
    comes_back::<Search>(&text);
    comes_back::<Solver>(&text);
}
