//! Times `acmos fit` on two cores, for the table in `docs/fit.md`.

#[path = "../tests/common/mod.rs"]
mod common;
#[path = "common/usage.rs"]
mod usage;

#[allow(dead_code)]
#[path = "../tests/fit/analyser.rs"]
mod analyser;
#[allow(dead_code)]
#[path = "../tests/fit/prober.rs"]
mod prober;

use std::fs;
use std::path::PathBuf;

fn main() {
    println!("| Fit | Time | Peak memory | Target | |\n|---|---|---|---|---|");
    two_ports();
    let Some(data) = common::data("") else { return };
    let files = fs::read_dir(data.join("ihp-sg13g2/nmos")).unwrap().map(|entry| entry.unwrap().path());
    let is_of_one_device =
        |file: &PathBuf| ["W10u0_L0u13", "300K"].iter().all(|word| file.to_string_lossy().contains(word));
    measure("One device", files.filter(is_of_one_device).collect(), 2.0);
    measure("SG13G2, both polarities", vec![data.join("ihp-sg13g2")], 120.0);
    measure("SKY130, both polarities", vec![data.join("sky130")], 120.0);
}

/// A BSIM4 device, which no card of ours follows exactly, with the scatter of a network analyser.
fn two_ports() {
    let model = "nmos level=54 version=4.8 toxe=4n vth0=0.45 pscbe2=0 rgatemod=1 rshg=4 rbodymod=1 rdsmod=1";
    let device = prober::Device { w: 80e-6, nf: 16, ..prober::Device::new(model, 1.8, 0.25e-6) };
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("iv.csv"), prober::csv(&[device])).unwrap();
    for vgs in [0.0, 0.4, 0.6, 0.9, 1.2, 1.8] {
        for vds in [0.0, 0.2, 0.6, 1.2, 1.8] {
            let trace = analyser::Trace::of(device, (vgs, vds), "lin 200 0.5g 100g").scattered(1e-3);
            fs::write(folder.path().join(trace.file_name()), trace.touchstone()).unwrap();
        }
    }
    measure("I-V, and S-parameters at 30 biases × 200 frequencies", vec![folder.path().into()], 20.0);
}

fn measure(name: &str, files: Vec<PathBuf>, limit_seconds: f64) {
    let mut command = common::acmos_command();
    command.arg("fit").args(files);
    usage::of(command).report(name, limit_seconds, 500.0);
}
