//! `acmos overlap`

use super::sparams::FixtureArgs;
use crate::data::{self, Notes, Stated};
use crate::fit::overlap::{Extraction, Known, from_cv, from_networks};
use crate::io::number;
use crate::measure;
use crate::report::Page;
use crate::spice::check_name;
use anyhow::{Result, bail, ensure};
use std::path::PathBuf;

const CARD: &str = "card.lib";
const PAGE: &str = "report.html";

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
    let mut folder = args.out.folder()?;
    let extraction = extract(&args)?;
    let card = extraction.card(&args.name);
    let mut page = Page::new("Gate overlap extraction");
    extraction.section(&mut page);
    page.subheading("Card").code(&card);

    folder.add(CARD, card);
    folder.add(PAGE, page.html());
    extraction.csv_files().into_iter().for_each(|(name, text)| folder.add(name, text));
    extraction
        .plots()
        .into_iter()
        .for_each(|(name, plot)| folder.add(format!("plots/{name}.svg"), plot.svg()));
    let (card, page) = (folder.path(CARD), folder.path(PAGE));
    folder.commit()?;
    println!(
        "{}\nRMS error of each law:\n{}",
        extraction.parameters().terminal(),
        extraction.laws().terminal()
    );
    extraction.notes.iter().for_each(|note| println!("Note: {note}"));
    println!("Wrote {} and {}.", card.display(), page.display());
    Ok(())
}

fn extract(args: &Args) -> Result<Extraction> {
    let polarity =
        args.polarity.as_ref().map(|word| if word.eq_ignore_ascii_case("pmos") { -1.0 } else { 1.0 });
    let measure::Files { tables, mut notes } = measure::read_all(&args.files)?;
    let mut two_ports = args.fixture.read()?.preferring_deembedded().two_ports(&tables, &mut notes)?;
    let mut extraction = if two_ports.is_empty() {
        let mut found = Notes::default();
        let stated = Stated { polarity, w: args.w, l: args.l, ..Stated::default() };
        let is_capacitance = |column: &measure::Column| column.quantity == measure::Quantity::Capacitance;
        let curves = tables.iter().filter(|table| table.columns.iter().any(is_capacitance));
        let paths: Vec<PathBuf> = curves.map(|table| table.path.clone()).collect();
        ensure!(!paths.is_empty(), "the files hold neither S-parameters nor capacitances");
        let datasets = data::load(&paths, &stated, &mut found)?;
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
