//! Runs the example netlists in plain ngspice, and compares what they write with `netlists/golden`.

use super::{Outcome, Plot, repo};
use num_complex::Complex64;
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// DC, AC and noise: ngspice's own `reltol`, point by point.
const RELATIVE: f64 = 1e-3;
/// What a value near zero may differ by, as a share of its vector's peak.
const FLOOR: f64 = 1e-6;
/// The floor of a current: ngspice's `abstol`. Weak inversion lies far below the peak.
const CURRENT_FLOOR: f64 = 1e-12;
const DECIBELS: f64 = 0.01;
/// A transient, after interpolation in time, as a share of its vector's peak-to-peak span.
const TRANSIENT: f64 = 5e-3;
const MOST_TIME_POINTS: usize = 400;

type Vectors = Vec<(String, Vec<Complex64>)>;

/// The names of the netlists, without `.cir`.
pub fn netlists() -> Vec<String> {
    files(&repo("netlists"), "cir").into_keys().collect()
}

/// The files of a folder that have this extension, by their stems.
fn files(folder: &Path, extension: &str) -> BTreeMap<String, PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let wanted = paths.filter(|path| path.extension().is_some_and(|found| found == extension));
    wanted.map(|path| (path.file_stem().unwrap().to_str().unwrap().to_owned(), path)).collect()
}

/// Runs a netlist with `osdi` as its plugin, and compares it with its goldens.
pub fn compare(osdi: &Path, name: &str) -> Result<(), String> {
    Run::new(osdi, name, |_, text| text).compare()
}

/// One finished run of a netlist.
pub struct Run {
    pub name: String,
    pub outcome: Outcome,
    /// What it wrote, by the stems of the raw files.
    pub plots: BTreeMap<String, Plot>,
}

impl Run {
    /// Runs a netlist in a scratch folder. `edit` may change each file, given its name and text.
    pub fn new(osdi: &Path, name: &str, edit: impl Fn(&str, String) -> String) -> Self {
        let dir = tempfile::tempdir().unwrap();
        let deck = format!("{name}.cir");
        for path in files(&repo("netlists"), "lib").into_values().chain([repo("netlists").join(&deck)]) {
            let file = path.file_name().unwrap().to_str().unwrap();
            fs::write(dir.path().join(file), edit(file, fs::read_to_string(&path).unwrap())).unwrap();
        }
        std::os::unix::fs::symlink(std::path::absolute(osdi).unwrap(), dir.path().join("acmos.osdi"))
            .unwrap();
        let outcome = Outcome::of(Command::new("ngspice").args(["-n", "-b", &deck]).current_dir(&dir));
        let read = |(stem, path): (String, PathBuf)| (stem, Plot::read_all(&path).remove(0));
        Self {
            name: name.to_owned(),
            outcome,
            plots: files(dir.path(), "raw").into_iter().map(read).collect(),
        }
    }

    /// Fails if any analysis did, which the exit code alone does not show.
    pub fn finished(&self) -> Result<(), String> {
        let log = self.outcome.log();
        let finished = self.outcome.code == Some(0) && !log.contains("aborted") && !self.plots.is_empty();
        if finished { Ok(()) } else { Err(format!("{} failed:\n{log}", self.name)) }
    }

    /// A figure that the netlist prints as `name = value`.
    #[track_caller]
    pub fn figure(&self, name: &str) -> f64 {
        let mut lines = self.outcome.stdout.split(['\n', '\r']).filter_map(|line| line.split_once('='));
        let value =
            lines.find(|(key, _)| key.trim() == name).and_then(|(_, rest)| rest.split_whitespace().next());
        value
            .and_then(|value| value.parse().ok())
            .unwrap_or_else(|| panic!("no {name} in:\n{}", self.outcome.log()))
    }

    pub fn compare(&self) -> Result<(), String> {
        self.finished()?;
        let mut goldens = files(&repo("netlists/golden"), "csv");
        goldens.retain(|stem, _| stem.split('.').next() == Some(&self.name));
        if !goldens.keys().eq(self.plots.keys()) {
            return Err(format!(
                "{} wrote {:?}, but its goldens are {:?}",
                self.name,
                self.plots.keys(),
                goldens.keys()
            ));
        }
        goldens.iter().try_for_each(|(stem, path)| {
            compare_vectors(&read_csv(path), &self.plots[stem].0.vectors)
                .map_err(|why| format!("{stem}: {why}"))
        })
    }

