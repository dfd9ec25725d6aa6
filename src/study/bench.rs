//! The test bench: a common-source transistor in ngspice, characterised at a list of biases.
//!
//! Y comes from an AC analysis of two copies, one driven at each port. ngspice's S-parameter analysis
//! would round away the small conductances that decide U and K, so it supplies only the noise.

use super::device::{Bias, Device, Sweep};
use crate::io::number::spice;
use crate::report::progress;
use crate::rf::{Matrix, Network, Noise, ParameterSet};
use crate::spice::{Deck, Ngspice, Plot, comment};
use anyhow::{Context, Result, ensure};
use rayon::prelude::*;

/// Few enough to show progress, and enough to hide the time that ngspice takes to start.
const BIASES_PER_DECK: usize = 200;
/// Bias points times frequencies; the results of a study are held in memory.
const MOST_SAMPLES: usize = 2_000_000;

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

    fn steps_to(&self, freq: f64) -> f64 {
        (freq / self.start).log10() * f64::from(self.per_decade)
    }

    /// The arguments of the sweeps that make up the grid. ngspice would stretch a grid to end at `stop`.
    fn sweeps(&self) -> Vec<String> {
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

/// A device at one bias.
pub struct Point<'a> {
    pub device: Device<'a>,
    pub bias: Bias,
    /// The current into the drain.
    pub id: f64,
    /// The inversion coefficient, where the model reports one.
    pub ic: Option<f64>,
    pub network: Network,
}

impl Point<'_> {
    /// gm/Id. At Vds = 0 it would be the ratio of two rounding errors.
    pub fn efficiency(&self) -> f64 {
        if self.bias.vds == 0.0 { f64::NAN } else { self.network.values[0].m21.re / self.id.abs() }
    }
}

/// The points of a study, and the decks that gave them with their file names.
pub struct Run<'a> {
    pub points: Vec<Point<'a>>,
    pub decks: Vec<(String, String)>,
}

/// Simulates every combination in `sweep`, with one ngspice process per device on each core.
pub fn run<'a>(ngspice: &Ngspice, sweep: &'a Sweep, analyses: &Analyses) -> Result<Run<'a>> {
    let frequencies = analyses.grid.steps_to(analyses.grid.stop) as usize + 1;
    ensure!(
        sweep.size().saturating_mul(frequencies.max(20)) <= MOST_SAMPLES,
        "{} bias points at {frequencies} frequencies are too many for one study, which takes {}: shorten a list",
        sweep.size(),
        MOST_SAMPLES / frequencies.max(20)
    );
    let mut jobs = Vec::new();
    for device in sweep.devices() {
        for (index, biases) in sweep.biases(device.model).chunks(BIASES_PER_DECK).enumerate() {
            let part = if index == 0 { String::new() } else { format!("_part{}", index + 1) };
            jobs.push((format!("decks/{}{part}.cir", device.file_stem()), device, biases.to_vec()));
        }
    }
    let bar = progress(sweep.size(), "Simulating");
    let simulate_job = |(name, device, biases): (String, Device<'a>, Vec<Bias>)| {
        let (points, deck) = simulate(ngspice, device, &biases, analyses)?;
        bar.inc(biases.len() as u64);
        Ok((points, (name, deck)))
    };
    let done: Vec<_> = jobs.into_par_iter().map(simulate_job).collect::<Result<_>>()?;
    let (points, decks): (Vec<_>, _) = done.into_iter().unzip();
    Ok(Run { points: points.into_iter().flatten().collect(), decks })
}

