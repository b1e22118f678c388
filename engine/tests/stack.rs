//! The stack that it takes to build and reset an engine. The emulator holds the ARM build to the
//! same limit whenever it runs.

#![cfg(target_os = "linux")]

use diptych_engine::{Engine, Module, Sample, memory_need};
use std::fs::File;
use std::hint::black_box;
use std::os::unix::fs::FileExt;

const LIMIT: usize = 16_000;
const PAINTED: usize = 256 * 1024;
const PAINT: u8 = 0xa5;

/// Paints the stack below its caller, and returns the lowest address.
#[inline(never)]
fn paint() -> usize {
    black_box(&mut [PAINT; PAINTED]).as_ptr().addr()
}

#[inline(never)]
fn call<R>(task: impl FnOnce() -> R) -> R {
    task()
}

/// The task's result, and the bytes of paint that it has worn off.
fn measure<R>(task: impl FnOnce() -> R) -> (R, usize) {
    let (memory, mut stack) = (File::open("/proc/self/mem").unwrap(), vec![0; PAINTED]);
    let bottom = paint();
    let result = call(task);
    memory.read_exact_at(&mut stack, bottom as u64).unwrap();
    (result, PAINTED - stack.iter().take_while(|&&byte| byte == PAINT).count())
}

#[test]
fn an_engine_is_built_started_and_reset_in_under_16_kb() {
    let need = memory_need(96_000);
    let (mut fast, mut slow) = (vec![Sample::ZERO; need.fast], vec![Sample::ZERO; need.slow]);
    let mut boxed = Box::new_uninit();
    let place = &mut *boxed;
    let (engine, built) = measure(|| Engine::new_in(place, 48_000, &mut fast[..], &mut slow[..]));
    let engine = engine.unwrap();
    Module::all().for_each(|module| engine.set(module.on(), 1));
    let ((), started) = measure(|| engine.process(&mut [Sample::ONE; 64], &mut [Sample::ONE; 64]));
    let ((), reset) = measure(|| engine.reset());
    let ((), new_rate) = measure(|| engine.set_rate(96_000).unwrap());
    println!(
        "stack: {built} to build, {started} to start, {reset} to reset, {new_rate} for a new rate"
    );
    assert!([built, started, reset, new_rate].iter().all(|&bytes| bytes < LIMIT));
}

#[test]
fn the_measure_sees_a_frame_over_the_limit() {
    let (_, bytes) = measure(|| black_box(&mut [0_u8; LIMIT]).len());
    assert!((LIMIT - 200..LIMIT + 1000).contains(&bytes), "{bytes}");
}
