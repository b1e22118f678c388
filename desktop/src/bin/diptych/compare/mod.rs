//! `diptych compare`.

mod align;
mod plot;
mod spectrum;

use std::path::{Path, PathBuf};

use diptych::audio_file::{self, Reader};
use diptych::null::Audio;
use diptych::{Result, bail, files};
use serde_json::json;

use crate::overwrite::refuse_to_replace;
use crate::{Status, terminal};
use align::Alignment;
use spectrum::{Band, Tone};

const EXAMPLES: &str = "\
Examples:
  diptych compare render.wav pedal-recording.wav
  diptych compare tone.wav looped.wav --difference residual.wav --plot report.svg

Exit status: 0 if the samples are identical, 1 if not, 2 an error.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Compare {
    /// The reference
    a: PathBuf,
    /// The recording that is measured against it, at the same sample rate
    b: PathBuf,
    /// Write what is left of A after the null, as a WAV
    #[arg(long, value_name = "FILE.wav")]
    difference: Option<PathBuf>,
    /// Draw the waveforms, the residual and the response
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Print {delay_frames, gain_db, inverted, null_db, identical, frames, response, tone}
    #[arg(long)]
    json: bool,
}

/// One or two equally long channels.
type Channels = Vec<Vec<f64>>;

impl Compare {
    pub fn run(self) -> Result<Status> {
        for output in self.difference.iter().chain(&self.plot) {
            refuse_to_replace(&self.a, output)?;
            refuse_to_replace(&self.b, output)?;
        }
        if let Some(plot) = &self.plot
            && !plot.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg"))
        {
            bail!("can't write {}: the plot is SVG, so end the name with .svg", plot.display());
        }
        let ((rate, mut a), (other_rate, mut b)) = (read(&self.a)?, read(&self.b)?);
        if rate != other_rate {
            bail!(
                "{} is at {rate} Hz and {} at {other_rate} Hz; record both at one rate",
                self.a.display(),
                self.b.display()
            );
        }
        let identical = a[0] == b[0] && a.last() == b.last();
        // A mono pedal plays the left side.
        if a.len() != b.len() {
            eprintln!("note: one file is mono, so it is compared with the other's left channel");
            a.truncate(1);
            b.truncate(1);
        }
        for (path, channels) in [(&self.a, &a), (&self.b, &b)] {
            if channels.iter().flatten().all(|&sample| sample == 0.0) {
                bail!("{} is silent, so there is nothing to line up", path.display());
            }
        }

        let Some(aligned) = Alignment::find(&a, &b) else {
            bail!(
                "{} and {} have nothing in common to line up",
                self.a.display(),
                self.b.display()
            );
        };
        let (response, tone) = (spectrum::response(&aligned, rate), spectrum::tone(&aligned, rate));
        if let Some(path) = &self.difference {
            let floats: Vec<Vec<f32>> =
                aligned.residual.iter().map(|c| c.iter().map(|&x| x as f32).collect()).collect();
            audio_file::write(path, &Audio::from_f32(rate, &floats[0], &floats[floats.len() - 1]))?;
        }
        if let Some(path) = &self.plot {
            files::replace(path, plot::draw(&aligned, &response, rate).as_bytes())?;
        }
        if self.json {
            print_json(&aligned, &response, tone, identical)?;
        } else {
            print_report(&aligned, &response, tone, rate)?;
        }
        Ok(Status::of_comparison(identical))
    }
}

fn read(path: &Path) -> Result<(u32, Channels)> {
    let mut reader = Reader::open(path)?;
    let (spec, mut channels) = (reader.spec(), vec![Vec::new(); 2]);
    reader.read(usize::MAX, |left, right| {
        channels[0].push(left);
        channels[1].push(right);
    })?;
    if !channels.iter().flatten().all(|sample| sample.abs() < 1e6) {
        bail!("{} has samples that are NaN, infinite or absurdly large", path.display());
    }
    channels.truncate(spec.channels);
    Ok((spec.rate, channels))
}

fn print_json(
    aligned: &Alignment,
    response: &[Band],
    tone: Option<Tone>,
    identical: bool,
) -> Result<()> {
    terminal::print_json(&json!({
        "delay_frames": aligned.delay,
        "gain_db": aligned.gain_db(),
        "inverted": aligned.gain < 0.0,
        "null_db": aligned.null_db(),
        "identical": identical,
        "frames": aligned.a[0].len(),
        "response": response.iter().map(|band| json!({"hz": band.hz, "db": band.db})).collect::<Vec<_>>(),
        "tone": tone.map(|tone| json!({"hz": tone.hz, "thd_a_db": tone.thd_db[0], "thd_b_db": tone.thd_db[1]})),
    }))
}

fn print_report(
    aligned: &Alignment,
    response: &[Band],
    tone: Option<Tone>,
    rate: u32,
) -> Result<()> {
    let seconds = |frames: f64| frames / f64::from(rate);
    let mut rows = vec![
        (
            "Delay",
            format!("{:.3} frames ({:.3} ms)", aligned.delay, 1000.0 * seconds(aligned.delay)),
        ),
        ("Gain", format!("{:+.3} dB", aligned.gain_db())),
        ("Polarity", if aligned.gain < 0.0 { "inverted" } else { "the same" }.to_owned()),
        ("Overlap", format!("{:.2} s", seconds(aligned.a[0].len() as f64))),
        ("Null", aligned.null_text()),
    ];
    let by_level = |a: &&Band, b: &&Band| a.db.total_cmp(&b.db);
    if let Some((low, high)) =
        response.iter().min_by(by_level).zip(response.iter().max_by(by_level))
    {
        let text = format!(
            "from {:+.2} dB at {:.0} Hz to {:+.2} dB at {:.0} Hz",
            low.db, low.hz, high.db, high.hz
        );
        rows.push(("Response", text));
    }
    if let Some(Tone { hz, thd_db: [a, b] }) = tone {
        let percent = 100.0 * 10_f64.powf(b / 20.0);
        rows.push((
            "THD",
            format!("{b:.1} dB ({percent:.4} %) in B and {a:.1} dB in A, at {hz:.1} Hz"),
        ));
    }
    terminal::print_fields(rows)
}
