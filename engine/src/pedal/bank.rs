//! The factory presets that a blank pedal starts with.

use embedded_storage_async::nor_flash::NorFlash;

use super::{Board, Pedal};
use crate::Preset;
use crate::link::{Refusal, Sound};

/// One for each colour of the preset light. Being constants, they leave the rest out of an image.
const BANK: [Preset; 7] = [
    Preset::named("Tri-Chorus"),
    Preset::named("Script Phaser"),
    Preset::named("Rotary Slow"),
    Preset::named("Amp Tremolo"),
    Preset::named("Dotted Eighths"),
    Preset::named("Studio Plate"),
    Preset::named("Edge of Breakup"),
];

impl<B: Board, F: NorFlash> Pedal<B, F> {
    /// After [`start`](Self::start), puts a bank of factory presets in the first slots, unless the
    /// flash has ever stored anything else. If the power fails meanwhile, the next call finishes.
    pub async fn stock(&mut self) {
        if self.core.store.is_new() {
            // A pedal whose flash has failed plays on.
            let _ = self.write_bank().await;
        }
    }

    async fn write_bank(&mut self) -> Result<(), Refusal> {
        let store = &mut self.core.store;
        store.mark_as_new().await?;
        for (slot, preset) in (1..).zip(&BANK) {
            if store.check_occupied(slot).is_err() {
                let sound = Sound::new(preset.name(), preset.knobs(), preset.settings());
                store.write(slot, &sound).await?;
            }
        }
        store.set_last_sound(None, &self.core.sound).await
    }
}
