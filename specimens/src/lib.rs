//! Made-up captures and impulse responses, as the files that users have. The same seed gives the same file.
//!
//! A capture has a trainer's layout and random weights, large enough that a guitar bends its curves.

use fastrand::Rng;
use serde_json::{Value, json};

const LONG: [usize; 10] = [1, 2, 4, 8, 16, 32, 64, 128, 256, 512];
/// The smaller A1 sizes have these, as a short array and a long one.
const SPLIT: [&[usize]; 2] =
    [&[1, 2, 4, 8, 16, 32, 64], &[128, 256, 512, 1, 2, 4, 8, 16, 32, 64, 128, 256, 512]];
const A2_RUN: [usize; 7] = [1, 3, 7, 17, 41, 101, 239];

/// The A1 sizes, each with its first array's channels.
pub const A1_SIZES: [(&str, usize); 4] =
    [("standard", 16), ("lite", 12), ("feather", 8), ("nano", 4)];

/// An A1 WaveNet: two arrays, the second half as wide.
pub fn a1(channels: usize, seed: u64) -> Value {
    let dilations = if channels == 16 { [&LONG[..]; 2] } else { SPLIT };
    let arrays = [(1, channels, channels / 2), (channels, channels / 2, 1)];
    let (mut weights, mut layers) = (Weights::new(seed), Vec::new());
    for ((inputs, channels, heads), dilations) in arrays.into_iter().zip(dilations) {
        weights.array([inputs, channels, heads], &vec![3; dilations.len()], 1, heads == 1);
        layers.push(json!({
            "input_size": inputs, "condition_size": 1, "head_size": heads, "channels": channels,
            "kernel_size": 3, "dilations": dilations, "activation": "Tanh", "gated": false,
            "head_bias": heads == 1,
        }));
    }
    weights.into_model("0.5.4", layers, 0.05)
}

/// One of an A2 file's networks, which have 3 channels and 8.
pub fn a2_network(channels: usize, seed: u64) -> Value {
    let kernels = [&[6; 14][..], &[15; 2], &[6; 7]].concat();
    let mut weights = Weights::new(seed);
    weights.array([1, channels, 1], &kernels, 16, true);
    let array = json!({
        "input_size": 1, "condition_size": 1, "channels": channels, "bottleneck": channels,
        "head": {"out_channels": 1, "kernel_size": 16, "bias": true},
        "kernel_sizes": kernels, "dilations": ([&A2_RUN[..], &A2_RUN, &[1, 13], &A2_RUN].concat()),
        "activation": vec![json!({"type": "LeakyReLU", "negative_slope": 0.01}); kernels.len()],
        "gating_mode": vec!["none"; kernels.len()],
        "head1x1": {"active": false, "out_channels": 1, "groups": 1},
        "layer1x1": {"active": true, "groups": 1},
    });
    weights.into_model("0.7.0", vec![array], 0.01)
}

/// An A2 file.
pub fn a2(seed: u64) -> Value {
    let part =
        |most: f64, channels| json!({"max_value": most, "model": a2_network(channels, seed)});
    json!({
        "version": "0.7.0", "architecture": "SlimmableContainer", "sample_rate": 48000.0, "weights": [],
        "config": {"submodels": [part(0.5, 3), part(1.0, 8)]},
    })
}

struct Weights {
    dice: Rng,
    all: Vec<f32>,
}

impl Weights {
    fn new(seed: u64) -> Self {
        Self { dice: Rng::with_seed(seed), all: Vec::new() }
    }

    fn add(&mut self, count: usize, largest: f32) {
        self.all.extend((0..count).map(|_| largest * (2.0 * self.dice.f32() - 1.0)));
    }

    fn array(
        &mut self,
        [inputs, channels, heads]: [usize; 3],
        kernels: &[usize],
        head_kernel: usize,
        bias: bool,
    ) {
        let even = |terms: usize| (3.0 / terms as f32).sqrt();
        self.add(channels * inputs, if inputs == 1 { 4.0 } else { even(inputs) });
        for kernel in kernels {
            self.add(channels * channels * kernel, even(channels * kernel));
            self.add(channels, 0.3);
            self.add(channels, 1.0);
            self.add(channels * channels, 0.4 * even(channels));
            self.add(channels, 0.1);
        }
        self.add(heads * channels * head_kernel, even(channels * head_kernel));
        self.add(if bias { heads } else { 0 }, 0.3);
    }

    fn into_model(mut self, version: &str, layers: Vec<Value>, scale: f32) -> Value {
        self.all.push(scale);
        json!({
            "version": version, "architecture": "WaveNet", "sample_rate": 48000, "weights": self.all,
            "config": {"layers": layers, "head": null, "head_scale": scale},
            "metadata": {"loudness": -24.0},
        })
    }
}

/// Noise that dies away by 40 dB, and starts at once.
pub fn response(frames: usize, seed: u64) -> Vec<f32> {
    let mut dice = Rng::with_seed(seed);
    let tap = |n: usize| (0.2 * dice.f32() - 0.1) * 0.01_f32.powf(n as f32 / frames as f32);
    [0.25].into_iter().chain((1..frames).map(tap)).collect()
}

/// A WAV of floats.
pub fn wav(rate: u32, channels: &[&[f32]]) -> Vec<u8> {
    let chunk = |id: &[u8], body: &[u8]| [id, &(body.len() as u32).to_le_bytes(), body].concat();
    let count = channels.len() as u32;
    let format =
        [3 | count << 16, rate, 4 * count * rate, (4 * count) | 32 << 16].map(u32::to_le_bytes);
    let frames =
        (0..channels[0].len()).flat_map(|n| channels.iter().map(move |channel| channel[n]));
    let data: Vec<_> = frames.flat_map(f32::to_le_bytes).collect();
    chunk(
        b"RIFF",
        &[&b"WAVE"[..], &chunk(b"fmt ", format.as_flattened()), &chunk(b"data", &data)].concat(),
    )
}
