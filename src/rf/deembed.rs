//! Removing probe pads and leads: open and open-short de-embedding (Koolen et al., 1991).

use super::network::same_frequency;
use super::noise::FOUR_KT0;
use super::{Matrix, Network, Noise, ParameterSet, TwoPortMatrix};
use crate::io::number::engineering;

#[derive(Debug, thiserror::Error)]
#[error("the device and its dummies have no frequencies in common")]
pub struct NoOverlap;

/// The device without its fixture, and what the user should know about the result.
pub struct Deembedded {
    pub network: Network,
    pub notes: Vec<String>,
}

/// Parallel pads outside series leads, at one frequency.
struct Fixture {
    pads: Matrix,
    leads: Matrix,
}

impl Fixture {
    /// An open is nearly linear in frequency as Y and a short as Z, so those are interpolated.
    fn at(freq: f64, open: Option<&Network>, short: Option<&Network>) -> Option<Self> {
        let dummy = |network: Option<&Network>, kind| match network {
            Some(network) => network.interpolate(kind, freq),
            None => Some(Matrix::zeros()),
        };
        let (pads, shorted) = (dummy(open, ParameterSet::Y)?, dummy(short, ParameterSet::Z)?);
        Some(Self { pads, leads: (Matrix::identity() - shorted * pads).inverse() * shorted })
    }

    /// Maps currents at the outer end of the leads to currents at the device. Unlike a detour through
    /// Z, this holds for an ideal short and for a gate that draws no current.
    fn through_leads(&self, measured: Matrix) -> Matrix {
        (Matrix::identity() - (measured - self.pads) * self.leads).inverse()
    }

    fn remove(&self, measured: Matrix) -> Matrix {
        self.through_leads(measured) * (measured - self.pads)
    }

    /// Takes the fixture's thermal noise, at 290 K, out of `noise`.
    fn remove_noise(&self, measured: Matrix, noise: &Noise) -> Noise {
        let thermal = |matrix: Matrix| (matrix + matrix.adjoint()).scale(FOUR_KT0 / 2.0);
        let (transfer, device) = (self.through_leads(measured), self.remove(measured));
        let currents = transfer * (noise.correlation(measured) - thermal(self.pads)) * transfer.adjoint()
            - device * thermal(self.leads) * device.adjoint();
        Noise::from_correlation(noise.freq, device, currents)
    }
}

/// De-embeds `device` on those of its frequencies that the dummies cover.
pub fn deembed(
    device: &Network,
    open: Option<&Network>,
    short: Option<&Network>,
) -> Result<Deembedded, NoOverlap> {
    if open.is_none() && short.is_none() {
        return Ok(Deembedded { network: device.clone(), notes: Vec::new() });
    }
    let fixture = |freq| Fixture::at(freq, open, short);
    let points =
        device.points(ParameterSet::Y).filter_map(|(freq, y)| Some((freq, fixture(freq)?.remove(y))));
    let mut network = Network::new(ParameterSet::Y, points);
    let (Some(&low), Some(&high)) = (network.freq.first(), network.freq.last()) else {
        return Err(NoOverlap);
    };
    network.noise = (device.noise.iter())
        .filter_map(|n| Some(fixture(n.freq)?.remove_noise(device.interpolate(ParameterSet::Y, n.freq)?, n)))
        .collect();

    let mut notes = Vec::new();
    for (name, dummy) in [("open", open), ("short", short)] {
        if dummy.is_some_and(|dummy| !network.freq.iter().all(|&freq| has_frequency(dummy, freq))) {
            notes.push(format!("the {name} has other frequencies than the device and was interpolated"));
        }
    }
    if network.freq.len() < device.freq.len() {
        notes.push(format!(
            "the dummies cover only {} to {}: {} of the device's {} frequencies were left out",
            engineering(low, "Hz"),
            engineering(high, "Hz"),
            device.freq.len() - network.freq.len(),
            device.freq.len()
        ));
    }
    Ok(Deembedded { network, notes })
}

