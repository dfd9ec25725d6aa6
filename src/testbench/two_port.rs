//! The two-port of a common-source transistor, with its noise, at a list of biases.
//!
//! Y comes from an AC analysis of two copies, one driven at each port. ngspice's S-parameter analysis
//! would round away the small conductances that decide U and K, so it supplies only the noise.

use super::mounted::{BenchBias, Mounted};
use crate::spice::{Deck, Ngspice, Vectors};
use anyhow::{Context, Result};
use num_complex::Complex64;

/// Logarithmically spaced frequencies.
#[derive(Clone)]
pub struct Grid {
    pub start: f64,
    pub stop: f64,
    pub per_decade: u32,
    /// A frequency that is simulated whether or not it falls on the grid.
    pub spot: Option<f64>,
}

impl Grid {
    pub fn single(freq: f64) -> Self {
        Self { start: freq, stop: freq, per_decade: 1, spot: None }
    }

    /// The number of frequencies, without `stop` and `spot` where those fall between.
    pub fn count(&self) -> usize {
        self.steps_to(self.stop) as usize + 1
    }

    fn steps_to(&self, freq: f64) -> f64 {
        (freq / self.start).log10() * f64::from(self.per_decade)
    }

    /// The arguments of the sweeps that make up the grid. ngspice would stretch a grid to end at `stop`.
    pub(super) fn sweeps(&self) -> Vec<String> {
        let single = |freq: f64| format!("lin 1 {freq:e} {freq:e}");
        let steps = (self.steps_to(self.stop) + 1e-9).floor();
        // The nudge keeps rounding from costing the last point.
        let last = self.start * 10f64.powf(steps / f64::from(self.per_decade)) * (1.0 + 1e-13);
        let first = if steps > 0.0 {
            format!("dec {} {:e} {last:e}", self.per_decade, self.start)
        } else {
            single(self.start)
        };
        let is_off_grid =
            |&freq: &f64| (self.steps_to(freq) - self.steps_to(freq).round().clamp(0.0, steps)).abs() > 1e-9;
        let extras = [Some(self.stop), self.spot.filter(|&spot| spot != self.stop)];
        std::iter::once(first).chain(extras.into_iter().flatten().filter(is_off_grid).map(single)).collect()
    }
}

#[derive(Clone)]
pub struct Analyses {
    pub grid: Grid,
    pub noise: bool,
}

/// A 2 × 2 matrix, row by row, at each frequency in rising order.
pub type MatrixSweep = Vec<(f64, [Complex64; 4])>;

/// What the bench finds at one bias. Port 1 is the gate and port 2 the drain.
pub struct PortReading {
    /// The current into the drain.
    pub id: f64,
    /// The inversion coefficient, where the model reports one.
    pub ic: Option<f64>,
    pub admittances: MatrixSweep,
    /// The correlation of the noise currents; empty unless it was asked for.
    pub noise: MatrixSweep,
}

/// Simulates `device` at each bias in one process, and returns the deck's text too.
pub fn measure(
    ngspice: &Ngspice,
    device: Mounted,
    biases: &[BenchBias],
    analyses: &Analyses,
) -> Result<(Vec<PortReading>, String)> {
    measure_sweeps(ngspice, device, biases, &analyses.grid.sweeps(), analyses.noise)
}

/// [`measure`] over sweeps that are given by their arguments, such as `lin 10 1e9 1e10`.
pub(super) fn measure_sweeps(
    ngspice: &Ngspice,
    device: Mounted,
    biases: &[BenchBias],
    sweeps: &[String],
    noise: bool,
) -> Result<(Vec<PortReading>, String)> {
    let mut deck = circuit(device, noise)?;
    for bias in biases {
        deck.command(format!("alter vg {}\nalter vd {}\nalter vb {}", bias.vgs, bias.vds, bias.vbs));
        deck.analysis("op");
        for sweep in sweeps {
            deck.analysis(format!("ac {sweep}"));
            if noise {
                deck.analysis(format!("sp {sweep} 1"));
            }
        }
    }
    let plots =
        device.simulate(ngspice, &deck).with_context(|| format!("cannot simulate {}", device.describe()))?;
    let read = |plots: &[Vectors]| {
        let ic = if device.model.card.is_acmos() { Some(plots[0].real("@n1[ic]")?[0]) } else { None };
        // With noise, each AC analysis is followed by its S-parameter analysis.
        let sweeps = plots[1..].chunks(if noise { 2 } else { 1 });
        let drawn = joined(sweeps.clone().map(|sweep| &sweep[0]), ["i(vg1)", "i(vg2)", "i(vd1)", "i(vd2)"])?;
        Ok(PortReading {
            id: -plots[0].real("i(vd1)")?[0],
            ic,
            admittances: drawn.into_iter().map(|(freq, currents)| (freq, currents.map(|i| -i))).collect(),
            noise: joined(sweeps.filter_map(|sweep| sweep.get(1)), ["cy_1_1", "cy_1_2", "cy_2_1", "cy_2_2"])?,
        })
    };
    Ok((plots.chunks(plots.len() / biases.len()).map(read).collect::<Result<_>>()?, deck.text()))
}

fn circuit(device: Mounted, noise: bool) -> Result<Deck> {
    let mut deck = device.deck();
    deck.line("vg g 0 0\nvd d 0 0\nvb b 0 0");
    deck.line("* Driven at the gate, for Y11 and Y21\nvg1 g1 g dc 0 ac 1\nvd1 d1 d 0");
    device.place(&mut deck, 1, "d1 g1 0 b")?;
    deck.line("* Driven at the drain, for Y12 and Y22\nvg2 g2 g 0\nvd2 d2 d dc 0 ac 1");
    device.place(&mut deck, 2, "d2 g2 0 b")?;
    if noise {
        deck.line("* Between 50 ohm ports, for the noise. The chokes carry the bias current around them.");
        deck.line("vp1 g3 g dc 0 ac 0 portnum 1 z0 50\nlg g3 g 1e6\nvp2 d3 d dc 0 ac 0 portnum 2 z0 50\nld d3 d 1e6");
        device.place(&mut deck, 3, "d3 g3 0 b")?;
    }
    // Otherwise ngspice asks the system for its free memory at every frequency, which doubles the time.
    deck.command("set no_mem_check");
    if device.model.card.is_acmos() {
        deck.command("save all @n1[ic]");
    }
    Ok(deck)
}

/// Joins the sweeps of one bias.
fn joined<'a>(sweeps: impl Iterator<Item = &'a Vectors>, names: [&str; 4]) -> Result<MatrixSweep> {
    let mut joined = MatrixSweep::new();
    for sweep in sweeps {
        let [m11, m12, m21, m22] = names.map(|name| sweep.complex(name));
        let entries = [m11?, m12?, m21?, m22?];
        let at = |(index, freq): (usize, f64)| (freq, entries.map(|values| values[index]));
        joined.extend(sweep.real("frequency")?.into_iter().enumerate().map(at));
    }
    joined.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok(joined)
}
