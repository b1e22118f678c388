//! The proof that this processor has AVX2.

use crate::dsp::Span;

/// Its field is private, so the only way to one is [`Self::detect`].
#[derive(Clone, Copy)]
pub(crate) struct Avx2(());

impl Avx2 {
    #[inline(always)]
    pub(super) fn detect() -> Option<Self> {
        cpufeatures::new!(avx2, "avx2");
        avx2::get().then_some(Self(()))
    }

    /// Runs `body` on a whole tick, in a function that is compiled for AVX2.
    #[inline(always)]
    #[allow(unsafe_code, reason = "the build's own target may lack AVX2")]
    pub(super) fn run<A, B, C, R>(
        self,
        a: A,
        b: B,
        c: C,
        body: impl FnOnce(Self, A, B, C, Span) -> R,
    ) -> R {
        #[target_feature(enable = "avx2")]
        fn compiled<A, B, C, R>(a: A, b: B, c: C, body: impl FnOnce(A, B, C) -> R) -> R {
            body(a, b, c)
        }
        // SAFETY: `self` is the proof.
        unsafe {
            compiled(
                a,
                b,
                c,
                #[inline(always)]
                move |a, b, c| body(self, a, b, c, Span::FULL),
            )
        }
    }
}
