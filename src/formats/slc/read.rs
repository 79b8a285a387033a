//! Reading an SLC collection, which may be damaged.

use std::collections::HashSet;

use quick_xml::escape::{resolve_xml_entity, unescape};
use quick_xml::events::attributes::Attribute;
use quick_xml::events::{BytesEnd, BytesRef, BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::write::{DEFAULT_TITLE, NOTES_MARK, OWN_DESCRIPTION};
use crate::base::{Error, Result};
use crate::board::Level;
use crate::formats::quota::{BoardError, MAX_BOARD_LINES};
use crate::formats::reading::Reading;
use crate::formats::text::{is_shared_note, join_notes};

/// The attributes of a level or a collection that are no notes.
const OTHER_ATTRIBUTES: [&str; 5] = ["Id", "Width", "Height", "MaxWidth", "MaxHeight"];

/// The levels in `text`, or `None` if it is not such a collection.
pub(crate) fn read(text: &str, reading: &mut Reading<'_>) -> Option<Result<Vec<Result<Level>>>> {
    if !is_collection(text) {
        return None;
    }
    let elements = LevelElements::new(text);
    Some(reading.read_each(elements, LevelElement::into_level))
}

fn is_collection(text: &str) -> bool {
    let start = text.trim_start();
    let has_prolog = ["<?xml", "<!--", "<!DOCTYPE"].iter().any(|mark| start.starts_with(mark));
    start.starts_with("<SokobanLevels") || (has_prolog && text.contains("<SokobanLevels"))
}

/// What a `Level` element holds.
struct LevelElement {
    line: usize,
    title: Option<String>,
    author: Option<String>,
    rows: Vec<Row>,
    solutions: Vec<String>,
    notes: Vec<String>,
    /// What is wrong with the XML of the element.
    fault: Option<Error>,
}

/// An `L` element.
struct Row {
    line: usize,
    text: String,
}

impl LevelElement {
    fn into_level(self, name: String, reading: &mut Reading<'_>) -> Result<Level> {
        let Self { line, title, author, rows, solutions, notes, fault } = self;
        let notes = join_notes(notes.iter().map(String::as_str));
        reading.quota.add_notes(notes.as_ref().map_or(0, String::len))?;
        let at_line = |line: usize, error: Error| error.at_line(&name, line);
        if let Some(fault) = fault {
            return Err(at_line(line, fault));
        }
        let lines: Vec<&str> = rows.iter().map(|row| row.text.as_str()).collect();
        match reading.read_xsb(&lines) {
            Ok(board) => Ok(Level { title, author, solutions, notes, line: Some(line), ..Level::new(name, board) }),
            Err(BoardError { line_index, error }) => {
                Err(at_line(rows.get(line_index).map_or(line, |row| row.line), error.with_remedy(None)))
            }
        }
    }
}

/// The `Level` elements of a text. Entities that a file defines are not expanded, so no text can grow.
struct LevelElements<'a> {
    text: &'a str,
    reader: Reader<&'a [u8]>,
    /// The offset up to which the lines have been counted.
    counted_bytes: usize,
    /// The number of the line at that offset.
    line: usize,
    /// The author of the levels that name none.
    collection_author: Option<String>,
    /// The notes of the whole file, and the number of those that come before its first `LevelCollection`.
    collection_notes: Vec<String>,
    file_notes: Option<usize>,
    /// The text so far of the latest element that is no row.
    content: String,
    /// The level whose end has not been read yet.
    open_level: Option<LevelElement>,
    is_in_row: bool,
    /// Whether the latest end tag was that of the whole document.
    is_root_closed: bool,
    is_finished: bool,
}

impl<'a> LevelElements<'a> {
    fn new(text: &'a str) -> Self {
        let mut reader = Reader::from_str(text);
        let config = reader.config_mut();
        // The reader does not match the end tags, so that a missing one loses only its own level.
        config.check_end_names = false;
        config.allow_unmatched_ends = true;
        config.allow_dangling_amp = true;
        config.expand_empty_elements = true;
        Self {
            text,
            reader,
            counted_bytes: 0,
            line: 1,
            collection_author: None,
            collection_notes: Vec::new(),
            file_notes: None,
            content: String::new(),
            open_level: None,
            is_in_row: false,
            is_root_closed: false,
            is_finished: false,
        }
    }

