//! Reading and changing a pedal's whole setup, on any firmware.

use diptych_engine::link::{OpenReading, OpenReply, OpenRequest, OpenSetup};

use super::Device;
use super::connection::Answer;
use crate::{Result, bail};

impl Device {
    /// The whole setup, and the board's toggles, encoder and expression input as they are now. The
    /// first release's firmware has only [`Info::setup`](super::Info::setup), and gives `None`.
    pub fn controls(&mut self) -> Result<Option<(OpenSetup, OpenReading)>> {
        Ok(match self.connection.ask_open(&OpenRequest::Setup)? {
            Answer::Open(OpenReply::Setup(setup, reading)) => Some((setup, reading)),
            _ => None,
        })
    }

    /// The whole setup, to change or to keep. What the firmware lacks has its default.
    pub fn open_setup(&mut self) -> Result<OpenSetup> {
        let setup = match self.controls()? {
            Some((setup, _)) => setup,
            None => OpenSetup::default().with(self.info()?.setup),
        };
        if setup.check().is_err() {
            let name = &self.connection.name;
            bail!("{name} has a setup from a newer Diptych; update this program");
        }
        Ok(setup)
    }

    /// Changes the whole setup, for good. The first release's firmware takes one that has the
    /// defaults for all that it lacks.
    pub fn configure_open(&mut self, setup: &OpenSetup) -> Result<()> {
        if setup.check().is_err() {
            bail!("a control has a job that it can't do, or a number is out of range");
        }
        if self.controls()?.is_none() {
            if OpenSetup::default().with(setup.closed()) == *setup {
                return self.configure(setup.closed());
            }
            let (name, hint) = (&self.connection.name, self.connection.update_hint);
            bail!(
                "{name} can set only its input, and footswitches that toggle, tap or choose presets; {hint}"
            );
        }
        match self.connection.ask_open(&OpenRequest::Configure(setup.clone()))? {
            Answer::Done => Ok(()),
            _ => {
                let (name, hint) = (&self.connection.name, self.connection.update_hint);
                bail!("{name} can't store this setup: its flash has failed, or else {hint}")
            }
        }
    }
}
