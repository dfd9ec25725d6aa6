//! Sizes and readings that no transistor has, and the unit that was likely lost.
//!
//! The limits lie far outside any real device. A lost prefix, being a factor of 1000, crosses them all the same.

use crate::data::{Curve, Gap, Kind, Point, Quantity, Specimen, Swept};
use crate::io::number::engineering_digits;
use crate::io::text::FileError;

/// Of a channel, in siemens per square: the most, and the usual.
const SHEET_CONDUCTANCE: [f64; 2] = [2e-2, 2e-4];
/// In amperes per metre of width: the most, and the usual.
const CURRENT_DENSITY: [f64; 2] = [1e4, 300.0];
/// In F/m²: the most, the usual and the least.
const AREA_CAPACITANCE: [f64; 3] = [0.1, 5e-3, 2e-5];
/// In F/m: the most, the usual and the least.
const EDGE_CAPACITANCE: [f64; 3] = [1e-8, 5e-10, 1e-11];
/// What cables and pads can add to a capacitance, and to its swing.
const STRAY_CAPACITANCE: [f64; 2] = [1e-9, 2e-13];
/// A forward junction can carry as much as an instrument gives, in amperes.
const INSTRUMENT_CURRENT: f64 = 0.2;
/// Above this in amperes, or in microfarads, a reading is impossible at any size.
const AT_ANY_SIZE: f64 = 500.0;

pub fn of_size(specimen: &Specimen) -> Option<FileError> {
    let size = specimen.size;
    // Only a power transistor is a tenth of a metre wide.
    let is_power_device = specimen.curves.iter().any(|curve| match curve.quantity.bridge() {
        Some(_) => curve.largest() > 1e-11,
        None => curve.largest() > 0.05,
    });
    let widest = if is_power_device { 100.0 } else { 0.1 };
    let limits = [("l", size.l, 5e-3), ("w", size.w, widest)];
    let (name, metres, _) = limits.into_iter().find(|&(_, metres, most)| !(2e-9..most).contains(&metres))?;
    let advice = match metres {
        ..2e-9 => "the number is likely in metres, under a smaller unit".to_owned(),
        20.0.. if name == "l" => format!("it is likely in nm or µm, so write {metres}n or {metres}u"),
        _ => format!("it is likely in µm, so write {metres}u"),
    };
    let value = if metres < 2e-9 { format!("{metres:e}") } else { metres.to_string() };
    let message = format!("{name} = {value} is outside its range for a transistor, in metres: {advice}");
    Some(FileError::new(specimen.file(), message))
}

/// For the curves of one file.
pub fn of_readings(specimen: &Specimen, curves: &[&Curve]) -> Option<FileError> {
    let mut quantities: Vec<Quantity> = curves.iter().map(|curve| curve.quantity).collect();
    quantities.sort();
    quantities.dedup();
    let of_quantity = |quantity: Quantity| {
        let curves: Vec<&Curve> = curves.iter().copied().filter(|c| c.quantity == quantity).collect();
        let extent = Extent::of(specimen);
        let usual =
            if quantity.bridge().is_some() { extent.capacitance(&curves) } else { extent.current(&curves) }?;
        let points = curves.iter().flat_map(|curve| &curve.points);
        let point = points.max_by(|a, b| a.value.abs().total_cmp(&b.value.abs()))?;
        let (symbol, unit, size) = (quantity.symbol(), quantity.unit(), point.value.abs());
        let device = match extent.is_known {
            true => format!("no device of {} has", specimen.size_label()),
            false => "no transistor has".to_owned(),
        };
        let advice = unit_advice(symbol, unit, size / usual);
        let other = if extent.is_known { ", or check the size" } else { "" };
        let message = format!("{symbol} reaches {}, which {device}. {advice}{other}", shown(size, unit));
        Some(FileError::at(&curves[0].file, point.line, message))
    };
    of_voltages(specimen, curves).or_else(|| quantities.into_iter().find_map(of_quantity))
}

/// For a column whose values are `excess` times the usual ones.
pub fn unit_advice(symbol: &str, unit: &str, excess: f64) -> String {
    const PREFIXES: [&str; 6] = ["m", "µ", "n", "p", "f", "a"];
    let thousands = (excess.log10().abs() / 3.0).round().clamp(1.0, 6.0) as usize;
    let prefixed = format!("{}{unit}", PREFIXES[thousands - 1]);
    if excess > 1.0 {
        format!(
            "If the column has no unit, it is likely in {prefixed}: name it '{symbol} ({prefixed})'. \
             Otherwise correct its unit"
        )
    } else {
        format!("The numbers are likely in {unit} under a heading that says {prefixed}: correct the unit")
    }
}

fn shown(value: f64, unit: &str) -> String {
    engineering_digits(value, unit, 3)
}

/// The measures of a device that its readings grow with.
struct Extent {
    width: f64,
    length: f64,
    area: f64,
    edge: f64,
    is_known: bool,
}

impl Extent {
    fn of(specimen: &Specimen) -> Self {
        let is_known = ![Gap::Width, Gap::Length, Gap::JunctionArea].iter().any(|&gap| specimen.lacks(gap));
        let size = specimen.size;
        // A usual test structure, to guess a unit by.
        let (width, length) = if is_known { (size.w * size.m, size.l) } else { (10e-6, 1e-6) };
        let [area, edge] = size.junction.map_or([width * length, width], |own| own.map(|part| part * size.m));
        Self { width, length, area, edge, is_known }
    }

