//! The goals that small signals set: capacitances, noise and the two-port.

use super::goal::Goal;
use crate::fit::predict::ports;
use crate::fit::target::tempered;
use crate::kit::reference::{ChargeSlopes, NoiseSpectrum, PortSpectrum, Surveyed};
use crate::model::network::NO_DROPS;
use crate::model::{BULK, Bias, DRAIN, GATE, SOURCE};
use crate::rf::{Gains, Matrix, Noise, ParameterSet};
use crate::testbench::survey::NOISE_HERTZ;

/// The terminal whose charge moves, the one that moves it, and how much that matters to circuits.
const ENTRIES: [(usize, usize, f64); 11] = [
    (GATE, GATE, 2.0),
    (GATE, DRAIN, 1.2),
    (GATE, SOURCE, 1.0),
    (DRAIN, GATE, 1.0),
    (DRAIN, DRAIN, 1.2),
    (DRAIN, SOURCE, 0.3),
    (SOURCE, GATE, 0.5),
    (SOURCE, SOURCE, 0.7),
    (BULK, GATE, 0.3),
    (BULK, DRAIN, 0.4),
    (BULK, SOURCE, 0.3),
];

/// Each capacitance against its own size, with a floor of about the overlap's.
pub fn capacitances(biases: &[Bias], size: &Surveyed<ChargeSlopes>) -> Goal {
    let whole = size.readings.iter().map(|all| all[GATE][GATE]).fold(0.0, f64::max);
    let floor = 0.03 * whole + (0.15 * whole).min(3e-10 * size.instance.w);
    let points: Vec<_> = biases.iter().copied().zip(size.readings.iter().copied()).collect();
    Goal::of(size, points.len() * ENTRIES.len(), move |device, process, residuals| {
        for (bias, all) in &points {
            let own = device.tangent(process, *bias, NO_DROPS).charge_derivatives();
            residuals.extend(ENTRIES.map(|(k, j, weight)| {
                weight * tempered((own[k][j] - all[k][j]) / (all[k][j].abs() + floor))
            }));
        }
    })
}

/// Between the bulk and both ends of a channel that is off. At Vds = 0, some models share it out at random.
pub fn junctions(biases: &[Bias], size: &Surveyed<ChargeSlopes>) -> Goal {
    let (floor, both) = (4e-11 * size.instance.w, |all: &ChargeSlopes| -all[BULK][DRAIN] - all[BULK][SOURCE]);
    // In forward bias, models differ in how they end the rise, and in what they make of a perimeter of 0.
    let points: Vec<_> = biases
        .iter()
        .copied()
        .zip(size.readings.iter().map(both))
        .filter(|(bias, _)| bias.vs > 0.0)
        .collect();
    Goal::of(size, points.len(), move |device, process, residuals| {
        residuals.extend(points.iter().map(|&(bias, farads)| {
            let own = both(&device.tangent(process, bias, NO_DROPS).charge_derivatives());
            tempered((own - farads) / (farads.abs() + floor))
        }));
    })
}

/// About the transit frequency of a device of this length, in moderate inversion.
pub fn transit_hertz(length: f64) -> f64 {
    1e-3 / (length * length)
}

/// At the frequencies at which the channel is quasi-static.
pub fn noise(biases: &[Bias], size: &Surveyed<NoiseSpectrum>) -> Goal {
    let count = NOISE_HERTZ.iter().filter(|&&hertz| hertz < 0.05 * transit_hertz(size.instance.l)).count();
    let points: Vec<_> =
        biases.iter().copied().zip(size.readings.iter().copied()).filter(|(_, all)| all[0] > 0.0).collect();
    Goal::of(size, points.len() * count, move |device, process, residuals| {
        for (bias, all) in &points {
            let operating = device.operate(process, *bias);
            let error = |(&hertz, density): (&f64, &f64)| {
                tempered(0.5 * (operating.noise(hertz)[(DRAIN, DRAIN)].re / density).ln())
            };
            residuals.extend(NOISE_HERTZ.iter().zip(all).take(count).map(error));
        }
    })
}

/// The admittances, and where the device has gain the figures that rest on their small real parts.
pub fn two_port(biases: &[Bias], size: &Surveyed<PortSpectrum>) -> Goal {
    let mut points = Vec::new();
    for (&bias, spectrum) in biases.iter().zip(&size.readings) {
        let at = |&(hertz, y, noise): &(f64, Matrix, Matrix)| {
            (
                hertz,
                y,
                Gains::new(hertz, ParameterSet::Y, y),
                Noise::from_correlation(hertz, y, noise).nfmin_db,
            )
        };
        // Far beyond fT, nothing is built.
        let useful = spectrum
            .iter()
            .map(at)
            .filter(|(hertz, _, gains, _)| gains.h21 > 1.05 || *hertz < 0.5 * transit_hertz(size.instance.l));
        points.push((bias, useful.collect::<Vec<_>>()));
    }
    let count: usize = points.iter().map(|(_, spectrum)| spectrum.len()).sum();
    Goal::of(size, 4 * count, move |device, process, residuals| {
        for (bias, spectrum) in &points {
            let operating = device.operate(process, *bias);
            for &(hertz, y, gains, nfmin_db) in spectrum {
                let own = ports(operating.admittances(hertz));
                for (own, y) in own.iter().zip(&y) {
                    let error = (own - y) / y.norm();
                    residuals.extend([error.re, error.im].map(|part| 0.7 * tempered(part)));
                }
                if gains.h21 > 1.05 && gains.u > 0.5 {
                    let own_gains = Gains::new(hertz, ParameterSet::Y, own);
                    // 1/U passes through 0 where U jumps.
                    let errors = [
                        3.0 * (own_gains.h21 / gains.h21).ln(),
                        (own_gains.gmax / gains.gmax).ln(),
                        0.7 * (gains.u / own_gains.u - 1.0) * gains.u.sqrt().min(10.0) / gains.u.sqrt(),
                    ];
                    let own_db = Noise::from_correlation(hertz, own, ports(operating.noise(hertz))).nfmin_db;
                    residuals.extend(
                        errors
                            .into_iter()
                            .chain([(own_db - nfmin_db) / (3.0 + nfmin_db)])
                            .map(|error| if error.is_finite() { tempered(error) } else { 0.0 }),
                    );
                }
            }
        }
    })
}
