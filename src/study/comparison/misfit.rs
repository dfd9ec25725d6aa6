//! A card that ends far from its data: which curves it misses, and what is likely wrong.

use super::Comparison;
use crate::data::{Curve, Kind, Point, Quantity, Specimen, Swept, median};
use crate::fit::Fitted;
use crate::fit::score::{Rms, Score, log_error};
use crate::fit::solver::Status;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// The RMS errors in percent from which a fit has failed.
const FAR_CURRENT: f64 = 40.0;
const FAR_CAPACITANCE: f64 = 20.0;
const FAR_ADMITTANCE: f64 = 50.0;
/// One device in this many may be wrong without spoiling the card.
const DEVICES_PER_STRAY: usize = 5;
const NAMED_CURVES: usize = 6;

/// One curve, or the S-parameters of one device.
struct Miss<'a> {
    specimen: &'a Specimen,
    curve: Option<&'a Curve>,
    error: Rms,
}

impl Miss<'_> {
    fn file(&self) -> &Path {
        self.curve.map_or(self.specimen.file(), |curve| &curve.file)
    }
}

/// The like devices, the quantity, and the bias in millivolts.
type Spot = (usize, Quantity, [i64; 3]);

impl Comparison<'_> {
    /// Lines that say why the fit has failed; none if it has not. `is_steered` if values were fixed or taken from a card.
    pub fn misfit(&self, fitted: &Fitted, is_steered: bool) -> Vec<String> {
        let is_capacitance = |quantity: Quantity| quantity.bridge().is_some();
        let parts = [
            ("Id", FAR_CURRENT, self.misses(|quantity| quantity == Quantity::DrainCurrent)),
            ("the capacitances", FAR_CAPACITANCE, self.misses(is_capacitance)),
            ("the Y-parameters", FAR_ADMITTANCE, self.two_port_misses()),
        ];
        let mut lines = Vec::new();
        for (what, limit, devices) in parts {
            let mut totals: Vec<Rms> =
                devices.iter().map(|misses| total(misses.iter().map(|m| m.error))).collect();
            totals.retain(|total| total.count > 0);
            totals.sort_by(|a, b| a.percent().total_cmp(&b.percent()));
            totals.truncate(totals.len() - totals.len() / DEVICES_PER_STRAY);
            let error = total(totals).percent();
            if error > limit {
                let all: Vec<&Miss> = devices.iter().flatten().filter(|miss| miss.error.count > 0).collect();
                let mut far: Vec<&Miss> = all.iter().copied().filter(|m| m.error.percent() > limit).collect();
                far.sort_by(|a, b| b.error.percent().total_cmp(&a.error.percent()));
                lines.push(format!(
                    "FAILED: {} is far from its data. It misses {what} by {error:.0} % RMS, where {limit} % is the limit, \
                     in {} of {} curves.",
                    self.name,
                    far.len(),
                    all.len()
                ));
                lines.extend(far.iter().take(NAMED_CURVES).map(|miss| self.line(miss)));
                lines.extend(
                    (far.len() > NAMED_CURVES).then(|| format!("and {} more.", far.len() - NAMED_CURVES)),
                );
                lines.push(format!("Likely cause: {}.", cause(&far, &all, fitted, is_steered)));
            }
        }
        lines
    }

    /// For each device. Only the distance beyond the readings at a bias counts: no card can follow hysteresis, or the
    /// scatter of like devices.
    fn misses(&self, wanted: impl Fn(Quantity) -> bool) -> Vec<Vec<Miss<'_>>> {
        let sound: Vec<_> = self.pairs().filter(|(specimen, _)| !specimen.is_suspect).collect();
        let group =
            |specimen: &Specimen| sound.iter().position(|(other, _)| other.is_like(specimen)).unwrap_or(0);
        let spot = |group: usize, curve: &Curve, point: &Point| (group, curve.quantity, point.millivolts());
        let is_wanted = |curve: &Curve| wanted(curve.quantity) && !curve.is_cut;
        let mut ranges: BTreeMap<Spot, (f64, f64)> = BTreeMap::new();
        for (specimen, _) in &sound {
            let group = group(specimen);
            for curve in specimen.curves.iter().filter(|curve| is_wanted(curve)) {
                for point in curve.points.iter().filter(|point| point.counted) {
                    let range = ranges.entry(spot(group, curve, point)).or_insert((point.value, point.value));
                    *range = (range.0.min(point.value), range.1.max(point.value));
                }
            }
        }
        let mut devices = Vec::new();
        for &(specimen, modelled) in &sound {
            let (group, mut misses) = (group(specimen), Vec::new());
            for (curve, values) in
                specimen.curves.iter().zip(&modelled.curves).filter(|pair| is_wanted(pair.0))
            {
                let full_scale = curve.quantity.bridge().map(|_| specimen.full_scale(curve));
                let error = |(point, &value): (&Point, &f64)| {
                    let (low, high) = ranges[&spot(group, curve, point)];
                    let nearest = value.max(low).min(high);
                    full_scale.map_or_else(|| log_error(value / nearest), |scale| (value - nearest) / scale)
                };
                let errors = curve.points.iter().zip(values).filter(|(point, _)| point.counted).map(error);
                misses.push(Miss { specimen, curve: Some(curve), error: Rms::of(&Vec::from_iter(errors)) });
            }
            devices.push(misses);
        }
        devices
    }

    fn two_port_misses(&self) -> Vec<Vec<Miss<'_>>> {
        let two_ports = self.pairs().filter(|(specimen, _)| specimen.kind == Kind::TwoPort);
        let miss = |(specimen, modelled)| {
            let errors = Quantity::ADMITTANCES.map(|quantity| Score::of(specimen, modelled, quantity).value);
            vec![Miss { specimen, curve: None, error: total(errors) }]
        };
        two_ports.map(miss).collect()
    }

    fn line(&self, miss: &Miss) -> String {
        let what = miss.curve.map_or("S-parameters".to_owned(), |curve| {
            let volts = |(held, volts): (Swept, f64)| {
                format!("{} = {} V", held.symbol(), self.dataset.polarity * volts + 0.0)
            };
            let held = curve.held().map(volts).join(", ");
            format!("{} against {} at {held}", curve.quantity.symbol(), curve.swept.symbol())
        });
        let file = miss.file().display().to_string().replace(char::is_control, " ");
        format!("{file}: {what} ({}): {:.0} %", miss.specimen.label(), miss.error.percent())
    }
}

