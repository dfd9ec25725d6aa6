//! The tables of differences and times.

use super::difference::AnalysisPair;
use crate::io::number::engineering;
use crate::report::{Cell, Column, Table};

pub const EXPLANATION: &str = "Each row gives both values where they are furthest apart. The share is that \
    difference over the foundry's largest magnitude. A fast edge that comes slightly earlier makes a large \
    difference for a moment, which the RMS puts in proportion. Random draws differ between the two runs.";

pub fn times(foundry: f64, ours: f64) -> Table {
    let mut table = Table::new([
        Column::text("models", "Models"),
        Column::number("seconds", "Wall time", "s").decimals(2),
        Column::number("speed", "Speed", "×").decimals(1),
    ]);
    table.row(["foundry".into(), foundry.into(), 1.0.into()]);
    table.row(["acmos".into(), ours.into(), (foundry / ours).into()]);
    table
}

/// The first vectors of each analysis, for people.
pub fn readable(pairs: &[AnalysisPair], vectors: usize) -> Table {
    let headings = ["Analysis", "Vector", "Foundry", "acmos", "Largest difference", "RMS"];
    let share = Column::number("", "Share", "%").decimals(2);
    let mut table = Table::new(headings.map(|heading| Column::text("", heading)).into_iter().chain([share]));
    for pair in pairs {
        for vector in pair.notable().take(vectors) {
            let show = |value: f64| {
                if vector.in_decibels { format!("{value:.2} dB") } else { engineering(value, vector.unit()) }
            };
            let [_, theirs, ours] = vector.worst;
            let values = [theirs, ours, ours - theirs, vector.rms].map(show).map(Cell::from);
            let names = [pair.title.as_str(), vector.name].map(Cell::from);
            table.row(names.into_iter().chain(values).chain([(100.0 * vector.share).into()]));
        }
    }
    table
}

/// Every vector, for programs.
pub fn complete(pairs: &[AnalysisPair]) -> Table {
    let texts = ["analysis", "vector", "unit"].map(|name| Column::text(name, name));
    let numbers =
        ["at", "foundry", "acmos", "difference", "rms", "share"].map(|name| Column::number(name, name, ""));
    let mut table = Table::new(texts.into_iter().chain(numbers));
    for pair in pairs {
        for vector in &pair.differences {
            let [at, theirs, ours] = vector.worst;
            let values =
                [pair.swept.map_or(f64::NAN, |_| at), theirs, ours, ours - theirs, vector.rms, vector.share];
            let names = [pair.title.as_str(), vector.name, vector.unit()].map(Cell::from);
            table.row(names.into_iter().chain(values.map(Cell::from)));
        }
    }
    table
}
