//! From files to datasets: fills in what the files lack, and sorts their curves by device.

use super::reading::{Reading, Stated};
use super::site::site;
use super::spectra::{self, is_against_frequency};
use super::{
    Dataset, Kind, Notes, Size, Specimen, capacitance, current, floor, gate_diode, junction, leakage,
    leakage_floor, lengths, screen,
};
use crate::io::text::FileError;
use crate::measure::{self, Deembedding, MeasuredTable};
use anyhow::{Result, bail};
use std::path::PathBuf;

/// Reads files and folders into one dataset for each polarity found, NMOS first.
pub fn load(paths: &[PathBuf], stated: &Stated, notes: &mut Notes) -> Result<Vec<Dataset>> {
    load_deembedded(paths, stated, &Deembedding::default(), notes)
}

/// [`load`], with a fixture to remove from the S-parameters.
pub fn load_deembedded(
    paths: &[PathBuf],
    stated: &Stated,
    fixture: &Deembedding,
    notes: &mut Notes,
) -> Result<Vec<Dataset>> {
    let mut files = measure::read_all(paths, &stated.hints)?;
    files.notes.into_iter().for_each(|note| notes.general(note));
    for dummy in files.tables.extract_if(.., |table| fixture.is_dummy(&table.path)) {
        notes.general(format!("skipped {}: it is a dummy", dummy.path.display()));
    }
    let mut datasets = [1.0, -1.0].map(|polarity| Dataset { polarity, specimens: vec![] });
    // Drain currents show the polarity best, so they go first; the order of the arguments must not matter.
    let is_of_currents = |table: &MeasuredTable| table.column("id").is_some() && !is_against_frequency(table);
    files.tables.sort_by_key(|table| (!is_of_currents(table), table.path.clone(), table.line));
    let mut bias_currents = Vec::new();
    for table in &files.tables {
        table.notes.iter().for_each(|note| notes.about(&table.path, note));
        let mut with_currents = datasets.iter().filter(|set| set.has(Kind::Transistor));
        let sole_polarity =
            with_currents.next().filter(|_| with_currents.next().is_none()).map(|s| s.polarity);
        let inherited = sole_polarity.filter(|_| !is_of_currents(table));
        let polarity = table.facts.polarity.or(stated.polarity).or(inherited);
        let mut reading = Reading { table, stated, notes, polarity };
        reading.note_overruled_flags();
        if is_against_frequency(table) {
            let drain_sign = spectra::drain_sign(table, &files.tables, stated.vds);
            add_responses(&mut datasets, &mut reading, fixture, drain_sign)?;
            bias_currents.extend(table.column("id").map(|_| (table, reading.polarity)));
        } else {
            add_curves(&mut datasets, &mut reading)?;
        }
    }
    let swept = datasets.each_ref().map(|set| Vec::from_iter(set.of_kind(Kind::Transistor).map(|s| s.size)));
    for (table, polarity) in bias_currents {
        let (mut reading, side) = (Reading { table, stated, notes, polarity }, side(polarity));
        if !swept[side].contains(&size(&reading, Kind::Transistor)?) {
            add_bias_currents(&mut datasets[side], &mut reading)?;
        }
    }
    for dataset in &mut datasets {
        lengths::repair(&mut dataset.specimens, notes);
        for specimen in dataset.specimens.iter_mut().filter(|specimen| specimen.kind == Kind::Transistor) {
            floor::apply(specimen, stated.floor, notes);
            gate_diode::leave_out(specimen, notes);
            leakage_floor::apply(specimen, notes);
        }
        dataset.specimens.retain(|specimen| {
            !specimen.responses.is_empty() || specimen.points().any(|point| point.counted)
        });
        dataset.specimens.iter_mut().for_each(|specimen| specimen.responses.sort_by(spectra::by_bias));
        screen::mark_suspects(&mut dataset.specimens, notes);
        let key = |s: &Specimen| (s.kind, s.size, s.site.clone(), s.celsius);
        dataset.specimens.sort_by(|a, b| key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal));
    }
    let found: Vec<_> = datasets.into_iter().filter(|set| !set.specimens.is_empty()).collect();
    if found.is_empty() {
        let reasons: String = notes.lines().map(|line| format!("\n  {line}")).collect();
        bail!("the files hold no transistor measurement that can be used{reasons}");
    }
    Ok(found)
}

