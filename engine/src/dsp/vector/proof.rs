//! The proofs that this processor has AVX2, or AVX-512.

use crate::dsp::Span;

/// Declares a proof, and the features that it stands for.
macro_rules! proof {
    ($(#[$doc:meta])* $name:ident, $lanes:literal, $($feature:tt),+) => {
        $(#[$doc])*
        /// Its field is private, so the only way to one is [`Self::detect`].
        #[derive(Clone, Copy)]
        pub(crate) struct $name(());

        impl $name {
            #[inline(always)]
            pub(super) fn detect() -> Option<Self> {
                #[cfg(test)]
                if super::MOST_LANES.get() < $lanes {
                    return None;
                }
                cpufeatures::new!(features, $($feature),+);
                features::get().then_some(Self(()))
            }

            /// Runs one of two bodies in a function that is compiled for it.
            #[inline(always)]
            #[allow(unsafe_code, reason = "the build's own target may lack the features")]
            pub(super) fn run<A, B, C, R>(
                self,
                (a, b, c): (A, B, C),
                span: Span,
                (whole, part): (
                    impl FnOnce(Self, A, B, C, Span) -> R,
                    impl FnOnce(Self, A, B, C, Span) -> R,
                ),
            ) -> R {
                $(#[target_feature(enable = $feature)])+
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
                    if span == Span::FULL {
                        compiled(a, b, c, span, #[inline(always)] move |a, b, c, _| whole(self, a, b, c, Span::FULL))
                    } else {
                        compiled(a, b, c, span, #[inline(always)] move |a, b, c, span| part(self, a, b, c, span))
                    }
                }
            }
        }
    };
}

proof!(Avx2, 8, "avx2");
proof!(
    /// VBMI2 leaves out the first processors with AVX-512, which lower their clock for it.
    Avx512, 16, "avx2", "avx512f", "avx512dq", "avx512vl", "avx512vbmi2"
);

impl From<Avx512> for Avx2 {
    #[inline(always)]
    fn from(_: Avx512) -> Self {
        Self(())
    }
}