/// Simulates `device` at each bias in one process, and returns the deck's text too.
pub fn simulate<'a>(
    ngspice: &Ngspice,
    device: Device<'a>,
    biases: &[Bias],
    analyses: &Analyses,
) -> Result<(Vec<Point<'a>>, String)> {
    let mut deck = circuit(device, analyses.noise)?;
    let sweeps = analyses.grid.sweeps();
    for bias in biases {
        deck.command(format!("alter vg {}\nalter vd {}\nalter vb {}", bias.vgs, bias.vds, bias.vbs));
        deck.analysis("op");
        for sweep in &sweeps {
            deck.analysis(format!("ac {sweep}"));
            if analyses.noise {
                deck.analysis(format!("sp {sweep} 1"));
            }
        }
    }
    let plots = ngspice.simulate(&deck).with_context(|| format!("cannot simulate {}", device.describe()))?;
    let point = |(&bias, plots): (&Bias, &[Plot])| {
        let ic = if device.model.card.is_acmos() { Some(plots[0].real("@n1[ic]")?[0]) } else { None };
        Ok(Point {
            device,
            bias,
            id: -plots[0].real("i(vd1)")?[0],
            ic,
            network: network(&plots[1..], analyses.noise)?,
        })
    };
    let points =
        biases.iter().zip(plots.chunks(plots.len() / biases.len())).map(point).collect::<Result<_>>()?;
    Ok((points, deck.text()))
}

fn circuit(device: Device, noise: bool) -> Result<Deck> {
    let (card, params) = (&device.model.card, device.params()?);
    let mut deck = Deck::new();
    deck.line(comment(&device.describe()));
    deck.include(card);
    deck.line(format!(".temp {}\n.option reltol=1e-6 gmin=1e-15", spice(device.temp)));
    deck.line("vg g 0 0\nvd d 0 0\nvb b 0 0");
    deck.line("* Driven at the gate, for Y11 and Y21\nvg1 g1 g dc 0 ac 1\nvd1 d1 d 0");
    deck.line(card.instance("1", "d1 g1 0 b", &params));
    deck.line("* Driven at the drain, for Y12 and Y22\nvg2 g2 g 0\nvd2 d2 d dc 0 ac 1");
    deck.line(card.instance("2", "d2 g2 0 b", &params));
    if noise {
        deck.line("* Between 50 ohm ports, for the noise. The chokes carry the bias current around them.");
        deck.line("vp1 g3 g dc 0 ac 0 portnum 1 z0 50\nlg g3 g 1e6\nvp2 d3 d dc 0 ac 0 portnum 2 z0 50\nld d3 d 1e6");
        deck.line(card.instance("3", "d3 g3 0 b", &params));
    }
    // Otherwise ngspice asks the system for its free memory at every frequency, which doubles the time.
    deck.command("set no_mem_check");
    if card.is_acmos() {
        deck.command("save all @n1[ic]");
    }
    Ok(deck)
}

/// Joins the sweeps of one bias; with `noise`, each AC analysis is followed by its S-parameter analysis.
fn network(plots: &[Plot], noise: bool) -> Result<Network> {
    let (mut points, mut currents) = (Vec::new(), Vec::new());
    for sweep in plots.chunks(if noise { 2 } else { 1 }) {
        let sources = matrices(&sweep[0], ["i(vg1)", "i(vg2)", "i(vd1)", "i(vd2)"])?;
        points.extend(sources.into_iter().map(|(freq, drawn)| (freq, -drawn)));
        if let Some(plot) = sweep.get(1) {
            currents.extend(matrices(plot, ["cy_1_1", "cy_1_2", "cy_2_1", "cy_2_2"])?);
        }
    }
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    currents.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut network = Network::new(ParameterSet::Y, points);
    // ngspice's own NFmin takes the source to be as warm as the circuit; the definition says 290 K.
    let noise = |(freq, currents)| {
        Some(Noise::from_correlation(freq, network.interpolate(ParameterSet::Y, freq)?, currents))
    };
    network.noise =
        currents.into_iter().filter_map(noise).filter(|noise| noise.nfmin_db.is_finite()).collect();
    Ok(network)
}

fn matrices(plot: &Plot, names: [&str; 4]) -> Result<Vec<(f64, Matrix)>> {
    let [m11, m12, m21, m22] = names.map(|name| plot.complex(name));
    let (m11, m12, m21, m22) = (m11?, m12?, m21?, m22?);
    let matrix =
        |(index, freq): (usize, f64)| (freq, Matrix::new(m11[index], m12[index], m21[index], m22[index]));
    Ok(plot.real("frequency")?.into_iter().enumerate().map(matrix).collect())
}
