//! `acmos overlap`

use super::columns::ColumnArgs;
use super::sparams::FixtureArgs;
use crate::data::{self, Notes, Stated};
use crate::fit::overlap::{Known, OverlapExtraction, from_cv, from_networks};
use crate::io::number;
use crate::measure::{self, Deembedding, Dimension, FoundTables, MeasuredColumn};
use crate::spice::check_name;
use crate::study::overlap;
use anyhow::{Result, bail, ensure};
use std::path::PathBuf;

/// Extract the gate overlap from S-parameters or gate C-V, and compare the four overlap laws
#[derive(clap::Args)]
pub struct Args {
    /// S-parameters over bias and gate length, or gate C-V (Cgc and Cgg): files or folders
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Name of the acmos_ov model in card.lib
    #[arg(long, default_value = "dut")]
    name: String,
    /// Polarity, for files that do not state it
    #[arg(long = "type", value_name = "TYPE", value_parser = ["nmos", "pmos"], ignore_case = true)]
    polarity: Option<String>,
    /// Total gate width, for files that do not state it
    #[arg(long, value_parser = number::parse_positive)]
    w: Option<f64>,
    /// Gate length, for files that do not state it
    #[arg(long, value_parser = number::parse_positive)]
    l: Option<f64>,
    /// Oxide capacitance over the overlap, C'ox·Lov in F/m, instead of extracting it
    #[arg(long, value_parser = number::parse_positive)]
    cold: Option<f64>,
    /// Magnitude of the threshold voltage, instead of finding it in the S-parameters
    #[arg(long, value_parser = number::parse, allow_hyphen_values = true)]
    vth: Option<f64>,
    /// Gate resistance of the shortest device in ohms, instead of finding it in the S-parameters
    #[arg(long, value_parser = resistance)]
    rg: Option<f64>,
    /// Its source resistance
    #[arg(long, value_parser = resistance)]
    rs: Option<f64>,
    /// Its drain resistance
    #[arg(long, value_parser = resistance)]
    rd: Option<f64>,
    #[command(flatten)]
    columns: ColumnArgs,
    #[command(flatten)]
    fixture: FixtureArgs,
    #[command(flatten)]
    out: super::OutArgs,
}

fn resistance(text: &str) -> Result<f64> {
    let ohms = number::parse(text)?;
    ensure!(ohms >= 0.0, "a resistance cannot be negative");
    Ok(ohms)
}

pub fn run(args: Args) -> Result<()> {
    check_name(&args.name)?;
    let folder = args.out.folder()?;
    overlap::publish(&extract(&args)?, &args.name, folder)
}

fn extract(args: &Args) -> Result<OverlapExtraction> {
    let polarity =
        args.polarity.as_ref().map(|word| if word.eq_ignore_ascii_case("pmos") { -1.0 } else { 1.0 });
    let hints = args.columns.hints(&args.files, &[("w", args.w), ("l", args.l)]);
    let FoundTables { tables, mut notes } = measure::read_all(&args.files, &hints)?;
    let mut two_ports = args.fixture.read()?.preferring_deembedded().two_ports(&tables, &mut notes)?;
    let mut extraction = if two_ports.is_empty() {
        let mut found = Notes::default();
        let stated = Stated { polarity, w: args.w, l: args.l, hints, ..Stated::default() };
        let is_capacitance = |column: &MeasuredColumn| column.quantity == Dimension::Capacitance;
        let curves = tables.iter().filter(|table| table.columns.iter().any(is_capacitance));
        let paths: Vec<PathBuf> = curves.map(|table| table.file.clone()).collect();
        ensure!(!paths.is_empty(), "the files hold neither S-parameters nor capacitances");
        let datasets = data::survey(&paths, &stated, &Deembedding::default(), &mut found).usable(&found)?;
        notes.extend(found.lines());
        match &datasets[..] {
            [dataset] => from_cv(dataset, args.cold)?,
            _ => bail!("the files mix NMOS and PMOS; extract one at a time"),
        }
    } else {
        for facts in two_ports.iter_mut().map(|point| &mut point.facts) {
            (facts.polarity, facts.w, facts.l) =
                (facts.polarity.or(polarity), facts.w.or(args.w), facts.l.or(args.l));
        }
        from_networks(
            &two_ports,
            &Known { vth: args.vth, rg: args.rg, rs: args.rs, rd: args.rd, cold: args.cold },
        )?
    };
    extraction.notes.extend(notes);
    Ok(extraction)
}
