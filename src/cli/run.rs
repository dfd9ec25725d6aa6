//! `acmos run`.

use super::card::PluginArgs;
use crate::io::output::{self, Folder};
use crate::kit::swap::{StandIns, Swap};
use crate::spice::{Batch, Findings};
use crate::study::Results;
use crate::study::side_by_side::{self, Briefing, TimedRun};
use anyhow::{Result, anyhow, ensure};
use std::path::PathBuf;
use std::time::{Duration, Instant};

/// Run an ngspice deck with the plugin loaded; fail if an analysis fails
#[derive(clap::Args)]
pub struct Args {
    /// The deck, with dot analyses or a .control block
    deck: PathBuf,
    /// Use this library's transistors in place of the foundry's: a file from `acmos kit`, or sky130, sg13g2_lv or sg13g2_hv. Repeat it for several
    #[arg(long, value_name = "FILE|NAME")]
    kit: Vec<PathBuf>,
    /// Run the deck on the foundry's models too, and write both waveforms, their difference and the two times to this folder
    #[arg(long, value_name = "DIR", requires = "kit", group = "results")]
    compare: Option<PathBuf>,
    /// Save the vectors of the dot analyses as an ngspice raw file, instead of printing them
    #[arg(long, value_name = "FILE", group = "results")]
    raw: Option<PathBuf>,
    /// Replace the --raw file, or files in the --compare folder, even if they are not earlier results
    #[arg(long, requires = "results")]
    force: bool,
    /// Do not simulate a deck that draws warnings
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    plugins: PluginArgs,
}

pub fn run(args: Args) -> Result<()> {
    let (start, deck) = (Instant::now(), args.deck.display());
    let batch = Batch::read(&args.deck)?;
    ensure!(
        args.raw.is_none() || batch.netlist().has_dot_analyses(),
        "{deck}: --raw saves dot analyses such as .tran, and there are none. In a .control block, use write"
    );
    if args.kit.is_empty() {
        let findings = batch.netlist().findings();
        args.show(&findings)?;
        let vectors = batch.run(&args.plugins.ngspice()?, args.raw.is_some())?;
        return args.finish(&batch, &findings, vectors);
    }

    let (swap, mut findings) = Swap::plan(&batch, &StandIns::read(&args.kit)?)?;
    // Finding ngspice serves both runs of a comparison, so it counts for neither.
    let (planning, ngspice, start) = (start.elapsed(), args.plugins.ngspice()?, Instant::now());
    let mut ours = swap.on_ours(&ngspice, args.compare.is_some())?;
    findings.mistakes.append(&mut ours.warnings);
    swap.summary().iter().for_each(|sentence| eprintln!("{sentence}"));
    args.show(&findings)?;
    let Some(folder) = &args.compare else {
        let vectors = ours.run(&batch, &ngspice, args.raw.is_some(), &mut std::io::stdout())?;
        return args.finish(&batch, &findings, vectors);
    };

    let preparation = planning + start.elapsed();
    Results::publish(Folder::open(folder, args.force)?, || {
        // Ours runs last, so that whatever a shell command of the deck leaves behind is ours too.
        eprintln!("Running on the foundry's models");
        let theirs = TimedRun::of(&swap.on_the_foundry_s(&ngspice)?, &batch, &ngspice, Duration::ZERO)
            .map_err(|error| {
                anyhow!("on the foundry's models, {error:#}. If they need a plugin, give it with --osdi")
            })?;
        eprintln!("Running on acmos");
        let ours = TimedRun::of(&ours, &batch, &ngspice, preparation)?;
        let warnings = findings.mistakes.iter().map(ToString::to_string).collect();
        let briefing = Briefing {
            deck: deck.to_string(),
            replaced: swap.summary(),
            warnings,
            requests: swap.requests(),
        };
        side_by_side::report(&briefing, theirs, ours)
    })
}

impl Args {
    fn show(&self, Findings { mistakes, notes }: &Findings) -> Result<()> {
        notes.iter().for_each(|note| eprintln!("note: {note}"));
        mistakes.iter().for_each(|mistake| eprintln!("warning: {mistake}"));
        ensure!(
            mistakes.is_empty() || !self.strict,
            "{}: not simulated, because of --strict",
            self.deck.display()
        );
        Ok(())
    }

    fn finish(&self, batch: &Batch, findings: &Findings, vectors: Option<Vec<u8>>) -> Result<()> {
        if let Some((path, vectors)) = self.raw.as_ref().zip(vectors) {
            output::write_file(path, &vectors, |old| self.force || title_line(old) == title_line(&vectors))?;
        } else if batch.discards_results() {
            eprintln!(
                "note: {} prints nothing. Add a .print or .meas line, or save the vectors with --raw FILE",
                self.deck.display()
            );
        }
        if !findings.mistakes.is_empty() {
            eprintln!("warning: the results may be wrong; see the warnings before ngspice's output");
        }
        Ok(())
    }
}

/// A raw file starts with the title of the deck that made it.
fn title_line(raw: &[u8]) -> Option<&[u8]> {
    raw.split(|&byte| byte == b'\n').next()
}
