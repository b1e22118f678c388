//! The limiter: with no look-ahead, the gain drops in the very frame that would pass the ceiling.

use super::{Descriptor, Effect, Look, Meters, Picture};
use crate::controls::{Controls, Row, Section, Tick, rows};
use crate::dsp::{Gain, Plan, Ramp, Rate, Sample, Span, Stereo, quotient, to_db};

/// The gain waits this long before it recovers, so that it is steady through a low note's cycle.
const HOLD_SECONDS: f64 = 0.013;
/// Under this release the gain gives way to a plain clip of each channel.
const CLIP_SECONDS: f64 = 0.001;

rows! { ROWS:
    CEILING = Row::db(("ceiling", "Ceiling"), [-24.0, 0.0, -0.3])
        .help("The level that no sample passes.");
    RELEASE = Row::ms(("release", "Release"), [0.0, 1000.0, 60.0])
        .help("The time constant of recovery. At 0 the limiter is a plain clip.");
}

const LOOK: Look =
    Look::new(0xff8585, Picture::Levels { floor_db: -30, gain_db: [-24, 1], rides: false })
        .dynamics(|c, level_db| (c.get(CEILING) - level_db).min(0.0), |meters| meters.limiter_db);

pub(super) const DESCRIPTOR: Descriptor = Descriptor::new(
    ("limiter", "Limiter"),
    "Keeps every sample under a ceiling.",
    &[Section::main(ROWS)],
)
.with_look(LOOK);

pub(crate) struct Limiter {
    rate: Rate,
    ceiling: Ramp,
    /// The share of the reduction that is applied: 0 for a plain clip.
    share: Ramp,
    /// What is left of the reduction after a frame.
    decay: Gain,
    hold_frames: u32,
    holding: u32,
    /// One minus the gain.
    reduction: Gain,
}

impl Effect for Limiter {
    fn new(plan: &mut Plan) -> Self {
        Self {
            rate: plan.rate,
            ceiling: Ramp::default(),
            share: Ramp::default(),
            decay: Gain::ZERO,
            hold_frames: 0,
            holding: 0,
            reduction: Gain::ZERO,
        }
    }

    fn configure(&mut self, c: Controls) {
        // Rounded down to 24 bits, so that neither a float nor a 24-bit file rounds it up.
        self.ceiling.set_bits(Gain::new(c.gain(CEILING)).0 & !0xf);
        let release = c.seconds(RELEASE);
        self.share.set((release / CLIP_SECONDS).min(1.0));
        self.decay = Gain::new(libm::exp(-1.0 / self.rate.frames(release).max(0.1)));
        self.hold_frames = self.rate.frames(release.min(HOLD_SECONDS)) as u32;
    }

    fn tick(&mut self, _: &Tick) {
        self.ceiling.tick();
        self.share.tick();
    }

    fn process(&mut self, [left, right]: &mut Stereo, _: &mut [Sample], span: Span) {
        for i in span.frames() {
            let ceiling = self.ceiling.at(i).sample();
            let peak = left[i].saturating_abs().max(right[i].saturating_abs());
            if self.reduction == Gain::ZERO && peak <= ceiling {
                continue;
            }
            match self.holding.checked_sub(1) {
                Some(frames) => self.holding = frames,
                None => self.reduction = self.reduction * self.decay,
            }
            let limited = (peak * (Gain::ONE - self.reduction)).floor();
            if limited > ceiling {
                self.reduction =
                    Gain::ONE - quotient::<0>(ceiling.to_bits().into(), peak.to_bits() as u32);
            }
            // Peaks of a steady note are sampled a little under or over, and all must hold the gain.
            if limited >= ceiling - ceiling / 256 {
                self.holding = self.hold_frames;
            }
            let gain = Gain::ONE - self.reduction * self.share.at(i);
            left[i] = (left[i] * gain).sample().clamp(-ceiling, ceiling);
            right[i] = (right[i] * gain).sample().clamp(-ceiling, ceiling);
        }
    }

    fn report(&self, meters: &mut Meters) {
        meters.limiter_db = to_db((Gain::ONE - self.reduction).to_f64()) as f32;
    }
}
