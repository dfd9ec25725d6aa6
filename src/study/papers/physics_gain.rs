//! The overlap paper's Table 1, on a transistor simulated from physics: the error of Gmax with each law.

use super::figure::{PaperFigure, show};
use super::physics::{self, carried};
use crate::report::{Axis, Column, Plot, Style, Table};
use crate::rf::{Gains, Matrix, Network, ParameterSet, decibels};
use crate::spice::Ngspice;
use crate::study::Results;
use crate::testbench::{BenchBias, listed};
use anyhow::{Context, Result};

const BIAS: BenchBias = BenchBias { vgs: 1.4, vds: 1.0, vbs: 0.0 };
const TOP: f64 = 40e9;
/// Each law's model, its label and style, and its error in the paper, in percent.
const LAWS: [(&str, &str, Style, f64); 3] = [
    ("physical", "physical law", Style::Solid, 0.18),
    ("bsim4", "BSIM4 law", Style::Dashed, 5.99),
    ("diode", "diode law", Style::DashDot, 2.63),
];

const METHOD: &str = "Mean errors against a 0.18 µm NMOS solved by drift and diffusion, at Vgs = 1.4 V and Vds = 1 V, from \
100 MHz to 40 GHz. The paper's extraction gave each law and the gate resistance, and the rest of each card was fitted around \
them, without these S-parameters:";
const LIMIT: &str = "None of our equations made this device, but it is not silicon, so this does not reproduce Table 1, whose \
measurements are not public. The paper does not say whether its error is of Gmax in dB or as a ratio.";

/// The RMS error of a law on the shortest gate, from the extraction's own table.
fn extraction_error(law: &str) -> Option<f64> {
    let mut lines = carried!("laws.csv").1.lines().map(|line| line.split(','));
    let (mut names, mut first) = (lines.next()?, lines.next()?);
    first.nth(names.position(|name| name.strip_suffix("_pct") == Some(law))?)?.parse().ok()
}

pub fn add(ngspice: &Ngspice, results: &mut Results) -> Result<()> {
    let table = physics::table(carried!("sparams/l0p18u/vgs1p4_vds1.s2p"))?;
    let mut solved =
        table.networks.first().and_then(|set| set.networks.first()).context("no S-parameters")?.gains();
    solved.retain(|gains| gains.freq <= TOP);
    let frequencies: Vec<f64> = solved.iter().map(|gains| gains.freq).collect();

    let mut plot = Plot::new(
        "Gmax with each law",
        Axis::log("Frequency", "Hz"),
        Axis::linear("Model less physics", "dB"),
    );
    plot.subtitle("L = 0.18 µm, Vgs = 1.4 V, Vds = 1 V");
    let mut figure = PaperFigure::new("physics_gmax_error", plot, "freq", frequencies.clone());
    let percent = |name, heading| Column::number(name, heading, "%").decimals(2);
    let mut errors = Table::new([
        Column::text("law", "Law"),
        percent("fit_rms_percent", "Cgdo, as extracted"),
        percent("error_db_percent", "Gmax, in dB"),
        percent("error_ratio_percent", "Gmax, as a ratio"),
        percent("paper_percent", "Paper, against silicon"),
        percent("cgd_error_percent", "Cgd"),
    ]);
    for (name, label, style, in_paper) in LAWS {
        let model = physics::model(name)?;
        let reading =
            listed::two_port(ngspice, physics::mounted(&model, &table)?, BIAS, &frequencies, false)?;
        let points = reading.admittances.iter().map(|(hertz, y)| (*hertz, Matrix::from_row_slice(y)));
        let own = Network::new(ParameterSet::Y, points).gains();
        let pairs = || own.iter().zip(&solved);
        let mean_error = |of: fn(&Gains) -> f64| {
            100.0 * pairs().map(|(own, solved)| (of(own) / of(solved) - 1.0).abs()).sum::<f64>()
                / solved.len() as f64
        };
        figure.add(
            name,
            label,
            style,
            pairs().map(|(own, solved)| decibels(own.gmax / solved.gmax)).collect(),
        );
        errors.row([
            name.into(),
            extraction_error(name).into(),
            mean_error(|gains| decibels(gains.gmax)).into(),
            mean_error(|gains| gains.gmax).into(),
            in_paper.into(),
            mean_error(|gains| gains.cgd).into(),
        ]);
    }
    results.page.heading("The overlap against physics").note(METHOD).table(&errors).warning(LIMIT);
    show(results, vec![figure]);
    results.page.folded("The cards (physics.lib)", |page| _ = page.code(physics::CARDS));
    results.terminal += &format!("{METHOD}\n{}\n{LIMIT}\n\n", errors.terminal());
    results.file("gmax_error.csv", errors.csv());
    results.file("physics.lib", physics::CARDS.into());
    Ok(())
}
