//! Measured and modelled curves of one specimen.

use crate::data::{Curve, Gap, Kind, Quantity, Specimen, Swept};
use crate::model::Bias;
use crate::report::{Axis, Plot, Series, Style};

/// More than this cannot be told apart, and would swell the page.
const CURVES_PER_PLOT: usize = 8;
const POINTS_PER_CURVE: usize = 60;

type Pair<'a> = (&'a Curve, &'a Vec<f64>);

#[derive(Clone, Copy, PartialEq)]
enum View {
    Linear,
    Log,
    /// The derivative, as differences between neighbouring points.
    Slope,
}

pub fn of(specimen: &Specimen, modelled: &[Vec<f64>]) -> Vec<Plot> {
    let mut families: Vec<Vec<Pair>> = Vec::new();
    for pair in specimen.curves.iter().zip(modelled) {
        match families.iter_mut().find(|family| belong_together(family[0].0, pair.0)) {
            Some(family) => family.push(pair),
            None => families.push(vec![pair]),
        }
    }
    let is_only_noise =
        |pair: &Pair| pair.0.quantity.is_leakage() && !pair.0.points.iter().any(|p| p.counted);
    families.retain(|family| !family.iter().all(is_only_noise));
    let mut plots = Vec::new();
    for family in &mut families {
        let held = |pair: &Pair| pair.0.held().map(|(_, voltage)| voltage);
        family.sort_by(|a, b| held(a).partial_cmp(&held(b)).unwrap_or(std::cmp::Ordering::Equal));
        let views: &[View] = match (family[0].0.quantity, family[0].0.swept) {
            (Quantity::DrainCurrent, Swept::Gate) => &[View::Log, View::Slope],
            (Quantity::DrainCurrent, Swept::Drain) => &[View::Linear, View::Slope],
            (Quantity::DrainCurrent | Quantity::JunctionCurrent, _) => &[View::Log],
            (Quantity::GateCurrent | Quantity::BulkCurrent, _) => &[View::Log],
            _ => &[View::Linear],
        };
        plots.extend(views.iter().map(|&view| plot(specimen, family, view)));
    }
    plots.retain(|plot| !plot.is_empty());
    plots
}

/// Output curves get a plot for each body bias; all capacitances of a gate share one.
fn belong_together(a: &Curve, b: &Curve) -> bool {
    let same_body = (a.points[0].bias.vs - b.points[0].bias.vs).abs() < 1e-3;
    match a.quantity {
        _ if a.swept != b.swept => false,
        quantity if quantity.kind() == Kind::Transistor => {
            quantity == b.quantity && (a.swept != Swept::Drain || same_body)
        }
        quantity => quantity == b.quantity || quantity.kind() == Kind::Gate,
    }
}

fn plot(specimen: &Specimen, family: &[Pair], view: View) -> Plot {
    let Curve { quantity, swept, .. } = *family[0].0;
    let x_name = if specimen.kind == Kind::Junction { "Reverse bias" } else { swept.symbol() };
    let y_name = match (view, swept) {
        (View::Slope, Swept::Gate) => "gm",
        (View::Slope, _) => "gds",
        _ if specimen.kind == Kind::Gate => "Capacitance",
        _ if quantity == Quantity::GateCurrent => "|Ig|",
        _ if quantity == Quantity::BulkCurrent => "|Ib|",
        _ => quantity.symbol(),
    };
    let y = match view {
        View::Linear => Axis::linear(y_name, quantity.unit()).including(0.0),
        View::Log => {
            Axis::log(y_name, "A").within((1e-3 * specimen.floor_of(quantity)).max(1e-13), f64::INFINITY)
        }
        View::Slope if swept == Swept::Gate => Axis::linear(y_name, "S").including(0.0),
        View::Slope => Axis::log(y_name, "S").within(1e-2 * specimen.floor, f64::INFINITY),
    };
    let mut plot = Plot::new(format!("{y_name} against {x_name}"), Axis::linear(x_name, "V"), y);

    let varies = |which: usize| family.iter().any(|pair| pair.0.held()[which] != family[0].0.held()[which]);
    let voltages = |curve: &Curve, varying: bool| {
        let chosen = (0..2).filter(|&which| specimen.kind != Kind::Junction && varies(which) == varying);
        let stated =
            chosen.map(|which| curve.held()[which]).filter(|held| !specimen.lacks(Gap::Voltage(held.0)));
        stated.map(|(held, v)| format!("{} = {v} V", held.symbol())).collect()
    };
    plot.subtitle([vec![specimen.label()], voltages(family[0].0, false)].concat().join(", "));
    plot.key(Style::Points, "measured").key(Style::Solid, "model");
    let shown = family.len().min(CURVES_PER_PLOT);
    for (curve, values) in (0..shown).map(|i| family[i * (family.len() - 1) / (shown - 1).max(1)]) {
        let symbol = (specimen.kind != Kind::Transistor).then(|| curve.quantity.symbol().to_owned());
        let label = [Vec::from_iter(symbol), voltages(curve, true)].concat().join(", ");
        let measured = curve.points.iter().map(|point| point.value);
        plot.add(Series::points(&label, trace(curve, measured, view)));
        plot.add(Series::line(label, trace(curve, values.iter().copied(), view)));
    }
    plot
}

fn trace(curve: &Curve, values: impl Iterator<Item = f64>, view: View) -> Vec<(f64, f64)> {
    let x = |bias: Bias| curve.swept.voltage(bias);
    let points = curve.points.iter().map(|point| x(point.bias)).zip(values);
    let points: Vec<_> = points.step_by(curve.points.len().div_ceil(POINTS_PER_CURVE)).collect();
    let slope = |p: &[(f64, f64)]| ((p[0].0 + p[1].0) / 2.0, (p[1].1 - p[0].1) / (p[1].0 - p[0].0));
    match view {
        View::Linear => points,
        View::Log => points.into_iter().map(|(x, y)| (x, y.abs())).collect(),
        View::Slope => points.windows(2).map(slope).collect(),
    }
}
