//! How much memory the system lets this process have.

use std::path::Path;

use procfs_core::process::MountInfo;
use procfs_core::{FromBufRead, ProcessCGroup, ProcessCGroups};

/// The most memory that the program takes unless it is told otherwise.
pub(crate) const DEFAULT_MEMORY: u64 = 8 << 30;

/// A growing array reserves up to twice what it uses, and the threads' stacks are reserved too.
const RESERVED_PER_USED_BYTE: u64 = 3;

/// The files of a control group that limit its memory: one in version 1, and two in version 2. Past `memory.high` a
/// process is not killed, but slowed almost to a halt.
const LIMIT_FILES: [&str; 3] = ["memory.limit_in_bytes", "memory.max", "memory.high"];

/// The limit on memory if the user names none.
pub(crate) fn default_memory() -> u64 {
    let by_size = match total_memory() / 2 {
        // The system does not tell how much it has.
        0 => DEFAULT_MEMORY,
        half => half.min(DEFAULT_MEMORY),
    };
    by_size.min(address_space_limit().map_or(u64::MAX, |limit| limit / RESERVED_PER_USED_BYTE))
}

/// The memory of this machine, or of the container or cluster job if that is less. It is 0 if the system does not tell.
pub(super) fn total_memory() -> u64 {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    let read = |path: &str| std::fs::read_to_string(path).unwrap_or_default();
    let limit = control_group_limit(&read("/proc/self/cgroup"), &read("/proc/self/mountinfo"));
    system.total_memory().min(limit.unwrap_or(u64::MAX))
}

/// The lower of the limits that `ulimit -v` and `ulimit -d` set. They count memory that is reserved, even if it is never used.
pub(crate) fn address_space_limit() -> Option<u64> {
    #[cfg(unix)]
    {
        let limits = [rlimit::Resource::AS, rlimit::Resource::DATA].map(|resource| resource.get_soft().ok());
        limits.into_iter().flatten().min().filter(|&limit| limit != rlimit::INFINITY)
    }
    #[cfg(not(unix))]
    None
}

/// The least limit of the process's control groups and of all groups above them, given the process's `cgroup` and
/// `mountinfo` files.
fn control_group_limit(groups: &str, mounts: &str) -> Option<u64> {
    let ProcessCGroups(groups) = FromBufRead::from_buf_read(groups.as_bytes()).ok()?;
    let mut limits = Vec::new();
    for mount in mounts.lines().filter_map(|line| MountInfo::from_line(line).ok()) {
        let is_mounted_here = |group: &&ProcessCGroup| match mount.fs_type.as_str() {
            "cgroup2" => group.hierarchy == 0,
            "cgroup" => mount.super_options.contains_key("memory") && group.controllers.contains(&"memory".to_owned()),
            _ => false,
        };
        let Some(group) = groups.iter().find(is_mounted_here) else { continue };
        // A container may see only its own group, mounted as the root.
        let relative = Path::new(&group.pathname).strip_prefix(&mount.root).unwrap_or(Path::new(""));
        for folder in relative.ancestors().map(|ancestor| mount.mount_point.join(ancestor)) {
            // The value `max` means that there is no limit.
            let read = |name| std::fs::read_to_string(folder.join(name)).ok()?.trim().parse::<u64>().ok();
            limits.extend(LIMIT_FILES.into_iter().filter_map(read));
        }
    }
    limits.into_iter().min()
}

#[cfg(all(test, unix))]
mod tests {
    use super::control_group_limit;

    #[test]
    fn the_least_limit_above_the_process_counts_in_either_version() {
        let top = tempfile::tempdir().unwrap();
        for (file, value) in [
            ("v2/job/memory.max", "700\n"),
            ("v2/job/step/memory.max", "max\n"),
            ("v2/slow/memory.high", "600\n"),
            ("v2/other/memory.max", "1\n"),
            ("v1/memory.limit_in_bytes", "900\n"),
            ("v1/job/memory.limit_in_bytes", "500\n"),
        ] {
            let path = top.path().join(file);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, value).unwrap();
        }
        let top = top.path().display();
        let second = format!("30 1 0:26 / {top}/v2 rw shared:4 - cgroup2 cgroup2 rw");
        let first = |root: &str| format!("31 1 0:27 {root} {top}/v1 rw - cgroup cgroup rw,cpu,memory");
        assert_eq!(control_group_limit("0::/job/step", &second), Some(700));
        assert_eq!(control_group_limit("0::/slow", &second), Some(600));
        assert_eq!(control_group_limit("0::/", &second), None);
        assert_eq!(control_group_limit("5:pids:/\n4:cpu,memory:/job\n0::/", &first("/")), Some(500));
        assert_eq!(control_group_limit("4:cpu,memory:/docker/1", &first("/docker/1")), Some(900));
    }
}
