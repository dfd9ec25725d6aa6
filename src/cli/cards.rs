//! `acmos cards`.

use super::OutArgs;
use crate::io::embedded;
use anyhow::Result;

/// Write the shipped model cards and kit libraries, for IHP SG13G2 and SkyWater SKY130
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    out: OutArgs,
}

pub fn run(args: Args) -> Result<()> {
    args.out.write_all(&[embedded::CARDS, embedded::KITS].concat())?;
    eprintln!("Read a card with .include, or give it to --card. Its first lines name its models.");
    eprintln!("Read a library in kits with .lib FILE SECTION, or give it to acmos run --kit.");
    Ok(())
}
