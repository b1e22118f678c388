//! The Hardware page against the real firmware in QEMU.

use std::time::{Duration, Instant};

use super::*;

impl Rig {
    /// Clicks, and keeps the panel running until the pedal has done what that asked for.
    fn click_and_wait(&mut self, label: &str) {
        self.click(label);
        let deadline = Instant::now() + Duration::from_secs(300);
        while !self.ui.state().hardware.is_idle() {
            assert!(Instant::now() < deadline, "{label} never finished");
            std::thread::sleep(Duration::from_millis(20));
            self.ui.step();
        }
        self.settle();
    }

    fn set_depth(&mut self, percent: f64) {
        self.ui.state_mut().sound.set(DEPTH, DEPTH.count(percent));
    }
}

#[test]
fn the_ab_nulls_the_track_with_its_automation_and_plays_either_side() {
    let mut rig = Rig::new();
    let mut heard = Vec::new();
    for depth in [10.0, 50.0, 90.0] {
        rig.set_depth(depth);
        heard.extend(rig.play(0.3));
    }
    let take = rig.ui.state().monitor.take();
    assert_eq!(take.render().unwrap().to_f32()[0], heard, "the take is what was played");

    rig.click_and_wait("Hardware");
    rig.click_and_wait("Compare the track");
    assert!(rig.shows("Identical: 0 of 28800 samples differ"), "{:?}", rig.ui.state().notice);
    assert!(rig.shows("2 timed changes"));

    rig.click("B");
    assert_eq!(rig.play(0.0)[2000..], heard[2000..4800]);
    rig.click("Difference");
    assert!(rig.play(0.3)[2000..].iter().all(|&x| x == 0.0));

    rig.click("Start a blind trial");
    assert!(!rig.shows("Difference"));
    (0..12).for_each(|_| rig.click("X is A"));
    assert!(rig.shows("of 12 right"));
}

#[test]
fn the_take_keeps_the_last_seconds_and_the_settings_at_their_start() {
    let mut rig = Rig::new();
    for tenth in 0..100 {
        rig.set_depth(f64::from(tenth));
        rig.play(0.3);
    }
    let take = rig.ui.state().monitor.take();
    assert_eq!(
        (take.audio.frames(), take.settings.value(DEPTH), take.events.len()),
        (8 * RATE as usize, 20.0, 79)
    );
    assert_eq!(take.events[0], (4800, diptych_engine::Event::Set(DEPTH, DEPTH.count(21.0))));
}

#[test]
fn sounds_and_knobs_are_sent_stored_followed_and_fetched() {
    let mut rig = Rig::new();
    rig.click_and_wait("Hardware");
    for label in ["Knob 2", "Chorus", "Chorus Depth"] {
        rig.click(label);
    }
    rig.set_depth(33.0);
    rig.click_and_wait("Send");
    rig.set_depth(44.0);
    rig.click_and_wait("Store in slot 1");
    rig.click("Next preset");

    rig.click_and_wait("Fetch");
    assert_eq!(rig.value(DEPTH), 33.0);
    assert!(rig.instance.extras().preset.knobs()[1] == Some(DEPTH));
    rig.click_and_wait("Play slot 1");
    rig.click_and_wait("Fetch");
    assert_eq!(rig.value(DEPTH), 44.0);

    rig.click_and_wait("Follow the panel");
    rig.set_depth(55.0);
    rig.settle();
    rig.click_and_wait("Follow the panel");
    rig.set_depth(66.0);
    rig.click_and_wait("Fetch");
    assert_eq!(rig.value(DEPTH), 55.0);

    rig.click("Edit slot 1");
    rig.click_and_wait("Erase it");
    assert!(rig.shows("0 of "));
}

#[test]
fn a_pedal_that_cannot_be_opened_gets_a_message() {
    let mut rig = Rig::new();
    let firmware = Some(rig.folder.path().join("missing.elf"));
    rig.ui.state_mut().hardware = crate::panel::Hardware::new(Emulator { firmware, flash: None });
    rig.click_and_wait("Hardware");
    rig.click_and_wait("Compare a riff");
    assert!(rig.shows("missing.elf"));
}

#[test]
fn a_sounds_share_of_the_pedal_is_shown_with_a_warning_if_it_will_not_fit() {
    let mut rig = Rig::new();
    rig.click_and_wait("Hardware");
    let mut settings = diptych_engine::Settings::default();
    let share = |settings: &_| diptych::load::estimate(settings).share;
    assert!(rig.shows(&format!("takes about {:.0} % of the pedal", 100.0 * share(&settings))));

    // Each parameter in turn goes to whichever choice or end costs the most.
    for param in Param::all() {
        let choices = 0..param.choices().len() as i32;
        for count in choices.chain([param.min_count(), param.max_count()]) {
            let mut heavier = settings.clone();
            heavier.set(param, count);
            if share(&heavier) > share(&settings) || param.id().ends_with(".on") {
                settings = heavier;
            }
        }
        rig.ui.state_mut().sound.set(param, settings.get(param));
    }
    rig.settle();
    assert!(rig.shows(&format!("won't fit: about {:.0} %", 100.0 * share(&settings))));
}
