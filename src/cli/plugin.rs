//! `acmos plugin`.

use anyhow::{Result, bail};
use std::path::PathBuf;

/// Write the OSDI plugin, for use in plain ngspice or VACASK
#[derive(clap::Args)]
pub struct Args {
    /// File to write, usually acmos.osdi
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
}

pub fn run(args: Args) -> Result<()> {
    bail!("this build has no plugin to write to {}", args.out.display())
}
