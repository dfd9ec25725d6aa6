//! The overlap length and the oxide capacitance, from devices of several lengths: equations (9) and (10).

use super::gate::{ACCUMULATION_MARGIN, Gate, OFF_MARGIN, UncertainCurve, at, inverted, line, mean};
use super::laws::OverlapPoint;
use crate::model::OXIDE_PERMITTIVITY;
use crate::rf::{FittedLine, Uncertain};

/// Biases this near the most negative one are averaged, to lower the noise.
const ACCUMULATION_SPAN: f64 = 0.45;

/// Capacitances against gate length, and their regression line: the paper's Figs. 5 and 6.
pub struct Regression {
    pub points: UncertainCurve,
    pub line: FittedLine,
}

impl Regression {
    fn new(points: UncertainCurve) -> Option<Self> {
        line(&points).filter(|line| line.slope.value > 0.0).map(|line| Self { points, line })
    }
}

pub struct Geometry {
    /// CGBI: the gate-bulk capacitance that inversion screens.
    pub bulk: Regression,
    /// CG: the gate-channel capacitance in inversion.
    pub channel: Regression,
    pub lov: Uncertain,
    pub cox: Uncertain,
    /// CPG: what is left of CG without a channel, for both edges.
    pub cpg: Uncertain,
    /// CPG/2 against Vdg, from the onset of the channel to strong inversion, where (1) does not reach.
    pub edges: Vec<OverlapPoint>,
}

impl Geometry {
    /// The error says what the data lack.
    pub fn find(gates: &[Gate]) -> Result<Self, &'static str> {
        const LACKING: &str =
            "Lov needs at least two gate lengths, each measured at Vds = 0 in accumulation and in inversion";
        let is_complete = |gate: &&Gate| {
            gate.bulk.first().is_some_and(|(vgs, _)| *vgs < gate.threshold - ACCUMULATION_MARGIN)
                && !inverted(&gate.bulk, gate.threshold).is_empty()
                && !inverted(&gate.channel, gate.threshold).is_empty()
        };
        let gates: Vec<&Gate> = gates.iter().filter(is_complete).collect();
        let lowest = gates.iter().map(|gate| gate.bulk[0].0).fold(f64::MIN, f64::max);
        let biases = gates.first().ok_or(LACKING)?.bulk.iter().map(|point| point.0);
        let mut biases: Vec<f64> =
            biases.filter(|vgs| (lowest..lowest + ACCUMULATION_SPAN).contains(vgs)).collect();
        if biases.is_empty() {
            biases.push(lowest);
        }
        let regress = |value: &dyn Fn(&Gate) -> Option<Uncertain>| {
            let points = gates.iter().filter_map(|gate| Some((gate.length, value(gate)?)));
            Regression::new(points.collect()).ok_or(LACKING)
        };
        let bulk = regress(&|gate| screened(gate, &biases))?;
        let channel =
            regress(&|gate| mean(inverted(&gate.channel, gate.threshold).into_iter().map(|point| point.1)))?;

