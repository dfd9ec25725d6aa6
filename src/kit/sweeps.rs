//! The biases at which a kit's transistor is measured.

use crate::model::Bias;
use std::ops::Range;

/// Stands for 0 V, at which some models' capacitances jump.
const HAIR: f64 = 0.005;

/// The voltages that place all biases, with the signs of an NMOS.
#[derive(Clone, Copy)]
pub struct Levels {
    pub supply: f64,
    /// Of a middling size, without body bias.
    pub threshold: f64,
}

/// Curves, one after another.
#[derive(Default)]
pub struct Sweeps {
    pub biases: Vec<Bias>,
    /// The positions of each curve's biases, and whether it sweeps the gate or else the drain.
    pub curves: Vec<(Range<usize>, bool)>,
}

fn bias(vgs: f64, vds: f64, vsb: f64) -> Bias {
    Bias { vd: vsb + vds, vg: vsb + vgs, vs: vsb }
}

impl Sweeps {
    pub fn add_gate(&mut self, voltages: impl IntoIterator<Item = f64>, vds: f64, vsb: f64) {
        self.add(voltages.into_iter().map(|vgs| bias(vgs, vds, vsb)), true);
    }

    pub fn add_drain(&mut self, vgs: f64, voltages: impl IntoIterator<Item = f64>, vsb: f64) {
        self.add(voltages.into_iter().map(|vds| bias(vgs, vds, vsb)), false);
    }

    fn add(&mut self, biases: impl Iterator<Item = Bias>, is_of_gate: bool) {
        let first = self.biases.len();
        self.biases.extend(biases);
        self.curves.push((first..self.biases.len(), is_of_gate));
    }
}

impl Levels {
    /// The threshold under body bias, roughly.
    fn threshold_at(self, vsb: f64) -> f64 {
        self.threshold + 0.3 * self.supply.sqrt() * ((0.9 + vsb).sqrt() - 0.9f64.sqrt())
    }

    /// A gate voltage that is this share of the way from threshold to the supply.
    fn driven(self, share: f64) -> f64 {
        self.threshold + share * (self.supply - self.threshold).max(0.4)
    }

    /// Dense around threshold, and ending at the supply.
    fn gate_voltages(self, vsb: f64, step: f64) -> Vec<f64> {
        let (mut all, threshold, top) = (Vec::new(), self.threshold_at(vsb), self.driven(1.0));
        let mut vgs = threshold - 0.42;
        while vgs < top - step {
            all.push(vgs);
            vgs += step * (1.0 + 3.0 * (vgs - threshold - 0.1).max(0.0));
        }
        all.push(top);
        all
    }

    fn drain_voltages(self, step: f64) -> Vec<f64> {
        let next = |&vds: &f64| Some(vds + step * (1.0 + 4.0 * vds).min(3.3 * self.supply));
        let below = std::iter::successors(Some(0.04), next).take_while(|&vds| vds < 0.92 * self.supply);
        below.chain([self.supply]).collect()
    }

    /// For the drain current. `coarseness` is 1 for the main fit and more for what only corrects it.
    pub fn currents(self, coarseness: f64) -> Sweeps {
        let (mut sweeps, supply, is_fine) = (Sweeps::default(), self.supply, coarseness == 1.0);
        let main = [(0.05, 0.0), (0.35, 0.0), (1.0, 0.0), (0.05, 0.5), (0.5, 0.25), (1.0, 0.5)];
        let more = [(0.05, 0.2), (0.35, 0.5), (0.3, 0.9), (0.3, -0.25 / supply)];
        for &(vds, vsb) in main.iter().chain(if is_fine { &more[..] } else { &[] }) {
            let (vds, vsb) = (if vds < 0.1 { vds } else { vds * supply }, vsb * supply);
            sweeps.add_gate(self.gate_voltages(vsb, 0.055 * coarseness), vds, vsb);
        }
        let (body, drains) = (0.35 * supply, self.drain_voltages(0.045 * coarseness));
        let near = |vsb: f64, overdrives: &[f64]| {
            overdrives.iter().map(|volts| (self.threshold_at(vsb) + volts, vsb)).collect()
        };
        let mut gates: Vec<_> =
            near(0.0, if is_fine { &[-0.13, -0.03, 0.06, 0.16, 0.28] } else { &[-0.05, 0.1, 0.26] });
        gates.extend([(self.driven(0.6), 0.0), (self.driven(1.0), 0.0)]);
        gates.extend(near(body, if is_fine { &[-0.06, 0.07, 0.22] } else { &[0.07] }));
        gates.extend(is_fine.then_some((self.driven(0.8), body)));
        gates.into_iter().for_each(|(vgs, vsb)| sweeps.add_drain(vgs, drains.iter().copied(), vsb));
        sweeps
    }

