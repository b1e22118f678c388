//! Made-up assets, read as a user's files are.

use diptych::asset::{Asset, Kind};
use diptych_engine::Settings;

/// Makes the sound play a file with these bytes.
pub fn play(settings: &mut Settings, kind: Kind, bytes: impl AsRef<[u8]>) {
    let folder = tempfile::tempdir().expect("there is a temporary folder");
    let file = folder.path().join("Specimen");
    std::fs::write(&file, bytes).expect("it can be written");
    settings.play_asset(kind, Asset::read(kind, file).expect("it is whole").id());
}

/// A response of a tenth of a second.
pub fn response(rate: u32, channels: u64) -> Vec<u8> {
    let taps: Vec<_> =
        (0..channels).map(|seed| diptych_specimens::response(rate as usize / 10, seed)).collect();
    diptych_specimens::wav(rate, &taps.iter().map(Vec::as_slice).collect::<Vec<_>>())
}
