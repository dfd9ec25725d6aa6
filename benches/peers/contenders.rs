//! The models that are compared, each with a card for a 1.2 V process with 0.13 µm gates.

use crate::common::values::{Values, values};
use crate::common::{self, Outcome, cards};
use std::path::{Path, PathBuf};
use std::process::Command;

pub const BSIM4: &str = "Built-in BSIM4";
pub const PSP: &str = "PSP 103";
pub const PSP_LEAKY: &str = "PSP 103 with its leakage currents";
pub const TWIN: &str = "Verilog-A twin";
pub const ACMOS: &str = "acmos";
pub const CORE: &str = "acmos, core alone";

/// Without these a card has no inner nodes.
const RESISTANCES: &str = "rg rshg rgcon knqs rs rd rsw rdw rb rbw ignmod";

#[derive(Clone)]
pub struct Contender {
    pub name: &'static str,
    /// The library and its module; none for a built-in model.
    pub plugin: Option<(PathBuf, &'static str)>,
    /// NMOS and PMOS.
    pub cards: [Values; 2],
}

fn built_in(name: &'static str, both: &str, nmos: &str, pmos: &str) -> Contender {
    Contender { name, plugin: None, cards: [values(both).and(nmos), values(both).and(pmos)] }
}

fn compiled(name: &'static str, path: &Path, module: &'static str, cards: [Values; 2]) -> Contender {
    Contender { name, plugin: Some((path.into(), module)), cards }
}

fn compile_twin(openvaf: &Path) -> PathBuf {
    let library = Path::new(env!("CARGO_TARGET_TMPDIR")).join("bench-twin.osdi");
    // AVX2 and FMA, as the plugin has. The default is the host's CPU, and callgrind cannot run AVX-512.
    let mut compiler = Command::new(openvaf);
    compiler.args(["--target_cpu", "x86-64-v3", "-o"]).arg(&library).arg(common::repo("verilog-a/acmos.va"));
    Outcome::of(&mut compiler).success();
    library
}

pub fn all() -> Vec<Contender> {
    let shipped = cards::shipped();
    let ihp = ["sg13_lv_n", "sg13_lv_p"]
        .map(|name| shipped.iter().find(|shipped| shipped.name == name).unwrap().card.clone());
    let core = values("tox=2.8n gamma=0.35 phi=0.9 vmax=1e5 sigma=0.02 lc=20n");
    let core = [core.and("type=1 vto=0.42 u0=0.025"), core.and("type=-1 vto=-0.44 u0=0.007")];
    // With what the IHP cards have on: overlap, junctions, and a gate and a substrate resistance.
    let psp = values("toxo=2.8n toxovo=2.8n lov=10n swjuncap=3 rshg=7 rbulko=1k");
    let psp = [psp.and("type=1"), psp.and("type=-1 uo=0.015")];
    // Foundry cards also switch these on.
    let leaky = psp.clone().map(|card| card.and("swigate=1 iginvlw=1 igovw=1 swgidl=1 agidlw=1 swimpact=1"));
    let openvaf = common::openvaf();
    let psp_library = openvaf.with_file_name("../lib/vacask/mod/psp103v4.osdi");
    vec![
        built_in(
            "Built-in level 1",
            "level=1 tox=2.8n gamma=0.35 phi=0.9 lambda=0.1 cgdo=0.3n cgso=0.3n cj=1m cjsw=60p",
            "vto=0.42 kp=200u",
            "vto=-0.44 kp=70u",
        ),
        built_in(
            BSIM4,
            "level=54 version=4.8 toxe=2.8n toxp=2.8n toxm=2.8n k1=0.35 k2=0 dvt0=0 lpe0=0 k3=0 lint=10n \
             eta0=0.02 cgdo=0.3n cgso=0.3n cf=0 cjs=1m cjsws=60p jss=0.2u",
            "vth0=0.42 u0=0.036 vsat=1.1e5 rdsw=200",
            "vth0=-0.44 u0=0.009 vsat=9e4 rdsw=500",
        ),
        compiled(PSP, &psp_library, "PSP103VA", psp),
        compiled(PSP_LEAKY, &psp_library, "PSP103VA", leaky),
        compiled(TWIN, &compile_twin(&openvaf), "acmos", ihp.clone()),
        compiled(ACMOS, common::plugin(), "acmos", ihp.clone()),
        compiled(
            "acmos, no resistances",
            common::plugin(),
            "acmos",
            ihp.map(|card| card.without(RESISTANCES)),
        ),
        compiled(CORE, common::plugin(), "acmos", core),
    ]
}

/// An instance line's values, with the junctions of a single finger.
pub fn instance(width: f64) -> Values {
    const DIFFUSION: f64 = 0.34e-6;
    let (area, perimeter) = (width * DIFFUSION, 2.0 * (width + DIFFUSION));
    values("l=0.13u")
        .with("w", width)
        .with("ad", area)
        .with("as", area)
        .with("pd", perimeter)
        .with("ps", perimeter)
}