        let intercept = bulk.line.centre - bulk.line.level.value / bulk.line.slope.value;
        let lov = Uncertain {
            value: intercept / 2.0,
            sigma: bulk.line.at(intercept).sigma / bulk.line.slope.value / 2.0,
        };
        // With CPG on the line, (9) is the line's slope.
        let cox = regress(&full_channel)?.line.slope;
        let overdrives = inverted(&gates[0].channel, gates[0].threshold);
        let vgs = gates[0].threshold
            + overdrives.iter().map(|p| p.0.recip()).sum::<f64>() / overdrives.len() as f64;
        let strong = edge(vgs, &channel.line, lov);
        let cpg = Uncertain { value: strong.c, sigma: strong.sigma.hypot(strong.shifts[0]) }.scaled(2.0);
        let edges = onset(&gates, lov).into_iter().chain([strong]).collect();
        Ok(Self { bulk, channel, lov, cox, cpg, edges })
    }

    /// Adds the error that `perturbed` shows, which was found with Rs − Rd off by its standard deviation.
    /// That moves all lengths alike, so no regression can see it.
    pub fn allowing_for(mut self, perturbed: &Self) -> Self {
        self.lov.sigma = self.lov.sigma.hypot(perturbed.lov.value - self.lov.value);
        for (edge, moved) in self.edges.iter_mut().zip(&perturbed.edges).filter(|(a, b)| a.vdg == b.vdg) {
            edge.shifts[1] = moved.c - edge.c;
        }
        self
    }

    pub fn tox(&self) -> Uncertain {
        self.cox.scaled(OXIDE_PERMITTIVITY / self.cox.value.powi(2))
    }

    /// C'ox·Lov, if Lov is clearly above zero.
    pub fn cold(&self) -> Option<Uncertain> {
        let (lov, cox) = (self.lov, self.cox);
        let sigma = (lov.sigma * cox.value).hypot(lov.value * cox.sigma);
        (lov.value > 3.0 * lov.sigma).then_some(Uncertain { value: lov.value * cox.value, sigma })
    }
}

/// One overlap: half of a line of CG against L, at L = 2·Lov.
fn edge(vgs: f64, line: &FittedLine, lov: Uncertain) -> OverlapPoint {
    let half = line.at(2.0 * lov.value).scaled(0.5);
    OverlapPoint {
        vdg: 0.0 - vgs,
        c: half.value,
        sigma: half.sigma,
        shifts: [lov.sigma * line.slope.value, 0.0],
    }
}

/// It takes a third length to show whether the thresholds agree; if they do not, the scatter widens the sigmas.
fn onset(gates: &[&Gate], lov: Uncertain) -> Vec<OverlapPoint> {
    let Gate { channel, threshold, .. } = gates[0];
    let weak = &channel[..channel.len() - inverted(channel, *threshold).len()];
    let biases = weak.iter().map(|point| point.0).filter(|&vgs| vgs > threshold - OFF_MARGIN);
    let cpg = |vgs: f64| {
        let points: UncertainCurve =
            gates.iter().filter_map(|gate| Some((gate.length, at(&gate.channel, vgs)?))).collect();
        let lengths = points.chunk_by(|a, b| a.0 == b.0).count();
        Some(edge(vgs, &line(&points).filter(|_| lengths >= 3)?, lov))
    };
    biases.filter_map(cpg).collect()
}

/// The gate-bulk capacitance at the accumulating `biases`, less that in inversion.
fn screened(gate: &Gate, biases: &[f64]) -> Option<Uncertain> {
    // Equal weights keep the mean bias the same for every length.
    let values: Vec<Uncertain> = biases.iter().map(|&vgs| at(&gate.bulk, vgs)).collect::<Option<_>>()?;
    let count = values.len() as f64;
    let extrinsic = mean(inverted(&gate.bulk, gate.threshold).into_iter().map(|point| point.1))?;
    Some(Uncertain {
        value: values.iter().map(|c| c.value).sum::<f64>() / count - extrinsic.value,
        sigma: (values.iter().map(|c| (c.sigma / count).powi(2)).sum::<f64>()).sqrt().hypot(extrinsic.sigma),
    })
}

/// CG with the bulk's share, at unlimited overdrive. Without either, several percent of C'ox stay hidden.
fn full_channel(gate: &Gate) -> Option<Uncertain> {
    let total = |&(vgs, c): &(f64, Uncertain)| {
        let bulk = at(&gate.bulk, vgs)?;
        Some((vgs, Uncertain { value: c.value + bulk.value, sigma: c.sigma.max(bulk.sigma) }))
    };
    let points = inverted(&gate.channel.iter().filter_map(total).collect::<UncertainCurve>(), gate.threshold);
    let still_rising = line(&points).filter(|line| line.slope.value < 0.0);
    still_rising.map(|line| line.at(0.0)).or_else(|| mean(points.into_iter().map(|point| point.1)))
}