fn total(parts: impl IntoIterator<Item = Rms>) -> Rms {
    parts.into_iter().fold(Rms::default(), Rms::merge)
}

fn cause(far: &[&Miss], all: &[&Miss], fitted: &Fitted, is_steered: bool) -> String {
    let curves = || far.iter().filter_map(|miss| miss.curve);
    let currents = || curves().filter(|curve| curve.quantity == Quantity::DrainCurrent);
    let steps =
        || currents().flat_map(|curve| curve.points.windows(2)).filter(|p| p[0].counted && p[1].counted);
    let falls = steps().filter(|pair| pair[1].value < 0.95 * pair[0].value).count();
    let bends_down = |curve: &&Curve| {
        curve.swept == Swept::Gate && curve.points.iter().any(|p| p.value > 1e3 * curve.points[0].value.abs())
    };
    // Gate sweeps that rise faster than kT/q allows at the stated temperature.
    let excess_slope = |miss: &&Miss| {
        let pairs = miss.curve.filter(bends_down)?.points.windows(2).filter(|p| p[0].counted && p[1].counted);
        let steepest =
            pairs.map(|p| (p[1].value / p[0].value).ln() / (p[1].bias.vg - p[0].bias.vg)).reduce(f64::max)?;
        Some(steepest * crate::model::thermal_voltage(miss.specimen.kelvin()))
    };
    let files =
        |misses: &[&Miss]| misses.iter().map(|miss| miss.file().to_owned()).collect::<BTreeSet<_>>().len();
    let is_at_bound = |name: &str| fitted.flagged(Status::AtBound).contains(&name);
    let of_data = if curves().next().is_none() {
        "a wrong size or bias, or pads and leads that were not removed (--open, --short)"
    } else if 10 * falls > steps().count() {
        "the current falls where it must rise, so columns are swapped, the polarity is wrong, several curves are read \
         as one, or a contact was bad"
    } else if median(far.iter().filter_map(excess_slope)).is_some_and(|excess| excess > 1.1) {
        "the current rises faster than the stated temperature allows, so the device was colder (--temp) or the gate \
         voltage has another unit"
    } else if is_at_bound(if currents().next().is_some() { "u0" } else { "tox" }) && !is_steered {
        "no mobility and oxide give readings of this magnitude, so their unit (such as mA or pF), the size or the \
         number of devices is wrong"
    } else if files(all) > 1 {
        "the files disagree, so one states a wrong size, unit, bias or temperature, or is of another kind of \
         transistor; fit them one at a time to see which"
    } else {
        "a wrong held voltage, unit or polarity, swapped columns, or an effect that the model lacks, such as \
         breakdown or self-heating"
    };
    match is_steered {
        true => format!("the values from --fix or --start do not suit these data; or else {of_data}"),
        false => of_data.to_owned(),
    }
}
