//! From files to datasets: fills in what the files lack, and sorts their curves by device.

use super::reading::{Reading, Stated};
use super::spectra::{self, is_against_frequency};
use super::{
    Dataset, Gap, Gaps, Inventory, Kind, Notes, Size, Specimen, capacitance, current, floor, gate_diode,
    junction, leakage, leakage_floor, lengths, screen, sense, sweeps,
};
use crate::io::text::FileError;
use crate::measure::{self, Deembedding, MeasuredTable};
use anyhow::{Result, bail};
use std::path::PathBuf;

/// Reads files and folders, removes the `fixture` from S-parameters, and checks all for sense.
pub fn survey(paths: &[PathBuf], stated: &Stated, fixture: &Deembedding, notes: &mut Notes) -> Inventory {
    let (mut files, mut faults) = measure::read_each(paths, &stated.hints);
    files.notes.into_iter().for_each(|note| notes.general(note));
    for dummy in files.tables.extract_if(.., |table| fixture.is_dummy(&table.path)) {
        notes.general(format!("skipped {}: it is a dummy", dummy.path.display()));
    }
    let mut datasets = [1.0, -1.0].map(|polarity| Dataset { polarity, specimens: vec![] });
    // Drain currents show the polarity best, so they go first; the order of arguments and rows must not matter.
    let is_of_currents = |table: &MeasuredTable| table.column("id").is_some() && !is_against_frequency(table);
    files.tables.sort_by_cached_key(|table| {
        let columns: Vec<String> = table.columns.iter().map(|column| column.name.clone()).collect();
        (!is_of_currents(table), table.path.clone(), columns, table.line)
    });
    let (mut bias_currents, mut gaps) = (Vec::new(), Vec::new());
    for table in &files.tables {
        table.notes.iter().for_each(|note| notes.about(&table.path, note));
        let inherited = sole_polarity(&datasets, &table.device).filter(|_| !is_of_currents(table));
        let polarity = table.facts.polarity.or(stated.polarity).or(inherited);
        let mut reading = Reading { table, stated, notes, polarity, gaps: Vec::new() };
        reading.note_overruled_flags();
        let outcome = if is_against_frequency(table) {
            let drain_sign = spectra::drain_sign(table, &files.tables, stated.vds);
            let outcome = add_responses(&mut datasets, &mut reading, fixture, drain_sign);
            bias_currents.extend(
                table.column("id").filter(|_| reading.gaps.is_empty()).map(|_| (table, reading.polarity)),
            );
            outcome
        } else {
            add_curves(&mut datasets, &mut reading)
        };
        faults.extend(outcome.err());
        gaps.extend(gaps_of(&reading).map(|gaps| gaps.error(table)));
    }
    gaps.dedup();
    let swept = datasets.each_ref().map(|set| Vec::from_iter(set.of_kind(Kind::Transistor).map(|s| s.size)));
    for (table, polarity) in bias_currents {
        let (mut reading, side) =
            (Reading { table, stated, notes, polarity, gaps: Vec::new() }, side(polarity));
        if !swept[side].contains(&size(&mut reading, Kind::Transistor)) {
            faults.extend(add_bias_currents(&mut datasets, &mut reading).err());
        }
    }
    datasets.iter_mut().for_each(|dataset| sift(&mut dataset.specimens, stated, notes));
    let hidden_steps =
        files.tables.iter().filter_map(|table| Some((&*table.path, table.hidden_step.as_deref()?)));
    faults.extend(sense::check(
        &datasets,
        stated.vgs.or(stated.vds).is_some(),
        &hidden_steps.collect(),
        notes,
    ));
    Inventory {
        datasets: datasets.into_iter().filter(|set| !set.specimens.is_empty()).collect(),
        faults,
        gaps,
    }
}

/// That of the I-V curves so far, if they have but one. A named device goes by its own curves alone.
fn sole_polarity(datasets: &[Dataset], device: &str) -> Option<f64> {
    let has_it =
        |set: &&Dataset| set.of_kind(Kind::Transistor).any(|specimen| specimen.site.ends_with(device));
    let mut with_currents = datasets.iter().filter(has_it);
    with_currents.next().filter(|_| with_currents.next().is_none()).map(|set| set.polarity)
}

/// Decides which readings and devices count, and puts them in order.
fn sift(specimens: &mut Vec<Specimen>, stated: &Stated, notes: &mut Notes) {
    lengths::repair(specimens, notes);
    for specimen in specimens.iter_mut().filter(|specimen| specimen.kind == Kind::Transistor) {
        floor::apply(specimen, stated.floor, notes);
        gate_diode::leave_out(specimen, notes);
        leakage_floor::apply(specimen, notes);
    }
    specimens.iter_mut().for_each(|specimen| specimen.responses.sort_by(spectra::by_bias));
    let key = |s: &Specimen| (s.kind, s.size, s.site.clone(), s.celsius);
    let by_key =
        |a: &Specimen, b: &Specimen| key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal);
    let unusable: Vec<Specimen> = specimens.extract_if(.., |specimen| !specimen.is_usable()).collect();
    screen::mark_suspects(specimens, notes);
    specimens.extend(unusable.into_iter().filter(|specimen| !specimen.curves.is_empty()));
    specimens.sort_by(by_key);
}

