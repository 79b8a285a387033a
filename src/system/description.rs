//! What this machine has.

use super::memory::total_memory;

/// A description of this machine, which a batch keeps with its results.
pub(crate) fn describe() -> serde_json::Value {
    let mut system = sysinfo::System::new();
    system.refresh_cpu_list(sysinfo::CpuRefreshKind::nothing());
    serde_json::json!({
        "host": sysinfo::System::host_name(),
        "system": sysinfo::System::long_os_version(),
        "architecture": std::env::consts::ARCH,
        "processor": system.cpus().first().map(|cpu| cpu.brand().trim()),
        "cores": system.cpus().len(),
        "memory": total_memory(),
    })
}
