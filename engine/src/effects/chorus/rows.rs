//! The chorus's parameters.

use crate::controls::{Controls, Counts, Parts, Row, SYNC as SYNC_ROW, Section, rows};
use crate::effects::common;

/// The clocks and the sources. Working them out draws the `random` source's next number, so with
/// `random_source` at `input`, the choice of these rows is part of the sound.
pub(super) const TIMING: Parts = Parts::TIMING;
pub(super) const VOICING: Parts = Parts::own(0);
pub(super) const LOW_FILTER: Parts = Parts::own(1);
pub(super) const HIGH_FILTER: Parts = Parts::own(2);

rows! { MAIN:
    MODE = Row::choice(("mode", "Mode"), &["chorus", "tremolo"], 0).restarts()
        .help("Whether the oscillator moves a voice's delay or its level.");
    VOICES = Row::number(("voices", "Voices"), "", [1.0, 8.0, 3.0]).decimals(0).glides_slowly()
        .part_of(VOICING)
        .help("How many voices sound.");
    DEPTH = Row::percent(("depth", "Depth"), 15.0).glides_slowly()
        .help("How far each voice moves, as a share of its base delay or its level.");
    DRY = Row::percent(("dry", "Dry"), 70.0)
        .help("The level of the undelayed sound. At 0 the chorus is a vibrato.");
    WET = Row::percent(("wet", "Wet"), 100.0)
        .help("The level of all the voices.");
    FREQUENCY = Row::rate(("frequency", "Frequency"), [0.01, 100.0, 0.8]).when(|c| c.is_off(SYNC))
        .part_of(TIMING)
        .help("The speed of the sine and random waves.");
    PERIOD = Row::ms(("period", "Period"), [10.0, 20_000.0, 1250.0]).decimals(1)
        .when(|c| c.is_off(SYNC))
        .part_of(TIMING)
        .help("The length of a cycle of the square, pulse, saw and triangle waves.");
    DUTY = Row::ms(("duty", "Duty"), [1.0, 20_000.0, 250.0]).decimals(1)
        .part_of(TIMING)
        .help("The time that the pulse is high, at most the period.");
    SYNC = SYNC_ROW;
    LFO_RATE = Row::rate(("lfo_rate", "LFO Rate"), [0.01, 20.0, 1.0])
        .part_of(TIMING)
        .help("The speed of the LFO source for the sensitivities.");
    RANDOM_SOURCE = Row::choice(("random_source", "Random Source"), &["seeded", "input"], 0)
        .part_of(TIMING)
        .help("Whether the lowest bits of the input are stirred into the random numbers.");
    SMOOTH = Row::switch(("smooth", "Smooth"), true)
        .part_of(TIMING)
        .help("Low-passes what the sensitivities do to the frequency, period and duty.");
    COUPLED = Row::switch(("coupled", "Coupled"), false).glides_slowly()
        .part_of(TIMING)
        .help("Ignores the blends and phases: the voices get sines spread evenly round the cycle.");
    OUTPUT = Row::choice(("output", "Output"), &["audio", "oscillator"], 0).glides()
        .part_of(TIMING)
        .help("Sends out the sum of the voices' oscillators instead of audio, to drive a synthesizer.");
    SLEW = Row::ms(("slew", "Slew"), [0.0, 100.0, 20.0])
        .part_of(TIMING)
        .help("The time that the square, pulse and saw take over their jumps.");
    STEREO_PHASE = common::STEREO_PHASE;
    FEEDBACK = Row::signed_percent(("feedback", "Feedback"), 95.0, 0.0)
        .help("Feeds the line from a fixed tap at voice 1's base delay.");
    DRIFT = Row::percent(("drift", "Drift"), 0.0)
        .help("Slow random variation of each voice's level.");
    LOW_CUT = Row::hz(("low_cut", "Low Cut"), [20.0, 2000.0, 20.0])
        .part_of(LOW_FILTER)
        .help("A high-pass on the voices, out of circuit at 20 Hz.");
    HIGH_CUT = Row::hz(("high_cut", "High Cut"), [1000.0, 20_000.0, 20_000.0])
        .part_of(HIGH_FILTER)
        .help("A low-pass on the voices, out of circuit at 20 kHz.");
    TILT = Row::switch(("tilt", "Tilt"), false).glides()
        .help("Thins the voices: 9.5 dB down in the bass, unchanged at the very top.");
    INTERPOLATION = Row::choice(("interpolation", "Interpolation"), &["cubic", "sinc"], 0).since(2)
        .help("How the voices read between samples. The sinc is cleaner on bright sounds, and costs more.");
    RIGHT_SCALE = Row::number(("right_scale", "Right Scale"), "%", [50.0, 200.0, 100.0]).decimals(2)
        .logarithmic().glides_slowly().since(2)
        .help("Scales the right channel's delays and its feedback tap.");
}

