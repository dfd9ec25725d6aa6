//! A card's values at measured points, from the model code that the plugin runs.

use crate::data::{Quantity, Specimen};
use crate::model::{Bias, Card, Device, Process};
use anyhow::{Context, Result};
use std::f64::consts::TAU;

/// A value for each point of each curve of one specimen.
pub type Modelled = Vec<Vec<f64>>;

/// Low enough for the longest channel to be quasi-static.
const BRIDGE_HERTZ: f64 = 1e3;

pub fn value(device: &Device, process: &Process, quantity: Quantity, bias: Bias) -> f64 {
    let junctions = &device.parts.junctions;
    match (quantity, quantity.bridge()) {
        (Quantity::JunctionCapacitance, _) => {
            junctions.charge::<f64>(&process.layers, &junctions.drain, bias.vd).1
        }
        (Quantity::JunctionCurrent, _) => -junctions.current::<f64>(&junctions.drain, bias.vd).0,
        (_, Some((driven, sensed))) if device.has_series_drop() => {
            let admittances = device.operate(process, bias).admittances(BRIDGE_HERTZ);
            -sensed.iter().map(|&terminal| admittances[(terminal, driven)].im).sum::<f64>()
                / (TAU * BRIDGE_HERTZ)
        }
        (_, Some((driven, sensed))) => {
            let derivatives = device.tangent(process, bias).charge_derivatives();
            -sensed.iter().map(|&terminal| derivatives[terminal][driven]).sum::<f64>()
        }
        _ if device.has_series_drop() => device.channel.flow(device.operate(process, bias).bias).ids,
        _ => device.channel.flow(bias).ids,
    }
}

pub fn modelled(card: &Card, specimens: &[Specimen]) -> Result<Vec<Modelled>> {
    let process = Process::new(card)?;
    let of_specimen = |specimen: &Specimen| {
        let device = Device::new(&process, &specimen.size.instance(), specimen.kelvin());
        let device = device.with_context(|| {
            format!("{}: cannot model {}", specimen.curves[0].file.display(), specimen.label())
        })?;
        let curves = specimen.curves.iter().map(|curve| {
            curve.points.iter().map(|point| value(&device, &process, curve.quantity, point.bias)).collect()
        });
        Ok(curves.collect())
    };
    specimens.iter().map(of_specimen).collect()
}
