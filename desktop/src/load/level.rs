//! Roughly how loud a guitar is at a place in the chain, for the modules whose work depends on it.

use diptych_engine::{Module, Param};

use super::rows::{Rows, row};

/// The peaks of the command's riff, and how far under them a detector reads.
const GUITAR_DB: f64 = -7.5;
const CREST_DB: f64 = 8.0;
const SILENCE_DB: f64 = -120.0;

/// The peak level at a module's input, in dBFS.
pub(super) fn before(module: Module, s: Rows) -> f64 {
    let earlier = s.0.order().into_iter().take_while(|&other| other != module);
    let input_db = GUITAR_DB + s.value(row!("input.gain"));
    earlier
        .filter(|module| s.is_on(module.on()))
        .fold(input_db, |db, module| (db + gain_db(module, s, db)).max(SILENCE_DB))
}

/// A module that isn't listed counts as leaving the level alone.
fn gain_db(module: Module, s: Rows, peak_db: f64) -> f64 {
    let detected_db = peak_db - CREST_DB;
    let mixed = |mix: Param, wet_db: f64| to_db(1.0 + s.share(mix) * (from_db(wet_db) - 1.0));
    // The wet sound is unrelated to the dry one, so their powers add.
    let added = |dry: Param, wet: Param| to_db(s.share(dry).hypot(0.6 * s.share(wet)));
    match module.id() {
        "synth" if s.choice(row!("synth.method")) != "sample" => {
            (s.value(row!("synth.level")) - peak_db).max(0.0)
        }
        "gate" => {
            let under_db = (s.value(row!("gate.threshold")) - detected_db).max(0.0);
            -under_db * (s.value(row!("gate.ratio")) - 1.0)
        }
        "compressor" => {
            let over_db = (detected_db - s.value(row!("compressor.threshold"))).max(0.0);
            let taken_db = over_db * (1.0 - 1.0 / s.value(row!("compressor.ratio")));
            mixed(row!("compressor.mix"), s.value(row!("compressor.makeup")) - taken_db)
        }
        "wah" => {
            // A low band also leaves gentler slopes, which to the drive are as a weaker signal.
            let (low, high) = (s.value(row!("wah.low")), s.value(row!("wah.high")));
            let by_pedal = s.choice(row!("wah.mode")) == "pedal";
            let position = if by_pedal { s.share(row!("wah.pedal")) } else { 0.5 };
            let centre = low * (high / low).powf(position);
            let narrow_db = 3.0 + 0.5 * to_db(s.value(row!("wah.q")));
            mixed(row!("wah.mix"), to_db(centre / 800.0).min(0.0) - narrow_db)
        }
        // So does a high cut.
        "eq" => {
            macro_rules! cuts {
                ($($band:literal),+) => {
                    [$((s.choice(row!($band, ".type")), s.value(row!($band, ".frequency")))),+]
                };
            }
            let bands = cuts!("eq.band1", "eq.band2", "eq.band3", "eq.band4", "eq.band5");
            let cuts = bands.into_iter().filter(|&(kind, _)| kind == "high_cut");
            cuts.map(|(_, hz)| to_db(hz / 800.0)).fold(0.0, f64::min)
        }
        "drive" => {
            let pushed_db = s.value(row!("drive.gain")) + 6.0;
            mixed(row!("drive.mix"), pushed_db.min(-peak_db) + s.value(row!("drive.level")))
        }
        "pitch" => added(row!("pitch.dry"), row!("pitch.wet")),
        "flanger" => added(row!("flanger.dry"), row!("flanger.wet")),
        "chorus" => added(row!("chorus.dry"), row!("chorus.wet")),
        "delay" => added(row!("delay.dry"), row!("delay.wet")),
        "reverb" => added(row!("reverb.dry"), row!("reverb.wet")),
        "agc" => (s.value(row!("agc.target")) - detected_db).min(s.value(row!("agc.boost"))),
        "limiter" => (s.value(row!("limiter.ceiling")) - peak_db).min(0.0),
        _ => 0.0,
    }
}

fn to_db(gain: f64) -> f64 {
    20.0 * gain.log10()
}

fn from_db(db: f64) -> f64 {
    10_f64.powf(db / 20.0)
}
