//! Figures 2 and 3 of the overlap paper, and the two older laws fitted to its physical one.

use super::figure::{PaperFigure, show};
use super::gmax;
use super::transistor::{GATE_RESISTANCE, PHYSICAL, PaperLaw, WIDTH, library, read_model, simulate};
use crate::fit::overlap::{Form, fit_law};
use crate::io::number::spice;
use crate::report::{Axis, Plot, Series, Style};
use crate::spice::Ngspice;
use crate::study::Results;
use crate::study::biased::BiasedTwoPort;
use crate::testbench::own_models::{self, Probed, Stepped};
use anyhow::Result;

const CITATION: &str = "S. Lee and S. Lee, “New SPICE Modeling for Bias-Dependent Gate-Drain Overlap Capacitance in \
RF MOSFETs”, 2015.";
const VFBO: f64 = -0.6;
const VTH: f64 = 0.46;

pub fn add(ngspice: &Ngspice, results: &mut Results) -> Result<()> {
    let physical =
        PaperLaw { name: "physical", label: "physical law", style: Style::Solid, params: PHYSICAL.into() };
    let (vdg, reference, _) = capacitances(ngspice, std::slice::from_ref(&physical))?;
    let depleted: Vec<_> =
        vdg.iter().zip(&reference[0]).filter(|(v, _)| **v > 0.0).map(|(&v, c)| (v, c / WIDTH)).collect();
    let fitted = |name, label, style, form: Form| {
        let fit = fit_law(form, &depleted);
        let values: String =
            fit.estimates.iter().map(|e| format!(" {}={}", e.name, spice(e.value))).collect();
        PaperLaw { name, label, style, params: format!("ovmod={}{values}", form as usize) }
    };
    let bsim4 = fitted("bsim4", "BSIM4 law", Style::Dashed, Form::Bsim4);
    let laws = [physical, bsim4, fitted("diode", "diode law", Style::DashDot, Form::Diode)];
    let library = library(&laws);

    let gates = [0.0, 0.4, 0.6, 0.8, 1.0, 1.2, 1.4];
    let intrinsic = read_model(&library, "intrinsic")?;
    let points = simulate(ngspice, results, &intrinsic, &gates)?;
    let [fig7, detail] = gmax::compare(ngspice, results, &library, &laws)?;
    let figures =
        vec![extraction(&points), laws_against_bias(ngspice, results, &laws, &points)?, fig7, detail];

    results.page.heading("Overlap capacitance").note(CITATION).note(&format!(
        "The transistor has 16 fingers of 5 µm / 0.18 µm. Vth, Cpgd, Co, VFBO and M are the paper's. It does not print the rest, \
         so COLD = 25 fF, a gate resistance of {GATE_RESISTANCE} Ω and the core's card are assumed."
    ));
    show(results, figures);
    results.page.folded("The cards (overlap.lib)", |page| _ = page.code(&library));
    results.file("overlap.lib", library);
    Ok(())
}

/// Vdg, each law's capacitance at it, and the deck.
fn capacitances(ngspice: &Ngspice, laws: &[PaperLaw]) -> Result<(Vec<f64>, Vec<Vec<f64>>, String)> {
    let probed =
        |law: &PaperLaw| Probed { name: law.name.into(), card: law.params.clone(), w: WIDTH, l: None };
    let devices: Vec<_> = laws.iter().map(probed).collect();
    let (sweeps, deck) =
        own_models::sweep(ngspice, &devices, &["cgdol"], 0.0, &[(Stepped::Drain, -1.0, 1.0)])?;
    let curves = laws.iter().map(|law| sweeps[0].of(law.name, "cgdol")).collect::<Result<_>>()?;
    Ok((sweeps[0].voltages.clone(), curves, deck))
}

fn extraction(points: &[BiasedTwoPort]) -> PaperFigure {
    let mut plot = Plot::new(
        "Fig. 2: −Im(Y12)/ω against frequency",
        Axis::log("Frequency", "Hz"),
        Axis::linear("−Im(Y12)/ω", "F"),
    );
    plot.subtitle("Vds = 1 V, resistances removed").caption(
        "The capacitance rises with Vgs as the depletion layer under the overlap thins. Without its resistances, \
         which the paper also removes, a quasi-static transistor gives the same value at every frequency.",
    );
    let mut figure = PaperFigure::new("overlap_fig2", plot, "freq", points[0].network.freq.clone());
    for BiasedTwoPort { bias, network, .. } in points {
        let cgd = network.gains().iter().map(|gains| gains.cgd).collect();
        figure.add(format!("cgd_vgs{}", bias.vgs), &format!("Vgs = {} V", bias.vgs), Style::Solid, cgd);
    }
    figure
}

fn laws_against_bias(
    ngspice: &Ngspice,
    results: &mut Results,
    laws: &[PaperLaw],
    points: &[BiasedTwoPort],
) -> Result<PaperFigure> {
    let (vdg, curves, deck) = capacitances(ngspice, laws)?;
    results.file("decks/overlap_laws.cir", deck);
    // The room above the curves is for the labels of the guides.
    let y = Axis::linear("Cgdo", "F").including(53e-15);
    let mut plot = Plot::new("Fig. 3: three laws of the overlap", Axis::linear("Vdg", "V"), y);
    plot.subtitle("BSIM4 and diode laws fitted to the physical one for Vdg > 0").guide_x(VFBO, "VFBO").guide_x(-VTH, "−Vth").caption(
        "At negative Vdg the BSIM4 law levels off too early, and the diode law goes on in a straight line. \
         The physical law ends at COLD + Cpgd. The dots also hold the channel's own Cgd, as a measurement does.",
    );
    let mut figure = PaperFigure::new("overlap_fig3", plot, "vdg", vdg);
    for (law, curve) in laws.iter().zip(curves) {
        figure.add(law.name, law.label, law.style, curve);
    }
    let read = points.iter().map(|point| (point.bias.vds - point.bias.vgs, point.network.gains()[0].cgd));
    figure.plot.add(Series::points("read from Fig. 2", read));
    Ok(figure)
}