fn side(polarity: Option<f64>) -> usize {
    usize::from(polarity == Some(-1.0))
}

fn gaps_of(reading: &Reading) -> Option<Gaps> {
    (!reading.gaps.is_empty()).then(|| Gaps { file: reading.table.path.clone(), all: reading.gaps.clone() })
}

/// The device that the table is of, for the caller to fill.
fn specimen<'a>(datasets: &'a mut [Dataset; 2], reading: &mut Reading, kind: Kind) -> &'a mut Specimen {
    let (size, celsius) = (size(reading, kind), reading.celsius());
    datasets[side(reading.polarity)].specimen(kind, size, celsius, reading.site(), gaps_of(reading))
}

fn add_curves(datasets: &mut [Dataset; 2], reading: &mut Reading) -> Result<(), FileError> {
    let sweeps = sweeps::of(reading.table);
    let mut curves = current::curves(reading, &sweeps)?;
    curves.extend(leakage::curves(reading, &sweeps)?);
    curves.extend(capacitance::curves(reading, &sweeps));
    curves.extend(junction::curves(reading, &sweeps));
    if reading.table.column("sid").is_some() {
        reading.note("the noise density was skipped: the file does not state its frequency");
    } else if curves.is_empty() {
        reading.note("skipped: no drain current, gate capacitance or junction sweep");
    }
    while let Some(kind) = curves.first().map(|curve| curve.quantity.kind()) {
        let of_kind = curves.extract_if(.., |curve| curve.quantity.kind() == kind);
        specimen(datasets, reading, kind).curves.extend(of_kind);
    }
    Ok(())
}

fn add_responses(
    datasets: &mut [Dataset; 2],
    reading: &mut Reading,
    fixture: &Deembedding,
    drain_sign: f64,
) -> Result<(), FileError> {
    let kind = if reading.table.networks.is_empty() { Kind::Spectrum } else { Kind::TwoPort };
    let responses = match kind {
        Kind::TwoPort => spectra::two_ports(reading, fixture, drain_sign)?,
        _ => spectra::drain_noise(reading, drain_sign),
    };
    if !responses.is_empty() {
        specimen(datasets, reading, kind).responses.extend(responses);
    }
    Ok(())
}

/// The currents that were logged beside S-parameters or noise stand in for the I-V curves that a size lacks.
fn add_bias_currents(datasets: &mut [Dataset; 2], reading: &mut Reading) -> Result<(), FileError> {
    let mut curves = current::curves(reading, &sweeps::as_written(reading.table))?;
    // A spectrum repeats its current at every frequency.
    curves.dedup_by(|a, b| a.points.len() == 1 && a.points[0].bias == b.points[0].bias);
    curves.retain(|curve| curve.points.iter().any(|point| point.counted));
    if !curves.is_empty() {
        reading.note("the drain currents at its biases were used, as this size has no I-V curves");
        specimen(datasets, reading, Kind::Transistor).curves.extend(curves);
    }
    Ok(())
}

/// The dataset that a card of this polarity describes.
pub fn of_polarity(mut datasets: Vec<Dataset>, polarity: f64, notes: &mut Notes) -> Result<Dataset> {
    if let Some(other) = datasets.iter().find(|dataset| dataset.polarity != polarity) {
        let name = other.polarity_name();
        if datasets.len() == 1 {
            bail!("the files hold {name} measurements, but the card is of the other polarity");
        }
        notes.general(format!("the {name} measurements were left out, as the card is of the other polarity"));
    }
    datasets.retain(|dataset| dataset.polarity == polarity);
    Ok(datasets.remove(0))
}

fn size(reading: &mut Reading, kind: Kind) -> Size {
    let (facts, stated) = (&reading.table.facts, reading.stated);
    let m = facts.m.or(stated.m).unwrap_or(1.0);
    if kind == Kind::Junction {
        // The transistor that carries the junction is wide, so that its substrate resistance does not show.
        let [area, perimeter] = junction::geometry(reading);
        let carrier = Size::single(area.sqrt().clamp(1e-6, 1e-4), 1e-6);
        return Size { m, junction: Some([area, perimeter]), ..carrier };
    }
    let w = facts.w.or(stated.w).unwrap_or_else(|| reading.lacks(Gap::Width));
    let l = facts.l.or(stated.l).unwrap_or_else(|| reading.lacks(Gap::Length));
    let has_ends = ["cdd", "css"].iter().any(|name| reading.table.column(name).is_some());
    let shows_junctions = kind == Kind::TwoPort || kind == Kind::Gate && has_ends;
    // Probers write 0 for an area that nobody entered.
    let diffusions =
        [facts.ad, facts.pd, facts.as_, facts.ps].map(|v| v.filter(|&v| shows_junctions && v > 0.0));
    Size { w, l, nf: facts.nf.or(stated.nf).unwrap_or(1.0), m, junction: None, diffusions }
}
