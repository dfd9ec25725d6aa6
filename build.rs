//! Builds the two flavours of the plugin that the command embeds.
//!
//! The plugin is this crate without its `cli` feature. It has no dependencies, so plain rustc builds it,
//! offline and wherever the sources are. It is optimised in every profile, and the user's RUSTFLAGS stay
//! out of it: a plugin is copied between machines and must run on any x86-64.

use std::env;
use std::path::Path;
use std::process::{Child, Command};

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_else(|_| panic!("cargo did not set {name}"))
}

fn start_build(flavour: &str) -> Child {
    let directory = Path::new(&variable("OUT_DIR")).join(flavour);
    std::fs::create_dir_all(&directory).expect("cannot write to the build directory");
    let mut rustc = Command::new(variable("RUSTC"));
    rustc.args([
        "src/lib.rs",
        "--crate-name=acmos",
        "--crate-type=cdylib",
        "--edition=2024",
        "--cap-lints=allow",
    ]);
    rustc.args(["-Copt-level=3", "-Ccodegen-units=1", "-Clto", "-Cstrip=debuginfo", "--cfg", flavour]);
    rustc.args(["--target", &variable("TARGET"), "-o"]).arg(directory.join("acmos.osdi"));
    if variable("TARGET").ends_with("linux-gnu") {
        // With the unwinder linked in, the plugin needs nothing but libc and libm.
        rustc.arg("-lstatic:-bundle=gcc_eh");
    }
    if let Ok(linker) = env::var("RUSTC_LINKER") {
        rustc.arg(format!("-Clinker={linker}"));
    }
    rustc.spawn().expect("cannot start rustc")
}

fn main() {
    for source in ["src/math", "src/model", "src/osdi"] {
        println!("cargo::rerun-if-changed={source}");
    }
    if env::var_os("CARGO_FEATURE_CLI").is_some() {
        for mut build in ["osdi_0_4", "osdi_0_3"].map(start_build) {
            assert!(build.wait().is_ok_and(|status| status.success()), "the plugin did not build");
        }
    }
}
