//! A rotary encoder, from its two contacts to detents.
//!
//! Both are open in a detent. Clockwise, B closes, A closes, B opens and A opens. A bounce goes a
//! quarter back and forth, and so cancels itself.

#[derive(Default)]
pub(super) struct Encoder {
    quarter: u8,
    /// The quarters that it has turned since its last detent.
    turned: i8,
}

impl Encoder {
    /// 1 or -1 as it drops into the next detent, clockwise or not.
    pub(super) fn scan(&mut self, [a, b]: [bool; 2]) -> Option<i32> {
        let quarter = 2 * u8::from(a) + u8::from(a != b);
        let step = match quarter.wrapping_sub(core::mem::replace(&mut self.quarter, quarter)) % 4 {
            0 => 0,
            1 => 1,
            3 => -1,
            // A quarter went by between two scans.
            _ => 2 * self.turned.signum(),
        };
        self.turned = self.turned.saturating_add(step);
        let turned = (quarter == 0).then(|| core::mem::take(&mut self.turned))?;
        (!(-1..=1).contains(&turned)).then_some(turned.signum().into())
    }
}
