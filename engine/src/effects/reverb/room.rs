//! The room (Schroeder, "Natural Sounding Artificial Reverberation", 1962). Each channel has all
//! that follows the diffusers, the right's a little longer.
//!
//! ```text
//!                   +--> comb --+
//!                   +--> comb --+
//! in --> diffusers -+--> comb -(+)--> all-pass --> all-pass --> tail
//!                   +--> comb --+
//! ```

use super::bank::Bank;
use super::diffusers::Diffusers;
use super::tuning::Tuning;
use super::{Space, Tank};
use crate::controls::Tick;
use crate::dsp::{Plan, Stereo};

const COMB_SECONDS: [f64; 4] = [0.0297, 0.0371, 0.0411, 0.0437];
const ALLPASS_SECONDS: [f64; 2] = [0.005, 0.0017];
/// Makes the room as loud as the plate.
const LEVEL: f64 = 0.4;

pub(super) struct Room(Bank<4, 2>);

impl Room {
    #[inline(never)]
    pub fn new(plan: &mut Plan) -> Self {
        Self(Bank::new(plan, COMB_SECONDS, ALLPASS_SECONDS, LEVEL))
    }
}

impl Tank for Room {
    fn tune(&mut self, tuning: &Tuning) {
        self.0.tune(tuning);
    }

    fn tick(&mut self, tick: &Tick) {
        self.0.tick(tick);
    }

    fn process(&mut self, audio: &mut Stereo, diffusers: &mut Diffusers, space: &mut Space) {
        diffusers.process(audio, space);
        self.0.process(audio, space);
    }
}
