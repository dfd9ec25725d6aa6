//! Currents and low-frequency capacitances at any list of biases.

use super::mounted::{BenchBias, Mounted};
use crate::spice::{Deck, Ngspice, Vectors};
use anyhow::{Result, ensure};
use std::f64::consts::TAU;

/// Low enough for the longest channel to be quasi-static.
const HERTZ: f64 = 1e3;
/// ngspice slows down more than in proportion beyond these.
const POINTS_PER_SWEEP: usize = 2000;
const DEVICES_PER_DECK: usize = 250;
const TERMINALS: [&str; 4] = ["d", "g", "s", "b"];

/// The currents into the terminals at one bias.
#[derive(Clone, Copy)]
pub struct TerminalCurrents {
    pub drain: f64,
    pub gate: f64,
    pub bulk: f64,
}

pub fn currents(ngspice: &Ngspice, device: Mounted, biases: &[BenchBias]) -> Result<Vec<TerminalCurrents>> {
    let parts = biases.chunks(POINTS_PER_SWEEP).map(|biases| sweep(ngspice, device, biases));
    Ok(parts.collect::<Result<Vec<_>>>()?.concat())
}

/// The capacitance from the `driven` terminal to the `sensed` ones at each bias. Terminals count from 0 in
/// the order drain, gate, source, bulk.
pub fn capacitances(
    ngspice: &Ngspice,
    device: Mounted,
    (driven, sensed): (usize, &[usize]),
    biases: &[BenchBias],
) -> Result<Vec<f64>> {
    let parts = biases.chunks(DEVICES_PER_DECK).map(|biases| bridge(ngspice, device, driven, sensed, biases));
    Ok(parts.collect::<Result<Vec<_>>>()?.concat())
}

fn nodes(id: usize) -> String {
    TERMINALS.map(|node| format!("{node}{id}")).join(" ")
}

fn voltages(BenchBias { vgs, vds, vbs }: BenchBias) -> [f64; 4] {
    [vds, vgs, 0.0, vbs]
}

fn sweep(ngspice: &Ngspice, device: Mounted, biases: &[BenchBias]) -> Result<Vec<TerminalCurrents>> {
    let mut deck = device.deck();
    device.place(&mut deck, 0, &nodes(0))?;
    deck.line("vsense supply d0 0");
    let tables =
        (0..TERMINALS.len()).map(|terminal| biases.iter().map(move |&bias| voltages(bias)[terminal]));
    sweep_through(&mut deck, ["supply", "g0", "s0", "b0"].into_iter().zip(tables), biases.len());
    let plot = &device.simulate(ngspice, &deck)?[0];
    let (drain, gate, bulk) = (plot.real("i(vsense)")?, plot.real("i(bg0)")?, plot.real("i(bb0)")?);
    let at = |row: usize| TerminalCurrents { drain: drain[row], gate: -gate[row], bulk: -bulk[row] };
    Ok(settled_rows(plot, biases.len())?.map(at).collect())
}

/// Adds one sweep over the numbers of `count` points, and for each node a source that looks its voltage up.
///
/// ngspice's currents are only good to `abstol`, but a tighter one lies below the rounding in a kit's small resistors,
/// where it searches without end. So each bias is held for a second step, which gives it one more iteration.
pub(super) fn sweep_through<'a>(
    deck: &mut Deck,
    tables: impl Iterator<Item = (&'a str, impl Iterator<Item = f64> + Clone)>,
    count: usize,
) {
    deck.line("vpoint point 0 0");
    for (node, voltages) in tables {
        // A table needs two rows, and the first is repeated so that a search that starts at 0 stays in it.
        let rows = voltages.clone().take(1).chain(voltages).enumerate();
        let table: String = rows.map(|(row, volts)| format!("\n+ ,{row},{volts:e}")).collect();
        deck.line(format!("b{node} {node} 0 v=pwl(floor(v(point)+0.25){table})"));
    }
    deck.analysis(format!("dc vpoint 0 {count}.5 0.5"));
}

/// The row of each point in the plot of [`sweep_through`].
pub(super) fn settled_rows(plot: &Vectors, count: usize) -> Result<impl Iterator<Item = usize> + use<>> {
    let rows = plot.vectors.first().map_or(0, |(_, values)| values.len());
    ensure!(rows == 2 * (count + 1), "ngspice ended a sweep early");
    Ok((3..rows).step_by(2))
}

/// One device for each bias, all in one AC analysis.
fn bridge(
    ngspice: &Ngspice,
    device: Mounted,
    driven: usize,
    sensed: &[usize],
    biases: &[BenchBias],
) -> Result<Vec<f64>> {
    let mut deck = device.deck();
    for (id, &bias) in biases.iter().enumerate() {
        device.place(&mut deck, id, &nodes(id))?;
        for (terminal, (node, voltage)) in TERMINALS.iter().zip(voltages(bias)).enumerate() {
            deck.line(format!("v{node}{id} {node}{id} 0 dc {voltage:e} ac {}", u8::from(terminal == driven)));
        }
    }
    deck.analysis(format!("ac lin 1 {HERTZ} {HERTZ}"));
    let plot = &device.simulate(ngspice, &deck)?[0];
    let part = |id: usize, terminal: usize| -> Result<f64> {
        Ok(plot.complex(&format!("i(v{}{id})", TERMINALS[terminal]))?[0].im / (TAU * HERTZ))
    };
    (0..biases.len()).map(|id| sensed.iter().map(|&terminal| part(id, terminal)).sum()).collect()
}
