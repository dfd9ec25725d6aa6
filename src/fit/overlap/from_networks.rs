//! The extraction from S-parameters over bias and gate length.

use super::gate::{ACCUMULATION_MARGIN, Gate, OFF_MARGIN, Sweep, steepest_rise};
use super::geometry::Geometry;
use super::laws::Point;
use super::procedure::Extraction;
use super::resistances::{self, Cold, Resistances};
use crate::io::number::engineering;
use crate::io::text::FileError;
use crate::measure::TwoPort;
use crate::rf::{Matrix, Network, Uncertain, low_frequency_limit};
use anyhow::{Result, ensure};
use rayon::prelude::*;
use std::f64::consts::TAU;

/// Below this, Vds and Vbs count as zero.
const ZERO_BIAS: f64 = 5e-3;
/// No reading counts as better than this share of itself, so that noise-free data still have weights.
const BEST_PRECISION: f64 = 3e-4;
const ASSUMED_THRESHOLD: f64 = 0.4;

/// What the user knows beforehand.
#[derive(Clone, Copy, Default)]
pub struct Known {
    /// The magnitude of the threshold voltage.
    pub vth: Option<f64>,
    /// In ohms, of the shortest device.
    pub rg: Option<f64>,
    pub rs: Option<f64>,
    pub rd: Option<f64>,
    /// In farads per metre.
    pub cold: Option<f64>,
}

pub(super) struct Biased {
    pub vgs: f64,
    vds: f64,
    network: Network,
}

/// All bias points of one size, by rising Vgs.
pub(super) struct Device {
    /// Of all fingers and parallel devices.
    pub width: f64,
    pub length: f64,
    pub threshold: f64,
    points: Vec<Biased>,
}

/// Runs the whole procedure on de-embedded common-source networks that state their size and bias.
pub fn from_networks(two_ports: &[TwoPort], known: &Known) -> Result<Extraction> {
    let mut notes = Vec::new();
    let (mut devices, polarity) = devices(two_ports, &mut notes)?;
    set_thresholds(&mut devices, known, &mut notes);
    let colds: Vec<Cold> = devices.par_iter().map(Cold::new).collect();
    // The resistances need Lov, and Lov needs them; but only weakly, so a second pass settles both.
    let gates = |resistances: &[Resistances]| -> Vec<Gate> {
        devices.par_iter().zip(resistances).map(|(device, series)| device.gate(series)).collect()
    };
    let geometry = |resistances: &[Resistances]| Geometry::find(&gates(resistances)).ok();
    let rough_lov = geometry(&resistances::find(&colds, 0.0, known).0).map_or(0.0, |found| found.lov.value);
    let (resistances, doubt) = resistances::find(&colds, rough_lov, known);
    notes.extend(doubt.map(str::to_owned));
    let perturbed: Vec<Resistances> = resistances.iter().map(|series| series.perturbed()).collect();
    let mut extraction =
        Extraction::new(gates(&resistances), polarity, known.cold, geometry(&perturbed), notes)?;
    let main = devices.iter().position(|device| device.label() == extraction.devices[0].gate.label);
    extraction.resistances = main.map(|index| resistances[index]);
    Ok(extraction)
}

/// Sorts the networks by size, shortest first, and mirrors a PMOS.
fn devices(two_ports: &[TwoPort], notes: &mut Vec<String>) -> Result<(Vec<Device>, f64)> {
    let stated = || two_ports.iter().filter_map(|point| point.facts.polarity);
    ensure!(
        stated().all(|sign| Some(sign) == stated().next()),
        "the files mix NMOS and PMOS; extract one at a time"
    );
    // Vds shows the direction even for a PMOS that is given as magnitudes.
    let drain: f64 = two_ports.iter().filter_map(|point| point.get("vds")).sum();
    let direction = (drain.abs() > ZERO_BIAS).then_some(drain.signum());
    let polarity = stated().next().or(direction).unwrap_or(1.0);
    let sign = direction.unwrap_or(polarity);

    let from_room = |point: &TwoPort| point.facts.temp.map_or(0.0, |celsius| (celsius - 27.0).abs());
    let nearest = two_ports.iter().map(from_room).fold(f64::MAX, f64::min);
    let mut devices: Vec<Device> = Vec::new();
    let mut left_out = 0;
    for point in two_ports {
        let lacks = |what: &str| FileError::new(&point.path, format!("the file does not state {what}"));
        let size = point.facts.w.zip(point.facts.l);
        let (w, length) =
            size.ok_or_else(|| lacks("its size: give --w and --l, or a comment like '! w=80u l=0.18u'"))?;
        let bias = point.get("vgs").zip(point.get("vds"));
        let (vgs, vds) = bias.ok_or_else(|| lacks("its bias: add a comment like '! vgs=0.7 vds=1'"))?;
        if point.get("vbs").is_some_and(|vbs| vbs.abs() > ZERO_BIAS) || from_room(point) > nearest + 5.0 {
            left_out += 1;
            continue;
        }
        let width = w * point.facts.m.unwrap_or(1.0);
        let index =
            devices.iter().position(|d| (d.width, d.length) == (width, length)).unwrap_or_else(|| {
                devices.push(Device { width, length, threshold: ASSUMED_THRESHOLD, points: Vec::new() });
                devices.len() - 1
            });
        devices[index].points.push(Biased {
            vgs: sign * vgs,
            vds: sign * vds,
            network: point.network.clone(),
        });
    }
    if left_out > 0 {
        notes
            .push(format!("{left_out} bias points with a body bias or at another temperature were left out"));
    }
    devices.sort_by(|a, b| a.length.total_cmp(&b.length).then(b.width.total_cmp(&a.width)));
    devices.iter_mut().for_each(|device| device.points.sort_by(|a, b| a.vgs.total_cmp(&b.vgs)));
    Ok((devices, polarity))
}

