//! Figure 7 of the overlap paper.

use super::figure::PaperFigure;
use super::transistor::{PaperLaw, read_model, simulate};
use crate::report::{Axis, Plot};
use crate::rf::decibels;
use crate::spice::Ngspice;
use crate::study::Results;
use anyhow::Result;

const VGS: f64 = 1.4;

/// Gmax with each law, and its excess over that with the first.
pub(super) fn compare(
    ngspice: &Ngspice,
    results: &mut Results,
    library: &str,
    laws: &[PaperLaw],
) -> Result<[PaperFigure; 2]> {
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
    for (law, own) in laws.iter().zip(&gains) {
        figure.add(law.name, law.label, law.style, own.iter().map(|gains| decibels(gains.gmax)).collect());
        let excess = own.iter().zip(&gains[0]).map(|(own, reference)| decibels(own.gmax / reference.gmax));
        detail.add(law.name, law.label, law.style, excess.collect());
    }
    Ok([figure, detail])
}
