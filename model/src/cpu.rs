//! The Cortex-M7. Unicorn runs its instructions; sleep, interrupts and faults are ours.

use std::cell::RefCell;
use std::rc::Rc;

use anyhow::{Result, anyhow};
use unicorn_engine::RegisterARM::{EPSR, FPSCR, LR, PC, PRIMASK, SP, XPSR};
use unicorn_engine::{
    Arch, ArmCpuModel, Context, HookType, MemType, Mode, Prot, TlbEntry, TlbType, uc_error,
};

use crate::chip::{Chip, Exception};
use crate::cost::{self, Meter};
use crate::memory::{self, AXI_SRAM, DTCM, INTERNAL_FLASH, SDRAM};

pub type Unicorn = unicorn_engine::Unicorn<'static, ()>;

/// A handler returns to this address, and the model then restores what it interrupted.
const RETURN: u32 = INTERNAL_FLASH.start + 0x100;
/// Stands for a loop that never ends. Time passes there without being emulated.
const HUNG: u32 = INTERNAL_FLASH.start + 0x200;
/// What an exception pushes, with the FPU's registers.
const FRAME_BYTES: u32 = 104;

const WFE: u16 = 0xbf20;
const SEV: u16 = 0xbf40;
const THUMB_STATE: u64 = 1 << 24;
const IT_STATE: u64 = 0x0600_fc00;

/// Something that goes wrong with a program.
#[derive(Clone, Copy, Debug)]
pub enum Mishap {
    /// The main loop hangs.
    Hang,
    /// It hangs with interrupts masked.
    MaskedHang,
    /// The least urgent interrupt, which runs the engine, hangs.
    InterruptHang,
    /// The main loop jumps to where there is no memory.
    WildJump,
    /// The main loop has used all of its stack.
    FullStack,
}

/// A run of instructions that ends in a branch.
#[derive(Clone, Copy, Default)]
struct Run {
    bytes: u16,
    instructions: u16,
    signals: bool,
    conditional: bool,
}

impl Run {
    fn decode(code: &[u8]) -> Self {
        let mut run = Self { bytes: code.len() as u16, ..Self::default() };
        let mut halves = code.as_chunks().0.iter().map(|&half| u16::from_le_bytes(half));
        while let Some(half) = halves.next() {
            run.instructions += 1;
            run.signals |= half == SEV;
            run.conditional |= half & 0xff00 == 0xbf00 && half & 0xf != 0;
            if half >> 11 >= 0b11101 {
                halves.next();
            }
        }
        run
    }
}

/// What the hooks share with the loop that starts Unicorn.
struct State {
    meter: Meter,
    /// One for each halfword of the memories that hold code, 512 kB apart.
    runs: Vec<Run>,
    current: Run,
    /// The event that WFE waits for.
    event: bool,
    /// The priority of the running handler.
    priority: i16,
    until: u64,
}

pub struct Cpu {
    pub unicorn: Unicorn,
    chip: Rc<RefCell<Chip>>,
    state: Rc<RefCell<State>>,
    pc: u32,
    asleep: bool,
    /// What each running handler interrupted: its registers, address and priority.
    interrupted: Vec<(Context, u32, i16)>,
    pub mishap: Option<Mishap>,
}

/// Unicorn's errors are only codes.
pub fn checked<T>(result: Result<T, uc_error>) -> Result<T> {
    result.map_err(|code| anyhow!("Unicorn failed: {code:?}"))
}

pub fn read_word(unicorn: &Unicorn, address: u32) -> Result<u32> {
    let mut word = [0; 4];
    checked(unicorn.mem_read(address.into(), &mut word))?;
    Ok(u32::from_le_bytes(word))
}

/// To call a hook for a read or a write, Unicorn stores the IT state, which its own code expects to be clear.
fn clear_it_state(unicorn: &mut unicorn_engine::Unicorn<()>) {
    if let Ok(status) = unicorn.reg_read(XPSR)
        && status & IT_STATE != 0
    {
        _ = unicorn.reg_write(EPSR, status & !IT_STATE);
    }
}

/// Unicorn's own MPU is never set up, and its default map would run no code from the SDRAM.
fn map_addresses_to_themselves(unicorn: &mut Unicorn) -> Result<(), uc_error> {
    unicorn.ctl_set_tlb_type(TlbType::VIRTUAL)?;
    let hook = unicorn.add_tlb_hook(1, 0, |unicorn, paddr, kind| {
        if kind != MemType::FETCH {
            clear_it_state(unicorn);
        }
        Some(TlbEntry { paddr, perms: Prot::ALL })
    });
    hook.map(drop)
}

