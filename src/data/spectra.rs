//! Tables against frequency: S-parameters with their noise, and spectra of the drain's noise.

use super::median;
use super::reading::Reading;
use super::response::{Response, Spectra};
use crate::io::text::FileError;
use crate::measure::{Deembedding, MeasuredTable};
use crate::model::Bias;
use crate::rf::{Network, Noise, ParameterSet, TwoPortMatrix};
use std::cmp::Ordering;

/// A denser spectrum is reduced to the medians of this many bands, which also drops the lines of the mains.
const BANDS_PER_DECADE: f64 = 10.0;

pub fn is_against_frequency(table: &MeasuredTable) -> bool {
    !table.networks.is_empty() || table.column("sid").is_some() && table.column("freq").is_some()
}

/// The sign of Vds in `table`, or at Vds = 0 that in all others of its stated polarity; 0 if none shows it.
pub fn drain_sign(table: &MeasuredTable, all: &[MeasuredTable], stated: Option<f64>) -> f64 {
    let sum = |table: &MeasuredTable, name: &str| table.values(name).map(|values| values.iter().sum::<f64>());
    let vds = |table| sum(table, "vd").map(|vd| vd - sum(table, "vs").unwrap_or(0.0)).or(stated);
    let sign = |total: f64| (total.abs() > 0.01).then_some(total.signum());
    let peers =
        all.iter().filter(|peer| is_against_frequency(peer) && peer.facts.polarity == table.facts.polarity);
    vds(table).and_then(sign).or_else(|| sign(peers.filter_map(vds).sum())).unwrap_or(0.0)
}

/// An order that does not depend on the names of the files.
pub fn by_bias(a: &Response, b: &Response) -> Ordering {
    let key = |response: &Response| [response.bias.vs, response.bias.vg, response.bias.vd];
    key(a).partial_cmp(&key(b)).unwrap_or(Ordering::Equal)
}

/// The bias of each row. `drain_sign` tells a PMOS with true signs from one that is given as magnitudes.
fn biases(reading: &mut Reading, drain_sign: f64) -> Vec<Bias> {
    let (table, stated) = (reading.table, reading.stated);
    let polarity = reading.polarity_or(if drain_sign < 0.0 { -1.0 } else { 1.0 });
    let [vgs, vds] = reading.gate_and_drain();
    let vbs = reading.against_source("vb", stated.vbs).unwrap_or_else(|| vec![0.0; table.rows()]);
    let as_magnitudes = polarity < 0.0 && drain_sign > 0.0;
    if as_magnitudes {
        reading.note("PMOS voltages read as magnitudes");
    }
    let bias = |row: usize| {
        let (sign, vs) =
            if as_magnitudes { (1.0, vbs[row].abs()) } else { (polarity, 0.0 - polarity * vbs[row]) };
        Bias { vd: sign * vds[row] + vs, vg: sign * vgs[row] + vs, vs }
    };
    (0..table.rows()).map(bias).collect()
}

/// One de-embedded two-port for each row.
pub fn two_ports(
    reading: &mut Reading,
    fixture: &Deembedding,
    drain_sign: f64,
) -> Result<Vec<Response>, FileError> {
    let (table, mut said) = (reading.table, Vec::new());
    let found = fixture.two_ports([table], &mut said)?;
    said.into_iter().filter(|note| !table.notes.contains(note)).for_each(|note| reading.notes.general(note));
    let mut responses = Vec::new();
    for (two_port, bias) in found.iter().zip(biases(reading, drain_sign)) {
        let usable =
            two_port.network.points(ParameterSet::Y).filter(|(hertz, y)| *hertz > 0.0 && y.is_finite());
        let mut network = Network::new(ParameterSet::Y, usable);
        network.noise = two_port.network.noise.iter().copied().filter(is_physical).collect();
        if network.noise.len() < two_port.network.noise.len() {
            reading.note("noise parameters with NFmin below 0 dB, or without a positive Rn, were left out");
        }
        let response = Response::new(table.path.clone(), bias, Spectra { network, drain_noise: Vec::new() });
        check_ports(&response).map_err(|problem| FileError::new(&table.path, problem))?;
        responses.push(response);
    }
    Ok(responses)
}

fn is_physical(noise: &Noise) -> bool {
    noise.freq > 0.0 && noise.nfmin_db >= 0.0 && noise.rn > 0.0 && noise.y_opt.is_finite()
}

fn check_ports(response: &Response) -> Result<(), &'static str> {
    let values = &response.measured.network.values;
    if !values.iter().any(|y| y.m11.im > 0.0) {
        Err("the S-parameters show no gate capacitance: is port 1 the gate?")
    } else {
        Ok(())
    }
}

/// One spectrum for each bias in the table.
pub fn drain_noise(reading: &mut Reading, drain_sign: f64) -> Vec<Response> {
    let table = reading.table;
    let (Some(freq), Some(sid)) = (table.values("freq"), table.values("sid")) else { return Vec::new() };
    let biases = biases(reading, drain_sign);
    let mut rows: Vec<usize> = (0..table.rows()).filter(|&row| freq[row] > 0.0 && sid[row] > 0.0).collect();
    if rows.len() < table.rows() {
        reading.note("noise densities were left out where they or their frequency are not positive");
    }
    // To the millivolt, as a voltage that was read back drifts along a spectrum.
    let place =
        |row: usize| [biases[row].vs, biases[row].vd, biases[row].vg].map(|v| (1e3 * v).round() as i64);
    rows.sort_by(|&a, &b| place(a).cmp(&place(b)).then(freq[a].total_cmp(&freq[b])));
    let spectrum = |rows: &[usize]| {
        let band = |row: usize| (BANDS_PER_DECADE * freq[row].log10()).round();
        let middle = |rows: &[usize]| {
            let hertz = freq[rows[rows.len() / 2]];
            let densities = rows.iter().map(|&row| sid[row]);
            median(densities).filter(|_| rows.len() >= 5).map_or_else(
                || rows.iter().map(|&row| (freq[row], sid[row])).collect(),
                |density| vec![(hertz, density)],
            )
        };
        let drain_noise = rows.chunk_by(|&a, &b| band(a) == band(b)).flat_map(middle).collect();
        let measured = Spectra { network: Network::new(ParameterSet::Y, []), drain_noise };
        Response::new(table.path.clone(), biases[rows[0]], measured)
    };
    rows.chunk_by(|&a, &b| place(a) == place(b)).map(spectrum).collect()
}
