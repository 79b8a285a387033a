//! Large arrays that are quick to reach: prefetching and huge pages. None of it changes a result.

/// Starts loading a short array into the cache.
#[inline(always)]
pub(crate) fn prefetch_all<T>(array: &[T]) {
    const CACHE_LINE: usize = 64;
    let step = (CACHE_LINE / size_of::<T>()).max(1);
    for line in 0..=array.len().div_ceil(step) {
        prefetch_at(array, line * step);
    }
}

/// Starts loading an element of `array` into the cache. An index out of bounds does no harm.
#[inline(always)]
pub(crate) fn prefetch_at<T>(array: &[T], index: usize) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE, and a prefetch of any address has no effect that a program can observe.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(array.as_ptr().wrapping_add(index).cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: a prefetch of any address has no effect that a program can observe.
    unsafe {
        let address = array.as_ptr().wrapping_add(index);
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    let _ = (array, index);
}

/// The size of a huge page, and so the most by which one array's resident size exceeds its length.
pub(crate) const HUGE_PAGE: usize = 2 << 20;

/// Asks for huge pages behind a large array, since random access to it is otherwise bound by address translation.
pub(crate) fn prefer_huge_pages<T>(array: &Vec<T>) {
    #[cfg(target_os = "linux")]
    if array.capacity() * size_of::<T>() >= 2 * HUGE_PAGE {
        const PAGE: usize = 4096;
        // Whole pages are advised, so that the allocator's mapping stays in one piece and can still grow in place.
        let start = array.as_ptr() as usize / PAGE * PAGE;
        let length = array.as_ptr() as usize - start + array.capacity() * size_of::<T>();
        // SAFETY: the range is mapped, and this advice leaves its contents as they are. A refusal is harmless.
        unsafe { libc::madvise(start as *mut libc::c_void, length, libc::MADV_HUGEPAGE) };
    }
    #[cfg(not(target_os = "linux"))]
    let _ = array;
}

/// Makes room for `more` elements in an array that may grow large.
#[inline]
pub(crate) fn reserve<T>(array: &mut Vec<T>, more: usize) {
    if array.capacity() - array.len() < more {
        array.reserve(more);
        prefer_huge_pages(array);
    }
}

/// The most bytes of `array` that are in memory. Capacity that was never written to costs nothing, except in the last
/// huge page, and a small array is taken to have as much spare capacity as length.
pub(crate) fn resident<T>(array: &[T]) -> usize {
    let bytes = size_of_val(array);
    bytes + bytes.min(HUGE_PAGE)
}

/// The first `length` elements of a scratch array, which grows if it has to. They hold whatever was left in them.
#[inline(always)]
pub(crate) fn at_least<T: Clone + Default>(array: &mut Vec<T>, length: usize) -> &mut [T] {
    if array.len() < length {
        array.resize(length, T::default());
    }
    &mut array[..length]
}

/// Gives the small blocks that have been freed back to the system. A large array cannot use them, and would add to them.
pub(crate) fn return_freed_blocks() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: this touches only free memory, under the allocator's own lock.
    unsafe {
        libc::malloc_trim(0);
    }
}