impl Cpu {
    /// A core as the bootloader leaves it: at the entry of an image in the AXI SRAM.
    pub fn new(chip: Rc<RefCell<Chip>>, image: &[u8], caches: bool) -> Result<Self> {
        let mut unicorn = checked(Unicorn::new(Arch::ARM, Mode::THUMB))?;
        checked(unicorn.ctl_set_cpu_model(ArmCpuModel::CORTEX_M7 as i32))?;
        checked(map_addresses_to_themselves(&mut unicorn))?;
        for region in memory::ALL {
            checked(unicorn.mem_map(region.start.into(), region.len() as u64, Prot::ALL))?;
            let junk = vec![memory::JUNK; region.len().min(2 << 20)];
            checked(unicorn.mem_write(region.start.into(), &junk))?;
        }
        checked(unicorn.mem_write(AXI_SRAM.start.into(), image))?;
        let stack = read_word(&unicorn, AXI_SRAM.start)?;
        let pc = read_word(&unicorn, AXI_SRAM.start + 4)?;
        checked(unicorn.reg_write(SP, stack.into()))?;

        let state = Rc::new(RefCell::new(State {
            meter: Meter::new(),
            runs: vec![Run::default(); 4 << 18],
            current: Run::default(),
            event: false,
            priority: Exception::THREAD,
            until: 0,
        }));
        let interrupted = Vec::new();
        let mut cpu = Self { unicorn, chip, state, pc, asleep: false, interrupted, mishap: None };
        checked(cpu.hook_registers().and_then(|()| cpu.hook_code(caches)))?;
        if caches {
            checked(cpu.hook_data())?;
        }
        Ok(cpu)
    }

    fn hook_registers(&mut self) -> Result<(), uc_error> {
        for region in memory::REGISTERS {
            let (reader, writer, start) = (self.chip.clone(), self.chip.clone(), region.start);
            self.unicorn.mmio_map(
                start.into(),
                region.len() as u64,
                Some(move |_: &mut unicorn_engine::Unicorn<()>, offset, bytes| {
                    reader.borrow_mut().read(start + offset as u32, bytes).into()
                }),
                Some(move |_: &mut unicorn_engine::Unicorn<()>, offset, bytes, value| {
                    writer.borrow_mut().write(start + offset as u32, bytes, value as u32);
                }),
            )?;
        }
        Ok(())
    }

    /// Before each run of instructions: lets the chip catch up, stops for an interrupt, and pays.
    fn hook_code(&mut self, caches: bool) -> Result<(), uc_error> {
        let (chip, state) = (self.chip.clone(), self.state.clone());
        let hook = self.unicorn.add_block_hook(1, 0, move |unicorn, address, bytes| {
            let (chip, state) = (&mut *chip.borrow_mut(), &mut *state.borrow_mut());
            if chip.now >= chip.next_event {
                chip.catch_up(unicorn);
                let due = chip.exception_above(state.priority).is_some();
                if due || chip.now >= state.until || chip.reset.is_some() {
                    // Unicorn can't stop in an IT block, nor say when the mask lifts: look again soon.
                    chip.next_event = chip.now + 40;
                    if !due || unicorn.reg_read(PRIMASK) == Ok(0) || chip.now >= state.until {
                        _ = unicorn.emu_stop();
                        return;
                    }
                }
                chip.next_event = chip.next_event.min(state.until);
            }
            let address = address as u32;
            let memory = if SDRAM.contains(&address) { 1 } else { address >> 28 & 3 };
            let index = (memory << 19 | address & 0x7_ffff) as usize / 2;
            let run = &mut state.runs[index];
            if u32::from(run.bytes) != bytes {
                let code = unicorn.mem_read_as_vec(address.into(), bytes as usize);
                assert!(
                    chip.system.executes(address),
                    "the MPU forbids the code at {address:#010x}"
                );
                *run = Run::decode(&code.unwrap_or_default());
            }
            state.current = *run;
            state.event |= run.signals;
            let code = if caches { address..address + bytes } else { 0..0 };
            let cycles = state.meter.run(code, run.instructions.into());
            chip.spend(cycles);
        });
        hook.map(drop)
    }

    fn hook_data(&mut self) -> Result<(), uc_error> {
        for region in memory::BEHIND_THE_CACHE {
            let (chip, state) = (self.chip.clone(), self.state.clone());
            let (kinds, last) = (HookType::MEM_READ | HookType::MEM_WRITE, region.end - 1);
            let hook = move |unicorn: &mut unicorn_engine::Unicorn<()>, kind, address, _, _| {
                let (chip, state) = (&mut *chip.borrow_mut(), &mut *state.borrow_mut());
                if state.current.conditional {
                    clear_it_state(unicorn);
                }
                let (address, write) = (address as u32, kind == MemType::WRITE);
                let cycles = state.meter.touch(address, write, || chip.system.access(address));
                chip.spend(cycles);
                true
            };
            self.unicorn.add_mem_hook(kinds, region.start.into(), last.into(), hook)?;
        }
        Ok(())
    }

