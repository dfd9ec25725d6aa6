//! S-parameters as a fit sees them: gate capacitances against bias, and a gate resistance.

use super::reading::ROOM_CELSIUS;
use super::{Curve, Dataset, Notes, Point, Quantity, Size, Stated, Swept, median};
use crate::io::text::FileError;
use crate::measure::{Deembedding, TwoPort};
use crate::model::Bias;
use crate::rf::{Complex, Matrix, ParameterSet, TwoPortMatrix};
use std::f64::consts::TAU;

/// Up to this ratio of Y11's real to its imaginary part, resistances change a capacitance by under 1 %.
const QUASI_STATIC: f64 = 0.1;

/// Turns the dataset's S-parameters into curves, with port 1 at the gate and port 2 at the drain.
pub fn absorb(
    dataset: &mut Dataset,
    fixture: &Deembedding,
    stated: &Stated,
    notes: &mut Notes,
) -> Result<(), FileError> {
    let mut said = Vec::new();
    let all = fixture.two_ports(&dataset.networks, &mut said)?;
    said.into_iter().for_each(|note| notes.general(note));
    let mut devices: Vec<Vec<(Bias, &TwoPort)>> = Vec::new();
    for two_port in &all {
        let measured = (bias(two_port, stated, dataset.polarity)?, two_port);
        match devices.iter_mut().find(|device| device[0].1.facts == two_port.facts) {
            Some(device) => device.push(measured),
            None => devices.push(vec![measured]),
        }
    }
    for device in devices {
        let TwoPort { path, facts, .. } = device[0].1;
        let [w, l, nf, m] = [facts.w, facts.l, facts.nf, facts.m].map(|fact| fact.unwrap_or(1.0));
        let size = Size { w, l, nf, m, junction: None };
        let celsius = facts.temp.or(stated.celsius).unwrap_or(ROOM_CELSIUS);
        notes.about(path, "S-parameters were used for Cgg, Cgd and the gate resistance; acmos overlap finds the overlap from them more exactly");
        for sweep in sweeps(&device) {
            let curve = |quantity: Quantity, part: fn(Matrix) -> Complex| {
                let point = |&(bias, two_port): &(Bias, &TwoPort)| {
                    let value = capacitance(two_port, part);
                    Point { bias, value, counted: value > 0.0 }
                };
                Curve::new(path, quantity, sweep.iter().map(point).collect())
            };
            dataset.add(curve(Quantity::Cgg, |y| y.m11), size, celsius, String::new());
            dataset.add(curve(Quantity::Cgd, |y| -y.m12), size, celsius, String::new());
        }
        // With the least channel, the input resistance is nearly all the gate's.
        let coldest =
            device.iter().min_by(|a, b| Swept::Gate.voltage(a.0).total_cmp(&Swept::Gate.voltage(b.0)));
        dataset
            .gate_resistances
            .extend(coldest.and_then(|(_, two_port)| Some((size, input_resistance(two_port)?))));
    }
    Ok(())
}

fn bias(two_port: &TwoPort, stated: &Stated, polarity: f64) -> Result<Bias, FileError> {
    let voltage = |name: &str, flag: Option<f64>| {
        let lacks =
            || format!("the file does not state its {name}: put it in the file's name or give --{name}");
        two_port
            .get(name)
            .or(flag)
            .map(|v| polarity * v + 0.0)
            .ok_or_else(|| FileError::new(&two_port.path, lacks()))
    };
    let vbs = voltage("vbs", stated.vbs.or(Some(0.0)))?;
    Ok(Bias { vd: voltage("vds", stated.vds)? - vbs, vg: voltage("vgs", stated.vgs)? - vbs, vs: 0.0 - vbs })
}

/// The bias points as gate sweeps or as drain sweeps, whichever are fewer.
fn sweeps<T: Copy>(points: &[(Bias, T)]) -> Vec<Vec<(Bias, T)>> {
    let holding = |held: Swept| {
        let key = |point: &(Bias, T)| [held.voltage(point.0), point.0.vs].map(|v| (1e4 * v).round() as i64);
        let mut sorted = points.to_vec();
        sorted.sort_by_key(key);
        sorted.chunk_by(|a, b| key(a) == key(b)).map(<[_]>::to_vec).collect::<Vec<_>>()
    };
    std::cmp::min_by_key(holding(Swept::Drain), holding(Swept::Gate), Vec::len)
}

/// The slope of a susceptance against ω, over the quasi-static frequencies or else at the lowest.
fn capacitance(two_port: &TwoPort, part: fn(Matrix) -> Complex) -> f64 {
    let all: Vec<_> =
        two_port.network.points(ParameterSet::Y).filter(|&(hertz, y)| hertz > 0.0 && y.is_finite()).collect();
    let low: Vec<_> = all.iter().filter(|(_, y)| y.m11.re.abs() < QUASI_STATIC * y.m11.im).collect();
    let low = if low.is_empty() { all.iter().take(1).collect() } else { low };
    let moment: f64 = low.iter().map(|&&(hertz, y)| hertz * part(y).im).sum();
    let weight: f64 = low.iter().map(|(hertz, _)| TAU * hertz * hertz).sum();
    if weight > 0.0 { moment / weight } else { 0.0 }
}

/// From the upper half of the frequencies, where it stands out from the reactance.
fn input_resistance(two_port: &TwoPort) -> Option<f64> {
    let upper = two_port.network.points(ParameterSet::Y).skip(two_port.network.freq.len() / 2);
    median(upper.map(|(_, y)| y.m11.inv().re)).filter(|ohms| ohms.is_finite() && *ohms > 0.0)
}
