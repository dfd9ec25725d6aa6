//! `acmos fit`, `acmos compare` and the shipped cards, as a user runs them.

mod analyser;
mod cards;
#[path = "../common/mod.rs"]
mod common;
mod compare;
mod leakage;
mod noise;
mod options;
mod prober;
mod processes;
mod scatter;
mod silicon;
mod terminal_currents;
mod two_ports;

use common::Outcome;
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

type Record = BTreeMap<String, String>;

/// A folder with measurements, in which the command runs.
struct Lab(tempfile::TempDir);

impl Lab {
    fn with(files: &[(&str, &str)]) -> Self {
        let lab = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| fs::write(lab.0.path().join(name), text).unwrap());
        lab
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn text(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// Runs the command with the words of `line`, then `files`.
    fn run(&self, line: &str, files: &[PathBuf]) -> Outcome {
        Outcome::of(common::acmos_command().current_dir(&self.0).args(line.split(' ')).args(files))
    }

    fn records(&self, name: &str) -> Vec<Record> {
        let text = self.text(name);
        csv::Reader::from_reader(text.as_bytes()).deserialize().map(Result::unwrap).collect()
    }

    /// Fits into `fit/`.
    #[track_caller]
    fn fit(&self, arguments: &str, files: &[PathBuf]) -> Outcome {
        let outcome = self.run(format!("fit --out fit {arguments}").trim_end(), files);
        assert_eq!(outcome.code, Some(0), "{}", outcome.log());
        outcome
    }

    /// The errors of any card, through ngspice.
    #[track_caller]
    fn compare(&self, arguments: &str, files: &[PathBuf]) -> Vec<Record> {
        self.run(format!("compare --out compare {arguments}").trim_end(), files).success();
        self.records("compare/errors.csv")
    }

    /// The errors of the fitted card, through ngspice.
    #[track_caller]
    fn score(&self, arguments: &str, files: &[PathBuf]) -> Vec<Record> {
        self.compare(&format!("--card fit/card.lib --model dut {arguments}"), files)
    }

    #[track_caller]
    fn parameter(&self, name: &str) -> Record {
        let all = self.records("fit/parameters.csv");
        all.into_iter().find(|row| row["name"] == name).unwrap_or_else(|| panic!("{name} is not on the card"))
    }

    #[track_caller]
    fn value(&self, name: &str) -> f64 {
        number(&self.parameter(name), "value")
    }
}

#[track_caller]
fn number(record: &Record, column: &str) -> f64 {
    record[column].parse().unwrap_or_else(|_| panic!("no {column} in {record:?}"))
}

/// Asserts that there are errors, and that each named column stays within its limit in percent.
#[track_caller]
fn assert_within(errors: &[Record], limits: &[(&str, f64)]) {
    assert!(!errors.is_empty());
    for (record, &(column, limit)) in errors.iter().flat_map(|record| limits.iter().map(move |l| (record, l)))
    {
        assert!(number(record, column) <= limit, "{column} is over {limit} % in {record:?}");
    }
}

/// The rows of these quantities.
fn rows_of(errors: &[Record], quantities: &[&str]) -> Vec<Record> {
    errors.iter().filter(|row| quantities.contains(&&*row["quantity"])).cloned().collect()
}

/// Asserts that the fit's own solver found the errors that the plugin has in ngspice.
#[track_caller]
fn assert_same_errors(own: &[Record], simulated: &[Record]) {
    assert_eq!(own.len(), simulated.len());
    for (own, simulated) in own.iter().zip(simulated) {
        let [a, b] = [own, simulated].map(|row| number(row, "error"));
        assert!(
            own["points"] == simulated["points"] && (a - b).abs() < 1e-3 * (1.0 + a),
            "{own:?} {simulated:?}"
        );
    }
}

/// The error over all points of these devices.
fn pooled<'a>(errors: impl IntoIterator<Item = &'a Record>) -> f64 {
    let parts = errors.into_iter().map(|record| (number(record, "points"), number(record, "error").powi(2)));
    let (points, squares) = parts.fold((0.0, 0.0), |(all, sum), (n, square)| (all + n, sum + n * square));
    (squares / points).sqrt()
}

/// The files of a folder whose names hold all of `words`, in order.
fn files_with(folder: &Path, words: &[&str]) -> Vec<PathBuf> {
    let mut files: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    files.retain(|file| words.iter().all(|word| file.file_name().unwrap().to_string_lossy().contains(word)));
    files.sort();
    assert!(!files.is_empty(), "no file in {folder:?} has {words:?}");
    files
}
