//! TIM5, which keeps the firmware's time: 16 bits, an overflow and two compares.

use super::registers::Registers;

pub const BASE: u32 = 0x4000_0c00;
pub const END: u32 = BASE + 0x400;

const CR1: u32 = BASE;
const DIER: u32 = BASE + 0x0c;
const SR: u32 = BASE + 0x10;
const CNT: u32 = BASE + 0x24;
const PSC: u32 = BASE + 0x28;
const CCR1: u32 = BASE + 0x34;
const CCR2: u32 = BASE + 0x38;

#[derive(Default)]
pub struct Timer {
    registers: Registers,
    started: Option<u64>,
    /// The count, without overflows, up to which the flags are set, and when it next moves.
    count: u64,
    next_count: u64,
    flags: u32,
    enabled: u32,
}

impl Timer {
    /// Sets the flags that are due, and gives the time of the next count.
    pub fn catch_up(&mut self, now: u64) -> u64 {
        let Some(started) = self.started else { return u64::MAX };
        while self.next_count <= now {
            self.count += 1;
            for (bit, at) in [0, self.registers[CCR1], self.registers[CCR2]].into_iter().enumerate()
            {
                self.flags |= u32::from(self.count as u16 == at as u16) << bit;
            }
            self.next_count = started + (self.count + 1) * self.period();
        }
        self.next_count
    }

    /// Its clock is half the core's.
    fn period(&self) -> u64 {
        2 * (u64::from(self.registers[PSC]) + 1)
    }

    pub fn interrupt(&self) -> bool {
        self.flags & self.enabled != 0
    }

    pub fn read(&mut self, address: u32, now: u64) -> u32 {
        self.catch_up(now);
        match address {
            SR => self.flags,
            CNT => self.count as u32 & 0xffff,
            _ => self.registers[address],
        }
    }

    pub fn write(&mut self, address: u32, value: u32, now: u64) {
        self.catch_up(now);
        self.registers[address] = value;
        match address {
            CR1 if value & 1 != 0 && self.started.is_none() => {
                (self.started, self.next_count) = (Some(now), now + self.period());
            }
            DIER => self.enabled = value,
            SR => self.flags &= value,
            _ => {}
        }
    }
}
