use super::card::KitArgs;
use super::measured::MeasuredArgs;
use super::out::OptionalOutArgs;
use crate::data::{self, Notes};
use crate::report::{Page, progress};
use crate::spice::ModelKind;
use crate::study::comparison::{Comparison, error_table, simulated};
use crate::testbench::Dut;
use anyhow::Result;
use std::path::PathBuf;

/// Score any card against measurements, through ngspice
///
/// The model may be of any kind that ngspice has, or a four-terminal subcircuit. With --out, it writes
/// report.html and errors.csv.
#[derive(clap::Args)]
pub struct Args {
    /// File with the model
    #[arg(long, value_name = "FILE")]
    card: PathBuf,
    /// Name of the model or subcircuit
    #[arg(long, value_name = "NAME")]
    model: String,
    #[command(flatten)]
    kit: KitArgs,
    #[command(flatten)]
    out: OptionalOutArgs,
    #[command(flatten)]
    measured: MeasuredArgs,
}

pub fn run(args: Args) -> Result<()> {
    let folder = args.out.folder()?;
    let model = Dut::new(args.kit.read(&args.card, &args.model)?, &[])?;
    let (card, mut notes) = (&model.card, Notes::default());
    // A subcircuit's name need not show its polarity, so there the data decide.
    let known =
        Some(card.polarity()).filter(|&polarity| polarity < 0.0 || card.kind != ModelKind::Subcircuit);
    let datasets = args.measured.load(known, &mut notes)?;
    let polarity = known.unwrap_or(datasets[0].polarity);
    let dataset = data::of_polarity(datasets, polarity, &mut notes)?;
    let ngspice = args.kit.plugins.ngspice()?;
    let modelled =
        simulated(&ngspice, &model, &dataset, &mut notes, &progress(dataset.specimens.len(), "simulating"))?;
    let comparison = Comparison { name: card.name.clone(), dataset: &dataset, modelled };

    let mut page = Page::new(format!("{} against measurements", card.name));
    notes.show(&mut page);
    println!("{}", comparison.terminal(folder.is_some()));
    let Some(mut folder) = folder else { return Ok(()) };
    comparison.section(&mut page);
    folder.add("report.html", page.html());
    folder.add("errors.csv", error_table(&[comparison]).csv());
    let report = folder.path("report.html");
    folder.commit()?;
    println!("Wrote {}", report.display());
    Ok(())
}
