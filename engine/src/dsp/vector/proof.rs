//! The proof that this processor has AVX2.

use crate::dsp::Span;

/// Its field is private, so the only way to one is [`Self::detect`].
#[derive(Clone, Copy)]
pub(crate) struct Avx2(());

impl Avx2 {
    #[inline(always)]
    pub(super) fn detect() -> Option<Self> {
        #[cfg(test)]
        if super::PORTABLE.get() {
            return None;
        }
        cpufeatures::new!(avx2, "avx2");
        avx2::get().then_some(Self(()))
    }

    /// Runs `body` in a function that is compiled for AVX2, and that knows if the span is `WHOLE`.
    #[inline(always)]
    #[allow(unsafe_code, reason = "the build's own target may lack AVX2")]
    pub(super) fn run<const WHOLE: bool, A, B, C, R>(
        self,
        a: A,
        b: B,
        c: C,
        span: Span,
        body: impl FnOnce(Self, A, B, C, Span) -> R,
    ) -> R {
        #[target_feature(enable = "avx2")]
        fn compiled<A, B, C, R>(
            a: A,
            b: B,
            c: C,
            span: Span,
            body: impl FnOnce(A, B, C, Span) -> R,
        ) -> R {
            body(a, b, c, span)
        }
        // SAFETY: `self` is the proof.
        unsafe {
            compiled(
                a,
                b,
                c,
                span,
                #[inline(always)]
                move |a, b, c, span| body(self, a, b, c, if WHOLE { Span::FULL } else { span }),
            )
        }
    }
}
