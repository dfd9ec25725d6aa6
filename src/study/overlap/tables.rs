//! The tables and plots of an overlap extraction.

use super::geometry::Regression;
use super::laws::{Form, Point};
use super::procedure::Extraction;
use crate::fit::solver::Status;
use crate::model::overlap::Overlap;
use crate::report::{Axis, Cell, Column, Page, Plot, Series, Style, Table};
use crate::rf::Uncertain;

const PER_MICROMETRE: f64 = 1e-6;

/// One line of the table of parameters.
struct Row {
    name: &'static str,
    unit: &'static str,
    value: Uncertain,
    status: &'static str,
    stepwise: Option<f64>,
}

impl Row {
    fn new(name: &'static str, unit: &'static str, value: Uncertain) -> Self {
        let status = match value.sigma {
            sigma if sigma.is_nan() => "not extracted",
            sigma if 3.0 * sigma < value.value.abs() => "determined",
            _ => "undetermined",
        };
        Self { name, unit, value, status, stepwise: None }
    }

    /// `value` in the unit that designers use, to the second figure of the uncertainty.
    fn show(&self, value: f64) -> Cell {
        let (factor, unit) = match self.unit {
            "F/m" => (1e9, "fF/µm"),
            "F/m^2" => (1e3, "fF/µm²"),
            "m" => (1e9, "nm"),
            "Ohm" => (1.0, "Ω"),
            unit => (1.0, unit),
        };
        let decimals = (1.0 - (factor * self.value.sigma).log10().floor()).clamp(1.0, 4.0);
        let decimals = if decimals.is_nan() { 2 } else { decimals as usize };
        if value.is_finite() {
            format!("{:.decimals$} {unit}", factor * value).trim_end().into()
        } else {
            value.into()
        }
    }
}

impl Extraction {
    fn rows(&self) -> Vec<Row> {
        let mut rows = Vec::new();
        for (index, estimate) in self.estimates().iter().enumerate() {
            let value = Uncertain { value: estimate.value, sigma: estimate.sigma };
            let row = Row::new(estimate.name, ["F/m", "F/m", "F/m", "V", ""][index], value);
            let status = match estimate.status {
                Status::AtBound => "at a bound",
                Status::Undetermined if estimate.name != "cold" || self.stepwise.is_none() => "undetermined",
                // The prior of cold is itself a measurement.
                _ => row.status,
            };
            rows.push(Row { status, stepwise: self.stepwise.map(|(values, _)| values[index]), ..row });
        }
        if let Some(geometry) = &self.geometry {
            rows.extend([
                Row::new("lov", "m", geometry.lov),
                Row::new("cox", "F/m^2", geometry.cox),
                Row::new("tox", "m", geometry.tox()),
                Row::new("cpg", "F/m", geometry.cpg),
            ]);
        }
        if let Some(r) = &self.resistances {
            rows.extend(
                [("rg", r.rg), ("rs", r.rs), ("rd", r.rd)].map(|(name, value)| Row::new(name, "Ohm", value)),
            );
        }
        rows
    }

    /// Each value with its uncertainty, for people.
    pub fn parameters(&self) -> Table {
        let numbers =
            ["Value", "± 1σ", "By (8) and (11) alone"].map(|heading| Column::number(heading, heading, ""));
        let [value, sigma, stepwise] = numbers;
        let mut table = Table::new([
            Column::text("name", "Parameter"),
            value,
            sigma,
            Column::text("status", "Status"),
            stepwise,
        ]);
        for row in self.rows() {
            let stepwise = row.stepwise.map_or("".into(), |value| row.show(value));
            table.row([
                row.name.into(),
                row.show(row.value.value),
                row.show(row.value.sigma),
                row.status.into(),
                stepwise,
            ]);
        }
        table
    }

    /// The RMS error of the four laws side by side, each fitted to each device.
    pub fn laws(&self) -> Table {
        let mut columns = vec![
            Column::text("device", "Device (W / L)"),
            Column::number("l", "L", "m"),
            Column::number("points", "Points", "").decimals(0),
            Column::number("vdg_min", "Vdg from", "V").decimals(2),
            Column::number("vdg_max", "to", "V").decimals(2),
        ];
        let error =
            |form: Form| Column::number(&format!("{}_pct", form.label().to_lowercase()), form.label(), "%");
        columns.extend(Form::ALL.map(|form| error(form).decimals(2)));
        let mut table = Table::new(columns);
        for device in &self.devices {
            let (points, gate) = (&device.points, &device.gate);
            let numbers = [gate.length, points.len() as f64, points[0].vdg, points[points.len() - 1].vdg];
            let numbers = numbers.into_iter().chain(device.laws.iter().map(|fit| 100.0 * fit.rms));
            table.row([gate.label.as_str().into()].into_iter().chain(numbers.map(Cell::from)));
        }
        table
    }

