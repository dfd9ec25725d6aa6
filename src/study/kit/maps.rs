//! Maps of the errors over width and length, and over Vgs and Vds.

use super::wording::Presented;
use crate::kit::check::{Aspect, Checked, CornerTrial, Deviations};
use crate::report::HeatMap;

pub fn all(device: &Checked, trial: &CornerTrial) -> Vec<HeatMap> {
    let shown = [Aspect::Id, Aspect::Gm, Aspect::Gds].map(Presented::of);
    shown
        .iter()
        .flat_map(|shown| [over_size(device, trial, shown), over_bias(device, trial, shown)])
        .collect()
}

/// `labels` are those of the rows and of the columns, rising, and `errors` takes the positions of both.
fn map(
    shown: &Presented,
    (axes, labels): ([&str; 2], [Vec<String>; 2]),
    caption: &str,
    errors: impl Fn([usize; 2]) -> Deviations,
) -> HeatMap {
    let [rows, columns] = labels;
    let of_row = |(row, label)| {
        (label, (0..columns.len()).map(|column| shown.error(&errors([row, column]))).collect())
    };
    HeatMap {
        title: format!("RMS error of {} in {}", shown.name, shown.unit),
        caption: format!("{caption} Bold is above {} {}.", shown.high, shown.unit),
        axes: axes.map(String::from),
        rows: rows.into_iter().enumerate().rev().map(of_row).collect(),
        columns,
        high: shown.high,
    }
}

fn over_size(device: &Checked, trial: &CornerTrial, shown: &Presented) -> HeatMap {
    let micrometres = |metres: f64| (metres * 1e9).round() / 1e3;
    let band = |ends: &[f64]| format!("{}–{}", micrometres(ends[0]), micrometres(ends[1]));
    let [lengths, widths] = device.edges.each_ref().map(|edges| edges.windows(2).map(band).collect());
    let caption =
        "Over all biases, with one finger. A cell holds one size, and a corner's cell that corner too.";
    map(shown, (["W (µm)", "L (µm)"], [widths, lengths]), caption, |[width, length]| {
        let inside = trial.by_size.iter().filter(|(size, _)| size.cell == Some([length, width]));
        Deviations::pooled(inside.map(|(_, errors)| errors))
    })
}

fn over_bias(device: &Checked, trial: &CornerTrial, shown: &Presented) -> HeatMap {
    let biases = &device.biases;
    let labels =
        [&biases.gates, &biases.drains].map(|all| all.iter().map(|volts| format!("{volts:.2}")).collect());
    map(shown, (["Vgs (V)", "Vds (V)"], labels), "Over all sizes, without body bias.", |[row, column]| {
        trial.at_biases(biases.positions([row], [column]))
    })
}
