//! What people see of a design table: some of its gate sweeps, their plots, and their landmarks.

use super::table::DesignTable;
use crate::report::{Axis, Plot};
use crate::study::curves::{Family, Trace};
use crate::study::figures::{Metric, Metric::*, Solved};
use crate::testbench::BenchBias;

/// The short table shows the simulated points nearest to these values of gm/Id.
const LANDMARKS: [f64; 5] = [25.0, 20.0, 15.0, 10.0, 5.0];
pub const LOWEST_IC: f64 = 0.005;
const MOST_SWEEPS: usize = 60;

/// All gate sweeps that have a gm/Id. If those are too many to tell apart, the ones at the middle drain voltage and
/// the least body bias, of as many devices as fit.
pub fn sweeps(table: &DesignTable) -> Vec<Solved<'_>> {
    let sweep = &table.sweep;
    let middle = sweep.vds.iter().fold(0.0, |top: f64, vds| top.max(vds.abs())) / 2.0;
    let has_gain = |vds: f64| vds != 0.0 || middle == 0.0;
    let nearest = |list: &[f64], target: f64, counts: &dyn Fn(f64) -> bool| {
        let distance = |&place: &usize| (list[place].abs() - target).abs();
        let places = (0..list.len()).filter(|&place| counts(list[place]));
        places.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0)
    };
    let chosen =
        nearest(&sweep.vbs, 0.0, &|_| true) * sweep.vds.len() + nearest(&sweep.vds, middle, &has_gain);
    let shows_all = sweep.size() / sweep.vgs.len() <= MOST_SWEEPS;
    let is_shown = |&(place, bias): &(usize, BenchBias)| {
        if shows_all { has_gain(bias.vds) } else { place / sweep.vgs.len() == chosen }
    };
    let mut shown = Vec::new();
    for (device, points) in table.devices().step_by(table.devices().count().div_ceil(MOST_SWEEPS)) {
        let biases = sweep.biases(device.model).into_iter().enumerate().filter(is_shown);
        shown.extend(biases.map(|(place, bias)| points[place].solved(device, bias)));
    }
    shown
}

pub fn against_efficiency(family: &Family) -> Vec<(String, Plot)> {
    let plot = |title: &str, y: Metric, axis: Axis| {
        (format!("{}_gm_id", y.spec().0), family.plot_on(Plot::new(title, family.axis(GmId), axis), GmId, y))
    };
    vec![
        plot("Current density", Density, family.axis(Density)),
        plot("Transit frequency", Ft, Axis::log("fT", "Hz")),
        plot("Intrinsic gain", GmGds, Axis::log("gm/gds", "")),
        plot("Gate voltage", Vgs, family.axis(Vgs)),
    ]
}

pub fn against_bias(family: &Family, useful: &Family) -> Vec<(String, Plot)> {
    let plot = |family: &Family, title: &str, x: Metric, y: Metric| {
        let axis = if y == Ft { Axis::log("fT", "Hz") } else { family.axis(y) };
        (
            format!("{}_{}", y.spec().0, x.spec().0),
            family.plot_on(Plot::new(title, family.axis(x), axis), x, y),
        )
    };
    vec![
        plot(family, "Transconductance efficiency", Vgs, GmId),
        plot(useful, "Transconductance efficiency", Ic, GmId),
        plot(family, "Current density", Vgs, Density),
        plot(family, "Inversion coefficient", Vgs, Ic),
        plot(family, "Transit frequency", Vgs, Ft),
        plot(family, "Intrinsic gain", Vgs, GmGds),
    ]
}

/// In deep weak inversion gm/Id stands still, and below its peak each value would come a second time.
pub fn keep_falling_efficiency(curve: &mut Trace) {
    let top = curve.points[curve.points.len() - 1].plotted(Vgs);
    if let Some(peak) = curve.peak(GmId) {
        let is_deep = |point: &Solved| point.value(Ic) < LOWEST_IC && point.plotted(Vgs) < top;
        curve.points.retain(|point| point.plotted(Vgs) >= peak.plotted(Vgs) && !is_deep(point));
    }
}

pub fn landmarks<'a>(curve: &Trace<'a>) -> Vec<&'a Solved<'a>> {
    let nearest = |target: f64| {
        let distance = |point: &Solved| (point.value(GmId) - target).abs();
        curve.points.iter().copied().min_by(|a, b| distance(a).total_cmp(&distance(b)))
    };
    let mut rows: Vec<_> = LANDMARKS.into_iter().filter_map(nearest).collect();
    rows.dedup_by(|a, b| std::ptr::eq(*a, *b));
    rows
}
