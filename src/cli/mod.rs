//! Argument handling: one file per command.

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};
use out::OutArgs;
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

mod card;
mod cards;
mod columns;
mod compare;
mod design;
mod fit;
mod inspect;
mod kit;
mod measured;
mod out;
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
    Kit => kit,
    Inspect => inspect,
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

/// Runs the `acmos` command on the arguments of this process.
pub fn main() -> ExitCode {
    stop_quietly_on_closed_pipe();
    match Cli::parse().command.run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            inspect::advice(&error, &Cli::command().get_matches()).inspect(|advice| eprintln!("{advice}"));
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
