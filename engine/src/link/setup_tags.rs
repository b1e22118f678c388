//! An [`OpenSetup`] as a list of `(tag, value)`. A reader notes a tag that it lacks and goes on, and
//! what the list leaves out has its default.

use core::fmt;

use heapless::Vec;
use serde::de::{SeqAccess, Visitor};
use serde::ser::SerializeSeq;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Job, Key, OpenSetup};

/// The key, and each count, of the job that was named last.
const KEY: u8 = 126;
const COUNT: u8 = 127;
/// This tag plus a control's number, with the kind of its job.
const JOB: u8 = 128;

impl OpenSetup {
    fn list(&self, entry: &mut dyn FnMut(u8, i32)) {
        let values = [
            self.mono_input.into(),
            self.trails_in_bypass.into(),
            self.midi_channel.unwrap_or(0).into(),
            self.tuner_reference.into(),
            self.tuner_mute.into(),
            self.heel.into(),
            self.toe.into(),
        ];
        (0..).zip(values).for_each(|(tag, value)| entry(tag, value));
        for (tag, (_, job)) in (JOB..).zip((0..).map_while(|number| self.job(number))) {
            let (kind, counts) = match job {
                Job::Nothing => (0, &[][..]),
                Job::Tap => (1, &[][..]),
                Job::Presets => (2, &[][..]),
                Job::Tuner => (3, &[][..]),
                Job::Set(_, counts) => (4, &counts[..]),
                Job::Hold(_, count) => (5, core::slice::from_ref(count)),
            };
            entry(tag, kind);
            job.key().into_iter().for_each(|key| entry(KEY, key.0.cast_signed()));
            counts.iter().for_each(|&count| entry(COUNT, count));
        }
    }

    /// `control` is the last one that was named. `None` is something that this release lacks.
    fn read(&mut self, tag: u8, value: i32, control: &mut usize) -> Option<()> {
        match tag {
            0 => self.mono_input = value != 0,
            1 => self.trails_in_bypass = value != 0,
            2 => self.midi_channel = Some(value.try_into().ok()?).filter(|&channel| channel != 0),
            3 => self.tuner_reference = value.try_into().ok()?,
            4 => self.tuner_mute = value != 0,
            5 => self.heel = value.try_into().ok()?,
            6 => self.toe = value.try_into().ok()?,
            KEY | COUNT => match (tag, self.job_mut(*control)?) {
                (KEY, Job::Set(key, _) | Job::Hold(key, _)) => *key = Key(value.cast_unsigned()),
                (_, Job::Set(_, counts)) => counts.push(value).ok()?,
                (_, Job::Hold(_, count)) => *count = value,
                _ => return None,
            },
            JOB.. => {
                *control = usize::from(tag - JOB);
                let job = self.job_mut(*control)?;
                *job = Job::Nothing;
                *job = match value {
                    0 => Job::Nothing,
                    1 => Job::Tap,
                    2 => Job::Presets,
                    3 => Job::Tuner,
                    4 => Job::Set(Key(0), Vec::new()),
                    5 => Job::Hold(Key(0), 0),
                    _ => return None,
                };
            }
            _ => return None,
        }
        Some(())
    }
}

impl Serialize for OpenSetup {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (mut length, mut outcome) = (0, Ok(()));
        self.list(&mut |_, _| length += 1);
        let mut list = serializer.serialize_seq(Some(length))?;
        self.list(&mut |tag, value| {
            if outcome.is_ok() {
                outcome = list.serialize_element(&(tag, value));
            }
        });
        outcome.and_then(|()| list.end())
    }
}

impl<'de> Deserialize<'de> for OpenSetup {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Reader)
    }
}

struct Reader;

impl<'de> Visitor<'de> for Reader {
    type Value = OpenSetup;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a list of tags and values")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<OpenSetup, A::Error> {
        let (mut setup, mut control) = (OpenSetup::default(), usize::MAX);
        while let Some((tag, value)) = list.next_element()? {
            setup.newer |= setup.read(tag, value, &mut control).is_none();
        }
        Ok(setup)
    }
}
