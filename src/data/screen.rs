//! Finds the transistors whose measurement went wrong, so that they cannot bend a card.

use super::{Curve, Kind, Notes, Specimen, Swept, median};

/// Among devices of like length, gains per square lie within this factor of their median.
const GAIN_AMONG_NEIGHBOURS: f64 = 1.9;
/// And among all devices of a process, within this.
const GAIN_AMONG_ALL: f64 = 5.0;
/// A median of fewer says nothing about which device is wrong.
const LEAST_PEERS: usize = 5;

pub fn mark_suspects(specimens: &mut [Specimen], notes: &mut Notes) {
    let mut transistors: Vec<_> = specimens.iter_mut().filter(|s| s.kind == Kind::Transistor).collect();
    let erratic = transistors.iter().filter(|specimen| is_erratic(specimen)).count();
    let is_minority = 2 * erratic < transistors.len();
    for specimen in transistors.iter_mut().filter(|specimen| is_erratic(specimen)) {
        specimen.is_suspect = is_minority;
        let outcome = if is_minority { "left out: " } else { "" };
        notes.about(
            &specimen.curves[0].file,
            format!("{outcome}the current jumps about, as with a bad contact"),
        );
    }

    let sound = transistors.iter().enumerate().filter(|(_, s)| !s.is_suspect && s.gaps.is_none());
    let gains: Vec<_> = sound.filter_map(|(index, s)| Some((index, s.size.l, s.celsius, gain(s)?))).collect();
    let shorted = Vec::from_iter(transistors.iter_mut().filter(|s| !s.is_suspect && is_shorted(s)));
    if shorted.len() < gains.len() {
        for specimen in shorted {
            specimen.is_suspect = true;
            notes.about(
                &specimen.curves[0].file,
                "left out: the gate has no hold on the current, as with a short",
            );
        }
    }
    for &(index, l, celsius, own) in &gains {
        let strays = |length_ratio: f64, limit: f64| {
            let is_peer = |peer: &&(_, f64, f64, _)| {
                (peer.1 / l).ln().abs() < length_ratio.ln() && (peer.2 - celsius).abs() < 15.0
            };
            let peers: Vec<f64> = gains.iter().filter(is_peer).map(|peer| peer.3).collect();
            let usual = median(peers.iter().copied()).filter(|_| peers.len() >= LEAST_PEERS)?;
            Some((own / usual).ln().abs() > limit.ln())
        };
        if strays(2.0, GAIN_AMONG_NEIGHBOURS).or_else(|| strays(f64::INFINITY, GAIN_AMONG_ALL)) == Some(true)
        {
            transistors[index].is_suspect = true;
            let reason =
                "left out: its gain is far from that of the other devices, so check its size and count";
            notes.about(&transistors[index].curves[0].file, reason);
        }
    }
}

/// Whether the current often falls sharply where it should rise.
fn is_erratic(specimen: &Specimen) -> bool {
    let steps = specimen.main_curves().flat_map(|curve| curve.points.windows(2));
    let steps = steps.filter(|p| p[0].counted && p[0].value > 10.0 * specimen.floor);
    let falls = steps.clone().filter(|p| p[1].value < 0.8 * p[0].value).count();
    falls >= 3 && 200 * falls > steps.count()
}

/// Whether it has wide sweeps of the gate and no gain, and the current stays the same along each.
fn is_shorted(specimen: &Specimen) -> bool {
    let is_flat = |curve: &Curve| {
        let ((low, high), largest) = (curve.range(), curve.largest());
        high - low > 0.5 && curve.points.iter().all(|point| point.value.abs() > 0.95 * largest)
    };
    let curves = Vec::from_iter(specimen.main_curves().filter(|curve| curve.swept == Swept::Gate));
    !curves.is_empty() && gain(specimen).is_none() && curves.into_iter().all(is_flat)
}

/// The largest gm/Vds per square in the linear region.
fn gain(specimen: &Specimen) -> Option<f64> {
    let curves = specimen.main_curves().filter(|curve| curve.swept == Swept::Gate);
    let slopes = curves.flat_map(|curve| {
        let (points, vds) = (&curve.points, Swept::Drain.voltage(curve.points[0].bias));
        let pairs = points.iter().zip(&points[points.len().div_ceil(15)..]);
        let linear = pairs.filter(move |(a, b)| a.counted && b.counted && vds.abs() < 0.21);
        linear.map(move |(a, b)| (b.value - a.value) / (b.bias.vg - a.bias.vg) / vds)
    });
    let squares = specimen.size.w * specimen.size.m / specimen.size.l;
    slopes.reduce(f64::max).filter(|&slope| slope > 0.0).map(|slope| slope / squares)
}
