//! The design table: efficiency, speed and gain against bias and length.

use super::biased::BiasedTwoPort;
use super::curves::{Family, Trace, varied};
use super::figures::{self, Metric, Metric::*, Solved};
use super::unity_notes::{RangeAdvice, unity_notes};
use super::{Results, Sweep, sweep};
use crate::report::{Axis, Plot};
use crate::spice::Ngspice;
use crate::testbench::two_port::{Analyses, Grid};
use anyhow::Result;
use rayon::prelude::*;

/// Low enough for static conductances behind the resistance of a very wide gate, and wide enough for the fT of any bias worth using.
pub(super) const ANALYSES: Analyses =
    Analyses { grid: Grid { start: 1.0, stop: 1e13, per_decade: 20, spot: None }, noise: false };
pub(super) const COLUMNS: [Metric; 11] = [Id, Density, GmId, Ic, Ft, FtMethod, GmGds, Gm, Gds, Cgg, Cgd];
/// The short table shows the simulated points nearest to these values of gm/Id.
const LANDMARKS: [f64; 5] = [25.0, 20.0, 15.0, 10.0, 5.0];
const LOWEST_IC: f64 = 0.005;
const MOST_TERMINAL_ROWS: usize = 30;

pub fn study(ngspice: &Ngspice, sweep: &Sweep) -> Result<Results> {
    let mut run = sweep::run(ngspice, sweep, &ANALYSES)?;
    run.points.chunks_mut(sweep.vgs.len()).for_each(estimate_inversion);
    let solved: Vec<_> =
        run.points.into_par_iter().map(|point| Solved::new(point, ANALYSES.grid.start)).collect();
    let points: Vec<_> = solved.iter().collect();
    let family = Family::new(&points, &[Vgs]);
    let mut useful = Family::new(&points, &[Vgs]);
    useful.curves.iter_mut().for_each(keep_falling_efficiency);

    let mut results = Results::new(&format!("Design table of {}", sweep.labels()));
    results.page.note(&sweep.sources());
    let rows: Vec<_> = useful.curves.iter().flat_map(landmarks).collect();
    let settings = varied(&points).into_iter().filter(|&quantity| quantity != Vgs);
    let shown: Vec<_> = settings.chain([Vgs, GmId, Ic, Density, Ft, GmGds]).collect();
    let short = figures::table(rows.iter().copied().take(MOST_TERMINAL_ROWS), &shown).terminal();
    let count = rows.len().min(MOST_TERMINAL_ROWS);
    results.terminal +=
        &format!("{} ({count} of {} rows in design.csv)\n{short}", family.shared, points.len());

    sweep.notes().iter().for_each(|note| results.warn(note));
    let unities: Vec<_> = rows.iter().map(|point| [point.ft]).collect();
    unity_notes(&unities, &RangeAdvice { lower: "", higher: "" }).iter().for_each(|note| results.warn(note));
    for model in sweep.models.iter().filter(|model| !model.card.is_acmos()) {
        results.warn(&format!(
            "{} reports no inversion coefficient. IC is 1 where gm/Id has fallen to 0.618 of its peak, if --vgs spans that.",
            model.label
        ));
    }
    results
        .page
        .heading("Against gm/Id")
        .note(&format!("From IC = {LOWEST_IC} upward; design.csv has every point."));
    results.plots(against_efficiency(&useful));
    results.page.heading("Against bias");
    results.plots(against_bias(&family, &useful));
    results.page.heading("Table").table(&figures::table(rows, &shown));
    let columns: Vec<_> = Metric::SET.into_iter().chain(COLUMNS).collect();
    results.file("design.csv", figures::csv(points.iter().copied(), &columns));
    results.files.extend(run.decks);
    Ok(results)
}

fn against_efficiency(family: &Family) -> Vec<(String, Plot)> {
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

fn against_bias(family: &Family, useful: &Family) -> Vec<(String, Plot)> {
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
fn keep_falling_efficiency(curve: &mut Trace) {
    let top = curve.points[curve.points.len() - 1].plotted(Vgs);
    if let Some(peak) = curve.peak(GmId) {
        let is_deep = |point: &Solved| point.value(Ic) < LOWEST_IC && point.plotted(Vgs) < top;
        curve.points.retain(|point| point.plotted(Vgs) >= peak.plotted(Vgs) && !is_deep(point));
    }
}

fn landmarks<'a>(curve: &Trace<'a>) -> Vec<&'a Solved<'a>> {
    let nearest = |target: f64| {
        let distance = |point: &Solved| (point.value(GmId) - target).abs();
        curve.points.iter().copied().min_by(|a, b| distance(a).total_cmp(&distance(b)))
    };
    let mut rows: Vec<_> = LANDMARKS.into_iter().filter_map(nearest).collect();
    rows.dedup_by(|a, b| std::ptr::eq(*a, *b));
    rows
}

/// Gives a gate sweep of a foreign model its inversion coefficients. In the charge-based law,
/// gm/Id is 2/(1 + √(1 + 4·IC)) of its weak-inversion value.
fn estimate_inversion(sweep: &mut [BiasedTwoPort]) {
    if sweep[0].ic.is_some() {
        return;
    }
    let mut curve: Vec<_> = sweep.iter().map(|point| (point.id.abs().ln(), point.efficiency())).collect();
    curve.retain(|&(current, efficiency)| current.is_finite() && efficiency.is_finite());
    curve.sort_by(|a, b| a.0.total_cmp(&b.0));
    let Some(&(peak_current, peak)) = curve.iter().max_by(|a, b| a.1.total_cmp(&b.1)) else { return };
    let specific =
        falling_crossing(&curve, peak * 2.0 / (1.0 + 5f64.sqrt())).map(|crossing| crossing.1.exp());
    // A peak outside weak inversion is only the end of the sweep.
    if let Some(specific) = specific.filter(|specific| peak_current.exp() < 0.05 * specific) {
        sweep.iter_mut().for_each(|point| point.ic = Some(point.id.abs() / specific));
    }
}

/// The last place where y falls through `level`: the index of the point before it, and the interpolated x.
pub(super) fn falling_crossing(curve: &[(f64, f64)], level: f64) -> Option<(usize, f64)> {
    let index = curve.windows(2).rposition(|pair| pair[0].1 >= level && pair[1].1 < level)?;
    let ((x0, y0), (x1, y1)) = (curve[index], curve[index + 1]);
    Some((index, x0 + (x1 - x0) * (y0 - level) / (y0 - y1)))
}
