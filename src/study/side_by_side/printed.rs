//! The numbers that a deck prints as `name = value`, as `meas` and `print` do.

use crate::report::{Column, Table};
use std::collections::HashMap;

pub const IN_THE_TERMINAL: usize = 12;

/// A name, with the foundry's value and ours. A measurement can fail in one run alone.
pub type PrintedPair = (String, [Option<f64>; 2]);

pub fn pairs(foundry: &str, ours: &str) -> Vec<PrintedPair> {
    let (mut pairs, mut positions) = (Vec::<PrintedPair>::new(), HashMap::new());
    for (run, output) in [foundry, ours].into_iter().enumerate() {
        let mut counts = HashMap::new();
        for (name, value) in output.split(['\n', '\r']).filter_map(named_value) {
            let count = *counts.entry(name).and_modify(|count| *count += 1).or_insert(1);
            let position = *positions.entry((name, count)).or_insert_with(|| {
                pairs.push((if count > 1 { format!("{name} ({count})") } else { name.into() }, [None; 2]));
                pairs.len() - 1
            });
            pairs[position].1[run] = Some(value);
        }
    }
    pairs
}

/// ngspice's own statistics have spaces in their names, or a unit after the number.
fn named_value(line: &str) -> Option<(&str, f64)> {
    let (name, rest) = line.split_once('=')?;
    let (number, rest) = rest.trim().split_once(' ').unwrap_or((rest.trim(), ""));
    let is_result = name.split_whitespace().count() == 1 && (rest.is_empty() || rest.contains('='));
    Some((name.trim(), number.parse().ok().filter(|_| is_result)?))
}

pub fn table(pairs: &[PrintedPair]) -> Table {
    let mut table = Table::new([
        Column::text("name", "Value"),
        Column::number("foundry", "Foundry", ""),
        Column::number("acmos", "acmos", ""),
        Column::number("difference_percent", "Difference", "%").decimals(2),
    ]);
    for (name, [theirs, ours]) in pairs {
        let percent = theirs.zip(*ours).map(|(theirs, ours)| 100.0 * (ours - theirs) / theirs.abs());
        table.row([name.as_str().into(), (*theirs).into(), (*ours).into(), percent.into()]);
    }
    table
}
