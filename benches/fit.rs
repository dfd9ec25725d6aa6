//! Times `acmos fit` on two cores, for the table in `docs/fit.md`.

#[path = "../tests/common/mod.rs"]
mod common;

use std::fs;
use std::path::PathBuf;
use std::process::Stdio;
use std::time::{Duration, Instant};

fn main() {
    let Some(data) = common::data("") else { return };
    let files = fs::read_dir(data.join("ihp-sg13g2/nmos")).unwrap().map(|entry| entry.unwrap().path());
    let is_of_one_device =
        |file: &PathBuf| ["W10u0_L0u13", "300K"].iter().all(|word| file.to_string_lossy().contains(word));
    println!("| Fit | Time | Peak memory | Target | |\n|---|---|---|---|---|");
    measure("One device", files.filter(is_of_one_device).collect(), 2.0);
    measure("SG13G2, both polarities", vec![data.join("ihp-sg13g2")], 120.0);
    measure("SKY130, both polarities", vec![data.join("sky130")], 120.0);
}

fn measure(name: &str, files: Vec<PathBuf>, limit_seconds: f64) {
    const LIMIT_MEGABYTES: f64 = 500.0;
    let out = tempfile::tempdir().unwrap();
    let mut command = common::acmos_command();
    command.env("RAYON_NUM_THREADS", "2").arg("fit").args(files).arg("--out").arg(out.path());
    let start = Instant::now();
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    let mut megabytes = 0.0;
    while child.try_wait().unwrap().is_none() {
        megabytes = peak_megabytes(child.id()).unwrap_or(megabytes);
        std::thread::sleep(Duration::from_millis(2));
    }
    let seconds = start.elapsed().as_secs_f64();
    assert!(child.wait().unwrap().success(), "{command:?} failed");
    let verdict = if seconds <= limit_seconds && megabytes <= LIMIT_MEGABYTES { "met" } else { "missed" };
    println!(
        "| {name} | {seconds:.2} s | {megabytes:.0} MB | {limit_seconds} s, {LIMIT_MEGABYTES} MB | {verdict} |"
    );
}

/// The most memory that a running process has had resident so far.
fn peak_megabytes(process: u32) -> Option<f64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.split_whitespace().next()?;
    Some(kibibytes.parse::<f64>().ok()? * 1024.0 / 1e6)
}
