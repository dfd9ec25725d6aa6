//! `acmos run`.

use super::card::PluginArgs;
use crate::io::output;
use crate::spice::{Batch, Findings};
use anyhow::{Result, ensure};
use std::path::PathBuf;

/// Run an ngspice deck with the plugin loaded; fail if an analysis fails
#[derive(clap::Args)]
pub struct Args {
    /// The deck, with dot analyses or a .control block
    deck: PathBuf,
    /// Save the vectors of the dot analyses as an ngspice raw file, instead of printing them
    #[arg(long, value_name = "FILE")]
    raw: Option<PathBuf>,
    /// Replace the --raw file even if it is not an earlier result of this deck
    #[arg(long, requires = "raw")]
    force: bool,
    /// Do not simulate a deck that draws warnings
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    plugins: PluginArgs,
}

pub fn run(args: Args) -> Result<()> {
    let deck = args.deck.display();
    let batch = Batch::read(&args.deck)?;
    let Findings { mistakes, notes } = batch.findings();
    notes.iter().for_each(|note| eprintln!("note: {note}"));
    mistakes.iter().for_each(|mistake| eprintln!("warning: {mistake}"));
    ensure!(mistakes.is_empty() || !args.strict, "{deck}: not simulated, because of --strict");
    ensure!(
        args.raw.is_none() || batch.has_dot_analyses(),
        "{deck}: --raw saves dot analyses such as .tran, and there are none. In a .control block, use write"
    );

    let vectors = batch.run(&args.plugins.ngspice()?, args.raw.is_some())?;
    if let Some((path, vectors)) = args.raw.zip(vectors) {
        output::write_file(&path, &vectors, |old| args.force || title_line(old) == title_line(&vectors))?;
    } else if batch.discards_results() {
        eprintln!(
            "note: {deck} prints nothing. Add a .print or .meas line, or save the vectors with --raw FILE"
        );
    }
    if !mistakes.is_empty() {
        eprintln!("warning: the results may be wrong; see the warnings before ngspice's output");
    }
    Ok(())
}

/// A raw file starts with the title of the deck that made it.
fn title_line(raw: &[u8]) -> Option<&[u8]> {
    raw.split(|&byte| byte == b'\n').next()
}
