//! MDIF files: blocks of two-port data or noise parameters, each under the variables that were set for it.

use super::assemble::Parsed;
use super::limits::HEADER_SEARCH;
use super::mdif_block::{MdifBlock, without_type};
use super::network_rows::{MOST_VARIABLES, known_variable, note_unknown, variable_value};
use super::notes::note;
use super::text_values::TextValues;
use crate::io::text::{FileError, excerpt};
use std::path::Path;

/// Whether the first block starts with the names of its columns or an option line.
pub fn is_mdif(text: &str) -> bool {
    let lines = text.lines().take(HEADER_SEARCH).map(|line| split(line).0);
    let mut lines = lines.filter(|line| !line.is_empty() && keyword(line).0 != "var");
    lines.any(|line| keyword(line).0 == "begin")
        && lines.next().is_some_and(|line| line.starts_with(['%', '#']))
}

/// The content of a line, and its comment.
fn split(line: &str) -> (&str, &str) {
    let line = line.trim();
    match line.split_once('!') {
        _ if keyword(line).0 == "rem" => ("", line),
        Some((content, comment)) => (content.trim(), comment),
        None => (line, ""),
    }
}

fn keyword(line: &str) -> (String, &str) {
    let (first, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    (first.to_ascii_lowercase(), rest.trim())
}

#[derive(Default)]
struct MdifReader {
    parsed: Parsed,
    stated: TextValues,
    /// Each holds until it is set again.
    variables: Vec<(String, f64)>,
    /// Those of the last two-port, while a noise block may still follow it.
    awaiting_noise: Option<Vec<(String, f64)>>,
    block: Option<MdifBlock>,
}

pub fn parse(path: &Path, text: &str) -> Result<Parsed, FileError> {
    let (mut reader, mut last_line) = (MdifReader::default(), 1);
    for (line, (content, comment)) in (1..).zip(text.lines().map(split)) {
        let error = |message: String| FileError::at(path, line, message);
        if !comment.is_empty() {
            reader.stated.update(&TextValues::in_text(comment));
        }
        let (keyword, rest) = keyword(content);
        match (keyword.as_str(), &mut reader.block) {
            ("", _) => continue,
            ("var", _) => reader.set_variable(rest).map_err(error)?,
            ("begin", None) => reader.block = Some(MdifBlock::new(line, rest)),
            ("begin", Some(_)) => return Err(error("END is missing before this BEGIN".into())),
            ("end", Some(block)) => {
                block.check_complete().map_err(error)?;
                reader.end_block(path)?;
            }
            (_, Some(block)) => block.read(line, content).map_err(error)?,
            (_, None) if content.starts_with('#') => reader.stated.update(&TextValues::in_text(content)),
            (_, None) => return Err(error(format!("expected VAR or BEGIN, not '{}'", excerpt(content)))),
        }
        last_line = line;
    }
    let ends_with_variable =
        text.lines().nth(last_line - 1).is_some_and(|line| keyword(split(line).0).0 == "var");
    if reader.block.is_some() || ends_with_variable {
        Err(FileError::at(path, last_line, "the file ends before END: it is cut off"))
    } else if reader.parsed.blocks.is_empty() {
        Err(FileError::at(path, last_line, "no block holds a frequency and S-, Y- or Z-parameters"))
    } else {
        Ok(reader.parsed)
    }
}

impl MdifReader {
    fn set_variable(&mut self, text: &str) -> Result<(), String> {
        let (name, value) = text.split_once('=').ok_or("expected a line like 'VAR Vgs = 0.8'")?;
        let name = without_type(name.trim()).0.trim().trim_matches('"');
        self.variables.retain(|(known, _)| !known.eq_ignore_ascii_case(name));
        match variable_value(name, value) {
            _ if self.variables.len() == MOST_VARIABLES => {
                return Err(format!("more than {MOST_VARIABLES} variables"));
            }
            Ok(value) => self.variables.push((name.to_owned(), value)),
            Err(message) if known_variable(name).is_some() => return Err(message),
            Err(_) => note_unknown(name, &mut self.parsed.notes),
        }
        self.variables.sort_by(|a, b| a.0.cmp(&b.0));
        Ok(())
    }

    fn end_block(&mut self, path: &Path) -> Result<(), FileError> {
        let Some(block) = self.block.take() else { return Ok(()) };
        let (line, notes) = (block.line, &mut self.parsed.notes);
        let error = |message: String| FileError::at(path, line, message);
        if block.is_noise() {
            let is_awaited = self.awaiting_noise.take().as_ref() == Some(&self.variables);
            let last = self.parsed.blocks.last_mut().filter(|_| is_awaited);
            let Some([network]) = last.map(|block| &mut block.networks[0].networks[..]) else {
                return Err(error("a noise block must follow the one two-port that it belongs to".into()));
            };
            network.noise = block.into_noise().map_err(error)?;
            return Ok(());
        }
        let rows = if block.is_skipped() { None } else { Some(block.into_rows(notes).map_err(error)?) };
        let Some(mut rows) = rows.filter(|rows| rows.has_parameters()) else {
            note(notes, "a block without two-port parameters against frequency was skipped");
            return Ok(());
        };
        rows.stated = self.stated.clone();
        for (name, value) in &self.variables {
            rows.add_variable(name, vec![*value; rows.lines.len()], notes).map_err(error)?;
        }
        self.parsed.blocks.push(rows.fold(path, line)?);
        self.awaiting_noise = Some(self.variables.clone());
        Ok(())
    }
}
