//! `acmos sparams`, `acmos overlap` and the files that they read, as a user runs them.

mod analyser;
mod bench;
#[path = "../common/mod.rs"]
mod common;
mod inspect;
mod lab_files;
mod overlap;
mod public_sparams;
mod row_order;
mod saved_files;
mod sense;
mod sparams;
mod two_port_files;
#[allow(dead_code)]
mod workbook_writer;

use common::Outcome;
use num_complex::Complex64;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

/// A user's working folder, whose commands write into `out`.
struct Desk(tempfile::TempDir);

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    fn acmos(&self, args: &[&dyn AsRef<OsStr>]) -> Outcome {
        Outcome::of(common::acmos_command().args(args).args(["--out", "out"]).current_dir(&self.0))
    }

    #[track_caller]
    fn result(&self, name: &str) -> String {
        fs::read_to_string(self.path("out").join(name)).unwrap()
    }

    #[track_caller]
    fn table(&self, name: &str) -> Csv {
        Csv::read(&self.path("out").join(name))
    }
}

struct Csv {
    header: csv::StringRecord,
    rows: Vec<csv::StringRecord>,
}

impl Csv {
    #[track_caller]
    fn read(path: &Path) -> Self {
        let mut reader = csv::Reader::from_path(path).unwrap();
        let header = reader.headers().unwrap().clone();
        Self { header, rows: reader.records().map(Result::unwrap).collect() }
    }

    #[track_caller]
    fn texts(&self, name: &str) -> Vec<&str> {
        let index = self.header.iter().position(|known| known == name).expect(name);
        self.rows.iter().map(|row| &row[index]).collect()
    }

    /// An empty cell is NaN.
    #[track_caller]
    fn numbers(&self, name: &str) -> Vec<f64> {
        let number = |text: &str| if text.is_empty() { f64::NAN } else { text.parse().unwrap() };
        self.texts(name).into_iter().map(number).collect()
    }

    /// The entries 11, 12, 21 and 22 of each row of `gains.csv`.
    fn scattering(&self) -> Vec<Complex64> {
        let parts = ["11", "12", "21", "22"]
            .map(|at| ["re", "im"].map(|part| self.numbers(&format!("s{at}_{part}"))));
        (0..self.rows.len())
            .flat_map(|row| parts.each_ref().map(|[re, im]| Complex64::new(re[row], im[row])))
            .collect()
    }
}

/// The largest distance between two lists, which must be equally long, finite and not empty.
#[track_caller]
fn largest_difference<T: Copy + Into<Complex64>>(found: &[T], expected: &[T]) -> f64 {
    assert!(
        found.len() == expected.len() && !found.is_empty(),
        "{} and {} values",
        found.len(),
        expected.len()
    );
    let distances: Vec<f64> =
        found.iter().zip(expected).map(|(&a, &b)| (a.into() - b.into()).norm()).collect();
    assert!(distances.iter().all(|distance| distance.is_finite()), "a value is missing");
    distances.into_iter().fold(0.0, f64::max)
}
