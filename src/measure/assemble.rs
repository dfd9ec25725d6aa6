//! From a file's blocks of rows to tables: one for each device, with terminal voltages and sweeps.

use super::notes::note;
use super::path_facts::PathFacts;
use super::text_values::TextValues;
use super::{Dimension, Facts, MeasuredColumn, MeasuredTable, NetworkSet, device_names};
use crate::io::text::FileError;
use std::path::Path;

/// The most devices that one file may hold.
const MAX_TABLES: usize = 2000;

/// Consecutive rows as a parser found them.
#[derive(Default)]
pub struct Block {
    /// The line of each row.
    pub lines: Vec<usize>,
    /// The device of each row, if a column names it.
    pub devices: Vec<String>,
    /// What the text before the rows says.
    pub stated: TextValues,
    /// May hold facts like `w`, and NaN for a measurement that is missing.
    pub columns: Vec<MeasuredColumn>,
    pub networks: Vec<NetworkSet>,
}

/// Everything that a parser found in one file.
#[derive(Default)]
pub struct Parsed {
    pub blocks: Vec<Block>,
    pub setup: String,
    pub module: String,
    pub notes: Vec<String>,
    pub hidden_step: Option<String>,
}

pub fn tables(path: &Path, parsed: Parsed) -> Result<Vec<MeasuredTable>, FileError> {
    let Parsed { blocks, setup, module, mut notes, hidden_step } = parsed;
    let path_facts = PathFacts::of(path);
    let named = &path_facts.values;
    if path_facts.uses_folder {
        note(&mut notes, "the folder's name counts as part of the file name, for the polarity and the size");
    }
    let mut tables: Vec<MeasuredTable> = Vec::new();
    let mut temperatures: Vec<Vec<f64>> = Vec::new();
    for mut block in blocks {
        let stated = block.stated.clone();
        add_stated_bias(&mut block, &stated);
        if add_stated_bias(&mut block, named) {
            note(&mut notes, "a bias was taken from the name of the file or its folder");
        }
        add_stated_frequency(&mut block);
        to_terminals(&mut block.columns);
        let (fact_columns, columns): (Vec<_>, Vec<_>) =
            block.columns.iter().partition(|c| c.quantity.is_fact());
        let mut previous = None;
        let (mut facts, mut device) = (Facts::default(), String::new());
        for (row, &line) in block.lines.iter().enumerate() {
            let name = block.devices.get(row);
            if row == 0
                || name != block.devices.get(row - 1)
                || fact_columns.iter().any(|c| c.values[row] != c.values[row - 1])
            {
                let mut stated = stated.clone();
                name.inspect(|name| stated.update(&device_names::facts(name)));
                device = name.map_or(String::new(), |name| device_names::distinctive(name));
                fact_columns.iter().for_each(|column| stated.set(&column.name, column.values[row]));
                facts = Facts::new(&stated, named, &mut notes).map_err(|e| FileError::at(path, line, e))?;
            }
            let present: Vec<&MeasuredColumn> =
                columns.iter().copied().filter(|c| c.values[row].is_finite()).collect();
            if present.len() < columns.len() && !present.iter().any(|c| c.quantity.is_measured()) {
                note(&mut notes, "rows without a valid reading were left out");
                continue;
            }
            let index = tables.iter().rposition(|table| {
                table.facts.same_device(&facts)
                    && table.device == device
                    && has_shape(table, &present, &block)
            });
            let index = index.unwrap_or_else(|| {
                let table = empty_table(path, line, facts, &present, &block);
                tables.push(MeasuredTable { device: device.clone(), ..table });
                temperatures.push(Vec::new());
                tables.len() - 1
            });
            if index >= MAX_TABLES {
                return Err(FileError::at(path, line, format!("more than {MAX_TABLES} devices in one file")));
            }
            push_row(&mut tables[index], &present, &block.networks, row, previous != Some(index));
            tables[index].lines.push(line);
            temperatures[index].extend(facts.temp);
            previous = Some(index);
        }
    }
    if tables.is_empty() {
        return Err(FileError::new(path, "no row of the file has a valid reading"));
    }
    for (table, mut logged) in tables.iter_mut().zip(temperatures) {
        // The middle one, as the first would depend on the order of the rows.
        logged.sort_by(f64::total_cmp);
        table.facts.temp = logged.get(logged.len() / 2).copied();
        (table.setup, table.module, table.notes) = (setup.clone(), module.clone(), notes.clone());
        table.hidden_step.clone_from(&hidden_step);
        path_facts.report_unclear(table, "the file or its folder");
    }
    Ok(tables)
}

/// The terminals of a voltage like `vg` or `vsb`.
fn terminals(name: &str) -> Option<&str> {
    name.strip_prefix('v')
        .filter(|rest| matches!(rest.len(), 1 | 2) && rest.chars().all(|c| "gdsb".contains(c)))
}

/// Adds a constant column for each stated voltage that no column covers; true if there was one.
fn add_stated_bias(block: &mut Block, stated: &TextValues) -> bool {
    let driven = |name: &str| terminals(name).map(|t| t.chars().find(|&c| c != 's').unwrap_or('s'));
    let before = block.columns.len();
    for (name, quantity, value) in stated.entries().rev() {
        if quantity == Dimension::Voltage && !block.columns.iter().any(|c| driven(&c.name) == driven(name)) {
            block.columns.push(MeasuredColumn::new(name, quantity, vec![value; block.lines.len()]));
        }
    }
    block.columns.len() > before
}

