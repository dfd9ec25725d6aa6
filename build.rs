//! Builds the two flavours of the plugin that the command embeds.
//!
//! The plugin is this crate without its `cli` feature. A manifest of its own builds it offline, from the `libc` that
//! cargo has fetched already. It is optimised in every profile, and the user's RUSTFLAGS stay out of it: a plugin is
//! copied between machines and must run on any x86-64.

use std::path::{Path, PathBuf};
use std::process::{Child, Command};
use std::{env, fs};

const FLAVOURS: [&str; 2] = ["osdi_0_4", "osdi_0_3"];

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_else(|_| panic!("cargo did not set {name}"))
}

fn folder(flavour: &str) -> PathBuf {
    Path::new(&variable("OUT_DIR")).join(flavour)
}

fn manifest() -> String {
    let source = Path::new(&variable("CARGO_MANIFEST_DIR")).join("src/lib.rs");
    let quoted = source.display().to_string().replace('\\', "\\\\").replace('"', "\\\"");
    format!(
        "[workspace]\n[package]\nname = 'acmos'\nedition = '2024'\n\
         [lib]\npath = \"{quoted}\"\ncrate-type = ['cdylib']\n\
         [dependencies]\nlibc = {{ version = '0.2', default-features = false }}\n\
         [profile.plugin]\ninherits = 'release'\nopt-level = 3\ncodegen-units = 1\nlto = true\n\
         panic = 'unwind'\nstrip = 'debuginfo'\n"
    )
}

fn start_build(flavour: &str) -> Child {
    let path = folder(flavour).join("Cargo.toml");
    let written = fs::create_dir_all(folder(flavour)).and_then(|()| fs::write(&path, manifest()));
    written.expect("cannot write to the build directory");
    let mut cargo = Command::new(variable("CARGO"));
    cargo.args(["rustc", "--offline", "--profile=plugin", "--target", &variable("TARGET")]);
    cargo.arg("--manifest-path").arg(path).arg("--target-dir").arg(folder(flavour));
    cargo.env("CARGO_BUILD_BUILD_DIR", folder(flavour));
    cargo.env("CARGO_ENCODED_RUSTFLAGS", "").env_remove("RUSTC_WORKSPACE_WRAPPER");
    cargo.args(["--", "--cap-lints=allow", "--cfg", flavour]);
    if variable("TARGET").ends_with("linux-gnu") {
        // With the unwinder linked in, the plugin needs nothing but libc and libm.
        cargo.arg("-lstatic:-bundle=gcc_eh");
    }
    cargo.spawn().expect("cannot start cargo")
}

fn main() {
    for source in ["src/math", "src/model", "src/osdi"] {
        println!("cargo::rerun-if-changed={source}");
    }
    if env::var_os("CARGO_FEATURE_CLI").is_none() {
        return;
    }
    for (flavour, mut build) in FLAVOURS.map(|flavour| (flavour, start_build(flavour))) {
        assert!(build.wait().is_ok_and(|status| status.success()), "the plugin did not build");
        let built = folder(flavour).join(variable("TARGET")).join("plugin");
        let mut libraries =
            ["libacmos.so", "libacmos.dylib", "acmos.dll"].map(|name| built.join(name)).into_iter();
        let library = libraries.find(|path| path.exists()).expect("cargo made no library");
        fs::copy(library, folder(flavour).join("acmos.osdi")).expect("cannot write to the build directory");
    }
}
