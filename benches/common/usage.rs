//! The time and memory that a command takes on two cores.

use std::fs;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

pub struct Usage {
    pub seconds: f64,
    /// The peaks of the command and of the simulators that it runs at one time, added up.
    pub megabytes: f64,
}

/// Runs `command` with a temporary folder as its `--out`.
pub fn of(mut command: Command) -> Usage {
    let out = tempfile::tempdir().unwrap();
    command.env("RAYON_NUM_THREADS", "2").arg("--out").arg(out.path());
    let start = Instant::now();
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    let mut megabytes: f64 = 0.0;
    while child.try_wait().unwrap().is_none() {
        let processes = children(child.id()).into_iter().chain([child.id()]);
        megabytes = megabytes.max(processes.filter_map(peak_megabytes).sum());
        std::thread::sleep(Duration::from_millis(20));
    }
    let seconds = start.elapsed().as_secs_f64();
    assert!(child.wait().unwrap().success(), "{command:?} failed");
    Usage { seconds, megabytes }
}

impl Usage {
    /// Prints a row of a table.
    pub fn report(&self, name: &str, limit_seconds: f64, limit_megabytes: f64) {
        let Self { seconds, megabytes } = *self;
        let verdict = if seconds <= limit_seconds && megabytes <= limit_megabytes { "met" } else { "missed" };
        println!(
            "| {name} | {seconds:.2} s | {megabytes:.0} MB | {limit_seconds} s, {limit_megabytes} MB | {verdict} |"
        );
    }
}

/// Those that `process` has started. One that has not loaded its own program yet shows its parent's memory.
fn children(process: u32) -> Vec<u32> {
    let program = |id: u32| fs::read_link(format!("/proc/{id}/exe")).ok();
    let is_child = |&id: &u32| status(id, "PPid:") == Some(process) && program(id) != program(process);
    let all = fs::read_dir("/proc").unwrap().flatten();
    all.filter_map(|entry| entry.file_name().to_str()?.parse().ok()).filter(is_child).collect()
}

fn status(process: u32, key: &str) -> Option<u32> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    status.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

/// The most memory that a running process has had resident so far.
fn peak_megabytes(process: u32) -> Option<f64> {
    Some(f64::from(status(process, "VmHWM:")?) * 1024.0 / 1e6)
}
