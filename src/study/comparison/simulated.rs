//! Any card's values at measured points, from the test bench.

use crate::data::{Dataset, Quantity, Specimen};
use crate::fit::predict::Modelled;
use crate::model::Bias;
use crate::spice::Ngspice;
use crate::testbench::{BenchBias, Dimensions, Dut, Mounted, points};
use anyhow::{Context, Result};
use indicatif::ProgressBar;
use rayon::prelude::*;

pub fn simulated(
    ngspice: &Ngspice,
    model: &Dut,
    dataset: &Dataset,
    progress: &ProgressBar,
) -> Result<Vec<Modelled>> {
    let of_specimen = |specimen: &Specimen| {
        let modelled = all_curves(ngspice, model, specimen, dataset.polarity);
        progress.inc(1);
        modelled.with_context(|| format!("cannot simulate {}", specimen.label()))
    };
    dataset.specimens.par_iter().map(of_specimen).collect()
}

fn all_curves(ngspice: &Ngspice, model: &Dut, specimen: &Specimen, polarity: f64) -> Result<Modelled> {
    let (curves, size) = (&specimen.curves, specimen.size);
    let dimensions = Dimensions { w: size.w, l: size.l, nf: size.nf, junction: size.junction };
    let device = Mounted { model, size: dimensions, temp: specimen.celsius };
    let on_bench = |Bias { vd, vg, vs }: Bias| {
        // Gate and source follow the drain of a junction structure, so that no channel forms.
        let [vg, vs] = if size.junction.is_some() { [vd; 2] } else { [vg, vs] };
        let [vgs, vds, vbs] = [vg, vd, 0.0].map(|voltage| polarity * (voltage - vs));
        BenchBias { vgs, vds, vbs }
    };
    let mut modelled = vec![Vec::new(); curves.len()];
    for quantity in specimen.quantities() {
        let chosen = || curves.iter().enumerate().filter(|(_, curve)| curve.quantity == quantity);
        let biases: Vec<_> =
            chosen().flat_map(|(_, curve)| &curve.points).map(|p| on_bench(p.bias)).collect();
        let (values, sign) = match quantity.bridge() {
            Some(bridge) => (points::capacitances(ngspice, device, bridge, &biases)?, 1.0),
            None => {
                let sign = if quantity == Quantity::JunctionCurrent { -polarity } else { polarity };
                (points::drain_currents(ngspice, device, &biases)?, sign)
            }
        };
        // The count is applied here, because not every subcircuit takes `m`.
        let mut values = values.into_iter().map(|value| sign * size.m * value);
        for (index, curve) in chosen() {
            modelled[index] = values.by_ref().take(curve.points.len()).collect();
        }
    }
    Ok(modelled)
}
