//! The tables of an overlap extraction.

use crate::fit::overlap::{Form, OverlapExtraction, OverlapPoint};
use crate::fit::solver::Status;
use crate::model::overlap::Overlap;
use crate::report::{Cell, Column, Table};
use crate::rf::Uncertain;

/// One line of the table of parameters.
struct ParameterRow {
    name: &'static str,
    unit: &'static str,
    value: Uncertain,
    status: &'static str,
    stepwise: Option<f64>,
}

impl ParameterRow {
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

fn rows(extraction: &OverlapExtraction) -> Vec<ParameterRow> {
    let mut rows = Vec::new();
    for (index, estimate) in extraction.estimates().iter().enumerate() {
        let value = Uncertain { value: estimate.value, sigma: estimate.sigma };
        let row = ParameterRow::new(estimate.name, ["F/m", "F/m", "F/m", "V", ""][index], value);
        let status = match estimate.status {
            Status::AtBound => "at a bound",
            Status::Undetermined if estimate.name != "cold" || extraction.stepwise.is_none() => {
                "undetermined"
            }
            // The prior of cold is itself a measurement.
            _ => row.status,
        };
        rows.push(ParameterRow {
            status,
            stepwise: extraction.stepwise.map(|(values, _)| values[index]),
            ..row
        });
    }
    if let Some(geometry) = &extraction.geometry {
        rows.extend([
            ParameterRow::new("lov", "m", geometry.lov),
            ParameterRow::new("cox", "F/m^2", geometry.cox),
            ParameterRow::new("tox", "m", geometry.tox()),
            ParameterRow::new("cpg", "F/m", geometry.cpg),
        ]);
    }
    if let Some(r) = &extraction.resistances {
        rows.extend(
            [("rg", r.rg), ("rs", r.rs), ("rd", r.rd)]
                .map(|(name, value)| ParameterRow::new(name, "Ohm", value)),
        );
    }
    rows
}

/// Each value with its uncertainty, for people.
pub fn parameters(extraction: &OverlapExtraction) -> Table {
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
    for row in rows(extraction) {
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
pub fn laws(extraction: &OverlapExtraction) -> Table {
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
    for device in &extraction.devices {
        let (points, gate) = (&device.points, &device.gate);
        let numbers = [gate.length, points.len() as f64, points[0].vdg, points[points.len() - 1].vdg];
        let numbers = numbers.into_iter().chain(device.laws.iter().map(|fit| 100.0 * fit.rms));
        table.row([gate.label.as_str().into()].into_iter().chain(numbers.map(Cell::from)));
    }
    table
}

/// The CSV files, by name.
pub fn csv_files(extraction: &OverlapExtraction) -> [(&'static str, String); 3] {
    let table = |names: &[&str]| Table::new(names.iter().map(|name| Column::number(name, name, "")));
    let mut parameters = table(&["name", "value", "sigma", "unit", "status", "stepwise"]);
    for ParameterRow { name, unit, value, status, stepwise } in rows(extraction) {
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
    let overlaps = extraction.devices[0].laws.each_ref().map(|fit| Overlap::new(fit.law));
    for &OverlapPoint { vdg, c, sigma, .. } in &extraction.devices[0].points {
        curve.row(
            [vdg, c, sigma]
                .into_iter()
                .chain(overlaps.iter().map(|law| law.capacitance(vdg)))
                .map(Cell::from),
        );
    }
    [("parameters.csv", parameters.csv()), ("laws.csv", laws(extraction).csv()), ("overlap.csv", curve.csv())]
}
