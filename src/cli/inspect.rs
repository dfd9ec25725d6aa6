//! `acmos inspect`

use super::measured::MeasuredArgs;
use super::out::OptionalOutArgs;
use crate::data::Notes;
use crate::io::text::FileError;
use crate::study::inspection;
use anyhow::{Result, ensure};
use clap::ArgMatches;
use std::path::PathBuf;

/// Show what is understood of measurement files, without fitting
///
/// Lists devices, sizes, sweeps, units, assumptions and what was skipped. Fails if a file is refused, but not if
/// only its size or a held voltage is unknown. With --out, report.html plots the curves.
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    out: OptionalOutArgs,
    #[command(flatten)]
    measured: MeasuredArgs,
}

pub fn run(args: Args) -> Result<()> {
    let folder = args.out.folder()?;
    let mut notes = Notes::default();
    let inventory = args.measured.survey(None, &mut notes)?;
    let results = inspection::study(&inventory, &notes, folder.is_some());
    print!("{}", results.terminal);
    if let Some(mut folder) = folder.filter(|_| !inventory.datasets.is_empty()) {
        let report = folder.path("report.html");
        folder.add("report.html", results.page.html());
        folder.commit()?;
        println!("Wrote {}", report.display());
    }
    if let Some(fault) = inventory.faults.into_iter().next() {
        return Err(fault.into());
    }
    ensure!(!inventory.datasets.is_empty(), "the files hold no transistor measurement that can be used");
    Ok(())
}

/// Points to this command, if another has failed on one of the measurement files that it was given.
pub fn advice(error: &anyhow::Error, arguments: &ArgMatches) -> Option<String> {
    let (_, arguments) = arguments.subcommand().filter(|(command, _)| *command != "inspect")?;
    let failed = error.downcast_ref::<FileError>()?.path.to_string_lossy();
    let mut given = arguments.try_get_many::<PathBuf>("files").ok()??;
    let path = given.find(|path| path.exists() && failed.starts_with(&*path.to_string_lossy()))?;
    Some(format!("`acmos inspect {}` shows what is understood of it", path.display()))
}
