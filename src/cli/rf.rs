//! `acmos rf`

use super::out::OutArgs;
use super::sweep::{DeviceArgs, LISTS, widths};
use crate::io::number::{self, List, engineering};
use crate::study::{Results, rf};
use crate::testbench::two_port::{Analyses, Grid};
use anyhow::{Result, ensure};

/// Simulate fT, fmax, Gmax and NFmin of a transistor over bias, size and temperature
#[derive(clap::Args)]
#[command(after_help = LISTS)]
pub struct Args {
    #[command(flatten)]
    device: DeviceArgs,
    /// Gate widths, each the total of all fingers
    #[arg(long, value_name = "LIST", value_parser = widths)]
    w: List,
    /// Gate-source voltages
    #[arg(long, value_name = "LIST", value_parser = number::parse_list, allow_hyphen_values = true)]
    vgs: List,
    /// Drain-source voltages
    #[arg(long, value_name = "LIST", value_parser = number::parse_list, allow_hyphen_values = true)]
    vds: List,
    /// Lowest frequency, at which gm, gds and the capacitances are read
    #[arg(long, value_name = "HZ", default_value = "1meg", value_parser = frequency)]
    fstart: f64,
    /// Highest frequency
    #[arg(long, value_name = "HZ", default_value = "1t", value_parser = frequency)]
    fstop: f64,
    /// Frequencies in each decade
    #[arg(long, value_name = "N", default_value_t = 20, value_parser = clap::value_parser!(u32).range(1..=1000))]
    per_decade: u32,
    /// Frequency of the summary's Gmax, K, NFmin and Rn [default: 10g, or the nearer end of the range]
    #[arg(long, value_name = "HZ", value_parser = frequency)]
    spot: Option<f64>,
    #[command(flatten)]
    out: OutArgs,
}

pub fn run(args: Args) -> Result<()> {
    let (start, stop) = (args.fstart, args.fstop);
    let range = format!("--fstart ({}) and --fstop ({})", engineering(start, "Hz"), engineering(stop, "Hz"));
    ensure!(start <= stop, "{range} are in the wrong order");
    let spot = args.spot.unwrap_or(10e9_f64.clamp(start, stop));
    ensure!((start..=stop).contains(&spot), "--spot must lie between {range}");
    let analyses =
        Analyses { grid: Grid { start, stop, per_decade: args.per_decade, spot: Some(spot) }, noise: true };
    let sweep = args.device.sweep(args.w, args.vgs, args.vds)?;
    Results::publish(args.out.folder()?, || rf::study(&args.device.kit.plugins.ngspice()?, &sweep, &analyses))
}

fn frequency(text: &str) -> Result<f64> {
    let freq = number::parse(text)?;
    ensure!(
        (1.0..=1e15).contains(&freq),
        "must be from 1 Hz to 1e15 Hz (as in SPICE, M is milli: write meg or MHz)"
    );
    Ok(freq)
}