    pub fn write_goldens(&self, folder: &Path) {
        for (stem, plot) in &self.plots {
            fs::write(folder.join(format!("{stem}.csv")), to_csv(&plot.0.vectors)).unwrap();
        }
    }
}

/// The first vector of each is the scale.
pub fn compare_vectors(golden: &Vectors, actual: &Vectors) -> Result<(), String> {
    let names = |vectors: &Vectors| vectors.iter().map(|(name, _)| name.clone()).collect::<Vec<_>>();
    if names(golden) != names(actual) {
        return Err(format!("the vectors are {:?}, not {:?}", names(actual), names(golden)));
    }
    let (scale_name, scale) = &golden[0];
    let is_transient = scale_name == "time";
    for ((name, expected), (_, values)) in golden.iter().zip(actual) {
        let resampled = || scale.iter().map(|time| interpolate(&actual[0].1, values, time.re)).collect();
        let values: Vec<Complex64> = if is_transient { resampled() } else { values.clone() };
        if values.len() != expected.len() {
            return Err(format!("{name} has {} points, not {}", values.len(), expected.len()));
        }
        let largest = |of: fn(&Complex64) -> f64| expected.iter().map(of).fold(f64::MIN, f64::max);
        let (peak, span) =
            (largest(|value| value.norm()), largest(|value| value.re) + largest(|value| -value.re));
        for ((expected, value), at) in expected.iter().zip(values).zip(scale) {
            let tolerance = match name {
                _ if is_transient => TRANSIENT * span,
                _ if name.ends_with("_db") => DECIBELS,
                _ if name.starts_with("i(") => RELATIVE * expected.norm() + CURRENT_FLOOR,
                _ => RELATIVE * expected.norm() + FLOOR * peak,
            };
            let error = (value - expected).norm();
            if error > tolerance || error.is_nan() {
                let [value, expected, at] = [value, *expected, *at].map(cell);
                return Err(format!(
                    "{name} is {value} at {scale_name} = {at}, not {expected} within {tolerance:.1e}"
                ));
            }
        }
    }
    Ok(())
}

/// Linear between time points. Past the end it holds the last value, so the time vector itself
/// shows a run that stopped early.
fn interpolate(times: &[Complex64], values: &[Complex64], time: f64) -> Complex64 {
    let after = times.partition_point(|point| point.re < time).clamp(1, times.len() - 1);
    let (start, end) = (times[after - 1].re, times[after].re);
    values[after - 1] + (values[after] - values[after - 1]) * ((time - start) / (end - start)).clamp(0.0, 1.0)
}

fn cell(value: Complex64) -> String {
    if value.im == 0.0 { format!("{:.6e}", value.re) } else { format!("{:.6e}{:+.6e}j", value.re, value.im) }
}

fn to_csv(vectors: &Vectors) -> String {
    let (scale_name, scale) = &vectors[0];
    let stride = if scale_name == "time" { scale.len().div_ceil(MOST_TIME_POINTS) } else { 1 };
    let header = vectors.iter().map(|(name, _)| name.clone()).collect::<Vec<_>>();
    // Counting from the end keeps the last point.
    let rows = ((scale.len() - 1) % stride..scale.len()).step_by(stride);
    let rows = rows.map(|row| vectors.iter().map(|(_, values)| cell(values[row])).collect());
    [header].into_iter().chain(rows).map(|cells| cells.join(",") + "\n").collect()
}

fn read_csv(path: &Path) -> Vectors {
    let text = fs::read_to_string(path).unwrap();
    let mut lines = text.lines();
    let mut vectors: Vectors =
        lines.next().unwrap().split(',').map(|name| (name.to_owned(), Vec::new())).collect();
    for line in lines {
        vectors
            .iter_mut()
            .zip(line.split(','))
            .for_each(|((_, values), cell)| values.push(cell.parse().unwrap()));
    }
    vectors
}