    /// The number of the line that the reader has reached.
    fn current_line(&mut self) -> usize {
        let position = (self.reader.buffer_position() as usize).clamp(self.counted_bytes, self.text.len());
        let new_bytes = &self.text.as_bytes()[self.counted_bytes..position];
        self.line += new_bytes.iter().filter(|&&byte| byte == b'\n').count();
        self.counted_bytes = position;
        self.line
    }

    /// A level that begins on the current line.
    fn new_level(&mut self, title: Option<String>, author: Option<String>) -> LevelElement {
        let author = author.or_else(|| self.collection_author.clone());
        LevelElement {
            line: self.current_line(),
            title,
            author,
            rows: Vec::new(),
            solutions: Vec::new(),
            notes: Vec::new(),
            fault: None,
        }
    }

    /// Takes in a start tag. If a level begins while another is open, that other one is returned with a fault.
    fn start(&mut self, tag: &BytesStart<'_>) -> Option<LevelElement> {
        let is_named = |name: &str| tag.local_name().as_ref().eq_ignore_ascii_case(name);
        self.content.clear();
        if is_named("LevelCollection") {
            let file_notes = *self.file_notes.get_or_insert(self.collection_notes.len());
            self.collection_notes.truncate(file_notes);
            self.collection_notes.extend(notes_in(tag, &[]));
            self.collection_author = attribute(tag, "Copyright");
        } else if is_named("Level") {
            let level = self.new_level(attribute(tag, "Id"), attribute(tag, "Copyright"));
            let level = LevelElement { notes: notes_in(tag, &["Copyright"]), ..level };
            if let Some(unclosed) = self.open_level.replace(level) {
                return Some(LevelElement { fault: Some(Error::input("the level has no </Level>")), ..unclosed });
            }
        } else if is_named("L") {
            self.start_row();
        }
        None
    }

    fn start_row(&mut self) {
        let line = self.current_line();
        self.is_in_row = false;
        if let Some(level) = &mut self.open_level
            && level.rows.len() <= MAX_BOARD_LINES
        {
            level.rows.push(Row { line, text: String::new() });
            self.is_in_row = true;
        }
    }

    /// Adds `text` to the open row, or to another element.
    fn add_text(&mut self, text: &str) {
        if self.is_in_row
            && let Some(row) = self.open_level.as_mut().and_then(|level| level.rows.last_mut())
        {
            row.text.push_str(text);
        } else {
            self.content.push_str(text);
        }
    }

    /// Takes in the `text` of an element that is called `name`, or of an XML comment.
    fn add_note(&mut self, name: &str, text: &str) {
        let text = text.trim().lines().map(str::trim).collect::<Vec<_>>().join("\n");
        match &mut self.open_level {
            _ if text.is_empty() => {}
            Some(level) if name.eq_ignore_ascii_case("Solution") => level.solutions.push(text),
            Some(level) => level.notes.push(format!("{name}: {text}")),
            None if text == OWN_DESCRIPTION => {
                self.collection_notes.retain(|note| note.strip_prefix("Collection: ") != Some(DEFAULT_TITLE));
            }
            None if name.eq_ignore_ascii_case("Title") => self.collection_notes.push(format!("Collection: {text}")),
            None => self.collection_notes.push(format!("{name}: {text}")),
        }
    }

    fn add_comment(&mut self, text: &str) {
        let own = text.strip_prefix(NOTES_MARK).and_then(|notes| unescape(notes.strip_suffix(' ')?).ok());
        match (own, &mut self.open_level) {
            (Some(notes), Some(level)) => level.notes.push(notes.into_owned()),
            _ => self.add_note("Comment", text),
        }
    }

