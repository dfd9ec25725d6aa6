//! `acmos verilog-a`.

use crate::io::output;
use anyhow::Result;
use std::path::PathBuf;

const SOURCE: &str = include_str!("../../verilog-a/acmos.va");

/// Write the model's Verilog-A source, for simulators that do not load OSDI plugins
#[derive(clap::Args)]
pub struct Args {
    /// File to write, usually acmos.va
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Replace the file even if it holds something else
    #[arg(long)]
    force: bool,
}

pub fn run(args: Args) -> Result<()> {
    // Unlike a plugin, source that differs from ours may hold the user's own edits.
    output::write_file(&args.out, SOURCE.as_bytes(), |_| args.force)?;
    eprintln!("Wrote {}, with the modules acmos and acmos_ov.", args.out.display());
    Ok(())
}
