//! The decks of one run: the user's, and those that its commands `source`.

use super::command::ControlLine;
use crate::io::text::FileError;
use crate::io::text::excerpt;
use crate::spice::{Netlist, SourceLine};
use std::path::{Path, PathBuf};

pub struct Sources<'a> {
    top: &'a Netlist,
    sourced: Vec<Netlist>,
}

impl<'a> Sources<'a> {
    /// `warnings` gets the files whose names only ngspice can work out.
    pub fn find(top: &'a Netlist, warnings: &mut Vec<FileError>) -> Result<Self, FileError> {
        let (mut all, mut next) = (Self { top, sourced: Vec::new() }, 0);
        loop {
            let Some(deck) = all.decks().nth(next) else { return Ok(all) };
            let mut found = Vec::new();
            for line in deck.command_lines() {
                let command = ControlLine::new(&line.text);
                for name in command.arguments().filter(|_| command.keyword == "source") {
                    match all.locate(&line, name) {
                        Some(file) => found.push(file),
                        None => warnings.push(FileError::at(
                            line.file,
                            line.number,
                            format!(
                                "cannot tell which file {} is, so its transistors stay the foundry's",
                                excerpt(name)
                            ),
                        )),
                    }
                }
            }
            for file in found {
                if all.position(&file).is_none() {
                    all.sourced.push(Netlist::deck(&file)?);
                }
            }
            next += 1;
        }
    }

    /// The user's deck comes first.
    pub fn decks(&self) -> impl Iterator<Item = &Netlist> {
        std::iter::once(self.top).chain(&self.sourced)
    }

    /// The file that a command means by `name`.
    pub fn locate(&self, line: &SourceLine, name: &str) -> Option<PathBuf> {
        let name = name.trim_matches(['"', '\'']);
        match name.strip_prefix("$inputdir/") {
            Some(rest) => Some(line.file.with_file_name(rest)).filter(|file| file.exists()),
            None => self.top.search.locate(line.file, name).ok(),
        }
    }

    /// Its position among [`Self::decks`].
    pub fn position(&self, file: &Path) -> Option<usize> {
        let file = file.canonicalize().ok()?;
        self.decks().position(|deck| deck.files[0].canonicalize().is_ok_and(|known| known == file))
    }
}
