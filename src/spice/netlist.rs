//! Reads a deck or a card file together with everything that it includes.

use super::statement::{self, Statement};
use crate::io::text::{self, FileError};
use std::path::{Path, PathBuf};

/// The statements that ngspice would see.
#[derive(Default)]
pub struct Netlist {
    pub statements: Vec<Statement>,
    /// The lines of `.control` blocks.
    pub commands: Vec<Statement>,
    /// The `.lib` sections that the top file defines.
    pub sections: Vec<String>,
    /// The includes that could not be followed.
    pub unread: Vec<FileError>,
    /// Every file that was read, the top one first.
    pub files: Vec<PathBuf>,
    /// The files and sections being read, to catch a loop.
    open: Vec<(PathBuf, Option<String>)>,
}

impl Netlist {
    /// Reads a deck, whose first line is its title.
    pub fn deck(path: &Path) -> Result<Self, FileError> {
        let mut netlist = Self::default();
        netlist.read(path, None, 1)?;
        Ok(netlist)
    }

    /// Reads a file as `.include` does, or one section of it as `.lib` does.
    pub fn library(path: &Path, section: Option<&str>) -> Result<Self, FileError> {
        let mut netlist = Self::default();
        netlist.read(path, section, 0)?;
        Ok(netlist)
    }

    fn read(&mut self, path: &Path, section: Option<&str>, skipped_lines: usize) -> Result<(), FileError> {
        let key = (path.canonicalize().unwrap_or_else(|_| path.to_owned()), section.map(str::to_lowercase));
        if self.open.contains(&key) {
            return Err(FileError::new(path, "includes itself"));
        }
        let statements = statement::split(path, &text::read(path)?, skipped_lines);
        if !self.files.iter().any(|file| file == path) {
            self.files.push(path.to_owned());
        }
        let wanted = key.1.clone();
        self.open.push(key);
        let (mut current, mut found, mut in_control) = (None, wanted.is_none(), false);
        for statement in statements {
            let keyword = statement.keyword();
            match (keyword.as_str(), statement.arguments().as_slice()) {
                (".lib", [name]) => {
                    current = Some(name.to_lowercase());
                    found |= current == wanted;
                    self.sections.extend(current.clone().filter(|_| self.open.len() == 1));
                }
                (".endl", _) => current = None,
                _ if current != wanted => {}
                (".control", _) => in_control = true,
                (".endc", _) => in_control = false,
                _ if in_control => self.commands.push(statement),
                (".lib", [file, section, ..]) => self.include(&statement, file, Some(section)),
                (_, [file, ..]) if keyword.starts_with(".inc") => self.include(&statement, file, None),
                _ => self.statements.push(statement),
            }
        }
        self.open.pop();
        let missing = || FileError::new(path, format!("has no section {}", wanted.unwrap_or_default()));
        found.then_some(()).ok_or_else(missing)
    }

    fn include(&mut self, statement: &Statement, file: &str, section: Option<&str>) {
        if let Err(error) = self.read(&locate(statement, file), section, 0) {
            self.unread.push(statement.error(error));
        }
    }
}

/// The file that `statement` means by `name`. As in ngspice, the working folder comes before the
/// folder of the statement's own file, and a path may start with `~` or `$VARIABLE`.
pub fn locate(statement: &Statement, name: &str) -> PathBuf {
    let expanded = name.split_once('/').and_then(|(first, rest)| {
        let variable = if first == "~" { "HOME" } else { first.strip_prefix('$')? };
        Some(Path::new(&std::env::var_os(variable)?).join(rest.trim_start_matches('/')))
    });
    let path = expanded.unwrap_or_else(|| name.into());
    match statement.file.parent() {
        Some(folder) if !path.exists() => folder.join(path),
        _ => path,
    }
}
