//! A standard MIDI file, as messages and tempos at their times.

use std::path::Path;

use diptych_engine::midi::Message;
use midly::{Format, MetaMessage, MidiMessage, Smf, Timing, TrackEventKind};

use crate::{Context, Result, bail, files};

const MAX_BYTES: usize = 16 << 20;
/// A file's tempo until it gives one.
const FIRST_BEAT_SECONDS: f64 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Item {
    Message(Message),
    /// In BPM.
    Tempo(f64),
}

/// Every track's items, with their times in seconds, in order.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct MidiFile {
    pub items: Vec<(f64, Item)>,
    /// Where the last track ends.
    pub seconds: f64,
}

impl MidiFile {
    pub fn read(path: &Path) -> Result<Self> {
        let bytes = files::read_up_to(path, MAX_BYTES + 1)?;
        Self::from_bytes(&bytes).context(path.display())
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        if bytes.len() > MAX_BYTES {
            bail!("larger than {} MB, which is too large for a MIDI file", MAX_BYTES >> 20);
        }
        if !bytes.starts_with(b"MThd") && bytes.get(8..12) != Some(b"RMID") {
            bail!("not a MIDI file");
        }
        let Ok(file) = Smf::parse(without_padding(bytes)) else {
            bail!("the MIDI file is cut off or damaged");
        };

        let (mut events, mut end) = (Vec::new(), 0);
        for track in &file.tracks {
            let mut tick = if file.header.format == Format::Sequential { end } else { 0 };
            for event in track {
                tick += u64::from(event.delta.as_int());
                events.push((tick, event.kind));
            }
            end = end.max(tick);
        }
        events.sort_by_key(|(tick, _)| *tick);

        let tick_seconds = |beat_seconds: f64| match file.header.timing {
            Timing::Metrical(ticks) => beat_seconds / f64::from(ticks.as_int()),
            Timing::Timecode(fps, ticks) => 1.0 / (f64::from(fps.as_f32()) * f64::from(ticks)),
        };
        // The last change of tempo: its tick, its time, and a tick's length from there.
        let mut map = (0, 0.0, tick_seconds(FIRST_BEAT_SECONDS));
        if !map.2.is_finite() {
            bail!("the MIDI file is damaged: it has no ticks in a beat");
        }
        let mut file = Self::default();
        for (tick, kind) in events {
            file.seconds = map.1 + (tick - map.0) as f64 * map.2;
            let item = match kind {
                TrackEventKind::Meta(MetaMessage::Tempo(micros)) => {
                    let beat_seconds = f64::from(micros.as_int().max(1)) / 1e6;
                    map = (tick, file.seconds, tick_seconds(beat_seconds));
                    Some(Item::Tempo(60.0 / beat_seconds))
                }
                TrackEventKind::Midi { channel, message } => {
                    convert(channel.as_int(), message).map(Item::Message)
                }
                _ => None,
            };
            file.items.extend(item.map(|item| (file.seconds, item)));
        }
        Ok(file)
    }
}

/// Old transfers and editors pad a file after its last track.
fn without_padding(bytes: &[u8]) -> &[u8] {
    const END_OF_TRACK: [u8; 3] = [0xff, 0x2f, 0];
    let end = bytes.windows(3).rposition(|three| three == END_OF_TRACK).map(|at| at + 3);
    let is_padding = |end: &usize| bytes[*end..].iter().all(|byte| b"\0\x1a\r\n ".contains(byte));
    end.filter(|end| bytes.starts_with(b"MThd") && is_padding(end))
        .map_or(bytes, |end| &bytes[..end])
}

fn convert(channel: u8, message: MidiMessage) -> Option<Message> {
    Some(match message {
        MidiMessage::NoteOn { key, vel } => {
            Message::NoteOn { channel, note: key.into(), velocity: vel.into() }
        }
        MidiMessage::NoteOff { key, .. } => Message::NoteOff { channel, note: key.into() },
        MidiMessage::Controller { controller, value } => {
            Message::Control { channel, number: controller.into(), value: value.into() }
        }
        MidiMessage::ProgramChange { program } => {
            Message::Program { channel, number: program.into() }
        }
        _ => return None,
    })
}
