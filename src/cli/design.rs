//! `acmos design`

use super::out::OutArgs;
use super::sweep::{DeviceArgs, LISTS, widths};
use crate::io::number::{self, List};
use crate::study::{Results, design, sizing};
use anyhow::{Result, ensure};

/// Tabulate gm/Id, fT, gain, capacitances and noise, also for pygmid, or find W and Vgs for a wanted gm/Id and current
#[derive(clap::Args)]
#[command(after_help = LISTS, mut_arg("out", |out| out.required(false).required_unless_present("gmid")))]
pub struct Args {
    #[command(flatten)]
    device: DeviceArgs,
    /// Gate widths of the table, each the total of all fingers
    #[arg(long, value_name = "LIST", default_value = "10u", value_parser = widths, conflicts_with = "gmid")]
    w: List,
    /// Gate-source voltages; with --gmid, the range to search
    #[arg(long, value_name = "LIST", default_value = "0:1.2:0.02", value_parser = number::parse_list, allow_hyphen_values = true)]
    vgs: List,
    /// Drain-source voltages
    #[arg(long, value_name = "LIST", default_value = "0.6", value_parser = number::parse_list, allow_hyphen_values = true)]
    vds: List,
    /// Instead of the table, find W and Vgs for these values of gm/Id in 1/V
    #[arg(long, value_name = "LIST", value_parser = number::parse_positive_list, requires = "id")]
    gmid: Option<List>,
    /// Drain currents to go with --gmid
    #[arg(long, value_name = "LIST", value_parser = nonzero, allow_hyphen_values = true, requires = "gmid")]
    id: Option<List>,
    #[command(flatten)]
    out: Option<OutArgs>,
}

pub fn run(args: Args) -> Result<()> {
    ensure!(
        args.gmid.is_none() || !args.vds.contains(&0.0),
        "with --gmid, --vds must not be zero, where there is no gm/Id"
    );
    let sweep = args.device.sweep(args.w, args.vgs, args.vds)?;
    let mut misses = Vec::new();
    let study = || {
        let ngspice = args.device.kit.plugins.ngspice()?;
        let Some((gm_ids, currents)) = args.gmid.zip(args.id) else { return design::study(&ngspice, &sweep) };
        let (results, reasons) = sizing::study(&ngspice, &sweep, &gm_ids, &currents)?;
        misses = reasons;
        Ok(results)
    };
    match args.out {
        Some(out) => Results::publish(out.folder()?, study)?,
        None => print!("{}", study()?.terminal),
    }
    ensure!(misses.is_empty(), "{}", misses.join("\n"));
    Ok(())
}

fn nonzero(text: &str) -> Result<List> {
    let list = number::parse_list(text)?;
    ensure!(!list.contains(&0.0), "must not be zero, where there is no gm/Id");
    Ok(list)
}
