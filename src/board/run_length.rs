//! The run-length code of rows and of solutions.

use std::borrow::Cow;

use crate::base::{Error, Result};

/// The most brackets that may be open at once.
const MAX_NESTING: usize = 64;

/// A sign or a group in brackets, which is to be repeated.
struct Repeat {
    /// Where its first copy begins in the plain text.
    start: usize,
    times: usize,
}

/// Writes out counts and groups: `3r2(lU)` becomes `rrrlUlU`. Refuses to make more than `limit` bytes.
pub(super) fn expand_run_lengths(text: &str, limit: usize) -> Result<Cow<'_, str>> {
    let too_long = || Error::input(format!("the text expands to more than the limit of {limit} signs"));
    if !text.bytes().any(|byte| byte.is_ascii_digit() || byte == b'(' || byte == b')') {
        return if text.len() > limit { Err(too_long()) } else { Ok(Cow::Borrowed(text)) };
    }
    let mut plain = String::new();
    let mut open_groups: Vec<Repeat> = Vec::new();
    // The number that has been read, and is waiting for its sign or group.
    let mut count: Option<usize> = None;
    for sign in text.chars() {
        let Repeat { start, times } = match sign {
            '0'..='9' => {
                let number = count.unwrap_or(0) * 10 + (sign as usize - '0' as usize);
                if number > limit {
                    return Err(too_long());
                }
                count = Some(number);
                continue;
            }
            '(' if open_groups.len() >= MAX_NESTING => {
                return Err(Error::input(format!("brackets are nested more than {MAX_NESTING} deep")));
            }
            '(' => {
                open_groups.push(Repeat { start: plain.len(), times: count.take().unwrap_or(1) });
                continue;
            }
            // The count that is left over is reported below.
            ')' if count.is_some() => break,
            ')' => open_groups.pop().ok_or_else(|| Error::input("a bracket is closed that was never opened"))?,
            _ => {
                let start = plain.len();
                plain.push(sign);
                Repeat { start, times: count.take().unwrap_or(1) }
            }
        };
        let length = plain.len() - start;
        if times == 0 {
            return Err(Error::input("a run has the count 0"));
        }
        if length.saturating_mul(times).saturating_add(start) > limit {
            return Err(too_long());
        }
        // The limit does not bound the time that copies of an empty group would take.
        if length > 0 {
            for _ in 1..times {
                plain.extend_from_within(start..start + length);
            }
        }
    }
    if let Some(count) = count {
        return Err(Error::input(format!("the count {count} has no sign after it")));
    }
    if !open_groups.is_empty() {
        return Err(Error::input("a bracket is never closed"));
    }
    Ok(Cow::Owned(plain))
}

#[cfg(test)]
mod tests {
    use super::expand_run_lengths;

    #[test]
    fn counts_and_nested_groups_expand() {
        assert_eq!(expand_run_lengths("3r2(l2(U))d", 100).unwrap(), "rrrlUUlUUd");
    }

    #[test]
    fn broken_and_oversized_codes_are_refused() {
        for text in ["3", "(r", "r)", "(r2)", "0r", "101r", "11(10r)", "99999999999999999999999r"] {
            assert!(expand_run_lengths(text, 100).is_err(), "{text}");
        }
    }
}
