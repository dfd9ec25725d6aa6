//! From the devices' capacitances to the physical law: the paper's steps, then all five values together.

use super::gate::Gate;
use super::geometry::Geometry;
use super::laws::{Estimate, Form, LawFit, OverlapPoint, fit_points, rms, scale};
use super::resistances::Resistances;
use crate::fit::solver::{Unknown, least_squares};
use crate::model::overlap::{Law, Overlap};
use crate::rf::Uncertain;
use anyhow::{Result, bail};

const FEWEST_POINTS: usize = 5;
/// How well C'ox·Lov stands for COLD at best: the oxide and the doping change along the overlap.
const COLD_TOLERANCE: f64 = 0.03;
/// Equation (8) is fitted to this share of the range of Vdg, at its top.
const HIGH_SHARE: f64 = 0.25;

/// The laws fitted to one device.
pub struct FittedGate {
    pub gate: Gate,
    /// What the laws were fitted to.
    pub points: Vec<OverlapPoint>,
    /// In the order of `ovmod`.
    pub laws: [LawFit; 4],
}

pub struct OverlapExtraction {
    /// 1 for NMOS and −1 for PMOS.
    pub polarity: f64,
    /// The shortest gate comes first and gives the card.
    pub devices: Vec<FittedGate>,
    pub geometry: Option<Geometry>,
    pub resistances: Option<Resistances>,
    /// The values that (8) and then (11) give, and their RMS error; they need COLD.
    pub stepwise: Option<([f64; 5], f64)>,
    pub notes: Vec<String>,
}

impl OverlapExtraction {
    /// `cold` replaces C'ox·Lov; for `perturbed` see [`Geometry::allowing_for`].
    pub(super) fn new(
        mut gates: Vec<Gate>,
        polarity: f64,
        cold: Option<f64>,
        perturbed: Option<Geometry>,
        mut notes: Vec<String>,
    ) -> Result<Self> {
        gates.sort_by(|a, b| a.length.total_cmp(&b.length));
        let geometry =
            Geometry::find(&gates).map(|found| perturbed.iter().fold(found, Geometry::allowing_for));
        let given = cold.map(|value| Uncertain { value, sigma: 1e-4 * value });
        let found = geometry.as_ref().ok().and_then(Geometry::cold);
        let cold = given.or(found.map(|c| Uncertain { sigma: c.sigma.hypot(COLD_TOLERANCE * c.value), ..c }));
        if cold.is_none() {
            let reason = geometry.as_ref().err().unwrap_or(&"Lov is not clearly above zero");
            notes.push(format!(
                "{reason}, so cold was fitted with the other values; give it with --cold if you know it"
            ));
        }
        let geometry = geometry.ok();
        let fit =
            |gate: Gate| {
                let points = points(&gate, geometry.as_ref().filter(|_| found.is_some()));
                let fit = |form: Form| fit_points(form, &unknowns(form, &points, cold), &points);
                (distinct_biases(&points) >= FEWEST_POINTS)
                    .then(|| Form::ALL.map(fit))
                    .map(|laws| FittedGate { gate, points, laws })
            };
        let devices: Vec<FittedGate> = gates.into_iter().filter_map(fit).collect();
        let Some(main) = devices.first() else {
            bail!(
                "no device has {FEWEST_POINTS} values of Vdg with its channel off or saturated, so the overlap cannot be seen"
            );
        };
        if distinct_biases(&main.gate.off) < FEWEST_POINTS {
            notes.push(
                "the curve rests on points in saturation, where the channel adds a few percent to (1); \
                 a gate sweep at Vds = 0 avoids that"
                    .to_owned(),
            );
        }
        let stepwise = cold.map(|cold| stepwise(&main.points, cold.value));
        let stepwise = stepwise.map(|values| (values, rms(Form::Physical.law(&values), &main.points)));
        Ok(Self { polarity, devices, geometry, resistances: None, stepwise, notes })
    }

    /// The physical law's parameters, per metre of width and named as on a card.
    pub fn estimates(&self) -> &[Estimate] {
        &self.devices[0].laws[Form::Physical as usize].estimates
    }
}

fn distinct_biases(points: &[OverlapPoint]) -> usize {
    let millivolts = points.iter().map(|point| (point.vdg * 1e3).round() as i64);
    millivolts.collect::<std::collections::BTreeSet<_>>().len()
}

/// The off-state points, then CPG and the points in saturation where those reach further.
fn points(gate: &Gate, geometry: Option<&Geometry>) -> Vec<OverlapPoint> {
    let mut points = gate.off.clone();
    let mut reach_further = |more: &[OverlapPoint]| {
        let [low, high] = [f64::min, f64::max].map(|pick| points.iter().map(|point| point.vdg).reduce(pick));
        let is_covered =
            |vdg: f64| low.zip(high).is_some_and(|(low, high)| (low - 1e-6..=high + 1e-6).contains(&vdg));
        points.extend(more.iter().filter(|point| !is_covered(point.vdg)));
    };
    // CPG is both overlaps, unless the channel has screened an inner fringe that the off state sees.
    if let Some(geometry) = geometry.filter(|g| !gate.off.is_empty() && g.cpg.value / 2.0 > scale(&gate.off))
    {
        reach_further(&geometry.edges);
    }
    reach_further(&gate.saturated);
    points.retain(|point| point.c > 0.0);
    points.sort_by(|a, b| a.vdg.total_cmp(&b.vdg));
    points
}

fn unknowns(form: Form, points: &[OverlapPoint], cold: Option<Uncertain>) -> Vec<Unknown> {
    let mut unknowns = form.unknowns(scale(points));
    if let Some(cold) = cold.filter(|_| form == Form::Physical) {
        unknowns[1] =
            Unknown::new(cold.value, 0.1 * cold.value, 3.0 * cold.value).prior(cold.value, cold.sigma);
    }
    unknowns
}

/// Cpgd from (8) at high Vdg, then Co, VFBO and M from (11), as the values of [`Form::Physical`].
fn stepwise(points: &[OverlapPoint], cold: f64) -> [f64; 5] {
    let all = Form::Physical.unknowns(scale(points));
    let (low, high) = (points[0].vdg, points[points.len() - 1].vdg);
    let start = points.partition_point(|point| point.vdg < high - HIGH_SHARE * (high - low));
    let top = &points[start.min(points.len() - 4)..];
    let least = points.iter().map(|point| point.c).fold(f64::MAX, f64::min);
    let fringe = Unknown::new(0.5 * least, 0.0, 0.99 * least);
    let cpgd = least_squares(&[fringe, all[2], all[3], all[4]], |x| {
        let depletion = |vdg: f64| x[1] * (1.0 - vdg / x[2]).max(1e-3).powf(-x[3]);
        top.iter().map(|point| (x[0] + depletion(point.vdg) - point.c) / point.sigma).collect()
    })
    .values[0];
    let values = |x: &[f64]| [cpgd, cold, x[0], x[1], x[2]];
    let rest = least_squares(&all[2..], |x| {
        let law: Law = Form::Physical.law(&values(x));
        let overlap = Overlap::new(law);
        let miss = |point: &OverlapPoint| {
            let series = point.c - cpgd;
            ((overlap.capacitance(point.vdg) - cpgd).recip() - series.recip()) * series * series / point.sigma
        };
        points.iter().map(miss).collect()
    });
    values(&rest.values)
}
