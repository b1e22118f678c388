//! A compiler for the Cortex-M7: rustup's target, or else Debian's Rust building `core` itself.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, ensure};

use crate::setup::{self, Manager, Need, Test};
use crate::shell::{self, Run, command};

pub const TARGET: &str = "thumbv7em-none-eabihf";

/// How long `rustup target add` may take where there is another way.
const DOWNLOAD_LIMIT: Duration = Duration::from_secs(45);

const DEBIAN_RUST: Need = Need {
    what: "Debian's Rust and its library's source, to build for ARM",
    test: Test::Command(&[
        "dpkg",
        "--status",
        "rustc-web",
        "cargo-web",
        "rust-web-src",
        "rust-web-clippy",
    ]),
    packages: &[(Manager::Apt, "rustc-web cargo-web rust-web-src rust-web-clippy")],
};

pub enum Toolchain {
    Rustup,
    Debian { linker: PathBuf },
}

impl Toolchain {
    /// Finds a toolchain, installing one if need be.
    pub fn ensure() -> Result<Self> {
        if library_folder(&["--target", TARGET]).is_some_and(|folder| folder.is_dir()) {
            return Ok(Self::Rustup);
        }
        let advice = format!(
            "missing: Rust's ARM target. Install it with\n\n    rustup target add {TARGET}\n\nand run this again"
        );
        if !DEBIAN_RUST.is_met() && setup::may_install() && add_target() {
            return Ok(Self::Rustup);
        }
        ensure!(DEBIAN_RUST.is_packaged(), advice);
        setup::ensure(&[&DEBIAN_RUST]).map_err(|error| {
            anyhow!("{advice}. If that can't download, there is another way.\n\n{error}")
        })?;
        // Debian's compiler has no linker for this target, and rustup's has.
        let linker =
            library_folder(&[]).map(|folder| folder.with_file_name("bin").join("rust-lld"));
        Ok(Self::Debian { linker: linker.filter(|linker| linker.is_file()).context(advice)? })
    }

    /// `cargo SUBCOMMAND --release` in the firmware's workspace.
    pub fn cargo(&self, subcommand: &str) -> Command {
        let mut cargo = match self {
            Self::Rustup => shell::cargo(&[subcommand]),
            Self::Debian { linker } => {
                // By way of `cargo`, rustup's clippy would be found first.
                let program =
                    if subcommand == "clippy" { "/usr/bin/cargo-clippy" } else { "/usr/bin/cargo" };
                let mut cargo = command(program, &[subcommand, "-Zbuild-std=core"]);
                cargo.envs([
                    ("CARGO", "/usr/bin/cargo"),
                    ("RUSTC", "/usr/bin/rustc"),
                    ("RUSTC_BOOTSTRAP", "1"),
                ]);
                cargo.env("CARGO_TARGET_THUMBV7EM_NONE_EABIHF_LINKER", linker);
                for rustup in ["RUSTUP_HOME", "RUSTUP_TOOLCHAIN", "LD_LIBRARY_PATH"] {
                    cargo.env_remove(rustup);
                }
                cargo
            }
        };
        // Flags meant for this computer would replace the firmware's own.
        cargo.env_remove("RUSTFLAGS").env_remove("CARGO_ENCODED_RUSTFLAGS");
        cargo.arg("--release").current_dir("firmware").env("CARGO_TARGET_DIR", build_folder());
        cargo
    }
}

pub fn build_folder() -> PathBuf {
    shell::root().join("firmware/target")
}

fn library_folder(arguments: &[&str]) -> Option<PathBuf> {
    let folder = command("rustc", &["--print", "target-libdir"]).args(arguments).read().ok()?;
    Some(Path::new(&folder).to_owned())
}

fn add_target() -> bool {
    let mut add = command("rustup", &["target", "add", TARGET]);
    eprintln!("Missing: Rust's ARM target.\nInstalling with: {}", add.line());
    let Ok(mut child) = add.env("RUST_BACKTRACE", "0").stdin(Stdio::null()).spawn() else {
        return false;
    };
    let start = Instant::now();
    while !DEBIAN_RUST.is_packaged() || start.elapsed() < DOWNLOAD_LIMIT {
        match child.try_wait() {
            Ok(None) => std::thread::sleep(Duration::from_millis(100)),
            status => {
                return status.is_ok_and(|status| status.is_some_and(|status| status.success()));
            }
        }
    }
    let _ = child.kill().and_then(|()| child.wait());
    false
}