    /// Runs until the time `until`, or until the chip resets.
    pub fn run(&mut self, until: u64) -> Result<()> {
        self.state.borrow_mut().until = until;
        loop {
            let mut chip = self.chip.borrow_mut();
            chip.catch_up(&mut self.unicorn);
            if self.interrupted.is_empty() {
                chip.end_block();
            }
            if chip.now >= until || chip.reset.is_some() {
                return Ok(());
            }
            chip.next_event = chip.next_event.min(until);
            let masked = checked(self.unicorn.reg_read(PRIMASK))? != 0;
            let due = chip.exception_above(self.state.borrow().priority);
            if masked && due.is_some() {
                chip.next_event = chip.next_event.min(chip.now + 40);
            }
            if let Some(exception) = due.filter(|_| !masked) {
                drop(chip);
                self.enter(exception)?;
            } else if self.asleep || self.pc == HUNG {
                chip.now =
                    if masked { until.min(chip.now + crate::FRAME) } else { chip.next_event };
            } else {
                drop(chip);
                self.suffer()?;
                self.execute()?;
            }
        }
    }

    fn execute(&mut self) -> Result<()> {
        if self.pc == HUNG {
            return Ok(());
        }
        let outcome = self.unicorn.emu_start((self.pc | 1).into(), RETURN.into(), 0, 0);
        self.pc = checked(self.unicorn.reg_read(PC))? as u32;
        let after_wfe = || read_word(&self.unicorn, self.pc - 2).is_ok_and(|at| at as u16 == WFE);
        match outcome {
            Ok(()) if self.pc == RETURN => self.leave(),
            Ok(()) => Ok(()),
            // Unicorn stops after a WFE, and calls it invalid.
            Err(uc_error::INSN_INVALID) if after_wfe() => {
                self.asleep = !std::mem::take(&mut self.state.borrow_mut().event);
                Ok(())
            }
            Err(error) => {
                self.chip.borrow_mut().faults.push(format!("{error:?} at {:#010x}", self.pc));
                if self.state.borrow().priority == Exception::HARD_FAULT.priority {
                    // A fault in the fault handler locks the core up.
                    self.pc = HUNG;
                    return Ok(());
                }
                self.enter(Exception::HARD_FAULT)
            }
        }
    }

    fn enter(&mut self, exception: Exception) -> Result<()> {
        let (mut chip, unicorn) = (self.chip.borrow_mut(), &mut self.unicorn);
        let priority = std::mem::replace(&mut self.state.borrow_mut().priority, exception.priority);
        self.interrupted.push((checked(unicorn.context_init())?, self.pc, priority));
        let stack = (checked(unicorn.reg_read(SP))? - u64::from(FRAME_BYTES)) & !7;
        let entry = [(SP, stack), (LR, (RETURN | 1).into()), (XPSR, THUMB_STATE), (FPSCR, 0)];
        for (register, value) in entry {
            checked(unicorn.reg_write(register, value))?;
        }
        self.pc = read_word(unicorn, chip.system.take(exception))?;
        self.asleep = false;
        chip.spend(cost::INTERRUPT);
        Ok(())
    }

    fn leave(&mut self) -> Result<()> {
        let (registers, pc, priority) = self.interrupted.pop().expect("only handlers return here");
        let mut state = self.state.borrow_mut();
        (self.pc, state.priority, state.event) = (pc, priority, true);
        checked(self.unicorn.context_restore(&registers))
    }

    /// Lets the waiting mishap happen, if this is its place.
    fn suffer(&mut self) -> Result<()> {
        let priority = self.state.borrow().priority;
        let place = |mishap: &mut Mishap| match mishap {
            Mishap::InterruptHang => priority == self.chip.borrow().system.lowest_priority(),
            _ => priority == Exception::THREAD,
        };
        match self.mishap.take_if(place) {
            None => {}
            Some(Mishap::Hang | Mishap::InterruptHang) => self.pc = HUNG,
            Some(Mishap::MaskedHang) => {
                self.pc = HUNG;
                checked(self.unicorn.reg_write(PRIMASK, 1))?;
            }
            Some(Mishap::WildJump) => self.pc = 0x1000_0000,
            Some(Mishap::FullStack) => checked(self.unicorn.reg_write(SP, DTCM.start.into()))?,
        }
        Ok(())
    }

    /// The bytes at the bottom of the DTCM, where the stack ends, that have never been written.
    pub fn stack_to_spare(&self) -> Result<usize> {
        let memory = checked(self.unicorn.mem_read_as_vec(DTCM.start.into(), DTCM.len()))?;
        Ok(memory.iter().take_while(|&&byte| byte == memory::JUNK).count())
    }
}
