//! How far the best fmax and NFmin of a study move when a value that the card only assumes is halved or doubled.

use super::assumed::{Assumed, assumed_values};
use crate::io::number::{engineering, spice};
use crate::report::{Cell, Column, Table};
use crate::spice::Ngspice;
use crate::study::curves::conditions;
use crate::study::figures::{self, Metric, Metric::*, Solved};
use crate::study::{Results, biased};
use crate::testbench::Mounted;
use crate::testbench::two_port::{Analyses, Grid};
use rayon::prelude::*;

const FACTORS: [f64; 2] = [0.5, 2.0];
/// A value matters if it moves fmax, or NFmin in decibels, by this share.
const NOTABLE: f64 = 0.02;

/// One figure of one model, at the point where it is best.
struct Dependence<'a> {
    point: &'a Solved<'a>,
    figure: Metric,
    /// The values that matter, the weightiest first.
    effects: Vec<Effect<'a>>,
}

struct Effect<'a> {
    assumed: Assumed<'a>,
    /// The figure at each of [`FACTORS`]: `None` where the parameter cannot take that value, and NaN where the
    /// figure is lost.
    figures: [Option<f64>; 2],
}

/// Adds a note and a table for each figure that rests on assumed values, and `assumed.csv`.
pub fn add(results: &mut Results, ngspice: &Ngspice, points: &[&Solved], grid: &Grid) {
    let mut dependences = Vec::new();
    for model in points.chunk_by(|a, b| std::ptr::eq(a.point.device.model, b.point.device.model)) {
        for figure in [Fmax, NfMin] {
            dependences
                .extend(best(model, figure).map(|point| Dependence::find(ngspice, point, figure, grid)));
        }
    }
    dependences.retain(|dependence| !dependence.effects.is_empty());
    if dependences.is_empty() {
        return;
    }
    results.page.heading("Assumed values");
    for dependence in &dependences {
        let table = dependence.table();
        results.warn(&dependence.note());
        results.page.table(&table);
        results.terminal += &table.terminal();
    }
    results.file("assumed.csv", csv(&dependences));
}

/// The point with the highest fmax, or with the lowest NFmin among those that amplify.
fn best<'a>(points: &[&'a Solved<'a>], figure: Metric) -> Option<&'a Solved<'a>> {
    let merit = |point: &Solved| match figure {
        NfMin if point.is_spot_beyond_model() || point.value(Gmax) <= 0.0 => f64::NAN,
        NfMin => -point.value(NfMin),
        _ => point.value(figure),
    };
    points
        .iter()
        .copied()
        .filter(|point| merit(point).is_finite())
        .max_by(|a, b| merit(a).total_cmp(&merit(b)))
}

impl<'a> Dependence<'a> {
    fn find(ngspice: &Ngspice, point: &'a Solved<'a>, figure: Metric, grid: &Grid) -> Self {
        let (device, spot) = (point.point.device, point.value(Spot));
        let analyses = match figure {
            NfMin => Analyses { grid: Grid::single(spot), noise: true },
            _ => Analyses { grid: grid.clone(), noise: false },
        };
        let simulate = |assumed: &Assumed, factor: f64| {
            let mut model = device.model.clone();
            model.card.text = model.card.text_with_scaled(assumed.model, assumed.name, factor);
            let changed = Mounted { model: &model, ..device };
            // A card that ngspice refuses with the changed value costs only this cell.
            let run = biased::simulate(ngspice, changed, &[point.point.bias], &analyses).ok();
            let changed = run.and_then(|(mut points, _)| points.pop());
            changed.map_or(f64::NAN, |changed| Solved::new(changed, spot).value(figure))
        };
        let effect = |assumed: Assumed<'a>| {
            let allowed = |factor: f64| assumed.spec.accepts(factor * assumed.value);
            Effect {
                figures: FACTORS.map(|factor| allowed(factor).then(|| simulate(&assumed, factor))),
                assumed,
            }
        };
        let mut effects: Vec<_> =
            assumed_values(device.model, device.temp).into_par_iter().map(effect).collect();
        let nominal = point.value(figure);
        effects.retain(|effect| effect.weight(nominal) > NOTABLE);
        effects.sort_by(|a, b| b.weight(nominal).total_cmp(&a.weight(nominal)));
        Self { point, figure, effects }
    }

    fn show(&self, value: f64) -> String {
        if self.figure == NfMin { format!("{value:.2} dB") } else { engineering(value, "Hz") }
    }

    fn note(&self) -> String {
        let Self { point, figure, .. } = *self;
        let settings = Metric::SET.into_iter().filter(|&q| q != Model && (q != Vbs || point.value(q) != 0.0));
        format!(
            "{} of {} rests on values that the card only assumes. At best it is {} ({}). With one value changed:",
            figure.spec().1,
            point.point.device.model.label,
            self.show(point.value(figure)),
            conditions(point, &settings.collect::<Vec<_>>(), false),
        )
    }

    fn table(&self) -> Table {
        let mut table = Table::new([
            Column::text("parameter", "Parameter"),
            Column::text("origin", "Origin"),
            Column::text("halved", "Halved"),
            Column::text("doubled", "Doubled"),
        ]);
        let nominal = self.point.value(self.figure);
        let cell = |figure: Option<f64>| match figure {
            None => "not allowed".to_owned(),
            Some(value) if value.is_nan() => "no figure".to_owned(),
            Some(value) => format!("{} ({:+.0} %)", self.show(value), 100.0 * (value / nominal - 1.0)),
        };
        for Effect { assumed, figures } in &self.effects {
            let texts = [format!("{}={}", assumed.name, spice(assumed.value)), assumed.origin.to_owned()];
            table.row(texts.into_iter().chain(figures.map(cell)).map(Cell::from));
        }
        table
    }
}

impl Effect<'_> {
    /// The larger relative change; a lost figure counts as all of it.
    fn weight(&self, nominal: f64) -> f64 {
        let change = |value: &f64| if value.is_nan() { 1.0 } else { (value / nominal - 1.0).abs() };
        self.figures.iter().flatten().map(change).fold(0.0, f64::max)
    }
}

fn csv(dependences: &[Dependence]) -> String {
    let texts = ["figure", "parameter", "origin"].map(|name| Column::text(name, name));
    let numbers = ["value", "nominal", "halved", "doubled"].map(|name| Column::number(name, name, ""));
    let mut table = Table::new(figures::csv_columns(&Metric::SET).chain(texts).chain(numbers));
    for Dependence { point, figure, effects } in dependences {
        for Effect { assumed, figures: [halved, doubled] } in effects {
            let texts = [figure.spec().0, assumed.name, assumed.origin].map(Cell::from);
            let numbers =
                [Some(assumed.value), Some(point.value(*figure)), *halved, *doubled].map(Cell::from);
            table.row(Metric::SET.map(|setting| point.cell(setting)).into_iter().chain(texts).chain(numbers));
        }
    }
    table.csv()
}