fn has_frequency(network: &Network, freq: f64) -> bool {
    let next = network.freq.partition_point(|&f| f < freq && !same_frequency(f, freq));
    network.freq.get(next).is_some_and(|&f| same_frequency(f, freq))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rf::{Complex, diagonal};
    use std::f64::consts::TAU;

    fn jw(freq: f64) -> Complex {
        Complex::new(0.0, TAU * freq)
    }

    fn device(freq: f64) -> Matrix {
        let s = jw(freq);
        Matrix::new(1e-4 + s * 100e-15, -s * 25e-15, 0.04 - s * 25e-15, 2e-3 + s * 40e-15)
    }

    fn pads(freq: f64) -> Matrix {
        let s = jw(freq);
        Matrix::new(1e-4 + s * 30e-15, -s * 2e-15, -s * 2e-15, 2e-4 + s * 25e-15)
    }

    fn leads(freq: f64) -> Matrix {
        let (s, common) = (jw(freq), 0.3 + jw(freq) * 5e-12);
        Matrix::new(2.0 + s * 40e-12 + common, common, common, 1.0 + s * 30e-12 + common)
    }

    fn embedded(freq: f64) -> Matrix {
        pads(freq) + (device(freq).inverse() + leads(freq)).inverse()
    }

    fn sweep(gigahertz: impl Iterator<Item = f64>, y: impl Fn(f64) -> Matrix) -> Network {
        Network::new(
            ParameterSet::S50,
            gigahertz.map(|f| (f * 1e9, ParameterSet::Y.convert(y(f * 1e9), ParameterSet::S50))),
        )
    }

    fn dummies(gigahertz: impl Iterator<Item = f64> + Clone) -> (Network, Network) {
        (sweep(gigahertz.clone(), pads), sweep(gigahertz, |f| pads(f) + leads(f).inverse()))
    }

    fn worst_error(network: &Network) -> f64 {
        network.points(ParameterSet::Y).map(|(freq, y)| y.error_from(device(freq))).fold(0.0, f64::max)
    }

    #[test]
    fn open_short_recovers_the_device() {
        let grid = (1..=40).map(f64::from);
        let (open, short) = dummies(grid.clone());
        let result = deembed(&sweep(grid.clone(), embedded), Some(&open), Some(&short)).unwrap();
        assert!(worst_error(&result.network) < 1e-12 && result.notes.is_empty());
        let padded = sweep(grid, |f| device(f) + pads(f));
        assert!(worst_error(&deembed(&padded, Some(&open), None).unwrap().network) < 1e-12);
    }

    #[test]
    fn unequal_grids_are_interpolated_where_they_overlap() {
        let (open, short) = dummies((2..=30).map(|f| f64::from(f) + 0.5));
        let result = deembed(&sweep((1..=40).map(f64::from), embedded), Some(&open), Some(&short)).unwrap();
        assert!(worst_error(&result.network) < 1e-4);
        assert_eq!(result.notes.len(), 3);
        assert!(result.notes[2].contains("3 GHz to 30 GHz: 12 of the device's 40"));
        assert!(deembed(&sweep([50.0].into_iter(), embedded), Some(&open), None).is_err());
    }

    #[test]
    fn the_noise_of_the_fixture_is_removed() {
        let freq = 10e9;
        let own = diagonal(2e-24.into(), 6e-22.into());
        let thermal = |matrix: Matrix| matrix.map(|entry| (FOUR_KT0 * entry.re).into());
        let (z, inner) = (device(freq).inverse(), embedded(freq) - pads(freq));
        let outer =
            inner * (z * own * z.adjoint() + thermal(leads(freq))) * inner.adjoint() + thermal(pads(freq));
        let mut measured = sweep([10.0].into_iter(), embedded);
        measured.noise = vec![Noise::from_correlation(freq, embedded(freq), outer)];
        let (open, short) = dummies([10.0].into_iter());
        let result = deembed(&measured, Some(&open), Some(&short)).unwrap().network;
        assert!(result.noise[0].correlation(device(freq)).error_from(own) < 1e-9);
    }
}
