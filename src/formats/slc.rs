//! The XML collections of Sokoban for Windows and most players since.

use maud::html;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::text::for_xml;
use super::{Namer, Quota};
use crate::board::{Level, MAX_SIDE};
use crate::error::{Error, Result};

pub(crate) const HEAD: &str = "<?xml version=\"1.0\" encoding=\"utf-8\"?>
<SokobanLevels>
  <Title>Levels</Title>
  <Description>Written by sokobeta</Description>
  <LevelCollection Copyright=\"\">
";

pub(crate) const TAIL: &str = "  </LevelCollection>\n</SokobanLevels>\n";

/// One level, to stand between the head and the tail.
pub(crate) fn write(level: &Level) -> String {
    let (board, title) = (&level.board, for_xml(level.title.as_ref().unwrap_or(&level.name)));
    let element = html! {
        "    "
        Level Id=(title) Width=(board.width()) Height=(board.height()) Copyright=[level.author.as_deref().map(for_xml)] {
            @for row in board.to_string().lines() { "\n      " L { (row) } }
            "\n    "
        }
        "\n"
    };
    element.into_string()
}

/// A `Level` element.
struct Entry {
    line: usize,
    title: Option<String>,
    author: Option<String>,
    /// Each with its line.
    rows: Vec<(usize, String)>,
    fault: Option<Error>,
}

/// Goes through the elements. No entity is expanded but XML's own five, so no text grows.
struct Entries<'a> {
    text: &'a str,
    reader: Reader<&'a [u8]>,
    /// The bytes whose lines are counted, and the line after them.
    counted: (usize, usize),
    author: Option<String>,
    open: Option<Entry>,
    is_in_row: bool,
    /// Whether the last end was that of the whole collection.
    is_closed: bool,
    is_over: bool,
}

/// The levels in `text`, or `None` if it is not such a collection.
pub(super) fn read(text: &str, name_of: Namer<'_>) -> Option<Result<Vec<Result<Level>>>> {
    let start = text.trim_start();
    let is_xml = ["<?xml", "<!--", "<!DOCTYPE"].iter().any(|mark| start.starts_with(mark));
    if !(start.starts_with("<SokobanLevels") || is_xml && text.contains("<SokobanLevels")) {
        return None;
    }
    let mut reader = Reader::from_str(text);
    // Ends are matched here, so that one that is missing loses only its level.
    (reader.config_mut().check_end_names, reader.config_mut().allow_unmatched_ends) = (false, true);
    (reader.config_mut().allow_dangling_amp, reader.config_mut().expand_empty_elements) = (true, true);
    let entries = Entries {
        text,
        reader,
        counted: (0, 1),
        author: None,
        open: None,
        is_in_row: false,
        is_closed: false,
        is_over: false,
    };
    Some(Quota::default().gather(entries, |Entry { line, title, author, rows, fault }, number, quota| {
        let name = name_of(number);
        let at_row = |row: usize, error: Error| {
            error.at(format_args!("{name} (line {})", rows.get(row).map_or(line, |it| it.0)))
        };
        if let Some(fault) = fault {
            return Err(at_row(rows.len(), fault));
        }
        let board = quota.board(rows.iter().map(|(_, row)| row.as_str())).map_err(|(row, error)| at_row(row, error))?;
        Ok(Level { title, author, line: Some(line), ..Level::new(name, board) })
    }))
}

fn attribute(element: &BytesStart<'_>, name: &str) -> Option<String> {
    let mut attributes = element.attributes();
    let found = attributes.with_checks(false).flatten().find(|it| it.key.as_ref().eq_ignore_ascii_case(name))?;
    let value = found.normalized_value(XmlVersion::Implicit1_0).unwrap_or_else(|_| found.value.clone());
    Some(value.trim().to_owned()).filter(|value| !value.is_empty())
}

impl Entries<'_> {
    fn line(&mut self) -> usize {
        let (from, to) =
            (self.counted.0, (self.reader.buffer_position() as usize).clamp(self.counted.0, self.text.len()));
        self.counted =
            (to, self.counted.1 + self.text.as_bytes()[from..to].iter().filter(|&&byte| byte == b'\n').count());
        self.counted.1
    }

    fn entry(&mut self, element: Option<&BytesStart<'_>>) -> Entry {
        let [title, author] = ["Id", "Copyright"].map(|name| attribute(element?, name));
        Entry {
            line: self.line(),
            title,
            author: author.or_else(|| self.author.clone()),
            rows: Vec::new(),
            fault: None,
        }
    }
}

impl Iterator for Entries<'_> {
    type Item = Entry;

    fn next(&mut self) -> Option<Entry> {
        while !self.is_over {
            let event = self.reader.read_event();
            let named = |name: &str| matches!(&event, Ok(Event::Start(it)) if it.local_name().as_ref().eq_ignore_ascii_case(name));
            let (begins_level, begins_row, begins_all) = (named("Level"), named("L"), named("LevelCollection"));
            let mut add = |text: &str| {
                let open = self.open.as_mut().filter(|_| self.is_in_row);
                open.and_then(|entry| entry.rows.last_mut()).into_iter().for_each(|row| row.1.push_str(text));
            };
            match event {
                Ok(Event::Start(element)) if begins_all => self.author = attribute(&element, "Copyright"),
                Ok(Event::Start(element)) if begins_level => {
                    let entry = self.entry(Some(&element));
                    if let Some(unclosed) = self.open.replace(entry) {
                        return Some(Entry { fault: Some(Error::input("the level has no </Level>")), ..unclosed });
                    }
                }
                Ok(Event::Start(_)) if begins_row => {
                    let line = self.line();
                    // These are enough for the board to be refused.
                    let open = self.open.as_mut().filter(|entry| entry.rows.len() <= 4 * MAX_SIDE);
                    self.is_in_row = open.map(|entry| entry.rows.push((line, String::new()))).is_some();
                }
                Ok(Event::Text(text)) => add(&text.xml10_content()),
                Ok(Event::CData(text)) => add(&text.xml10_content()),
                // An entity that is not known stays as it is, and is refused as a sign.
                Ok(Event::GeneralRef(name)) => match name.resolve_char_ref() {
                    Ok(Some('\u{a0}')) => add(" "),
                    Ok(Some(sign)) => add(sign.encode_utf8(&mut [0; 4])),
                    _ => add(&format!("&{};", &*name)),
                },
                Ok(Event::End(end))
                    if end.local_name().as_ref().eq_ignore_ascii_case("Level") && self.open.is_some() =>
                {
                    return self.open.take();
                }
                Ok(Event::End(end)) => {
                    self.is_in_row = false;
                    self.is_closed = end.local_name().as_ref() == "SokobanLevels";
                }
                Ok(Event::Eof) if self.is_closed && self.open.is_none() => self.is_over = true,
                Ok(Event::Eof) | Err(_) => {
                    let cause = event.err().map_or("it ends too soon".to_owned(), |error| error.to_string());
                    let fault = Some(Error::input(format!("the XML is broken from here on: {cause}")));
                    self.is_over = true;
                    return Some(Entry { fault, ..self.open.take().unwrap_or_else(|| self.entry(None)) });
                }
                Ok(_) => {}
            }
        }
        None
    }
}
