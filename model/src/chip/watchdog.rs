//! IWDG1, which resets the chip unless it is fed.

use crate::CORE_HZ;

pub const BASE: u32 = 0x5800_4800;
pub const END: u32 = BASE + 0x400;

const KR: u32 = BASE;
const PR: u32 = BASE + 4;
const RLR: u32 = BASE + 8;

const START: u32 = 0xcccc;
const FEED: u32 = 0xaaaa;
const UNLOCK: u32 = 0x5555;
const CLOCK_HZ: u64 = 32_000;

pub struct Watchdog {
    unlocked: bool,
    prescaler: u32,
    reload: u32,
    expires: Option<u64>,
}

impl Default for Watchdog {
    fn default() -> Self {
        Self { unlocked: false, prescaler: 0, reload: 0xfff, expires: None }
    }
}

impl Watchdog {
    pub fn write(&mut self, address: u32, value: u32, now: u64) {
        match address {
            KR => {
                self.unlocked = value == UNLOCK;
                if value == START || value == FEED && self.expires.is_some() {
                    let counts = u64::from(self.reload + 1) * (4 << self.prescaler);
                    self.expires = Some(now + counts * CORE_HZ / CLOCK_HZ);
                }
            }
            PR if self.unlocked => self.prescaler = value & 7,
            RLR if self.unlocked => self.reload = value & 0xfff,
            _ => {}
        }
    }

    pub fn has_expired(&self, now: u64) -> bool {
        self.expires.is_some_and(|expires| now >= expires)
    }
}
