//! CLAP's events, in and out.

use clap_sys::events::*;
use diptych_engine::Param;

use crate::instance::{Edit, Instance};
use crate::params::{by_host_id, count_at, host_id, steps};

/// An event that the plugin has a use for. Values are shares of a parameter's range.
pub(super) enum Incoming {
    Value(Param, f32),
    Modulation(Param, f32),
    Tempo(Option<f64>),
    Press(i16, f32),
    Lift(i16),
}

/// A stepped parameter runs from zero to its number of steps, and any other to one.
pub(super) fn plain_value(param: Param, position: f32) -> f64 {
    match steps(param) {
        Some(_) => (count_at(param, position) - param.min_count()).into(),
        None => position.into(),
    }
}

fn share(id: u32, plain: f64) -> Option<(Param, f32)> {
    let param = by_host_id(id)?;
    let share = plain as f32 / steps(param).unwrap_or(1) as f32;
    share.is_finite().then_some((param, share))
}

pub(super) fn tempo(transport: &clap_event_transport) -> Option<f64> {
    (transport.flags & CLAP_TRANSPORT_HAS_TEMPO != 0).then_some(transport.tempo)
}

pub(super) fn is_counting_in(transport: &clap_event_transport) -> bool {
    transport.flags & CLAP_TRANSPORT_HAS_BEATS_TIMELINE != 0 && transport.song_pos_beats < 0
}

/// The events with their frames.
///
/// # Safety
///
/// `list` is null, or the host's for as long as the result is used.
pub(super) unsafe fn read(
    list: *const clap_input_events,
) -> impl Iterator<Item = (usize, Incoming)> {
    // SAFETY: as this function's.
    let functions = unsafe { list.as_ref() }.and_then(|list| list.size.zip(list.get));
    // SAFETY: these are the list's own functions, and each event is whole.
    functions.into_iter().flat_map(move |(size, get)| unsafe {
        (0..size(list)).filter_map(move |index| decode(get(list, index)))
    })
}

unsafe fn decode(event: *const clap_event_header) -> Option<(usize, Incoming)> {
    // SAFETY: the header's type says which structure it starts.
    unsafe {
        let header = event.as_ref().filter(|header| header.space_id == CLAP_CORE_EVENT_SPACE_ID)?;
        let incoming = match header.type_ {
            CLAP_EVENT_PARAM_VALUE => {
                let event = &*event.cast::<clap_event_param_value>();
                share(event.param_id, event.value).map(|(param, at)| Incoming::Value(param, at))?
            }
            CLAP_EVENT_PARAM_MOD => {
                let event = &*event.cast::<clap_event_param_mod>();
                let (param, amount) = share(event.param_id, event.amount)?;
                Incoming::Modulation(param, amount)
            }
            CLAP_EVENT_TRANSPORT => Incoming::Tempo(tempo(&*event.cast())),
            CLAP_EVENT_NOTE_ON => {
                let note = &*event.cast::<clap_event_note>();
                Incoming::Press(note.key, note.velocity as f32)
            }
            CLAP_EVENT_NOTE_OFF | CLAP_EVENT_NOTE_CHOKE => {
                Incoming::Lift((*event.cast::<clap_event_note>()).key)
            }
            CLAP_EVENT_MIDI => match (*event.cast::<clap_event_midi>()).data {
                [0x80..=0x8F, key, _] | [0x90..=0x9F, key, 0] => Incoming::Lift(key.into()),
                [0x90..=0x9F, key, speed] => Incoming::Press(key.into(), f32::from(speed) / 127.0),
                _ => return None,
            },
            _ => return None,
        };
        Some((header.time as usize, incoming))
    }
}

fn header<T>(kind: clap_event_type) -> clap_event_header {
    clap_event_header {
        size: size_of::<T>() as u32,
        time: 0,
        space_id: CLAP_CORE_EVENT_SPACE_ID,
        type_: kind,
        flags: CLAP_EVENT_IS_LIVE,
    }
}

/// Tells the host of the panel's edits.
///
/// # Safety
///
/// `list` is null, or the host's.
pub(super) unsafe fn write_edits(instance: &Instance, list: *const clap_output_events) {
    // SAFETY: as this function's.
    let Some(push) = unsafe { list.as_ref() }.and_then(|list| list.try_push) else { return };
    // SAFETY: this is the list's own function, and each event below is whole.
    let push = |event: *const clap_event_header| unsafe { push(list, event) };
    let gesture = |kind, param| {
        let header = header::<clap_event_param_gesture>(kind);
        push(
            std::ptr::from_ref(&clap_event_param_gesture { header, param_id: host_id(param) })
                .cast(),
        )
    };
    instance.edits.deliver(|edit| match edit {
        Edit::Begin(param) => gesture(CLAP_EVENT_PARAM_GESTURE_BEGIN, param),
        Edit::End(param) => gesture(CLAP_EVENT_PARAM_GESTURE_END, param),
        Edit::Set(param, position) => {
            let event = clap_event_param_value {
                header: header::<clap_event_param_value>(CLAP_EVENT_PARAM_VALUE),
                param_id: host_id(param),
                cookie: std::ptr::null_mut(),
                note_id: -1,
                port_index: -1,
                channel: -1,
                key: -1,
                value: plain_value(param, position),
            };
            push((&raw const event).cast())
        }
    });
}
