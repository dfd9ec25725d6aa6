//! Any card's values at measured points, from the test bench.

use crate::data::{Dataset, Notes, Quantity, Response, Specimen, Spectra};
use crate::fit::predict::Modelled;
use crate::model::Bias;
use crate::rf::{Matrix, Network, Noise, ParameterSet};
use crate::spice::Ngspice;
use crate::testbench::{BenchBias, Diffusions, Dimensions, Dut, Mounted, listed, points};
use anyhow::{Context, Result, ensure};
use indicatif::ProgressBar;
use rayon::prelude::*;
use std::collections::BTreeMap;

pub fn simulated(
    ngspice: &Ngspice,
    model: &Dut,
    dataset: &Dataset,
    notes: &mut Notes,
    progress: &ProgressBar,
) -> Result<Vec<Modelled>> {
    check_sizes(model, dataset, notes)?;
    model.notes().into_iter().for_each(|note| notes.general(note));
    let of_specimen = |specimen: &Specimen| {
        let modelled = all_values(ngspice, model, specimen, dataset.polarity);
        progress.inc(1);
        modelled.with_context(|| format!("cannot simulate {}", specimen.label()))
    };
    dataset.specimens.par_iter().map(of_specimen).collect()
}

/// A subcircuit of one fixed layout can still be held against measurements of one device.
fn check_sizes(model: &Dut, dataset: &Dataset, notes: &mut Notes) -> Result<()> {
    let sizes =
        || dataset.specimens.iter().map(|specimen| specimen.size).filter(|size| size.junction.is_none());
    if let Some(lack) = model.lacks_size() {
        let is_one_size = sizes().zip(sizes().skip(1)).all(|(a, b)| (a.w, a.l) == (b.w, b.l));
        ensure!(is_one_size, "{lack}, so it cannot stand for devices of several sizes");
        notes.general(format!("{lack}: taken to have the measured size"));
    } else if let Some(lack) = sizes().find_map(|size| model.lacks_fingers(size.nf)) {
        notes.general(format!("{lack}: simulated at the total width, with its own fingers"));
    }
    Ok(())
}

fn all_values(ngspice: &Ngspice, model: &Dut, specimen: &Specimen, polarity: f64) -> Result<Modelled> {
    let (curves, size) = (&specimen.curves, specimen.size);
    let junction = Some(size.junction.map_or(Diffusions::Stated(size.diffusions), Diffusions::DrainAlone));
    let dimensions = Dimensions { w: size.w, l: size.l, nf: size.nf, junction };
    let device = Mounted { model, size: dimensions, temp: specimen.celsius };
    let on_bench = |Bias { vd, vg, vs }: Bias| {
        // Gate and source follow the drain of a junction structure, so that no channel forms.
        let [vg, vs] = if size.junction.is_some() { [vd; 2] } else { [vg, vs] };
        let [vgs, vds, vbs] = [vg, vd, 0.0].map(|voltage| polarity * (voltage - vs));
        BenchBias { vgs, vds, vbs }
    };
    if !specimen.responses.is_empty() {
        let of = |r: &Response| spectra(ngspice, device, on_bench(r.bias), &r.measured, size.m);
        let spectra = specimen.responses.par_iter().map(of).collect::<Result<_>>()?;
        return Ok(Modelled { curves: Vec::new(), spectra });
    }
    // One sweep gives the currents of all terminals.
    let of_currents = curves.iter().filter(|curve| curve.quantity.bridge().is_none());
    let key = |Bias { vd, vg, vs }: Bias| [vd, vg, vs].map(f64::to_bits);
    let (mut rows, mut biases) = (BTreeMap::new(), Vec::new());
    for point in of_currents.flat_map(|curve| &curve.points) {
        rows.entry(key(point.bias)).or_insert_with(|| {
            biases.push(on_bench(point.bias));
            biases.len() - 1
        });
    }
    let currents = points::currents(ngspice, device, &biases)?;
    let current = |quantity: Quantity, bias: Bias| {
        let into = currents[rows[&key(bias)]];
        polarity
            * match quantity {
                Quantity::GateCurrent => into.gate,
                Quantity::BulkCurrent => into.bulk,
                Quantity::JunctionCurrent => -into.drain,
                _ => into.drain,
            }
    };
    let mut modelled = vec![Vec::new(); curves.len()];
    for quantity in specimen.quantities() {
        let chosen = || curves.iter().enumerate().filter(|(_, curve)| curve.quantity == quantity);
        let biases = chosen().flat_map(|(_, curve)| &curve.points).map(|point| point.bias);
        let values = match quantity.bridge() {
            Some(bridge) => {
                points::capacitances(ngspice, device, bridge, &Vec::from_iter(biases.map(on_bench)))?
            }
            None => biases.map(|bias| current(quantity, bias)).collect(),
        };
        // The count is applied here, because not every subcircuit takes `m`.
        let mut values = values.into_iter().map(|value| size.m * value);
        for (index, curve) in chosen() {
            modelled[index] = values.by_ref().take(curve.points.len()).collect();
        }
    }
    Ok(Modelled { curves: modelled, spectra: Vec::new() })
}

/// Of `m` devices in parallel, at the frequencies of `like`.
fn spectra(ngspice: &Ngspice, device: Mounted, bias: BenchBias, like: &Spectra, m: f64) -> Result<Spectra> {
    let matrix = |entries: &[_; 4]| Matrix::from_row_slice(entries).scale(m);
    let mut all = Spectra { network: Network::new(ParameterSet::Y, []), drain_noise: Vec::new() };
    if !like.network.freq.is_empty() {
        let reading = listed::two_port(ngspice, device, bias, &like.network.freq, false)?;
        all.network = Network::new(ParameterSet::Y, reading.admittances.iter().map(|(f, y)| (*f, matrix(y))));
    }
    if !like.network.noise.is_empty() {
        let frequencies: Vec<f64> = like.network.noise.iter().map(|noise| noise.freq).collect();
        let reading = listed::two_port(ngspice, device, bias, &frequencies, true)?;
        let pairs = reading.admittances.iter().zip(&reading.noise);
        all.network.noise =
            pairs.map(|((f, y), (_, c))| Noise::from_correlation(*f, matrix(y), matrix(c))).collect();
    }
    if !like.drain_noise.is_empty() {
        let frequencies: Vec<f64> = like.drain_noise.iter().map(|&(hertz, _)| hertz).collect();
        let densities = listed::drain_noise(ngspice, device, bias, &frequencies)?;
        all.drain_noise =
            frequencies.into_iter().zip(densities).map(|(hertz, sid)| (hertz, m * sid)).collect();
    }
    Ok(all)
}
