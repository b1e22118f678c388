//! The keys that are held, which outlive the synth's being switched off and on.

use crate::controls::Key;

/// The held keys, oldest first. When it is full the oldest is forgotten.
#[derive(Default)]
pub(super) struct Keys {
    held: [Key; 16],
    count: usize,
    changed: bool,
    /// While the sustain pedal is down: a bit for each note that only it holds.
    sustained: Option<[u32; 8]>,
}

impl Keys {
    pub fn press(&mut self, note: u8, velocity: u8) {
        self.remove(note);
        if self.count == self.held.len() {
            self.remove(self.held[0].note);
        }
        self.held[self.count] = Key { note, velocity: velocity.min(127), struck: true };
        self.count += 1;
    }

    pub fn lift(&mut self, note: u8) {
        match &mut self.sustained {
            Some(notes) => notes[usize::from(note / 32)] |= 1 << (note % 32),
            None => self.remove(note),
        }
    }

    pub fn sustain(&mut self, down: bool) {
        if down {
            self.sustained.get_or_insert_default();
        } else if let Some(notes) = self.sustained.take() {
            for Key { note, .. } in self.held {
                if notes[usize::from(note / 32)] >> (note % 32) & 1 != 0 {
                    self.remove(note);
                }
            }
        }
    }

    fn remove(&mut self, note: u8) {
        if let Some(notes) = &mut self.sustained {
            notes[usize::from(note / 32)] &= !(1 << (note % 32));
        }
        if let Some(at) = self.held[..self.count].iter().position(|key| key.note == note) {
            self.held.copy_within(at + 1..self.count, at);
            self.count -= 1;
        }
        self.changed = true;
    }

    /// Those that the sustain pedal holds too.
    pub fn lift_all(&mut self) {
        (self.count, self.changed) = (0, true);
    }

    /// Reports the held key again, for a synth that has started afresh.
    pub fn repeat(&mut self) {
        self.changed = true;
    }

    /// The key that sounds now, or none, if that may have changed.
    pub fn take_change(&mut self) -> Option<Option<Key>> {
        core::mem::take(&mut self.changed).then(|| {
            let latest = self.held[..self.count].last().copied();
            self.held.iter_mut().for_each(|key| key.struck = false);
            latest
        })
    }
}
