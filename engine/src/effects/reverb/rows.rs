//! The reverb's parameters.

use super::tuning::Size;
use crate::controls::{Controls, Counts, Parts, Row, choice_named, rows};
use crate::effects::common;

pub(super) const PREDELAY_SECONDS: f64 = 0.25;

pub(super) const FILTERS: Parts = Parts::own(0);
pub(super) const MIX: Parts = Parts::own(1);

const TYPES: &[&str] = &["plate", "hall", "room", "diffuse"];
pub(super) const PLATE: usize = choice_named(TYPES, "plate");
pub(super) const HALL: usize = choice_named(TYPES, "hall");
pub(super) const ROOM: usize = choice_named(TYPES, "room");

const MODELS: &[&str] = &["classic", "concert", "chamber", "spring"];
pub(super) const CLASSIC: usize = choice_named(MODELS, "classic");
pub(super) const CONCERT: usize = choice_named(MODELS, "concert");
pub(super) const CHAMBER: usize = choice_named(MODELS, "chamber");
pub(super) const SPRING: usize = choice_named(MODELS, "spring");

fn is_classic(c: Counts) -> bool {
    c.choice(MODEL) == CLASSIC
}

fn is_no_spring(c: Counts) -> bool {
    c.choice(MODEL) != SPRING
}

const fn pan(names: (&'static str, &'static str), help: &'static str) -> Row {
    Row::signed_percent(names, 100.0, 0.0).since(2).part_of(MIX).help(help)
}

rows! { ROWS:
    TYPE = Row::choice(("type", "Type"), TYPES, PLATE).restarts().when(is_classic)
        .help("The classic model's tank: a plate, a hall with reflections, a small room, or a wash.");
    DECAY = Row::number(("decay", "Decay"), "s", [0.1, 30.0, 2.0]).decimals(2).logarithmic()
        .help("The time that the tail takes to fall by 60 dB at 500 Hz, with no damping. Each tank has a shortest.");
    PREDELAY = Row::ms(("predelay", "Predelay"), [0.0, 1000.0 * PREDELAY_SECONDS, 10.0]).steps()
        .help("The gap before the reverb starts.");
    SIZE = Row::number(("size", "Size"), "%", [50.0, 100.0 * Size::LARGEST, 100.0]).steps()
        .help("Scales the space, and leaves the decay as it is.");
    DAMPING = Row::percent(("damping", "Damping"), 30.0)
        .help("How much sooner the highs die away.");
    BANDWIDTH = Row::hz(("bandwidth", "Bandwidth"), [1000.0, 20_000.0, 12_000.0]).part_of(FILTERS)
        .help("A gentle low-pass on the way into the reverb.");
    INPUT_DIFFUSION1 = Row::percent(("input_diffusion1", "Input Diffusion 1"), 75.0).when(is_no_spring)
        .help("Smears the attack over a few milliseconds.");
    INPUT_DIFFUSION2 = Row::percent(("input_diffusion2", "Input Diffusion 2"), 62.5).when(is_no_spring)
        .help("Smears the attack over tens of milliseconds.");
    DECAY_DIFFUSION1 = Row::percent(("decay_diffusion1", "Decay Diffusion 1"), 70.0).when(is_classic)
        .help("Thickens the tail's echoes.");
    DECAY_DIFFUSION2 = Row::percent(("decay_diffusion2", "Decay Diffusion 2"), 50.0)
        .when(|c| is_classic(c) && c.choice(TYPE) != HALL)
        .help("Thickens the tail's echoes a second time, in all types but the hall.");
    MODULATION = Row::percent(("modulation", "Modulation"), 50.0).glides_slowly().when(is_no_spring)
        .help("Slowly moves the tank's delays, which keeps it from ringing.");
    EARLY = Row::percent(("early", "Early"), 50.0).when(|c| is_classic(c) && c.choice(TYPE) == HALL)
        .help("The level of the hall's first reflections.");
    PREDELAY_LEVEL = Row::percent(("predelay_level", "Predelay Level"), 0.0).part_of(MIX)
        .help("The level of the predelayed input itself, as a single echo.");
    WIDTH = Row::percent(("width", "Width"), 100.0).part_of(MIX)
        .help("From a mono tail to a wide one.");
    DRY = common::dry(100.0).part_of(MIX);
    WET = common::wet(25.0).part_of(MIX);
    _TRAILS = common::TRAILS;
    MODEL = Row::choice(("model", "Model"), MODELS, CLASSIC).restarts().with_room(8).since(2)
        .help("The classic types, a smooth stereo concert hall or chamber, or an amplifier's springs.");
    SHIMMER = Row::percent(("shimmer", "Shimmer"), 0.0).since(2)
        .help("How much of the tail goes round again an octave up.");
    FREEZE = Row::switch(("freeze", "Freeze"), false).since(2)
        .help("Holds the tail as it is, and lets no more in.");
    LOW_CUT = common::LOW_CUT.part_of(FILTERS)
        .help("A high-pass on the tail, out of circuit at 20 Hz.");
    DRY_PAN = pan(("dry_pan", "Dry Pan"), "The balance of the unchanged sound, from left to right.");
    WET_PAN = pan(("wet_pan", "Wet Pan"), "The balance of the tail, from left to right.");
    PREDELAY_PAN = pan(("predelay_pan", "Predelay Pan"), "The balance of the predelayed echo, from left to right.");
}

/// The shortest decay that comes out as it is set. A shorter setting gives this or less.
pub(crate) fn shortest_decay(c: Controls) -> f64 {
    match (c.choice(MODEL), c.choice(TYPE)) {
        (CLASSIC, HALL) => 0.3 * c.share(SIZE).max(1.0),
        (SPRING, _) => 0.4,
        _ => 0.3,
    }
}
