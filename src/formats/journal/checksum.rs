//! The checksum that ends each line of a journal. It is the line's last field, so the line is still JSON.

use crate::base::{Error, Result};

const FIELD: &str = r#","checksum":""#;
const CHECKSUM_BYTES: usize = 8;

/// A JSON object that has fields, with the checksum of those added.
pub(crate) fn with_checksum(object: &str) -> String {
    let fields = object.strip_suffix('}').expect("a line is an object");
    format!("{fields}{FIELD}{}\"}}", hex_digest(fields.as_bytes(), CHECKSUM_BYTES))
}

/// Fails if the checksum of a line is wrong. The lines of release 0.1.0 have none, and pass.
pub(super) fn verify_checksum(line: &[u8]) -> Result<()> {
    // Within a JSON string the field's quotes would be escaped, so no user's text can pass for it.
    let Some(start) = line.windows(FIELD.len()).rposition(|bytes| bytes == FIELD.as_bytes()) else { return Ok(()) };
    let (fields, rest) = line.split_at(start);
    if !rest[FIELD.len()..].starts_with(hex_digest(fields, CHECKSUM_BYTES).as_bytes()) {
        return Err(Error::input("its checksum is wrong"));
    }
    Ok(())
}

/// The first `length` bytes of a SHA-256 digest, in hexadecimal.
pub(crate) fn hex_digest(bytes: &[u8], length: usize) -> String {
    hmac_sha256::Hash::hash(bytes)[..length].iter().map(|byte| format!("{byte:02x}")).collect()
}