fn side(polarity: Option<f64>) -> usize {
    usize::from(polarity == Some(-1.0))
}

fn add_curves(datasets: &mut [Dataset; 2], reading: &mut Reading) -> Result<(), FileError> {
    let mut curves = current::curves(reading)?;
    curves.extend(leakage::curves(reading)?);
    curves.extend(capacitance::curves(reading)?);
    curves.extend(junction::curves(reading));
    if reading.table.column("sid").is_some() {
        reading.note("the noise density was skipped: the file does not state its frequency");
    } else if curves.is_empty() {
        reading.note("skipped: no drain current, gate capacitance or junction sweep");
    }
    for curve in curves {
        let size = size(reading, curve.quantity.kind())?;
        datasets[side(reading.polarity)].add(curve, size, reading.celsius(), site(&reading.table.path));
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
    let size = size(reading, kind)?;
    let responses = match kind {
        Kind::TwoPort => spectra::two_ports(reading, fixture, drain_sign)?,
        _ => spectra::drain_noise(reading, drain_sign)?,
    };
    if !responses.is_empty() {
        let dataset = &mut datasets[side(reading.polarity)];
        dataset
            .specimen(kind, size, reading.celsius(), site(&reading.table.path))
            .responses
            .extend(responses);
    }
    Ok(())
}

/// The currents that were logged beside S-parameters or noise stand in for the I-V curves that a size lacks.
fn add_bias_currents(dataset: &mut Dataset, reading: &mut Reading) -> Result<(), FileError> {
    let (mut curves, size) = (current::curves(reading)?, size(reading, Kind::Transistor)?);
    // A spectrum repeats its current at every frequency.
    curves.dedup_by(|a, b| a.points.len() == 1 && a.points[0].bias == b.points[0].bias);
    for curve in curves.into_iter().filter(|curve| curve.points.iter().any(|point| point.counted)) {
        reading.note("the drain currents at its biases were used, as this size has no I-V curves");
        dataset.add(curve, size, reading.celsius(), site(&reading.table.path));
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

fn size(reading: &Reading, kind: Kind) -> Result<Size, FileError> {
    let (facts, stated) = (&reading.table.facts, reading.stated);
    let m = facts.m.or(stated.m).unwrap_or(1.0);
    if kind == Kind::Junction {
        // The transistor that carries the junction is wide, so that its substrate resistance does not show.
        let [area, perimeter] = junction::geometry(reading)?;
        let carrier = Size::single(area.sqrt().clamp(1e-6, 1e-4), 1e-6);
        return Ok(Size { m, junction: Some([area, perimeter]), ..carrier });
    }
    let (w, l) = match (facts.w.or(stated.w), facts.l.or(stated.l)) {
        (Some(w), Some(l)) => (w, l),
        (None, Some(_)) => return Err(reading.lacks("the width", "--w")),
        (Some(_), None) => return Err(reading.lacks("the length", "--l")),
        (None, None) => return Err(reading.lacks("the width and length", "--w and --l")),
    };
    let has_ends = ["cdd", "css"].iter().any(|name| reading.table.column(name).is_some());
    let shows_junctions = kind == Kind::TwoPort || kind == Kind::Gate && has_ends;
    // Probers write 0 for an area that nobody entered.
    let diffusions =
        [facts.ad, facts.pd, facts.as_, facts.ps].map(|v| v.filter(|&v| shows_junctions && v > 0.0));
    Ok(Size { w, l, nf: facts.nf.or(stated.nf).unwrap_or(1.0), m, junction: None, diffusions })
}
