//! The errors of each device, section and temperature: as a whole, and size by size.

use super::wording::Presented;
use crate::kit::check::{Aspect, Checked, CornerTrial, Deviations, TrialSize};
use crate::report::{Cell, Column, Table};

/// The columns of the verdict that fit a terminal.
pub const BRIEF: [&str; 11] = [
    "device",
    "section",
    "temp",
    "id_percent",
    "gm_percent",
    "gds_percent",
    "cgg_percent",
    "cgd_percent",
    "noise_percent",
    "ft_percent",
    "gmax_db",
];

fn trials(devices: &[Checked]) -> impl Iterator<Item = (&str, &CornerTrial)> {
    devices.iter().flat_map(|device| device.trials.iter().map(|trial| (&*device.ported.name, trial)))
}

fn table(between: Vec<Column>, shown: &[Presented]) -> Table {
    let conditions = [
        Column::text("device", "Device"),
        Column::text("section", "Section"),
        Column::number("temp", "T", "°C"),
    ];
    let error = |own: &Presented| {
        Column::number(own.column, own.name, own.unit).decimals(1 + usize::from(own.unit == "dB"))
    };
    Table::new(conditions.into_iter().chain(between).chain(shown.iter().map(error)))
}

fn row(
    (device, trial): (&str, &CornerTrial),
    between: &[f64],
    shown: &[Presented],
    errors: &Deviations,
) -> Vec<Cell> {
    let conditions = [device.into(), trial.section.as_str().into(), trial.celsius.into()];
    let numbers = between.iter().copied().map(Some).chain(shown.iter().map(|own| own.error(errors)));
    conditions.into_iter().chain(numbers.map(Cell::from)).collect()
}

/// Without the columns that no device has.
pub fn verdict(devices: &[Checked]) -> Table {
    let is_compared =
        |own: &Presented| trials(devices).any(|(_, trial)| own.error(&trial.overall()).is_some());
    let shown = Vec::from_iter(Aspect::ALL.map(Presented::of).into_iter().filter(is_compared));
    let mut table = table(Vec::new(), &shown);
    trials(devices).for_each(|own| _ = table.row(row(own, &[], &shown, &own.1.overall())));
    table
}

pub fn by_size(devices: &[Checked]) -> Table {
    let shown = Aspect::ALL.map(Presented::of);
    let sizes = [("w", "W", "m"), ("l", "L", "m"), ("nf", "Fingers", ""), ("rf_mode", "RF mode", "")];
    let mut table =
        table(sizes.map(|(name, heading, unit)| Column::number(name, heading, unit)).into(), &shown);
    for own in trials(devices) {
        for (TrialSize { size, is_rf, .. }, errors) in &own.1.by_size {
            table.row(row(own, &[size.w, size.l, size.nf, f64::from(*is_rf)], &shown, errors));
        }
    }
    table
}