    /// The CSV files, by name.
    pub fn csv_files(&self) -> [(&'static str, String); 3] {
        let table = |names: &[&str]| Table::new(names.iter().map(|name| Column::number(name, name, "")));
        let mut parameters = table(&["name", "value", "sigma", "unit", "status", "stepwise"]);
        for Row { name, unit, value, status, stepwise } in self.rows() {
            parameters.row([
                name.into(),
                value.value.into(),
                value.sigma.into(),
                unit.into(),
                status.into(),
                stepwise.into(),
            ]);
        }
        let mut curve = table(&["vdg", "measured", "sigma", "constant", "physical", "bsim4", "diode"]);
        let laws = self.devices[0].laws.each_ref().map(|fit| Overlap::new(fit.law));
        for &Point { vdg, c, sigma, .. } in &self.devices[0].points {
            curve.row(
                [vdg, c, sigma]
                    .into_iter()
                    .chain(laws.iter().map(|law| law.capacitance(vdg)))
                    .map(Cell::from),
            );
        }
        [("parameters.csv", parameters.csv()), ("laws.csv", self.laws().csv()), ("overlap.csv", curve.csv())]
    }

    /// The plots, by name.
    pub fn plots(&self) -> Vec<(&'static str, Plot)> {
        let mut plots = vec![("overlap", self.curve_plot()), ("errors", self.error_plot())];
        if let Some(geometry) = &self.geometry {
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

    /// Adds the values, the comparison of the laws and the plots to `page`.
    pub fn section(&self, page: &mut Page) {
        let main = &self.devices[0];
        page.note(&format!(
            "The physical law (ovmod=1) of {}, by the procedure of Lee and Lee (2015). Its five values are refined \
             together, with cold held near C'ox·Lov where that is known. They trade against each other, so the curve \
             is known far better than any one of them.",
            main.gate.label
        ));
        self.notes.iter().for_each(|note| _ = page.warning(note));
        page.table(&self.parameters());
        if let Some((_, stepwise)) = self.stepwise {
            let [stepwise, refined] =
                [stepwise, main.laws[Form::Physical as usize].rms].map(|rms| 100.0 * rms);
            page.note(&format!(
                "The steps (8) and (11) alone leave {stepwise:.2} % RMS; the refined values {refined:.2} %."
            ));
        }
        page.subheading("RMS error of each law").table(&self.laws());
        page.plots(self.plots().iter().map(|(_, plot)| plot));
    }

    fn curve_plot(&self) -> Plot {
        let main = &self.devices[0];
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
            |points: &[Point]| points.iter().map(|p| (p.vdg, p.c * PER_MICROMETRE)).collect::<Vec<_>>();
        let (off, rest): (Vec<Point>, Vec<Point>) =
            main.points.iter().partition(|p| main.gate.off.contains(p));
        let (saturated, cpg): (Vec<Point>, Vec<Point>) =
            rest.iter().partition(|p| main.gate.saturated.contains(p));
        plot.add(Series::points("channel off", dots(&off)))
            .add(Series::points("saturated", dots(&saturated)));
        plot.add(Series::points("CPG / 2", dots(&cpg))).subtitle(&main.gate.label);
        plot
    }

    fn error_plot(&self) -> Plot {
        let main = &self.devices[0];
        let errors = Axis::linear("Law against measurement", "%").within(-10.0, 10.0).including(0.0);
        let mut plot = Plot::new("Error of each law", Axis::linear("Vdg", "V"), errors);
        for fit in &main.laws {
            let overlap = Overlap::new(fit.law);
            let errors =
                main.points.iter().map(|p| (p.vdg, 100.0 * (overlap.capacitance(p.vdg) / p.c - 1.0)));
            plot.add(Series::line(fit.form.label(), errors));
        }
        plot.guide_y(0.0).subtitle(&main.gate.label);
        plot
    }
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
