//! Settings as a list of `(key, count)`. Routes, the CC map and assets have keys that no parameter can have,
//! so a sound without them has the first release's bytes, and that release names what it can't play.

use core::fmt;

use serde::de::{SeqAccess, Visitor};
use serde::ser::SerializeSeq;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Key;
use crate::asset::{Id, Kind};
use crate::{Route, Settings, Source};

/// This key plus a CC's number, with its parameter's key, or 0 for none.
const CONTROLLER: u32 = 0;
/// With a route's target's key. Then comes `SOURCE` plus its source's number, with its amount.
const TARGET: u32 = 128;
const SOURCE: u32 = 256;
/// With the low half of an asset's id. Then comes `ASSET` plus its kind's number, with the high half.
const LOW_HALF: u32 = 129;
const ASSET: u32 = 512;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Changes {
    pub settings: Settings,
    pub unknown: Option<Key>,
}

impl Changes {
    fn entries(&self) -> impl Iterator<Item = (Key, i32)> + '_ {
        let counts = self.settings.changes().map(|(param, count)| (param.key(), count));
        let controllers = self.settings.controllers().changes().map(|(number, param)| {
            (CONTROLLER + u32::from(number), param.map_or(0, |param| param.key().cast_signed()))
        });
        let routes = self.settings.routes().iter().flat_map(|route| {
            let target = route.target().key().cast_signed();
            [(TARGET, target), (SOURCE + route.source() as u32, route.tenths.into())]
        });
        let assets = self.settings.assets().flat_map(|(kind, id)| {
            [(LOW_HALF, id.to_bits() as i32), (ASSET + kind as u32, (id.to_bits() >> 32) as i32)]
        });
        counts.chain(controllers).chain(routes).chain(assets).map(|(key, count)| (Key(key), count))
    }

    /// `target` is the last target, or half of an id. The error is what this release lacks.
    fn read(&mut self, key: Key, count: i32, target: &mut Key) -> Result<(), Key> {
        let (named, known) = (Key(count.cast_unsigned()), |key: Key| key.param().ok_or(key));
        match key.0 {
            CONTROLLER..TARGET => {
                let param = (count != 0).then(|| known(named)).transpose()?;
                self.settings.controllers_mut().set((key.0 - CONTROLLER) as u8, param);
            }
            TARGET | LOW_HALF => *target = named,
            tag if let Some(&kind) = Kind::ALL.get(tag.wrapping_sub(ASSET) as usize) => {
                self.settings
                    .set_asset(kind, Id::from_bits(u64::from(named.0) << 32 | u64::from(target.0)));
            }
            tag => match Source::all().find(|&source| SOURCE + source as u32 == tag) {
                Some(source) => {
                    let route = Route::new(source, known(*target)?, f64::from(count) / 10.0);
                    let added = route.is_some_and(|route| self.settings.routes_mut().set(route));
                    added.then_some(()).ok_or(key)?;
                }
                None => self.settings.set(known(key)?, count),
            },
        }
        Ok(())
    }
}

impl Serialize for Changes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut list = serializer.serialize_seq(Some(self.entries().count()))?;
        self.entries().try_for_each(|entry| list.serialize_element(&entry))?;
        list.end()
    }
}

impl<'de> Deserialize<'de> for Changes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Reader)
    }
}

struct Reader;

impl<'de> Visitor<'de> for Reader {
    type Value = Changes;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a list of keys and counts")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Changes, A::Error> {
        let (mut changes, mut target) = (Changes::default(), Key(TARGET));
        while let Some((key, count)) = list.next_element()? {
            let unknown = changes.read(key, count, &mut target).err();
            changes.unknown = changes.unknown.or(unknown);
        }
        Ok(changes)
    }
}
