//! The bundles in hosts: their tests, and `cargo xtask screenshot`.

use std::process::Command;

use anyhow::Result;

use crate::setup::Manager::Apt;
use crate::setup::{self, Need, Test};
use crate::shell::{self, Run, command, heading};
use crate::{bundle, check, python};

const REQUIREMENTS: &[&str] = &[
    "dawdreamer==0.9.0",
    "pedalboard==0.9.26",
    "pytest==9.2.0",
    "JACK-Client==0.5.7",
    "numpy",
    "scipy",
];

pub const DESKTOP: Need = Need {
    what: "a virtual display and its tools, to open the panel in a host",
    test: Test::Programs(&["xvfb-run", "xauth", "openbox", "xdotool", "import"]),
    packages: &[(Apt, "xvfb xauth openbox xdotool imagemagick libgl1-mesa-dri libglx-mesa0")],
};

const ARDOUR: Need = Need {
    what: "Ardour, to open the panel in a DAW",
    test: Test::Programs(&["ardour"]),
    packages: &[(Apt, "ardour")],
};

const JACK: Need = Need {
    what: "a JACK server, to run the standalone app on",
    test: Test::Programs(&["jackd", "jack_wait"]),
    packages: &[(Apt, "jackd2")],
};

/// The same command, on a display of its own.
pub fn on_a_display(inner: &Command) -> Command {
    let mut outer =
        command("xvfb-run", &["--auto-servernum", "--server-args=-screen 0 1920x1200x24"]);
    outer.arg(inner.get_program()).args(inner.get_args());
    outer.envs(inner.get_envs().filter_map(|(name, value)| Some((name, value?))));
    outer
}

fn python_with_hosts() -> Result<Command> {
    setup::ensure(&[&DESKTOP, &setup::GUITAR])?;
    Ok(on_a_display(&command(python::with(REQUIREMENTS)?, &[])))
}

pub fn test() -> Result<()> {
    check::build_all()?;
    heading("The CLAP bundle in clap-validator");
    let validated = match shell::find("clap-validator") {
        Some(validator) => command(validator, &["validate", "--only-failed"])
            .arg(bundle::folder().join("Diptych.clap"))
            .run(),
        None => {
            println!("skipped: clap-validator is not on PATH");
            Ok(())
        }
    };
    heading("Both bundles in our strict hosts");
    if !DESKTOP.is_packaged() {
        println!("skipped: these tests need Debian or a system derived from it");
        return validated;
    }
    setup::ensure(&[&DESKTOP, &ARDOUR, &JACK])?;
    let mut strict = shell::cargo(&["test", "--release", "--test", "strict"]);
    let strict = strict.args(bundle::PACKAGES).args(bundle::TOOLS).run();

    bundle::build_standalone()?;
    heading("The VST3 bundle in pedalboard, DawDreamer and Ardour, and the app on JACK");
    // A host whose window never closes would otherwise wait for ever.
    let limit = ["-o", "faulthandler_timeout=900", "-o", "faulthandler_exit_on_timeout=true"];
    let pytest = ["-m", "pytest", "--verbose", "-p", "no:cacheprovider", "plugin/tests/hosts"];
    python_with_hosts()?.args(pytest).args(limit).run().and(strict).and(validated)
}

pub fn screenshot() -> Result<()> {
    check::build_all()?;
    heading("The panel in DawDreamer");
    python_with_hosts()?.arg("plugin/hosts/screenshot.py").run()?;
    heading("A first sound in Ardour");
    setup::ensure(&[&ARDOUR])?;
    let mut first_sound = python_with_hosts()?;
    first_sound.arg("plugin/hosts/first_sound.py").env("PYTHONPATH", "plugin/tests/hosts").run()
}
