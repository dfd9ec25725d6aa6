//! The options of the commands that read a transistor's measurements.

use super::columns::ColumnArgs;
use super::sparams::FixtureArgs;
use crate::data::{self, Dataset, Inventory, Notes, Stated};
use crate::io::number::{parse, parse_positive};
use anyhow::Result;
use std::path::PathBuf;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Polarity {
    #[value(alias = "n", alias = "1")]
    Nmos,
    #[value(alias = "p", alias = "-1")]
    Pmos,
}

#[derive(clap::Args)]
pub(super) struct MeasuredArgs {
    /// Measurement files (MDM, CSV, instrument text, workbooks, raw files, Touchstone), or folders of them
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Leave out drain currents below this [default: found from the noise and leakage]
    #[arg(long, value_name = "A", value_parser = parse_positive)]
    floor: Option<f64>,
    #[command(flatten)]
    columns: ColumnArgs,
    #[command(flatten)]
    fixture: FixtureArgs,
    #[command(flatten)]
    unstated: Unstated,
}

#[derive(clap::Args)]
#[command(next_help_heading = "For files that do not state it")]
struct Unstated {
    /// Polarity; needed for a PMOS that is given as magnitudes
    #[arg(long = "type", value_name = "TYPE", ignore_case = true, allow_hyphen_values = true)]
    polarity: Option<Polarity>,
    /// Width of all fingers together
    #[arg(long, value_parser = parse_positive)]
    w: Option<f64>,
    /// Length
    #[arg(long, value_parser = parse_positive)]
    l: Option<f64>,
    /// Number of fingers
    #[arg(long, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    nf: Option<u32>,
    /// Number of devices in parallel
    #[arg(long, value_parser = parse_positive)]
    m: Option<f64>,
    /// Temperature in °C
    #[arg(long, value_parser = parse, allow_hyphen_values = true)]
    temp: Option<f64>,
    /// Gate voltage of a sweep without one
    #[arg(long, value_parser = parse, allow_hyphen_values = true)]
    vgs: Option<f64>,
    /// Drain voltage of a sweep without one
    #[arg(long, value_parser = parse, allow_hyphen_values = true)]
    vds: Option<f64>,
    /// Bulk voltage of a sweep without one
    #[arg(long, value_parser = parse, allow_hyphen_values = true)]
    vbs: Option<f64>,
    /// Area of a junction structure, in m²
    #[arg(long, value_parser = parse_positive)]
    ad: Option<f64>,
    /// Perimeter of a junction structure
    #[arg(long, value_parser = parse_positive)]
    pd: Option<f64>,
}

impl MeasuredArgs {
    /// `expected` is the polarity for files that state none, if the user has not given one.
    pub(super) fn load(&self, expected: Option<f64>, notes: &mut Notes) -> Result<Vec<Dataset>> {
        self.survey(expected, notes)?.usable(notes)
    }

    pub(super) fn survey(&self, expected: Option<f64>, notes: &mut Notes) -> Result<Inventory> {
        let Unstated { polarity, w, l, nf, m, temp, vgs, vds, vbs, ad, pd } = self.unstated;
        let polarity = polarity.map(|polarity| if matches!(polarity, Polarity::Nmos) { 1.0 } else { -1.0 });
        let (polarity, nf) = (polarity.or(expected), nf.map(f64::from));
        let hints = self
            .columns
            .hints(&self.files, &[("w", w), ("l", l), ("temp", temp), ("vgs", vgs), ("vds", vds)]);
        let stated =
            Stated { polarity, w, l, nf, m, ad, pd, celsius: temp, vgs, vds, vbs, floor: self.floor, hints };
        Ok(data::survey(&self.files, &stated, &self.fixture.read()?.preferring_deembedded(), notes))
    }
}
