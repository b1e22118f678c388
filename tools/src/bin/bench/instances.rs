//! What instances cost: memory, start-up, a hundred at once, silence, and modules that are off.

use std::path::Path;
use std::time::Instant;

use diptych::clap_host::Plugin;
use diptych::{Error, Result};
use diptych_engine::Module;

use crate::{BLOCK, RATE, Stereo, compare, instance, quartiles, time, time_plugin};

const MANY: usize = 100;

fn resident_mb() -> Result<f64> {
    let status = std::fs::read_to_string("/proc/self/status").map_err(Error::new)?;
    let field =
        status.lines().find_map(|line| line.strip_prefix("VmRSS:")?.split_whitespace().next());
    let kb: f64 =
        field.and_then(|kb| kb.parse().ok()).ok_or_else(|| Error::new("no VmRSS in /proc"))?;
    Ok(kb * 1024.0 / 1e6)
}

/// As on a DAW's tracks, every instance plays a block before any plays the next.
fn time_tracks(plugins: &mut [Plugin], audio: &Stereo) -> Result<f64> {
    time(audio, |left, right| {
        for (left, right) in left.as_chunks::<BLOCK>().0.iter().zip(right.as_chunks::<BLOCK>().0) {
            for plugin in &mut *plugins {
                plugin.play(&mut { *left }, &mut { *right }, &[], BLOCK)?;
            }
        }
        Ok(())
    })
}

pub fn report(bundle: &Path, audio: &Stereo) -> Result<()> {
    let second = audio.each_ref().map(|channel| channel[..RATE as usize].to_vec());
    let mut one = instance(bundle, "chorus.on", None)?;
    let (before, mut many, mut starts) = (resident_mb()?, vec![], vec![]);
    for _ in 0..MANY {
        let start = Instant::now();
        many.push(instance(bundle, "chorus.on", None)?);
        starts.push(start.elapsed().as_secs_f64() * 1e3);
    }
    let (_, ratio) = compare(|| {
        Ok([
            time_tracks(&mut many, &second)?,
            time_tracks(std::slice::from_mut(&mut one), &second)?,
        ])
    })?;
    println!("| Measure | Result |\n|---|---|");
    println!("| Memory of an instance | {:.1} MB |", (resident_mb()? - before) / MANY as f64);
    println!(
        "| Creating and activating an instance | {:.1} ms |",
        quartiles(starts.into_iter())[1]
    );
    println!("| {MANY} instances against one | {ratio} |");

    let modules: String = Module::all().map(|module| format!("{}.on ", module.id())).collect();
    let everything = modules + "chorus.voices=8 eq.band2.gain=3 reverb.decay=5";
    let (mut all, mut none) = (instance(bundle, &everything, None)?, instance(bundle, "", None)?);
    let silence = audio.each_ref().map(|channel| vec![0.0; channel.len()]);
    let ([_, signal], tail) = compare(|| {
        let signal = time_plugin(&mut all, audio)?;
        Ok([time_plugin(&mut all, &silence)?, signal])
    })?;
    println!("| Every module | {signal:.0} ns a frame |");
    println!("| The same in a decaying tail and silence, against signal | {tail} |");
    let ([off, _], ratio) =
        compare(|| Ok([time_plugin(&mut none, audio)?, time_plugin(&mut one, audio)?]))?;
    println!("| Every module off: the host, the wrapper and conversion | {off:.1} ns a frame |");
    println!("| The same against the default chorus | {ratio} |\n");
    Ok(())
}
