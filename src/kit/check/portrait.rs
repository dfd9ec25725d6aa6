//! Dense curves of both models at a short and a long size, for the eye.

use super::biases::{TrialBiases, from_source};
use super::both::{BothModels, Paired};
use crate::kit::knots::{single, within};
use crate::kit::reference::{ChargeSlopes, FourCurrents, NoiseSpectrum};
use crate::kit::span::Span;
use crate::testbench::Dimensions;
use anyhow::Result;

const GATE_POINTS: usize = 110;
const DRAIN_POINTS: usize = 45;
const CHARGE_POINTS: usize = 32;

pub struct Portrait {
    pub size: Dimensions,
    /// In the linear region, in saturation, and there with body bias.
    pub gate_sweeps: [Paired<FourCurrents>; 3],
    pub drain_sweeps: [Paired<FourCurrents>; 4],
    /// Over the gate voltage.
    pub charges: Paired<ChargeSlopes>,
    pub noise: Paired<NoiseSpectrum>,
}

/// From `low` to `high`, closer together at first.
fn voltages(low: f64, high: f64, count: usize) -> impl Iterator<Item = f64> {
    let shares = (0..count).map(move |point| point as f64 / (count - 1) as f64);
    shares.map(move |share| low + (high - low) * share * (0.4 + 0.6 * share))
}

impl Portrait {
    pub(super) fn take(
        both: &BothModels,
        span: &Span,
        celsius: f64,
        grid: &TrialBiases,
    ) -> Result<Vec<Self>> {
        let mut sizes = Vec::from(
            [0.0, 0.72].map(|share| single(within(span.widths, 0.57), within(span.lengths, share))),
        );
        sizes.dedup_by_key(|size| size.l);
        let TrialBiases { gates, drains, body, .. } = grid;
        let (off, top, saturated) = (gates[0] - 0.2, span.supply.max(gates[7]), drains[4]);

        let mut biases = Vec::new();
        for (vds, vsb) in [(drains[0], 0.0), (saturated, 0.0), (saturated, *body)] {
            biases.extend(voltages(off, top, GATE_POINTS).map(|vgs| from_source(vgs, vds, vsb)));
        }
        for row in [2, 4, 6, 7] {
            biases.extend(
                voltages(0.0, span.supply, DRAIN_POINTS).map(|vds| from_source(gates[row], vds, 0.0)),
            );
        }
        let currents = both.ask(&biases, |model, biases| model.currents(&sizes, celsius, biases))?;
        let biases =
            Vec::from_iter(voltages(off, top, CHARGE_POINTS).map(|vgs| from_source(vgs, drains[3], 0.0)));
        let charges = both.ask(&biases, |model, biases| model.capacitances(&sizes, celsius, biases))?;
        let biases = grid.at(&grid.positions([1, 3, 6], [4]));
        let noise = both.ask(&biases, |model, biases| model.noise(&sizes, celsius, biases))?;

        let of_sizes = sizes.iter().zip(currents).zip(charges).zip(noise);
        let portraits = of_sizes.map(|(((&size, mut currents), charges), noise)| Self {
            size,
            gate_sweeps: std::array::from_fn(|_| currents.take(GATE_POINTS)),
            drain_sweeps: std::array::from_fn(|_| currents.take(DRAIN_POINTS)),
            charges,
            noise,
        });
        Ok(portraits.collect())
    }
}
