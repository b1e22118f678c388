//! `cargo xtask dist`: a release archive.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use crate::bundle::{self, Build};
use crate::platform::Platform;
use crate::setup::{self, Manager, Need, Test};
use crate::shell::{self, Run, command, heading};
use crate::{files, firmware, licences, manual, windows};

const ZIP: Need = Need {
    what: "zip, to pack the Windows archive",
    test: Test::Programs(&["zip"]),
    packages: &[(Manager::Apt, "zip")],
};

/// Makes the archive in `target/dist/`, and gives the folder beside it that has the same contents.
pub fn build(platform: &Platform) -> Result<PathBuf> {
    let name = format!("diptych-{}-{}-{}", env!("CARGO_PKG_VERSION"), platform.os, platform.arch);
    let staging = shell::target().join("dist").join(&name);
    files::clear(&staging)?;
    add_programs(platform, &staging)?;
    add_firmware(&staging.join("firmware"))?;

    heading("The archive");
    add_completions(platform, &staging.join("completions"))?;
    manual::write(&shell::root(), &staging)?;
    files::copy_into(Path::new("LICENSE"), &staging)?;
    fs::write(staging.join("THIRD-PARTY-LICENSES.txt"), licences::collect(platform)?)?;
    let archive = pack(&name, &shell::target().join("dist"), platform.os)?;
    if platform.os == std::env::consts::OS {
        check_ab(&archive, &name)?;
    }
    println!("{}", archive.display());
    Ok(staging)
}

/// Unpacks this system's archive away from the checkout, and nulls its plugin against its emulator.
fn check_ab(archive: &Path, name: &str) -> Result<()> {
    heading("The A/B, from the archive");
    if !setup::QEMU.is_met() {
        println!("skipped: it needs {}", setup::QEMU.what);
        return Ok(());
    }
    let elsewhere = tempfile::tempdir()?;
    tar(&["-xf"]).arg(archive).current_dir(&elsewhere).run()?;
    let folder = elsewhere.path().join(name);
    // Without it, the command would find the checkout's.
    ensure!(folder.join("firmware/emulator.elf").is_file(), "the archive has no emulator");
    let mut ab = command(folder.join("diptych"), &["ab", "--plugin", bundle::BUNDLES[0]]);
    ab.env_remove("DIPTYCH_FIRMWARE").env("DIPTYCH_HOME", elsewhere.path());
    ab.current_dir(&folder).run()
}

/// Windows's own tar knows zip files. Git's, which may come first on PATH, doesn't.
fn tar(arguments: &[&str]) -> Command {
    match std::env::var_os("SystemRoot").filter(|_| cfg!(windows)) {
        Some(root) => command(Path::new(&root).join("System32").join("tar.exe"), arguments),
        None => command("tar", arguments),
    }
}

fn add_programs(platform: &Platform, folder: &Path) -> Result<()> {
    bundle::build_into(folder, platform, &[])?;
    let diptych = files::copy_into(&platform.program("diptych")?, folder)?;
    let app = files::copy_into(&bundle::build_standalone_for(platform)?, folder)?;
    if platform.os == "windows" {
        let [clap, vst3] = bundle::libraries(platform.os, platform.arch).map(|at| folder.join(at));
        [diptych, app, clap, vst3].iter().try_for_each(|file| windows::check_imports(file))?;
    }
    Ok(())
}

fn add_firmware(folder: &Path) -> Result<()> {
    firmware::build_emulator()?;
    files::copy_into(&firmware::emulator(), folder)?;
    for (board, seeds) in firmware::daisies() {
        for image in firmware::build_daisy(board, seeds)? {
            files::copy_into(&image, folder)?;
        }
    }
    Ok(())
}

fn add_completions(platform: &Platform, folder: &Path) -> Result<()> {
    let diptych = if platform.os == std::env::consts::OS {
        platform.program("diptych")?
    } else {
        // The build that the checks use, so that this computer needs only one.
        bundle::build(Build::WithTests)?;
        shell::program("diptych")
    };
    fs::create_dir(folder)?;
    for (shell, file) in [
        ("bash", "diptych.bash"),
        ("zsh", "_diptych"),
        ("fish", "diptych.fish"),
        ("powershell", "diptych.ps1"),
    ] {
        fs::write(folder.join(file), command(&diptych, &["completions", shell]).read()? + "\n")?;
    }
    Ok(())
}

/// Packs the folder `name` of `parent`, and gives the archive's path.
fn pack(name: &str, parent: &Path, os: &str) -> Result<PathBuf> {
    let archive = format!("{name}.{}", if os == "windows" { "zip" } else { "tar.gz" });
    // zip would add to an older archive.
    files::remove(&parent.join(&archive))?;
    let mut packer = if os == "windows" && !cfg!(windows) {
        setup::ensure(&[&ZIP]).map(|()| command("zip", &["-qr"]))?
    } else {
        tar(&["-acf"])
    };
    packer.args([&archive, name]).current_dir(parent).run()?;
    Ok(parent.join(archive))
}