    /// For the gate and bulk currents: from accumulation to the supply.
    pub fn leakage(self) -> Vec<Bias> {
        let gates = [-0.5, -0.25, 0.0]
            .map(|share| share * self.supply)
            .into_iter()
            .chain([0.0, 0.15, 0.35, 0.6, 0.8, 1.0].map(|share| self.driven(share)));
        let ends = [(0.0, 0.0), (0.4, 0.0), (0.6, 0.0), (0.8, 0.0), (1.0, 0.0), (0.7, 0.3), (1.0, 0.3)];
        gates.flat_map(|vgs| ends.map(|(vds, vsb)| bias(vgs, vds * self.supply, vsb * self.supply))).collect()
    }

    pub fn capacitances(self) -> Vec<Bias> {
        let (supply, body) = (self.supply, 0.4 * self.supply);
        let near = [-0.12, 0.0, 0.12, 0.28].map(|volts| self.threshold + volts);
        let gates = [0.0].into_iter().chain(near).chain([0.6, 1.0].map(|share| self.driven(share)));
        let drains = [HAIR, 0.12, 0.25 * supply, 0.55 * supply, supply];
        let mut all: Vec<_> = gates.flat_map(|vgs| drains.map(|vds| bias(vgs, vds, HAIR))).collect();
        for vgs in [0.0, self.threshold_at(body) + 0.15, self.driven(0.7)] {
            all.extend([HAIR, 0.5 * supply].map(|vds| bias(vgs, vds, body)));
        }
        all.extend([-0.7, -0.3].map(|share| bias(share * supply, HAIR, HAIR)));
        all
    }

    /// Both junctions at one bias, with the channel off.
    pub fn junctions(self) -> Vec<Bias> {
        let reverse = [0.1, 0.25, 0.5, 0.75, 1.0].map(|share| share * self.supply);
        let off = (self.threshold - 0.9).min(0.0);
        [-0.55, -0.45, -0.35, -0.2, 0.01]
            .into_iter()
            .chain(reverse)
            .map(|volts| bias(off, 0.0, volts))
            .collect()
    }

    /// Where amplifiers work.
    pub fn noise(self) -> Vec<Bias> {
        let gates = [-0.12, -0.03, 0.06, 0.15, 0.28]
            .map(|volts| self.threshold + volts)
            .into_iter()
            .chain([self.driven(0.6)]);
        let mut all: Vec<_> =
            gates.flat_map(|vgs| [0.18, 0.5].map(|share| bias(vgs, share * self.supply, 0.0))).collect();
        let body = 0.3 * self.supply;
        all.extend([0.0, 0.15].map(|volts| bias(self.threshold_at(body) + volts, 0.4 * self.supply, body)));
        all
    }

    pub fn two_ports(self) -> Vec<Bias> {
        let on = [
            (0.1, 0.6),
            (0.25, 0.4),
            (0.25, 1.0),
            (0.45, 0.7),
            (0.45, 1.0),
            (0.7, 1.0),
            (1.0, 0.8),
            (0.8, 0.04),
        ];
        let on = on.map(|(drive, vds)| bias(self.driven(drive), vds * self.supply, 0.0));
        on.into_iter().chain([bias(0.0, 0.3 * self.supply, 0.0)]).collect()
    }
}
