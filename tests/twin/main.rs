//! The Verilog-A twin against the plugin, and the plugin in a second simulator.

mod agreement;
mod circuits;
#[path = "../common/mod.rs"]
mod common;
mod comparison;
mod interface;
mod lna;
mod vacask;

use common::Outcome;
use common::host::Module;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

fn source() -> String {
    fs::read_to_string(common::repo("verilog-a/acmos.va")).unwrap()
}

/// Compiles Verilog-A text to the library `name`, and fails on any warning.
fn compile(name: &str, source: &str, options: &[&str]) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("twin");
    fs::create_dir_all(&folder).unwrap();
    let path = folder.join(name).with_extension("va");
    fs::write(&path, source).unwrap();
    let outcome = Outcome::of(Command::new(common::openvaf()).args(options).arg(&path));
    assert!(outcome.code == Some(0) && !outcome.log().contains("warning"), "{}", outcome.log());
    path.with_extension("osdi")
}

/// The twin, compiled as the manual says.
fn twin() -> &'static Path {
    static PATH: OnceLock<PathBuf> = OnceLock::new();
    PATH.get_or_init(|| compile("acmos", &source(), &["-O1"]))
}

/// One module, as the plugin and as a twin have it.
#[derive(Clone, Copy)]
struct Pair {
    plugin: &'static Module,
    twin: &'static Module,
}

impl Pair {
    fn transistor(twin: &Path) -> Self {
        Self { plugin: Module::acmos(), twin: Module::load(twin, "acmos") }
    }

    fn overlap(twin: &Path) -> Self {
        Self { plugin: Module::acmos_ov(), twin: Module::load(twin, "acmos_ov") }
    }
}
