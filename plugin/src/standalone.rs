//! The standalone app: nice-plug's, with a memory for its sound and its devices.

mod devices;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;
use std::{fs, io, thread};

use signal_hook::consts::{SIGINT, SIGTERM};

use self::devices::{Devices, FORGET};
use crate::framework::{self, Diptych};
use crate::instance::Instance;

/// How often the sound is looked at, and so the most that a crash can lose.
const INTERVAL: Duration = Duration::from_millis(500);

pub fn run() -> ExitCode {
    let folder = diptych::files::home().join("standalone");
    let (sound_file, devices_file) = (folder.join("sound.json"), folder.join("devices.json"));
    let instance = Arc::new(Instance::default());
    recall(&sound_file, |json| instance.load(json));
    let remembered = recall(&devices_file, Devices::read).unwrap_or_default();
    let mut arguments: Vec<String> = std::env::args().collect();
    let devices = remembered.complete(&mut arguments);
    if arguments.iter().any(|argument| argument == "--help" || argument == "-h") {
        println!("The sound and the device options are remembered in {}.", folder.display());
        println!("{FORGET} starts without those options.\n");
    }

    let keeper = Keeper { saved: instance.save(), instance: instance.clone(), sound_file };
    let (running, closed) = mpsc::channel();
    let keeping = thread::spawn(move || keeper.run(&closed, (&devices_file, &devices)));
    let worked = framework::around(instance, || {
        nice_plug::wrapper::standalone::nice_export_standalone_with_args::<Diptych, _>(arguments)
    });
    drop(running);
    keeping.join().ok();
    if worked { ExitCode::SUCCESS } else { ExitCode::from(2) }
}

/// Reads a file if there is one. One that can't be used is kept under another name.
fn recall<T>(file: &Path, read: impl FnOnce(&[u8]) -> Result<T, String>) -> Option<T> {
    let outcome = match fs::read(file) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return None,
        bytes => bytes.map_err(|error| error.to_string()).and_then(|bytes| read(&bytes)),
    };
    let set_aside = |reason: &String| {
        eprintln!("{} was not loaded: {reason}.", file.display());
        let names = (1..).map(|number| file.with_extension(format!("unread-{number}.json")));
        let kept = names.into_iter().find(|name| !name.exists()).unwrap_or_default();
        match fs::rename(file, &kept) {
            Ok(()) => eprintln!("It is kept as {}.", kept.display()),
            Err(error) => eprintln!("It can't be moved aside: {error}."),
        }
    };
    outcome.inspect_err(set_aside).ok()
}

fn write(file: &Path, bytes: &[u8]) {
    // If this fails, so does the writing, which names the cause.
    file.parent().map(fs::create_dir_all);
    if let Err(error) = diptych::files::replace(file, bytes) {
        eprintln!("{error}");
    }
}

struct Keeper {
    instance: Arc<Instance>,
    sound_file: PathBuf,
    saved: Vec<u8>,
}

impl Keeper {
    /// Saves the sound as it changes, and the devices once they have played, until the app closes.
    fn run(mut self, closed: &Receiver<()>, devices: (&Path, &Devices)) {
        let (mut unproven, interrupted) = (Some(devices), Arc::new(AtomicBool::new(false)));
        loop {
            let open = closed.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout);
            if let Some((file, devices)) = unproven.take_if(|_| self.instance.socket.has_played()) {
                // By now the framework has taken these signals, and would ignore them.
                for signal in [SIGINT, SIGTERM] {
                    signal_hook::flag::register(signal, interrupted.clone()).ok();
                }
                write(file, &devices.to_json());
            }
            let interrupted = interrupted.load(Ordering::Relaxed);
            let sound = self.instance.save();
            if sound != self.saved {
                write(&self.sound_file, &sound);
                self.saved = sound;
            }
            match (open, interrupted) {
                (false, _) => return,
                (true, true) => std::process::exit(0),
                (true, false) => {}
            }
        }
    }
}
