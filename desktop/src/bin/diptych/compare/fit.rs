//! The multiple of B that cancels most of A, and what it leaves.

use super::Channels;

/// Sums over aligned frames.
#[derive(Clone, Copy, Default)]
pub struct Fit {
    aa: f64,
    ab: f64,
    bb: f64,
    /// A multiple near the best. Summing what it leaves keeps a deep null clear of rounding.
    guess: f64,
    /// What the guess leaves, times itself and times B.
    rr: f64,
    rb: f64,
}

impl Fit {
    pub fn near(guess: f64) -> Self {
        Self { guess, ..Self::default() }
    }

    pub fn of(a: &Channels, b: &Channels) -> Self {
        let mut fit = Self::near(dot(a, b) / dot(b, b));
        fit.add(a, b);
        fit
    }

    pub fn add(&mut self, a: &Channels, b: &Channels) {
        for (a, b) in a.iter().flatten().zip(b.iter().flatten()) {
            let left = a - self.guess * b;
            self.aa += a * a;
            self.ab += a * b;
            self.bb += b * b;
            self.rr += left * left;
            self.rb += left * b;
        }
    }

    /// B's level against A's. Negative when B is inverted.
    pub fn gain(&self) -> f64 {
        self.ab / self.aa
    }

    pub fn gain_db(&self) -> f64 {
        20.0 * self.gain().abs().log10()
    }

    /// The best multiple.
    pub fn cancelling(&self) -> f64 {
        self.guess + self.rb / self.bb
    }

    pub fn residual(&self, a: &Channels, b: &Channels) -> Channels {
        let multiple = self.cancelling();
        let subtract = |(a, b): (&Vec<f64>, &Vec<f64>)| {
            a.iter().zip(b).map(|(a, b)| a - multiple * b).collect()
        };
        a.iter().zip(b).map(subtract).collect()
    }

    /// The share of A's energy that is left.
    pub fn left(&self) -> f64 {
        (self.rr - self.rb * self.rb / self.bb).max(0.0) / self.aa
    }

    /// The residual's level against A's. `None` if nothing is left.
    pub fn null_db(&self) -> Option<f64> {
        (self.left() > 0.0).then(|| 10.0 * self.left().log10())
    }

    pub fn null_text(&self) -> String {
        self.null_db().map_or("perfect".to_owned(), |db| format!("{db:.1} dB"))
    }
}

pub fn dot(x: &Channels, y: &Channels) -> f64 {
    x.iter().flatten().zip(y.iter().flatten()).map(|(x, y)| x * y).sum()
}
