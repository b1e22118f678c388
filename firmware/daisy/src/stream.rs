//! The codec's words, through SAI1 and two DMA streams that never stop.
//!
//! Each stream goes round a buffer of two blocks. When a half of the input is full, the same half of
//! the output has just been played, and there is nearly a block's time to fill it again.

use core::mem::MaybeUninit;

use diptych_engine::TICK;
use embassy_stm32::pac::dma::vals::{Dir, Pl, Size};
use embassy_stm32::pac::sai::vals::{Ckstr, Ds, Fspol, Mckdiv, Mode, Sloten, Slotsz, Syncen};
use embassy_stm32::pac::{DMA1, DMAMUX1, RCC, SAI1};

use crate::codec::Codec;

const WORDS: usize = 2 * TICK;
/// Left and right in turn.
pub type Block = [u32; WORDS];

/// DMA1's streams. daisy-embassy claims the interrupts of the first two.
const INPUT: usize = 2;
const OUTPUT: usize = 3;
/// The multiplexer's number for SAI1's block A. B's is the next.
const SAI1_A_REQUEST: u8 = 87;

/// Both halves of the input, then of the output.
#[unsafe(link_section = ".dma")]
static mut BUFFERS: MaybeUninit<[[Block; 2]; 2]> = MaybeUninit::uninit();

fn buffer(stream: usize, half: usize) -> *mut u32 {
    (&raw mut BUFFERS).cast::<u32>().wrapping_add((2 * (stream - INPUT) + half % 2) * WORDS)
}

/// Starts the clocks and both streams. The frame and the clock's edges are libDaisy's.
pub fn start(codec: Codec) {
    RCC.apb2enr().modify(|clocks| clocks.set_sai1en(true));
    (0..2).for_each(|half| write(codec, half, &[0; WORDS]));
    // Block A makes the clocks, so it starts last.
    for block in [1, 0] {
        let (sai, receives) = (SAI1.ch(block), (block == 0) == (codec == Codec::Wm8731));
        let number = if receives { INPUT } else { OUTPUT };
        let stream = DMA1.st(number);
        DMAMUX1.ccr(number).write(|mux| mux.set_dmareq_id(SAI1_A_REQUEST + block as u8));
        stream.par().write_value(sai.dr().as_ptr() as u32);
        stream.m0ar().write_value(buffer(number, 0) as u32);
        stream.ndtr().write(|count| count.set_ndt(2 * WORDS as u16));
        stream.cr().write(|cr| {
            cr.set_dir(if receives {
                Dir::PERIPHERAL_TO_MEMORY
            } else {
                Dir::MEMORY_TO_PERIPHERAL
            });
            cr.set_psize(Size::BITS32);
            cr.set_msize(Size::BITS32);
            cr.set_minc(true);
            cr.set_circ(true);
            cr.set_pl(Pl::VERY_HIGH);
            cr.set_htie(receives);
            cr.set_tcie(receives);
        });
        stream.cr().modify(|cr| cr.set_en(true));

        // Two slots of 32 bits, left-justified, with the frame's signal high for the first.
        sai.frcr().write(|frame| {
            frame.set_frl(63);
            frame.set_fsall(31);
            frame.set_fsdef(true);
            frame.set_fspol(Fspol::RISING_EDGE);
        });
        sai.slotr().write(|slots| {
            slots.set_slotsz(Slotsz::BIT32);
            slots.set_nbslot(1);
            slots.set_sloten(Sloten::from_bits(0b11));
        });
        sai.cr1().write(|cr| {
            cr.set_mode(match (block, receives) {
                (0, false) => Mode::MASTER_TX,
                (0, true) => Mode::MASTER_RX,
                (_, false) => Mode::SLAVE_TX,
                (_, true) => Mode::SLAVE_RX,
            });
            cr.set_syncen(if block == 0 { Syncen::ASYNCHRONOUS } else { Syncen::INTERNAL });
            cr.set_ds(if codec.is_wide() { Ds::BIT32 } else { Ds::BIT24 });
            // Data changes on the falling edge, and is read on the rising one.
            cr.set_ckstr(Ckstr::RISING_EDGE);
            // 24.576 MHz over 2 is 256 master clocks a frame.
            cr.set_mckdiv(Mckdiv::DIV2);
            cr.set_dmaen(true);
        });
        sai.cr1().modify(|cr| cr.set_saien(true));
    }
}

/// Clears the input's interrupt, and gives the half that has just been filled.
pub fn acknowledge() -> usize {
    DMA1.ifcr(0).write(|flags| {
        flags.set_htif(INPUT, true);
        flags.set_tcif(INPUT, true);
    });
    1 - half_in_use(INPUT)
}

/// Whether the codec has yet to start on this half of the output.
pub fn is_ahead(half: usize) -> bool {
    half_in_use(OUTPUT) != half
}

fn half_in_use(stream: usize) -> usize {
    usize::from(usize::from(DMA1.st(stream).ndtr().read().ndt()) <= WORDS)
}

#[inline(always)]
pub fn read(codec: Codec, half: usize) -> Block {
    let (words, swap) = (buffer(INPUT, half), usize::from(codec.is_wide()));
    // SAFETY: the words are in the buffer, which only the DMA and volatile accesses touch.
    core::array::from_fn(|n| unsafe { words.add(n ^ swap).read_volatile() })
}

#[inline(always)]
pub fn write(codec: Codec, half: usize, block: &Block) {
    let (words, swap) = (buffer(OUTPUT, half), usize::from(codec.is_wide()));
    for (n, &word) in block.iter().enumerate() {
        // SAFETY: as in `read`.
        unsafe { words.add(n ^ swap).write_volatile(word) };
    }
}
