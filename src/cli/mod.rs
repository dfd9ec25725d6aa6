//! Argument handling: one file per command.

use clap::{Parser, Subcommand};
use std::process::ExitCode;

#[derive(Parser)]
#[command(name = "acmos", version, about)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {}

/// Runs the `acmos` command on the arguments of this process.
pub fn main() -> ExitCode {
    Cli::parse();
    ExitCode::SUCCESS
}
