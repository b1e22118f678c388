//! The emulated pedal: the firmware's Cortex-M7 build, run by QEMU.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::RecvTimeoutError;
use std::time::{Duration, Instant};

use super::connection::{Connection, Transport};
use super::listener::Listener;
use crate::{Context, Result, bail, files};

const QEMU: &str = "qemu-system-arm";
const IMAGE: &str = "firmware/emulator.elf";
/// The size of the firmware's preset store.
const FLASH_BYTES: usize = 512 * 1024;
/// The most that its assets add to that.
const ASSET_BYTES: usize = 32 * 84 * 1024;

/// Which firmware to emulate, and with what flash. The default suits a null test: the installed
/// firmware, with blank flash that isn't kept.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Emulator {
    /// The ELF image. Without one, `DIPTYCH_FIRMWARE` or the installed image is used.
    pub firmware: Option<PathBuf>,
    /// The file that holds the pedal's flash. It is made if it doesn't exist.
    pub flash: Option<PathBuf>,
}

impl Emulator {
    /// The user's own emulated pedal, which keeps its presets. One program can open it at a time.
    pub fn persistent() -> Self {
        Self { firmware: None, flash: Some(files::home().join("emulator-flash.bin")) }
    }

    /// The QEMU command, which serves the link on its standard input and output.
    #[doc(hidden)]
    pub fn command(&self) -> Result<Command> {
        // QEMU reads a doubled comma as a comma.
        let flash = self.flash.as_ref().map(|path| path.to_string_lossy().replace(',', ",,"));
        let flash = flash.map_or("blank".to_owned(), |path| format!("flash={path}"));
        let mut command = Command::new(qemu());
        command.args(["-machine", "mps2-an500", "-icount", "shift=0,sleep=off"]);
        command.args(["-display", "none", "-serial", "none", "-monitor", "none", "-nic", "none"]);
        command.args(["-semihosting-config", &format!("enable=on,target=native,arg={flash}")]);
        command.arg("-kernel").arg(self.image()?);
        // A DAW has no console, so Windows would open one for QEMU.
        #[cfg(windows)]
        {
            const CREATE_NO_WINDOW: u32 = 0x0800_0000;
            std::os::windows::process::CommandExt::creation_flags(&mut command, CREATE_NO_WINDOW);
        }
        Ok(command)
    }

    fn image(&self) -> Result<PathBuf> {
        let named = self
            .firmware
            .clone()
            .or_else(|| std::env::var_os("DIPTYCH_FIRMWARE").map(PathBuf::from));
        let Some(path) = named.or_else(installed_image) else {
            bail!("the emulator's firmware isn't installed. {}", how_to_install());
        };
        // An ELF header has its magic number at 0, and the machine (40 for ARM) at 18.
        let mut header = Vec::new();
        File::open(&path)
            .and_then(|file| file.take(20).read_to_end(&mut header))
            .context(format_args!("can't read the firmware {}", path.display()))?;
        if !header.starts_with(b"\x7fELF") || header.get(18..) != Some(&[40, 0]) {
            bail!("{} isn't an ARM ELF file, as {IMAGE} is", path.display());
        }
        Ok(path)
    }

    pub(super) fn start(&self) -> Result<Connection> {
        let mut command = self.command()?;
        let lock = self.flash.as_deref().map(claim_flash).transpose()?;
        let log = tempfile::tempfile().context("can't make a temporary file")?;
        command.stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = match log.try_clone().and_then(|log| command.stderr(log).spawn()) {
            Ok(child) => child,
            Err(error) if error.kind() == ErrorKind::NotFound => {
                bail!("the emulator needs {QEMU}; install it with `{}`", install_command())
            }
            Err(error) => bail!("can't start {QEMU}: {error}"),
        };
        let output = Listener::new(child.stdout.take().expect("piped above"));
        let hint = "rebuild its image with `cargo xtask firmware` or `cargo xtask install`";
        // A pipe loses nothing, so patience only has to cover a very busy computer.
        let qemu = Qemu { child, output, log, _lock: lock };
        Ok(Connection::new("the emulator".to_owned(), hint, Duration::from_secs(12), qemu))
    }
}

/// Looks beside the program (an unpacked archive, or `target/`), then in the user's folder, then in
/// the checkout that the program was built in.
fn installed_image() -> Option<PathBuf> {
    let program = std::env::current_exe().and_then(fs::canonicalize).unwrap_or_default();
    let beside = program.ancestors().skip(1).take(3).map(Path::to_path_buf);
    beside
        .chain([files::home(), checkout().join("target")])
        .map(|folder| folder.join(IMAGE))
        .find(|path| path.is_file())
}

