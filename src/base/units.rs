//! Times, sizes and counts as people write them.

use std::time::Duration;

use bytesize::ByteSize;

/// A time such as `30s`, `1.5h` or `2m 30s`. A bare number is seconds.
pub(crate) fn parse_time(text: &str) -> Result<Duration, String> {
    let parsed = match text.parse().map(Duration::try_from_secs_f64) {
        Ok(Ok(seconds)) => Ok(seconds),
        _ => humantime::parse_duration(text),
    };
    match parsed {
        Ok(Duration::ZERO) => Err("the time must be more than zero".to_owned()),
        Ok(time) => Ok(time),
        Err(_) => Err("expected a time such as 500ms, 30s, 10m or 8h".to_owned()),
    }
}

/// A number of bytes, such as `512MiB` or `2GB`.
pub(crate) fn parse_size(text: &str) -> Result<u64, String> {
    let size: ByteSize = text.parse().map_err(|_| "expected a size such as 512MiB or 2GiB".to_owned())?;
    Ok(size.as_u64())
}

/// A count such as `200000`, `200_000`, `200k` or `4M`.
pub(crate) fn parse_count(text: &str) -> Result<u64, String> {
    let text = text.replace('_', "").to_ascii_lowercase();
    let (digits, scale) = if let Some(digits) = text.strip_suffix('k') {
        (digits, 1_000)
    } else if let Some(digits) = text.strip_suffix('m') {
        (digits, 1_000_000)
    } else {
        (text.as_str(), 1)
    };
    match digits.parse::<u64>().ok().and_then(|count| count.checked_mul(scale)) {
        Some(count) if count > 0 => Ok(count),
        _ => Err("expected a whole number from 1, such as 200000, 200k or 4M".to_owned()),
    }
}

/// A size in the largest unit that divides it. It is part of the keys of a batch's jobs, so it must stay as it is.
pub(crate) fn exact_size(bytes: u64) -> String {
    let units = [("GiB", 1 << 30), ("GB", 1_000_000_000), ("MiB", 1 << 20), ("MB", 1_000_000)];
    let (unit, size) = units.into_iter().find(|&(_, size)| bytes.is_multiple_of(size)).unwrap_or(("B", 1));
    format!("{}{unit}", bytes / size)
}

/// A width and a height, such as `10x10`.
pub(crate) fn parse_dimensions(text: &str) -> Result<(usize, usize), String> {
    if let Some((width, height)) = text.split_once(['x', 'X', '×'])
        && let Ok(width) = width.trim().parse()
        && let Ok(height) = height.trim().parse()
    {
        return Ok((width, height));
    }
    Err("expected a width and a height such as 10x10".to_owned())
}

/// The ends of a range of boxes such as `2..4`. A number alone is both.
pub(crate) fn parse_boxes(text: &str) -> Result<(usize, usize), String> {
    let (least, most) = text.split_once("..=").or_else(|| text.split_once("..")).unwrap_or((text, text));
    let ends = least.trim().parse().ok().zip(most.trim().parse().ok());
    ends.ok_or_else(|| "expected a number, or a range with both ends such as 2..4".to_owned())
}
