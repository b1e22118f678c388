//! DMA1's first four streams, which go round buffers of words, and the multiplexer of requests.

pub const BASE: u32 = 0x4002_0000;
pub const END: u32 = STREAMS + 4 * STREAM_BYTES;
pub const MUX: u32 = 0x4002_0800;
pub const MUX_END: u32 = MUX + 4 * 4;

const LISR: u32 = BASE;
const LIFCR: u32 = BASE + 8;
const STREAMS: u32 = BASE + 0x10;
const STREAM_BYTES: u32 = 0x18;

// A stream's registers, in order.
const CR: usize = 0;
const NDTR: usize = 1;
const PAR: usize = 2;
const M0AR: usize = 3;

const ENABLE: u32 = 1;
/// The bits of CR that set the direction, and their value from memory to a peripheral.
const DIRECTION: u32 = 3 << 6;
const OUTWARDS: u32 = 1 << 6;
/// CIRC, PINC, MINC, PSIZE and MSIZE, and their values for a ring of words.
const SHAPE: u32 = 0x7f << 8;
const RING_OF_WORDS: u32 = 2 << 13 | 2 << 11 | 1 << 10 | 1 << 8;

/// Where each stream's flags are in LISR. A flag's enable in CR is one bit lower.
const FLAGS_AT: [u32; 4] = [0, 6, 16, 22];
const HALF_DONE: u32 = 1 << 4;
const DONE: u32 = 1 << 5;

#[derive(Default)]
pub struct Stream {
    registers: [u32; 6],
    request: u32,
    length: u32,
    flags: u32,
}

impl Stream {
    /// Moves on by a word. Gives its address, and whether it ends a half of the buffer.
    pub fn step(&mut self) -> (u32, bool) {
        let left = self.registers[NDTR] - 1;
        self.registers[NDTR] = if left == 0 { self.length } else { left };
        let flag = if left == 0 { DONE } else { HALF_DONE * u32::from(left == self.length / 2) };
        self.flags |= flag;
        (self.registers[M0AR] + 4 * (self.length - 1 - left), flag != 0)
    }

    fn is_running(&self) -> bool {
        self.registers[CR] & (ENABLE | SHAPE) == ENABLE | RING_OF_WORDS && self.length > 0
    }
}

#[derive(Default)]
pub struct Dma([Stream; 4]);

impl Dma {
    /// The running stream that answers a request, at a peripheral's data register.
    pub(super) fn serving(&mut self, request: u32, data: u32, out: bool) -> Option<&mut Stream> {
        self.0.iter_mut().find(|stream| {
            stream.is_running()
                && (stream.request, stream.registers[PAR]) == (request, data)
                && stream.registers[CR] & DIRECTION == OUTWARDS * u32::from(out)
        })
    }

    /// The first and the last word of each running stream's buffer.
    pub fn buffer_ends(&self) -> Vec<u32> {
        let ends = |stream: &Stream| [0, stream.length - 1].map(|n| stream.registers[M0AR] + 4 * n);
        self.0.iter().filter(|stream| stream.is_running()).flat_map(ends).collect()
    }

    /// A bit for each stream that is asking for its interrupt.
    pub(super) fn interrupts(&self) -> u32 {
        let asks = |stream: &Stream| stream.flags >> 1 & stream.registers[CR] != 0;
        (0..).zip(&self.0).map(|(number, stream)| u32::from(asks(stream)) << number).sum()
    }

    pub(super) fn read(&self, address: u32) -> u32 {
        match address {
            LISR => self.0.iter().zip(FLAGS_AT).map(|(stream, at)| stream.flags << at).sum(),
            MUX.. => self.0[(address - MUX) as usize / 4].request,
            STREAMS.. => {
                let (stream, register) = locate(address);
                self.0[stream].registers[register]
            }
            _ => 0,
        }
    }

    pub(super) fn write(&mut self, address: u32, value: u32) {
        match address {
            LIFCR => self.0.iter_mut().zip(FLAGS_AT).for_each(|(s, at)| s.flags &= !(value >> at)),
            MUX.. => self.0[(address - MUX) as usize / 4].request = value & 0x7f,
            STREAMS.. => {
                let (stream, register) = locate(address);
                let stream = &mut self.0[stream];
                let old = std::mem::replace(&mut stream.registers[register], value);
                match (register, old & ENABLE, value & ENABLE) {
                    (CR, 0, ENABLE) => stream.length = stream.registers[NDTR],
                    (CR, ENABLE, 0) => stream.flags |= DONE,
                    _ => {}
                }
            }
            _ => {}
        }
    }
}

fn locate(address: u32) -> (usize, usize) {
    let offset = address - STREAMS;
    ((offset / STREAM_BYTES) as usize, (offset % STREAM_BYTES / 4) as usize)
}
