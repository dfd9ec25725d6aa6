//! First values, read straight from the data, for the parameters that no typical value can start.

use super::coverage::Coverage;
use super::predict;
use crate::data::{Dataset, Kind, Quantity, Response, Size, Specimen, admittance_scatter, median};
use crate::model::params::{Param, Params};
use crate::model::{Card, DRAIN, Device, GATE, OXIDE_PERMITTIVITY, Process};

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
    if let Some(specimen) =
        nominal(Kind::Transistor).filter(|_| !dataset.rests_on_two_ports()).or(nominal(Kind::TwoPort))
    {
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

/// The `ldif` that gives the devices the drain areas that their files state.
pub fn diffusion_length(dataset: &Dataset) -> Option<f64> {
    let per_metre = |size: Size| {
        let [(area, _), _] =
            size.without_diffusions().instance().diffusions(&Card::with(&[(Param::ldif, 1.0)]));
        area
    };
    let lengths = dataset.specimens.iter().filter_map(|s| Some(s.size.diffusions[0]? / per_metre(s.size)));
    median(lengths).map(|metres| metres.min(Card::spec(Param::ldif).max))
}

/// From the lowest frequency of each spectrum, as if it held flicker noise alone.
pub fn flicker(dataset: &Dataset, card: &Card) -> Option<f64> {
    /// So large that the white noise is lost beside it.
    const TRIAL: f64 = 1e-15;
    const HIGHEST_HERTZ: f64 = 1e7;
    let mut card = card.clone();
    card.set(Param::kf, TRIAL);
    let specimens: Vec<Specimen> = dataset.of_kind(Kind::Spectrum).cloned().collect();
    let modelled = predict::modelled(&card, &specimens).ok()?;
    let pairs = specimens.iter().zip(&modelled).flat_map(|(s, own)| s.responses.iter().zip(&own.spectra));
    let lowest = pairs.map(|(response, own)| (response.measured.drain_noise[0], own.drain_noise[0].1));
    let values =
        lowest.filter(|&((hertz, _), _)| hertz < HIGHEST_HERTZ).map(|((_, sid), own)| TRIAL * sid / own);
    median(values.filter(|kf| *kf < 1e-18))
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

/// ln(measured/model) at up to a few hundred counted points of `quantity`; of a two-port, that of gm + gds.
fn log_ratios(specimen: &Specimen, card: &Card, quantity: Quantity) -> Option<Vec<f64>> {
    let process = Process::new(card).ok()?;
    let device = Device::new(&process, &specimen.size.instance(), specimen.kelvin()).ok()?;
    if specimen.kind == Kind::TwoPort {
        let ratio = |response: &Response| {
            let (hertz, y) = (response.measured.network.freq[0], response.measured.network.values[0]);
            let own = device.operate(&process, response.bias).admittances(hertz);
            // Below this the capacitances and the scatter hide the channel.
            let least = 0.1 * y.m11.norm() + admittance_scatter(y, 3.0 * response.scatter)[3];
            let own = own[(DRAIN, GATE)] + own[(DRAIN, DRAIN)];
            (((y.m21 + y.m22).re.abs() + least) / (own.re.abs() + least)).ln()
        };
        return Some(specimen.responses.iter().map(ratio).collect());
    }
    let curves = specimen.curves.iter().filter(|curve| curve.quantity == quantity);
    let points: Vec<_> = curves.flat_map(|curve| &curve.points).filter(|point| point.counted).collect();
    let some = points.iter().step_by(points.len() / 200 + 1);
    Some(some.map(|p| (p.value / predict::value(&device, &process, quantity, p.bias)).abs().ln()).collect())
}

/// Tries thresholds across the sweep, each with the mobility that suits it best.
fn threshold_and_mobility(specimen: &Specimen, card: &Card, voltage: f64) -> Option<[(Param, f64); 2]> {
    let usual = card.vto;
    let trial = |step: i32| {
        let mut card = card.clone();
        card.set(Param::vto, voltage * f64::from(step) / 50.0);
        let ratios = log_ratios(specimen, &card, Quantity::DrainCurrent)?;
        let gain = median(ratios.iter().copied())?.clamp(-2.0, 2.0);
        // The few biases of a two-port can suit any threshold, so usual values decide between equals.
        let oddness =
            if specimen.kind == Kind::TwoPort { 0.3 * gain.abs() + (card.vto - usual).abs() } else { 0.0 };
        Some((
            ratios.iter().map(|ratio| (ratio - gain).abs()).sum::<f64>() + oddness,
            card.vto,
            card.u0 * gain.exp(),
        ))
    };
    let (_, vto, u0) = (-50..50).filter_map(trial).min_by(|a, b| a.0.total_cmp(&b.0))?;
    Some([(Param::vto, vto), (Param::u0, u0)])
}

fn saturation_current_scale(dataset: &Dataset, card: &Card) -> Option<f64> {
    let ratios =
        dataset.of_kind(Kind::Junction).filter_map(|s| log_ratios(s, card, Quantity::JunctionCurrent));
    median(ratios.flatten()).map(f64::exp)
}
