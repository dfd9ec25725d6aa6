//! Figures 2 and 3 of the overlap paper, and the two older laws fitted to its physical one.

use super::{Figure, gmax, show};
use crate::fit::overlap::{Form, fit_law};
use crate::io::number::spice;
use crate::report::{Axis, Plot, Series, Style};
use crate::spice::{Deck, Ngspice};
use crate::study::bench::{self, Analyses, Grid, Point};
use crate::study::device::{Bias, Device};
use crate::study::{Model, Results};
use anyhow::{Context, Result};

const CITATION: &str = "S. Lee and S. Lee, “New SPICE Modeling for Bias-Dependent Gate-Drain Overlap Capacitance in \
RF MOSFETs”, 2015.";
const WIDTH: f64 = 80e-6;
const VFBO: f64 = -0.6;
const VTH: f64 = 0.46;
/// The paper's totals over its width of 80 µm: Cpgd = 24.16 fF, Co = 25.3 fF, and an assumed COLD = 25 fF.
const PHYSICAL: &str = "ovmod=1 cpgd=0.302n co=0.31625n cold=0.3125n vfbo=-0.6 mov=1.03";
const PHYSICAL_SOURCE: &str = "cpgs=0.302n co_s=0.31625n cold_s=0.3125n vfbo_s=-0.6 mov_s=1.03";
const CORE: &str = "tox=4n vto=0.46 gamma=0.5 phi=0.85 u0=0.035 theta=0.3 vmax=1e5 sigma=0.01 lc=20n";
const GATE_RESISTANCE: f64 = 5.0;
pub(super) const GRID: Grid = Grid { start: 1e8, stop: 4e10, per_decade: 20, spot: None };

/// One law of the gate-drain overlap.
pub(super) struct Law {
    pub name: &'static str,
    pub label: &'static str,
    pub style: Style,
    /// As on an `acmos_ov` card, per width.
    params: String,
    /// The RMS of its relative misses where it was fitted.
    pub fit_error: Option<f64>,
}

pub fn add(ngspice: &Ngspice, results: &mut Results) -> Result<()> {
    let physical = Law {
        name: "physical",
        label: "physical law",
        style: Style::Solid,
        params: PHYSICAL.into(),
        fit_error: None,
    };
    let (vdg, reference, _) = capacitances(ngspice, std::slice::from_ref(&physical))?;
    let depleted: Vec<_> =
        vdg.iter().zip(&reference[0]).filter(|(v, _)| **v > 0.0).map(|(&v, c)| (v, c / WIDTH)).collect();
    let fitted = |name, label, style, form: Form| {
        let fit = fit_law(form, &depleted);
        let values: String =
            fit.estimates.iter().map(|e| format!(" {}={}", e.name, spice(e.value))).collect();
        Law {
            name,
            label,
            style,
            params: format!("ovmod={}{values}", form as usize),
            fit_error: Some(fit.rms),
        }
    };
    let bsim4 = fitted("bsim4", "BSIM4 law", Style::Dashed, Form::Bsim4);
    let laws = [physical, bsim4, fitted("diode", "diode law", Style::DashDot, Form::Diode)];
    let library = library(&laws);

    let gates = [0.0, 0.4, 0.6, 0.8, 1.0, 1.2, 1.4];
    let intrinsic = read_model(&library, "intrinsic")?;
    let points = simulate(ngspice, results, &intrinsic, &gates)?;
    let ([fig7, detail], errors) = gmax::compare(ngspice, results, &library, &laws)?;
    let figures =
        vec![extraction(&points), laws_against_bias(ngspice, results, &laws, &points)?, fig7, detail];

    results.page.heading("Overlap capacitance").note(CITATION).note(&format!(
        "The transistor has 16 fingers of 5 µm / 0.18 µm. Vth, Cpgd, Co, VFBO and M are the paper's. It does not print the rest, \
         so COLD = 25 fF, a gate resistance of {GATE_RESISTANCE} Ω and the core's card are assumed."
    ));
    show(results, figures);
    gmax::explain(results, &errors);
    results.page.folded("The cards (overlap.lib)", |page| _ = page.code(&library));
    results.file("overlap.lib", library);
    Ok(())
}

/// The paper's macro model once for each law, and the transistor without resistances.
fn library(laws: &[Law]) -> String {
    let mut text = format!(
        "* The overlap paper's transistor: w=80u l=0.18u nf=16\n.model intrinsic acmos {CORE}\n+ {PHYSICAL}\n\n\
         * Its macro models differ only in the law of the gate-drain overlap.\n.model core acmos {CORE}\n+ {PHYSICAL_SOURCE}\n"
    );
    for Law { name, params, .. } in laws {
        text += &format!(
            "\n.model {name}_law acmos_ov {params}\n.subckt {name} d g s b w=80u l=0.18u nf=16\nrg g gi {GATE_RESISTANCE}\n\
             n1 d gi s b core w={{w}} l={{l}} nf={{nf}}\nn2 gi d {name}_law w={{w}}\n.ends\n"
        );
    }
    text
}

