//! Figures 1 to 5 of the charge paper.

use super::figure::{PaperFigure, show};
use crate::report::{Axis, Plot, Style};
use crate::spice::Ngspice;
use crate::study::Results;
use crate::testbench::own_models::{self, Probed, Readings, Stepped};
use anyhow::Result;

const CITATION: &str = "O. C. Gouveia-Filho, M. C. Schneider and C. Galup-Montoro, “Advanced Compact Model for the \
Charges and Capacitances of Short-Channel MOS Transistors”.";
const TOX: f64 = 15e-9;
const WIDTH: f64 = 10e-6;
const LONG_CHANNEL: &str = "vto=0.7 gamma=0.6 phi=0.8 u0=0.05";
const SIGMA: f64 = 0.02;
/// In micrometres, the shortest first.
const LENGTHS: [f64; 4] = [0.8, 1.8, 3.8, 7.8];
const DRAIN_SWEEP: &str = "Vg = 5 V, Vs = Vb = 0";
const OUTPUTS: [&str; 6] = ["qs", "qd", "cgs", "cgd", "cgb", "cgg"];

/// One transistor of the deck.
struct Variant {
    name: String,
    label: String,
    micrometres: f64,
    effects: String,
}

impl Variant {
    fn short(name: &str, label: &str, effects: &str) -> Self {
        Self { name: name.into(), label: label.into(), micrometres: LENGTHS[0], effects: effects.into() }
    }

    /// With DIBL falling as 1/L², and without CLM, whose derivative the paper's capacitances neglect.
    fn of_length(micrometres: f64) -> Self {
        let effects = format!("vmax=1e5 sigma={:.6}", SIGMA * (LENGTHS[0] / micrometres).powi(2));
        Self {
            name: format!("l{:.0}n", micrometres * 1e3),
            label: format!("L = {micrometres} µm"),
            micrometres,
            effects,
        }
    }

    fn probed(&self) -> Probed {
        let card = format!("tox={TOX:e} {LONG_CHANNEL} {}", self.effects);
        Probed { name: self.name.clone(), card, w: WIDTH, l: Some((self.micrometres * 1e3).round() / 1e9) }
    }

    /// An operating-point value over the oxide capacitance of the gate.
    fn normalised(&self, sweep: &Readings, output: &str) -> Result<Vec<f64>> {
        let cox = crate::model::OXIDE_PERMITTIVITY / TOX * WIDTH * self.micrometres * 1e-6;
        Ok(sweep.of(&self.name, output)?.iter().map(|value| value / cox).collect())
    }
}

