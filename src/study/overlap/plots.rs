//! The plots of an overlap extraction.

use crate::fit::overlap::{Form, OverlapExtraction, OverlapPoint, Regression};
use crate::model::overlap::Overlap;
use crate::report::{Axis, Plot, Series, Style};

const PER_MICROMETRE: f64 = 1e-6;

/// The plots, by name.
pub fn plots(extraction: &OverlapExtraction) -> Vec<(&'static str, Plot)> {
    let mut plots = vec![("overlap", curve_plot(extraction)), ("errors", error_plot(extraction))];
    if let Some(geometry) = &extraction.geometry {
        let channel_gone = 2.0 * geometry.lov.value;
        let mut bulk =
            length_plot("Gate-bulk capacitance against length", "CGBI", &geometry.bulk, channel_gone);
        bulk.caption(
            "Equation (10) in accumulation, less that in inversion. The line meets zero at L = 2·Lov.",
        );
        let mut channel =
            length_plot("Gate capacitance against length", "CG", &geometry.channel, channel_gone);
        channel.caption("In inversion. By (9) the slope is C'ox; what is left at L = 2·Lov is CPG.");
        plots.extend([("cgb_length", bulk), ("cg_length", channel)]);
    }
    plots
}

fn curve_plot(extraction: &OverlapExtraction) -> Plot {
    let main = &extraction.devices[0];
    let mut plot =
        Plot::new("Overlap capacitance", Axis::linear("Vdg", "V"), Axis::linear("Cgdo / W", "F/µm"));
    let (low, high) = (main.points[0].vdg, main.points[main.points.len() - 1].vdg);
    for fit in &main.laws {
        let overlap = Overlap::new(fit.law);
        let biases = (0..=200).map(|step| low + (high - low) * f64::from(step) / 200.0);
        let style = if fit.form == Form::Physical { Style::Solid } else { Style::Dashed };
        plot.add(Series::new(
            fit.form.label(),
            style,
            biases.map(|v| (v, overlap.capacitance(v) * PER_MICROMETRE)),
        ));
    }
    let dots =
        |points: &[OverlapPoint]| points.iter().map(|p| (p.vdg, p.c * PER_MICROMETRE)).collect::<Vec<_>>();
    let (off, rest): (Vec<OverlapPoint>, Vec<OverlapPoint>) =
        main.points.iter().partition(|p| main.gate.off.contains(p));
    let (saturated, cpg): (Vec<OverlapPoint>, Vec<OverlapPoint>) =
        rest.iter().partition(|p| main.gate.saturated.contains(p));
    plot.add(Series::points("channel off", dots(&off))).add(Series::points("saturated", dots(&saturated)));
    plot.add(Series::points("CPG / 2", dots(&cpg))).subtitle(&main.gate.label);
    plot
}

fn error_plot(extraction: &OverlapExtraction) -> Plot {
    let main = &extraction.devices[0];
    let errors = Axis::linear("Law against measurement", "%").within(-10.0, 10.0).including(0.0);
    let mut plot = Plot::new("Error of each law", Axis::linear("Vdg", "V"), errors);
    for fit in &main.laws {
        let overlap = Overlap::new(fit.law);
        let errors = main.points.iter().map(|p| (p.vdg, 100.0 * (overlap.capacitance(p.vdg) / p.c - 1.0)));
        plot.add(Series::line(fit.form.label(), errors));
    }
    plot.guide_y(0.0).subtitle(&main.gate.label);
    plot
}

fn length_plot(title: &str, symbol: &str, regression: &Regression, channel_gone: f64) -> Plot {
    // A very long device fixes the slope, but would squeeze the intercept out of sight.
    let mut lengths: Vec<f64> = regression.points.iter().map(|point| point.0).collect();
    lengths.dedup();
    let top = lengths.iter().copied().filter(|&l| l <= 5.0 * lengths[1]).fold(0.0, f64::max);
    let y = Axis::linear(format!("{symbol} / W"), "F/µm").including(0.0);
    let mut plot = Plot::new(title, Axis::linear("L", "m").including(0.0), y);
    let shown = regression.points.iter().filter(|point| point.0 <= top);
    plot.add(Series::points("measured", shown.map(|(l, c)| (*l, c.value * PER_MICROMETRE))));
    plot.add(Series::line(
        "regression",
        [channel_gone, top].map(|l| (l, regression.line.at(l).value * PER_MICROMETRE)),
    ));
    plot.guide_x(channel_gone, "2·Lov");
    if lengths.iter().any(|&length| length > top) {
        plot.subtitle("longer gates are in the regression but off this scale");
    }
    plot
}
