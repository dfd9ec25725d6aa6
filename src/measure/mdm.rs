//! IC-CAP's MDM files: a header that declares inputs and outputs, then one block for each outer sweep value.

use super::assemble::{Block, Parsed};
use super::limits::OVERFLOW;
use super::mdm_header::{Header, value};
use super::notes::note;
use super::{Dimension, MeasuredColumn, NetworkSet};
use crate::io::text::{FileError, excerpt};
use crate::rf::{Complex, Matrix, Network, ParameterSet};
use std::collections::BTreeMap;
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
    let has_networks =
        blocks.iter().any(|block| block.columns.iter().any(|c| matrix_entry(&c.name).is_some()));
    parsed.blocks = if has_networks { vec![fold_frequencies(path, &header, blocks)?] } else { blocks };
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

/// Splits `r:s(1,2)` into the output's name and the position among its eight real numbers.
fn matrix_entry(column: &str) -> Option<(&str, usize)> {
    let (part, rest) = column.split_once(':')?;
    let (name, indices) = rest.split_once('(')?;
    let entry = ["1,1)", "1,2)", "2,1)", "2,2)"].iter().position(|known| *known == indices)?;
    Some((name, 2 * entry + ["r", "i"].iter().position(|known| *known == part)?))
}

/// Turns rows over frequency and bias into one row for each bias, with its networks.
fn fold_frequencies(path: &Path, header: &Header, blocks: Vec<Block>) -> Result<Block, FileError> {
    let mut blocks = blocks.into_iter();
    let mut all = blocks.next().unwrap_or_default();
    for block in blocks {
        if !all.columns.iter().map(|c| &c.name).eq(block.columns.iter().map(|c| &c.name)) {
            return Err(FileError::at(path, block.lines[0], "this block has other columns than the first"));
        }
        all.columns.iter_mut().zip(block.columns).for_each(|(to, from)| to.values.extend(from.values));
        all.lines.extend(block.lines);
    }
    let error = |message: &str| FileError::at(path, all.lines[0], message);
    let freq = all.columns.iter().find(|column| column.quantity == Dimension::Frequency);
    let freq = &freq.ok_or_else(|| error("the two-port data has no frequency"))?.values;
    if all.columns.iter().any(|column| column.name.ends_with("(3,3)")) {
        return Err(error("the data has more than two ports"));
    }
    let scalars: Vec<&MeasuredColumn> =
        all.columns.iter().filter(|c| c.quantity != Dimension::Frequency && !c.name.contains(':')).collect();

    let mut biases: Vec<Vec<usize>> = Vec::new();
    let mut index_of = BTreeMap::new();
    for row in 0..all.lines.len() {
        let inputs = scalars.iter().filter(|column| !header.is_output(&column.name));
        let key: Vec<u64> = inputs.map(|column| column.values[row].to_bits()).collect();
        let index = index_of.entry(key).or_insert(biases.len());
        // The same bias may be measured twice.
        if biases.get(*index).is_none_or(|rows| freq[rows[0]] == freq[row]) {
            *index = biases.len();
            biases.push(Vec::new());
        }
        biases[*index].push(row);
    }
    for rows in &mut biases {
        rows.sort_by(|&a, &b| freq[a].total_cmp(&freq[b]));
        let repeated = rows.windows(2).find(|pair| freq[pair[0]] == freq[pair[1]]).map(|pair| pair[1]);
        if let Some(row) = repeated.or(Some(rows[0]).filter(|&row| freq[row] < 0.0)) {
            return Err(FileError::at(path, all.lines[row], "this frequency is repeated or negative"));
        }
    }

    let mut networks = Vec::new();
    for (name, _) in all.columns.iter().filter_map(|c| matrix_entry(&c.name)).filter(|entry| entry.1 == 0) {
        let find = |position| all.columns.iter().find(|c| matrix_entry(&c.name) == Some((name, position)));
        let parts: Option<Vec<&MeasuredColumn>> = (0..8).map(find).collect();
        let (Some(parts), Some((spelling, kind))) = (parts, header.two_port(name)) else { continue };
        let network = |rows: &Vec<usize>| network(kind, rows, freq, &parts);
        networks
            .push(NetworkSet { name: spelling.to_owned(), networks: biases.iter().map(network).collect() });
    }
    if networks.is_empty() {
        return Err(error("no output has all four S-, Y-, Z- or H-parameters of a two-port"));
    }
    let first_rows = |c: &&MeasuredColumn| MeasuredColumn {
        nodes: c.nodes.clone(),
        compliance: c.compliance,
        ..MeasuredColumn::new(&c.name, c.quantity, biases.iter().map(|rows| c.values[rows[0]]).collect())
    };
    Ok(Block {
        lines: biases.iter().map(|rows| all.lines[rows[0]]).collect(),
        columns: scalars.iter().map(first_rows).filter(|c| c.values.iter().all(|v| v.is_finite())).collect(),
        stated: all.stated,
        networks,
    })
}

fn network(kind: ParameterSet, rows: &[usize], freq: &[f64], parts: &[&MeasuredColumn]) -> Network {
    let entry = |index: usize, row: usize| {
        Complex::new(parts[2 * index].values[row], parts[2 * index + 1].values[row])
    };
    Network::new(
        kind,
        rows.iter().map(|&r| (freq[r], Matrix::new(entry(0, r), entry(1, r), entry(2, r), entry(3, r)))),
    )
}
