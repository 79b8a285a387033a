//! What all formats do with text: decoding it, reading notes and weights, and making it safe to write.

use std::fs::File;
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;
use quick_xml::events::Event;

use super::quota::read_contents;
use crate::base::{Error, Result};
use crate::board::Level;

/// What decoding replaces, and with what, in this order.
const REPLACEMENTS: [(&str, &str); 6] = [
    ("\r\n", "\n"),
    ("\r", "\n"),
    // Two kinds of non-breaking space.
    ("\u{a0}", " "),
    ("\u{202f}", " "),
    // The byte-order mark, which joined files have in their middle too.
    ("\u{feff}", ""),
    // The mark that DOS puts at the end of a file.
    ("\u{1a}", ""),
];

/// Turns the pieces of one file into text whose lines end in `\n`, and whose spaces are plain ones.
#[derive(Default)]
pub(super) struct Decoder {
    encoding: Option<&'static Encoding>,
    /// There is none as long as all bytes have been ASCII, which tells nothing about the encoding.
    decoder: Option<encoding_rs::Decoder>,
    /// Whether the previous piece ended between the two signs of a line end.
    ends_with_return: bool,
}

impl Decoder {
    pub fn decode(&mut self, bytes: &[u8], is_last: bool) -> String {
        self.encoding = self.encoding.or_else(|| declared_encoding(bytes));
        if self.decoder.is_none() && !bytes.is_ascii() {
            // The decoder obeys a byte-order mark if there is one, whatever the encoding.
            self.decoder = Some(self.encoding.unwrap_or_else(|| guess_encoding(bytes, is_last)).new_decoder());
        }
        let mut text = match &mut self.decoder {
            Some(decoder) => {
                let mut text = String::with_capacity(decoder.max_utf8_buffer_length(bytes.len()).unwrap_or_default());
                let _ = decoder.decode_to_string(bytes, &mut text, is_last);
                text
            }
            None => String::from_utf8_lossy(bytes).into_owned(),
        };
        if std::mem::replace(&mut self.ends_with_return, text.ends_with('\r')) && text.starts_with('\n') {
            text.remove(0);
        }
        for (odd, plain) in REPLACEMENTS {
            if text.contains(odd) {
                text = text.replace(odd, plain);
            }
        }
        text
    }
}

/// The text of a whole file.
pub(crate) fn decode(bytes: &[u8]) -> String {
    Decoder::default().decode(bytes, true)
}

/// The text of the file at `path`, which is no file of levels.
pub(crate) fn read_text(path: &Path) -> Result<String> {
    let file = File::open(path).map_err(Error::reading(path))?;
    Ok(decode(&read_contents(&path.display().to_string(), file)?))
}

fn guess_encoding(bytes: &[u8], is_last: bool) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    // A file may have been cut off within a sign, so its end counts as evidence only if there is no other.
    detector.feed(bytes, is_last && bytes[..bytes.len() - 1].is_ascii());
    detector.guess(None, Utf8Detection::Allow)
}

/// The encoding in the XML declaration that `bytes` begin with. One that can be read here is not in UTF-16, whatever it says.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let mut reader = quick_xml::Reader::from_reader(bytes);
    let Ok(Event::Decl(declaration)) = reader.read_event() else { return None };
    Some(Encoding::for_label(declaration.encoding()?.ok()?.as_bytes())?.output_encoding())
}

/// The `notes` of a level from its lines. Empty lines count only between others.
pub(super) fn join_notes<'a>(lines: impl Iterator<Item = &'a str>) -> Option<String> {
    let text: String = lines.flat_map(|line| [line, "\n"]).collect();
    Some(without_controls(text.trim_matches('\n'))).filter(|notes| !notes.is_empty())
}

/// The most bytes of a collection's notes that each of its levels gets. The first level gets them all.
const SHARED_NOTE_BYTES: usize = 1 << 10;

/// Tells, for each of a collection's notes in turn and by its length, whether the levels after the first get it too.
pub(super) fn is_shared_note() -> impl FnMut(usize) -> bool {
    let mut room = SHARED_NOTE_BYTES;
    move |bytes| room.checked_sub(bytes + 1).map(|left| room = left).is_some()
}

/// The lines of the notes of `level`, as they can be written.
pub(super) fn lines_of_notes(level: &Level) -> impl Iterator<Item = String> {
    level.notes.iter().flat_map(|notes| notes.trim_matches('\n').lines()).map(without_controls)
}

/// Replaces with spaces the signs that could steer a terminal, or that XML forbids.
fn without_controls(text: &str) -> String {
    text.replace(|sign: char| (sign.is_control() && !"\t\n".contains(sign)) || "\u{fffe}\u{ffff}".contains(sign), " ")
}

/// Where `part`, which is a slice of `text`, begins.
pub(super) fn offset_in(text: &str, part: &str) -> usize {
    part.as_ptr() as usize - text.as_ptr() as usize
}

/// Replaces control characters with spaces, so that text from a user's file cannot break a line or steer the terminal.
pub(crate) fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// `text` as the content of an XML element, or of an attribute in double quotes. Control characters and non-characters
/// become spaces, since XML forbids most of them even when they are escaped.
pub(super) fn escape_xml(text: &str) -> String {
    quick_xml::escape::escape(one_line(text).replace(['\u{fffe}', '\u{ffff}'], " ")).into_owned()
}
