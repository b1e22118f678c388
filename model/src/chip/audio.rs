//! SAI1 and the jacks. A word goes each way every half frame, at 48 kHz whatever the dividers say.

use std::collections::VecDeque;

use anyhow::{Result, ensure};

use super::codec::Codec;
use super::dma::Dma;
use super::pins::Pins;
use super::registers::Registers;
use crate::cpu::checked;
use crate::{FRAME, memory};

pub const BASE: u32 = 0x4001_5800;
pub const END: u32 = BASE + 0x400;

/// CR1 of blocks A and B. CR2, FRCR and SLOTR follow it.
const CR1: [u32; 2] = [BASE + 4, BASE + 0x24];
const DR: [u32; 2] = [BASE + 0x20, BASE + 0x40];
const DMA_REQUEST: [u32; 2] = [87, 88];

const RECEIVER: u32 = 1;
const ENABLE: u32 = 1 << 16;
const DMA_ENABLE: u32 = 1 << 17;
/// The words that the transmitter takes from memory before their time.
const READ_AHEAD: usize = 2;

/// Left and right at a jack, with full scale at 2^31.
pub type Frame = [i32; 2];

#[derive(Default)]
pub struct Audio {
    /// What came in and what went out, in every frame since the first power-up.
    pub heard: Vec<Frame>,
    pub played: Vec<Frame>,
    /// How often the codec's clocks have been started.
    pub starts: usize,
    pub(super) registers: Registers,
    /// What the input plays over and over, from its front.
    source: VecDeque<Frame>,
    words: u64,
    /// The frame that is going out.
    output: Frame,
    /// Both blocks' CR1 when this frame began.
    control: [u32; 2],
    queue: VecDeque<u32>,
}

impl Audio {
    /// Plays audio into the input from now on, in a loop, at 24 bits.
    pub fn feed(&mut self, audio: &diptych::null::Audio) {
        let frames = audio.left.iter().zip(&audio.right).map(<[_; 2]>::from);
        let convert = |sample: &diptych_engine::Sample| sample.to_bits().saturating_mul(16) & !0xff;
        self.source = frames.map(|frame| frame.map(convert)).collect();
    }

    /// CR1, CR2, FRCR and SLOTR of block A, and of block B.
    pub fn settings(&self) -> [[u32; 4]; 2] {
        CR1.map(|first| [0, 4, 8, 12].map(|offset| self.registers[first + offset]))
    }

    pub(super) fn reset(&mut self) {
        (self.registers, self.control, self.queue) = Default::default();
    }

    pub(super) fn write(&mut self, address: u32, value: u32) {
        let old = std::mem::replace(&mut self.registers[address], value);
        self.starts += usize::from(address == CR1[0] && value & !old & ENABLE != 0);
    }

    pub(super) fn next_word(&self) -> u64 {
        self.words * FRAME / 2
    }

    /// Shifts a word in and a word out. Returns true if that completes a block of input.
    pub(super) fn shift_word(
        &mut self,
        dma: &mut Dma,
        codec: &Codec,
        pins: &Pins,
        memory: &mut unicorn_engine::Unicorn<()>,
    ) -> Result<bool> {
        let slot = (self.words % 2) as usize;
        self.words += 1;
        if slot == 0 {
            if !self.heard.is_empty() {
                self.played.push(std::mem::take(&mut self.output));
            }
            self.heard.push(self.source.front().copied().unwrap_or_default());
            self.source.rotate_left(self.source.len().min(1));
            self.control = CR1.map(|address| self.registers[address]);
        }
        // Block A makes the clocks.
        if self.control[0] & ENABLE == 0 {
            return Ok(false);
        }
        let (frame, (channel, bits)) = (self.heard.len() - 1, codec.slot(slot));
        let bits = if codec.is_awake(pins) { bits } else { 0 };
        let mut complete = false;
        for (block, control) in self.control.into_iter().enumerate() {
            let sends = control & RECEIVER == 0;
            let stream = dma.serving(DMA_REQUEST[block], DR[block], sends);
            let runs = control & (ENABLE | DMA_ENABLE) == ENABLE | DMA_ENABLE;
            let Some(stream) = stream.filter(|_| runs) else { continue };
            ensure!(!sends || block == codec.listens_to(), "it drives the codec's output pin");
            // A word is in the low bits of its register, and goes with its highest bit first.
            let unused = 32 - [0, 0, 8, 10, 16, 20, 24, 32][control as usize >> 5 & 7];
            if sends {
                // An empty transmitter waits for the start of a frame.
                while self.queue.len() <= READ_AHEAD && (slot == 0 || !self.queue.is_empty()) {
                    let mut word = [0; 4];
                    checked(memory.mem_read(reachable(stream.step().0)?, &mut word))?;
                    self.queue.push_back(u32::from_le_bytes(word));
                }
                let word = self.queue.pop_front().unwrap_or(0).unbounded_shl(unused);
                self.output[channel] = (word & bits).cast_signed();
            } else {
                let word =
                    (self.heard[frame][channel].cast_unsigned() & bits).unbounded_shr(unused);
                let address;
                (address, complete) = stream.step();
                checked(memory.mem_write(reachable(address)?, &word.to_le_bytes()))?;
            }
        }
        Ok(complete)
    }
}

fn reachable(address: u32) -> Result<u64> {
    let reaches = memory::BEHIND_THE_CACHE.iter().any(|region| region.contains(&address));
    ensure!(reaches, "the DMA can't reach {address:#010x}");
    Ok(address.into())
}
