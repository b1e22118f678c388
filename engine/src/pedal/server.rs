//! The pedal's end of the link.

use embedded_storage_async::nor_flash::NorFlash;

use super::{Board, Core, EXPRESSION, Pedal, RATE};
use crate::link::{
    self, Action, Health, IN_BYPASS, Info, OpenReply, OpenRequest, OpenSetup, Refusal, Reply,
    Request, Sound,
};
use crate::{Cue, Event, Kind};

impl<B: Board, F: NorFlash> Pedal<B, F> {
    /// Takes received bytes from the front of `input` until a request is complete, carries it out,
    /// and returns the bytes to send back. Call it again until it returns `None`.
    pub async fn receive(&mut self, input: &mut &[u8]) -> Option<&[u8]> {
        let Ok(frame) = self.deframer.feed(input)? else {
            let length =
                link::encode(0, &Reply::Refused(Refusal::Damaged), &mut self.notice).ok()?;
            return Some(&self.notice[..length]);
        };

        // When a reply is lost its request comes again, and must not be carried out twice.
        let identity = Some((frame.sequence, frame.checksum));
        let request = frame.message();
        if self.answered != identity || matches!(request, Ok(Request::Hello)) {
            let (core, sequence, buffer) = (&mut self.core, frame.sequence, &mut self.reply);
            let encoded = match (request, frame.message()) {
                (Ok(request), _) => {
                    let reply = core.serve(request).await.unwrap_or_else(Reply::Refused);
                    link::encode(sequence, &reply, buffer)
                }
                (_, Ok((OpenRequest::NUMBER, request))) => match core.serve_open(request).await {
                    Ok(Answer::Open(reply)) => {
                        link::encode(sequence, &(OpenReply::NUMBER, reply), buffer)
                    }
                    Ok(Answer::Closed(reply)) => link::encode(sequence, &reply, buffer),
                    Err(refusal) => link::encode(sequence, &Reply::Refused(refusal), buffer),
                },
                _ => link::encode(sequence, &Reply::Refused(Refusal::Malformed), buffer),
            };
            self.reply_length = encoded.unwrap_or(0);
            self.answered = identity;
        }
        Some(&self.reply[..self.reply_length])
    }
}

impl<B: Board, F: NorFlash> Core<B, F> {
    async fn serve(&mut self, request: Request<'_>) -> Result<Reply<'_>, Refusal> {
        match request {
            Request::Hello => return Ok(Reply::Info(self.info())),
            Request::Send(sound) => {
                self.play(None, known(sound)?);
                self.remember().await;
            }
            Request::Fetch => return Ok(for_first_release(self.sound.clone())),
            Request::Apply(changes) => {
                changes.iter().try_for_each(|&change| Event::try_from(change).map(drop))?;
                changes
                    .iter()
                    .flat_map(|&change| change.try_into())
                    .for_each(|event| self.apply(event));
            }
            Request::Save(slot, mut sound) => {
                sound.settings_mut().set(IN_BYPASS, 0);
                self.store.write(slot, &known(sound)?).await?;
            }
            Request::Load(slot) => {
                let sound = self.store.read(slot).await?;
                self.play(Some(slot), sound);
                self.remember().await;
            }
            Request::Read(slot) => return self.store.read(slot).await.map(for_first_release),
            Request::Erase(slot) => self.store.erase(slot).await?,
            Request::Configure(setup) => {
                for action in setup.switches {
                    if let Action::Toggle(key) = action
                        && key.param().ok_or(Refusal::UnknownParameter(key))?.kind() != Kind::Switch
                    {
                        return Err(Refusal::Malformed);
                    }
                }
                self.configure(self.setup.clone().with(setup)).await?;
            }
            Request::Restart | Request::End => self.restart(),
            Request::Begin { rate, sound } => self.begin_test(rate, &known(sound)?)?,
            Request::Process { changes, audio } => {
                return self.test.process(&mut self.board, &changes, audio);
            }
            Request::Scan(readings) => {
                for reading in &readings {
                    self.scan(reading).await;
                }
                return Ok(Reply::Lights(self.lights()));
            }
        }
        Ok(Reply::Done)
    }

    async fn serve_open(&mut self, request: OpenRequest) -> Result<Answer, Refusal> {
        Ok(match request {
            OpenRequest::Health => Answer::Open(OpenReply::Health(Health {
                overload: self.guard.overload,
                recovery: self.board.recovery(),
            })),
            OpenRequest::Fetch(None) => Answer::Closed(Reply::Sound(self.sound.clone())),
            OpenRequest::Fetch(Some(slot)) => {
                Answer::Closed(Reply::Sound(self.store.read(slot).await?))
            }
            OpenRequest::Cue(cue) => {
                self.test.cue(&mut self.board, cue.cue()?)?;
                Answer::Closed(Reply::Done)
            }
            OpenRequest::Setup => {
                Answer::Open(OpenReply::Setup(self.setup.clone(), self.panel.reading))
            }
            OpenRequest::Configure(setup) => {
                self.configure(setup).await?;
                Answer::Closed(Reply::Done)
            }
        })
    }

    pub(super) async fn configure(&mut self, setup: OpenSetup) -> Result<(), Refusal> {
        setup.check()?;
        self.store.set_setup(&setup).await?;
        if setup.midi_channel != self.setup.midi_channel {
            // The old channel's keys would never come up.
            self.cue(Cue::Sustain(false));
            self.cue(Event::AllNotesOff.into());
        }
        if (setup.heel, setup.toe) != (self.setup.heel, self.setup.toe) {
            self.panel.recalibrate();
        }
        self.cue(Event::Set(IN_BYPASS, setup.trails_in_bypass.into()).into());
        self.board.with_audio(|audio| audio.mono_input = setup.mono_input);
        self.setup = setup;
        self.set_tuner(self.tuning.is_some());
        Ok(())
    }

    fn info(&mut self) -> Info<'static> {
        Info {
            board: self.board.name(),
            firmware: env!("CARGO_PKG_VERSION"),
            table: link::table_checksum(),
            rate: RATE,
            counter: B::COUNTER,
            slots: self.store.occupied(),
            setup: self.setup.closed(),
            load: self.board.with_audio(|audio| audio.load()),
        }
    }

    fn begin_test(&mut self, rate: u32, sound: &Sound) -> Result<(), Refusal> {
        self.board.pause(true);
        self.test.start();
        let ready = self.board.with_audio(|audio| {
            audio.engine.set_rate(rate).map(|()| audio.engine.load(sound.settings()))
        });
        ready.map_err(|_| {
            self.restart();
            Refusal::Rate
        })
    }
}

/// The reply to an open request.
#[allow(clippy::large_enum_variant, reason = "there is no allocator to box with")]
enum Answer {
    Open(OpenReply),
    Closed(Reply<'static>),
}

/// Its command would refuse a factory preset for its trails, and any sound for where the foot is.
fn for_first_release(mut sound: Sound) -> Reply<'static> {
    sound.drop_trails();
    sound.settings_mut().set(EXPRESSION, 0);
    Reply::Sound(sound)
}

/// Refuses a sound that this firmware could play only in part.
fn known(sound: Sound) -> Result<Sound, Refusal> {
    sound.unknown().map_or(Ok(sound), |key| Err(Refusal::UnknownParameter(key)))
}
