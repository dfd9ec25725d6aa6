//! Sentences on where the check found a device's errors high.

use super::wording::{self, Presented};
use crate::kit::check::{Aspect, Checked, CornerTrial, Deviations, TrialBiases};

/// Of the sizes or regions in one sentence.
const MOST_NAMED: usize = 3;
/// A part is named if its error is high, and this many times that of the whole.
const STANDS_OUT: f64 = 1.3;

pub fn of(device: &Checked) -> Vec<String> {
    let (first, others) = (&device.trials[0], &device.trials[1..]);
    let (whole, mut doubts) = (first.overall(), Vec::new());
    let sizes =
        first.by_size.iter().map(|(own, errors)| (format!("at {}", wording::size(own.size)), *errors));
    let conditions = others.iter().map(|trial| (wording::condition(trial), trial.overall()));
    let (sizes, regions, conditions) = (sizes.collect(), regions(device, first), conditions.collect());
    for aspect in Aspect::ALL {
        let shown = Presented::of(aspect);
        let overall =
            shown.high_error(&whole).map(|error| format!("{} over the whole range", shown.amount(error)));
        let least = STANDS_OUT * shown.error(&whole).unwrap_or(0.0);
        let parts: &[&Vec<_>] = match aspect {
            Aspect::GateCurrent | Aspect::BulkCurrent => &[&conditions],
            Aspect::Id | Aspect::Gm | Aspect::Gds => &[&sizes, &regions, &conditions],
            _ => &[&sizes, &conditions],
        };
        let clauses = overall.into_iter().chain(parts.iter().filter_map(|parts| worst(&shown, parts, least)));
        let sentences = Vec::from_iter(clauses.enumerate().map(|(index, clause)| {
            format!("{} is off by {clause}.", if index == 0 { shown.name } else { "It" })
        }));
        doubts.extend((!sentences.is_empty()).then(|| sentences.join(" ")));
    }
    let sections = device.ported.sections.iter().zip(&device.ported.corners);
    let bumpy = Vec::from_iter(
        sections.filter(|(_, corner)| !corner.is_monotonic).map(|(section, _)| &*section.name),
    );
    doubts.extend((!bumpy.is_empty()).then(|| {
        format!(
            "In section {}, the fit could not rule out a negative gm, gds or Cgg, or a bump in gm/Id, at every size and bias.",
            bumpy.join(", ")
        )
    }));
    doubts
}

/// Names the parts whose error is high and above `least`, the worst first.
fn worst(shown: &Presented, parts: &[(String, Deviations)], least: f64) -> Option<String> {
    let high = parts.iter().filter_map(|(place, errors)| Some((shown.high_error(errors)?, place)));
    let mut high = Vec::from_iter(high.filter(|&(error, _)| error > least));
    high.sort_by(|a, b| b.0.total_cmp(&a.0));
    let named =
        high.iter().take(MOST_NAMED).map(|(error, place)| format!("{} {place}", shown.amount(*error)));
    let unnamed = high.get(MOST_NAMED).map(|(next, _)| {
        format!(
            "up to {} in {} more of the {} tried",
            shown.amount(*next),
            high.len() - MOST_NAMED,
            parts.len()
        )
    });
    (!high.is_empty()).then(|| Vec::from_iter(named.chain(unnamed)).join("; by "))
}

/// Three ranges of inversion by three of the drain voltage, and body bias.
fn regions(device: &Checked, trial: &CornerTrial) -> Vec<(String, Deviations)> {
    let biases = &device.biases;
    let mut regions =
        vec![(format!("with {} V of body bias", biases.body), trial.at_biases(biases.with_body()))];
    let inversions = ["below threshold", "near threshold", "in strong inversion"];
    for (inversion, rows) in inversions.into_iter().zip(TrialBiases::INVERSIONS.windows(2)) {
        for (pair, drains) in biases.drains.chunks(2).enumerate() {
            let place = format!("{inversion} at Vds = {} to {} V", drains[0], drains[1]);
            regions
                .push((place, trial.at_biases(biases.positions(rows[0]..rows[1], [2 * pair, 2 * pair + 1]))));
        }
    }
    regions
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_parts_that_stand_out_are_named_and_the_rest_are_counted() {
        let part = |percent: f64| {
            let mut errors = Deviations::default();
            errors.add_ratio(Aspect::Id, [1.0, (percent / 100.0).exp()]);
            (format!("at p{percent}"), errors)
        };
        let (shown, parts) = (Presented::of(Aspect::Id), [3.0, 12.0, 110.0, 9.0, 20.0, 10.0].map(part));
        assert_eq!(
            worst(&shown, &parts, 0.0).unwrap(),
            "a factor of 3.0 at p110; by 20 % at p20; by 12 % at p12; by up to 10 % in 2 more of the 6 tried"
        );
        assert_eq!(worst(&shown, &parts, 25.0).unwrap(), "a factor of 3.0 at p110");
        assert_eq!(worst(&shown, &parts[..1], 0.0), None);
    }
}
