//! Draws one vector of both runs, and their difference.

use super::difference::{AnalysisPair, Difference, Waveform, decibels};
use crate::report::{Axis, Plot, Series, Style};
use num_complex::Complex64;

pub fn of(pair: &AnalysisPair, vector: &Difference) -> Vec<Plot> {
    let Some(swept) = pair.swept.filter(|_| vector.foundry.x.len() > 1) else { return Vec::new() };
    let plot = |title: String, name: &str, unit: &str| {
        let x = match swept {
            "frequency" => Axis::log("Frequency", "Hz"),
            "time" => Axis::linear("Time", "s"),
            _ => Axis::linear(swept, ""),
        };
        Plot::new(title, x, Axis::linear(name, unit))
    };
    let both = |mut plot: Plot, value: fn(Complex64) -> f64| {
        let points =
            |trace: Waveform| apart(trace.x.iter().zip(trace.y).map(|(x, &y)| (x.re, value(y))).collect());
        plot.add(Series::line("Foundry", points(vector.foundry)));
        plot.add(Series::new("acmos", Style::Dashed, points(vector.ours)));
        plot
    };
    let (name, unit) = (vector.name, vector.unit());
    let waveforms = both(plot(name.into(), name, unit), if vector.in_decibels { decibels } else { |y| y.re });
    let mut difference = plot(format!("{name}: acmos − foundry"), "Difference", unit);
    let points = vector.points().into_iter().map(|[x, theirs, ours]| (x, ours - theirs));
    difference.add(Series::line("", apart(points.collect()))).guide_y(0.0);
    let mut plots = vec![waveforms, difference];
    if vector.foundry.y.iter().any(|y| y.im != 0.0) {
        plots.push(both(plot(format!("{name}: phase"), "Phase", "°"), |y| y.arg().to_degrees()));
    }
    plots
}

/// The curves of a nested sweep, with a gap where the inner sweep starts again.
fn apart(points: Vec<(f64, f64)>) -> Vec<(f64, f64)> {
    let start = points.first().map(|point| point.0);
    let gap = |index: usize, x: f64| (index > 0 && Some(x) == start).then_some((x, f64::NAN));
    points
        .into_iter()
        .enumerate()
        .flat_map(|(index, point)| gap(index, point.0).into_iter().chain([point]))
        .collect()
}
