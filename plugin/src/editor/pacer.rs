//! Turns news from the host and the audio thread, and dropped files, into repaints, while the window can be seen.

use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::surface::Surface;
use crate::instance::Instance;

const INTERVAL: Duration = Duration::from_millis(16);

/// Runs until it is dropped.
pub(super) struct Pacer(Option<(Sender<()>, JoinHandle<()>)>);

impl Pacer {
    pub(super) fn start(
        context: egui::Context,
        instance: Arc<Instance>,
        surface: Arc<Surface>,
    ) -> Self {
        let (running, stopped) = channel();
        let thread = thread::spawn(move || {
            while stopped.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                let has_drops = surface.has_drops();
                if !instance.socket.news.take() && !instance.edits.in_hand() && !has_drops {
                    continue;
                }
                // Hosts hide a window without saying so.
                if surface.is_visible() {
                    context.request_repaint();
                } else {
                    instance.let_go();
                }
            }
        });
        Self(Some((running, thread)))
    }
}

impl Drop for Pacer {
    fn drop(&mut self) {
        if let Some((running, thread)) = self.0.take() {
            drop(running);
            thread.join().ok();
        }
    }
}
