//! Every asset that the program has met. Nothing ever leaves, so an audio thread reads it without a lock,
//! and an undo can always go back.

use std::sync::OnceLock;

use diptych_engine::asset::Id;

pub(crate) struct Entry {
    pub id: Id,
    /// For as long as it has no words.
    pub name: OnceLock<String>,
    pub words: OnceLock<Box<[u32]>>,
    /// What was stored in their place, which is stored again as it was.
    pub damaged: OnceLock<String>,
    next: Link,
}

type Link = OnceLock<Box<Entry>>;

/// A list for each last byte of an id.
static LISTS: [Link; 256] = [const { Link::new() }; _];

fn list(id: Id) -> &'static Link {
    &LISTS[usize::from(id.to_bits() as u8)]
}

pub(super) fn find(id: Id) -> Option<&'static Entry> {
    let mut entries = std::iter::successors(list(id).get(), |entry| entry.next.get());
    entries.find(|entry| entry.id == id).map(|entry| &**entry)
}

/// Finds an entry, or adds one.
pub(super) fn enter(id: Id) -> &'static Entry {
    let new = || {
        let (name, words, damaged, next) = Default::default();
        Box::new(Entry { id, name, words, damaged, next })
    };
    let mut entry = list(id).get_or_init(new);
    while entry.id != id {
        entry = entry.next.get_or_init(new);
    }
    entry
}

/// The engine's view of it.
pub(crate) fn words(id: Id) -> Option<&'static [u32]> {
    find(id)?.words.get().map(|words| &**words)
}
