//! The pedal's own audio: the codec's words through the engine, and the load meter.

use core::mem::MaybeUninit;

use super::RATE;
use crate::engine::prepare;
use crate::in_place::in_place;
use crate::link::Load;
use crate::{Engine, Error, Sample, TICK};

/// What the audio interrupt and the main loop share.
pub struct Audio<M: AsMut<[Sample]>> {
    pub(super) engine: Engine<M>,
    pub(super) mono_input: bool,
    load: Load,
    /// The mean load times `MEAN_BLOCKS`.
    load_sum: u32,
}

/// The mean load follows about this many blocks, a sixth of a second.
const MEAN_BLOCKS: u32 = 256;

impl<M: AsMut<[Sample]>> Audio<M> {
    /// `fast` and `slow` hold at least the [`memory_need`](crate::memory_need) of [`RATE`]. More
    /// lets a null test run at higher rates.
    /// The engine passes through the stack, so a board wants [`Self::new_in`].
    pub fn new(fast: M, slow: M) -> Result<Self, Error> {
        let engine = Engine::new(RATE, fast, slow)?;
        Ok(Self { engine, mono_input: false, load: Load::default(), load_sum: 0 })
    }

    /// [`Self::new`] in the place where it will stay, as [`Engine::new_in`] builds an engine.
    pub fn new_in(
        place: &mut MaybeUninit<Self>,
        mut fast: M,
        mut slow: M,
    ) -> Result<&mut Self, Error> {
        prepare(RATE, [fast.as_mut(), slow.as_mut()])?;
        Ok(in_place!(place, {
            mono_input: false,
            load: Load::default(),
            load_sum: 0;
            engine => |place| Engine::build(place, RATE, fast, slow),
        }))
    }

    /// Processes interleaved stereo. A word holds a two's-complement sample in its low `BITS` bits.
    pub fn process<const BITS: u32>(&mut self, input: &[u32], output: &mut [u32]) {
        let right_input = usize::from(!self.mono_input);
        let (input, output) = (input.as_chunks::<2>().0, output.as_chunks_mut::<2>().0);
        for (input, output) in input.chunks(TICK).zip(output.chunks_mut(TICK)) {
            let (mut left, mut right) = ([Sample::ZERO; TICK], [Sample::ZERO; TICK]);
            for (n, frame) in input.iter().enumerate() {
                (left[n], right[n]) =
                    (from_word::<BITS>(frame[0]), from_word::<BITS>(frame[right_input]));
            }
            self.engine.process(&mut left[..input.len()], &mut right[..input.len()]);
            for (n, frame) in output.iter_mut().enumerate() {
                *frame = [to_word::<BITS>(left[n]), to_word::<BITS>(right[n])];
            }
        }
    }

    /// Notes that a block took `cycles` of the `budget` between two blocks.
    pub fn record_load(&mut self, cycles: u32, budget: u32) {
        let load = u16::try_from(cycles / (budget / 1000).max(1)).unwrap_or(u16::MAX);
        self.load_sum = self.load_sum - self.load_sum / MEAN_BLOCKS + u32::from(load);
        self.load.mean = (self.load_sum / MEAN_BLOCKS) as u16;
        self.load.peak = self.load.peak.max(load);
    }

    /// Notes that the codec ran out of samples, or of room for them.
    pub fn record_overrun(&mut self) {
        self.load.overruns = self.load.overruns.saturating_add(1);
    }

    /// Reads the meter and clears its peak.
    pub(super) fn take_load(&mut self) -> Load {
        let load = self.load;
        self.load.peak = 0;
        load
    }
}

/// The bits between a sample's full scale and a 32-bit word's.
const HEADROOM: u32 = 31 - Sample::FRAC_NBITS;

fn from_word<const BITS: u32>(word: u32) -> Sample {
    Sample::from_bits((word << (32 - BITS)).cast_signed() >> HEADROOM)
}

/// Rounds to the codec's resolution, and clips at its full scale.
fn to_word<const BITS: u32>(sample: Sample) -> u32 {
    let half_step = (1 << (32 - BITS)) >> 1;
    let aligned = sample.to_bits().saturating_mul(1 << HEADROOM).saturating_add(half_step);
    (aligned >> (32 - BITS)).cast_unsigned()
}
