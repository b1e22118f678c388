//! Every format but WAV, through Symphonia.

use std::io::ErrorKind;

use symphonia::core::codecs::audio::well_known::CODEC_ID_MP3;
use symphonia::core::codecs::audio::{AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error as Fault;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream};

use super::{Source, Spec};
use crate::{Error, Result, bail};

const FORMATS: &str = "WAV, AIFF, CAF, FLAC, Ogg Vorbis or MP3";

pub(super) struct Decoded {
    format: Box<dyn FormatReader>,
    decoder: Box<dyn AudioDecoder>,
    track: u32,
    spec: Spec,
}

pub(super) fn open(source: Box<dyn MediaSource>) -> Result<(Spec, Decoded)> {
    let stream = MediaSourceStream::new(source, Default::default());
    let probe = symphonia::default::get_probe();
    let format = probe
        .probe(&Hint::new(), stream, Default::default(), Default::default())
        .map_err(explain)?;
    let Some((track, params)) = format
        .default_track(TrackType::Audio)
        .and_then(|track| Some((track, track.codec_params.as_ref()?.audio()?)))
    else {
        bail!("it has no audio");
    };
    // An MP3's length is an estimate unless its encoder left a header, which also gives its delay.
    let exact = params.codec != CODEC_ID_MP3 || track.delay.is_some();
    let spec = Spec {
        rate: params.sample_rate.unwrap_or(0),
        channels: params.channels.as_ref().map_or(0, |channels| channels.count()),
        frames: track.num_frames.filter(|_| exact),
    }
    .check()?;
    let codecs = symphonia::default::get_codecs();
    let decoder =
        codecs.make_audio_decoder(params, &AudioDecoderOptions::default()).map_err(explain)?;
    Ok((spec, Decoded { track: track.id, format, decoder, spec }))
}

impl Source for Decoded {
    fn next(&mut self, samples: &mut Vec<f64>) -> Result<bool> {
        let Some(packet) = self.format.next_packet().map_err(explain)? else {
            return Ok(false);
        };
        if packet.track_id == self.track {
            let audio = self.decoder.decode(&packet).map_err(explain)?;
            if (audio.spec().rate(), audio.num_planes()) != (self.spec.rate, self.spec.channels) {
                bail!("its sample rate or channels change part of the way through");
            }
            audio.copy_to_vec_interleaved(samples);
        }
        Ok(true)
    }
}

fn explain(fault: Fault) -> Error {
    Error::new(match fault {
        Fault::IoError(error) if error.kind() == ErrorKind::UnexpectedEof => {
            "it is cut off".to_owned()
        }
        Fault::IoError(error) => error.to_string(),
        Fault::Unsupported(what) => {
            format!("it isn't {FORMATS}, or is cut off at its start ({what})")
        }
        Fault::ResetRequired => "it is several streams joined end to end".to_owned(),
        other => format!("it is cut off or damaged ({other})"),
    })
}
