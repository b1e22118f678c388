//! Turns news from the host and the audio thread into repaints, once the window has drawn.
//!
//! The framework has a timer for this, but it starts too soon. On X11, a repaint that is requested
//! before the host has mapped the window never completes, and the window then stays blank.

use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use crate::tap::News;

const INTERVAL: Duration = Duration::from_millis(16);

/// How often the framework's own timer is to run. Other systems rely on it for their first frame.
pub(super) const FRAMEWORK_INTERVAL: Duration =
    if cfg!(target_os = "linux") { Duration::from_secs(3600) } else { INTERVAL };

/// Runs until it is dropped.
pub(super) struct Pacer(Option<(Sender<()>, JoinHandle<()>)>);

impl Pacer {
    pub(super) fn start(context: egui::Context, news: Arc<News>) -> Self {
        let (running, stopped) = channel();
        let thread = thread::spawn(move || {
            while stopped.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                if news.take() {
                    context.request_repaint();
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