pub(super) fn read_model(library: &str, name: &str) -> Result<Model> {
    let file = tempfile::NamedTempFile::new().context("cannot make a temporary file")?;
    std::fs::write(&file, library).context("cannot write a temporary card")?;
    Ok(Model::read_all(&[file.path().into()], &[name.into()], "")?.remove(0))
}

/// The paper's transistor at Vds = 1 V.
pub(super) fn simulate<'a>(
    ngspice: &Ngspice,
    results: &mut Results,
    model: &'a Model,
    gates: &[f64],
) -> Result<Vec<Point<'a>>> {
    let device = Device { model, w: WIDTH, l: 0.18e-6, nf: 16.0, temp: 27.0 };
    let biases: Vec<_> = gates.iter().map(|&vgs| Bias { vgs, vds: 1.0, vbs: 0.0 }).collect();
    let (points, deck) = bench::simulate(ngspice, device, &biases, &Analyses { grid: GRID, noise: false })?;
    results.file(format!("decks/overlap_{}.cir", model.label), deck);
    Ok(points)
}

/// Vdg, each law's capacitance at it, and the deck.
fn capacitances(ngspice: &Ngspice, laws: &[Law]) -> Result<(Vec<f64>, Vec<Vec<f64>>, Deck)> {
    let mut deck = Deck::new();
    deck.line("vdg d 0 0");
    for Law { name, params, .. } in laws {
        deck.line(format!(".model {name} acmos_ov {params}\nn{name} 0 d {name} w={WIDTH:e}"));
        deck.command(format!("save d @n{name}[cgdol]"));
    }
    deck.analysis("dc vdg -1 1 0.015625");
    let sweep = ngspice.simulate(&deck)?.remove(0);
    let curves =
        laws.iter().map(|law| sweep.real(&format!("@n{}[cgdol]", law.name))).collect::<Result<_>>()?;
    Ok((sweep.real("d")?, curves, deck))
}

fn extraction(points: &[Point]) -> Figure {
    let mut plot = Plot::new(
        "Fig. 2: −Im(Y12)/ω against frequency",
        Axis::log("Frequency", "Hz"),
        Axis::linear("−Im(Y12)/ω", "F"),
    );
    plot.subtitle("Vds = 1 V, resistances removed").caption(
        "The capacitance rises with Vgs as the depletion layer under the overlap thins. Without its resistances, \
         which the paper also removes, a quasi-static transistor gives the same value at every frequency.",
    );
    let mut figure = Figure::new("overlap_fig2", plot, "freq", points[0].network.freq.clone());
    for Point { bias, network, .. } in points {
        let cgd = network.gains().iter().map(|gains| gains.cgd).collect();
        figure.add(format!("cgd_vgs{}", bias.vgs), &format!("Vgs = {} V", bias.vgs), Style::Solid, cgd);
    }
    figure
}

fn laws_against_bias(
    ngspice: &Ngspice,
    results: &mut Results,
    laws: &[Law],
    points: &[Point],
) -> Result<Figure> {
    let (vdg, curves, deck) = capacitances(ngspice, laws)?;
    results.file("decks/overlap_laws.cir", deck.text());
    // The room above the curves is for the labels of the guides.
    let y = Axis::linear("Cgdo", "F").including(53e-15);
    let mut plot = Plot::new("Fig. 3: three laws of the overlap", Axis::linear("Vdg", "V"), y);
    plot.subtitle("BSIM4 and diode laws fitted to the physical one for Vdg > 0").guide_x(VFBO, "VFBO").guide_x(-VTH, "−Vth").caption(
        "At negative Vdg the BSIM4 law levels off too early, and the diode law goes on in a straight line. \
         The physical law ends at COLD + Cpgd. The dots also hold the channel's own Cgd, as a measurement does.",
    );
    let mut figure = Figure::new("overlap_fig3", plot, "vdg", vdg);
    for (law, curve) in laws.iter().zip(curves) {
        figure.add(law.name, law.label, law.style, curve);
    }
    let read = points.iter().map(|point| (point.bias.vds - point.bias.vgs, point.network.gains()[0].cgd));
    figure.plot.add(Series::points("read from Fig. 2", read));
    Ok(figure)
}
