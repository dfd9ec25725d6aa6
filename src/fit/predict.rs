//! A card's values at measured points, from the model code that the plugin runs.

use crate::data::{Quantity, Specimen, Spectra};
use crate::model::network::NO_DROPS;
use crate::model::{BULK, Bias, Card, DRAIN, Device, GATE, Process};
use crate::rf::{Complex, Matrix, Network, Noise, ParameterSet};
use anyhow::{Context, Result};
use nalgebra::Matrix4;
use std::collections::BTreeMap;
use std::f64::consts::TAU;

/// What a card gives for one specimen.
pub struct Modelled {
    /// A value for each point of each curve.
    pub curves: Vec<Vec<f64>>,
    /// For each response, at its frequencies.
    pub spectra: Vec<Spectra>,
}

/// Low enough for the longest channel to be quasi-static.
const BRIDGE_HERTZ: f64 = 1e3;

/// The values of one device.
pub struct Predictor<'a> {
    device: &'a Device,
    process: &'a Process,
    /// The derivatives of the terminals' charges, by the bits of the bias: several capacitances may be measured at one.
    derivatives: BTreeMap<[u64; 3], [[f64; 4]; 4]>,
}

impl<'a> Predictor<'a> {
    pub fn new(device: &'a Device, process: &'a Process) -> Self {
        Self { device, process, derivatives: BTreeMap::new() }
    }

    pub fn of(&mut self, quantity: Quantity, bias: Bias) -> f64 {
        let (device, process) = (self.device, self.process);
        let drain = &device.parts.under_drain;
        let bridged = |derivatives: &[[f64; 4]; 4], (driven, sensed): (usize, &[usize])| {
            -sensed.iter().map(|&terminal| derivatives[terminal][driven]).sum::<f64>()
        };
        match (quantity, quantity.bridge()) {
            (Quantity::JunctionCapacitance, _) => {
                drain.law.charge::<f64>(&process.layers, &drain.junction, bias.vd).1
            }
            (Quantity::JunctionCurrent, _) => -drain.law.current::<f64>(&drain.junction, bias.vd).0,
            (Quantity::GateCurrent, _) => device.terminal_currents(process, bias)[GATE],
            (Quantity::BulkCurrent, _) => device.terminal_currents(process, bias)[BULK],
            (_, Some(bridge)) if device.has_series_drop() => {
                let solve = || {
                    let admittances = device.operate(process, bias).admittances(BRIDGE_HERTZ);
                    admittances.transpose().map(|y| y.im / (TAU * BRIDGE_HERTZ)).into()
                };
                bridged(
                    self.derivatives
                        .entry([bias.vd, bias.vg, bias.vs].map(f64::to_bits))
                        .or_insert_with(solve),
                    bridge,
                )
            }
            (_, Some(bridge)) => {
                bridged(&device.tangent(process, bias, NO_DROPS).charge_derivatives(), bridge)
            }
            _ => device.terminal_currents(process, bias)[DRAIN],
        }
    }
}

pub fn value(device: &Device, process: &Process, quantity: Quantity, bias: Bias) -> f64 {
    Predictor::new(device, process).of(quantity, bias)
}

/// The device's own, with source and bulk at ground, at the frequencies of `like`.
pub fn spectra(device: &Device, process: &Process, bias: Bias, like: &Spectra) -> Spectra {
    let operating = device.operate(process, bias);
    let (y, currents) = (|hertz| ports(operating.admittances(hertz)), |hertz| ports(operating.noise(hertz)));
    let mut network = Network::new(ParameterSet::Y, like.network.freq.iter().map(|&hertz| (hertz, y(hertz))));
    let noise = |&Noise { freq, .. }: &Noise| Noise::from_correlation(freq, y(freq), currents(freq));
    network.noise = like.network.noise.iter().map(noise).collect();
    let drain_noise = like.drain_noise.iter().map(|&(hertz, _)| (hertz, currents(hertz).m22.re)).collect();
    Spectra { network, drain_noise }
}

/// The common-source two-port's part of a matrix over all four terminals.
pub fn ports(all: Matrix4<Complex>) -> Matrix {
    Matrix::new(all[(GATE, GATE)], all[(GATE, DRAIN)], all[(DRAIN, GATE)], all[(DRAIN, DRAIN)])
}

pub fn modelled(card: &Card, specimens: &[Specimen]) -> Result<Vec<Modelled>> {
    let process = Process::new(card)?;
    let of_specimen = |specimen: &Specimen| {
        let device = Device::new(&process, &specimen.size.instance(), specimen.kelvin());
        let device = device
            .with_context(|| format!("{}: cannot model {}", specimen.file().display(), specimen.label()))?;
        let curves = specimen.curves.iter().map(|curve| {
            curve.points.iter().map(|point| value(&device, &process, curve.quantity, point.bias)).collect()
        });
        let spectra = specimen.responses.iter().map(|r| spectra(&device, &process, r.bias, &r.measured));
        Ok(Modelled { curves: curves.collect(), spectra: spectra.collect() })
    };
    specimens.iter().map(of_specimen).collect()
}
