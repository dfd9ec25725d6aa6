//! Argument handling: one file per command.

use crate::io::embedded::Files;
use crate::io::output::Folder;
use anyhow::Result;
use clap::{Parser, Subcommand};
use std::path::PathBuf;
use std::process::ExitCode;

/// Registers each command: `Variant => module`, where the module has `Args` and `run(Args)`.
/// The doc comment of `Args` is the command's help.
macro_rules! commands {
    ($($variant:ident => $module:ident,)*) => {
        #[derive(Subcommand)]
        enum Command {
            $($variant(Box<$module::Args>),)*
        }

        impl Command {
            fn run(self) -> Result<()> {
                match self {
                    $(Self::$variant(args) => $module::run(*args),)*
                }
            }
        }
    };
}

mod cards;
mod compare;
mod design;
mod fit;
mod measured;
mod overlap;
mod papers;
mod plugin;
mod rf;
mod run;
mod sparams;
mod sweep;
mod symbols;
mod verilog_a;

commands! {
    Plugin => plugin,
    VerilogA => verilog_a,
    Cards => cards,
    Symbols => symbols,
    Run => run,
    Fit => fit,
    Compare => compare,
    Overlap => overlap,
    Rf => rf,
    Sparams => sparams,
    Design => design,
    Papers => papers,
}

#[derive(Parser)]
#[command(name = "acmos", version, about)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

/// The options of every command that writes a folder of results.
#[derive(clap::Args)]
struct OutArgs {
    /// Folder for the results
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Also replace files there that acmos did not write, or that were edited since
    #[arg(long)]
    force: bool,
}

impl OutArgs {
    fn folder(&self) -> Result<Folder> {
        Folder::open(&self.out, self.force)
    }

    /// Writes ready-made files and lists them.
    fn write_all(&self, files: Files) -> Result<()> {
        let mut folder = self.folder()?;
        files.iter().for_each(|&(name, text)| folder.add(name, text));
        folder.commit()?;
        files.iter().for_each(|(name, _)| eprintln!("Wrote {}", self.out.join(name).display()));
        Ok(())
    }
}

/// Runs the `acmos` command on the arguments of this process.
pub fn main() -> ExitCode {
    stop_quietly_on_closed_pipe();
    match Cli::parse().command.run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

/// `println!` panics when its reader has gone, as in `acmos ... | head`.
fn stop_quietly_on_closed_pipe() {
    const KILLED_BY_SIGPIPE: i32 = 128 + 13;
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        let message = panic.payload().downcast_ref::<String>();
        if message.is_some_and(|text| text.starts_with("failed printing") && text.contains("Broken pipe")) {
            std::process::exit(KILLED_BY_SIGPIPE);
        }
        report(panic);
    }));
}
