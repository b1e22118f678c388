//! The vector path: the same integer code, compiled again with AVX2 and with AVX-512, for whole ticks
//! and for parts.
//!
//! [`dispatch!`] is the one place that chooses. It hands its body a [`Unit`]: [`Portable`], or an
//! `Avx2` or an `Avx512`, which only it can make, and which is the proof that every use of those
//! instructions rests on. Other desktops vectorise the portable copy with the instructions that they always have.

mod lanes;
#[cfg(target_arch = "x86_64")]
mod many;
#[cfg(target_arch = "x86_64")]
mod proof;
#[cfg(target_arch = "x86_64")]
mod registers;

pub(crate) use lanes::Unit;
pub(super) use lanes::{Lanes, One, Products};
#[cfg(target_arch = "x86_64")]
pub(super) use {
    many::Many,
    proof::{Avx2, Avx512},
    registers::Registers,
};

use super::Span;

/// Whether loops that are written for vector units pay off on this target.
pub(crate) const PRESENT: bool = cfg!(any(target_arch = "x86_64", target_arch = "aarch64"));

#[cfg(all(test, target_arch = "x86_64"))]
extern crate std;
#[cfg(all(test, target_arch = "x86_64"))]
std::thread_local! {
    /// Lets a test take a narrower path than the processor's widest.
    pub(crate) static MOST_LANES: core::cell::Cell<usize> = const { core::cell::Cell::new(16) };
}

/// The unit that every processor has.
#[derive(Clone, Copy)]
pub(crate) struct Portable;

/// `dispatch!((a, b, c), span, |unit, a, b, c, span| body)` compiles the body for each unit, and
/// runs the best. What it writes to comes as arguments, not captures, so that the compiler knows
/// that they do not overlap. Only what is `#[inline(always)]` is compiled with it.
macro_rules! dispatch {
    ($data:expr, $span:expr, |$($argument:pat_param),+| $body:expr) => {
        $crate::dsp::vector::choose(
            $data,
            $span,
            #[cfg(target_arch = "x86_64")]
            (#[inline(always)] |$($argument),+| $body, #[inline(always)] |$($argument),+| $body),
            #[cfg(target_arch = "x86_64")]
            (#[inline(always)] |$($argument),+| $body, #[inline(always)] |$($argument),+| $body),
            #[inline(always)]
            |$($argument),+| $body,
        )
    };
}
pub(crate) use dispatch;

/// The inside of [`dispatch!`]. Each pair is a copy for whole ticks and one for parts.
#[inline(always)]
pub(crate) fn choose<A, B, C, R>(
    (a, b, c): (A, B, C),
    span: Span,
    #[cfg(target_arch = "x86_64")] sixteen: (
        impl FnOnce(Avx512, A, B, C, Span) -> R,
        impl FnOnce(Avx512, A, B, C, Span) -> R,
    ),
    #[cfg(target_arch = "x86_64")] eight: (
        impl FnOnce(Avx2, A, B, C, Span) -> R,
        impl FnOnce(Avx2, A, B, C, Span) -> R,
    ),
    portable: impl FnOnce(Portable, A, B, C, Span) -> R,
) -> R {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx512) = Avx512::detect() {
        avx512.run((a, b, c), span, sixteen)
    } else if let Some(avx2) = Avx2::detect() {
        avx2.run((a, b, c), span, eight)
    } else {
        apart(a, b, c, span, portable)
    }
    #[cfg(not(target_arch = "x86_64"))]
    portable(Portable, a, b, c, span)
}

/// Keeps the portable copy's registers and stack out of the function that chooses.
#[cfg(target_arch = "x86_64")]
#[inline(never)]
fn apart<A, B, C, R>(
    a: A,
    b: B,
    c: C,
    span: Span,
    body: impl FnOnce(Portable, A, B, C, Span) -> R,
) -> R {
    body(Portable, a, b, c, span)
}

/// Runs a small `body` for each frame of the span, and perhaps for their neighbours.
#[inline(always)]
pub(crate) fn cover<A, B, C>(
    data: (A, B, C),
    span: Span,
    body: impl Fn(&mut A, &mut B, &mut C, usize) + Copy,
) {
    dispatch!(data, span, |unit, mut a, mut b, mut c, span| {
        unit.cover(
            unit.widen(span),
            #[inline(always)]
            |i| body(&mut a, &mut b, &mut c, i),
        );
    });
}

/// The same for no other frame, as a sum over them needs.
#[inline(always)]
pub(crate) fn each_frame<A, B, C>(
    data: (A, B, C),
    span: Span,
    body: impl Fn(&mut A, &mut B, &mut C, usize) + Copy,
) {
    dispatch!(data, span, |_, mut a, mut b, mut c, span| {
        for i in span.frames() {
            body(&mut a, &mut b, &mut c, i);
        }
    });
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
