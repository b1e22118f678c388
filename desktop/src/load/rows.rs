//! Reading the rows that a cost depends on.

use diptych_engine::{Param, Settings};

/// The parameter with this id, found at compile time.
macro_rules! row {
    ($($part:expr),+) => {
        const { diptych_engine::Param::named(concat!($($part),+)) }
    };
}
pub(super) use row;

#[derive(Clone, Copy)]
pub(super) struct Rows<'a>(pub &'a Settings);

impl Rows<'_> {
    pub fn value(self, param: Param) -> f64 {
        self.0.value(param)
    }

    /// A percentage as a share of 1.
    pub fn share(self, param: Param) -> f64 {
        self.value(param) / 100.0
    }

    pub fn choice(self, param: Param) -> &'static str {
        param.choices()[self.0.get(param) as usize]
    }

    /// Whether it isn't zero.
    pub fn is_on(self, param: Param) -> bool {
        self.0.get(param) != 0
    }

    /// 1 if it isn't zero, and otherwise 0.
    pub fn flag(self, param: Param) -> f64 {
        self.is_on(param).into()
    }

    /// 1 if it is under its highest value, at which a tone filter or a dry path is left out.
    pub fn under_top(self, param: Param) -> f64 {
        (self.0.get(param) < param.max_count()).into()
    }

    /// 1 if it is over its lowest value, at which a low cut is left out.
    pub fn over_bottom(self, param: Param) -> f64 {
        (self.0.get(param) > param.min_count()).into()
    }

    /// An oscillator's speed: its `rate`, unless `sync` names a note such as `1/8d`.
    pub fn hz(self, rate: f64, sync: Param) -> f64 {
        let note = self.choice(sync);
        let stretch = match note.chars().last() {
            Some('d') => 1.5,
            Some('t') => 2.0 / 3.0,
            _ => 1.0,
        };
        let synced = || {
            let (above, below) = note.trim_end_matches(['d', 't']).split_once('/')?;
            let beats = 4.0 * stretch * above.parse::<f64>().ok()? / below.parse::<f64>().ok()?;
            Some(self.value(Param::TEMPO) / 60.0 / beats)
        };
        synced().unwrap_or(rate)
    }
}

/// The share of the time in which a sine of this amplitude is over `level`.
pub(super) fn time_over(level: f64, amplitude: f64) -> f64 {
    (level / amplitude.max(1e-9)).clamp(-1.0, 1.0).acos() / std::f64::consts::PI
}
