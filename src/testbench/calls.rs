//! Many calls of one subcircuit side by side, to see what each of its parameters does.

use super::calling::wired;
use super::dut::Dut;
use crate::spice::{Deck, Ngspice, Vectors, shortest};
use anyhow::Result;
use num_complex::Complex64;
use std::f64::consts::TAU;

/// The steps of each sweep of the gate from 0 to the supply.
const GATE_STEPS: usize = 20;
/// The two frequencies of a [`Signature`]: one for capacitances, and one for resistances.
const HERTZ: [f64; 2] = [1e6, 1e10];

/// One instance.
#[derive(Clone)]
pub struct Call {
    /// In the subcircuit's own units. Of two values of a name, the last counts.
    pub values: Vec<(String, f64)>,
    /// For each terminal, its place among drain, gate, source and bulk.
    pub terminals: [usize; 4],
    /// Added to the voltage of its gate.
    pub gate_offset: f64,
}

impl Call {
    pub fn with(&self, values: impl IntoIterator<Item = (impl Into<String>, f64)>) -> Self {
        let mut call = self.clone();
        for (name, value) in values {
            let name = name.into();
            call.values.retain(|(known, _)| *known != name);
            call.values.push((name, value));
        }
        call
    }
}

/// Enough of a transistor's behaviour to tell what has changed in it. Currents read as for an NMOS.
#[derive(Clone, Debug)]
pub struct Signature {
    /// The drain current from Vgs = 0 to the supply, at a Vds of a twentieth of the supply.
    pub linear: Vec<f64>,
    /// The same at a little over half of the supply.
    pub saturated: Vec<f64>,
    /// With the channel on.
    pub gate_capacitance: f64,
    /// Of the drain and the source to the bulk, with the channel off.
    pub junction_capacitances: [f64; 2],
    /// What the gate and the bulk have in series at 10 GHz.
    pub series_resistances: [f64; 2],
}

/// The conditions that all calls share.
#[derive(Clone, Copy)]
pub struct CallBench<'a> {
    pub ngspice: &'a Ngspice,
    /// A subcircuit.
    pub dut: &'a Dut,
    /// What defines it in a deck.
    pub text: &'a str,
    /// Negative for a PMOS.
    pub supply: f64,
    /// In °C.
    pub temp: f64,
}

impl CallBench<'_> {
    /// The currents into drain, gate, source and bulk at a small Vds, with the gate at minus and at plus the
    /// supply. A resistor protects what is taken for the gate, in case it is a junction.
    pub fn conduction(&self, calls: &[Call]) -> Result<Vec<[[f64; 4]; 2]>> {
        let mut deck = self.deck(calls, Some(1e4));
        deck.command("alter vd dc=0.05");
        deck.analysis(format!("dc vg {:e} {:e} {:e}", -self.supply, 1.5 * self.supply, 2.0 * self.supply));
        let plot = &self.dut.simulate(self.ngspice, &deck)?[0];
        let currents = |id: usize| {
            let [d, g, s, b] = ["d", "g", "s", "b"].map(|node| plot.real(&format!("i(v{node}{id})")));
            let all = [d?, g?, s?, b?];
            Ok([0, 1].map(|row| all.each_ref().map(|current| current[row])))
        };
        (0..calls.len()).map(currents).collect()
    }

    /// [`Signature::saturated`] alone.
    pub fn transfer_curves(&self, calls: &[Call]) -> Result<Vec<Vec<f64>>> {
        let mut deck = self.deck(calls, None);
        self.sweep_gate(&mut deck, 0.55);
        let plot = &self.dut.simulate(self.ngspice, &deck)?[0];
        (0..calls.len()).map(|id| self.drain_currents(plot, id)).collect()
    }

    pub fn signatures(&self, calls: &[Call]) -> Result<Vec<Signature>> {
        let mut deck = self.deck(calls, None);
        self.sweep_gate(&mut deck, 0.05);
        self.sweep_gate(&mut deck, 0.55);
        let ac = format!("ac dec 1 {:e} {:e}", HERTZ[0], 1.01 * HERTZ[1]);
        deck.command(format!("alter vd dc=0\nalter vg dc={:e}\nalter vg ac=1", self.supply));
        deck.analysis(&ac);
        deck.command(format!("alter vg dc={:e}\nalter vg ac=0\nalter vb ac=1", -0.5 * self.supply));
        deck.analysis(&ac);
        let plots = self.dut.simulate(self.ngspice, &deck)?;
        let signature = |id: usize| {
            let current = |plot: usize, node: &str| plots[plot].complex(&format!("i(v{node}{id})"));
            let capacitance = |current: &[Complex64]| current[0].im / (TAU * HERTZ[0]);
            let resistance = |current: &[Complex64]| current[current.len() - 1].inv().re;
            Ok(Signature {
                linear: self.drain_currents(&plots[0], id)?,
                saturated: self.drain_currents(&plots[1], id)?,
                gate_capacitance: capacitance(current(2, "g")?),
                junction_capacitances: [-capacitance(current(3, "d")?), -capacitance(current(3, "s")?)],
                series_resistances: [resistance(current(2, "g")?), resistance(current(3, "b")?)],
            })
        };
        (0..calls.len()).map(signature).collect()
    }

    /// The result of each call, or why it has none. One bad call stops a whole deck, so that is split.
    pub fn each<C, T>(
        &self,
        calls: &[C],
        measure: impl Fn(&Self, &[C]) -> Result<Vec<T>> + Copy,
    ) -> Vec<Result<T>> {
        if calls.is_empty() {
            return Vec::new();
        }
        match measure(self, calls) {
            Ok(results) => results.into_iter().map(Ok).collect(),
            Err(error) if calls.len() == 1 => vec![Err(error)],
            Err(_) => {
                calls.chunks(calls.len().div_ceil(2)).flat_map(|half| self.each(half, measure)).collect()
            }
        }
    }

    fn sweep_gate(&self, deck: &mut Deck, drain_share: f64) {
        let step = self.supply / GATE_STEPS as f64;
        deck.command(format!("alter vd dc={:e}", drain_share * self.supply));
        deck.analysis(format!("dc vg 0 {:e} {step:e}", self.supply + step / 2.0));
    }

    fn drain_currents(&self, plot: &Vectors, id: usize) -> Result<Vec<f64>> {
        Ok(plot.real(&format!("i(vd{id})"))?.iter().map(|current| current * self.supply.signum()).collect())
    }

    /// Each call hangs on three common rails, through sources that sense its currents.
    fn deck(&self, calls: &[Call], gate_ohms: Option<f64>) -> Deck {
        let mut deck = Deck::new();
        deck.line(self.text.trim_end());
        deck.line(format!(".temp {}\n.option reltol=1e-6 gmin=1e-15", self.temp));
        deck.line("vd d 0 dc 0\nvg g 0 dc 0 ac 0\nvb b 0 dc 0 ac 0");
        for (id, call) in calls.iter().enumerate() {
            deck.line(format!("vd{id} d d{id} 0\nvs{id} 0 s{id} 0\nvb{id} b b{id} 0"));
            deck.line(match gate_ohms {
                Some(ohms) => format!("vg{id} g r{id} 0\nr{id} r{id} g{id} {ohms}"),
                None => format!("vg{id} g g{id} {:e}", -call.gate_offset),
            });
            let nodes = wired(&format!("d{id} g{id} s{id} b{id}"), call.terminals);
            let values: String =
                call.values.iter().map(|(name, x)| format!(" {name}={}", shortest(*x))).collect();
            deck.line(format!("x{id} {nodes} {}{values}", self.dut.card.name));
        }
        deck
    }
}
