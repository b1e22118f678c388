//! The transform of a real signal, and its inverse.

use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;

/// It keeps each size's plan, which costs more to make than to use.
fn planner() -> MutexGuard<'static, RealFftPlanner<f64>> {
    static PLANNER: LazyLock<Mutex<RealFftPlanner<f64>>> = LazyLock::new(Mutex::default);
    PLANNER.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The spectrum of a signal that is padded with zeros to `size`.
pub fn transform(signal: &[f64], size: usize) -> Vec<Complex64> {
    let mut padded = vec![0.0; size];
    padded[..signal.len()].copy_from_slice(signal);
    let (plan, mut spectrum) =
        (planner().plan_fft_forward(size), vec![Complex64::ZERO; size / 2 + 1]);
    plan.process(&mut padded, &mut spectrum).expect("the lengths match");
    spectrum
}

pub fn inverse(mut spectrum: Vec<Complex64>) -> Vec<f64> {
    let size = 2 * (spectrum.len() - 1);
    (spectrum[0].im, spectrum[size / 2].im) = (0.0, 0.0);
    let (plan, mut signal) = (planner().plan_fft_inverse(size), vec![0.0; size]);
    plan.process(&mut spectrum, &mut signal).expect("the lengths match");
    signal.iter_mut().for_each(|x| *x /= size as f64);
    signal
}
