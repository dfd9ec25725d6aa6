//! From rows over frequency and bias to one row for each bias, with its two-ports.

use super::assemble::Block;
use super::{Dimension, MeasuredColumn, NetworkSet};
use crate::io::text::FileError;
use crate::rf::{Complex, Matrix, Network, ParameterSet};
use std::collections::BTreeMap;
use std::path::Path;

/// Splits `r:s(1,2)` into the output's name and the position among its eight real numbers.
fn matrix_entry(column: &str) -> Option<(&str, usize)> {
    let (part, rest) = column.split_once(':')?;
    let (name, indices) = rest.split_once('(')?;
    let entry = ["1,1)", "1,2)", "2,1)", "2,2)"].iter().position(|known| *known == indices)?;
    Some((name, 2 * entry + ["r", "i"].iter().position(|known| *known == part)?))
}

pub fn has_networks(block: &Block) -> bool {
    block.columns.iter().any(|column| matrix_entry(&column.name).is_some())
}

/// The columns that are no output tell the biases apart. `two_port` gives a matrix's spelling and parameter set.
pub fn fold_frequencies<'a>(
    path: &Path,
    all: Block,
    is_output: impl Fn(&MeasuredColumn) -> bool,
    two_port: impl Fn(&str) -> Option<(&'a str, ParameterSet)>,
) -> Result<Block, FileError> {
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
        let inputs = scalars.iter().filter(|column| !is_output(column));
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
        let (Some(parts), Some((spelling, kind))) = (parts, two_port(name)) else { continue };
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
        devices: biases.iter().filter_map(|rows| all.devices.get(rows[0]).cloned()).collect(),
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
