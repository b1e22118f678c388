extern crate std;

use std::vec::Vec;

use super::*;
use crate::{Controllers, KNOBS, Route, Routes, Settings, Source};

pub(crate) fn frame(sequence: u16, message: &impl serde::Serialize) -> Vec<u8> {
    let mut buffer = [0; MAX_FRAME_BYTES];
    let length = encode(sequence, message, &mut buffer).unwrap();
    buffer[..length].to_vec()
}

/// The sequence numbers of the requests that come through whole.
fn received(bytes: &[u8], piece: usize) -> Vec<u16> {
    let (mut deframer, mut found) = (Deframer::default(), Vec::new());
    for mut piece in bytes.chunks(piece) {
        while let Some(frame) = deframer.feed(&mut piece) {
            found.extend(frame.ok().filter(|f| f.message::<Request>().is_ok()).map(|f| f.sequence));
        }
    }
    found
}

/// Every parameter as far from its default as it goes, with every route and every controller.
pub(crate) fn largest_sound() -> Sound {
    let mut settings = Settings::default();
    for param in Param::all() {
        let at_max = param.default_count() == param.max_count();
        settings.set(param, if at_max { param.min_count() } else { param.max_count() });
    }
    let numbers = Param::all().filter_map(|param| Route::new(Source::Note, param, -100.0));
    assert!(numbers.take(Routes::MOST).all(|route| settings.routes_mut().set(route)));
    (0..Controllers::COUNT)
        .for_each(|number| settings.controllers_mut().set(number, Some(Param::TEMPO)));
    Sound::new(&"é".repeat(40), [Some(Param::TEMPO); KNOBS], settings)
}

#[test]
fn version_1_has_the_documented_bytes() {
    // The checksum is zlib's `crc32` of 01 07 00 05 03.
    assert_eq!(frame(7, &Request::Load(3)), [0, 3, 1, 7, 7, 5, 3, 0xeb, 0x43, 0xeb, 0x82, 0]);
}

#[test]
fn the_largest_messages_fit_and_come_back() {
    let timed = Timed { frame: 512, change: Change::Set(Key(u32::MAX), i32::MIN) };
    let reading = Reading { switches: [true; SWITCHES], knobs: [u16::MAX; KNOBS] };
    let audio = [0xff; MAX_FRAMES * FRAME_BYTES];
    for request in [
        Request::Process { changes: [timed; MAX_ITEMS].into(), audio: &audio },
        Request::Begin { rate: u32::MAX, sound: largest_sound() },
        Request::Scan([reading; MAX_ITEMS].into()),
    ] {
        let (bytes, mut deframer) = (frame(u16::MAX, &request), Deframer::default());
        assert_eq!(deframer.feed(&mut &bytes[..]).unwrap().unwrap().message(), Ok(request));
    }
}

#[test]
fn any_flipped_bit_loses_that_frame_and_no_other() {
    let whole = frame(1, &Request::Save(9, Sound::new("Name", [None; KNOBS], Settings::default())));
    for bit in 0..whole.len() * 8 {
        let mut bytes = whole.clone();
        bytes[bit / 8] ^= 1 << (bit % 8);
        bytes.extend(frame(2, &Request::Fetch));
        assert_eq!(received(&bytes, 5), [2], "bit {bit}");
    }
}

#[test]
fn a_cut_off_or_oversized_frame_spares_the_next() {
    let whole = frame(1, &Request::Send(largest_sound()));
    let oversized = [0x55; 3 * MAX_FRAME_BYTES];
    for start in (0..whole.len() - 1).map(|cut| &whole[..cut]).chain([&oversized[..]]) {
        assert_eq!(received(&[start, &frame(2, &Request::Fetch)].concat(), 64), [2]);
    }
}

#[test]
fn a_key_from_another_release_is_noted_and_the_rest_is_read() {
    let changes: &[_] = &[(Key(1000), 5), (Param::BYPASS.into(), 1)];
    let mut buffer = [0; 64];
    let bytes = postcard::to_slice(&("", [None::<Key>; KNOBS], changes), &mut buffer).unwrap();
    let sound: Sound = postcard::from_bytes(bytes).unwrap();
    assert_eq!(sound.unknown(), Some(Key(1000)));
    assert_eq!(sound.settings().changes().collect::<Vec<_>>(), [(Param::BYPASS, 1)]);
}
