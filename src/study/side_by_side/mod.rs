//! One deck on the foundry's transistors and on ours: the waveforms, their difference and the two times.

mod difference;
mod plots;
mod printed;
mod tables;

use super::Results;
use crate::kit::swap::Copies;
use crate::spice::{Batch, Ngspice, Vectors};
use anyhow::{Result, ensure};
use difference::AnalysisPair;
use std::time::{Duration, Instant};

/// A loop can make thousands of analyses, and a circuit has thousands of nodes. `differences.csv` has all.
const ON_THE_PAGE: (usize, usize) = (12, 8);
const IN_THE_TERMINAL: (usize, usize) = (6, 3);

/// What one of the two runs gave.
pub struct TimedRun {
    plots: Vec<Vectors>,
    printed: String,
    seconds: f64,
}

impl TimedRun {
    /// `preparation` is the time that the copies took to make.
    pub fn of(copies: &Copies, batch: &Batch, ngspice: &Ngspice, preparation: Duration) -> Result<Self> {
        let (start, mut printed) = (Instant::now(), Vec::new());
        copies.run(batch, ngspice, false, &mut printed)?;
        let seconds = (preparation + start.elapsed()).as_secs_f64();
        Ok(Self { plots: copies.recorded()?, printed: String::from_utf8_lossy(&printed).into(), seconds })
    }
}

/// What is known about the deck before it runs.
pub struct Briefing {
    pub deck: String,
    pub replaced: Vec<String>,
    pub warnings: Vec<String>,
    /// The deck's lines that ask for vectors, which are shown first.
    pub requests: String,
}

pub fn report(briefing: &Briefing, foundry: TimedRun, ours: TimedRun) -> Result<Results> {
    let pairs = AnalysisPair::all(&foundry.plots, &ours.plots, &briefing.requests);
    let values = printed::pairs(&foundry.printed, &ours.printed);
    ensure!(
        !pairs.is_empty() || !values.is_empty(),
        "{}: the deck ran no analysis to compare",
        briefing.deck
    );

    let mut results = Results::new(&format!("{} on the foundry's models and on acmos", briefing.deck));
    briefing.replaced.iter().for_each(|sentence| _ = results.page.note(sentence));
    briefing.warnings.iter().for_each(|warning| _ = results.page.warning(warning));
    if foundry.plots.len() != ours.plots.len() {
        let counts = (foundry.plots.len(), ours.plots.len());
        results.warn(&format!(
            "the foundry's run made {} plots and acmos's {}; they are paired in order",
            counts.0, counts.1
        ));
    }
    let times = tables::times(foundry.seconds, ours.seconds);
    results
        .page
        .heading("Time")
        .table(&times)
        .note("Wall times, from reading the deck to the end of the last analysis.");
    results.file("times.csv", times.csv());

    if !values.is_empty() {
        let table = printed::table(&values);
        results.page.heading("Printed and measured values").table(&table);
        results.file("values.csv", table.csv());
        results.terminal +=
            &(printed::table(&values[..values.len().min(printed::IN_THE_TERMINAL)]).terminal() + "\n");
    }
    for (index, pair) in pairs.iter().enumerate().take(ON_THE_PAGE.0) {
        results
            .page
            .heading(&pair.title)
            .table(&tables::readable(std::slice::from_ref(pair), 3 * ON_THE_PAGE.1));
        let plots = pair.notable().take(ON_THE_PAGE.1).flat_map(|difference| plots::of(pair, difference));
        results.plots(
            (1..).zip(plots).map(|(number, plot)| (format!("{}-{number}", index + 1), plot)).collect(),
        );
    }
    results.page.note(tables::EXPLANATION);
    results.file("differences.csv", tables::complete(&pairs).csv());
    results.terminal +=
        &tables::readable(&pairs[..pairs.len().min(IN_THE_TERMINAL.0)], IN_THE_TERMINAL.1).terminal();
    results.terminal += &format!("\n{}\n", times.terminal());
    results.file("foundry.log", foundry.printed);
    results.file("acmos.log", ours.printed);
    Ok(results)
}
