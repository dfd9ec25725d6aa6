//! The extraction from S-parameters over bias and gate length.

use super::device::{Biased, MeasuredDevice, ZERO_BIAS, accumulated_gate_bulk, gate_bulk, gate_drain};
use super::gate::{ACCUMULATION_MARGIN, Gate, OFF_MARGIN, UncertainCurve, steepest_rise};
use super::geometry::Geometry;
use super::known::Known;
use super::laws::OverlapPoint;
use super::procedure::OverlapExtraction;
use super::resistances::{self, Cold, Resistances};
use crate::io::text::FileError;
use crate::measure::TwoPort;
use crate::rf::Matrix;
use anyhow::{Result, ensure};
use rayon::prelude::*;

const ASSUMED_THRESHOLD: f64 = 0.4;

/// Runs the whole procedure on de-embedded common-source networks that state their size and bias.
pub fn from_networks(two_ports: &[TwoPort], known: &Known) -> Result<OverlapExtraction> {
    let mut notes = Vec::new();
    let (mut devices, polarity) = devices(two_ports, &mut notes)?;
    set_thresholds(&mut devices, known, &mut notes);
    let colds: Vec<Cold> = devices.par_iter().map(Cold::new).collect();
    // The resistances need Lov, and Lov needs them; but only weakly, so a second pass settles both.
    let gates = |resistances: &[Resistances]| -> Vec<Gate> {
        devices.par_iter().zip(resistances).map(|(device, series)| gate(device, series)).collect()
    };
    let geometry = |resistances: &[Resistances]| Geometry::find(&gates(resistances)).ok();
    let rough_lov = geometry(&resistances::find(&colds, 0.0, known).0).map_or(0.0, |found| found.lov.value);
    let (resistances, doubt) = resistances::find(&colds, rough_lov, known);
    notes.extend(doubt.map(str::to_owned));
    let perturbed: Vec<Resistances> = resistances.iter().map(|series| series.perturbed()).collect();
    let mut extraction =
        OverlapExtraction::new(gates(&resistances), polarity, known.cold, geometry(&perturbed), notes)?;
    let main = devices.iter().position(|device| device.label() == extraction.devices[0].gate.label);
    extraction.resistances = main.map(|index| resistances[index]);
    Ok(extraction)
}

/// Sorts the networks by size, shortest first, and mirrors a PMOS.
fn devices(two_ports: &[TwoPort], notes: &mut Vec<String>) -> Result<(Vec<MeasuredDevice>, f64)> {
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
    let mut devices: Vec<MeasuredDevice> = Vec::new();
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
                devices.push(MeasuredDevice {
                    width,
                    length,
                    threshold: ASSUMED_THRESHOLD,
                    points: Vec::new(),
                });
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

fn set_thresholds(devices: &mut [MeasuredDevice], known: &Known, notes: &mut Vec<String>) {
    let own = |device: &MeasuredDevice| {
        known.vth.or_else(|| steepest_rise(&device.cold_sweep(gate_drain))).or_else(|| device.gm_threshold())
    };
    let found: Vec<Option<f64>> = devices.par_iter().map(own).collect();
    let shared = found.iter().flatten().next().copied().unwrap_or_else(|| {
        notes.push(format!("the data do not show the threshold: {ASSUMED_THRESHOLD} V assumed (--vth)"));
        ASSUMED_THRESHOLD
    });
    devices.iter_mut().zip(found).for_each(|(device, own)| device.threshold = own.unwrap_or(shared));
}

/// What the device shows inside its series resistances.
fn gate(device: &MeasuredDevice, resistances: &Resistances) -> Gate {
    // Each frequency's weight follows from the measured S, so the resistances go inside the quantity.
    let inside = |series: Resistances, quantity: fn(f64, Matrix) -> f64| {
        move |freq, y| quantity(freq, series.remove(y))
    };
    let per_width = |sweep: UncertainCurve, edges: f64| {
        sweep.into_iter().map(|(vgs, c)| (vgs, c.scaled(edges / device.width))).collect()
    };
    let (mut off, mut saturated) = (Vec::new(), Vec::new());
    for point in &device.points {
        let (vdg, Some(cgd)) = (point.vds - point.vgs, point.limit(inside(*resistances, gate_drain))) else {
            continue;
        };
        let reading = |sigma: f64| OverlapPoint::new(vdg, cgd.value / device.width, sigma / device.width);
        if point.vgs.max(-vdg) <= device.threshold - OFF_MARGIN {
            off.push(reading(cgd.sigma));
        } else if vdg > -device.threshold && point.vds >= OFF_MARGIN {
            saturated.extend(point.channel_share(cgd.value).map(|share| reading(cgd.sigma.hypot(share))));
        }
    }
    let bulk = |point: &Biased| {
        let is_accumulated = point.vgs < device.threshold - ACCUMULATION_MARGIN;
        let quantity = if is_accumulated { accumulated_gate_bulk } else { gate_bulk };
        Some((point.vgs, point.limit(inside(resistances.unbalanced(), quantity))?))
    };
    Gate {
        label: device.label(),
        length: device.length,
        threshold: device.threshold,
        channel: per_width(device.cold_sweep(inside(resistances.unbalanced(), gate_drain)), 2.0),
        bulk: per_width(device.cold().filter_map(bulk).collect(), 1.0),
        off,
        saturated,
    }
}
