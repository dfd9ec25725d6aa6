//! Everything that a design table holds, at very many biases.
//!
//! An analysis costs ngspice far more than a transistor in it, so several copies take their biases side by side.

use super::mounted::{BenchBias, Mounted};
use super::points::{settled_rows, sweep_through};
use super::survey::caller;
use super::two_port::Grid;
use crate::spice::{Deck, Ngspice, Vectors};
use anyhow::{Context, Result};
use num_complex::Complex64;

/// Beyond this many copies, ngspice's searches by name outweigh the gain.
const COPIES: usize = 20;
/// The terminals that are driven and sensed. The source is at ground.
const NODES: [&str; 3] = ["d", "g", "b"];
/// Low enough for static conductances behind the resistance of a very wide gate.
pub const STATIC_HERTZ: f64 = 1.0;
/// Wide enough for the fT of any bias worth using.
const GAIN_GRID: Grid = Grid { start: STATIC_HERTZ, stop: 1e13, per_decade: 2, spot: None };
/// How models name their sources of flicker noise.
const FLICKER_NAMES: [&str; 3] = ["flicker", "1overf", "1ovf"];
/// Here the other sources are checked to be white.
const CHECK_HERTZ: f64 = 100.0;

/// What the bench finds at one bias.
pub struct SmallSignal {
    /// The currents into the drain, the gate and the bulk.
    pub currents: [f64; 3],
    /// The inversion coefficient and the threshold voltage, where the model reports them.
    pub reported: Option<[f64; 2]>,
    /// At [`STATIC_HERTZ`], by sensed and then driven terminal, in the order of `currents`.
    pub admittances: [[Complex64; 3]; 3],
    /// |h21| against frequency.
    pub current_gains: Vec<(f64, f64)>,
    /// The white and the flicker part of the noise current into the shorted drain, in A²/Hz at [`STATIC_HERTZ`].
    /// `None` where the two cannot be told apart.
    pub noise: Option<[f64; 2]>,
}

/// Simulates `device` at each bias, and returns the main deck's text too.
pub fn measure(
    ngspice: &Ngspice,
    device: Mounted,
    biases: &[BenchBias],
) -> Result<(Vec<SmallSignal>, String)> {
    let copies = biases.len().min(COPIES);
    let deck = deck(device, biases, copies)?;
    let plots =
        device.simulate(ngspice, &deck).with_context(|| format!("cannot simulate {}", device.describe()))?;
    let (with_bias, noise) = plots.split_at(4 * biases.len().div_ceil(copies));
    let (check, noise) = noise.split_last().context("there is nothing to simulate")?;
    let noise: Vec<_> = noise.iter().map(|plot| noise_by_copy(plot, copies)).collect();
    let is_white = noise.last().is_some_and(|last| stays_white(last, &noise_by_copy(check, copies)));

    let mut readings = Vec::with_capacity(biases.len());
    let columns = |plot| (0..copies).map(|copy| current_columns(plot, copy)).collect::<Result<Vec<_>>>();
    let (ac, dc) = (columns(&with_bias[0])?, columns(&with_bias[1])?);
    let reported = if device.model.card.is_acmos() { reported(ngspice, device, biases)? } else { Vec::new() };
    for ([gate, op, drain, bulk], noise) in with_bias.as_chunks().0.iter().zip(noise) {
        for copy in 0..copies.min(biases.len() - readings.len()) {
            let drawn = |plot: &Vectors, node: usize, row: usize| -plot.vectors[ac[copy][node]].1[row];
            let gain = |(row, hertz): (usize, &Complex64)| {
                (hertz.re, drawn(gate, 0, row).norm() / drawn(gate, 1, row).norm())
            };
            readings.push(SmallSignal {
                currents: dc[copy].map(|column| -op.vectors[column].1[0].re),
                reported: reported.get(readings.len()).copied(),
                admittances: [0, 1, 2].map(|sensed| [drain, gate, bulk].map(|plot| drawn(plot, sensed, 0))),
                current_gains: gate.vectors[0].1.iter().enumerate().map(gain).collect(),
                noise: is_white.then_some(noise[copy]),
            });
        }
    }
    Ok((readings, deck.text()))
}

