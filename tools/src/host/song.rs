//! A host's transport.

/// The song at one frame. Places are in quarter notes.
#[derive(Clone, Copy, Debug)]
pub struct Song {
    pub position: f64,
    pub tempo: f64,
    /// The start and the end of a loop. Blocks aren't cut there.
    pub cycle: Option<[f64; 2]>,
    /// The ticks in a beat, for a host that rounds its position down to them.
    pub ticks: Option<f64>,
}

impl Default for Song {
    fn default() -> Self {
        Self { position: 0.0, tempo: 120.0, cycle: None, ticks: None }
    }
}

impl Song {
    pub fn after(self, frames: usize, rate: u32) -> Self {
        let far = self.position + frames as f64 * self.tempo / (60.0 * f64::from(rate));
        let position = match self.cycle {
            Some([start, end]) if self.position < end && end <= far => {
                start + (far - end) % (end - start)
            }
            _ => far,
        };
        Self { position, ..self }
    }

    /// The position as the host gives it.
    pub(super) fn told(self) -> f64 {
        self.ticks.map_or(self.position, |ticks| (self.position * ticks).floor() / ticks)
    }
}
