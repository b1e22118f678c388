//! Smooth noise that the input can stir.

use crate::controls::Oscillator;
use crate::dsp::wave::{Turns, hash, noise_from};
use crate::dsp::{Span, Stereo, lerp};

/// Gathers the lowest four bits of the 24-bit input. Silence gathers nothing.
#[derive(Default)]
pub(super) struct Stir(pub u32);

impl Stir {
    #[inline(always)]
    pub fn listen(&mut self, [left, right]: &Stereo, span: Span) {
        for i in span.frames() {
            let bits = (left[i].to_bits() >> 4 & 0xf) | (right[i].to_bits() & 0xf0);
            self.0 = self.0.wrapping_mul(257).wrapping_add(bits as u32);
        }
    }
}

/// Keeps each cycle's stir from the moment that it is first needed, so that the voices and channels
/// that reach the cycle later see the same wave.
#[derive(Clone, Default)]
pub(super) struct Noise {
    /// Cycles and their stirs. Phases and delays spread the readers over at most nine cycles.
    /// The phases before and after a jump each have their own.
    recent: [[(u32, u32); 16]; 2],
}

impl Noise {
    /// The wave at `lead` ahead of the oscillator.
    pub fn value(&mut self, oscillator: &Oscillator, lead: Turns, stream: u32, stir: &Stir) -> f64 {
        let (at, side) = (oscillator.turns() + lead, usize::from(oscillator.has_jumped_oddly()));
        let value = self.at(side, at, stream, stir);
        let Some((back, [_, share])) = oscillator.leaving() else { return value };
        lerp(self.at(1 - side, at + back, stream, stir), value, share)
    }

    fn at(&mut self, side: usize, at: Turns, stream: u32, stir: &Stir) -> f64 {
        let seed = |cycle: u32| {
            let entry = &mut self.recent[side][cycle as usize % 16];
            if entry.0 != cycle {
                *entry = (cycle, stir.0);
            }
            cycle.wrapping_add(hash(stream ^ entry.1))
        };
        noise_from(at, seed).to_f64()
    }
}
