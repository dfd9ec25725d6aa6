//! `acmos papers`

use super::out::OutArgs;
use crate::spice::Ngspice;
use crate::study::{Results, papers};
use anyhow::Result;

/// Simulate the figures of the two papers that the model implements
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    out: OutArgs,
}

pub fn run(args: Args) -> Result<()> {
    Results::publish(args.out.folder()?, || papers::study(&Ngspice::find()?))
}
