//! The run-length code of rows and of solutions.

use std::borrow::Cow;

use crate::error::{Error, Result};

/// Writes out counts and groups: `3r2(lU)` becomes `rrrlUlU`. Refuses to make more than `limit` bytes.
pub(super) fn expand_run_lengths(text: &str, limit: usize) -> Result<Cow<'_, str>> {
    let too_long = || Error::input(format!("the text expands to more than the limit of {limit} signs"));
    if !text.bytes().any(|byte| byte.is_ascii_digit() || byte == b'(' || byte == b')') {
        return if text.len() > limit { Err(too_long()) } else { Ok(Cow::Borrowed(text)) };
    }
    let (mut plain, mut groups, mut count) = (String::new(), Vec::new(), None::<usize>);
    for sign in text.chars() {
        let (start, times) = match sign {
            '0'..='9' => {
                count = Some(count.unwrap_or(0) * 10 + (sign as usize - '0' as usize));
                if count > Some(limit) {
                    return Err(too_long());
                }
                continue;
            }
            '(' if groups.len() >= 64 => return Err(Error::input("brackets are nested more than 64 deep")),
            '(' => {
                groups.push((plain.len(), count.take().unwrap_or(1)));
                continue;
            }
            ')' if count.is_some() => break,
            ')' => groups.pop().ok_or_else(|| Error::input("a bracket is closed that was never opened"))?,
            _ => {
                plain.push(sign);
                (plain.len() - sign.len_utf8(), count.take().unwrap_or(1))
            }
        };
        let length = plain.len() - start;
        if times == 0 {
            return Err(Error::input("a run has the count 0"));
        } else if length.saturating_mul(times).saturating_add(start) > limit {
            return Err(too_long());
        }
        for _ in 1..if length == 0 { 0 } else { times } {
            plain.extend_from_within(start..start + length);
        }
    }
    match (count, groups.is_empty()) {
        (Some(count), _) => Err(Error::input(format!("the count {count} has no sign after it"))),
        (_, false) => Err(Error::input("a bracket is never closed")),
        _ => Ok(Cow::Owned(plain)),
    }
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