    /// The usual current, if those of `curves` are impossible.
    fn current(&self, curves: &[&Curve]) -> Option<f64> {
        let quantity = curves[0].quantity;
        let channel = |point: &Point, which: usize| {
            let vds = Swept::Drain.voltage(point.bias).abs().max(0.05);
            self.width * (SHEET_CONDUCTANCE[which] * vds / self.length).min(CURRENT_DENSITY[which])
        };
        let is_impossible = |point: &&Point| {
            let is_forward = point.bias.vd.min(point.bias.vs) < -0.4 || quantity != Quantity::DrainCurrent;
            let most = match (self.is_known, is_forward) {
                (false, _) => AT_ANY_SIZE,
                (true, false) => channel(point, 0),
                (true, true) => (self.width * CURRENT_DENSITY[0]).max(INSTRUMENT_CURRENT),
            };
            point.value.abs() > most
        };
        let points = || curves.iter().flat_map(|curve| &curve.points);
        // A few are stray readings.
        (10 * points().filter(is_impossible).count() > points().count()).then_some(())?;
        let usual = points().map(|point| channel(point, 1)).fold(0.0, f64::max);
        Some(if quantity.is_leakage() { 1e-8 } else { usual })
    }

    /// The usual capacitance, if those of `curves` are impossible.
    fn capacitance(&self, curves: &[&Curve]) -> Option<f64> {
        let of = |which: usize| [self.area * AREA_CAPACITANCE[which], self.edge * EDGE_CAPACITANCE[which]];
        let mut sizes: Vec<f64> = curves.iter().flat_map(|c| &c.points).map(|p| p.value.abs()).collect();
        sizes.sort_by(f64::total_cmp);
        let (low, high) = (sizes[sizes.len() / 10], sizes[sizes.len() - 1 - sizes.len() / 10]);
        let (most, usual) = (of(0).iter().sum::<f64>(), of(1).iter().sum());
        // Any other capacitance may vanish along a whole curve.
        let is_of_oxide = matches!(curves[0].quantity, Quantity::Cgg | Quantity::Cgc);
        let is_too_small = |least: f64| high > 0.0 && high < least;
        let is_impossible = if self.is_known {
            high > most + STRAY_CAPACITANCE[0]
                || high - low > most + STRAY_CAPACITANCE[1] + 0.1 * low
                || is_of_oxide && is_too_small(of(2)[0].min(of(2)[1]))
        } else {
            high > 1e-6 * AT_ANY_SIZE
        };
        let is_sizable = is_of_oxide || curves[0].quantity == Quantity::JunctionCapacitance;
        (is_impossible || is_sizable && is_too_small(1e-20)).then_some(usual)
    }
}

fn of_voltages(specimen: &Specimen, curves: &[&Curve]) -> Option<FileError> {
    /// Even a back gate under a thick oxide stays below this.
    const MOST_GATE_VOLTS: f64 = 210.0;
    const MOST_VOLTS: f64 = 1000.0;
    /// No curve bends within this.
    const LEAST_VOLTS: f64 = 0.01;
    let highest = |swept: Swept| {
        let sizes = curves.iter().flat_map(|c| &c.points).map(|p| (swept.voltage(p.bias).abs(), p.line));
        sizes.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default()
    };
    let gate = highest(Swept::Gate).0;
    let is_of_channel = specimen.kind == Kind::Transistor && !specimen.lacks(Gap::Voltage(Swept::Gate));
    Swept::ALL.into_iter().find_map(|swept| {
        let (volts, line) = highest(swept);
        let most = match swept {
            Swept::Gate => MOST_GATE_VOLTS,
            // A drain that stands many times the gate's voltage needs a drift region.
            _ if is_of_channel => (10.0 * gate).clamp(24.0, MOST_VOLTS),
            _ if specimen.kind == Kind::Transistor => MOST_GATE_VOLTS,
            _ => MOST_VOLTS,
        };
        let bends = |curve: &&Curve| {
            let ((low, high), largest) = (curve.range(), curve.largest());
            let chord = (curve.value_at(low) + curve.value_at(high)) / 2.0;
            let is_counted = curve.points.iter().any(|point| point.counted) || swept == Swept::Drain;
            let rises = curve.points.windows(2).filter(|pair| pair[1].value > pair[0].value).count();
            curve.swept == swept
                && is_counted
                && rises >= 4.max(curve.points.len() * 2 / 3)
                && (curve.value_at((low + high) / 2.0) - chord).abs() > 0.1 * largest
        };
        let excess = match volts {
            _ if volts > most => 1e3,
            ..LEAST_VOLTS if curves.iter().any(bends) => 1e-3,
            _ => return None,
        };
        let symbol = swept.symbol();
        let finding =
            if excess > 1.0 { "which this transistor cannot stand" } else { "too little for such a curve" };
        let message = format!(
            "{symbol} reaches {}, {finding}. {}",
            shown(volts, "V"),
            unit_advice(symbol, "V", excess)
        );
        Some(FileError::at(&curves[0].file, line, message))
    })
}
