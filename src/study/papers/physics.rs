//! The tables of the transistors that were simulated from physics, and the cards that were fitted to them.

use super::transistor::read_model;
use crate::measure::{self, MeasuredTable};
use crate::testbench::{BenchBias, Diffusions, Dimensions, Dut, Mounted};
use anyhow::{Context, Result};
use std::path::Path;

/// A file of `tests/physics`, as its name and its text.
macro_rules! carried {
    ($($part:literal),+) => {
        (concat!($($part),+), include_str!(concat!("../../../tests/physics/", $($part),+)))
    };
}

pub(super) use carried;

pub const CARDS: &str = carried!("cards.lib").1;

pub fn table((name, text): (&str, &str)) -> Result<MeasuredTable> {
    measure::parse(Path::new(name), text)?.pop().with_context(|| format!("{name} holds no table"))
}

pub fn column<'a>(table: &'a MeasuredTable, name: &str) -> Result<&'a [f64]> {
    table.values(name).with_context(|| format!("{} has no column {name}", table.path.display()))
}

pub fn biases(table: &MeasuredTable) -> Result<Vec<BenchBias>> {
    let (gate, drain) = (column(table, "vg")?, column(table, "vd")?);
    let at = |name: &str, row: usize| table.values(name).map_or(0.0, |values| values[row]);
    let bias = |row: usize| {
        let [vgs, vds, vbs] = [gate[row], drain[row], at("vb", row)].map(|voltage| voltage - at("vs", row));
        BenchBias { vgs, vds, vbs }
    };
    Ok((0..gate.len()).map(bias).collect())
}

pub fn model(name: &str) -> Result<Dut> {
    read_model(CARDS, name)
}

/// The model at the size that the table states.
pub fn mounted<'a>(model: &'a Dut, table: &MeasuredTable) -> Result<Mounted<'a>> {
    let facts = &table.facts;
    let ((w, l), nf) = facts.w.zip(facts.l).zip(facts.nf).context("a table lacks its size")?;
    let junction = Some(Diffusions::Stated([facts.ad, facts.pd, facts.as_, facts.ps]));
    Ok(Mounted { model, size: Dimensions { w, l, nf, junction }, temp: 27.0 })
}
