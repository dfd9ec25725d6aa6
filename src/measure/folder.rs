//! Reading the files and folders that a user names.

use super::file::{extension, parse_bytes};
use super::refusal::Refusal;
use super::{Hints, MeasuredTable, network_files, touchstone, workbook};
use crate::io::text::{self, FileError};
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

#[derive(Default)]
pub struct FoundTables {
    /// In the order given, and by name inside a folder.
    pub tables: Vec<MeasuredTable>,
    /// What was passed over inside folders.
    pub notes: Vec<String>,
}

/// Reads each file, and every measurement file in and below each folder, once.
pub fn read_all(paths: &[PathBuf], hints: &Hints) -> Result<FoundTables, FileError> {
    let (found, damaged) = read_each(paths, hints);
    damaged.into_iter().next().map_or(Ok(found), Err)
}

/// The same, but goes on after a file that is refused.
pub fn read_each(paths: &[PathBuf], hints: &Hints) -> (FoundTables, Vec<FileError>) {
    let mut walk = Walk { hints: hints.clone(), ..Walk::default() };
    for path in paths {
        let outcome = walk.given(path);
        walk.damaged.extend(outcome.err());
    }
    (walk.files, walk.damaged)
}

#[derive(Default)]
struct Walk {
    hints: Hints,
    files: FoundTables,
    seen: BTreeSet<PathBuf>,
    seen_twice: usize,
    measurements: usize,
    damaged: Vec<FileError>,
}

impl Walk {
    fn given(&mut self, path: &Path) -> Result<(), FileError> {
        let (before, notes_before) = (self.measurements, self.files.notes.len());
        if path.is_dir() {
            self.folder(path)?;
            if self.measurements == before && self.seen_twice == 0 {
                let skipped = self.files.notes[notes_before..].iter().take(10);
                let skipped: String = skipped.map(|note| format!("\n  {note}")).collect();
                return Err(FileError::new(
                    path,
                    format!("the folder holds no measurements that can be read{skipped}"),
                ));
            }
        } else if self.is_new(path) {
            self.files.tables.extend(parse_bytes(path, &text::read_bytes(path)?, &self.hints)?);
        }
        Ok(())
    }

    /// False for a path that was given twice or that a link leads back to.
    fn is_new(&mut self, path: &Path) -> bool {
        let is_new = self.seen.insert(fs::canonicalize(path).unwrap_or_else(|_| path.to_owned()));
        self.seen_twice += usize::from(!is_new);
        is_new
    }

    fn folder(&mut self, dir: &Path) -> Result<(), FileError> {
        if !self.is_new(dir) {
            return Ok(());
        }
        let entries = fs::read_dir(dir).and_then(|list| list.map(|entry| Ok(entry?.path())).collect());
        let mut paths: Vec<PathBuf> =
            entries.map_err(|e| FileError::new(dir, format!("cannot read the folder: {e}")))?;
        paths.sort();
        // Hidden files, and the lock files of spreadsheets.
        paths.retain(|path| {
            !path.file_name().is_some_and(|name| name.to_string_lossy().starts_with(['.', '~']))
        });
        for path in paths {
            if path.join(crate::io::output::MANIFEST).exists() {
                self.skip(&path, "it holds results of acmos; name it to read it");
            } else if path.is_dir() {
                self.folder(&path)?;
            } else if path.is_file()
                && let Err(error) = self.file(&path)
            {
                self.damaged.push(error);
                self.measurements += 1;
            }
        }
        Ok(())
    }

    fn file(&mut self, path: &Path) -> Result<(), FileError> {
        let extension = extension(path);
        let ports = touchstone::ports_of(&extension);
        let is_workbook = workbook::EXTENSIONS.contains(&extension.as_str());
        if ports.is_some_and(|ports| ports != 2) {
            self.skip(path, "it is not a two-port");
        } else if is_workbook && path.with_extension("csv").is_file() {
            self.skip(path, "a CSV file of the same name stands beside it; name it to read it");
        } else if (ports.is_some()
            || is_workbook
            || network_files::is_extension(&extension)
            || extension == "raw"
            || ["mdm", "ts", "csv", "tsv", "txt", "dat"].contains(&extension.as_str()))
            && self.is_new(path)
        {
            match text::read_bytes(path)
                .map_err(Refusal::from)
                .and_then(|bytes| parse_bytes(path, &bytes, &self.hints))
            {
                Ok(tables) => {
                    self.files.tables.extend(tables);
                    self.measurements += 1;
                }
                Err(Refusal::NoMeasurement(error)) => self.skip(path, &error.message),
                // Many programs write files of this name.
                Err(Refusal::Damaged(error)) if extension == "raw" => self.skip(path, &error.message),
                Err(Refusal::Damaged(error)) => return Err(error),
            }
        }
        Ok(())
    }

    fn skip(&mut self, path: &Path, reason: &str) {
        self.files.notes.push(format!("skipped {}: {reason}", path.display()));
    }
}
