//! Plays the two sides of an A/B or silence in place of the track, and fades between them.

use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering};

use rtrb::{Consumer, Producer, RingBuffer};

const FADE_SECONDS: f32 = 0.02;

/// What the listener hears.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    Live,
    A,
    B,
    Difference,
    /// The tuner's mute.
    Silence,
}

impl Source {
    const ALL: [Self; 5] = [Self::Live, Self::A, Self::B, Self::Difference, Self::Silence];

    /// The gains of the track, side A and side B.
    fn gains(self) -> [f32; 3] {
        match self {
            Self::Live => [1.0, 0.0, 0.0],
            Self::A => [0.0, 1.0, 0.0],
            Self::B => [0.0, 0.0, 1.0],
            Self::Difference => [0.0, 1.0, -1.0],
            Self::Silence => [0.0; 3],
        }
    }
}

/// The source that is chosen, at first the track. Any thread may change it.
#[derive(Default)]
pub(super) struct Selector(AtomicU8);

impl Selector {
    pub(super) fn get(&self) -> Source {
        Source::ALL[usize::from(self.0.load(Ordering::Relaxed))]
    }

    pub(super) fn set(&self, source: Source) {
        self.0.store(source as u8, Ordering::Relaxed);
    }
}

/// Both sides of an A/B as stereo frames, equally long.
pub(crate) struct Clip {
    pub rate: u32,
    pub a: Vec<[f32; 2]>,
    pub b: Vec<[f32; 2]>,
}

pub(super) fn pair(source: Arc<Selector>) -> (Remote, Player) {
    let (sender, clips) = RingBuffer::new(4);
    let remote = Remote { clips: sender, lent: Vec::new(), source: source.clone() };
    (remote, Player { clips, source, clip: None, position: 0, gains: Source::Live.gains() })
}

/// The panel's end.
pub(crate) struct Remote {
    clips: Producer<Arc<Clip>>,
    /// A reference to each clip that the player may hold, so that it never drops the last one.
    lent: Vec<Arc<Clip>>,
    source: Arc<Selector>,
}

impl Remote {
    /// Makes `clip` the one to play, and goes back to the track.
    pub(crate) fn load(&mut self, clip: Arc<Clip>) {
        self.select(Source::Live);
        self.lent.retain(|clip| Arc::strong_count(clip) > 1);
        self.lent.push(clip);
        self.offer_newest();
    }

    pub(crate) fn select(&mut self, source: Source) {
        self.offer_newest();
        self.source.set(source);
    }

    pub(crate) fn source(&self) -> Source {
        self.source.get()
    }

    /// The queue is full while the host isn't processing, so the offer is repeated.
    fn offer_newest(&mut self) {
        if let Some(clip) = self.lent.last() {
            self.clips.push(clip.clone()).ok();
        }
    }
}

/// The audio thread's end.
pub(super) struct Player {
    clips: Consumer<Arc<Clip>>,
    source: Arc<Selector>,
    clip: Option<Arc<Clip>>,
    position: usize,
    gains: [f32; 3],
}

impl Player {
    pub(super) fn cut(&mut self) {
        self.source.set(Source::Live);
        self.gains = Source::Live.gains();
    }

    pub(super) fn mix(&mut self, left: &mut [f32], right: &mut [f32], rate: u32) {
        let live = Source::Live.gains();
        // A clip is only replaced while it can't be heard.
        while self.gains == live
            && let Ok(clip) = self.clips.pop()
        {
            self.clip = Some(clip);
            self.position = 0;
        }
        let clip = self.clip.as_deref().filter(|clip| clip.rate == rate && !clip.a.is_empty());
        let target = match self.source.get() {
            source if clip.is_some() || source == Source::Silence => source.gains(),
            _ => live,
        };
        if self.gains == live && target == live {
            return;
        }
        let step = 1.0 / (FADE_SECONDS * rate as f32);
        for (left, right) in left.iter_mut().zip(right) {
            for (gain, target) in self.gains.iter_mut().zip(target) {
                *gain = target.clamp(*gain - step, *gain + step);
            }
            let [track, gain_a, gain_b] = self.gains;
            let Some(clip) = clip else {
                (*left, *right) = (track * *left, track * *right);
                continue;
            };
            // The loop fades out and in around its seam.
            let frames = clip.a.len().min(clip.b.len());
            let seam = (self.position.min(frames - 1 - self.position) as f32 * step).min(1.0);
            let (a, b) = (clip.a[self.position], clip.b[self.position]);
            for (side, sample) in [left, right].into_iter().enumerate() {
                *sample = track * *sample + seam * (gain_a * a[side] + gain_b * b[side]);
            }
            self.position = (self.position + 1) % frames;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const RATE: u32 = 48_000;

    /// The left side of `frames` frames of a track that holds 0.5.
    fn play(player: &mut Player, frames: usize) -> Vec<f32> {
        let (mut left, mut right) = (vec![0.5; frames], vec![0.5; frames]);
        player.mix(&mut left, &mut right, RATE);
        left
    }

    fn steady(a: f32, b: f32) -> Arc<Clip> {
        Arc::new(Clip { rate: RATE, a: vec![[a; 2]; 24_000], b: vec![[b; 2]; 24_000] })
    }

    #[test]
    fn each_source_is_heard_and_neither_a_switch_nor_the_seam_clicks() {
        let (mut remote, mut player) = pair(Arc::default());
        remote.load(steady(-0.75, 0.25));
        let mut heard = play(&mut player, 100);
        for (source, level) in
            [(Source::A, -0.75), (Source::B, 0.25), (Source::Difference, -1.0), (Source::Live, 0.5)]
        {
            remote.select(source);
            heard.extend(play(&mut player, 9000));
            assert_eq!(heard.last(), Some(&level), "{source:?}");
        }
        let jump = heard.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f32::max);
        assert!(jump < 0.003, "a step of {jump}");
    }

    #[test]
    fn switching_between_equal_sides_gives_no_cue() {
        let (mut remote, mut player) = pair(Arc::default());
        remote.load(steady(0.25, 0.25));
        remote.select(Source::A);
        play(&mut player, 2000);
        remote.select(Source::B);
        assert!(play(&mut player, 2000).iter().all(|x| (x - 0.25).abs() < 1e-4));
    }
}
