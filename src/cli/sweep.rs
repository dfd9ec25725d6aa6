//! The options that `rf` and `design` share.

use super::card::KitArgs;
use crate::io::number::{self, List};
use crate::study::Sweep;
use anyhow::{Result, bail, ensure};
use std::path::PathBuf;

pub const LISTS: &str = "Numbers take SPICE suffixes. A LIST is numbers and start:stop:step ranges, separated by \
commas: 0.05,0.4:1.2:0.1. Every combination is simulated. For a PMOS, give voltages with their true signs, \
or as for an NMOS.";

#[derive(clap::Args)]
pub struct DeviceArgs {
    /// File with the model card; repeat it to compare models from several files
    #[arg(long, value_name = "FILE", required = true)]
    card: Vec<PathBuf>,
    /// An acmos model, a built-in one such as BSIM4, another plugin's, or a subcircuit (d g s b); several are compared
    #[arg(long, value_name = "NAME", required = true, value_delimiter = ',')]
    model: Vec<String>,
    #[command(flatten)]
    pub kit: KitArgs,
    /// Gate lengths
    #[arg(long, value_name = "LIST", value_parser = lengths)]
    l: List,
    /// Numbers of fingers
    #[arg(long, value_name = "LIST", default_value = "1", value_parser = fingers)]
    nf: List,
    /// Temperatures in °C
    #[arg(long, value_name = "LIST", default_value = "27", value_parser = temperatures, allow_hyphen_values = true)]
    temp: List,
    /// Bulk-source voltages
    #[arg(long, value_name = "LIST", default_value = "0", value_parser = number::parse_list, allow_hyphen_values = true)]
    vbs: List,
    /// Further instance parameters, such as ad=2p,delvto=10m
    #[arg(long, value_name = "NAME=VALUE", value_delimiter = ',', value_parser = instance_param)]
    param: Vec<(String, f64)>,
}

impl DeviceArgs {
    pub fn sweep(&self, w: List, vgs: List, vds: List) -> Result<Sweep> {
        let models = self.kit.read_all(&self.card, &self.model, &self.param)?;
        let [l, nf, temp, vbs] = [&self.l, &self.nf, &self.temp, &self.vbs].map(|list| list.0.clone());
        let sweep = Sweep { models, w: w.0, l, nf, temp, vgs: vgs.0, vds: vds.0, vbs }.without_repeats();
        sweep.check()?;
        Ok(sweep)
    }
}

pub fn widths(text: &str) -> Result<List> {
    sizes(text, 1.0)
}

fn lengths(text: &str) -> Result<List> {
    sizes(text, 0.01)
}

/// Catches sizes that were meant as micrometres.
fn sizes(text: &str, limit: f64) -> Result<List> {
    let list = number::parse_positive_list(text)?;
    match list.iter().find(|&&size| size >= limit) {
        Some(size) => bail!("sizes are in metres: for micrometres, write {size}u"),
        None => Ok(list),
    }
}

fn fingers(text: &str) -> Result<List> {
    let list = number::parse_positive_list(text)?;
    ensure!(
        list.iter().all(|count| count.fract() == 0.0 && *count < 1e6),
        "must be whole numbers below a million"
    );
    Ok(list)
}

fn temperatures(text: &str) -> Result<List> {
    let list = number::parse_list(text)?;
    ensure!(list.iter().all(|&temp| temp > -273.15), "must be above −273.15 °C");
    Ok(list)
}

/// Only a plain name and a number can reach the deck.
fn instance_param(text: &str) -> Result<(String, f64)> {
    let (name, value) = text.split_once('=').unwrap_or_default();
    let name = name.trim().to_lowercase();
    let is_name = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    ensure!(is_name, "write it as name=value");
    ensure!(!["w", "l", "nf", "temp"].contains(&name.as_str()), "use --{name}");
    ensure!(name != "m", "a study is of one device: raise --w and --nf together");
    Ok((name, number::parse(value)?))
}
