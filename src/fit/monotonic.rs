//! Keeps a card monotonic where nothing was measured: a search for biases with gm, gds or Cgg below zero or
//! with a bump or an impossible value in gm/Id, which then join the fit as constraints.

use super::coverage::Coverage;
use super::probe::{MARGINS, Probe, slopes};
use super::target::Target;
use crate::data::{Dataset, Kind, Size};
use crate::model::params::Params;
use crate::model::{Bias, Card, Device, Process, ZERO_CELSIUS};
use anyhow::Result;
use rayon::prelude::*;

/// The card is to hold to this multiple of the supply, and between these temperatures.
pub const OVERDRIVE: f64 = 1.2;
const CELSIUS: [f64; 3] = [-55.0, 27.0, 175.0];
/// No lower gate voltage is searched: what flows there is far below an electron a second.
const DEEPEST_OFF: f64 = 2.5;
/// The cost of losing the whole margin is this squared.
const STIFFNESS: f64 = 2.0;

fn biases(supply: f64) -> Vec<Bias> {
    let top = OVERDRIVE * supply;
    let vds = [0.01, 0.06, 0.1, 0.13, 0.16, 0.2, 0.25, 0.32, 0.4, 0.55, 0.8, 1.2, 2.0]
        .into_iter()
        .filter(|&v| v < 0.4 * top);
    let vds: Vec<f64> = vds.chain([0.4, 0.55, 0.7, 0.85, 1.0].map(|share| share * top)).collect();
    let off = [-1.0, -0.6, -0.3, -0.15].map(|share| share * top.min(DEEPEST_OFF));
    let mut biases = Vec::new();
    for vgs in off.into_iter().chain((0..=12).map(|step| top * f64::from(step) / 12.0)) {
        for vs in [-0.4, 0.0, 0.2 * top, 0.5 * top, top] {
            biases.extend(vds.iter().map(|vds| Bias { vd: vs + vds, vg: vs + vgs, vs }));
        }
    }
    biases
}

/// Below threshold, the knee can cut a dip into gds that is only a fraction of φt wide. It is deepest in accumulation,
/// where the drain lowers the barrier least.
fn around_knee(supply: f64, phit: f64) -> impl Iterator<Item = Bias> {
    let top = OVERDRIVE * supply;
    let off =
        [-0.4, 0.0, 0.5 * top, top].into_iter().flat_map(move |vs| [(vs, vs), (-top.min(DEEPEST_OFF), vs)]);
    off.flat_map(move |(vg, vs)| {
        (0..20).map(move |step| Bias { vd: vs + 3.0 * phit * 1.075f64.powi(step), vg, vs })
    })
}

/// The measured size of a local card; for a scalable one, a grid that goes far beyond the measured sizes.
pub fn sizes(card: &Card, dataset: &Dataset, coverage: &Coverage) -> Vec<Size> {
    if dataset.of_kinds(Kind::shows_channel).next().is_none() {
        return Vec::new();
    }
    let grid = |measured: &[f64], times: &[f64]| match measured {
        [only] => vec![*only],
        _ => times.iter().map(|times| times * measured[0]).collect(),
    };
    let lengths =
        grid(&coverage.lengths, &[0.3, 0.7, 0.85, 1.0, 1.2, 1.5, 2.0, 3.0, 5.0, 8.0, 15.0, 40.0, 200.0, 3e3]);
    let widths = grid(&coverage.widths, &[0.3, 1.0, 3.0, 20.0, 1e3]);
    let sizes = lengths.into_iter().flat_map(|l| widths.iter().map(move |&w| Size::single(w, l)));
    let is_legal = |size: &Size| size.instance().check().is_ok();
    sizes.filter(|size| size.l + card.dl > 1e-9 && size.w + card.dw > 1e-9 && is_legal(size)).collect()
}

/// The constraints found so far, for each size and temperature.
pub struct Constraints {
    targets: Vec<Target>,
    supply: f64,
}

impl Constraints {
    pub fn new(sizes: &[Size], supply: f64) -> Self {
        let at =
            |size: &Size| CELSIUS.map(|t| Target::unmeasured(size.instance(), t + ZERO_CELSIUS, Vec::new()));
        Self { targets: sizes.iter().flat_map(at).collect(), supply }
    }

    pub fn targets(&self) -> impl Iterator<Item = Target> {
        self.targets.iter().filter(|target| !target.probes.is_empty()).cloned()
    }

    /// Adds the worst bias of each slope that is too low, or pulls harder if it is already there.
    /// Returns the least slope found, in units of its margin.
    pub fn tighten(&mut self, card: &Card) -> Result<f64> {
        let (process, supply) = (Process::new(card)?, self.supply);
        let tighten = |target: &mut Target| {
            let device = Device::new(&process, &target.instance, target.kelvin)?;
            let mut biases = biases(supply);
            biases.extend(around_knee(supply, device.channel.thermal_voltage()));
            let all: Vec<_> = biases.iter().map(|&bias| slopes(&device, bias)).collect();
            let mut least = f64::INFINITY;
            for slope in 0..MARGINS.len() {
                let worst =
                    (0..all.len()).min_by(|&a, &b| all[a][slope].total_cmp(&all[b][slope])).unwrap_or(0);
                least = least.min(all[worst][slope]);
                if all[worst][slope] < 0.5 {
                    let bias = biases[worst];
                    match target.probes.iter_mut().find(|probe| (probe.bias, probe.slope) == (bias, slope)) {
                        Some(probe) => probe.weight *= 3.0,
                        None => target.probes.push(Probe { bias, slope, weight: STIFFNESS }),
                    }
                }
            }
            Ok(least)
        };
        let least: Result<Vec<f64>> = self.targets.par_iter_mut().map(tighten).collect();
        Ok(least?.into_iter().fold(f64::INFINITY, f64::min))
    }
}
