//! Times, sizes and counts as people write them.

use std::time::Duration;

use bytesize::ByteSize;

/// A time such as `30s`, `1.5h` or `2m 30s`. A bare number is seconds.
pub(crate) fn parse_time(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    match seconds.map_or_else(|| humantime::parse_duration(text), Ok) {
        Ok(Duration::ZERO) => Err("the time must be more than zero".to_owned()),
        Ok(time) => Ok(time),
        Err(_) => Err("expected a time such as 500ms, 30s, 10m or 8h".to_owned()),
    }
}

pub(crate) fn parse_size(text: &str) -> Result<u64, String> {
    text.parse().map(|size: ByteSize| size.0).map_err(|_| "expected a size such as 512MiB or 2GiB".to_owned())
}

/// A count such as `200000`, `200_000`, `200k` or `4M`.
pub(crate) fn parse_count(text: &str) -> Result<u64, String> {
    let digits = text.replace('_', "").to_ascii_lowercase();
    let scaled = [('k', 1_000), ('m', 1_000_000)]
        .into_iter()
        .find_map(|(unit, scale)| Some((digits.strip_suffix(unit)?, scale)));
    let (digits, scale) = scaled.unwrap_or((&digits, 1));
    let count = digits.parse::<u64>().ok().and_then(|count| count.checked_mul(scale));
    count
        .filter(|&count| count > 0)
        .ok_or_else(|| "expected a whole number from 1, such as 200000, 200k or 4M".to_owned())
}

/// A size in the largest unit that divides it.
pub(crate) fn exact_size(bytes: u64) -> String {
    let units = [("GiB", 1 << 30), ("GB", 1_000_000_000), ("MiB", 1 << 20), ("MB", 1_000_000)];
    let (unit, size) = units.into_iter().find(|&(_, size)| bytes.is_multiple_of(size)).unwrap_or(("B", 1));
    format!("{}{unit}", bytes / size)
}

/// A width and a height, such as `10x10`.
pub(crate) fn parse_dimensions(text: &str) -> Result<(usize, usize), String> {
    let parts = text.split_once(['x', 'X', '×']);
    let parsed = parts.and_then(|(width, height)| width.trim().parse().ok().zip(height.trim().parse().ok()));
    parsed.ok_or_else(|| "expected a width and a height such as 10x10".to_owned())
}
