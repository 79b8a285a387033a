//! How much memory the system lets this process have.

use std::path::{Path, PathBuf};

/// The files of a control group that limit its memory: one in version 1, and two in version 2. Past `memory.high` a
/// process is not killed, but slowed almost to a halt.
const LIMIT_FILES: [&str; 3] = ["memory.limit_in_bytes", "memory.max", "memory.high"];

/// The memory of this machine, or of the container or cluster job if that is less. It is 0 if the system does not tell.
pub(crate) fn total_memory() -> u64 {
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
        let limit_of = |resource| {
            let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
            // SAFETY: the call only writes to `limit`, which stays infinite if it fails.
            unsafe { libc::getrlimit(resource, &mut limit) };
            limit.rlim_cur
        };
        let limit = limit_of(libc::RLIMIT_AS).min(limit_of(libc::RLIMIT_DATA));
        // The type of a limit differs between systems.
        #[allow(clippy::unnecessary_cast)]
        (limit != libc::RLIM_INFINITY).then_some(limit as u64)
    }
    #[cfg(not(unix))]
    None
}

/// The least limit of the process's control groups and of all groups above them, given the process's `cgroup` and
/// `mountinfo` files.
fn control_group_limit(groups: &str, mounts: &str) -> Option<u64> {
    let mut limits = Vec::new();
    for mount in mounts.lines().filter_map(Mount::parse) {
        let Some(group) = groups.lines().find_map(|line| mount.group_in(line)) else { continue };
        // A container may see only its own group, mounted as the root.
        let relative = Path::new(group).strip_prefix(mount.root).unwrap_or(Path::new(""));
        for folder in relative.ancestors().map(|ancestor| mount.folder.join(ancestor)) {
            // The value `max` means that there is no limit.
            let read = |name| std::fs::read_to_string(folder.join(name)).ok()?.trim().parse::<u64>().ok();
            limits.extend(LIMIT_FILES.into_iter().filter_map(read));
        }
    }
    limits.into_iter().min()
}

/// A mounted hierarchy of control groups that can limit memory.
struct Mount<'a> {
    /// The group that `folder` stands for.
    root: &'a str,
    folder: PathBuf,
    is_version_2: bool,
}

impl<'a> Mount<'a> {
    fn parse(line: &'a str) -> Option<Self> {
        let (place, file_system) = line.split_once(" - ")?;
        let mut place = place.split(' ').skip(3);
        let root = place.next()?;
        let folder = place.next()?.replace("\\040", " ").into();
        let is_version_2 = file_system.starts_with("cgroup2 ");
        let limits_memory = file_system.starts_with("cgroup ") && names_memory(file_system.rsplit(' ').next()?);
        (is_version_2 || limits_memory).then_some(Self { root, folder, is_version_2 })
    }

    /// The group in a line such as `4:memory:/job_7`, if the line is about this hierarchy.
    fn group_in<'line>(&self, line: &'line str) -> Option<&'line str> {
        let (_, rest) = line.split_once(':')?;
        let (controllers, group) = rest.split_once(':')?;
        let is_ours = if self.is_version_2 { controllers.is_empty() } else { names_memory(controllers) };
        is_ours.then_some(group)
    }
}

fn names_memory(list: &str) -> bool {
    list.split(',').any(|name| name == "memory")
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