const fn sensitivity(names: (&'static str, &'static str), help: &'static str) -> Row {
    Row::signed_percent(names, 100.0, 0.0).decimals(3).part_of(TIMING).help(help)
}

rows! { SENSITIVITY:
    TO_LFO = sensitivity(("lfo", "LFO"), "How much a sine at the LFO rate changes it.");
    TO_RANDOM = sensitivity(("random", "Random"), "How much smooth noise changes it.");
    TO_ENVELOPE = sensitivity(("envelope", "Envelope"), "How much louder playing changes it.");
    TO_PITCH = sensitivity(("pitch", "Pitch"), "How much a change of note changes it.");
}

rows! { VOICE:
    DELAY = Row::ms(("delay", "Delay"), [0.0, 50.0, 0.0]).glides_slowly()
        .help("The delay that the voice moves around.");
    GAIN = Row::signed_percent(("gain", "Gain"), 100.0, 35.0)
        .help("The voice's level. A negative level inverts it.");
    SINE = blend(("sine", "Sine"), 100.0, "The sine's share of the voice's oscillator.");
    SQUARE = blend(("square", "Square"), 0.0, "The square's share of the voice's oscillator.");
    PULSE = blend(("pulse", "Pulse"), 0.0, "The pulse's share of the voice's oscillator.");
    SAW = blend(("saw", "Saw"), 0.0, "The saw's share of the voice's oscillator.");
    TRIANGLE = blend(("triangle", "Triangle"), 0.0, "The triangle's share of the voice's oscillator.");
    RANDOM = blend(("random", "Random"), 0.0, "Smooth noise's share of the voice's oscillator.");
    PHASE = Row::number(("phase", "Phase"), "deg", [0.0, 360.0, 0.0]).glides_slowly()
        .when(uncoupled)
        .help("How far the voice's waves lead.");
    PAN = Row::signed_percent(("pan", "Pan"), 100.0, 0.0)
        .help("The voice's balance, from left to right.");
}

fn uncoupled(c: Counts) -> bool {
    c.main().is_off(COUPLED)
}

const fn blend(names: (&'static str, &'static str), default: f64, help: &'static str) -> Row {
    Row::signed_percent(names, 100.0, default).glides_slowly().when(uncoupled).help(help)
}

const fn voice_section<const NUMBER: usize>(
    names: (&'static str, &'static str),
    defaults: &'static [(usize, f64)],
) -> Section {
    Section::named(names, VOICE, defaults)
        .part_of(VOICING)
        .when(|c| c.main().choice(VOICES) >= NUMBER)
}

/// The default delays share no simple ratio, and any first few voices span the range and the cycle.
pub(super) const SECTIONS: &[Section] = &[
    Section::main(MAIN),
    Section::named(("sens.frequency", "Frequency Sensitivity"), SENSITIVITY, &[]),
    Section::named(("sens.period", "Period Sensitivity"), SENSITIVITY, &[]),
    Section::named(("sens.duty", "Duty Sensitivity"), SENSITIVITY, &[]),
    voice_section::<1>(("voice1", "Voice 1"), &[(DELAY, 8.0), (PHASE, 0.0)]),
    voice_section::<2>(("voice2", "Voice 2"), &[(DELAY, 12.7), (PHASE, 120.0)]),
    voice_section::<3>(("voice3", "Voice 3"), &[(DELAY, 17.9), (PHASE, 240.0)]),
    voice_section::<4>(("voice4", "Voice 4"), &[(DELAY, 22.3), (PHASE, 60.0)]),
    voice_section::<5>(("voice5", "Voice 5"), &[(DELAY, 10.1), (PHASE, 180.0)]),
    voice_section::<6>(("voice6", "Voice 6"), &[(DELAY, 15.2), (PHASE, 300.0)]),
    voice_section::<7>(("voice7", "Voice 7"), &[(DELAY, 20.3), (PHASE, 150.0)]),
    voice_section::<8>(("voice8", "Voice 8"), &[(DELAY, 25.0), (PHASE, 330.0)]),
];

/// The sensitivities of the frequency, the period and the duty to each of `Sources::values`.
pub(super) fn sensitivities(controls: Controls) -> [[f64; 4]; 3] {
    const STARTS: [usize; 3] =
        Section::starts(SECTIONS, ["sens.frequency", "sens.period", "sens.duty"]);
    STARTS.map(|start| {
        [TO_LFO, TO_RANDOM, TO_ENVELOPE, TO_PITCH].map(|row| controls.section(start).share(row))
    })
}

pub(super) fn voice(controls: Controls, index: usize) -> Controls {
    const STARTS: [usize; 8] = Section::starts(
        SECTIONS,
        ["voice1", "voice2", "voice3", "voice4", "voice5", "voice6", "voice7", "voice8"],
    );
    controls.section(STARTS[index])
}
