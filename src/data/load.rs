//! From files to datasets: fills in what the files lack, and sorts their curves by device.

use super::reading::{Reading, Stated};
use super::{Dataset, Kind, Notes, Size, Specimen, capacitance, current, floor, junction, lengths, screen};
use crate::io::text::FileError;
use crate::measure::{self, MeasuredTable};
use anyhow::{Result, bail};
use std::path::PathBuf;

/// Reads files and folders into one dataset for each polarity found, NMOS first.
pub fn load(paths: &[PathBuf], stated: &Stated, notes: &mut Notes) -> Result<Vec<Dataset>> {
    let mut files = measure::read_all(paths)?;
    files.notes.into_iter().for_each(|note| notes.general(note));
    let mut datasets = [1.0, -1.0].map(|polarity| Dataset {
        polarity,
        specimens: vec![],
        networks: vec![],
        gate_resistances: vec![],
    });
    // Drain currents show the polarity best, so they go first; the order of the arguments must not matter.
    files.tables.sort_by_key(|table| (table.column("id").is_none(), table.path.clone(), table.line));
    for table in files.tables {
        table.notes.iter().for_each(|note| notes.about(&table.path, note));
        let mut with_currents = datasets.iter().filter(|set| set.of_kind(Kind::Transistor).next().is_some());
        let sole_polarity =
            with_currents.next().filter(|_| with_currents.next().is_none()).map(|s| s.polarity);
        let inherited = sole_polarity.filter(|_| table.column("id").is_none() || !table.networks.is_empty());
        let polarity = table.facts.polarity.or(stated.polarity).or(inherited);
        let mut reading = Reading { table: &table, stated, notes, polarity };
        reading.note_overruled_flags();
        if !table.networks.is_empty() {
            let size = size(&reading, Kind::Gate)?;
            let mut table = table.clone();
            let facts = &mut table.facts;
            (facts.w, facts.l, facts.nf, facts.m) = (Some(size.w), Some(size.l), Some(size.nf), Some(size.m));
            facts.polarity = Some(reading.polarity_or(1.0));
            datasets[usize::from(facts.polarity < Some(0.0))].networks.push(table);
            continue;
        }
        let mut curves = current::curves(&mut reading)?;
        curves.extend(capacitance::curves(&mut reading)?);
        curves.extend(junction::curves(&mut reading));
        if curves.is_empty() {
            reading.note("skipped: no drain current, gate capacitance or junction sweep");
        }
        for curve in curves {
            let dataset = &mut datasets[usize::from(reading.polarity < Some(0.0))];
            let size = size(&reading, curve.quantity.kind())?;
            dataset.add(curve, size, reading.celsius(), site(&table));
        }
    }
    for dataset in &mut datasets {
        lengths::repair(&mut dataset.specimens, notes);
        dataset.specimens.iter_mut().for_each(|specimen| floor::apply(specimen, stated.floor, notes));
        dataset.specimens.retain(|specimen| specimen.points().any(|point| point.counted));
        screen::mark_suspects(&mut dataset.specimens, notes);
        let key = |s: &Specimen| (s.kind, s.size, s.site.clone(), s.celsius);
        dataset.specimens.sort_by(|a, b| key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal));
    }
    let found: Vec<_> =
        datasets.into_iter().filter(|set| set.specimens.len() + set.networks.len() > 0).collect();
    if found.is_empty() {
        let reasons: String = notes.lines().map(|line| format!("\n  {line}")).collect();
        bail!("the files hold no transistor measurement that can be used{reasons}");
    }
    Ok(found)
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
    Ok(Size { w, l, nf: facts.nf.or(stated.nf).unwrap_or(1.0), m, junction: None })
}

/// The numbers in brackets in a file's name, where probers put the site: `(8008_4_5_IDVG)` gives `8008_4_5`.
fn site(table: &MeasuredTable) -> String {
    let name = table.path.file_stem().unwrap_or_default().to_string_lossy();
    let bracketed =
        name.rsplit_once('(').and_then(|(_, rest)| rest.split_once(')')).map_or("", |(inside, _)| inside);
    let numbers =
        bracketed.split('_').filter(|word| !word.is_empty() && word.bytes().all(|b| b.is_ascii_digit()));
    numbers.collect::<Vec<_>>().join("_")
}
