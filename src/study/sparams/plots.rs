//! The plots of measured S-parameters.

use super::labels::{Setting, labels};
use super::points::{BiasPoints, PointFigures};
use crate::measure::TwoPort;
use crate::report::{Axis, Plot, Series, Style};
use crate::rf::{Network, Unity};
use crate::study::Results;
use crate::study::gains::{self, Figure};
use std::collections::BTreeMap;

/// More curves than this cannot be told apart.
const MOST_CURVES: usize = 8;
/// Several for each pixel of a plot.
const MOST_FREQUENCIES: usize = 2000;

pub fn add(results: &mut Results, study: &BiasPoints) {
    let BiasPoints { two_ports, figures, .. } = study;
    let labels = labels(two_ports, &study.varied());
    let best = study.highest_ft();
    let network = &thinned(&two_ports[best].network);
    let mut plots = vec![
        ("gains".to_owned(), gains::plot("Gains", network, figures[best].ft, figures[best].fmax)),
        ("s".to_owned(), gains::scattering("S-parameters", network)),
    ];
    plots.iter_mut().for_each(|(_, plot)| _ = plot.subtitle(&labels[best]));
    results.page.heading(if figures.len() > 1 { "At the highest fT" } else { "Gains" });
    results.plots(plots);

    let against_bias = against_bias(study);
    if against_bias.iter().any(|(_, plot)| !plot.is_empty()) {
        results.page.heading("Against bias");
        results.plots(against_bias);
    }

    let count = two_ports.len().min(MOST_CURVES);
    let shown = || (0..count).map(|step| step * (two_ports.len() - 1) / (count - 1).max(1));
    let networks: Vec<_> = shown().map(|index| (index, thinned(&two_ports[index].network))).collect();
    let family = |figure: Figure| {
        let curves = networks.iter().map(|(index, network)| (labels[*index].clone(), Style::Solid, network));
        (figure.name().to_owned(), gains::family(figure, curves))
    };
    results.page.heading("Against frequency");
    if count < two_ports.len() {
        results.page.note(&format!("{count} of {} bias points; gains.csv has all.", two_ports.len()));
    }
    results.plots(Figure::ALL.map(family).into());
}

/// A very dense sweep with only as many frequencies as a logarithmic axis can show.
fn thinned(network: &Network) -> Network {
    let positive = network.freq.iter().find(|&&freq| freq > 0.0);
    let span = positive.zip(network.freq.last()).map_or(0.0, |(low, high)| (high / low).ln());
    let step =
        if network.freq.len() > MOST_FREQUENCIES { (span / MOST_FREQUENCIES as f64).exp() } else { 1.0 };
    let mut next = 0.0;
    let points = network.points(network.kind).filter(|&(freq, _)| {
        let is_kept = freq >= next;
        next = if is_kept { freq * step } else { next };
        is_kept
    });
    Network { noise: network.noise.clone(), ..Network::new(network.kind, points) }
}

/// The magnitude of the output current, per micrometre of width if every network states its width.
fn current(study: &BiasPoints) -> Option<Setting> {
    let current = study.output_current()?;
    let width = |point: &TwoPort| Some(1e6 * point.facts.w? * point.facts.m.unwrap_or(1.0));
    let (name, unit, widths) = match study.two_ports.iter().map(width).collect() {
        Some(widths) => (format!("{} / W", current.name), "A/µm", widths),
        None => (current.name.clone(), "A", vec![1.0; study.two_ports.len()]),
    };
    let values = current.values.iter().zip(widths).map(|(value, width)| Some(value.as_ref()?.abs() / width));
    Some(Setting { name, unit, values: values.collect() })
}

/// fT, fmax and Cgd along the voltage with the most values.
fn against_bias(study: &BiasPoints) -> Vec<(String, Plot)> {
    let varied = study.varied();
    let voltages = varied.iter().filter(|setting| setting.unit == "V");
    let Some(&along) = voltages.rev().max_by_key(|setting| setting.distinct()) else { return Vec::new() };
    // A voltage that follows the swept one does not start a new curve.
    let follows = |setting: &Setting| {
        setting.unit == "V" && setting.distinct() == along.distinct() && {
            let pairs = setting
                .values
                .iter()
                .zip(&along.values)
                .map(|(a, b)| (a.map(f64::to_bits), b.map(f64::to_bits)));
            pairs.collect::<std::collections::BTreeSet<_>>().len() == along.distinct()
        }
    };
    let others: Vec<&Setting> = varied.iter().copied().filter(|setting| !follows(setting)).collect();
    let mut curves: Vec<(String, Vec<usize>)> = Vec::new();
    let mut position = BTreeMap::new();
    for index in (0..study.figures.len()).filter(|&index| along.values[index].is_some()) {
        let label = others.iter().filter_map(|s| s.describe(index)).collect::<Vec<_>>().join(", ");
        let at = *position.entry(label.clone()).or_insert(curves.len());
        if at == curves.len() {
            curves.push((label, Vec::new()));
        }
        curves[at].1.push(index);
    }
    let swept = |index: usize| along.values[index].unwrap_or(f64::NAN);
    curves.iter_mut().for_each(|(_, indices)| indices.sort_by(|&a, &b| swept(a).total_cmp(&swept(b))));

    let mut plots = Vec::new();
    for x in [Some(along), current(study).as_ref()].into_iter().flatten() {
        let value = |index: usize| x.values[index].unwrap_or(f64::NAN);
        for symbol in ["fT", "fmax"] {
            let (name, unity) =
                (symbol.to_lowercase(), |f: &PointFigures| if symbol == "fT" { f.ft } else { f.fmax });
            let axis =
                if x.is_current() { Axis::log(x.symbol(), x.unit) } else { Axis::linear(x.symbol(), x.unit) };
            let y = Axis::linear(symbol, "Hz").including(0.0);
            let mut plot = Plot::new(format!("{symbol} against {}", x.symbol()), axis, y);
            for (label, indices) in &curves {
                let points = || indices.iter().map(|&index| (value(index), unity(&study.figures[index])));
                let crossing = |unity: Unity| if let Unity::Crossing(freq) = unity { freq } else { f64::NAN };
                if points().any(|(_, unity)| matches!(unity, Unity::Extrapolated(_))) {
                    let all = points().map(|(x, unity)| (x, unity.hertz().unwrap_or(f64::NAN)));
                    plot.add(Series::new(label, Style::Dashed, all)).key(Style::Solid, "crossing");
                }
                plot.add(Series::line(label, points().map(|(x, unity)| (x, crossing(unity)))));
            }
            plot.key(Style::Dashed, "extrapolated at −20 dB/decade");
            plots.push((format!("{name}_{}", if x.is_current() { "current" } else { "bias" }), plot));
        }
    }

    let vdg = |index: usize| Some(study.two_ports[index].get("vds")? - study.two_ports[index].get("vgs")?);
    let has_vdg = (0..study.figures.len()).any(|index| vdg(index).is_some());
    let symbol = if has_vdg { "Vdg".to_owned() } else { along.symbol() };
    let y = Axis::linear("−Im(Y12)/ω", "F").including(0.0);
    let mut plot = Plot::new(format!("Cgd against {symbol}"), Axis::linear(symbol, "V"), y);
    for (label, indices) in &curves {
        let x = |index: usize| if has_vdg { vdg(index).unwrap_or(f64::NAN) } else { swept(index) };
        plot.add(Series::line(label, indices.iter().map(|&index| (x(index), study.figures[index].cgd))));
    }
    plots.push(("cgd_bias".to_owned(), plot));
    plots
}
