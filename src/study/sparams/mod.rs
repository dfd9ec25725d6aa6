//! The RF study's figures, from measured S-parameters.

mod labels;
mod plots;
mod points;
mod tables;

use super::Results;
use super::unity_notes::{RangeAdvice, unity_notes};
use crate::io::number::engineering;
use crate::measure::TwoPort;
use labels::{Setting, file_name};
use points::{BiasPoints, PointFigures};
use std::sync::Arc;

const DEFAULT_SPOT: f64 = 10e9;
const MOST_TERMINAL_ROWS: usize = 40;
const ADVICE: RangeAdvice = RangeAdvice { lower: "", higher: "; measure to a higher frequency" };

/// Reports on `two_ports`, of which there is at least one, after the de-embedding named by `method`.
pub fn study(two_ports: Vec<TwoPort>, method: &str, spot: Option<f64>, notes: &[String]) -> Results {
    let figures = two_ports
        .iter()
        .map(|point| PointFigures::new(&point.network, spot.unwrap_or(DEFAULT_SPOT)))
        .collect();
    let study = Arc::new(BiasPoints { settings: Setting::all(&two_ports), two_ports, figures });
    let two_ports = &study.two_ports;
    let files = two_ports.chunk_by(|a, b| a.path == b.path).count();
    let source = if files == 1 { file_name(&two_ports[0]) } else { format!("{files} files") };
    let mut results = Results::new(&format!("S-parameters of {source}"));

    let frequencies = || two_ports.iter().flat_map(|point| &point.network.freq).copied();
    let [low, high] =
        [f64::min, f64::max].map(|pick| engineering(frequencies().reduce(pick).unwrap_or(0.0), "Hz"));
    let shared = study.settings.iter().filter(|s| s.distinct() == 1).filter_map(|s| s.describe(0));
    let heading = [format!("{low} to {high}"), format!("de-embedding: {method}")].into_iter().chain(shared);
    let heading = heading.collect::<Vec<_>>().join(", ");
    let all: Vec<usize> = (0..two_ports.len()).collect();
    let best = tables::shown(&study, &[study.highest_ft()]);
    results
        .page
        .note(&format!("{heading}. Port 1 is the gate; Cgd is the low-frequency limit of −Im(Y12)/ω."));
    results.page.table(&best);
    results.terminal += &if all.len() <= MOST_TERMINAL_ROWS {
        format!("{heading}\n{}", tables::shown(&study, &all).terminal())
    } else {
        format!("{heading}\nAt the highest fT ({} rows are in summary.csv):\n{}", all.len(), best.terminal())
    };
    let unities: Vec<_> = study.figures.iter().map(|figures| [figures.ft, figures.fmax]).collect();
    notes.iter().chain(&unity_notes(&unities, &ADVICE)).for_each(|note| results.warn(note));
    plots::add(&mut results, &study);
    if all.len() > 1 {
        results.page.heading("All bias points").table(&tables::shown(&study, &all));
    }
    tables::add_files(&study, &mut results, method);
    results
}