/// One DC sweep gives these far sooner than if every small-signal analysis had to save them.
fn reported(ngspice: &Ngspice, device: Mounted, biases: &[BenchBias]) -> Result<Vec<[f64; 2]>> {
    let mut deck = device.deck();
    device.place(&mut deck, 0, "d g 0 b")?;
    deck.command("set no_mem_check\nsave @n0[ic] @n0[vth]");
    let tables = (0..NODES.len()).map(|node| biases.iter().map(move |bias| voltages(bias)[node]));
    sweep_through(&mut deck, NODES.into_iter().zip(tables), biases.len());
    let plot = &device.simulate(ngspice, &deck)?[0];
    let (ic, vth) = (plot.real("@n0[ic]")?, plot.real("@n0[vth]")?);
    Ok(settled_rows(plot, biases.len())?.map(|row| [ic[row], vth[row]]).collect())
}

/// In the order of [`NODES`].
fn voltages(bias: &BenchBias) -> [f64; 3] {
    [bias.vds, bias.vgs, bias.vbs]
}

fn current_columns(plot: &Vectors, copy: usize) -> Result<[usize; 3]> {
    let [drain, gate, bulk] = NODES.map(|node| plot.position(&format!("i(v{node}{copy})")));
    Ok([drain?, gate?, bulk?])
}

fn deck(device: Mounted, biases: &[BenchBias], copies: usize) -> Result<Deck> {
    let mut deck = device.deck();
    deck.line(".subckt acmos_copy d g b");
    device.place(&mut deck, 0, "d g 0 b")?;
    deck.line(".ends\n* The signals of all copies, and the sum of their drain currents");
    deck.line("vd d 0 dc 0 ac 0\nvg g 0 dc 0 ac 1\nvb b 0 dc 0 ac 0\nhsense out 0 vd 1");
    deck.command("set no_mem_check\nset sqrnoise");
    for copy in 0..copies {
        deck.line(format!("x{copy} d{copy} g{copy} b{copy} acmos_copy"));
        NODES.iter().for_each(|node| deck.line(format!("v{node}{copy} {node}{copy} {node} 0")));
        deck.command(format!("save i(vd{copy}) i(vg{copy}) i(vb{copy})"));
    }
    let mut held = vec![[0.0; 3]; copies];
    let hand_over = |deck: &mut Deck, from: &str, to: &str| {
        deck.command(format!("alter @v{from}[acmag]=0\nalter @v{to}[acmag]=1"));
    };
    for round in biases.chunks(copies) {
        apply(&mut deck, round, &mut held);
        deck.ac_and_operating_point(&GAIN_GRID.sweeps()[0]);
        for (from, to) in [("g", "d"), ("d", "b")] {
            hand_over(&mut deck, from, to);
            deck.analysis(format!("ac lin 1 {STATIC_HERTZ} {STATIC_HERTZ}"));
        }
        hand_over(&mut deck, "b", "g");
    }
    // A noise analysis gives nothing while only some vectors are saved.
    deck.command("delete all");
    let noise = |hertz: f64| format!("noise v(out) vg lin 1 {hertz} {hertz} 1");
    for round in biases.chunks(copies) {
        apply(&mut deck, round, &mut held);
        deck.analysis(noise(STATIC_HERTZ));
    }
    deck.analysis(noise(CHECK_HERTZ));
    Ok(deck)
}

/// Alters the sources that do not hold their voltage already.
fn apply(deck: &mut Deck, round: &[BenchBias], held: &mut [[f64; 3]]) {
    for (copy, (bias, held)) in round.iter().zip(held).enumerate() {
        for ((node, volts), held) in NODES.iter().zip(voltages(bias)).zip(held) {
            if std::mem::replace(held, volts) != volts {
                deck.command(format!("alter v{node}{copy} {volts}"));
            }
        }
    }
}

/// The white and the flicker noise of each copy. ngspice lists each element's sources, and their sum.
fn noise_by_copy(plot: &Vectors, copies: usize) -> Vec<[f64; 2]> {
    let mut sums = vec![[0.0; 2]; copies];
    for (name, values) in &plot.vectors {
        if let Some(sum) = caller(name).and_then(|copy| sums.get_mut(copy)) {
            sum[usize::from(FLICKER_NAMES.iter().any(|word| name.contains(word)))] += values[0].re;
        }
    }
    sums.into_iter().map(|[others, flicker]| [((others - flicker) / 2.0).max(0.0), flicker]).collect()
}

/// A source of flicker noise under another name would pass for a huge white one.
fn stays_white(low: &[[f64; 2]], high: &[[f64; 2]]) -> bool {
    low.iter().zip(high).all(|([low, flicker], [high, _])| *high >= 0.99 * low - 1e-12 * flicker)
}