pub fn add(ngspice: &Ngspice, results: &mut Results) -> Result<()> {
    let long = Variant::short("long", "long-channel model", "");
    let vsat = Variant::short("vsat", "velocity saturation", "vmax=1e5");
    let clm = Variant::short("clm", "with CLM", "vmax=1e5 lc=50n");
    let dibl = Variant::short("dibl", "with DIBL", &format!("vmax=1e5 sigma={SIGMA}"));
    let both = Variant::short("both", "with CLM and DIBL", &format!("vmax=1e5 lc=50n sigma={SIGMA}"));
    let lengths = LENGTHS.map(Variant::of_length);
    let devices: Vec<_> =
        [&long, &vsat, &clm, &dibl, &both].into_iter().chain(&lengths).map(Variant::probed).collect();
    let ranges = [(Stepped::Drain, 0.0, 5.0), (Stepped::Gate, -5.0, 5.0)];
    let (sweeps, deck) = own_models::sweep(ngspice, &devices, &OUTPUTS, 5.0, &ranges)?;

    let charges = (["qs", "qd"], Axis::linear("Q/Cox", "V"));
    let capacitances = (["cgs", "cgd"], Axis::linear("C/Cox", ""));
    let against_drain =
        |name, title: &str, (outputs, axis): &([&str; 2], Axis), variants: &[&Variant], claim: &str| {
            let mut plot = Plot::new(title, Axis::linear("Vd", "V"), axis.clone());
            plot.subtitle(DRAIN_SWEEP).caption(claim).guide_y(0.0);
            let mut figure = PaperFigure::new(name, plot, "vd", sweeps[0].voltages.clone());
            for variant in variants {
                for (output, style) in outputs.iter().zip(Style::LINES) {
                    let values = variant.normalised(&sweeps[0], output)?;
                    figure.add(format!("{output}_{}", variant.name), &variant.label, style, values);
                    figure.plot.key(style, capitalised(output));
                }
            }
            anyhow::Ok(figure)
        };
    let figures = vec![
        against_drain(
            "charges_fig1",
            "Fig. 1: source and drain charges",
            &charges,
            &[&vsat, &long],
            "Velocity saturation leaves charge at the drain end. Both charges saturate earlier, at a larger magnitude.",
        )?,
        against_drain(
            "charges_fig2",
            "Fig. 2: the effects of CLM and DIBL",
            &charges,
            &[&vsat, &clm, &dibl, &both],
            "In saturation DIBL makes the charges grow again, so that with velocity saturation they pass through an extremum.",
        )?,
        against_drain(
            "charges_fig3",
            "Fig. 3: Cgs and Cgd",
            &capacitances,
            &[&vsat, &long],
            "With velocity saturation both capacitances change more abruptly, and at a lower drain voltage.",
        )?,
        against_drain(
            "charges_fig4",
            "Fig. 4: Cgs and Cgd for several lengths",
            &capacitances,
            &lengths.each_ref(),
            "DIBL makes Cgd of the shortest transistor negative. Here sigma falls as 1/L², and CLM is off: \
             the paper's capacitances neglect its derivative, which works against DIBL.",
        )?,
        cgd_near_zero(&sweeps[0], &lengths)?,
        against_gate(&sweeps[1], &both)?,
    ];

    results.page.heading("Charges and capacitances").note(CITATION).note(&format!(
        "The paper gives no card. This one is ours: tox=15n {LONG_CHANNEL} {}, with L = 0.8 µm. Cox is the oxide capacitance of the whole gate.",
        both.effects
    ));
    show(results, figures);
    results.file("decks/charges.cir", deck);
    Ok(())
}

fn cgd_near_zero(sweep: &Readings, variants: &[Variant]) -> Result<PaperFigure> {
    let x = Axis::linear("Vd", "V").within(2.0, 5.0);
    let mut plot = Plot::new("Fig. 4, enlarged", x, Axis::linear("Cgd/Cox", "").within(-1.0, 0.04));
    plot.subtitle(DRAIN_SWEEP).guide_y(0.0);
    let mut figure = PaperFigure::new("charges_fig4_detail", plot, "vd", sweep.voltages.clone());
    for variant in variants {
        let values = variant.normalised(sweep, "cgd")?;
        figure.add(format!("cgd_{}", variant.name), &variant.label, Style::Dashed, values);
    }
    Ok(figure)
}

fn against_gate(sweep: &Readings, variant: &Variant) -> Result<PaperFigure> {
    let mut plot = Plot::new("Fig. 5: gate capacitances", Axis::linear("Vg", "V"), Axis::linear("C/Cox", ""));
    plot.subtitle("Vd = Vs = Vb = 0")
        .caption("Cgs and Cgd are equal, and Cgg tends to Cox in both accumulation and strong inversion.");
    let mut figure = PaperFigure::new("charges_fig5", plot, "vg", sweep.voltages.clone());
    for (output, style) in
        [("cgg", Style::Solid), ("cgb", Style::Dashed), ("cgs", Style::Solid), ("cgd", Style::Dashed)]
    {
        figure.add(output, &capitalised(output), style, variant.normalised(sweep, output)?);
    }
    Ok(figure)
}

fn capitalised(output: &str) -> String {
    output[..1].to_uppercase() + &output[1..]
}
