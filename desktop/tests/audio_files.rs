//! Audio files as other programs write them. SoX and LAME make the well-formed ones.

mod support;

use std::io::Cursor;

use diptych::audio_file::Reader;
use proptest::prelude::*;
use support::{Folder, chunk, format_chunk, riff};

const FRAMES: usize = 30_000;

/// Two tones that need all of 16 bits.
fn samples() -> Vec<[i16; 2]> {
    let tone = |n: usize, step: f64| (20_000.0 * (n as f64 * step + 1.0).sin()) as i16;
    (0..FRAMES).map(|n| [tone(n, 0.06), tone(n, 0.11)]).collect()
}

fn data() -> Vec<u8> {
    samples().into_iter().flatten().flat_map(i16::to_le_bytes).collect()
}

fn expected() -> Vec<[f64; 2]> {
    samples().into_iter().map(|frame| frame.map(|x| f64::from(x) / 32768.0)).collect()
}

fn with_source() -> Folder {
    let folder = Folder::new();
    folder.write("source.wav", riff(&[&format_chunk(1, 2, 44_100, 16), &chunk(b"data", &data())]));
    folder
}

#[test]
fn the_same_samples_render_alike_in_every_lossless_form() {
    let folder = with_source();
    folder.ok("diptych render source.wav reference.wav");
    for form in [
        "-b 24 a.wav",
        "-b 24 -t wavpcm b.wav",
        "-b 32 c.wav",
        "-e float -b 32 d.wav",
        "-e float -b 64 e.wav",
        "f.aiff",
        "-b 24 g.aif",
        "h.aifc",
        "-e float -b 32 i.aifc",
        "j.caf",
        "-b 24 k.caf",
        "-e float -b 32 l.caf",
        "m.flac",
        "-b 24 n.flac",
        "-t flac ГИТАРА_ギター.WAV",
    ] {
        folder.ok(&format!("sox source.wav {form}"));
        let name = form.rsplit(' ').next().unwrap();
        assert!(folder.frames(name) == expected(), "{form}");
        folder.ok(&format!("diptych render {name} Выход.Wav"));
        assert!(folder.read("Выход.Wav") == folder.read("reference.wav"), "{form}");
    }
}

#[test]
fn lossy_and_8_bit_files_come_close_and_keep_their_length() {
    let folder = with_source();
    for line in [
        "sox source.wav a.ogg",
        "lame --quiet -b 256 source.wav b.mp3",
        "lame --quiet -V 2 --tt Title --add-id3v2 source.wav c.mp3",
        "sox -D source.wav -b 8 d.wav",
    ] {
        folder.ok(line);
        let frames = folder.frames(line.rsplit(' ').next().unwrap());
        let error: f64 = frames
            .iter()
            .zip(expected())
            .map(|(a, b)| (a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2))
            .sum();
        assert!(
            frames.len() == FRAMES && error / (FRAMES as f64) < 2e-3,
            "{line}: {} frames, {error}",
            frames.len()
        );
    }
    // With no header to give its length, an MP3 keeps its encoder's padding.
    folder.ok("lame --quiet -t -V 2 source.wav bare.mp3");
    assert!((FRAMES..FRAMES + 3000).contains(&folder.frames("bare.mp3").len()));
}

#[test]
fn sloppy_wavs_give_every_frame_and_no_more() {
    let (format, data) = (format_chunk(1, 2, 44_100, 16), data());
    let (whole, tags) = (chunk(b"data", &data), chunk(b"LIST", b"INFOISFT\x02\0\0\0x\0"));
    let sized = |riff: u32, size: u32| {
        [b"RIFF", &riff.to_le_bytes(), b"WAVE", &format[..], b"data", &size.to_le_bytes(), &data]
            .concat()
    };
    let rf64 = |size: u64, after: &[u8]| {
        let sizes = chunk(
            b"ds64",
            &[
                &[size.saturating_add(72 + after.len() as u64), size, 0]
                    .map(u64::to_le_bytes)
                    .concat()[..],
                &[0; 4],
            ]
            .concat(),
        );
        [b"RF64\xff\xff\xff\xffWAVE", &sizes[..], &format, b"data\xff\xff\xff\xff", &data, after]
            .concat()
    };
    let folder = Folder::new();
    for (name, bytes) in [
        (
            "chunks on both sides",
            riff(&[&chunk(b"JUNK", &[0; 100]), &format, &tags, &whole, &tags]),
        ),
        ("a padded odd chunk", riff(&[&chunk(b"bext", b"odd"), &[0], &format, &whole])),
        ("an unpadded odd chunk", riff(&[&chunk(b"bext", b"odd"), &format, &whole])),
        ("zero lengths", sized(0, 0)),
        ("a header that was never updated", sized(36, 0)),
        ("a header that was last updated long ago", sized(4036, 4000)),
        ("the largest lengths", sized(u32::MAX, u32::MAX)),
        ("SoX's lengths for a pipe", sized(0x7fff_f024, 0x7fff_f000)),
        ("a wrong RIFF length", sized(7, data.len() as u32)),
        ("a tag stuck on the end", [&riff(&[&format, &whole])[..], b"TAG", &[b' '; 125]].concat()),
        ("a chunk stuck on the end", [riff(&[&format, &whole]), chunk(b"acid", &[7; 24])].concat()),
        ("padding on the end", [&riff(&[&format, &whole])[..], &[0; 512]].concat()),
        ("RF64", rf64(data.len() as u64, &tags)),
        ("RF64 from a pipe", rf64(0, &[])),
    ] {
        folder.write("take.wav", bytes);
        assert!(folder.frames("take.wav") == expected(), "{name}");
    }
    folder.write("empty.wav", riff(&[&format, &chunk(b"data", &[]), &tags]));
    assert!(folder.frames("empty.wav").is_empty());
}

