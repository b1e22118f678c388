//! Each row against its peers, in each way that a host may feed them.

use std::path::Path;

use diptych::asset::Asset;
use diptych::clap_host::Plugin;
use diptych::{Error, Result, value};
use diptych_engine::Event;

use crate::peers::{Peer, Row};
use crate::{BLOCK, Stereo, compare, instance, juce, lv2, time};

/// Dense automation has a point this often, which cuts blocks anywhere.
const POINT: usize = 37;
/// The points from one end of its sweep to the other: half a second.
const SWEEP_POINTS: usize = 650;

/// How a host feeds a plugin.
#[derive(Clone, Copy)]
enum Feed {
    Blocks(usize),
    /// We get events in blocks of the usual size. The peers take no events, so their blocks are cut.
    Automated,
}

impl Feed {
    fn peers_block(self) -> usize {
        if let Self::Blocks(frames) = self { frames } else { POINT }
    }
}

fn swept([low, high]: [f32; 2], point: usize) -> f32 {
    low + (high - low) * (point % (2 * SWEEP_POINTS)).abs_diff(SWEEP_POINTS) as f32
        / SWEEP_POINTS as f32
}

/// Gives nanoseconds a frame.
type Side<'a> = Box<dyn FnMut() -> Result<f64> + 'a>;

pub struct Contest<'a> {
    pub bundle: &'a Path,
    pub audio: &'a Stereo,
    pub juce: juce::Worker,
    pub world: lv2::World,
    /// Where a row's file goes.
    pub file: &'a Path,
}

impl<'a> Contest<'a> {
    fn ours(&self, row: &Row, feed: Feed) -> Result<Side<'a>> {
        let asset =
            row.file.map(|(kind, _)| Asset::read(kind, self.file).map(|asset| (kind, asset)));
        let mut plugin: Plugin = instance(self.bundle, row.words, asset.transpose()?)?;
        let (audio, param) = (self.audio, value::find(row.sweep.0)?);
        let event = |point| {
            (point * POINT, Event::Set(param, param.count(swept(row.sweep.1, point).into())))
        };
        let (events, block): (Vec<_>, _) = match feed {
            Feed::Blocks(frames) => (Vec::new(), frames),
            Feed::Automated => ((0..audio[0].len() / POINT).map(event).collect(), BLOCK),
        };
        Ok(Box::new(move || time(audio, |left, right| plugin.play(left, right, &events, block))))
    }

    fn theirs(&mut self, peer: Peer, feed: Feed) -> Result<Side<'_>> {
        let (audio, block, file) = (self.audio, feed.peers_block(), self.file);
        Ok(match peer {
            Peer::Juce(name) => Box::new(move || self.juce.time(name, block, file)),
            Peer::Lv2(uri, controls, (symbol, range)) => {
                let mut plugin = self.world.instance(uri, controls, symbol)?;
                let control =
                    move |point| matches!(feed, Feed::Automated).then(|| swept(range, point));
                Box::new(move || {
                    time(audio, |left, right| plugin.play([left, right], block, control))
                })
            }
            Peer::Nam => {
                let model = nam_rs::NamModel::from_file(file)
                    .and_then(|file| nam_rs::Model::from_nam(&file));
                let mut model = model.map_err(Error::new)?;
                // It is slow, and its time doesn't depend on the audio.
                let second =
                    audio.each_ref().map(|channel| channel[..crate::RATE as usize / 2].to_vec());
                Box::new(move || {
                    time(&second, |left, _| {
                        left.chunks_mut(block).for_each(|block| model.process_buffer(block));
                        Ok(())
                    })
                })
            }
        })
    }

    fn write_file(&self, row: &Row) -> Result<()> {
        row.file.map_or(Ok(()), |(_, bytes)| diptych::files::replace(self.file, &bytes()))
    }

    pub fn against_peers(&mut self, rows: &[&Row]) -> Result<()> {
        println!(
            "| Work | Peer | Ours, ns a frame | Theirs | Ratio (quartiles) | Target | In blocks of 100 | Automated |"
        );
        println!("|---|---|---|---|---|---|---|---|");
        for (row, (name, peer)) in
            rows.iter().flat_map(|row| row.peers.iter().map(move |peer| (row, peer)))
        {
            self.write_file(row)?;
            let mut race = |feed| {
                let mut ours = self.ours(row, feed)?;
                let mut theirs = self.theirs(*peer, feed)?;
                compare(|| Ok([ours()?, theirs()?]))
            };
            let ([a, b], usual) = race(Feed::Blocks(BLOCK))?;
            let [odd, automated] =
                [race(Feed::Blocks(100))?.1.median, race(Feed::Automated)?.1.median];
            println!(
                "| {} | {name} | {a:.1} | {b:.1} | {usual} | {} | {odd:.2} | {automated:.2} |",
                row.work, row.target
            );
        }
        Ok(())
    }

    pub fn against_ourselves(&self, rows: &[&Row]) -> Result<()> {
        println!("\n| Work | Blocks of 100 against 96 | Blocks of 37 against 128 |\n|---|---|---|");
        for row in rows {
            self.write_file(row)?;
            let race = |blocks: [usize; 2]| {
                let [first, second] = blocks.map(|frames| self.ours(row, Feed::Blocks(frames)));
                let (mut first, mut second) = (first?, second?);
                compare(|| Ok([first()?, second()?])).map(|(_, ratio)| ratio.median)
            };
            println!("| {} | {:.2} | {:.2} |", row.work, race([100, 96])?, race([37, BLOCK])?);
        }
        Ok(())
    }
}
