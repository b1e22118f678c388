//! Single instructions of the Cortex-M that the compiler does not reliably choose, each beside the
//! plain code that gives the same bits everywhere else.

/// Declares a function with one instruction as its Cortex-M body. Every core with the hard-float
/// ABI has the DSP extension.
macro_rules! instruction {
    ($(#[$doc:meta])* fn $name:ident$(<const $bits:ident>)?($($argument:ident: $type:ty),+) -> $result:ty $plain:block
     asm($template:literal, $class:ident $(, const $constant:ident)?)) => {
        $(#[$doc])*
        #[inline(always)]
        pub(crate) fn $name$(<const $bits: u32>)?($($argument: $type),+) -> $result {
            #[cfg(all(target_arch = "arm", target_os = "none", target_abi = "eabihf"))]
            #[allow(unsafe_code)]
            // SAFETY: the instruction only computes one register from others.
            unsafe {
                let result;
                core::arch::asm!(
                    $template,
                    lateout($class) result,
                    $(const $constant,)?
                    $(in($class) $argument,)+
                    options(pure, nomem, nostack),
                );
                result
            }
            #[cfg(not(all(target_arch = "arm", target_os = "none", target_abi = "eabihf")))]
            $plain
        }
    };
}

instruction! {
    /// The nearest number that fits `BITS` bits.
    fn limit<const BITS>(x: i32) -> i32 { x.clamp(-(1 << (BITS - 1)), (1 << (BITS - 1)) - 1) }
    asm("ssat {}, #{}, {}", reg, const BITS)
}

instruction! {
    /// The high word of a product.
    fn high(a: i32, b: i32) -> i32 { ((i64::from(a) * i64::from(b)) >> 32) as i32 }
    asm("smmul {}, {}, {}", reg)
}

instruction! {
    /// The high word of a product, plus `c`.
    fn high_plus(a: i32, b: i32, c: i32) -> i32 { high(a, b).wrapping_add(c) }
    asm("smmla {}, {}, {}, {}", reg)
}

instruction! {
    /// `x << BITS`. A loop that does this in plain code gets a second counter, and runs out of registers.
    fn shift_left<const BITS>(x: u32) -> u32 { x << BITS }
    asm("lsl {0}, {2}, #{1}", reg, const BITS)
}

instruction! {
    /// The correctly rounded square root, which `libm` would take in software.
    fn root(x: f32) -> f32 { libm::sqrtf(x) }
    asm("vsqrt.f32 {}, {}", sreg)
}

/// The same for a sum and a product that is rounded first. The compiler would take two instructions.
macro_rules! chained {
    ($(#[$doc:meta])* $name:ident, $sign:tt, $template:literal) => {
        $(#[$doc])*
        #[inline(always)]
        pub(crate) fn $name(sum: f32, a: f32, b: f32) -> f32 {
            #[cfg(all(target_arch = "arm", target_os = "none", target_abi = "eabihf"))]
            #[allow(unsafe_code)]
            // SAFETY: the instruction only computes one register from others.
            unsafe {
                let mut sum = sum;
                core::arch::asm!(
                    $template,
                    inout(sreg) sum,
                    in(sreg) a,
                    in(sreg) b,
                    options(pure, nomem, nostack, preserves_flags),
                );
                sum
            }
            #[cfg(not(all(target_arch = "arm", target_os = "none", target_abi = "eabihf")))]
            { sum $sign a * b }
        }
    };
}

chained!(multiply_add, +, "vmla.f32 {}, {}, {}");
chained!(multiply_subtract, -, "vmls.f32 {}, {}, {}");

/// `x as i32`. On x86-64 that takes eight instructions, to saturate; here a branch does.
#[inline(always)]
pub(crate) fn truncate(x: f64) -> i32 {
    #[cfg(target_arch = "x86_64")]
    {
        use core::arch::x86_64::{_mm_cvttsd_si32, _mm_set_sd};
        #[allow(unsafe_code, reason = "intrinsics are unsafe to call")]
        // SAFETY: every x86-64 has SSE2.
        let bits = unsafe { _mm_cvttsd_si32(_mm_set_sd(x)) };
        // It gives the least value for whatever doesn't fit.
        if bits != i32::MIN {
            return bits;
        }
        core::hint::cold_path();
    }
    x as i32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn truncating_is_a_cast_at_every_edge() {
        let edge = f64::from(i32::MAX);
        for x in [0.0, 0.99, 1.5, edge - 0.5, edge, edge + 1.0, edge + 2.0, 1e300, f64::INFINITY] {
            assert_eq!([truncate(x), truncate(-x)], [x as i32, -x as i32], "{x}");
        }
        assert_eq!(truncate(f64::NAN), 0);
    }
}