/// Noise against bias may state its one frequency above the rows.
fn add_stated_frequency(block: &mut Block) {
    let has = |name: &str| block.columns.iter().any(|column| column.name == name);
    if let Some(hertz) = block.stated.get("freq").filter(|_| has("sid") && !has("freq")) {
        block.columns.push(MeasuredColumn::new("freq", Dimension::Frequency, vec![hertz; block.lines.len()]));
    }
}

/// Replaces differences like `vgs` or `vsb` by terminal voltages, and `isd` by `id`.
fn to_terminals(columns: &mut Vec<MeasuredColumn>) {
    let is_pair = |c: &MeasuredColumn| terminals(&c.name).is_some_and(|t| t.len() == 2);
    let (mut pairs, mut rest): (Vec<_>, Vec<_>) = columns.drain(..).partition(is_pair);
    while let Some(first) = pairs.first() {
        let ends = |pair: &MeasuredColumn| [&pair.name[1..2], &pair.name[2..]].map(|end| format!("v{end}"));
        let find = |name: &String| rest.iter().position(|column| column.name == *name);
        let Some(index) = pairs.iter().position(|pair| ends(pair).iter().any(|end| find(end).is_some()))
        else {
            let uses_source = pairs.iter().any(|pair| pair.name.contains('s'));
            let reference = if uses_source { "vs".to_owned() } else { ends(first)[1].clone() };
            rest.push(MeasuredColumn::new(&reference, Dimension::Voltage, vec![0.0; first.values.len()]));
            continue;
        };
        let mut pair = pairs.remove(index);
        let [plus, minus] = ends(&pair);
        let (name, known, sign) = match (find(&plus), find(&minus)) {
            (None, Some(known)) => (plus, known, 1.0),
            (Some(known), None) => (minus, known, -1.0),
            _ => continue,
        };
        pair.values
            .iter_mut()
            .zip(&rest[known].values)
            .for_each(|(value, base)| *value = base + sign * *value);
        rest.push(MeasuredColumn { name, ..pair });
    }
    if !rest.iter().any(|column| column.name == "id")
        && let Some(reversed) = rest.iter_mut().find(|column| column.name == "isd")
    {
        "id".clone_into(&mut reversed.name);
        reversed.values.iter_mut().for_each(|value| *value = -*value);
    }
    rest.sort_by_key(|column| (column.quantity != Dimension::Voltage, column.name.clone()));
    *columns = rest;
}

fn has_shape(table: &MeasuredTable, columns: &[&MeasuredColumn], block: &Block) -> bool {
    table.columns.iter().map(|c| &c.name).eq(columns.iter().map(|c| &c.name))
        && table.networks.iter().map(|set| &set.name).eq(block.networks.iter().map(|set| &set.name))
}

fn empty_table(
    path: &Path,
    line: usize,
    facts: Facts,
    columns: &[&MeasuredColumn],
    block: &Block,
) -> MeasuredTable {
    let empty = |c: &&MeasuredColumn| MeasuredColumn {
        compliance: c.compliance.or(block.stated.get("compliance").filter(|_| c.name == "id").map(f64::abs)),
        nodes: c.nodes.clone(),
        ..MeasuredColumn::new(&c.name, c.quantity, Vec::new())
    };
    MeasuredTable {
        path: path.to_owned(),
        file: path.to_owned(),
        line,
        facts,
        setup: String::new(),
        module: String::new(),
        device: String::new(),
        lines: Vec::new(),
        columns: columns.iter().map(empty).collect(),
        sweeps: Vec::new(),
        networks: block
            .networks
            .iter()
            .map(|set| NetworkSet { name: set.name.clone(), networks: Vec::new() })
            .collect(),
        notes: Vec::new(),
        unclear_names: Vec::new(),
        hidden_step: None,
    }
}

fn push_row(
    table: &mut MeasuredTable,
    columns: &[&MeasuredColumn],
    networks: &[NetworkSet],
    row: usize,
    starts_sweep: bool,
) {
    table.columns.iter_mut().zip(columns).for_each(|(to, from)| to.values.push(from.values[row]));
    table
        .networks
        .iter_mut()
        .zip(networks)
        .for_each(|(to, from)| to.networks.push(from.networks[row].clone()));
    let end = table.rows();
    match table.sweeps.last_mut() {
        Some(sweep) if !starts_sweep && continues(&table.columns, sweep.start, end) => sweep.end += 1,
        _ => table.sweeps.push(end..end + 1),
    }
}

/// Whether the step to row `next` goes the same way, among the voltages, as the first step after `start`.
fn continues(columns: &[MeasuredColumn], start: usize, next: usize) -> bool {
    let (mut along, mut first_squared, mut next_squared) = (0.0, 0.0, 0.0);
    for values in columns.iter().filter(|c| c.quantity == Dimension::Voltage).map(|c| &c.values) {
        let (first, step) = (values[start + 1] - values[start], values[next] - values[next - 1]);
        along += first * step;
        first_squared += first * first;
        next_squared += step * step;
    }
    along > 0.99 * (first_squared * next_squared).sqrt()
}