#[test]
fn mono_feeds_both_channels() {
    let folder = with_source();
    folder.ok("sox source.wav mono.flac remix 2");
    assert!(
        folder
            .frames("mono.flac")
            .into_iter()
            .eq(expected().into_iter().map(|[_, right]| [right; 2]))
    );
}

#[test]
fn a_file_that_cant_be_used_is_named_with_the_cause() {
    let folder = with_source();
    for (make, name, cause) in [
        ("sox source.wav three.wav remix 1 2 1", "three.wav", "3 channels"),
        ("sox source.wav six.flac remix 1 2 1 2 1 2", "six.flac", "6 channels"),
        ("sox source.wav -r 4000 slow.wav", "slow.wav", "4000 Hz"),
        ("sox source.wav -r 384000 fast.aiff", "fast.aiff", "384000 Hz"),
        ("sox source.wav -r 8000 -c 1 -e gsm-full-rate packed.wav", "packed.wav", "compressed WAV"),
    ] {
        folder.ok(make);
        folder.fails(&format!("diptych render {name} out.wav"), &[name, cause]);
    }
    for name in ["cut.wav", "cut.aiff", "cut.caf", "cut.flac", "cut.ogg", "cut.mp3"] {
        let encoder = if name == "cut.mp3" { "lame --quiet" } else { "sox" };
        folder.ok(&format!("{encoder} source.wav {name}"));
        let bytes = folder.read(name);
        for length in [30, bytes.len() * 9 / 10, bytes.len() - 10] {
            folder.write(name, &bytes[..length]);
            folder.fails(&format!("diptych render {name} out.wav"), &[name, "cut off"]);
        }
    }
    folder.write("text.wav", "This is no audio file, whatever it is called.");
    folder.fails("diptych render text.wav out.wav", &["text.wav", "isn't WAV"]);
    folder.write("nothing.wav", "");
    folder.fails("diptych render nothing.wav out.wav", &["nothing.wav", "empty"]);
    folder.fails("diptych render absent.wav out.wav", &["absent.wav"]);
    assert!(!folder.path("out.wav").exists());
}

#[test]
fn sox_reads_every_format_that_we_write() {
    let folder = with_source();
    for format in ["f32", "s32", "s24", "s16"] {
        folder.ok(&format!("diptych render source.wav out.wav --preset Empty --format {format}"));
        let read = folder.run("sox -D out.wav -t raw -L -e signed -b 16 -");
        assert!(read.stdout == data() && read.stderr.is_empty(), "{format}");
    }
}

proptest! {
    #![proptest_config(support::seeded(5000))]

    #[test]
    fn a_damaged_wav_header_never_yields_more_than_the_file_holds(
        edits in prop::collection::vec((4..90_usize, prop_oneof![Just(0), Just(0xff), any::<u8>()]), 1..8),
        length in 4..400_usize,
    ) {
        let mut bytes = riff(&[&chunk(b"ds64", &[0; 28]), &format_chunk(1, 2, 48_000, 24), &chunk(b"data", &[1; 120])]);
        for (index, byte) in edits {
            bytes[index] = byte;
        }
        bytes.truncate(length);
        let size = bytes.len();
        let read = Reader::from_stream(Cursor::new(bytes), "wav".to_owned()).and_then(|mut reader| reader.read(usize::MAX, |_, _| {}));
        prop_assert!(read.unwrap_or(0) < size);
    }
}
