//! RCC and PWR. Every clock and supply is ready as soon as it is asked for.

use super::registers::Registers;

pub const BASE: u32 = 0x5802_4400;
pub const END: u32 = 0x5802_4c00;
pub const APB2RSTR: u32 = BASE + 0x98;
/// Its bit in APB2RSTR.
pub const SAI1: u32 = 1 << 22;
pub const SYSCFG_PWRCR: u32 = 0x5800_042c;

const CR: u32 = BASE;
const CFGR: u32 = BASE + 0x10;
const D1CFGR: u32 = BASE + 0x18;
const PLLCKSELR: u32 = BASE + 0x28;
const PLLCFGR: u32 = BASE + 0x2c;
const PLL1DIVR: u32 = BASE + 0x30;
const D2CCIP1R: u32 = BASE + 0x50;
const D2CFGR: u32 = BASE + 0x1c;
const D2CCIP2R: u32 = BASE + 0x54;
const APB2ENR: u32 = BASE + 0xf0;
const BDCR: u32 = BASE + 0x70;
const CSR: u32 = BASE + 0x74;
const RSR: u32 = BASE + 0xd0;
const PWR_CSR1: u32 = BASE + 0x404;
const PWR_CR2: u32 = BASE + 0x408;
const PWR_CR3: u32 = BASE + 0x40c;
const PWR_D3CR: u32 = BASE + 0x418;

/// CSI, HSI48, HSE and the three PLLs. Each one's ready flag is the next bit up.
const CR_SWITCHES: u32 = 1 << 7 | 1 << 12 | 1 << 16 | 1 << 24 | 1 << 26 | 1 << 28;
const CRYSTAL_HZ: f64 = 16e6;

/// Why the chip starts. Each is its flag in RSR.
#[derive(Clone, Copy, PartialEq)]
pub enum Reset {
    Power = 1 << 23,
    Software = 1 << 24,
    Watchdog = 1 << 26,
}

pub struct Clocks(Registers);

/// A PLL's frequencies in Hz.
#[derive(Debug)]
pub struct Pll {
    pub input: f64,
    pub oscillator: f64,
    pub p: f64,
}

impl Clocks {
    pub(super) fn after(reset: Reset) -> Self {
        let dividers = [(PLLCKSELR, 0x0202_0200), (PLLCFGR, 0x01ff_0000)];
        Self(Registers::with(&[(CR, 1), dividers[0], dividers[1], (PWR_CR3, 6), (RSR, reset as _)]))
    }

    pub(super) fn read(&self, address: u32) -> u32 {
        let value = self.0[address];
        match address {
            CR => {
                value & !(CR_SWITCHES << 1 | 1 << 2) | (value & CR_SWITCHES) << 1 | (value & 1) << 2
            }
            CFGR => value & !(7 << 3) | (value & 7) << 3,
            BDCR | CSR => value & !2 | (value & 1) << 1,
            PWR_CSR1 | PWR_D3CR => value | 1 << 13,
            PWR_CR2 => value | (value & 1) << 16,
            PWR_CR3 => value | (value >> 24 & 1) << 26,
            _ => value,
        }
    }

    pub(super) fn write(&mut self, address: u32, value: u32) {
        const REMOVE_FLAGS: u32 = 1 << 16;
        if address != RSR {
            self.0[address] = value;
        } else if value & REMOVE_FLAGS != 0 {
            self.0[RSR] = 0;
        }
    }

    /// PLL 1, 2 or 3, fed by the Seed's crystal.
    pub fn pll(&self, number: u32) -> Pll {
        let dividers = PLL1DIVR + 8 * (number - 1);
        let input = CRYSTAL_HZ / f64::from(self.0.field(PLLCKSELR, 8 * number - 4, 6));
        let oscillator = input * f64::from(self.0.field(dividers, 0, 9) + 1);
        Pll { input, oscillator, p: oscillator / f64::from(self.0.field(dividers, 9, 7) + 1) }
    }

    /// USART1's clock in Hz, if it is on and comes from its bus.
    pub fn usart1_hz(&self) -> Option<f64> {
        let halvings = self.0.field(D1CFGR, 0, 4).saturating_sub(7)
            + self.0.field(D2CFGR, 8, 3).saturating_sub(3);
        (self.0.field(APB2ENR, 4, 1) == 1 && self.0.field(D2CCIP2R, 3, 3) == 0)
            .then(|| self.pll(1).p / f64::from(1 << halvings))
    }

    /// SAI1's clock in Hz, if it comes from PLL3.
    pub fn sai_hz(&self) -> Option<f64> {
        (self.0.field(D2CCIP1R, 0, 3) == 2).then(|| self.pll(3).p)
    }
}
