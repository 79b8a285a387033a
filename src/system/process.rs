//! How the process is set up.

/// Makes the allocator give blocks of 1 MiB or more back to the system as soon as they are freed. Otherwise the process
/// could pass its memory limit with memory that it no longer uses.
pub(crate) fn release_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: this only sets a threshold of the allocator, under the allocator's own lock.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 1 << 20);
    }
}

/// Makes all threads share one arena of the allocator. Each further arena would reserve 64 MiB of address space.
pub(crate) fn spare_address_space() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: this only sets a limit of the allocator, under the allocator's own lock.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1);
    }
}

/// Makes a write past the limit on file size fail like one to a full disk, and not end the process.
pub(crate) fn survive_size_limit() {
    #[cfg(unix)]
    // SAFETY: ignoring a signal installs no code.
    unsafe {
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
    }
}

/// Runs `set_handlers`. If the signal of a closed terminal was ignored before, as under `nohup`, it is ignored after.
pub(crate) fn keeping_hangups_ignored(set_handlers: impl FnOnce()) {
    #[cfg(unix)]
    // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only reads the present one.
    let was_ignored = unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(libc::SIGHUP, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    };
    set_handlers();
    #[cfg(unix)]
    if was_ignored {
        // SAFETY: ignoring a signal installs no code.
        unsafe { libc::signal(libc::SIGHUP, libc::SIG_IGN) };
    }
}
