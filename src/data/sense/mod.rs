//! Whether curves can be those of one transistor. Each check finds a way in which a file is misread.

mod magnitudes;
mod polarities;
mod repeats;
mod weak;

use super::{Curve, Dataset, Notes, Specimen};
use crate::io::text::FileError;
use std::collections::BTreeMap;
use std::path::Path;

/// What cannot be so, with at most one finding for a device in a file. What is only doubtful goes into `notes`.
///
/// `has_common_bias` says that the user gave one gate or drain voltage for all files that lack it. `hidden_steps` has
/// the files with an unread column that tells their repeated readings apart.
pub fn check(
    datasets: &[Dataset],
    has_common_bias: bool,
    hidden_steps: &BTreeMap<&Path, &str>,
    notes: &mut Notes,
) -> Vec<FileError> {
    let specimens = || datasets.iter().flat_map(|dataset| &dataset.specimens);
    let mut faults = Vec::new();
    for specimen in specimens() {
        let before = faults.len();
        if let Some(fault) = magnitudes::of_size(specimen) {
            faults.push(fault);
            continue;
        }
        // A shorted device among sound ones is left out already, with a note.
        if specimen.is_suspect && specimens().any(|other| !other.is_suspect && other.kind == specimen.kind) {
            continue;
        }
        for curves in by_file(specimen) {
            let fault =
                magnitudes::of_readings(specimen, &curves).or_else(|| polarities::mixed(&curves)).or_else(
                    || repeats::within_file(&curves, hidden_steps.get(&*curves[0].file).copied(), notes),
                );
            faults.extend(fault);
        }
        if faults.len() == before && !specimen.is_suspect {
            faults.extend(repeats::across_files(specimen, has_common_bias, notes));
        }
    }
    if faults.is_empty() {
        faults.extend(weak::currents(specimens().flat_map(|s| by_file(s).map(move |c| (s, c))), notes));
    }
    faults
}

/// Without the cuts, which only repeat readings.
fn by_file(specimen: &Specimen) -> impl Iterator<Item = Vec<&Curve>> {
    let mut curves: Vec<&Curve> = specimen.curves.iter().filter(|curve| !curve.is_cut).collect();
    curves.sort_by_key(|curve| &curve.file);
    Vec::from_iter(curves.chunk_by(|a, b| a.file == b.file).map(<[_]>::to_vec)).into_iter()
}
