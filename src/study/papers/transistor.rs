//! The overlap paper's transistor: its cards, and its two-port on the bench.

use crate::report::Style;
use crate::spice::{Definition, Ngspice};
use crate::study::Results;
use crate::study::biased::{self, BiasedTwoPort};
use crate::testbench::two_port::{Analyses, Grid};
use crate::testbench::{BenchBias, Dimensions, Dut, Mounted, own_models};
use anyhow::{Context, Result};

pub const WIDTH: f64 = 80e-6;
/// The paper's totals over its width of 80 µm: Cpgd = 24.16 fF, Co = 25.3 fF, and an assumed COLD = 25 fF.
pub const PHYSICAL: &str = "ovmod=1 cpgd=0.302n co=0.31625n cold=0.3125n vfbo=-0.6 mov=1.03";
const PHYSICAL_SOURCE: &str = "cpgs=0.302n co_s=0.31625n cold_s=0.3125n vfbo_s=-0.6 mov_s=1.03";
const CORE: &str = "tox=4n vto=0.46 gamma=0.5 phi=0.85 u0=0.035 theta=0.3 vmax=1e5 sigma=0.01 lc=20n";
pub const GATE_RESISTANCE: f64 = 5.0;
pub const GRID: Grid = Grid { start: 1e8, stop: 4e10, per_decade: 20, spot: None };

/// One law of the gate-drain overlap.
pub struct PaperLaw {
    pub name: &'static str,
    pub label: &'static str,
    pub style: Style,
    /// As on an `acmos_ov` card, per width.
    pub params: String,
}

/// The paper's macro model once for each law, and the transistor without resistances.
pub fn library(laws: &[PaperLaw]) -> String {
    let mut text = format!(
        "* The overlap paper's transistor: w=80u l=0.18u nf=16\n.model intrinsic acmos {CORE}\n+ {PHYSICAL}\n\n\
         * Its macro models differ only in the law of the gate-drain overlap.\n.model core acmos {CORE}\n+ {PHYSICAL_SOURCE}\n"
    );
    for PaperLaw { name, params, .. } in laws {
        text += &format!("\n.model {name}_law acmos_ov {params}\n");
        text += &own_models::macro_model(
            name,
            "w=80u l=0.18u nf=16",
            GATE_RESISTANCE,
            "core",
            &format!("{name}_law"),
        );
    }
    text
}

pub fn read_model(library: &str, name: &str) -> Result<Dut> {
    let file = tempfile::NamedTempFile::new().context("cannot make a temporary file")?;
    std::fs::write(&file, library).context("cannot write a temporary card")?;
    Ok(Dut::new(Definition::read(file.path(), None, name)?, &[])?)
}

/// The paper's transistor at Vds = 1 V.
pub fn simulate<'a>(
    ngspice: &Ngspice,
    results: &mut Results,
    model: &'a Dut,
    gates: &[f64],
) -> Result<Vec<BiasedTwoPort<'a>>> {
    let device =
        Mounted { model, size: Dimensions { w: WIDTH, l: 0.18e-6, nf: 16.0, junction: None }, temp: 27.0 };
    let biases: Vec<_> = gates.iter().map(|&vgs| BenchBias { vgs, vds: 1.0, vbs: 0.0 }).collect();
    let (points, deck) = biased::simulate(ngspice, device, &biases, &Analyses { grid: GRID, noise: false })?;
    results.file(format!("decks/overlap_{}.cir", model.label), deck);
    Ok(points)
}
