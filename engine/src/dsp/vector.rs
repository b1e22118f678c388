//! The vector path: the same integer code, compiled a second time for whole ticks with AVX2.
//!
//! Other desktops vectorise the one portable copy with the instructions that they always have.

use super::Span;

/// Whether loops that are written for vector units pay off on this target.
pub(crate) const PRESENT: bool = cfg!(any(target_arch = "x86_64", target_arch = "aarch64"));

/// Runs `body`, which must be `#[inline(always)]`. Its data comes as arguments, not captures, so
/// that the compiler knows that they do not overlap.
#[inline(always)]
pub(crate) fn run<A, B, C, R>(
    (a, b, c): (A, B, C),
    span: Span,
    body: impl FnOnce(A, B, C, Span) -> R,
) -> R {
    #[cfg(target_arch = "x86_64")]
    {
        cpufeatures::new!(avx2, "avx2");

        #[target_feature(enable = "avx2")]
        fn whole_tick<A, B, C, R>(a: A, b: B, c: C, body: impl FnOnce(A, B, C, Span) -> R) -> R {
            body(a, b, c, Span::FULL)
        }

        if span == Span::FULL && avx2::get() {
            #[allow(unsafe_code)]
            // SAFETY: the processor has just reported AVX2.
            return unsafe { whole_tick(a, b, c, body) };
        }
    }
    body(a, b, c, span)
}
