//! The one table, put together at compile time from the effects' rows.
//!
//! Its numbers and its words are separate statics, so that firmware links only the numbers.

use super::Module;
use super::global::GLOBALS;
use super::header::{HEADER, LAST_SLOT, ON, SLOT};
use super::text::Text;
use crate::controls::{Condition, Kind, Louder, Motion, Parts, Section};
use crate::effects::{DEFAULT_SLOTS, DESCRIPTORS};

/// Where each module's `on`, `slot` and own rows start, and where the table ends.
pub(super) const STARTS: [usize; Module::COUNT + 1] = {
    let mut starts = [GLOBALS.len(); Module::COUNT + 1];
    let mut module = 0;
    while module < Module::COUNT {
        let sections = DESCRIPTORS[module].sections;
        let (mut end, mut section) = (starts[module] + HEADER.len(), 0);
        while section < sections.len() {
            assert!(
                section == 0 || !sections[section].id.is_empty(),
                "the main section comes first"
            );
            end += sections[section].rows.len();
            section += 1;
        }
        module += 1;
        starts[module] = end;
    }
    starts
};
pub(super) const COUNT: usize = STARTS[Module::COUNT];

/// A parameter's numbers, in steps.
#[derive(Clone, Copy)]
pub(super) struct Numbers {
    pub key: u32,
    pub min: i32,
    pub max: i32,
    pub default: i32,
    pub module: Option<Module>,
    pub decimals: u8,
    pub kind: Kind,
    pub logarithmic: bool,
    pub motion: Motion,
    pub louder: Louder,
    pub parts: Parts,
    pub since: u8,
}

/// What only a person needs of a parameter.
#[derive(Clone, Copy)]
pub(super) struct Words {
    pub id: Text,
    pub name: Text,
    pub group: Text,
    pub label: &'static str,
    pub unit: &'static str,
    pub help: &'static str,
    pub choices: &'static [&'static str],
    pub room: u8,
    /// Its section's condition and its own, and its place in the section.
    pub conditions: [Condition; 2],
    pub place: usize,
}

/// Keys under this name no parameter. A stored sound tags its other contents with them.
const RESERVED_KEYS: u32 = 1024;

/// The 32-bit FNV-1a hash of an id.
pub(super) const fn key(id: &str) -> u32 {
    let (mut hash, mut n) = (0x811c_9dc5_u32, 0);
    while n < id.len() {
        hash = (hash ^ id.as_bytes()[n] as u32).wrapping_mul(0x0100_0193);
        n += 1;
    }
    hash
}

/// Steps in one unit, by the number of decimals.
pub(crate) const STEPS: [f64; 4] = [1.0, 10.0, 100.0, 1000.0];

/// The nearest count of steps. NaN is 0.
pub(super) const fn round(steps: f64) -> i32 {
    (steps + 0.5f64.copysign(steps)) as i32
}

const fn entry(module: Option<Module>, section: &Section, place: usize) -> (Numbers, Words) {
    let mut row = section.rows[place];
    let mut n = 0;
    while n < section.defaults.len() {
        if section.defaults[n].0 == place {
            row.default = section.defaults[n].1;
        }
        n += 1;
    }
    let (id, name, group) = match module {
        Some(module) => (module.id(), module.name(), module.name()),
        None => ("", "", "Global"),
    };
    let words = Words {
        id: Text::join(&[id, section.id, row.id], b'.'),
        name: Text::join(&[name, section.name, row.label], b' '),
        group: Text::join(&[group, section.name], b'/'),
        label: row.label,
        unit: row.unit,
        help: row.help,
        choices: row.choices,
        room: row.room,
        conditions: [section.matters, row.matters],
        place,
    };
    let since = if let Some(module) = module { DESCRIPTORS[module.index()].since } else { 1 };
    let (steps, key) = (STEPS[row.decimals as usize], key(words.id.as_str()));
    assert!(key >= RESERVED_KEYS, "this id has a reserved key");
    let numbers = Numbers {
        key,
        min: round(row.min * steps),
        max: round(row.max * steps),
        default: round(row.default * steps),
        module,
        decimals: row.decimals,
        kind: row.kind,
        logarithmic: row.logarithmic,
        motion: row.motion,
        louder: row.louder,
        parts: row.parts.and(section.parts),
        since: if since > row.since { since } else { row.since },
    };
    (numbers, words)
}

struct Table {
    numbers: [Numbers; COUNT],
    words: [Words; COUNT],
    filled: usize,
}

impl Table {
    const fn add(&mut self, module: Option<Module>, section: &Section) {
        let mut place = 0;
        while place < section.rows.len() {
            (self.numbers[self.filled], self.words[self.filled]) = entry(module, section, place);
            self.filled += 1;
            place += 1;
        }
    }
}

const TABLE: Table = {
    let (numbers, words) = entry(None, &Section::main(GLOBALS), 0);
    let mut table = Table { numbers: [numbers; COUNT], words: [words; COUNT], filled: 0 };
    table.add(None, &Section::main(GLOBALS));
    let mut index = 0;
    while index < Module::COUNT {
        let (module, descriptor) = (Some(Module::ALL[index]), &DESCRIPTORS[index]);
        table.add(module, &Section::main(HEADER));
        table.numbers[STARTS[index] + ON].default = descriptor.on_by_default as i32;
        let before = if index == 0 { 0 } else { DEFAULT_SLOTS[index - 1] };
        assert!(
            before < DEFAULT_SLOTS[index] && DEFAULT_SLOTS[index] <= LAST_SLOT as i32,
            "the default slots rise through `chain!`, from 1 to at most 32"
        );
        table.numbers[STARTS[index] + SLOT].default = DEFAULT_SLOTS[index];
        let mut section = 0;
        while section < descriptor.sections.len() {
            table.add(module, &descriptor.sections[section]);
            section += 1;
        }
        index += 1;
    }
    table
};

pub(super) static NUMBERS: [Numbers; COUNT] = TABLE.numbers;
pub(super) static WORDS: [Words; COUNT] = TABLE.words;

/// The table's places in the order of their keys. Two ids with one key stop the build.
pub(super) static BY_KEY: [u16; COUNT] = {
    let (mut order, mut next) = ([0; COUNT], 0);
    while next < COUNT {
        let mut at = next;
        while at > 0 && NUMBERS[order[at - 1] as usize].key >= NUMBERS[next].key {
            assert!(
                NUMBERS[order[at - 1] as usize].key != NUMBERS[next].key,
                "two ids share a key"
            );
            order[at] = order[at - 1];
            at -= 1;
        }
        order[at] = next as u16;
        next += 1;
    }
    order
};
