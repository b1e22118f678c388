//! The first look at two recordings: whether they are the same, and how their levels move.

use diptych::Result;
use indicatif::ProgressBar;

use super::recording::{Tape, both};
use super::{Channels, WINDOW};

/// An envelope has at most this many points, whatever the length.
const MOST_POINTS: usize = 1 << 17;

pub struct Survey {
    pub identical: bool,
    pub frames: [usize; 2],
    pub is_silent: [bool; 2],
    /// The frames to a point of the envelopes.
    pub hop: usize,
    /// The energy in each hop of A, and of B.
    pub envelopes: [Vec<f64>; 2],
}

impl Survey {
    /// The tapes are stereo, and their first `channels` are compared.
    pub fn take([a, b]: &mut [Tape; 2], channels: usize, bar: &ProgressBar) -> Result<Self> {
        let (frames, is_silent, envelopes) = ([0; 2], [true; 2], Default::default());
        let mut survey = Self { identical: true, frames, is_silent, hop: 32, envelopes };
        for start in (0..).step_by(WINDOW) {
            let span = || start..start + WINDOW;
            let windows = both(|| a.read(span()), || b.read(span()))?;
            if windows.iter().all(|window| window[0].is_empty()) {
                break;
            }
            survey.identical &= windows[0] == windows[1];
            for (side, mut window) in windows.into_iter().enumerate() {
                window.truncate(channels);
                survey.add(side, &window);
            }
            while survey.envelopes.iter().any(|envelope| envelope.len() > MOST_POINTS) {
                survey.hop *= 2;
                for envelope in &mut survey.envelopes {
                    *envelope = envelope.chunks(2).map(|pair| pair.iter().sum()).collect();
                }
            }
            bar.set_position(start as u64);
        }
        Ok(survey)
    }

    fn add(&mut self, side: usize, window: &Channels) {
        let (start, envelope) = (self.frames[side], &mut self.envelopes[side]);
        self.frames[side] += window[0].len();
        envelope.resize(self.frames[side].div_ceil(self.hop), 0.0);
        for channel in window {
            self.is_silent[side] &= channel.iter().all(|&x| x == 0.0);
            for (frame, x) in (start..).zip(channel) {
                envelope[frame >> self.hop.ilog2()] += x * x;
            }
        }
    }
}
