//! Whether a measured two-port makes sense as a transistor.

use super::{Complex, Gains, Matrix, Network, ParameterSet, TwoPortMatrix, Unity};

/// An analyser that has not measured a parameter writes a zero, or a level in decibels below any noise.
const BLANK: f64 = 1e-8;
/// Or it writes one low level at every frequency.
const FILLER: f64 = 2e-3;
/// The ratio of S12 to S21 that the calibration of a passive network does not reach.
const CLEAR_BACKWARD_RATIO: f64 = 1.3;
/// A difference between S12 and S21 that crosstalk and noise do not reach.
const CLEAR_BACKWARD_GAIN: f64 = 5e-3;
/// S21 − S12 shows a transconductance if it is above this share of S21, which calibration errors are not.
const ONE_WAY_SHARE: f64 = 0.2;
/// It must also stand this many times above its own scatter, unless it is larger than any noise.
const ABOVE_SCATTER: f64 = 3.0;
const BEYOND_NOISE: f64 = 0.1;
/// The scatter is judged over this many frequencies on each side.
const NEIGHBOURS: usize = 10;

/// Fails with the cause if not all four parameters were measured, or if port 2 is the gate.
/// De-embedding would hide the first, so this comes before it.
pub fn check_ports(network: &Network) -> Result<(), String> {
    let unmeasured = unmeasured(network);
    if !unmeasured.is_empty() {
        Err(format!(
            "{} not measured: the file holds only zeros or copies there, as from an analyser that drives one port, \
             such as a NanoVNA. Any result needs all four S-parameters: measure the other direction too",
            unmeasured.join(" and ") + if unmeasured.len() == 1 { " was" } else { " were" }
        ))
    } else if is_backward(network) {
        Err("the gain runs from port 2 to port 1, but port 1 must be the gate. If the ports are swapped, add \
             --swap-ports; otherwise the columns of S12 and S21 are in the wrong order"
            .to_owned())
    } else {
        Ok(())
    }
}

/// At the file's own reference impedance, where a zero is still a zero.
fn scattering(network: &Network) -> impl Iterator<Item = Matrix> {
    let kind = if let ParameterSet::S(_) = network.kind { network.kind } else { ParameterSet::S50 };
    network.points(kind).map(|(_, s)| s)
}

fn unmeasured(network: &Network) -> Vec<&'static str> {
    let always = |test: &dyn Fn(Matrix) -> bool| scattering(network).all(test);
    let first = scattering(network).next().filter(|_| network.freq.len() > 2);
    let is_blank = [0, 1, 2, 3].map(|entry| {
        let filler = first.map(|s| s.entries()[entry]).filter(|value| value.norm() < FILLER);
        always(&|s| s.entries()[entry].norm() < BLANK || Some(s.entries()[entry]) == filler)
    });
    let is_zero_decibels = always(&|s| [s.m12, s.m22] == [Complex::ONE; 2] && s.m21 != s.m12);
    // No passive network gains, and no transistor is the same from both sides.
    let is_copied = always(&|s| [s.m12, s.m22] == [s.m21, s.m11]) && always(&|s| s.m21.norm() > 0.0) && {
        scattering(network).next().is_some_and(|s| s.m21.norm() > 1.1)
    };
    // Ideal amplifiers and attenuators are matched at both ports.
    if is_blank[0] != is_blank[3] {
        ["S11", "S12", "S21", "S22"]
            .into_iter()
            .zip(is_blank)
            .filter(|entry| entry.1)
            .map(|entry| entry.0)
            .collect()
    } else if is_zero_decibels || is_copied {
        vec!["S12", "S22"]
    } else {
        Vec::new()
    }
}

/// Judged over the lowest quarter of the frequencies, where a transistor is most nearly one-way.
fn is_backward(network: &Network) -> bool {
    let count = network.freq.len().div_ceil(4).max(3).min(network.freq.len());
    let backward = scattering(network)
        .take(count)
        .filter(|s| s.m12.norm() > CLEAR_BACKWARD_RATIO * s.m21.norm() + CLEAR_BACKWARD_GAIN);
    4 * backward.count() > 3 * count
}

/// fT and fmax of a measurement. Noise and resonances lift |h21| and U of a passive network above one too,
/// so there are none unless the gain comes from a transconductance.
pub fn measured_unities(network: &Network) -> [Unity; 2] {
    let amplifies = amplifies(network);
    [network.ft(), network.fmax()]
        .map(|unity| if amplifies || unity == Unity::NoGain { unity } else { Unity::Off })
}

fn amplifies(network: &Network) -> bool {
    let s = |index: usize| network.kind.convert(network.values[index], ParameterSet::S50);
    let one_way = |index: usize| s(index).m21 - s(index).m12;
    // The second difference, which leaves out a smooth curve.
    let scatter = |index: usize| {
        let around = index.saturating_sub(NEIGHBOURS)..network.freq.len().min(index + NEIGHBOURS);
        let values: Vec<_> = around.map(one_way).collect();
        let mut bends: Vec<_> = values.windows(3).map(|v| (v[0] - 2.0 * v[1] + v[2]).norm()).collect();
        bends.sort_by(f64::total_cmp);
        bends.get(bends.len() / 2).copied().unwrap_or(0.0)
    };
    (0..network.freq.len()).any(|index| {
        let gains = Gains::new(network.freq[index], network.kind, network.values[index]);
        let size = one_way(index).norm();
        (gains.h21 > 1.0 || gains.u.abs() > 1.0)
            && size > ONE_WAY_SHARE * s(index).m21.norm()
            && (size > BEYOND_NOISE || size > ABOVE_SCATTER * scatter(index))
    })
}