fn set_thresholds(devices: &mut [Device], known: &Known, notes: &mut Vec<String>) {
    let own = |device: &Device| {
        known.vth.or_else(|| steepest_rise(&device.cold_sweep(gate_drain))).or_else(|| device.gm_threshold())
    };
    let found: Vec<Option<f64>> = devices.par_iter().map(own).collect();
    let shared = found.iter().flatten().next().copied().unwrap_or_else(|| {
        notes.push(format!("the data do not show the threshold: {ASSUMED_THRESHOLD} V assumed (--vth)"));
        ASSUMED_THRESHOLD
    });
    devices.iter_mut().zip(found).for_each(|(device, own)| device.threshold = own.unwrap_or(shared));
}

/// Equation (1).
pub(super) fn gate_drain(freq: f64, y: Matrix) -> f64 {
    -y.m12.im / (TAU * freq)
}

/// Equation (10).
pub(super) fn gate_bulk(freq: f64, y: Matrix) -> f64 {
    (y.m11 + 2.0 * y.m12).im / (TAU * freq)
}

/// Equation (10) without the substrate resistance, which is in series. It needs a capacitance well above the noise.
fn accumulated_gate_bulk(freq: f64, y: Matrix) -> f64 {
    -(TAU * freq * (y.m11 + 2.0 * y.m12).inv().im).recip()
}

impl Biased {
    pub fn limit(&self, quantity: impl Fn(f64, Matrix) -> f64) -> Option<Uncertain> {
        let limit = low_frequency_limit(&self.network, quantity)?;
        Some(Uncertain { sigma: limit.sigma.hypot(BEST_PRECISION * limit.value), ..limit })
            .filter(|x| x.sigma.is_normal())
    }

    /// The likely size of the channel's own Cgd in saturation. The drain moves the channel's charge as it
    /// moves its current, so that is about Cgs·gds/gm, of either sign.
    fn channel_share(&self, cgd: f64) -> Option<f64> {
        let (gm, gds) = (self.limit(|_, y| y.m21.re)?.value, self.limit(|_, y| y.m22.re)?.value);
        let cgg = self.limit(|freq, y| y.m11.im / (TAU * freq))?.value;
        Some((cgg - 2.0 * cgd).abs() * (gds / gm).abs().min(1.0))
    }
}

impl Device {
    fn label(&self) -> String {
        format!("{} / {}", engineering(self.width, "m"), engineering(self.length, "m"))
    }

    /// The points at Vds = 0.
    pub fn cold(&self) -> impl Iterator<Item = &Biased> {
        self.points.iter().filter(|point| point.vds.abs() < ZERO_BIAS)
    }

    /// The low-frequency `quantity` against Vgs at Vds = 0.
    fn cold_sweep(&self, quantity: impl Fn(f64, Matrix) -> f64 + Copy) -> Sweep {
        self.cold().filter_map(|point| Some((point.vgs, point.limit(quantity)?))).collect()
    }

    /// Where gm reaches a quarter of its peak, at the highest Vds.
    fn gm_threshold(&self) -> Option<f64> {
        let top = self.points.iter().map(|point| point.vds).fold(2.0 * ZERO_BIAS, f64::max);
        let saturated = self.points.iter().filter(|point| point.vds > top - ZERO_BIAS);
        let gm: Vec<_> = saturated.filter_map(|p| Some((p.vgs, p.limit(|_, y| y.m21.re)?.value))).collect();
        let level = gm.iter().map(|point| point.1).fold(0.0, f64::max) / 4.0;
        let pair =
            gm.windows(2).rfind(|pair| pair[0].1 < level && pair[1].1 >= level).filter(|_| level > 1e-5)?;
        Some(pair[0].0 + (level - pair[0].1) / (pair[1].1 - pair[0].1) * (pair[1].0 - pair[0].0))
    }

    fn gate(&self, resistances: &Resistances) -> Gate {
        // Each frequency's weight follows from the measured S, so the resistances go inside the quantity.
        let inside = |series: Resistances, quantity: fn(f64, Matrix) -> f64| {
            move |freq, y| quantity(freq, series.remove(y))
        };
        let per_width = |sweep: Sweep, edges: f64| {
            sweep.into_iter().map(|(vgs, c)| (vgs, c.scaled(edges / self.width))).collect()
        };
        let (mut off, mut saturated) = (Vec::new(), Vec::new());
        for point in &self.points {
            let (vdg, Some(cgd)) = (point.vds - point.vgs, point.limit(inside(*resistances, gate_drain)))
            else {
                continue;
            };
            let reading = |sigma: f64| Point::new(vdg, cgd.value / self.width, sigma / self.width);
            if point.vgs.max(-vdg) <= self.threshold - OFF_MARGIN {
                off.push(reading(cgd.sigma));
            } else if vdg > -self.threshold && point.vds >= OFF_MARGIN {
                saturated.extend(point.channel_share(cgd.value).map(|share| reading(cgd.sigma.hypot(share))));
            }
        }
        let bulk = |point: &Biased| {
            let is_accumulated = point.vgs < self.threshold - ACCUMULATION_MARGIN;
            let quantity = if is_accumulated { accumulated_gate_bulk } else { gate_bulk };
            Some((point.vgs, point.limit(inside(resistances.unbalanced(), quantity))?))
        };
        Gate {
            label: self.label(),
            length: self.length,
            threshold: self.threshold,
            channel: per_width(self.cold_sweep(inside(resistances.unbalanced(), gate_drain)), 2.0),
            bulk: per_width(self.cold().filter_map(bulk).collect(), 1.0),
            off,
            saturated,
        }
    }
}
