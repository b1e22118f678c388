//! Automation as `--automate` gives it: lines between points, read once a tick.

use std::ops::Range;
use std::str::FromStr;

use diptych_engine::{Event, Kind, Param, Settings, TICK};

use crate::{Error, Result, bail, value};

/// One parameter's path through time. It holds its first value before its first point, and its last
/// after its last. Numbers move in straight lines; switches and choices step.
#[derive(Clone, Debug, PartialEq)]
pub struct Lane {
    param: Param,
    /// Seconds and counts, in order of time. Never empty.
    points: Vec<(f64, i32)>,
}

impl Lane {
    /// `points` are seconds and counts. Two at one time make a jump.
    pub fn new(param: Param, points: Vec<(f64, i32)>) -> Result<Self> {
        let times = || points.iter().map(|point| point.0);
        if points.is_empty()
            || !times().all(|time| time >= 0.0 && time.is_finite())
            || !times().is_sorted()
        {
            bail!("the automation of {} needs times from 0 up, in order", param.id());
        }
        Ok(Self { param, points })
    }

    pub fn param(&self) -> Param {
        self.param
    }

    fn count_at(&self, seconds: f64) -> i32 {
        let next = self.points.partition_point(|point| point.0 <= seconds);
        let (start, from) = self.points[next.saturating_sub(1)];
        match self.points.get(next) {
            Some(&(end, to)) if next > 0 && self.param.kind() == Kind::Number => {
                from + (f64::from(to - from) * (seconds - start) / (end - start)).round() as i32
            }
            _ => from,
        }
    }
}

impl FromStr for Lane {
    type Err = Error;

    /// Reads `ID=SECONDS:VALUE,SECONDS:VALUE...`.
    fn from_str(text: &str) -> Result<Self> {
        let malformed = |part: &str| {
            let form = "ID=SECONDS:VALUE,SECONDS:VALUE... with decimal points, not commas";
            Error::new(format_args!(
                "`{}` isn't valid automation; the form is {form}",
                value::excerpt(part)
            ))
        };
        let (id, points) = text.split_once('=').ok_or_else(|| malformed(text))?;
        let param = value::find(id)?;
        let point = |point: &str| {
            let (time, count) = point.split_once(':').ok_or_else(|| malformed(point))?;
            let time =
                time.trim().trim_end_matches('s').trim().parse().map_err(|_| malformed(point))?;
            Ok((time, value::parse(param, count)?))
        };
        Self::new(param, points.split(',').map(point).collect::<Result<_>>()?)
    }
}

/// Puts each lane's value at time 0 into `settings`.
pub fn start(lanes: &[Lane], settings: &mut Settings) {
    for lane in lanes {
        settings.set(lane.param, lane.count_at(0.0));
    }
}

/// The changes at each tick that starts within `frames`, in order.
pub fn events(
    lanes: &[Lane],
    rate: u32,
    frames: Range<usize>,
) -> impl Iterator<Item = (usize, Event)> {
    let ticks = (frames.start.max(1).next_multiple_of(TICK)..frames.end).step_by(TICK);
    ticks.flat_map(move |frame| {
        lanes.iter().filter_map(move |lane| {
            let [before, now] =
                [frame - TICK, frame].map(|frame| lane.count_at(frame as f64 / f64::from(rate)));
            (now != before).then_some((frame, Event::Set(lane.param, now)))
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_follow_lines_and_choices_step() {
        let depth: Lane = "chorus.depth=1:10,3:50 %,3:0".parse().unwrap();
        let values = [0.0, 1.0, 1.5, 2.9, 3.0, 9.0]
            .map(|time| depth.param.value(depth.count_at(time)).round());
        assert_eq!(values, [10.0, 10.0, 20.0, 48.0, 0.0, 0.0]);

        let mode: Lane = "chorus.mode=0:chorus,0.5:tremolo".parse().unwrap();
        let changes: Vec<_> = events(std::slice::from_ref(&mode), 44_100, 0..44_100).collect();
        assert!(matches!(changes[..], [(22_080, Event::Set(_, 1))]));
    }

    #[test]
    fn faults_are_named() {
        for (text, hint) in [
            ("chorus.depth", "the form is"),
            ("chorus.depth=0:1,5,2:3", "`5`"),
            ("chorus.depth=2:0,1:5", "in order"),
            ("chorus.depth=nan:0", "in order"),
            ("chorus.depth=0:200", "0 to 100"),
        ] {
            let message = text.parse::<Lane>().unwrap_err().to_string();
            assert!(message.contains(hint), "{message}");
        }
    }
}
