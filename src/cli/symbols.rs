//! `acmos symbols`.

use super::OutArgs;
use crate::io::embedded;
use anyhow::Result;

/// Write the schematic symbols for xschem
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    out: OutArgs,
}

pub fn run(args: Args) -> Result<()> {
    args.out.write_all(embedded::SYMBOLS)?;
    eprintln!("Add their folder to XSCHEM_LIBRARY_PATH in your xschemrc.");
    Ok(())
}
