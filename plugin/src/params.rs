//! The engine's table as hosts have it: a number for each id, and a position for each count.
//!
//! A switch, a choice or a short run of whole numbers is stepped. Any other parameter is a position
//! from 0 to 1, which the table's own taper turns into a count. Projects hold these ids and
//! positions, so none of this may change.

use std::collections::HashMap;
use std::sync::LazyLock;

use diptych_engine::{Kind, Param};
use foldhash::fast::FixedState;

/// Whether hosts and the panel move this parameter one count at a time.
pub(crate) fn is_stepped(param: Param) -> bool {
    const MOST_STEPS: i32 = 48;
    param.kind() != Kind::Number
        || param.decimals() == 0
            && param.max_count() - param.min_count() <= MOST_STEPS
            && matches!(param.unit(), "" | "st")
}

/// `None` unless it is stepped. A list of choices that may grow has steps to spare.
pub(crate) fn steps(param: Param) -> Option<i32> {
    is_stepped(param).then(|| param.max_count() - param.min_count() + param.spare_choices() as i32)
}

pub(crate) fn count_at(param: Param, position: f32) -> i32 {
    let position = position.clamp(0.0, 1.0);
    match steps(param) {
        _ if param.kind() == Kind::Switch => (position > 0.5).into(),
        Some(steps) => {
            param.clamp_count(param.min_count() + (position * steps as f32).round() as i32)
        }
        None => param.from_normalized(position.into()),
    }
}

pub(crate) fn position_of(param: Param, count: i32) -> f32 {
    match steps(param) {
        Some(steps) => (count - param.min_count()) as f32 / steps as f32,
        None => param.to_normalized(count) as f32,
    }
}

/// The id as a number in base 31, less the top bit, which VST3 keeps for hosts.
pub(crate) fn host_id(param: Param) -> u32 {
    let hash =
        param.id().bytes().fold(0u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into()));
    hash & (u32::MAX >> 1)
}

pub(crate) fn by_host_id(id: u32) -> Option<Param> {
    BY_HOST_ID.get(&id).copied()
}

/// The parameter at this place in the table.
pub(crate) fn by_index(index: usize) -> Option<Param> {
    BY_INDEX.get(index).copied()
}

/// Builds the two indices, so that the audio thread never has to.
pub(crate) fn prepare() {
    LazyLock::force(&BY_INDEX);
    LazyLock::force(&BY_HOST_ID);
}

static BY_INDEX: LazyLock<Vec<Param>> = LazyLock::new(|| Param::all().collect());

static BY_HOST_ID: LazyLock<HashMap<u32, Param, FixedState>> =
    LazyLock::new(|| Param::all().map(|param| (host_id(param), param)).collect());

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_parameter_has_an_id_of_its_own_and_every_count_a_position() {
        for param in Param::all() {
            assert_eq!(by_host_id(host_id(param)), Some(param));
            for count in param.min_count()..=param.max_count() {
                assert_eq!(count_at(param, position_of(param, count)), count, "{param:?}");
            }
        }
    }
}