/// The sources that this program was built from. `cargo install --git` keeps each commit's in a
/// folder of its own, until Cargo clears its cache.
fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("this crate is in the workspace")
}

fn how_to_install() -> String {
    let tasks = checkout().join("xtask").join("Cargo.toml");
    if tasks.is_file() {
        let command =
            format!("cargo run --locked --manifest-path {} install", files::quoted(&tasks));
        format!(
            "To build and install it and the plugin, from this program's own sources, run `{command}`"
        )
    } else {
        format!(
            "In a clone of Diptych's repository, run `cargo xtask install`; or copy {IMAGE} from a \
             release archive to {}",
            files::home().join(IMAGE).display()
        )
    }
}

/// A DAW's `PATH` often lacks the folders that Homebrew and QEMU's Windows installer use.
fn qemu() -> PathBuf {
    let usual: &[&str] = match std::env::consts::OS {
        "macos" => &["/opt/homebrew/bin/qemu-system-arm", "/usr/local/bin/qemu-system-arm"],
        "windows" => &[r"C:\Program Files\qemu\qemu-system-arm.exe"],
        _ => &[],
    };
    usual.iter().map(PathBuf::from).find(|path| path.is_file()).unwrap_or_else(|| QEMU.into())
}

fn install_command() -> &'static str {
    match std::env::consts::OS {
        "macos" => "brew install qemu",
        "windows" => "winget install SoftwareFreedomConservancy.QEMU",
        _ if Path::new("/usr/bin/dnf").exists() => "sudo dnf install qemu-system-arm",
        _ if Path::new("/usr/bin/pacman").exists() => "sudo pacman -S qemu-system-arm",
        _ if Path::new("/usr/bin/zypper").exists() => "sudo zypper install qemu-arm",
        _ => "sudo apt-get install qemu-system-arm",
    }
}

/// Makes sure that the flash file exists, and keeps other emulators off it while the result lives.
fn claim_flash(path: &Path) -> Result<File> {
    let subject = format!("can't use {} as the emulator's flash", path.display());
    fs::create_dir_all(path.parent().unwrap_or(path)).context(&subject)?;
    let lock = File::create(path.with_added_extension("lock")).context(&subject)?;
    // A child that another thread is starting holds a copy of a released lock for a moment.
    let give_up = Instant::now() + Duration::from_secs(2);
    while let Err(error) = lock.try_lock() {
        match error {
            TryLockError::WouldBlock if Instant::now() < give_up => {
                std::thread::sleep(Duration::from_millis(20))
            }
            TryLockError::WouldBlock => bail!("{subject}: another program has that emulator open"),
            TryLockError::Error(error) => bail!("{subject}: {error}"),
        }
    }
    match fs::metadata(path) {
        Ok(file) if (FLASH_BYTES..=FLASH_BYTES + ASSET_BYTES).contains(&(file.len() as usize)) => {}
        Ok(_) => bail!("{subject}: it isn't {FLASH_BYTES} bytes long"),
        Err(_) => files::replace(path, &vec![0xff; FLASH_BYTES])?,
    }
    Ok(lock)
}

struct Qemu {
    child: Child,
    output: Listener,
    /// Its standard error.
    log: File,
    _lock: Option<File>,
}

impl Qemu {
    /// Closes the link, at which the firmware stores its sound and exits.
    fn stop(&mut self) {
        drop(self.child.stdin.take());
        let give_up = Instant::now() + Duration::from_secs(3);
        while matches!(self.child.try_wait(), Ok(None)) && Instant::now() < give_up {
            std::thread::sleep(Duration::from_millis(2));
        }
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

impl Transport for Qemu {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.child.stdin.as_mut().ok_or(ErrorKind::BrokenPipe)?.write_all(bytes)
    }

    fn receive(&mut self, wait: Duration) -> Result<Vec<u8>, RecvTimeoutError> {
        self.output.receive(wait)
    }

    fn closed_because(&mut self) -> String {
        self.stop();
        let mut log = String::new();
        let _ = io::Seek::rewind(&mut self.log).and_then(|()| self.log.read_to_string(&mut log));
        let reasons = log.lines().filter(|line| !line.contains("warning:")).take(3);
        ["stopped"].into_iter().chain(reasons).collect::<Vec<_>>().join(": ")
    }
}

impl Drop for Qemu {
    fn drop(&mut self) {
        self.stop();
    }
}
