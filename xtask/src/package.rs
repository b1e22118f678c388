//! `cargo xtask install` and `cargo xtask dist`.

use std::env::consts::{ARCH, OS};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::bundle::{self, BUNDLES, Build};
use crate::shell::{self, Run, command, heading};
use crate::{firmware, licences, setup};

pub fn install() -> Result<()> {
    let user = directories::BaseDirs::new().context("can't find your home folder")?;
    let variable =
        |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let programs = variable("CARGO_INSTALL_ROOT")
        .or(variable("CARGO_HOME"))
        .unwrap_or(user.home_dir().join(".cargo"))
        .join("bin");
    let data = variable("DIPTYCH_HOME").unwrap_or(user.data_dir().join("diptych"));
    let put = |from: &Path, folder: &Path| {
        let to = folder.join(from.file_name().unwrap_or_default());
        copy(from, &to).map(|()| println!("Installed {}", to.display()))
    };

    bundle::build(Build::Release)?;
    for (bundle, folder) in
        BUNDLES.iter().zip(plugin_folders(OS, user.home_dir(), user.data_local_dir()))
    {
        put(&bundle::folder().join(bundle), &folder)?;
    }
    put(&shell::program("diptych"), &programs)?;

    // The plugin is of use without these, so one that fails doesn't stop the next.
    let extras = [
        firmware::build_emulator()
            .and_then(|()| put(&firmware::folder().join("emulator.elf"), &data.join("firmware"))),
        setup::ensure(&[&setup::QEMU]),
        bundle::build_standalone().and_then(|app| put(&app, &programs)),
    ];
    extras
        .into_iter()
        .collect::<Result<()>>()
        .context("the bundles and the command are installed, but not the rest")
}

/// The user's own CLAP and VST3 folders, as those standards give them.
fn plugin_folders(os: &str, home: &Path, local_app_data: &Path) -> [PathBuf; 2] {
    ["CLAP", "VST3"].map(|format| match os {
        "macos" => home.join("Library/Audio/Plug-Ins").join(format),
        "windows" => local_app_data.join("Programs").join("Common").join(format),
        _ => home.join(format!(".{}", format.to_lowercase())),
    })
}

pub fn dist() -> Result<()> {
    let name = format!("diptych-{}-{OS}-{ARCH}", env!("CARGO_PKG_VERSION"));
    let (folder, staging) =
        (shell::target().join("dist"), shell::target().join("dist").join(&name));
    remove(&staging)?;
    remove(&firmware::folder())?;
    firmware::build_matching(&[])?;
    bundle::build(Build::Release)?;
    let app = bundle::build_standalone()?;

    heading("The archive");
    let built = BUNDLES
        .map(|bundle| bundle::folder().join(bundle))
        .into_iter()
        .chain([shell::program("diptych"), app]);
    for path in built.chain(["README.md", "LICENSE", "docs"].map(PathBuf::from)) {
        copy(&path, &staging.join(path.file_name().unwrap_or_default()))?;
    }
    for entry in fs::read_dir(firmware::folder())? {
        let (path, file) = entry.map(|entry| (entry.path(), entry.file_name()))?;
        if file == "emulator.elf" || path.extension().is_some_and(|extension| extension == "bin") {
            copy(&path, &staging.join("firmware").join(file))?;
        }
    }
    fs::write(staging.join("THIRD-PARTY-LICENSES.txt"), licences::collect()?)?;
    fs::create_dir(staging.join("completions"))?;
    for (shell, file) in [
        ("bash", "diptych.bash"),
        ("zsh", "_diptych"),
        ("fish", "diptych.fish"),
        ("powershell", "diptych.ps1"),
    ] {
        let script = command(shell::program("diptych"), &["completions", shell]).read()?;
        fs::write(staging.join("completions").join(file), script + "\n")?;
    }

    // Windows's own tar writes zip files. Git's, which may come first on PATH, doesn't.
    let (tar, archive) = match std::env::var_os("SystemRoot").filter(|_| cfg!(windows)) {
        Some(windows) => {
            (Path::new(&windows).join("System32").join("tar.exe"), format!("{name}.zip"))
        }
        None => ("tar".into(), format!("{name}.tar.gz")),
    };
    command(tar, &["-a", "-c", "-f", &archive, &name]).current_dir(&folder).run()?;
    println!("{}", folder.join(archive).display());
    Ok(())
}

/// Copies a file or a folder. The copy is made beside `to` and then renamed, so a program that has
/// the old one open isn't harmed, and a failure leaves the old one.
pub fn copy(from: &Path, to: &Path) -> Result<()> {
    let draft = to.with_added_extension("part");
    let replace = || {
        remove(&draft)?;
        fs::create_dir_all(to.parent().unwrap_or(to))?;
        copy_tree(from, &draft)?;
        if to.is_dir() || draft.is_dir() {
            remove(to)?;
        }
        fs::rename(&draft, to)
    };
    replace().with_context(|| format!("can't copy {} to {}", from.display(), to.display()))
}

fn copy_tree(from: &Path, to: &Path) -> std::io::Result<()> {
    if !from.is_dir() {
        return fs::copy(from, to).map(drop);
    }
    fs::create_dir(to)?;
    fs::read_dir(from)?.try_for_each(|entry| {
        entry.and_then(|entry| copy_tree(&entry.path(), &to.join(entry.file_name())))
    })
}

fn remove(path: &Path) -> std::io::Result<()> {
    match fs::symlink_metadata(path) {
        Ok(found) if found.is_dir() => fs::remove_dir_all(path),
        Ok(_) => fs::remove_file(path),
        Err(_) => Ok(()),
    }
}
