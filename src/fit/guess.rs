//! First values, read straight from the data, for the parameters that no typical value can start.

use super::coverage::Coverage;
use super::predict;
use crate::data::{Dataset, Kind, Quantity, Size, Specimen, median};
use crate::model::params::{Param, Params};
use crate::model::{Card, Device, OXIDE_PERMITTIVITY, Process};

/// Values for a card that holds typical values, of the parameters that are still open.
pub fn first_values(
    dataset: &Dataset,
    card: &Card,
    coverage: &Coverage,
    is_open: impl Fn(Param) -> bool,
) -> Vec<(Param, f64)> {
    let mut card = card.clone();
    let mut found = Vec::new();
    if let Some(tox) = oxide(dataset).filter(|_| is_open(Param::tox)) {
        card.set(Param::tox, tox);
        found.push((Param::tox, tox));
    }
    let by_area = |a: &&Specimen, b: &&Specimen| (a.size.w * a.size.l).total_cmp(&(b.size.w * b.size.l));
    let nominal =
        |kind: Kind| dataset.of_kind(kind).filter(|s| s.celsius == coverage.nominal).max_by(by_area);
    if let Some(specimen) = nominal(Kind::Transistor) {
        found.extend(threshold_and_mobility(specimen, &card, coverage.voltage).into_iter().flatten());
    } else if let Some(vto) = nominal(Kind::Gate).and_then(steepest_rise) {
        found.push((Param::vto, vto));
    }
    let scale = saturation_current_scale(dataset, &card);
    found.extend(
        scale.into_iter().flat_map(|scale| [(Param::js, scale * card.js), (Param::jsw, scale * card.jsw)]),
    );
    found.retain(|&(id, _)| is_open(id));
    found
}

/// The parameter that gives the measured gate resistances: a plain one for one size, else a sheet resistance.
pub fn gate_resistance(dataset: &Dataset, coverage: &Coverage, contacts: f64) -> Option<(Param, f64)> {
    let measured = dataset.gate_resistances.iter();
    if coverage.all_lengths().len() == 1 && coverage.widths.len() == 1 {
        return Some((Param::rg, median(measured.map(|(size, ohms)| ohms * size.m))?.min(1e9)));
    }
    let per_square = |(size, ohms): &(Size, f64)| ohms * size.m * size.nf * size.l / size.finger();
    Some((Param::rshg, (3.0 * contacts * contacts * median(measured.map(per_square))?).min(1e6)))
}

/// From the largest capacitance of the longest structure, where the overlaps matter least.
fn oxide(dataset: &Dataset) -> Option<f64> {
    let longest = dataset.of_kind(Kind::Gate).max_by(|a, b| a.size.l.total_cmp(&b.size.l))?;
    let whole =
        longest.curves.iter().filter(|curve| [Quantity::Cgg, Quantity::Cgc].contains(&curve.quantity));
    let largest = whole.map(|curve| curve.largest()).reduce(f64::max)?;
    Some(
        (OXIDE_PERMITTIVITY * longest.size.w * longest.size.l * longest.size.m / largest)
            .clamp(6e-10, 1.5e-7),
    )
}

fn steepest_rise(specimen: &Specimen) -> Option<f64> {
    let pairs = specimen.curves.iter().flat_map(|curve| curve.points.windows(2));
    pairs
        .max_by(|a, b| (a[1].value - a[0].value).total_cmp(&(b[1].value - b[0].value)))
        .map(|pair| pair[0].bias.vg)
}

/// ln(measured/model) at up to a few hundred counted points of `quantity`.
fn log_ratios(specimen: &Specimen, card: &Card, quantity: Quantity) -> Option<Vec<f64>> {
    let process = Process::new(card).ok()?;
    let device = Device::new(&process, &specimen.size.instance(), specimen.kelvin()).ok()?;
    let curves = specimen.curves.iter().filter(|curve| curve.quantity == quantity);
    let points: Vec<_> = curves.flat_map(|curve| &curve.points).filter(|point| point.counted).collect();
    let some = points.iter().step_by(points.len() / 200 + 1);
    Some(some.map(|p| (p.value / predict::value(&device, &process, quantity, p.bias)).abs().ln()).collect())
}

/// Tries thresholds across the sweep, each with the mobility that suits it best.
fn threshold_and_mobility(specimen: &Specimen, card: &Card, voltage: f64) -> Option<[(Param, f64); 2]> {
    let trial = |step: i32| {
        let mut card = card.clone();
        card.set(Param::vto, voltage * f64::from(step) / 50.0);
        let ratios = log_ratios(specimen, &card, Quantity::DrainCurrent)?;
        let gain = median(ratios.iter().copied())?.clamp(-2.0, 2.0);
        Some((ratios.iter().map(|ratio| (ratio - gain).abs()).sum::<f64>(), card.vto, card.u0 * gain.exp()))
    };
    let (_, vto, u0) = (-50..50).filter_map(trial).min_by(|a, b| a.0.total_cmp(&b.0))?;
    Some([(Param::vto, vto), (Param::u0, u0)])
}

fn saturation_current_scale(dataset: &Dataset, card: &Card) -> Option<f64> {
    let ratios =
        dataset.of_kind(Kind::Junction).filter_map(|s| log_ratios(s, card, Quantity::JunctionCurrent));
    median(ratios.flatten()).map(f64::exp)
}
