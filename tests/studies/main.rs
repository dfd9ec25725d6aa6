//! `acmos rf`, `acmos design`, `acmos papers` and the xschem symbols, as a user runs them.

mod assumed;
mod charge_paper;
#[path = "../common/mod.rs"]
mod common;
mod design;
mod design_tables;
mod inputs;
mod kits;
mod manual;
mod overlap_paper;
mod physics;
mod rf;
mod rf_files;
mod supported;
mod xschem;

use common::Outcome;
use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

/// kT/q at 27 °C.
const THERMAL_VOLTAGE: f64 = 1.380649e-23 * 300.15 / 1.602176634e-19;
const OXIDE_PERMITTIVITY: f64 = 3.9 * 8.8541878128e-12;

/// A user's working folder.
struct Desk(tempfile::TempDir);

impl Desk {
    /// With the example cards as `acmos.lib`, and their BSIM4 peers as `bsim4.lib`.
    fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        fs::copy(common::repo("netlists/cards.lib"), desk.path("acmos.lib")).unwrap();
        fs::copy(common::repo("tests/netlists/bsim4.lib"), desk.path("bsim4.lib")).unwrap();
        desk
    }

    /// With `text` as `card.lib`.
    fn with_card(text: &str) -> Self {
        let desk = Self::new();
        desk.write("card.lib", text);
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    #[track_caller]
    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// Runs the command with the words of `line`.
    fn acmos(&self, line: &str) -> Outcome {
        self.acmos_with(line, &[])
    }

    /// The `more` arguments are passed whole.
    fn acmos_with(&self, line: &str, more: &[&str]) -> Outcome {
        Outcome::of(common::acmos_command().args(line.split_whitespace()).args(more).current_dir(&self.0))
    }

    #[track_caller]
    fn rows(&self, name: &str) -> Vec<Row> {
        rows(&self.path(name))
    }
}

/// One line of a CSV file.
#[derive(Clone, Debug, PartialEq)]
struct Row(HashMap<String, String>);

impl Row {
    #[track_caller]
    fn text(&self, column: &str) -> &str {
        self.0.get(column).unwrap_or_else(|| panic!("no column {column} in {self:?}"))
    }

    #[track_caller]
    fn get(&self, column: &str) -> f64 {
        self.text(column).parse().unwrap_or_else(|_| panic!("{column} is no number in {self:?}"))
    }
}

#[track_caller]
fn rows(path: &Path) -> Vec<Row> {
    let mut reader = csv::Reader::from_path(path).unwrap_or_else(|error| panic!("{path:?}: {error}"));
    let rows: Vec<_> = reader.deserialize().map(|row| Row(row.unwrap())).collect();
    assert!(!rows.is_empty(), "{path:?} has no rows");
    rows
}

/// Asserts that `found` is within a relative `tolerance` of `expected`.
#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    approx::assert_relative_eq!(found, expected, epsilon = 0.0, max_relative = tolerance);
}

/// The folder that `acmos papers` wrote, and what it printed.
fn papers() -> &'static (PathBuf, String) {
    static RESULTS: OnceLock<(PathBuf, String)> = OnceLock::new();
    RESULTS.get_or_init(|| {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("papers");
        _ = fs::remove_dir_all(&folder);
        let printed = common::acmos(&[&"papers", &"--out", &folder]).success();
        (folder, printed)
    })
}

/// One curve of a paper's figure.
struct Curve(Vec<(f64, f64)>);

impl Curve {
    fn of(figure: &str, x: &str, y: &str) -> Self {
        let rows = rows(&papers().0.join(format!("{figure}.csv")));
        Self(rows.iter().map(|row| (row.get(x), row.get(y))).collect())
    }

    #[track_caller]
    fn at(&self, x: f64) -> f64 {
        let pair = self.0.windows(2).find(|pair| (pair[0].0..=pair[1].0).contains(&x)).unwrap();
        pair[0].1 + (pair[1].1 - pair[0].1) * (x - pair[0].0) / (pair[1].0 - pair[0].0)
    }

    /// The points from `low` to `high`, of which there must be several.
    #[track_caller]
    fn between(&self, low: f64, high: f64) -> Self {
        let points: Vec<_> = self.0.iter().copied().filter(|point| (low..=high).contains(&point.0)).collect();
        assert!(points.len() > 2);
        Self(points)
    }

    fn values(&self) -> impl Iterator<Item = f64> {
        self.0.iter().map(|point| point.1)
    }

    fn slopes(&self) -> impl Iterator<Item = f64> {
        self.0.windows(2).map(|pair| (pair[1].1 - pair[0].1) / (pair[1].0 - pair[0].0))
    }
}