    fn add_reference(&mut self, reference: &BytesRef<'_>) {
        match reference.resolve_char_ref() {
            Ok(Some('\u{a0}')) => self.add_text(" "),
            Ok(Some(sign)) => self.add_text(sign.encode_utf8(&mut [0; 4])),
            _ => match resolve_xml_entity(reference) {
                Some(sign) => self.add_text(sign),
                // Any other entity stays as it is written, and a board is then refused for its unknown signs.
                None => self.add_text(&format!("&{};", &**reference)),
            },
        }
    }

    /// Takes in an end tag, and returns the level that it completes.
    fn end(&mut self, tag: &BytesEnd<'_>) -> Option<LevelElement> {
        if tag.local_name().as_ref().eq_ignore_ascii_case("Level") && self.open_level.is_some() {
            let mut level = self.open_level.take()?;
            // A level that has been through this format before may have the collection's notes already.
            let own: HashSet<String> = level.notes.iter().flat_map(|note| note.lines()).map(String::from).collect();
            level.notes.extend(self.collection_notes.iter().filter(|&note| !own.contains(note)).cloned());
            let mut is_shared = is_shared_note();
            self.collection_notes.retain(|note| is_shared(note.len()));
            self.content.clear();
            return Some(level);
        }
        let content = std::mem::take(&mut self.content);
        self.add_note(tag.local_name().as_ref(), &content);
        self.is_in_row = false;
        self.is_root_closed = tag.local_name().as_ref() == "SokobanLevels";
        None
    }

    /// Ends the reading. The fault goes to the open level, or else to one more level after the last.
    fn give_up(&mut self, cause: &str) -> LevelElement {
        self.is_finished = true;
        let level = self.open_level.take().unwrap_or_else(|| self.new_level(None, None));
        LevelElement { fault: Some(Error::input(format!("the XML is broken from here on: {cause}"))), ..level }
    }
}

impl Iterator for LevelElements<'_> {
    type Item = LevelElement;

    fn next(&mut self) -> Option<LevelElement> {
        let mut level = None;
        while level.is_none() && !self.is_finished {
            match self.reader.read_event() {
                Ok(Event::Start(tag)) => level = self.start(&tag),
                Ok(Event::End(tag)) => level = self.end(&tag),
                Ok(Event::Text(text)) => self.add_text(&text.xml10_content()),
                Ok(Event::CData(text)) => self.add_text(&text.xml10_content()),
                Ok(Event::Comment(text)) if self.open_level.is_some() || self.file_notes.is_none() => {
                    self.add_comment(&text.xml10_content())
                }
                Ok(Event::GeneralRef(reference)) => self.add_reference(&reference),
                Ok(Event::Eof) if self.is_root_closed && self.open_level.is_none() => self.is_finished = true,
                Ok(Event::Eof) => level = Some(self.give_up("it ends too soon")),
                Ok(_) => {}
                Err(error) => level = Some(self.give_up(&error.to_string())),
            }
        }
        level
    }
}

/// The value of the attribute `name`, unless it is missing or blank.
fn attribute(tag: &BytesStart<'_>, name: &str) -> Option<String> {
    let mut attributes = tag.attributes();
    let found =
        attributes.with_checks(false).flatten().find(|attribute| attribute.key.as_ref().eq_ignore_ascii_case(name))?;
    Some(value_of(&found).trim().to_owned()).filter(|value| !value.is_empty())
}

/// The notes in the attributes of `tag`, but for those that are `used` otherwise.
fn notes_in(tag: &BytesStart<'_>, used: &[&str]) -> Vec<String> {
    let note_of = |attribute: Attribute<'_>| {
        let (name, value) = (attribute.key.as_ref(), value_of(&attribute));
        if value.is_empty() || OTHER_ATTRIBUTES.iter().chain(used).any(|other| name.eq_ignore_ascii_case(other)) {
            return None;
        }
        Some(format!("{name}: {}", value.trim()))
    };
    tag.attributes().with_checks(false).flatten().filter_map(note_of).collect()
}

fn value_of(attribute: &Attribute<'_>) -> String {
    attribute.normalized_value(XmlVersion::Implicit1_0).unwrap_or_else(|_| attribute.value.clone()).into_owned()
}
