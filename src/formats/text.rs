//! What all formats do with text: decoding it, reading weights, and making it safe to write.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    BIG5, EUC_JP, EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251, WINDOWS_1252,
};

use crate::error::{Error, Result};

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

/// The bytes at the start of a file that are searched for signs of its encoding.
const SAMPLE_BYTES: usize = 4096;

/// The most bytes from which the language of a text is guessed.
const MAX_DETECTED_BYTES: usize = 1 << 16;

/// The encodings of other scripts than the Latin one. A few words cannot tell the Latin encodings apart, so for those
/// the commonest is taken.
const OTHER_SCRIPTS: [&Encoding; 6] = [SHIFT_JIS, EUC_JP, GBK, BIG5, EUC_KR, WINDOWS_1251];

/// Decodes Unicode, Windows-1252, or an older encoding of Chinese, Japanese, Korean or Russian. Lines then end in `\n`, and spaces are plain ones.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    // `decode` obeys a byte-order mark if there is one, whatever the guess.
    let (mut text, ..) = guess_encoding(bytes).decode(bytes);
    for (odd, plain) in REPLACEMENTS {
        if text.contains(odd) {
            text = text.replace(odd, plain).into();
        }
    }
    text
}

/// The first line with a word in a script whose encoding had to be guessed, if there are too few such words to be sure.
pub(super) fn line_of_doubtful_encoding(bytes: &[u8]) -> Option<usize> {
    const SURE_BYTES: usize = 8;
    let first = bytes.windows(2).position(|pair| !pair[0].is_ascii() && !pair[1].is_ascii())?;
    let is_unicode = Encoding::for_bom(bytes).is_some() || [UTF_8, UTF_16LE, UTF_16BE].contains(&guess_encoding(bytes));
    let is_few = bytes.iter().filter(|byte| !byte.is_ascii()).nth(SURE_BYTES - 1).is_none();
    (is_few && !is_unicode && declared_encoding(bytes).is_none())
        .then(|| bytes[..first].split(|&byte| byte == b'\n').count())
}

fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(SAMPLE_BYTES)];
    // Boards are ASCII, so in UTF-16 every other byte is zero. A file that is padded with zeros has them in both places.
    let zeros_from = |first: usize| sample.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let has_zeros_from = |first: usize| zeros_from(first) > zeros_from(1 - first) + sample.len() / 4;
    if has_zeros_from(1) {
        UTF_16LE
    } else if has_zeros_from(0) {
        UTF_16BE
    } else if str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        let (valid, invalid) = count_utf8_sequences(bytes);
        // Chinese and Japanese text forms many UTF-8 sequences by chance, and Windows-1252 hardly any.
        let declared = || declared_encoding(sample).filter(|_| valid < invalid);
        let other_script = || detect_other_script(bytes).filter(|_| valid < 4 * invalid);
        declared().or_else(other_script).unwrap_or(if valid >= invalid { UTF_8 } else { WINDOWS_1252 })
    }
}

fn detect_other_script(bytes: &[u8]) -> Option<&'static Encoding> {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let mut sample = Vec::new();
    for line in bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii()) {
        sample.extend(line.iter().take(MAX_DETECTED_BYTES - sample.len()));
    }
    detector.feed(&sample, false);
    // A word in those scripts has a byte beyond ASCII in every sign, where a Latin word has an accent here and there.
    let is_high = |at: usize| sample.get(at).is_some_and(|byte| !byte.is_ascii());
    let has_word = (0..sample.len()).any(|at| is_high(at) && (is_high(at + 1) || (is_high(at + 2) && is_high(at + 4))));
    Some(detector.guess(None, Utf8Detection::Deny)).filter(|guess| has_word && OTHER_SCRIPTS.contains(guess))
}

/// The encoding that the declaration of an XML file names. UTF-8 and UTF-16 are not believed, since the caller has
/// already ruled them out.
fn declared_encoding(sample: &[u8]) -> Option<&'static Encoding> {
    let text = String::from_utf8_lossy(sample.strip_prefix(b"<?xml")?);
    let declaration = text.split('>').next()?;
    let (_, after_key) = declaration.split_once("encoding")?;
    let label = after_key.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.output_encoding() != UTF_8)
}

/// The valid and the invalid UTF-8 sequences of several bytes.
fn count_utf8_sequences(bytes: &[u8]) -> (usize, usize) {
    const LEAST_LEADING_BYTE: u8 = 0xC0;
    let mut valid = 0;
    let mut invalid = 0;
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().bytes().filter(|&byte| byte >= LEAST_LEADING_BYTE).count();
        invalid += usize::from(!chunk.invalid().is_empty());
    }
    (valid, invalid)
}

/// Where `part`, which is a slice of `text`, begins.
pub(super) fn offset_in(text: &str, part: &str) -> usize {
    part.as_ptr() as usize - text.as_ptr() as usize
}

/// Whole numbers with spaces or commas between them.
pub(super) fn parse_weights(text: &str) -> Result<Vec<u32>> {
    let words = text.split([' ', '\t', ',']).filter(|word| !word.is_empty());
    let refuse = |word: &str| Error::input(format!("the weight {word:?} is not a whole number from 0 to {}", u32::MAX));
    words.map(|word| word.parse().map_err(|_| refuse(word))).collect()
}

/// Replaces control characters with spaces, so that text from a user's file cannot break a line or steer the terminal.
pub(crate) fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// `text` as the content of an XML element, or of an attribute in double quotes. Control characters and non-characters
/// become spaces, since XML forbids most of them even when they are escaped.
pub(super) fn escape_xml(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for sign in text.chars() {
        match sign {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\u{fffe}' | '\u{ffff}' => escaped.push(' '),
            _ if sign.is_control() => escaped.push(' '),
            _ => escaped.push(sign),
        }
    }
    escaped
}
