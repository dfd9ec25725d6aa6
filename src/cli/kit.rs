//! `acmos kit`.

use super::OutArgs;
use super::card::PluginArgs;
use crate::io::number;
use crate::kit::library;
use crate::kit::port::{self, KitOrder, Prepared};
use crate::kit::span::Span;
use crate::kit::store::Store;
use crate::spice::check_name;
use anyhow::{Context, Result, ensure};
use rayon::prelude::*;
use std::path::PathBuf;

const LIBRARY: &str = "kit.lib";

/// Fit acmos to a foundry kit's transistors, and write a library that stands in for them
#[derive(clap::Args)]
pub struct Args {
    /// The kit's model file, as a deck names it in .lib
    #[arg(long, value_name = "FILE")]
    lib: PathBuf,
    /// Its sections, the typical corner first
    #[arg(long, value_name = "A,B", value_delimiter = ',', required = true)]
    section: Vec<String>,
    /// The transistors' subcircuits
    #[arg(long, value_name = "X,Y", value_delimiter = ',', required = true)]
    device: Vec<String>,
    /// The largest voltage between any two terminals
    #[arg(long, value_name = "VOLTS", value_parser = number::parse_positive, allow_hyphen_values = true)]
    supply: f64,
    /// The least and greatest width of a finger, in metres whatever the kit's unit: 0.22u:50u
    #[arg(long, value_name = "MIN:MAX", value_parser = size_range, allow_hyphen_values = true)]
    w: [f64; 2],
    /// The least and greatest length, likewise
    #[arg(long, value_name = "MIN:MAX", value_parser = size_range, allow_hyphen_values = true)]
    l: [f64; 2],
    /// The kit's name, owner and licence, for the library's header [default: the file's name]
    #[arg(long, value_name = "TEXT")]
    credit: Option<String>,
    #[command(flatten)]
    plugins: PluginArgs,
    #[command(flatten)]
    out: OutArgs,
}

fn size_range(text: &str) -> Result<[f64; 2]> {
    let (least, most) = text.split_once(':').unwrap_or((text, text));
    let range = [number::parse_positive(least)?, number::parse_positive(most)?];
    ensure!(range[0] <= range[1], "the least size comes first");
    ensure!(
        range[0] >= 5e-9 && range[1] <= 0.01,
        "sizes are in metres, from 5n to 10m: write 0.15u, not 0.15"
    );
    Ok(range)
}

/// In lower case, each once.
fn names(flag: &str, given: &[String], check: impl Fn(&str) -> Result<()>) -> Result<Vec<String>> {
    let mut names: Vec<String> = Vec::new();
    for name in given.iter().map(|name| name.trim().to_lowercase()) {
        check(&name).context(flag.to_owned())?;
        names.extend((!names.contains(&name)).then_some(name));
    }
    Ok(names)
}

pub fn run(args: Args) -> Result<()> {
    ensure!((0.5..=20.0).contains(&args.supply), "--supply {} is outside 0.5 to 20 V", args.supply);
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_.-".contains(c);
    let check_section = |name: &str| {
        ensure!(!name.is_empty() && name.chars().all(is_plain), "{name:?} cannot be a section's name");
        Ok(())
    };
    let order = KitOrder {
        sections: names("--section", &args.section, check_section)?,
        devices: names("--device", &args.device, check_name)?,
        span: Span { supply: args.supply, widths: args.w, lengths: args.l },
        lib: args.lib,
    };
    let mut folder = args.out.folder()?;
    folder.check(LIBRARY)?;
    let ngspice = args.plugins.ngspice()?;
    let (prepared, left) = port::prepare(&ngspice, &order)?;
    let store = Store::new(&folder.path(""), String::new());
    let began = std::time::Instant::now();
    let begin = |step: &str| eprintln!("{:5.1} {step}", began.elapsed().as_secs_f64());
    let _: usize = prepared.iter().map(Prepared::steps).sum();
    let ported = prepared
        .into_par_iter()
        .map(|device| device.fit(&ngspice, &store, &order, &begin))
        .collect::<Result<Vec<_>>>()?;
    let credit =
        args.credit.unwrap_or_else(|| order.lib.file_name().unwrap_or_default().to_string_lossy().into());
    folder.add(LIBRARY, library::text(&ported.iter().collect::<Vec<_>>(), &left, &credit));
    folder.commit()
}
