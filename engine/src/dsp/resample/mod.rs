//! From one sample rate to any other, with no look-ahead.
//!
//! Time is counted in whole parts of a second: `from × to` of them, so that nothing drifts.

mod kernel;

use super::{Sample, TICK, narrow};
use kernel::{BITS, FRAMES, KERNEL, POINTS};

/// The fraction bits of a place in the kernel.
const FINE: u32 = 16;

/// The low-pass between two rates.
#[derive(Clone, Copy)]
pub(crate) struct Conversion {
    from: u32,
    to: u32,
    /// The way along the kernel from one input to the next, and for one part of a second.
    step: u32,
    part: f64,
    /// With 30 fraction bits. It makes up for a kernel that is stretched over more inputs.
    gain: i64,
    /// The inputs under the kernel.
    pub reach: usize,
}

impl Conversion {
    pub fn new(from: u32, to: u32) -> Self {
        let share = (f64::from(to) / f64::from(from)).min(1.0);
        let step = (share * (POINTS << FINE) as f64) as u32;
        Self {
            from,
            to,
            step,
            part: f64::from(step) / f64::from(to),
            gain: i64::from(step) << (30 - FINE - POINTS.ilog2()),
            reach: ((FRAMES * POINTS) << FINE).div_ceil(step as usize),
        }
    }

    /// The output that comes `late` parts of a second after the last of `inputs`.
    #[inline(always)]
    fn after(&self, inputs: &[Sample], late: u32) -> Sample {
        let (mut place, mut sum) = ((f64::from(late) * self.part) as u32, 0);
        for x in inputs.iter().rev() {
            let point = ((place >> FINE) as usize).min(FRAMES * POINTS);
            let (low, high) = (KERNEL[point], KERNEL[point + 1]);
            // Neighbours differ by under 2^17, so 14 bits of the fraction fit the product.
            let weight = low + (((high - low) * i32::from(place as u16 >> 2)) >> (FINE - 2));
            sum += i64::from(x.to_bits()) * i64::from(weight);
            place += self.step;
        }
        Sample::from_bits(narrow::<28>((sum >> BITS) * (self.gain >> 2)))
    }

    /// Frame `n` of a whole signal at the new rate.
    pub fn frame(&self, signal: &[Sample], n: usize) -> Sample {
        let time = n as u64 * u64::from(self.from);
        let (newest, late) = ((time / u64::from(self.to)) as usize, time % u64::from(self.to));
        let end = signal.len().min(newest + 1);
        let inputs = signal.get((newest + 1).saturating_sub(self.reach)..end).unwrap_or_default();
        self.after(inputs, late as u32 + (newest + 1 - end).min(self.reach) as u32 * self.to)
    }
}

/// A stream's conversion. Its inputs are kept twice over in the caller's memory, so that any run of them
/// is in one piece.
pub(crate) struct Resampler {
    conversion: Conversion,
    length: usize,
    /// Where the next input goes.
    head: usize,
    /// The time from the next output to the next input.
    lead: i32,
}

impl Resampler {
    pub fn new(from: u32, to: u32) -> Self {
        let conversion = Conversion::new(from, to);
        let length = conversion.reach + TICK + from.div_ceil(to) as usize + 1;
        Self { conversion, length, head: 0, lead: 0 }
    }

    /// The samples of memory that it needs.
    pub fn need(&self) -> usize {
        2 * self.length
    }

    /// Takes up to a tick of inputs, while it has no more than one output's worth in hand.
    pub fn write(&mut self, memory: &mut [Sample], inputs: &[Sample]) {
        for &x in inputs {
            (memory[self.head], memory[self.head + self.length]) = (x, x);
            self.head = if self.head + 1 == self.length { 0 } else { self.head + 1 };
        }
        self.lead += (inputs.len() as u32 * self.conversion.to) as i32;
    }

    /// Gives the outputs that come before the next input, as far as there is room, and counts them.
    #[inline(never)]
    pub fn read(&mut self, memory: &[Sample], outputs: &mut [Sample]) -> usize {
        let Conversion { from, to, reach, .. } = self.conversion;
        for (count, output) in outputs.iter_mut().enumerate() {
            let Ok(lead) = u32::try_from(self.lead - 1) else { return count };
            let end = (self.head + self.length).wrapping_sub((lead / to) as usize);
            let inputs = memory.get(end.wrapping_sub(reach)..end).unwrap_or_default();
            *output = self.conversion.after(inputs, to - 1 - lead % to);
            self.lead -= from as i32;
        }
        outputs.len()
    }
}
