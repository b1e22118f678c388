//! [`super::cubic`] along a window, a register of frames at a time.

use super::{Kernel, POINT, Path, Sink, THIRD, WINDOW, read_window};
use crate::dsp::vector::{Avx2, Many, Registers, Unit};
use crate::dsp::{SILENCE, Sample, Span, TICK};

type Window = [Sample; WINDOW + 3];

impl<V: Registers> Kernel for V {
    #[inline(always)]
    fn read(self, mut sink: impl Sink, window: &Window, path: Path, span: Span) {
        // In most ticks a slow delay stays between the same two frames.
        if path.is_gentle_over(TICK) && path.run(TICK - 1) == 1 {
            for frame in self.steps(span) {
                let points = run(self, window, 1 + frame);
                take(&mut sink, cubic(points, places(self, path, frame)), frame);
            }
        } else if path.is_gentle_over(V::LANES) {
            read_gentle(self, sink, window, path, span);
        } else if V::LANES > Avx2::LANES && path.is_gentle_over(Avx2::LANES) {
            read_gentle(self.avx2(), sink, window, path, span);
        } else {
            read_window(sink, window, path, span);
        }
    }
}

/// Across a register the delay moves less than a frame, so each frame's points are in one run of the
/// window or in the run one place on.
#[inline(always)]
fn read_gentle<V: Registers>(v: V, mut sink: impl Sink, window: &Window, path: Path, span: Span) {
    for frame in v.steps(span) {
        let start = |lane: usize| ((path.at(frame + lane) >> POINT) as usize).wrapping_sub(lane);
        let start = start(0).min(start(V::LANES - 1)).min(WINDOW - V::LANES - 1);
        let places = places(v, path, frame);
        let starts = places.unsigned_shr(POINT) - Many(v, v.count());
        let mut points = run(v, window, start);
        for (point, next) in points.iter_mut().zip(run(v, window, start + 1)) {
            point.1 = v.if_greater(starts.1, v.fill(start as i32), next.1, point.1);
        }
        take(&mut sink, cubic(points, places), frame);
    }
}

#[inline(always)]
fn places<V: Registers>(v: V, path: Path, frame: usize) -> Many<V> {
    Many::line(v, path.at(frame) as i32, path.1 as i32, 0)
}

#[inline(always)]
fn run<V: Registers>(v: V, window: &Window, at: usize) -> [Many<V>; 4] {
    let run = &window[at..][..V::LANES + 3];
    [
        Many(v, v.get(run)),
        Many(v, v.get(&run[1..])),
        Many(v, v.get(&run[2..])),
        Many(v, v.get(&run[3..])),
    ]
}

#[inline(always)]
fn take<V: Registers>(sink: &mut impl Sink, Many(v, shrunk): Many<V>, frame: usize) {
    let mut lanes = SILENCE;
    v.put(shrunk, &mut lanes);
    for (lane, shrunk) in lanes[..V::LANES].iter().enumerate() {
        sink.take(frame + lane, shrunk.to_bits());
    }
}

#[inline(always)]
fn cubic<V: Registers>([a, b, c, d]: [Many<V>; 4], places: Many<V>) -> Many<V> {
    let (a, b, c, d) = (a >> 3, b >> 3, c >> 3, d >> 3);
    let (d1, f) = (c - b, (places << (32 - POINT)).unsigned_shr(1));
    let third = (((d - a) - ((d1 << 1) + d1)) * f.0.all(THIRD)).high_words();
    let inner = (d1 - (b - a)) + third + ((third * f).high_words() << 1);
    let outer = (inner * f).high_words() + (d1 - (inner >> 1));
    b + ((outer * f).high_words() << 1)
}
