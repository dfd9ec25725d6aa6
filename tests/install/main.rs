//! Every way to get acmos gives a command and a plugin that work without the checkout.
//!
//! These are release builds, so they run only from `scripts/test`, or with
//! `cargo test --test install -- --ignored`.

#[path = "../common/mod.rs"]
mod common;

use common::{Outcome, repo};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Mutex, MutexGuard};

/// A committed copy of the working tree. One exists at a time, because the builds share a folder.
struct Checkout {
    /// Holds `checkout/` and whatever a test makes of it.
    work: PathBuf,
    _turn: MutexGuard<'static, ()>,
}

impl Checkout {
    fn new() -> Self {
        static TURN: Mutex<()> = Mutex::new(());
        let turn = TURN.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        // A fixed path, so that cargo's caches do not grow with every run.
        let work = Path::new(env!("CARGO_TARGET_TMPDIR")).join("install");
        if work.exists() {
            fs::remove_dir_all(&work).unwrap();
        }
        let listing = shell(&repo(""), "git ls-files -z --cached --others --exclude-standard");
        for file in listing.split('\0').filter(|file| repo(file).is_file()) {
            let copy = work.join("checkout").join(file);
            fs::create_dir_all(copy.parent().unwrap()).unwrap();
            fs::copy(repo(file), copy).unwrap();
        }
        let git = "git -c user.name=test -c user.email= -c commit.gpgsign=false";
        shell(&work.join("checkout"), &format!("git init -q && git add -A && {git} commit -qm test"));
        Self { work, _turn: turn }
    }

    fn shell(&self, script: &str) -> String {
        shell(&self.work, script)
    }

    /// Deletes the sources, then uses the installed command both ways.
    fn assert_installed_command_works(&self) {
        self.shell("cp -r checkout/netlists . && rm -rf checkout package");
        assert_ring_oscillates(&self.shell("bin/acmos run netlists/ring_oscillator.cir"));
        self.shell("bin/acmos cards --out cards && bin/acmos symbols --out symbols");
        self.shell("bin/acmos design --card cards/sg13g2.lib --model sg13_lv_n --l 0.5u --gmid 15 --id 10u");
        let command = fs::read(self.work.join("bin/acmos")).unwrap();
        for flavour in ["0.4", "0.3"] {
            self.shell(&format!("bin/acmos plugin --osdi {flavour} --out netlists/acmos.osdi"));
            assert_ring_oscillates(&self.shell("ngspice -n -b netlists/ring_oscillator.cir"));
            // The build folder still exists, so prove that the plugin did not come from there.
            let plugin = fs::read(self.work.join("netlists/acmos.osdi")).unwrap();
            assert!(command.windows(plugin.len()).any(|window| window == plugin));
        }
    }
}

/// Runs a script whose builds share the dependencies of the checkout's own release build.
fn shell(folder: &Path, script: &str) -> String {
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap();
    Outcome::of(
        Command::new("bash").args(["-ec", script]).current_dir(folder).env("CARGO_TARGET_DIR", target),
    )
    .success()
}

#[track_caller]
fn assert_ring_oscillates(output: &str) {
    let frequency = output.lines().find_map(|line| line.strip_prefix("frequency_ghz = "));
    assert!(frequency.is_some_and(|ghz| (2.0..10.0).contains(&ghz.parse::<f64>().unwrap())), "{output}");
}

#[test]
#[ignore = "a release build"]
fn cargo_install_from_git() {
    let checkout = Checkout::new();
    checkout.shell("cargo install --locked --root . --git \"file://$PWD/checkout\"");
    checkout.assert_installed_command_works();
}

#[test]
#[ignore = "a release build"]
fn cargo_install_from_the_package() {
    let checkout = Checkout::new();
    checkout.shell("cd checkout && cargo package --locked --no-verify --target-dir ../packed");
    // The crate's files carry a fixed old date, which would let cargo keep a stale build.
    checkout.shell("mkdir package && tar -xmf packed/package/acmos-*.crate -C package --strip-components=1");
    checkout.shell("cargo install --locked --root . --path package");
    checkout.assert_installed_command_works();
}

#[test]
#[ignore = "a release build"]
fn the_demo_and_the_release_archive() {
    let checkout = Checkout::new();
    let demo = checkout.shell("checkout/scripts/demo");
    assert!(demo.contains("nmos_on_ma = ") && demo.contains("gain_db = "), "{demo}");
    assert_ring_oscillates(&demo);

    checkout.shell("checkout/scripts/release 'my dist' && rm -rf checkout");
    checkout.shell("cd 'my dist' && sha256sum -c *.sha256 && tar -xf *.tar.gz && mv acmos-*/ ../unpacked");
    let verified = checkout.shell("cd unpacked && sha256sum -c SHA256SUMS");
    for part in [
        "bin/acmos:",
        "ngspice-plugin/acmos.osdi:",
        "ngspice-plugin/osdi-0.3/acmos.osdi:",
        "ngspice-plugin/cards/sg13g2.lib:",
        "ngspice-plugin/cards/sky130.lib:",
        "ngspice-plugin/xschem/",
        "verilog-a/acmos.va:",
        "LICENSE-MIT:",
        "third-party-licences/clap-",
    ] {
        assert!(verified.lines().any(|line| line.starts_with(part)), "the archive lacks {part}");
    }
    assert_ring_oscillates(&checkout.shell("ngspice -n -b unpacked/netlists/ring_oscillator.cir"));
    assert_ring_oscillates(&checkout.shell("unpacked/bin/acmos run unpacked/netlists/ring_oscillator.cir"));
}
