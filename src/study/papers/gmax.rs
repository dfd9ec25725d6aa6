//! Figure 7 of the overlap paper, and what can be said about its Table 1 without its measurements.

use super::figure::PaperFigure;
use super::transistor::{GRID, PaperLaw, read_model, simulate};
use crate::io::number::engineering;
use crate::report::{Axis, Column, Plot, Table};
use crate::rf::decibels;
use crate::spice::Ngspice;
use crate::study::Results;
use anyhow::Result;

const VGS: f64 = 1.4;
/// Table 1 of the paper, in percent.
const PAPER_ERRORS: [(&str, f64); 3] = [("physical", 0.18), ("bsim4", 5.99), ("diode", 2.63)];

const SHOWS: &str = "This shows that laws which agree with the physical one for Vdg > 0 part from it at negative Vdg, \
and how much Gmax that costs in this transistor.";
const DOES_NOT_SHOW: &str = "It does not reproduce Table 1, whose measurements are not public, and it does not show that \
the physical law matches silicon: that law is the reference here, so its error is zero by construction. The sizes depend \
on the assumed COLD, gate resistance, core and frequency range, and the paper does not say whether its error is of Gmax \
in dB or as a ratio.";

/// Gmax with each law, its excess over that with the first, and the mean errors.
pub(super) fn compare(
    ngspice: &Ngspice,
    results: &mut Results,
    library: &str,
    laws: &[PaperLaw],
) -> Result<([PaperFigure; 2], Table)> {
    let mut gains = Vec::new();
    for law in laws {
        gains.push(simulate(ngspice, results, &read_model(library, law.name)?, &[VGS])?[0].network.gains());
    }
    let start = |name, title: &str, y: &str, caption: &str| {
        let mut plot = Plot::new(title, Axis::log("Frequency", "Hz"), Axis::linear(y, "dB"));
        plot.subtitle(format!("Vgs = {VGS} V, Vds = 1 V")).caption(caption);
        PaperFigure::new(name, plot, "freq", gains[0].iter().map(|gains| gains.freq).collect())
    };
    let claim = "Both older laws give too little Cgdo at this bias, and so too much gain.";
    let mut figure = start("overlap_fig7", "Fig. 7: Gmax with each law", "Gmax", claim);
    let knee = "The excess is the ratio of the feedback capacitances, until K reaches 1 and Gmax turns from MSG to MAG.";
    let mut detail = start("overlap_fig7_detail", "Fig. 7, less the physical law", "Excess of Gmax", knee);
    let percent = |name, heading| Column::number(name, heading, "%").decimals(2);
    let mut table = Table::new([
        Column::text("law", "Law"),
        percent("fit_rms_percent", "Cgdo error, Vdg > 0"),
        percent("error_db_percent", "Gmax error, in dB"),
        percent("error_ratio_percent", "Gmax error, as a ratio"),
        percent("paper_percent", "Paper, against silicon"),
    ]);
    for (law, own) in laws.iter().zip(&gains) {
        figure.add(law.name, law.label, law.style, own.iter().map(|gains| decibels(gains.gmax)).collect());
        let excess = own.iter().zip(&gains[0]).map(|(own, reference)| decibels(own.gmax / reference.gmax));
        detail.add(law.name, law.label, law.style, excess.collect());
        let mean_error = |scale: fn(f64) -> f64| {
            let errors = own
                .iter()
                .zip(&gains[0])
                .map(|(own, reference)| (scale(own.gmax) / scale(reference.gmax) - 1.0).abs());
            100.0 * errors.sum::<f64>() / own.len() as f64
        };
        let paper = PAPER_ERRORS.iter().find(|entry| entry.0 == law.name).map(|entry| entry.1);
        let fit_error = law.fit_error.map(|rms| 100.0 * rms);
        table.row([
            law.name.into(),
            fit_error.into(),
            mean_error(decibels).into(),
            mean_error(|ratio| ratio).into(),
            paper.into(),
        ]);
    }
    Ok(([figure, detail], table))
}

pub(super) fn explain(results: &mut Results, errors: &Table) {
    let method = format!(
        "Mean Gmax error against the physical law at Vgs = {VGS} V and Vds = 1 V, from {} to {} in logarithmic steps:",
        engineering(GRID.start, "Hz"),
        engineering(GRID.stop, "Hz")
    );
    results.page.heading("Gmax error").note(&method).table(errors).note(SHOWS).warning(DOES_NOT_SHOW);
    results.terminal += &format!("{method}\n{}\n{SHOWS}\n{DOES_NOT_SHOW}\n\n", errors.terminal());
    results.file("gmax_error.csv", errors.csv());
}
