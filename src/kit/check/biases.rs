//! The biases of the check: a grid of its own, which shares no curve with the fit's.

use crate::kit::sweeps::Levels;
use crate::model::Bias;

/// Above the threshold of a middling size, in volts.
const NEAR_THRESHOLD: [f64; 4] = [-0.21, -0.08, 0.02, 0.11];
/// Where strong inversion begins, likewise, and the shares of the way from there to the supply.
const STRONG: (f64, [f64; 4]) = (0.2, [0.02, 0.3, 0.62, 0.96]);
const LEAST_VDS: f64 = 0.06;
const DRAINS: usize = 6;

/// With the signs of an NMOS.
pub struct TrialBiases {
    pub gates: Vec<f64>,
    pub drains: Vec<f64>,
    /// The source's voltage against the bulk, where it is not 0.
    pub body: f64,
    /// Each gate voltage with each drain voltage, then those with body bias.
    pub all: Vec<Bias>,
    /// With the channel off, for the gate's and the bulk's currents.
    pub(super) off: [Bias; 2],
}

pub(super) fn from_source(vgs: f64, vds: f64, vsb: f64) -> Bias {
    Bias { vd: vds + vsb, vg: vgs + vsb, vs: vsb }
}

fn centivolts(volts: f64) -> f64 {
    (100.0 * volts).round() / 100.0
}

impl TrialBiases {
    /// The positions among [`Self::gates`] at which each range of inversion begins, and their end.
    pub const INVERSIONS: [usize; 4] = [0, 2, 4, 8];

    pub fn new(Levels { supply, threshold }: Levels) -> Self {
        let strong = STRONG.1.map(|share| STRONG.0 + share * (supply - threshold - STRONG.0).max(0.2));
        let gates = Vec::from_iter(
            NEAR_THRESHOLD.into_iter().chain(strong).map(|volts| centivolts(threshold + volts)),
        );
        let share = |column: usize| (column as f64 / (DRAINS - 1) as f64).powf(0.8);
        let drain = |column| centivolts(LEAST_VDS * (0.95 * supply / LEAST_VDS).powf(share(column)));
        let (drains, body) = (Vec::from_iter((0..DRAINS).map(drain)), centivolts(0.3 * supply));
        let mut all = Vec::new();
        for (vsb, step) in [(0.0, 1), (body, 2)] {
            let of_gate =
                |&vgs: &f64| drains.iter().step_by(step).map(move |&vds| from_source(vgs, vds, vsb));
            all.extend(gates.iter().flat_map(of_gate));
        }
        let off = [(0.0, 0.95), (-0.35, 0.65)].map(|(vgs, vds)| from_source(vgs * supply, vds * supply, 0.0));
        Self { gates, drains, body, all, off }
    }

    /// The positions in [`Self::all`] of these gate voltages with these drain voltages, without body bias.
    pub fn positions(
        &self,
        rows: impl IntoIterator<Item = usize>,
        columns: impl IntoIterator<Item = usize> + Clone,
    ) -> Vec<usize> {
        rows.into_iter()
            .flat_map(|row| columns.clone().into_iter().map(move |column| row * DRAINS + column))
            .collect()
    }

    /// The positions of those with body bias.
    pub fn with_body(&self) -> std::ops::Range<usize> {
        self.gates.len() * DRAINS..self.all.len()
    }

    pub(super) fn at(&self, positions: &[usize]) -> Vec<Bias> {
        positions.iter().map(|&position| self.all[position]).collect()
    }
}
