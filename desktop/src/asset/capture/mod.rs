//! From a Neural Amp Modeler file to the engine's words.
//!
//! `nam-rs` reads the JSON. Here the network's answer to silence is worked out and folded into the biases
//! before its curves, which leaves it no others, and the weights are put in the order that the engine reads.

mod checks;

use diptych_engine::asset::layout::{self, MOST_MEMORY};
use diptych_engine::{Param, Settings};
use nam_rs::{LayerArrayConfig, ModelConfig, NamModel};

use super::{AMP_SIZE, Asset, Kind};
use crate::{Result, bail};
use checks::Curve;

/// The loudness that `normalize` aims for, as Neural Amp Modeler's own plugin does, and the most that it
/// may take.
const LOUDNESS_DB: f64 = -18.0;
const MOST_NORMALIZING_DB: f64 = 40.0;
/// The steps that keep the engine's sums from becoming denormal.
const WEIGHT_STEP: f64 = 1.0 / (1 << 28) as f64;
const SLOPE_STEP: f64 = 1.0 / (1 << 24) as f64;
const LEAST_BIAS: f64 = 1.0 / (1 << 20) as f64;

pub(super) fn prepare(file: &[u8], words: &mut Vec<u32>) -> Result<()> {
    let whole = checks::parse(file)?;
    let mut models = match &whole.config {
        ModelConfig::Slimmable(container) => {
            container.submodels.iter().map(|part| &part.model).collect()
        }
        _ => vec![&whole],
    };
    models.sort_by_key(|model| model.weights.len());
    if models.is_empty() {
        bail!("it holds no network");
    }
    models.drain(1..models.len().max(2) - 1);
    words.push(models.len() as u32);
    for model in models {
        let network = network(model, &whole)?;
        words.push(network.len() as u32);
        words.extend(network);
    }
    Ok(())
}

/// `whole` is the file's model, which gives what one of its parts doesn't.
fn network(model: &NamModel, whole: &NamModel) -> Result<Vec<u32>> {
    let (arrays, rate) =
        (checks::arrays(model)?, checks::rate(model.sample_rate.or(whole.sample_rate))?);
    let loudness = model.loudness().or(whole.loudness()).filter(|db| db.is_finite());
    let level_db = loudness.map_or(0.0, |db| LOUDNESS_DB - f64::from(db));
    let level = libm::pow(10.0, level_db.clamp(-MOST_NORMALIZING_DB, MOST_NORMALIZING_DB) / 20.0);

    let mut packer = Packer { weights: &model.weights, words: Vec::new(), rest: vec![0.0] };
    arrays.iter().try_for_each(|array| packer.array(array))?;
    let (level, scale) = (level as f32, stepped(packer.take(1)[0].into(), WEIGHT_STEP));
    if (layout::Network { rate, level, scale, arrays: &packer.words }).size().is_none() {
        bail!(
            "its network is too large: Diptych plays up to 64 channels, with {} kB of weights and history",
            MOST_MEMORY * 4 / 1024
        );
    }
    Ok([rate, level.to_bits(), scale.to_bits()].into_iter().chain(packer.words).collect())
}

fn stepped(x: f64, step: f64) -> f32 {
    ((x / step).round() * step) as f32
}

/// The file's weights have been counted.
struct Packer<'a> {
    weights: &'a [f32],
    words: Vec<u32>,
    /// What each channel of the signal holds in silence.
    rest: Vec<f64>,
}

impl<'a> Packer<'a> {
    fn take(&mut self, count: usize) -> &'a [f32] {
        self.weights.split_off(..count).expect("counted")
    }

    fn counts<const N: usize>(&mut self, counts: [usize; N]) {
        self.words.extend(counts.map(|count| u32::try_from(count).unwrap_or(u32::MAX)));
    }

    /// Moves a convolution's weights, which the file has by output, input and tap. Gives its outputs for
    /// these steady inputs.
    fn taps(&mut self, kernel: usize, inputs: &[f64], outputs: usize) -> Vec<f64> {
        let (weights, mut sums) = (self.take(outputs * inputs.len() * kernel), vec![0.0; outputs]);
        for tap in 0..kernel {
            for (input, x) in inputs.iter().enumerate() {
                for (output, sum) in sums.iter_mut().enumerate() {
                    let weight = f64::from(weights[(output * inputs.len() + input) * kernel + tap]);
                    *sum += weight * x;
                    self.words.push(stepped(weight, WEIGHT_STEP).to_bits());
                }
            }
        }
        sums
    }

    fn array(&mut self, array: &LayerArrayConfig) -> Result<()> {
        let channels = array.channels;
        self.counts([channels, array.dilations.len()]);
        self.rest = self.taps(1, &self.rest.clone(), channels);
        for ((&kernel, &dilation), curve) in
            array.kernel_sizes.iter().zip(&array.dilations).zip(&array.activations)
        {
            self.layer(kernel, dilation, checks::curve(curve)?);
        }
        self.counts([array.head_kernel_size, array.head_size]);
        self.taps(array.head_kernel_size, &vec![0.0; channels], array.head_size);
        self.take(if array.head_bias { array.head_size } else { 0 });
        Ok(())
    }

    fn layer(&mut self, kernel: usize, dilation: usize, curve: Curve) {
        let channels = self.rest.len();
        self.counts([kernel, dilation]);
        self.words.extend(match curve {
            Curve::Leaky(slope) => [0, stepped(slope, SLOPE_STEP).to_bits()],
            Curve::Tanh => [1, 0],
        });
        let mut sums = self.taps(kernel, &self.rest.clone(), channels);
        sums.iter_mut().zip(self.take(channels)).for_each(|(sum, &bias)| *sum += f64::from(bias));
        self.taps(1, &[0.0], channels);
        self.words.extend(
            sums.iter().map(|&sum| (sum.abs().max(LEAST_BIAS).copysign(sum) as f32).to_bits()),
        );
        let bend = |&x: &f64| match curve {
            Curve::Leaky(slope) => x.max(slope * x),
            Curve::Tanh => libm::tanh(x),
        };
        let onward = self.taps(1, &sums.iter().map(bend).collect::<Vec<_>>(), channels);
        for ((&bias, onward), rest) in self.take(channels).iter().zip(onward).zip(&mut self.rest) {
            *rest += onward + f64::from(bias);
        }
    }
}

/// Plays a moment of guitar through each of its networks.
pub(super) fn try_out(asset: Asset) -> Result<()> {
    let mut settings = Settings::default();
    settings.set(const { Param::named("chorus.on") }, 0);
    settings.set(const { Param::named("amp.normalize") }, 0);
    settings.play_asset(Kind::Capture, asset.id());
    let riff = crate::riff::riff(48_000);
    let [lite, full] = [false, true].map(|largest| asset.network(largest).map(|(it, _)| it.arrays));
    for size in 0..=i32::from(lite != full) {
        settings.set(AMP_SIZE, size);
        let [mut left, mut right] =
            [&riff.left, &riff.right].map(|channel| channel[..9600].to_vec());
        crate::new_engine(riff.rate, &settings)?.process(&mut left, &mut right);
        match left.iter().map(|x| x.to_num::<f64>().abs()).fold(0.0, f64::max) {
            ..1e-6 => bail!("its network is silent, or gives only NaN"),
            15.9.. => bail!("its network's output is more than 24 dB over full scale"),
            _ => {}
        }
    }
    Ok(())
}
