//! The processor and the operating system: vector instructions, memory, the process, and files that survive a crash.

mod arrays;
mod atomic_file;
#[cfg(feature = "cli")]
mod description;
#[cfg(feature = "cli")]
mod memory;
mod partial_file;
#[cfg(feature = "cli")]
mod process;
mod sink;
mod vectors;

pub(crate) use arrays::{
    HUGE_PAGE, at_least, prefer_huge_pages, prefetch_all, prefetch_at, reserve, resident, return_freed_blocks,
};
pub(crate) use atomic_file::{AtomicFile, folder_of, is_same_file, sync_name};
#[cfg(feature = "cli")]
pub(crate) use description::describe;
#[cfg(feature = "cli")]
pub(crate) use memory::{DEFAULT_MEMORY, address_space_limit, default_memory};
pub(crate) use partial_file::{PartialFile, create_beside};
#[cfg(feature = "cli")]
pub(crate) use process::{keeping_hangups_ignored, release_freed_memory, spare_address_space, survive_size_limit};
pub(crate) use sink::Sink;
#[cfg(target_arch = "x86_64")]
pub(crate) use vectors::has_avx2;
#[cfg(feature = "cli")]
pub(crate) use vectors::unknown_vector_limit;
pub(crate) use vectors::{below_mask, equal_mask, vectorized, vectorized_if};
