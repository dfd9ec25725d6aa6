//! A card's values at measured points, from the model code that the plugin runs.

use crate::data::{Quantity, Specimen};
use crate::model::{Bias, Card, DRAIN, Device, Process};
use anyhow::{Context, Result};

/// A value for each point of each curve of one specimen.
pub type Modelled = Vec<Vec<f64>>;

pub fn value(device: &Device, process: &Process, quantity: Quantity, bias: Bias) -> f64 {
    match (quantity, quantity.bridge()) {
        (Quantity::JunctionCapacitance, _) => {
            device.gradients(process, bias).drain_bulk_charge.partials()[DRAIN]
        }
        (_, Some((driven, sensed))) => {
            let derivatives = device.gradients(process, bias).charge_derivatives();
            -sensed.iter().map(|&terminal| derivatives[terminal][driven]).sum::<f64>()
        }
        (Quantity::JunctionCurrent, _) => -device.evaluate(process, bias, 0.0).drain_bulk_current,
        _ => {
            let sign = device.polarity;
            sign * device.drain_current(sign * bias.vd, sign * bias.vg, sign * bias.vs)
        }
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
