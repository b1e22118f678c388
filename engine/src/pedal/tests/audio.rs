use super::*;

fn through<const BITS: u32>(gain_db: f64, mono_input: bool, input: [u32; 4]) -> [u32; 4] {
    let (mut audio, gain, mut output) = (audio(), Param::named("output.gain"), [0; 4]);
    audio.engine.set(Param::named("chorus.on"), 0);
    audio.engine.set(gain, gain.count(gain_db));
    audio.mono_input = mono_input;
    audio.process::<BITS>(&input, &mut output);
    output.map(|word| word & (u32::MAX >> (32 - BITS)))
}

#[test]
fn a_codecs_words_pass_an_empty_chain_exactly() {
    let words = [0x7f_ffff, 0x80_0000, 1, 0xff_ffff];
    assert_eq!(through::<24>(0.0, false, words), words);
    assert_eq!(through::<32>(0.0, false, words.map(|word| word << 8)), words.map(|word| word << 8));
    assert_eq!(through::<24>(0.0, true, words), [0x7f_ffff, 0x7f_ffff, 1, 1]);
}

#[test]
fn overload_clips_at_the_codecs_full_scale() {
    let loud = [0x40_0000, 0xc0_0000, 0, 0];
    assert_eq!(through::<24>(20.0, false, loud), [0x7f_ffff, 0x80_0000, 0, 0]);
    assert_eq!(
        through::<32>(20.0, false, loud.map(|word| word << 8)),
        [0x7fff_ffff, 0x8000_0000, 0, 0]
    );
}

#[test]
fn the_load_meter_keeps_a_mean_a_peak_and_a_count() {
    let mut audio = audio();
    audio.record_load(400_000, 320_000);
    audio.record_overrun();
    (0..3000).for_each(|_| audio.record_load(160_000, 320_000));
    assert_eq!(audio.take_load(), crate::link::Load { mean: 500, peak: 1250, overruns: 1 });
    assert_eq!(audio.take_load().peak, 0);
}
