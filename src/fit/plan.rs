//! Which parameters a dataset can determine, with their physical bounds and priors.

use super::solver::Unknown;
use crate::data::{Dataset, Kind, Quantity, Specimen, Swept};
use crate::model::params::Params;
use crate::model::{Card, ZERO_CELSIUS};

/// The stage that first frees a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    /// Seen by both C-V and I-V.
    Electrostatics,
    Mobility,
    Saturation,
    Charges,
    Temperature,
    Junctions,
}

/// What the data must hold for a parameter to be fitted.
#[derive(Clone, Copy)]
enum Needs {
    Gate,
    Currents,
    BodyBias,
    GateCapacitance,
    /// Gate capacitance, and one of these values of `ovmod`.
    Overlap(&'static [u8]),
    CapacitanceAndCurrents,
    CapacitanceLengths,
    Temperatures,
    WarmBodyBias,
    SidewallCurrent,
    JunctionCapacitance,
    SidewallCapacitance,
    JunctionCapacitanceTemperatures,
    JunctionCurrent,
    JunctionCurrentTemperatures,
}

/// Name, group, need, [typical value, least, greatest, spread of the prior], and the spread of the parameter's
/// size terms. Values are those of a 1.2 V process; [`supply_power`] carries them to others.
type Row = (&'static str, Group, Needs, [f64; 4], f64);

#[rustfmt::skip]
const ROWS: &[Row] = {
    use {Group::*, Needs::*};
    &[
        ("vto",      Electrostatics, Gate,     [0.4,   -20.0, 20.0, 1.0],    0.15),
        ("gamma",    Electrostatics, Gate,     [0.35,  0.05,  4.0,  0.12],   0.5),
        ("phi",      Electrostatics, Gate,     [0.9,   0.6,   1.25, 0.08],   0.1),
        ("n0",       Electrostatics, Gate,     [0.05,  -0.1,  2.0,  0.2],    0.2),
        ("u0",       Mobility,   Currents,     [0.04,  0.001, 0.3,  0.02],   0.7),
        ("theta",    Mobility,   Currents,     [0.2,   0.0,   10.0, 0.5],    1.0),
        ("theta2",   Mobility,   Currents,     [0.2,   0.0,   5.0,  0.5],    1.0),
        ("thetab",   Mobility,   Currents,     [0.2,   -0.3,  1.5,  0.3],    0.3),
        ("thetac",   Mobility,   Currents,     [0.6,   0.0,   6.0,  1.0],    1.0),
        ("vcoul",    Mobility,   Currents,     [0.11,  0.05,  0.5,  0.05],   0.5),
        ("k2",       Mobility,   BodyBias,     [0.0,   -0.5,  0.5,  0.1],    0.1),
        ("k3",       Mobility,   BodyBias,     [0.0,   -0.2,  0.2,  0.05],   0.05),
        ("nb",       Mobility,   BodyBias,     [0.0,   -0.2,  0.3,  0.05],   0.05),
        ("vmax",     Saturation, Currents,     [1.1e5, 2e4,   6e5,  4e4],    0.5),
        ("sigma",    Saturation, Currents,     [0.002, 0.0,   0.3,  0.05],   0.05),
        ("sigmai",   Saturation, Currents,     [0.002, 0.0,   0.1,  0.02],   1.5),
        ("sigmab",   Saturation, BodyBias,     [0.0,   -0.02, 0.15, 0.03],   0.03),
        ("dits",     Saturation, Currents,     [0.005, 0.0,   0.3,  0.03],   1.5),
        ("vdits",    Saturation, Currents,     [0.35,  0.1,   3.0,  0.3],    0.5),
        ("nd",       Saturation, Currents,     [0.0,   0.0,   0.3,  0.05],   0.05),
        ("nsat",     Saturation, Currents,     [0.1,   0.0,   0.8,  0.15],   1.0),
        ("lc",       Saturation, Currents,     [4e-8,  0.0,   2e-6, 1e-7],   1.0),
        ("vclm",     Saturation, Currents,     [0.2,   0.005, 5.0,  0.3],    1.0),
        ("kclm",     Saturation, Currents,     [0.8,   0.3,   2.5,  0.3],    0.5),
        ("tox",      Charges, GateCapacitance, [2.7e-9, 5e-10, 2e-7, 3e-9],  0.0),
        ("vacc",     Charges, GateCapacitance, [0.24,  0.0,   0.8,  0.1],    0.5),
        ("cpgd",     Charges, Overlap(&[1]), [1.2e-10, 0.0,   2e-9, 1e-10], 0.0),
        ("cold",     Charges, Overlap(&[1]), [2.5e-10, 1e-12, 2e-9, 1.5e-10], 0.0),
        ("co",       Charges, Overlap(&[1]), [8e-10, 2e-11, 2e-8, 2e-9],   0.0),
        ("vfbo",     Charges, Overlap(&[1]), [-0.6,  -1.5,  -0.1, 0.3],    0.0),
        ("mov",      Charges, Overlap(&[1]), [1.0,   0.3,   3.0,  0.4],    0.0),
        ("cgdo",     Charges, Overlap(&[0, 2]), [2.5e-10, 0.0, 3e-9, 3e-10], 0.0),
        ("cgdl",     Charges, Overlap(&[2]), [1e-10, 0.0,  3e-9, 2e-10], 0.0),
        ("ckappad",  Charges, Overlap(&[2]), [0.6,   0.02, 10.0, 1.0],   0.0),
        ("cjov",     Charges, Overlap(&[3]), [3.5e-10, 0.0, 3e-9, 3e-10], 0.0),
        ("vjov",     Charges, Overlap(&[3]), [1.0,   0.2,  10.0, 1.0],   0.0),
        ("mjov",     Charges, Overlap(&[3]), [0.3,   0.0,  1.0,  0.3],   0.0),
        ("cfr",      Charges, CapacitanceLengths, [3e-11, 0.0, 5e-10, 1e-10], 3.0),
        ("dvtq",     Charges, CapacitanceAndCurrents, [0.01, 0.0, 0.045,  0.03],  1.0),
        ("vto_t",    Temperature, Temperatures, [-8e-4, -5e-3, 1e-3, 1e-3],  5e-4),
        ("k2_t",     Temperature, WarmBodyBias, [0.0,  -1e-3, 1e-3, 1e-4],  0.0),
        ("phi_t",    Temperature, Temperatures, [-0.3,  -1.0,  0.0,  0.2],   0.0),
        ("n0_t",     Temperature, Temperatures, [0.0,   -0.5,  0.5,  0.2],   0.0),
        ("u0_t",     Temperature, Temperatures, [-1.5,  -3.0,  0.0,  0.7],   0.7),
        ("theta_t",  Temperature, Temperatures, [-1.0,  -4.0,  2.0,  1.0],   0.0),
        ("theta2_t", Temperature, Temperatures, [-0.5,  -4.0,  2.0,  1.0],   0.0),
        ("thetac_t", Temperature, Temperatures, [-1.5,  -4.0,  2.0,  1.0],   0.0),
        ("vmax_t",   Temperature, Temperatures, [-0.3,  -2.0,  1.0,  0.5],   0.0),
        ("lc_t",     Temperature, Temperatures, [0.0,   -2.0,  2.0,  0.7],   0.0),
        ("dits_t",   Temperature, Temperatures, [0.0,   -3.0,  3.0,  1.0],   0.0),
        ("cj",       Junctions, JunctionCapacitance, [1e-3, 1e-6, 0.02, 2e-3],  0.0),
        ("pb",       Junctions, JunctionCapacitance, [0.8,  0.3,  1.5,  0.2],   0.0),
        ("mj",       Junctions, JunctionCapacitance, [0.4,  0.1,  0.9,  0.2],   0.0),
        ("cjsw",     Junctions, SidewallCapacitance, [5e-11, 0.0, 2e-9, 2e-10], 0.0),
        ("tcj",      Junctions, JunctionCapacitanceTemperatures, [8e-4, -2e-3, 5e-3, 1e-3], 0.0),
        ("tpb",      Junctions, JunctionCapacitanceTemperatures, [1.5e-3, 0.0, 5e-3, 1e-3], 0.0),
        ("js",       Junctions, JunctionCurrent,     [1e-7, 1e-14, 1.0, 1e-6],  0.0),
        ("jsw",      Junctions, SidewallCurrent,     [1e-14, 0.0, 1e-6, 1e-12], 0.0),
        ("nj",       Junctions, JunctionCurrent,     [1.0,  0.9,  2.5,  0.2],   0.0),
        ("eg",       Junctions, JunctionCurrentTemperatures, [1.12, 0.4, 2.0, 0.2], 0.0),
    ]
};

/// The power of the supply voltage with which a parameter goes from one process to another.
fn supply_power(name: &str) -> f64 {
    match name {
        "tox" | "lc" => 1.0,
        "vto" | "gamma" | "vclm" | "vdits" => 0.5,
        "theta" | "sigmab" | "k3" | "nb" | "nd" => -1.0,
        "theta2" => -2.0,
        _ => 0.0,
    }
}

/// A parameter to be fitted.
#[derive(Clone, Copy, Debug)]
pub struct Free {
    /// Its position in `Card::SPECS`.
    pub index: usize,
    pub group: Group,
    pub unknown: Unknown,
}

/// The ranges that a dataset covers.
pub struct Coverage {
    /// The largest gate or drain voltage measured.
    pub voltage: f64,
    pub body_bias: f64,
    /// Distinct values in rising order: of the transistors, or without them of the C-V structures.
    pub lengths: Vec<f64>,
    pub widths: Vec<f64>,
    pub capacitance_lengths: Vec<f64>,
    pub temperatures: Vec<f64>,
    /// How many lengths and widths were measured away from the nominal temperature.
    warmed_sizes: (usize, usize),
    /// The temperature with the most devices.
    pub nominal: f64,
}

fn distinct(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values.dedup_by(|a, b| *a < 1.02 * *b);
    values
}

impl Coverage {
    pub fn of(dataset: &Dataset) -> Self {
        let main_kind = dataset.specimens.iter().map(|specimen| specimen.kind).min().unwrap_or(Kind::Gate);
        let main = dataset.of_kind(main_kind);
        let biases = || main.clone().flat_map(Specimen::points).map(|point| point.bias);
        let at = |celsius: f64| main.clone().filter(|specimen| specimen.celsius == celsius).count();
        let nearer_room = |a: f64, b: f64| (b - 27.0).abs().total_cmp(&(a - 27.0).abs());
        let temperatures = main.clone().map(|specimen| specimen.celsius);
        let source_biases = biases().map(|bias| bias.vs);
        let nominal = temperatures.max_by(|&a, &b| at(a).cmp(&at(b)).then(nearer_room(a, b))).unwrap_or(27.0);
        let warmed =
            main.clone().filter(|s| (s.celsius - nominal).abs() > 15.0).map(|specimen| specimen.size);
        let kelvins = distinct(main.clone().map(Specimen::kelvin));
        Self {
            temperatures: kelvins.iter().map(|kelvin| kelvin - ZERO_CELSIUS).collect(),
            voltage: biases()
                .map(|b| Swept::Gate.voltage(b).max(Swept::Drain.voltage(b)))
                .fold(0.5, f64::max),
            body_bias: source_biases.clone().fold(f64::MIN, f64::max)
                - source_biases.fold(f64::MAX, f64::min),
            lengths: distinct(main.clone().map(|specimen| specimen.size.l)),
            widths: distinct(main.clone().map(|specimen| specimen.size.finger())),
            capacitance_lengths: distinct(dataset.of_kind(Kind::Gate).map(|specimen| specimen.size.l)),
            warmed_sizes: (
                distinct(warmed.clone().map(|size| size.l)).len(),
                distinct(warmed.map(|size| size.finger())).len(),
            ),
            nominal,
        }
    }

    /// Of the transistors and the C-V structures together.
    pub fn all_lengths(&self) -> Vec<f64> {
        distinct(self.lengths.iter().chain(&self.capacitance_lengths).copied())
    }

    /// Whether the sizes determine the term with this suffix; `docs/scaling.md` defines the terms.
    fn has_term(&self, group: Group, suffix: &str) -> bool {
        let (l, w) = match group {
            Group::Charges => (self.capacitance_lengths.len(), 1),
            Group::Temperature => self.warmed_sizes,
            _ => (self.lengths.len(), self.widths.len()),
        };
        match suffix {
            "l" => l >= 2,
            "halo" => l >= 3,
            "sce" => l >= 4 || l == 3 && group == Group::Charges,
            // With two widths the data cannot choose between these, and the priors share the change out.
            "w" | "edge" => w >= 2,
            "lw" => l >= 2 && w >= 2,
            "small" => l >= 3 && w >= 3,
            _ => false,
        }
    }

    fn meets(&self, dataset: &Dataset, needs: Needs) -> bool {
        let with = |quantity: Quantity| {
            dataset.specimens.iter().filter(move |s| s.curves.iter().any(|curve| curve.quantity == quantity))
        };
        let varies = |quantity: Quantity, by: f64, value: fn(&Specimen) -> f64| {
            with(quantity).any(|a| with(quantity).any(|b| value(a) - value(b) > by))
        };
        let warmed = |quantity: Quantity| varies(quantity, 15.0, |specimen| specimen.celsius);
        let shape =
            |s: &Specimen| s.size.junction.map_or(0.0, |[area, perimeter]| (perimeter / area).max(1.0).ln());
        let has = |kind: Kind| dataset.of_kind(kind).next().is_some();
        match needs {
            Needs::Gate => has(Kind::Transistor) || has(Kind::Gate),
            Needs::Currents => has(Kind::Transistor),
            Needs::BodyBias => has(Kind::Transistor) && self.body_bias > 0.1,
            Needs::GateCapacitance | Needs::Overlap(_) => has(Kind::Gate),
            Needs::CapacitanceAndCurrents => has(Kind::Transistor) && has(Kind::Gate),
            Needs::CapacitanceLengths => self.capacitance_lengths.len() >= 3,
            Needs::WarmBodyBias => warmed(Quantity::DrainCurrent) && self.body_bias > 0.1,
            Needs::SidewallCurrent => varies(Quantity::JunctionCurrent, 0.7, shape),
            Needs::Temperatures => warmed(Quantity::DrainCurrent),
            Needs::JunctionCapacitance => with(Quantity::JunctionCapacitance).next().is_some(),
            Needs::SidewallCapacitance => varies(Quantity::JunctionCapacitance, 0.7, shape),
            Needs::JunctionCapacitanceTemperatures => warmed(Quantity::JunctionCapacitance),
            Needs::JunctionCurrent => with(Quantity::JunctionCurrent).next().is_some(),
            Needs::JunctionCurrentTemperatures => warmed(Quantity::JunctionCurrent),
        }
    }
}

/// The parameters to fit, and typical values for those that a usable card needs but the data cannot give.
pub struct Plan {
    pub free: Vec<Free>,
    pub assumed: Vec<(&'static str, f64)>,
}

impl Plan {
    pub fn new(dataset: &Dataset, coverage: &Coverage, ovmod: f64, is_oxide_known: bool) -> Self {
        let mut plan = Self { free: Vec::new(), assumed: Vec::new() };
        let has_currents = coverage.meets(dataset, Needs::Currents);
        for &(name, group, needs, values, term_spread) in ROWS {
            let scale = (coverage.voltage / 1.3).powf(supply_power(name));
            // Holes are slower than electrons.
            let holes = if name == "u0" && dataset.polarity < 0.0 { 0.3 } else { 1.0 };
            let [typical, low, high, spread] = values;
            let typical = (typical * scale * holes).clamp(low, high);
            if matches!(needs, Needs::Overlap(laws) if !laws.contains(&(ovmod as u8))) {
                continue;
            }
            if coverage.meets(dataset, needs) {
                plan.add(name, group, [typical, low, high, spread * scale * holes]);
                let additive = ["vto", "sigmab", "k3", "nb", "nd"].contains(&name);
                plan.add_terms(coverage, name, group, term_spread * if additive { scale } else { 1.0 });
            } else if has_currents
                && typical != 0.0
                && (group == Group::Temperature || ["tox", "vacc"].contains(&name))
            {
                plan.assumed.push((name, typical));
            }
        }
        if coverage.meets(dataset, Needs::GateCapacitance) {
            if is_oxide_known && coverage.capacitance_lengths.len() == 1 {
                // With the oxide given, a short gate's capacitance shows how much of its length holds charge.
                match coverage.all_lengths().len() {
                    1 => plan.add("factq", Group::Charges, [1.0, 0.2, 2.0, 0.3]),
                    _ => plan.add("factq_l", Group::Charges, [0.0, -2.0, 1.0, 0.4]),
                }
            }
            plan.add_terms(coverage, "factq", Group::Charges, 0.4);
            plan.add_terms(coverage, "factov", Group::Charges, 0.15);
        }
        if has_currents && coverage.lengths.len() >= 5 {
            plan.add("sceexp", Group::Saturation, [3.0, 1.5, 6.0, 1.0]);
            plan.add("haloexp", Group::Saturation, [0.35, 0.2, 0.8, 0.2]);
        }
        if has_currents && coverage.widths.len() >= 5 {
            plan.add("edgeexp", Group::Saturation, [0.4, 0.15, 0.8, 0.2]);
        }
        plan
    }

    fn add(&mut self, name: &str, group: Group, [typical, low, high, spread]: [f64; 4]) {
        let Some(index) = Card::index_of(name) else { return };
        let spec = &Card::SPECS[index];
        let unknown = Unknown::new(typical, low.max(spec.min), high.min(spec.max)).prior(typical, spread);
        self.free.push(Free { index, group, unknown });
    }

    /// Adds each declared size term of the parameter `name` that the sizes determine.
    fn add_terms(&mut self, coverage: &Coverage, name: &str, group: Group, spread: f64) {
        for spec in Card::SPECS {
            let suffix = spec.name().strip_prefix(name).map(|rest| rest.strip_prefix('_').unwrap_or(rest));
            let separated = name.contains('_') || spec.name().starts_with(&format!("{name}_"));
            if spread > 0.0 && separated && suffix.is_some_and(|suffix| coverage.has_term(group, suffix)) {
                // A negative nd would make gds negative somewhere below threshold.
                let low = if name == "nd" { 0.0 } else { -6.0 * spread };
                self.add(spec.name(), group, [0.0, low, 6.0 * spread, spread]);
            }
        }
    }
}
