//! What Linux tells of a running process.

/// A size in bytes from the process's status, such as `VmRSS:`, or `None` once it has ended.
pub fn memory(process: u32, field: &str) -> Option<usize> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix(field))?;
    Some(line.trim_end_matches("kB").trim().parse::<usize>().ok()? << 10)
}
