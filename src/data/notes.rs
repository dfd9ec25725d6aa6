//! What the user is told about the files.

use crate::report::Page;
use std::path::{Path, PathBuf};

/// What was assumed or left out, each with the files that it concerns.
#[derive(Clone, Debug, Default)]
pub struct Notes(Vec<(String, Vec<PathBuf>)>);

impl Notes {
    pub fn general(&mut self, text: impl Into<String>) {
        self.entry(text.into());
    }

    pub fn about(&mut self, file: &Path, text: impl Into<String>) {
        let files = self.entry(text.into());
        if !files.iter().any(|known| known == file) {
            files.push(file.to_owned());
        }
    }

    fn entry(&mut self, text: String) -> &mut Vec<PathBuf> {
        let index = self.0.iter().position(|(known, _)| *known == text).unwrap_or_else(|| {
            self.0.push((text, Vec::new()));
            self.0.len() - 1
        });
        &mut self.0[index].1
    }

    /// Tells the user, on standard error and on the page.
    pub fn show(&self, page: &mut Page) {
        if !self.0.is_empty() {
            page.heading("Assumed or left out");
        }
        for line in self.lines() {
            eprintln!("note: {}", line.replace(char::is_control, " "));
            page.note(&line);
        }
    }

    pub fn lines(&self) -> impl Iterator<Item = String> {
        let name = |path: &PathBuf| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        self.0.iter().map(move |(text, files)| match files.as_slice() {
            [] => text.clone(),
            [only] => format!("{text} ({})", name(only)),
            [first, rest @ ..] => format!("{text} ({} and {} more)", name(first), rest.len()),
        })
    }
}
