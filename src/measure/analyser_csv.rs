//! The habits of network analysers' CSV files, which are put into the form of any other table line for line.

use super::limits::HEADER_SEARCH;
use super::port_names::part_named;
use crate::io::text::{FileError, excerpt};
use std::path::Path;

/// The row that names an analyser's traces.
struct TraceHeader {
    /// Counted from 0.
    index: usize,
    separator: char,
    /// As any table would name them, with the frequency only once.
    names: Vec<String>,
    /// The columns of frequencies; each trace may have its own.
    frequencies: Vec<usize>,
    /// Whether the rows stand between `BEGIN` and `END`.
    is_framed: bool,
}

/// Whether the file needs [`as_plain_table`].
pub fn is_analyser_csv(text: &str) -> bool {
    TraceHeader::find(text).is_some()
}

/// Why an analyser's export cannot give a two-port, if it is of such a kind.
pub fn lacks_two_port(text: &str) -> Option<&'static str> {
    if super::touchstone::is_touchstone(text) {
        return None;
    }
    let is_single = |line: &str| {
        let line = line.to_ascii_lowercase();
        line.starts_with("freq") && line.contains("formatted data") || line.starts_with("! data unit")
    };
    text.lines().take(100).any(|line| is_single(line.trim_matches(['"', ' ']))).then_some(
        "it holds the traces of an analyser's screen, not four complex S-parameters: save a Touchstone file (.s2p)",
    )
}

pub fn as_plain_table(path: &Path, text: &str) -> Result<String, FileError> {
    let Some(header) = TraceHeader::find(text) else { return Ok(text.to_owned()) };
    if !header.names.iter().any(|name| part_named(name).is_some()) {
        let message =
            "no '!PARAMETER:' line says which S-parameter each trace is, with its phase or imaginary part";
        return Err(FileError::at(path, header.index + 1, message));
    }
    let original = text.lines().nth(header.index);
    let (mut table, mut open_frame) = (String::with_capacity(text.len()), None);
    for (index, line) in text.lines().enumerate() {
        match frame_word(line) {
            Some(begins) if header.is_framed => open_frame = begins.then_some(index + 1),
            _ if Some(line) == original => table += &header.names.join(&header.separator.to_string()),
            _ if index < header.index => table += line,
            _ => {
                header.check_frequencies(line).map_err(|message| FileError::at(path, index + 1, message))?;
                table += line;
            }
        }
        table.push('\n');
    }
    if !text.ends_with('\n') {
        table.pop();
    }
    match open_frame {
        Some(line) => Err(FileError::at(path, line, "this BEGIN has no END: the file is cut off")),
        None => Ok(table),
    }
}

/// True for `BEGIN`, and false for `END`.
fn frame_word(line: &str) -> Option<bool> {
    let word = line.trim_start().split([' ', '\t', ',', ';']).next()?.trim_matches('"');
    ["end", "begin"].iter().position(|known| word.eq_ignore_ascii_case(known)).map(|place| place == 1)
}

fn cells(line: &str, separator: char) -> impl Iterator<Item = &str> {
    line.split(separator).map(|cell| cell.trim().trim_matches('"').trim())
}

impl TraceHeader {
    fn find(text: &str) -> Option<Self> {
        let (mut parameters, mut is_framed) = (Vec::new(), false);
        for (index, line) in
            text.lines().enumerate().take(HEADER_SEARCH).filter(|(_, line)| line.len() < 5000)
        {
            let lower = line.to_ascii_lowercase();
            is_framed |= frame_word(line) == Some(true);
            if let Some(list) = lower.trim_start_matches(['!', ' ', '"']).strip_prefix("parameter:") {
                let words = list.split([',', ';', '\t', ' ', '"']);
                parameters = words.filter(|word| !word.is_empty()).map(str::to_owned).collect();
            }
            if !lower.contains("freq") && !lower.contains("stimulus") {
                continue;
            }
            let Some(separator) = [';', '\t', ','].into_iter().find(|&mark| line.contains(mark)) else {
                continue;
            };
            let given: Vec<&str> = cells(&lower, separator).collect();
            let is_numbered = given[0] == "pnt";
            if !is_numbered && !given.iter().any(|cell| part_named(cell).is_some()) {
                continue;
            }
            let name = |cell: &&str| match is_numbered {
                true => numbered_name(cell, &parameters).unwrap_or_else(|| "other".to_owned()),
                false => cell.replace("stimulus", "freq"),
            };
            let mut names: Vec<String> = given.iter().map(name).collect();
            let frequencies: Vec<_> = (0..names.len()).filter(|&at| names[at].starts_with("freq")).collect();
            // Frequencies in different units are left to be refused as two columns of one name.
            for &repeat in frequencies.iter().skip(1) {
                if names[repeat] == names[frequencies[0]] {
                    "other".clone_into(&mut names[repeat]);
                }
            }
            let needs_help = (is_framed || names != given) && !frequencies.is_empty();
            return needs_help.then_some(Self { index, separator, names, frequencies, is_framed });
        }
        None
    }

    fn check_frequencies(&self, line: &str) -> Result<(), String> {
        let row: Vec<&str> = cells(line, self.separator).collect();
        let value = |&column: &usize| row.get(column)?.replace(',', ".").parse::<f64>().ok();
        let mut values = self.frequencies.iter().filter_map(value);
        match values.next() {
            Some(first) if values.any(|other| other != first) => {
                Err(format!("the traces have different frequencies in '{}'", excerpt(line)))
            }
            _ => Ok(()),
        }
    }
}

/// Anritsu's `FREQ2.GHZ`, `LOGMAG2` or `PHASE2.DEG`, whose number is a place among the `parameters`.
fn numbered_name(cell: &str, parameters: &[String]) -> Option<String> {
    let (name, unit) = cell.split_once('.').unwrap_or((cell, ""));
    let part = name.trim_end_matches(|c: char| c.is_ascii_digit());
    if part == "freq" {
        return Some(format!("freq({unit})"));
    }
    let parameter = parameters.get(name[part.len()..].parse::<usize>().ok()?.checked_sub(1)?)?;
    Some(format!("{parameter} {part} {unit}"))
}
