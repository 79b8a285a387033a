//! From a file's bytes to plain lines.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes UTF-8, UTF-16 or Windows-1252. Lines then end in `\n`, and spaces are plain ones.
pub(crate) fn decode(bytes: &[u8]) -> String {
    let (text, ..) = unmarked_encoding(bytes).decode(bytes);
    text.replace("\r\n", "\n").replace('\r', "\n").replace(['\u{a0}', '\u{202f}'], " ").replace('\u{feff}', "")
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
        WINDOWS_1252
    }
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

/// XML has no way to write control characters or non-characters, even escaped.
pub(super) fn for_xml(text: &str) -> String {
    text.replace(|sign: char| sign.is_control() || matches!(sign, '\u{fffe}' | '\u{ffff}'), " ")
}
