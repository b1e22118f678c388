//! The vector path: the same integer code, compiled a second time for whole ticks with AVX2.
//!
//! Other desktops vectorise the one portable copy with the instructions that they always have.

use super::Span;

/// Whether loops that are written for vector units pay off on this target.
pub(crate) const PRESENT: bool = cfg!(any(target_arch = "x86_64", target_arch = "aarch64"));

/// Whether this span takes the AVX2 path: only a whole tick does.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(crate) fn has_avx2(span: Span) -> bool {
    cpufeatures::new!(avx2, "avx2");
    span == Span::FULL && avx2::get()
}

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
        #[target_feature(enable = "avx2")]
        fn whole_tick<A, B, C, R>(a: A, b: B, c: C, body: impl FnOnce(A, B, C, Span) -> R) -> R {
            body(a, b, c, Span::FULL)
        }

        if has_avx2(span) {
            #[allow(unsafe_code)]
            // SAFETY: the processor has just reported AVX2.
            return unsafe { whole_tick(a, b, c, body) };
        }
    }
    body(a, b, c, span)
}

/// Runs a small `body` for each frame of the span.
#[inline(always)]
pub(crate) fn each_frame<A, B, C>(
    data: (A, B, C),
    span: Span,
    body: impl Fn(&mut A, &mut B, &mut C, usize),
) {
    run(
        data,
        span,
        #[inline(always)]
        |mut a, mut b, mut c, span| {
            for i in span.frames() {
                body(&mut a, &mut b, &mut c, i);
            }
        },
    );
}

/// Runs `body(channel, frame)` for filters that feed back, and so cannot vectorise. A desktop takes
/// the channels together, to overlap their waits; a Cortex-M has registers for one at a time.
#[inline(always)]
pub(crate) fn each_recursive<const CHANNELS: usize>(
    span: Span,
    mut body: impl FnMut(usize, usize),
) {
    if PRESENT {
        for i in span.frames() {
            for channel in 0..CHANNELS {
                body(channel, i);
            }
        }
    } else {
        for channel in 0..CHANNELS {
            for i in span.frames() {
                body(channel, i);
            }
        }
    }
}
