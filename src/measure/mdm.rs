//! IC-CAP's MDM files: a header that declares inputs and outputs, then one block for each outer sweep value.

use super::assemble::{Block, Parsed};
use super::fold::{fold_frequencies, has_networks};
use super::limits::OVERFLOW;
use super::mdm_header::{Header, value};
use super::notes::note;
use super::{Dimension, MeasuredColumn};
use crate::io::text::{FileError, excerpt};
use std::path::Path;

const MAX_CONSTANTS: usize = 32;

pub fn is_mdm(text: &str) -> bool {
    content(text).take(20).any(|(_, line)| line.eq_ignore_ascii_case("begin_header"))
}

/// The numbered lines that are neither blank nor comments.
fn content(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty() && !line.starts_with('!'))
}

pub fn parse(path: &Path, text: &str) -> Result<Parsed, FileError> {
    let last_line = text.lines().count().max(1);
    let cut_off =
        |place: &str| FileError::at(path, last_line, format!("the file ends {place}: it is cut off"));
    let mut lines = content(text);
    if !lines.any(|(_, line)| line.eq_ignore_ascii_case("begin_header")) {
        return Err(FileError::at(path, 1, "this is no MDM file: BEGIN_HEADER is missing"));
    }
    let header = Header::parse(path, &mut lines)?.ok_or_else(|| cut_off("before END_HEADER"))?;
    let mut parsed =
        Parsed { setup: header.setup.clone(), module: header.module.clone(), ..Parsed::default() };
    let mut blocks = Vec::new();
    while let Some((number, line)) = lines.next() {
        if !line.eq_ignore_ascii_case("begin_db") {
            return Err(FileError::at(path, number, format!("expected BEGIN_DB, not '{}'", excerpt(line))));
        }
        let block = read_block(path, &header, &mut lines)?.ok_or_else(|| cut_off("before END_DB"))?;
        if header.rows.is_some_and(|rows| rows != block.lines.len()) {
            note(&mut parsed.notes, "a block has another number of rows than the header declares");
        }
        blocks.push(block);
    }
    if let Some(expected) = header.blocks.filter(|&expected| blocks.len() < expected) {
        return Err(cut_off(&format!(
            "after {} of the {expected} blocks that its header declares",
            blocks.len()
        )));
    }
    if blocks.iter().any(has_networks) {
        let is_output = |column: &MeasuredColumn| header.is_output(&column.name);
        blocks =
            vec![fold_frequencies(path, joined(path, blocks)?, is_output, |name| header.two_port(name))?];
    }
    parsed.blocks = blocks;
    Ok(parsed)
}

/// Reads up to END_DB; `None` if the file ends first.
fn read_block<'a>(
    path: &Path,
    header: &Header,
    lines: &mut impl Iterator<Item = (usize, &'a str)>,
) -> Result<Option<Block>, FileError> {
    let mut block = Block { stated: header.stated.clone(), ..Block::default() };
    let mut constants: Vec<(MeasuredColumn, f64)> = Vec::new();
    for (number, line) in lines {
        let error = |message: String| FileError::at(path, number, message);
        let words: Vec<&str> = line.split_whitespace().collect();
        let keyword = words[0].to_ascii_lowercase();
        if keyword == "end_db" {
            for (column, value) in constants.into_iter().chain(header.constants()) {
                if !block.columns.iter().any(|known| known.name == column.name) {
                    block.columns.push(MeasuredColumn { values: vec![value; block.lines.len()], ..column });
                }
            }
            return if block.lines.is_empty() {
                Err(error("the block has no rows".into()))
            } else {
                Ok(Some(block))
            };
        } else if keyword == "iccap_var" || keyword == "user_var" {
            let [_, name, text] = words[..] else { return Err(error("expected a name and a value".into())) };
            let column = header.column(name);
            match value(text) {
                _ if constants.len() == MAX_CONSTANTS => return Err(error("too many variables".into())),
                Ok(value) => constants.push((column, value)),
                Err(_) if keyword == "user_var" && column.quantity == Dimension::Other => {}
                Err(message) => return Err(error(message)),
            }
        } else if let Some(names) = line.strip_prefix('#').filter(|_| block.columns.is_empty()) {
            block.columns = names.split_whitespace().take(1000).map(|name| header.column(name)).collect();
            let repeats = |(index, c): &(usize, &MeasuredColumn)| {
                block.columns[..*index].iter().any(|b| b.name == c.name)
            };
            if let Some((_, column)) = block.columns.iter().enumerate().find(repeats) {
                return Err(error(format!("two columns stand for {}", excerpt(&column.name))));
            }
        } else if keyword == "begin_db" {
            return Err(error("END_DB is missing before this BEGIN_DB".into()));
        } else if block.columns.is_empty() {
            return Err(error(format!("expected the column names after a #, not '{}'", excerpt(line))));
        } else if words.len() != block.columns.len() {
            return Err(error(format!("expected {} values, found {}", block.columns.len(), words.len())));
        } else {
            for (column, word) in block.columns.iter_mut().zip(words) {
                let read = match value(word) {
                    Ok(value) if value.abs() < OVERFLOW => value,
                    Ok(_) if column.quantity.is_measured() => f64::NAN,
                    Err(_) if column.quantity.is_measured() && word.eq_ignore_ascii_case("nan") => f64::NAN,
                    Ok(_) => return Err(error(format!("'{}' is too large", excerpt(word)))),
                    Err(message) => return Err(error(message)),
                };
                column.values.push(read);
            }
            block.lines.push(number);
        }
    }
    Ok(None)
}

fn joined(path: &Path, blocks: Vec<Block>) -> Result<Block, FileError> {
    let mut blocks = blocks.into_iter();
    let mut all = blocks.next().unwrap_or_default();
    for block in blocks {
        if !all.columns.iter().map(|c| &c.name).eq(block.columns.iter().map(|c| &c.name)) {
            return Err(FileError::at(path, block.lines[0], "this block has other columns than the first"));
        }
        all.columns.iter_mut().zip(block.columns).for_each(|(to, from)| to.values.extend(from.values));
        all.lines.extend(block.lines);
    }
    Ok(all)
}
