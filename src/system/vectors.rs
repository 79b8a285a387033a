//! Running hot loops with the vector instructions of this processor. They never change a result.

#[cfg(target_arch = "x86_64")]
use std::sync::LazyLock;

/// The instruction sets that hot loops are compiled for.
#[cfg(target_arch = "x86_64")]
#[derive(Clone, Copy, PartialEq, Eq)]
enum Vectors {
    Portable,
    Avx2,
    Avx512,
}

/// The environment variable that limits the vector instructions to `avx2` or `portable`.
#[cfg(any(target_arch = "x86_64", feature = "cli"))]
const LIMIT_VARIABLE: &str = "SOKOBETA_SIMD";

/// The widest vector instructions that this processor has, unless the user has limited them.
#[cfg(target_arch = "x86_64")]
static VECTORS: LazyLock<Vectors> = LazyLock::new(|| match std::env::var(LIMIT_VARIABLE).as_deref() {
    Ok("portable") => Vectors::Portable,
    _ if !supports_x86_v3() => Vectors::Portable,
    Ok("avx2") => Vectors::Avx2,
    _ if supports_x86_v4() => Vectors::Avx512,
    _ => Vectors::Avx2,
});

/// A warning, if the user has named a limit on the vector instructions that we do not know.
#[cfg(feature = "cli")]
pub(crate) fn unknown_vector_limit() -> Option<String> {
    let value = std::env::var_os(LIMIT_VARIABLE)?;
    let is_known = matches!(value.to_str(), Some("" | "avx2" | "portable"));
    (!is_known).then(|| format!("{LIMIT_VARIABLE}={value:?} is ignored; it may be avx2 or portable"))
}

/// Defines, from one list of processor features, a function that detects them and one that runs a closure compiled for
/// them. So the two cannot disagree.
macro_rules! instruction_set {
    ($supports:ident, $run:ident, [$($feature:tt),* $(,)?]) => {
        #[cfg(target_arch = "x86_64")]
        fn $supports() -> bool {
            $(std::is_x86_feature_detected!($feature))&&*
        }

        #[cfg(target_arch = "x86_64")]
        $(#[target_feature(enable = $feature)])*
        #[inline]
        fn $run<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
    };
}

instruction_set! {
    supports_x86_v3,
    run_on_x86_v3,
    [
        "sse", "sse2", "fxsr", "sse3", "ssse3", "sse4.1", "sse4.2", "popcnt",
        "avx", "avx2", "bmi1", "bmi2", "fma", "lzcnt",
    ]
}

instruction_set! {
    supports_x86_v4,
    run_on_x86_v4,
    [
        "sse", "sse2", "fxsr", "sse3", "ssse3", "sse4.1", "sse4.2", "popcnt",
        "avx", "avx2", "bmi1", "bmi2", "fma", "lzcnt",
        "avx512f", "avx512bw", "avx512cd", "avx512dq", "avx512vl",
    ]
}

/// Whether AVX2 instructions can be run, and are wanted.
#[cfg(target_arch = "x86_64")]
#[inline]
pub(crate) fn has_avx2() -> bool {
    *VECTORS != Vectors::Portable
}

/// Runs `work` compiled for the vector instructions in use.
///
/// Only code that is inlined here gets those instructions, so the closure and what it calls must be
/// `#[inline(always)]`.
#[inline(always)]
pub(crate) fn vectorized<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    match *VECTORS {
        // SAFETY: `Avx512` is chosen only if the processor has every feature that the function enables.
        Vectors::Avx512 => return unsafe { run_on_x86_v4(work) },
        // SAFETY: `Avx2` is chosen only if the processor has every feature that the function enables.
        Vectors::Avx2 => return unsafe { run_on_x86_v3(work) },
        Vectors::Portable => {}
    }
    work()
}

/// Compares eight values with one, and gives a bit for each. The compiler does not find the instruction for that by itself.
macro_rules! mask {
    ($values:ident $operator:tt $other:ident, $intrinsic:ident) => {{
        #[cfg(target_arch = "x86_64")]
        // SAFETY: every x86-64 processor has SSE2, and each load reads one half of the values.
        unsafe {
            use std::arch::x86_64::*;
            let other = _mm_set1_epi32($other as i32);
            let low = $intrinsic(_mm_loadu_si128($values.as_ptr().cast()), other);
            let high = $intrinsic(_mm_loadu_si128($values[4..].as_ptr().cast()), other);
            _mm_movemask_epi8(_mm_packs_epi16(_mm_packs_epi32(low, high), _mm_setzero_si128())) as u32
        }
        #[cfg(not(target_arch = "x86_64"))]
        (0..8).fold(0, |mask, at| mask | u32::from($values[at] $operator $other) << at)
    }};
}

/// A bit for each of the values that equals `other`.
#[inline(always)]
pub(crate) fn equal_mask(values: &[u32; 8], other: u32) -> u32 {
    mask!(values == other, _mm_cmpeq_epi32)
}

/// A bit for each of the values that is below `other`. All must be below 2³¹.
#[inline(always)]
pub(crate) fn below_mask(values: &[u32; 8], other: u32) -> u32 {
    mask!(values < other, _mm_cmplt_epi32)
}

/// Runs `work` like [`vectorized`] if `is_worth_it`, which must be a constant. Otherwise it is compiled only once.
#[inline(always)]
pub(crate) fn vectorized_if<T>(is_worth_it: bool, work: impl FnOnce() -> T) -> T {
    if is_worth_it { vectorized(work) } else { work() }
}
