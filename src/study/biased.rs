//! A transistor at one bias as a two-port, from the test bench's readings.

use crate::rf::{Matrix, Network, Noise, ParameterSet};
use crate::spice::Ngspice;
use crate::testbench::two_port::{self, Analyses, MatrixSweep, PortReading};
use crate::testbench::{BenchBias, Mounted};
use anyhow::Result;

/// A device at one bias.
pub struct BiasedTwoPort<'a> {
    pub device: Mounted<'a>,
    pub bias: BenchBias,
    /// The current into the drain.
    pub id: f64,
    /// The inversion coefficient, where the model reports one.
    pub ic: Option<f64>,
    pub network: Network,
}

impl BiasedTwoPort<'_> {
    /// gm/Id. At Vds = 0 it would be the ratio of two rounding errors.
    pub fn efficiency(&self) -> f64 {
        if self.bias.vds == 0.0 { f64::NAN } else { self.network.values[0].m21.re / self.id.abs() }
    }
}

/// Simulates `device` at each bias in one process, and returns the deck's text too.
pub fn simulate<'a>(
    ngspice: &Ngspice,
    device: Mounted<'a>,
    biases: &[BenchBias],
    analyses: &Analyses,
) -> Result<(Vec<BiasedTwoPort<'a>>, String)> {
    let (readings, deck) = two_port::measure(ngspice, device, biases, analyses)?;
    let point = |(&bias, PortReading { id, ic, admittances, noise })| BiasedTwoPort {
        device,
        bias,
        id,
        ic,
        network: network(admittances, noise),
    };
    Ok((biases.iter().zip(readings).map(point).collect(), deck))
}

fn network(admittances: MatrixSweep, currents: MatrixSweep) -> Network {
    let matrix = |(freq, [m11, m12, m21, m22]): (f64, [_; 4])| (freq, Matrix::new(m11, m12, m21, m22));
    let mut network = Network::new(ParameterSet::Y, admittances.into_iter().map(matrix));
    // ngspice's own NFmin takes the source to be as warm as the circuit; the definition says 290 K.
    let noise = |(freq, currents)| {
        Some(Noise::from_correlation(freq, network.interpolate(ParameterSet::Y, freq)?, currents))
    };
    network.noise = currents
        .into_iter()
        .map(matrix)
        .filter_map(noise)
        .filter(|noise| noise.nfmin_db.is_finite())
        .collect();
    network
}
