//! `--out DIR` and `--force`.

use crate::io::output::Folder;
use anyhow::Result;
use std::path::PathBuf;

/// The options of every command that writes a folder of results.
#[derive(clap::Args)]
pub struct OutArgs {
    /// Folder for the results
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Also replace files there that acmos did not write, or that were edited since
    #[arg(long)]
    force: bool,
}

impl OutArgs {
    pub fn folder(&self) -> Result<Folder> {
        Folder::open(&self.out, self.force)
    }

    /// Writes ready-made files and lists them.
    pub fn write_all(&self, files: &[(&str, &str)]) -> Result<()> {
        let mut folder = self.folder()?;
        files.iter().for_each(|&(name, text)| folder.add(name, text));
        folder.commit()?;
        files.iter().for_each(|(name, _)| eprintln!("Wrote {}", self.out.join(name).display()));
        Ok(())
    }
}

/// The same, for a command that may only print.
#[derive(clap::Args)]
pub struct OptionalOutArgs {
    /// Folder for the report [default: only print]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Also replace files there that acmos did not write, or that were edited since
    #[arg(long, requires = "out")]
    force: bool,
}

impl OptionalOutArgs {
    pub fn folder(&self) -> Result<Option<Folder>> {
        self.out.as_ref().map(|dir| Folder::open(dir, self.force)).transpose()
    }
}
