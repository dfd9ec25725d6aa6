//! `acmos kit`.

use super::OutArgs;
use super::card::PluginArgs;
use crate::io::number;
use crate::io::output::checksum;
use crate::kit::order::KitOrder;
use crate::kit::port::Listener;
use crate::kit::porting;
use crate::kit::prepared::prepare;
use crate::kit::span::Span;
use crate::kit::store::Store;
use crate::report::StepLog;
use crate::spice::{Ngspice, check_name};
use crate::study::{self, Results};
use anyhow::{Context, Error, Result, anyhow, ensure};
use std::path::PathBuf;

/// Each thread may hold a fit's matrices or an ngspice, so memory would grow with the cores.
const MOST_THREADS: usize = 6;

const EXAMPLE: &str = "\
Example:
  acmos kit --lib models/foundry.lib --section typical,slow,fast --device nfet_03v3,pfet_03v3 \\
      --supply 3.3 --w 0.22u:50u --l 0.28u:10u --out mykit
  acmos run --kit mykit/kit.lib amplifier.cir

DIR gets kit.lib, report.html and errors.csv. Read the report before you trust the library.
A run that was interrupted resumes from what it had measured when it is started again.";

/// Fit acmos to a foundry kit's transistors, and write a library that stands in for them
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub struct Args {
    /// The kit's model file, as a deck names it in .lib
    #[arg(long, value_name = "FILE")]
    lib: PathBuf,
    /// A file of settings that a deck must .include before that; repeat it for several
    #[arg(long, value_name = "FILE")]
    include: Vec<PathBuf>,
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

impl Args {
    fn order(&self) -> Result<KitOrder> {
        ensure!((0.5..=20.0).contains(&self.supply), "--supply {} is outside 0.5 to 20 V", self.supply);
        let is_plain = |c: char| c.is_ascii_alphanumeric() || "_.-".contains(c);
        let check_section = |name: &str| {
            ensure!(!name.is_empty() && name.chars().all(is_plain), "{name:?} cannot be a section's name");
            Ok(())
        };
        Ok(KitOrder {
            lib: self.lib.clone(),
            includes: self.include.clone(),
            sections: names("--section", &self.section, check_section)?,
            devices: names("--device", &self.device, check_name)?,
            span: Span { supply: self.supply, widths: self.w, lengths: self.l },
        })
    }

    /// What decides a measurement besides its deck.
    fn setting(&self, ngspice: &Ngspice) -> Result<String> {
        let mut setting = format!("{} {}", env!("CARGO_PKG_VERSION"), ngspice.banner()?);
        for plugin in &self.plugins.osdi {
            setting +=
                &checksum(&std::fs::read(plugin).with_context(|| format!("--osdi {}", plugin.display()))?);
        }
        Ok(setting)
    }
}

fn limit_threads() -> Result<()> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    if cores > MOST_THREADS && std::env::var_os("RAYON_NUM_THREADS").is_none() {
        rayon::ThreadPoolBuilder::new().num_threads(MOST_THREADS).build_global()?;
    }
    Ok(())
}

fn with_hint(error: Error) -> Error {
    if !format!("{error:#}").to_lowercase().contains("undefined parameter") {
        return error;
    }
    anyhow!(
        "{error:#}\nIf the kit keeps such settings in a file that a deck includes first, give it with --include FILE"
    )
}

fn fit_and_report(args: &Args, order: &KitOrder, ngspice: &Ngspice, store: &Store) -> Result<Results> {
    let (prepared, mut left) = prepare(ngspice, order, &|step| eprintln!("{step}"))?;
    let log = StepLog::new(prepared.iter().map(|device| porting::steps(device, order)).sum());
    let listener =
        Listener { begin: &|step| log.begin(step), warn: &|text| log.say(&format!("warning: {text}")) };
    left.iter().for_each(|reason| listener.leave(reason));
    prepared.iter().flat_map(|device| &device.warnings).for_each(|warning| (listener.warn)(warning));
    let (devices, unfit) = porting::port_all(prepared, ngspice, store, order, listener)?;
    left.extend(unfit);
    ensure!(
        !devices.is_empty(),
        "no device could be followed, so no library was written:\n  {}",
        left.join("\n  ")
    );
    if let (resumed @ 1.., all) = store.resumed() {
        log.say(&format!("Resumed {resumed} of {all} measurements from an earlier run."));
    }
    let file_name = order.lib.file_name().unwrap_or_default().to_string_lossy();
    Ok(study::kit::results(&devices, &left, args.credit.as_deref().unwrap_or(&file_name)))
}

pub fn run(args: Args) -> Result<()> {
    let (order, folder) = (args.order()?, args.out.folder()?);
    study::kit::FILES.into_iter().try_for_each(|name| folder.check(name))?;
    limit_threads()?;
    let ngspice = args.plugins.ngspice()?;
    let store = Store::new(&folder.path(""), args.setting(&ngspice)?);
    let library = folder.path(study::kit::LIBRARY);
    Results::publish(folder, || fit_and_report(&args, &order, &ngspice, &store).map_err(with_hint))?;
    store.prune();
    println!("Use the library with: acmos run --kit {} DECK", library.display());
    Ok(())
}
