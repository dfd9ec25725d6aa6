//! Many sizes of one device in one deck, all at the same biases. A kit takes longer to load than to simulate.

use super::dut::{Dimensions, Dut};
use crate::model::{BULK, Bias, DRAIN, GATE};
use crate::spice::{Deck, Ngspice, Vectors};
use anyhow::{Context, Result, ensure};
use std::f64::consts::TAU;

/// Low enough for the longest channel to be quasi-static.
const BRIDGE_HERTZ: f64 = 1e3;
/// The frequencies of [`Question::DrainNoise`].
pub const NOISE_HERTZ: [f64; 5] = [1e1, 1e3, 1e5, 1e7, 1e9];
/// The terminals that have a source and an ammeter. The source terminal is at ground.
pub const PROBED: [usize; 3] = [DRAIN, GATE, BULK];
const NODES: [&str; 3] = ["d", "g", "b"];

/// What is read of each device at each bias.
#[derive(Clone, Copy, PartialEq)]
pub enum Question {
    /// The current into each of `PROBED`, with the signs of an NMOS.
    Currents,
    /// For each of `PROBED` as the driven terminal, the derivative of each one's charge.
    Capacitances,
    /// The density of the noise current into the shorted drain, at each of `NOISE_HERTZ`.
    DrainNoise,
}

pub struct Survey<'a> {
    pub model: &'a Dut,
    pub sizes: &'a [Dimensions],
    pub celsius: f64,
    /// With the signs of an NMOS.
    pub biases: &'a [Bias],
    pub question: Question,
}

impl Survey<'_> {
    /// Those of `NODES` against the source, with their true signs.
    fn voltages(&self, Bias { vd, vg, vs }: Bias) -> [f64; 3] {
        [vd - vs, vg - vs, -vs].map(|volts| self.polarity() * volts)
    }

    fn polarity(&self) -> f64 {
        if self.model.is_pmos() { -1.0 } else { 1.0 }
    }

    pub fn deck(&self) -> Result<Deck> {
        let mut deck = Deck::new();
        deck.line(self.model.card.text.trim_end());
        deck.line(format!(".temp {}\n.option reltol=1e-6 gmin=1e-16", self.celsius));
        deck.command("set no_mem_check");
        for (id, &size) in self.sizes.iter().enumerate() {
            deck.line(self.model.instance(id, &format!("d{id} g{id} 0 b{id}"), size)?);
            NODES.iter().for_each(|node| deck.line(format!("v{node}{id} {node} {node}{id} 0")));
            if self.question != Question::DrainNoise {
                deck.command(format!("save i(vd{id}) i(vg{id}) i(vb{id})"));
            }
        }
        if self.question == Question::Currents {
            self.sweep(&mut deck);
        } else {
            self.step(&mut deck);
        }
        Ok(deck)
    }

    fn sweep(&self, deck: &mut Deck) {
        let tables =
            (0..NODES.len()).map(|node| self.biases.iter().map(move |&bias| self.voltages(bias)[node]));
        super::points::sweep_through(deck, NODES.into_iter().zip(tables), self.biases.len());
    }

    fn step(&self, deck: &mut Deck) {
        deck.line("vd d 0 dc 0 ac 0\nvg g 0 dc 0 ac 1\nvb b 0 dc 0 ac 0");
        if self.question == Question::DrainNoise {
            deck.line("hsense out 0 vd 1");
            deck.command("set sqrnoise");
        }
        for &bias in self.biases {
            for (node, volts) in NODES.iter().zip(self.voltages(bias)) {
                deck.command(format!("alter v{node} {volts:e}"));
            }
            if self.question == Question::DrainNoise {
                for hertz in NOISE_HERTZ {
                    deck.analysis(format!("noise v(out) vg lin 1 {hertz:e} {hertz:e} 1"));
                }
                continue;
            }
            for driven in NODES {
                NODES.iter().for_each(|&node| {
                    deck.command(format!("alter @v{node}[acmag]={}", u8::from(node == driven)))
                });
                deck.analysis(format!("ac lin 1 {BRIDGE_HERTZ} {BRIDGE_HERTZ}"));
            }
        }
    }

    /// The readings by size, then by bias, then in the order of the question.
    pub fn run(&self, ngspice: &Ngspice, deck: &Deck) -> Result<Vec<f64>> {
        let (plots, mut values) = (ngspice.simulate(deck)?, Vec::new());
        if self.question == Question::DrainNoise {
            let shares = plots.iter().map(|plot| self.noise_by_device(plot)).collect::<Result<Vec<_>>>()?;
            return Ok((0..self.sizes.len()).flat_map(|id| shares.iter().map(move |all| all[id])).collect());
        }
        let first = plots.first().context("there is nothing to simulate")?;
        for id in 0..self.sizes.len() {
            let [d, g, b] = NODES.map(|node| first.position(&format!("i(v{node}{id})")));
            let columns = [d?, g?, b?];
            if self.question == Question::Currents {
                for row in super::points::settled_rows(first, self.biases.len())? {
                    values.extend(columns.map(|column| self.polarity() * first.vectors[column].1[row].re));
                }
            } else {
                let farads = |plot: &Vectors| {
                    columns.map(|column| plot.vectors[column].1[0].im / (TAU * BRIDGE_HERTZ))
                };
                values.extend(plots.iter().flat_map(farads));
            }
        }
        ensure!(values.iter().all(|value| value.is_finite()), "ngspice gave a result that is not a number");
        Ok(values)
    }

    /// ngspice lists each element's noise and each of its sources', so the sums have to be scaled to the whole.
    fn noise_by_device(&self, plot: &Vectors) -> Result<Vec<f64>> {
        let mut sums = vec![0.0; self.sizes.len()];
        for (name, values) in &plot.vectors {
            if let Some(sum) = caller(name).and_then(|id| sums.get_mut(id)) {
                *sum += values[0].re;
            }
        }
        let scale = plot.real("onoise_spectrum")?[0] / sums.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        Ok(sums.iter().map(|sum| sum * scale).collect())
    }
}

/// The number of the outermost subcircuit call in the name of a noise source.
pub(super) fn caller(name: &str) -> Option<usize> {
    name.split('.').find_map(|part| part.strip_prefix('x')?.parse().ok())
}
