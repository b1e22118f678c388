//! Both recordings over all of their overlap, a window at a time, with B moved into line.

use std::f64::consts::PI;
use std::ops::Range;

use diptych::Result;
use indicatif::ProgressBar;
use realfft::num_complex::Complex64;

use super::align;
use super::fourier::{inverse, transform};
use super::recording::{Recording, Tape, both};
use super::{Channels, REACH, WINDOW};

const SIZE: usize = WINDOW + 2 * REACH;

pub struct Aligned<'a> {
    pub recordings: [Recording<'a>; 2],
    pub channels: usize,
    /// The frames of A that are measured.
    pub span: Range<usize>,
    lag: isize,
    /// The spectrum of the interpolator, if the delay isn't a whole number of frames.
    shift: Option<Vec<Complex64>>,
}

impl<'a> Aligned<'a> {
    pub fn new(
        recordings: [Recording<'a>; 2],
        channels: usize,
        frames: [usize; 2],
        delay: f64,
    ) -> Self {
        let (lag, fraction) = (delay.round() as isize, delay - delay.round());
        let span = align::overlap(frames, lag);
        let shift = (fraction != 0.0).then(|| interpolator(fraction));
        let span = if shift.is_some() { align::without_edges(span) } else { span };
        Self { recordings, channels, span, lag, shift }
    }

    /// Gives `visit` each window's place in the overlap, its frames of A, and those of B.
    pub fn play(
        &mut self,
        bar: ProgressBar,
        mut visit: impl FnMut(usize, &Channels, &Channels) -> Result<()>,
    ) -> Result<()> {
        let [a, b] = &mut self.recordings;
        let (mut a, mut b) = (a.rewind(self.channels)?, b.rewind(self.channels)?);
        for start in self.span.clone().step_by(WINDOW) {
            let span = start..self.span.end.min(start + WINDOW);
            let moved = start.strict_add_signed(self.lag)..span.end.strict_add_signed(self.lag);
            let [a, b] = both(
                || a.read(span),
                || match &self.shift {
                    Some(shift) => shifted(&mut b, moved, shift),
                    None => b.read(moved),
                },
            )?;
            visit(start - self.span.start, &a, &b)?;
            bar.inc(a[0].len() as u64);
        }
        Ok(())
    }
}

/// A sinc under a window of cos^4, whose output is `REACH` frames late and `fraction` early.
fn interpolator(fraction: f64) -> Vec<Complex64> {
    let tap = |n: usize| {
        let time = n as f64 - REACH as f64 + fraction;
        (PI * time).sin() / (PI * time) * (PI / 2.0 * time / (REACH + 1) as f64).cos().powi(4)
    };
    transform(&(0..=2 * REACH).map(tap).collect::<Vec<_>>(), SIZE)
}

fn shifted(tape: &mut Tape, span: Range<usize>, shift: &[Complex64]) -> Result<Channels> {
    let before = span.start.min(REACH);
    let filter = |channel: Vec<f64>| {
        let mut spectrum = transform(&channel, SIZE);
        spectrum.iter_mut().zip(shift).for_each(|(bin, gain)| *bin *= gain);
        inverse(spectrum)[before + REACH..][..span.len()].to_vec()
    };
    Ok(tape.read(span.start - before..span.end + REACH)?.into_iter().map(filter).collect())
}
