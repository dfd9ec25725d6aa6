//! `acmos plugin`.

use crate::io::output;
use crate::spice::Flavour;
use anyhow::Result;
use std::path::PathBuf;

/// Write the OSDI plugin, for use in plain ngspice or VACASK
#[derive(clap::Args)]
pub struct Args {
    /// File to write, usually acmos.osdi
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Version of the OSDI interface
    #[arg(long, value_name = "VERSION", default_value = "0.4")]
    osdi: Flavour,
    /// Replace the file even if it is not an acmos plugin
    #[arg(long)]
    force: bool,
}

pub fn run(args: Args) -> Result<()> {
    output::write_file(&args.out, args.osdi.plugin(), |old| args.force || is_acmos_plugin(old))?;
    eprintln!("Wrote {}. In ngspice, load it with pre_osdi in a .control block.", args.out.display());
    Ok(())
}

/// Recognises any release and flavour, so that an upgrade needs no `--force`. The same names are in a
/// compiled Verilog-A twin, which rustc did not build, and in the command, which is a program.
fn is_acmos_plugin(file: &[u8]) -> bool {
    let has = |text: &str| file.windows(text.len()).any(|window| window == text.as_bytes());
    file.starts_with(b"\x7fELF")
        && ["OSDI_DESCRIPTORS", "acmos_ov", "rustc"].into_iter().all(has)
        && !has("__libc_start_main")
}
