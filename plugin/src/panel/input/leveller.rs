//! Finds the input gain that brings some playing to the level that the presets were made for.

use crate::tap::Monitor;

const RMS_DB: f64 = -20.0;
/// Sharp playing is held to this, and so stays under that level.
const PEAK_DB: f64 = -1.0;
/// The level is taken in short windows. Those under the gate are pauses, and don't count.
const WINDOWS_A_SECOND: u32 = 20;
const GATE_DB: f64 = -60.0;

pub(in crate::panel) struct Leveller {
    mark: u64,
    /// The window under way: each side's sum of squares, and its frames.
    sums: [f64; 2],
    frames: u32,
    /// The louder side's power in each window that counts.
    powers: Vec<f64>,
    peak: f64,
}

fn decibels(power: f64) -> f64 {
    10.0 * power.log10()
}

impl Leveller {
    pub(in crate::panel) const SECONDS: u32 = 5;

    pub(in crate::panel) fn start(monitor: &Monitor) -> Self {
        Self { mark: monitor.now(), sums: [0.0; 2], frames: 0, powers: Vec::new(), peak: 0.0 }
    }

    /// From 0 to 1.
    pub(in crate::panel) fn progress(&self) -> f32 {
        self.powers.len() as f32 / (Self::SECONDS * WINDOWS_A_SECOND) as f32
    }

    /// Takes in what is new. Once that is enough, it gives the gain in dB.
    pub(in crate::panel) fn listen(&mut self, monitor: &Monitor, channels: i32) -> Option<f64> {
        for frame in monitor.frames_since(&mut self.mark) {
            for (sum, sample) in self.sums.iter_mut().zip(super::fed(frame, channels)) {
                let square = f64::from(sample).powi(2);
                (*sum, self.peak) = (*sum + square, self.peak.max(square));
            }
            self.frames += 1;
            if self.frames >= monitor.rate() / WINDOWS_A_SECOND {
                let [left, right] = std::mem::take(&mut self.sums);
                let power = left.max(right) / f64::from(std::mem::take(&mut self.frames));
                self.powers.extend((decibels(power) > GATE_DB).then_some(power));
            }
        }
        let mean = self.powers.iter().sum::<f64>() / self.powers.len() as f64;
        (self.progress() >= 1.0)
            .then(|| (RMS_DB - decibels(mean)).min(PEAK_DB - decibels(self.peak)))
    }
}
