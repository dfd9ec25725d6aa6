//! The ranges of size, bias and temperature that a dataset covers, and what they can determine.

use crate::data::{Dataset, Kind, Quantity, Specimen, Swept};
use crate::model::ZERO_CELSIUS;
use crate::model::params::{Needs, SizeTerm, Stage};

/// The ranges that a dataset covers.
pub struct Coverage {
    /// The largest gate or drain voltage measured.
    pub voltage: f64,
    pub body_bias: f64,
    /// Distinct values in rising order: of the transistors and two-ports, or without them of the C-V structures.
    pub lengths: Vec<f64>,
    pub widths: Vec<f64>,
    pub capacitance_lengths: Vec<f64>,
    pub temperatures: Vec<f64>,
    /// How many lengths and widths were measured away from the nominal temperature.
    warmed_sizes: (usize, usize),
    /// The temperature with the most devices.
    pub nominal: f64,
}

/// What is decided before the fit, and changes what the data determine.
#[derive(Clone, Copy)]
pub struct Settled {
    pub ovmod: u8,
    pub is_oxide_known: bool,
    /// Whether `ldif` is there to give junctions their area.
    pub has_default_areas: bool,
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
        let sound = dataset.specimens.iter().filter(|specimen| !specimen.is_suspect);
        let main = sound.filter(|specimen| specimen.kind == main_kind || specimen.kind.shows_channel());
        let biases = || main.clone().flat_map(Specimen::biases);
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
            capacitance_lengths: distinct(dataset.of_kinds(Kind::shows_gate).map(|specimen| specimen.size.l)),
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

    /// Whether the sizes determine a term of a parameter of this stage.
    pub fn has_term(&self, stage: Stage, term: SizeTerm) -> bool {
        let (l, w) = match stage {
            Stage::Charges => (self.capacitance_lengths.len(), 1),
            Stage::Temperature => self.warmed_sizes,
            _ => (self.lengths.len(), self.widths.len()),
        };
        match term {
            SizeTerm::Length => l >= 2,
            SizeTerm::Halo => l >= 3,
            SizeTerm::ShortChannel => l >= 4 || l == 3 && stage == Stage::Charges,
            // With two widths the data cannot choose between these, and the priors share the change out.
            SizeTerm::Width | SizeTerm::Edge => w >= 2,
            SizeTerm::Area => l >= 2 && w >= 2,
            SizeTerm::Small => l >= 3 && w >= 3,
        }
    }

    pub fn meets(&self, dataset: &Dataset, needs: Needs, settled: Settled) -> bool {
        let with = |quantity: Quantity| {
            dataset.specimens.iter().filter(move |s| s.curves.iter().any(|curve| curve.quantity == quantity))
        };
        let varies = |quantity: Quantity, by: f64, value: fn(&Specimen) -> f64| {
            with(quantity).any(|a| with(quantity).any(|b| value(a) - value(b) > by))
        };
        let warmed = |quantity: Quantity| varies(quantity, 15.0, |specimen| specimen.celsius);
        let shape =
            |s: &Specimen| s.size.junction.map_or(0.0, |[area, perimeter]| (perimeter / area).max(1.0).ln());
        let has = |kind: Kind| dataset.has(kind);
        let (channel, gate) =
            (has(Kind::Transistor) || has(Kind::TwoPort), has(Kind::Gate) || has(Kind::TwoPort));
        let two_ports = || dataset.of_kind(Kind::TwoPort);
        let with_ends = || dataset.specimens.iter().filter(|specimen| specimen.shows_ends());
        let has_ends = with_ends().next().is_some();
        let layouts = |of: fn(&Specimen) -> f64| distinct(two_ports().map(of)).len();
        let has_area = |s: &Specimen| settled.has_default_areas || s.size.diffusions[0].is_some();
        let has_junction = with(Quantity::JunctionCapacitance).next().is_some();
        let has_noise_parameters = two_ports().any(|s| s.quantities().contains(&Quantity::NfMin));
        let has_one_known_gate = settled.is_oxide_known && self.capacitance_lengths.len() == 1;
        match needs {
            Needs::Never => false,
            Needs::ManyLengths => channel && self.lengths.len() >= 5,
            Needs::ManyWidths => channel && self.widths.len() >= 5,
            Needs::KnownOxideOneSize => has_one_known_gate && self.all_lengths().len() == 1,
            Needs::KnownOxideOneGate => has_one_known_gate && self.all_lengths().len() > 1,
            Needs::OverlapLaw(laws) => gate && laws.contains(&settled.ovmod),
            Needs::Gate => channel || gate,
            Needs::Currents => channel,
            Needs::BodyBias => channel && self.body_bias > 0.1,
            Needs::GateCapacitance => gate,
            Needs::CapacitanceAndCurrents => channel && gate,
            Needs::CapacitanceLengths => self.capacitance_lengths.len() >= 3,
            Needs::WarmBodyBias => warmed(Quantity::DrainCurrent) && self.body_bias > 0.1,
            Needs::SidewallCurrent => varies(Quantity::JunctionCurrent, 0.7, shape),
            Needs::Temperatures => warmed(Quantity::DrainCurrent),
            Needs::JunctionCapacitance => has_junction || has_ends,
            Needs::SidewallCapacitance => varies(Quantity::JunctionCapacitance, 0.7, shape),
            Needs::JunctionCapacitanceTemperatures => warmed(Quantity::JunctionCapacitance),
            Needs::JunctionCurrent => with(Quantity::JunctionCurrent).next().is_some(),
            Needs::JunctionCurrentTemperatures => warmed(Quantity::JunctionCurrent),
            Needs::JunctionOfKnownArea => has_junction || with_ends().any(has_area),
            Needs::UnknownDiffusions => !with_ends().all(has_area),
            Needs::ChannelEnds => has_ends && channel,
            Needs::TwoPorts => has(Kind::TwoPort),
            Needs::TwoPortSizes => {
                layouts(|s| s.size.l).max(layouts(|s| s.size.w)).max(layouts(|s| s.size.nf)) > 1
            }
            Needs::TwoPortFingers => layouts(|s| s.size.nf) > 1,
            Needs::OneGateOfUnknownOxide => {
                has_ends && channel && !settled.is_oxide_known && self.capacitance_lengths.len() == 1
            }
            Needs::NoiseParameters => has_noise_parameters,
            Needs::NoiseSpectra => has(Kind::Spectrum),
            Needs::AnyNoise => has_noise_parameters || has(Kind::Spectrum),
        }
    }
}
