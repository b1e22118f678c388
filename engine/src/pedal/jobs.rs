//! The count that a control gives its parameter. `counts` are those of its [`Job::Set`](crate::link::Job).

use crate::{Kind, Param};

/// A count's place among those that a footswitch steps through.
pub(super) fn place(counts: &[i32], count: i32) -> Option<usize> {
    if counts.is_empty() { Some(count as usize) } else { counts.iter().position(|&n| n == count) }
}

/// After a footswitch's press: the next, and round again.
pub(super) fn stepped(param: Param, counts: &[i32], count: i32) -> i32 {
    match counts {
        [] if count < param.max_count() => count + 1,
        [] => param.min_count(),
        _ => counts[place(counts, count).map_or(0, |place| (place + 1) % counts.len())],
    }
}

/// With a toggle down (0), in the middle or up (2). Of two counts, only up has the second.
pub(super) fn toggled(param: Param, counts: &[i32], place: u8) -> i32 {
    let pick = |of: usize| usize::from(place.min(2)) * (of - 1) / 2;
    match (counts, param.kind()) {
        ([], Kind::Number) => param.from_normalized(f64::from(place) / 2.0),
        ([], _) => pick(param.max_count().min(2) as usize + 1) as i32,
        _ => counts[pick(counts.len())],
    }
}

/// After an encoder's detent: a hundredth of the taper, or a BPM, and at least a count.
pub(super) fn turned(param: Param, count: i32, way: i32) -> i32 {
    if param == Param::TEMPO {
        return count + way * Param::TEMPO.count(100.0) / 100;
    }
    let far = param.from_normalized(param.to_normalized(count) + f64::from(way) / 100.0);
    if far == count { count + way } else { far }
}

/// With an expression pedal between its heel (0) and its toe (1).
pub(super) fn swept(param: Param, counts: &[i32], position: f64) -> i32 {
    let (heel, toe) = match *counts {
        [heel, toe] => (param.to_normalized(heel), param.to_normalized(toe)),
        _ => (0.0, 1.0),
    };
    param.from_normalized(heel + (toe - heel) * position)
}
