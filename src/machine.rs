//! Speed that depends on the processor and the operating system. None of it changes a result.

use std::sync::LazyLock;

use pulp::Arch;

/// The widest vector instructions that this processor has, unless `SOKOBETA_SIMD` asks for `avx2` or `portable`.
static VECTORS: LazyLock<Arch> = LazyLock::new(|| match std::env::var("SOKOBETA_SIMD").as_deref() {
    Ok("portable") => Arch::Scalar,
    #[cfg(target_arch = "x86_64")]
    Ok("avx2") => pulp::x86::V3::try_new().map_or(Arch::Scalar, Arch::V3),
    _ => Arch::new(),
});

/// Whether AVX2 instructions can be run, and are wanted.
#[cfg(target_arch = "x86_64")]
#[inline]
pub(crate) fn has_avx2() -> bool {
    !matches!(*VECTORS, Arch::Scalar)
}

/// Runs `work` compiled for the vector instructions in use. It, and what it calls, must be `#[inline(always)]`.
#[inline(always)]
pub(crate) fn vectorized<T>(work: impl FnOnce() -> T) -> T {
    VECTORS.dispatch(work)
}

/// Starts loading `value` into the cache.
#[inline(always)]
pub(crate) fn prefetch<T>(value: &T) {
    prefetch_at(std::slice::from_ref(value), 0);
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
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (array, index);
}

/// The size of a huge page, and so the most by which one array's resident size exceeds its length.
pub(crate) const HUGE_PAGE: usize = 2 << 20;

/// Asks for huge pages behind a large array, since random access to it is otherwise bound by address translation.
pub(crate) fn prefer_huge_pages<T>(array: &Vec<T>) {
    #[cfg(target_os = "linux")]
    if array.capacity() * size_of::<T>() >= 2 * HUGE_PAGE {
        // Whole pages are advised, so that the allocator's mapping stays in one piece and can still grow in place.
        let start = array.as_ptr() as usize & !4095;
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

/// The bytes of `array` that are in memory: capacity that was never written to costs nothing.
pub(crate) fn resident<T>(array: &[T]) -> usize {
    let bytes = size_of_val(array);
    bytes + bytes.min(HUGE_PAGE)
}
