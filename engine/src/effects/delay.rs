//! The delay: `w[n] = x[n] + feedback * tone(w[n - D])` and `y = dry * x + wet * w[n - D]`.

use super::common::{self, loop_seconds, tone, tone_seconds};
use super::{Descriptor, Effect, Look, Picture};
use crate::controls::{Controls, Row, SYNC as SYNC_ROW, Section, Tick, rows};
use crate::dsp::{Filter, Gain, Head, Line, Plan, Ramp, Rate, SILENCE, Sample, Span, Stereo, mono};

const LONGEST_SECONDS: f64 = 2.0;

rows! { ROWS:
    TIME = Row::ms(("time", "Time"), [1.0, 1000.0 * LONGEST_SECONDS, 350.0]).steps()
        .when(|c| c.is_off(SYNC))
        .help("The time between echoes.");
    SYNC = SYNC_ROW;
    FEEDBACK = Row::number(("feedback", "Feedback"), "%", [0.0, 95.0, 35.0])
        .help("The level of each echo against the one before.");
    TONE = common::TONE.help("A low-pass that darkens each repeat, out of circuit at 20 kHz.");
    PING_PONG = Row::switch(("ping_pong", "Ping-Pong"), false).glides()
        .help("Echoes start on the left and change sides.");
    DRY = common::dry(100.0);
    WET = common::wet(35.0);
    _TRAILS = common::TRAILS;
}

/// A note that is longer than the line is halved until it fits, which keeps it on the beat.
fn seconds(c: Controls) -> f64 {
    let mut seconds = c.synced(SYNC).unwrap_or(c.seconds(TIME));
    while seconds > LONGEST_SECONDS {
        seconds /= 2.0;
    }
    seconds
}

const LOOK: Look = Look::new(0x62c2ff, Picture::Echoes)
    .leading(&["time", "feedback", "tone", "wet"])
    .echo_seconds(|c| if c.is_on(SYNC) { 4.0 } else { 4.0 * c.seconds(TIME) });

pub(super) const DESCRIPTOR: Descriptor = Descriptor::new(
    ("delay", "Delay"),
    "Echoes of up to two seconds, straight or from side to side.",
    &[Section::main(ROWS)],
)
.with_slow_lines(2, 2.0 * LONGEST_SECONDS)
.with_look(LOOK);

pub(crate) struct Delay {
    rate: Rate,
    lines: [Line; 2],
    head: Head,
    feedback: Ramp,
    tone: Filter<2>,
    ping_pong: Ramp,
    dry: Ramp,
    wet: Ramp,
}

impl Effect for Delay {
    fn new(plan: &mut Plan) -> Self {
        Self {
            rate: plan.rate,
            lines: [(); 2].map(|()| plan.unswept_line(LONGEST_SECONDS)),
            head: Head::new(plan.rate),
            feedback: Ramp::default(),
            tone: Filter::new(plan.rate),
            ping_pong: Ramp::default(),
            dry: Ramp::default(),
            wet: Ramp::default(),
        }
    }

    fn configure(&mut self, c: Controls) {
        let frames = self.rate.whole_frames(seconds(c));
        if c.is_on(SYNC) {
            self.head.drift_to(frames);
        } else {
            self.head.jump_to(frames);
        }
        self.feedback.set(c.share(FEEDBACK));
        self.tone.set_optional(tone(self.rate, c.get(TONE)));
        self.ping_pong.set(c.get(PING_PONG));
        self.dry.set(c.share(DRY));
        self.wet.set(c.share(WET));
    }

    fn tick(&mut self, tick: &Tick) {
        self.feedback.tick();
        self.ping_pong.tick();
        self.dry.tick();
        self.wet.tick();
        self.lines.iter_mut().for_each(Line::tick);
        self.head.tick(tick.first);
        self.tone.tick();
    }

    fn process(&mut self, audio: &mut Stereo, memory: &mut [Sample], span: Span) {
        span.parts(self.head.reach()).for_each(|part| self.echo(audio, memory, part));
    }

    fn tail_seconds(c: Controls) -> Option<f64> {
        let tone = tone_seconds(c.get(TONE));
        // The tone control delays each pass by well under a hundredth of its own tail.
        Some(loop_seconds(seconds(c) + 0.0001 + tone / 100.0, c.share(FEEDBACK)) + tone)
    }
}

impl Delay {
    /// The span is no longer than the delay, so all that it reads has been written.
    fn echo(&mut self, audio: &mut Stereo, memory: &mut [Sample], span: Span) {
        let echo = |line: &Line| self.head.read(line, memory, span);
        let echoes = [echo(&self.lines[0]), echo(&self.lines[1])];
        let mut back = echoes;
        self.tone.process(&mut back, span);
        let mut input = *audio;
        if !self.ping_pong.is(Gain::ZERO) {
            let (left_only, crossed) = ([mono(audio, span), SILENCE], [back[1], back[0]]);
            for channel in 0..2 {
                self.ping_pong.blend(&mut input[channel], &left_only[channel], span);
                self.ping_pong.blend(&mut back[channel], &crossed[channel], span);
            }
        }
        for (channel, line) in self.lines.iter().enumerate() {
            self.feedback.feed_back(&mut input[channel], &back[channel], span);
            line.write(memory, &input[channel], span);
            Ramp::mix(&mut audio[channel], &self.dry, &echoes[channel], &self.wet, span);
        }
    }
}
