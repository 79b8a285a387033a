//! What all formats do with text: decoding it, reading numbers, and making it safe to write.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, Result};

/// Decodes UTF-8, UTF-16 or Windows-1252. Lines then end in `\n`, and spaces are plain ones.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    // 0x1a is the mark that DOS puts at the end of a file.
    const PLAIN: [(&str, &str); 6] =
        [("\r\n", "\n"), ("\r", "\n"), ("\u{a0}", " "), ("\u{202f}", " "), ("\u{feff}", ""), ("\u{1a}", "")];
    let (text, ..) = unmarked_encoding(bytes).decode(bytes);
    PLAIN
        .into_iter()
        .fold(text, |text, (odd, plain)| if text.contains(odd) { text.replace(odd, plain).into() } else { text })
}

/// The encoding to assume if there is no byte-order mark. Boards are ASCII, so in UTF-16 every other byte is zero.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let head = &bytes[..bytes.len().min(4096)];
    let is_zero_at =
        |first: usize| head.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count() > head.len() / 4;
    if is_zero_at(1) {
        UTF_16LE
    } else if is_zero_at(0) {
        UTF_16BE
    } else if is_mostly_utf8(bytes) {
        UTF_8
    } else {
        declared_encoding(head).unwrap_or(WINDOWS_1252)
    }
}

/// That which the first line of an XML file names, unless it cannot be true of these bytes.
fn declared_encoding(head: &[u8]) -> Option<&'static Encoding> {
    let declaration = String::from_utf8_lossy(head.strip_prefix(b"<?xml")?);
    let label = declaration.split('>').next()?.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.output_encoding() != UTF_8)
}

/// Text in Windows-1252 hardly ever forms a UTF-8 sequence by chance, so a stray byte among real ones is damage.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut sequences, mut strays) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sequences += chunk.valid().bytes().filter(|&byte| byte >= 0xC0).count();
        strays += usize::from(!chunk.invalid().is_empty());
    }
    sequences >= strays
}

/// Weights, parted by spaces or commas.
pub(super) fn parse_numbers(text: &str) -> Result<Vec<u32>> {
    let words = text.split([' ', '\t', ',']).filter(|word| !word.is_empty());
    let refuse = |word: &str| Error::input(format!("the weight {word:?} is not a whole number from 0 to {}", u32::MAX));
    words.map(|word| word.parse().map_err(|_| refuse(word))).collect()
}

/// Text from a user's file must not break the line or steer the terminal.
pub(crate) fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// XML has no way to write control characters or non-characters, even escaped.
pub(super) fn for_xml(text: &str) -> String {
    text.replace(|sign: char| sign.is_control() || matches!(sign, '\u{fffe}' | '\u{ffff}'), " ")
}
