//! The host's queues of points, one for each parameter that changes in a block.

use vst3::ComRef;
use vst3::Steinberg::Vst::{
    IParamValueQueue, IParamValueQueueTrait, IParameterChanges, IParameterChangesTrait, ParamID,
};
use vst3::Steinberg::kResultOk;

/// A frame and a position.
pub(super) type Point = (i64, f64);

/// A way through one queue.
pub(super) struct Cursor {
    /// Its place among the host's queues.
    queue: i32,
    points: std::ops::Range<i32>,
}

impl Cursor {
    pub(super) fn next(&mut self, changes: ComRef<IParameterChanges>) -> Option<Point> {
        let queue = queue(changes, self.queue)?;
        self.points.find_map(|index| {
            let (mut frame, mut position) = (0, 0.0);
            // SAFETY: the queue is alive, and is given places for the point.
            let found = unsafe { queue.getPoint(index, &mut frame, &mut position) } == kResultOk;
            (found && position.is_finite()).then_some((frame.into(), position))
        })
    }
}

fn queue(
    changes: ComRef<'_, IParameterChanges>,
    index: i32,
) -> Option<ComRef<'_, IParamValueQueue>> {
    // SAFETY: the list is alive, and its queues last as long.
    unsafe { ComRef::from_raw(changes.getParameterData(index)) }
}

/// The start of each queue, with its parameter.
pub(super) fn cursors(
    changes: ComRef<'_, IParameterChanges>,
) -> impl Iterator<Item = (ParamID, Cursor)> {
    // SAFETY: the list and its queues are alive.
    (0..unsafe { changes.getParameterCount() }).filter_map(move |index| {
        let queue = queue(changes, index)?;
        // SAFETY: as above.
        let (id, points) = unsafe { (queue.getParameterId(), 0..queue.getPointCount()) };
        Some((id, Cursor { queue: index, points }))
    })
}

/// Gives the host a point of the plugin's own. Returns whether it had room.
pub(super) fn add(
    changes: ComRef<IParameterChanges>,
    id: ParamID,
    (frame, position): Point,
) -> bool {
    let mut index = 0;
    // SAFETY: the list and its queues are alive, and each call is given a place for its index.
    unsafe {
        let queue = ComRef::from_raw(changes.addParameterData(&id, &mut index));
        queue.is_some_and(|queue| queue.addPoint(frame as i32, position, &mut index) == kResultOk)
    }
}
