//! Where a card's values came from, and the sentences on where it holds and what it lacks.

use super::coverage::Coverage;
use super::leakage::{MECHANISMS, Mechanism};
use super::solver::Status;
use crate::data::{Dataset, Kind, Quantity, length};
use crate::io::number;
use crate::model::Card;
use crate::model::params::{Param, Params};

/// Starts the sentence that gives the size of a card whose gate resistance does not scale. Studies read it.
pub const ONE_LAYOUT: &str = "The gate resistance is that of";
/// Stands in the list of what a card lacks, where its S-parameters came without noise. Studies read it.
pub const EXCESS_NOISE: &str = "excess thermal noise (nhot)";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    /// With its standard deviation.
    Fitted(f64, Status),
    Fixed,
    StartCard,
    Assumed,
    /// Read off the data: the polarity, the reference sizes, the temperature and the length of a diffusion.
    Data,
}

pub fn range(dataset: &Dataset, coverage: &Coverage) -> String {
    let span = |values: &[f64], show: &dyn Fn(f64) -> String| match values {
        [first, .., last] => format!("{} to {}", show(*first), show(*last)),
        _ => values.iter().map(|&value| show(value)).collect(),
    };
    let ascii = |metres: f64| length(metres).replace('µ', "u");
    let (l, w) = (span(&coverage.lengths, &ascii), span(&coverage.widths, &ascii));
    let celsius = span(&coverage.temperatures, &|celsius| format!("{celsius:.0}"));
    let volts = |value: f64| number::engineering_digits(value, "V", 3);
    if dataset.specimens.iter().all(|specimen| specimen.kind == Kind::Junction) {
        return format!("Fitted to junctions alone, at {celsius} C.");
    }
    format!(
        "Fitted for L = {l}, finger width {w}, {celsius} C, |Vgs| and |Vds| up to {}, body bias over {}.",
        volts(coverage.voltage),
        volts(coverage.body_bias)
    )
}

/// What the S-parameters covered, and what rests on them alone.
pub fn radio_range(dataset: &Dataset, card: &Card, origins: &[Option<Origin>]) -> Vec<String> {
    let responses = || dataset.of_kind(Kind::TwoPort).flat_map(|specimen| &specimen.responses);
    let frequencies = || responses().flat_map(|response| response.measured.network.freq.iter().copied());
    let Some(ends) = frequencies().reduce(f64::min).zip(frequencies().reduce(f64::max)) else {
        return Vec::new();
    };
    let [low, high] = [ends.0, ends.1].map(|hertz| number::engineering_digits(hertz, "Hz", 3));
    let channel = if card.is_distributed() { "distributed" } else { "quasi-static" };
    let reason = match origins[Param::nqsmod as usize] {
        Some(Origin::Fitted(_, Status::Determined)) => "which fits them better",
        Some(Origin::Fitted(..)) => "since a distributed one fits them no better",
        _ => "as given",
    };
    let biases = match responses().count() {
        1 => "one bias".to_owned(),
        count => format!("{count} biases"),
    };
    let mut lines =
        vec![format!("S-parameters from {low} to {high} at {biases}. The channel is {channel}, {reason}.")];
    if matches!(origins[Param::dl as usize], Some(Origin::Fitted(..))) {
        lines.push(
            "One gate length shows only (L + dl)/tox, so dl is taken from the overlaps. If you know the oxide, \
             give it with --fix."
                .to_owned(),
        );
    }
    let scaling = card.rshg + card.rgcon + card.rint;
    if let Some(specimen) = dataset.of_kind(Kind::TwoPort).next().filter(|_| card.rg > 0.0 && scaling == 0.0)
    {
        let [w, l] = [specimen.size.w, specimen.size.l].map(number::spice);
        lines.push(format!("{ONE_LAYOUT} w={w} l={l} nf={} alone.", specimen.size.nf));
    }
    if dataset.rests_on_two_ports() {
        lines.push(
            "WARNING: no I-V curves were measured. The current follows from gm and gds in the S-parameters, \
             so use the card only near their biases, or add I-V curves."
                .to_owned(),
        );
    }
    lines
}

/// The leakage currents that were fitted.
pub fn leakage(dataset: &Dataset, card: &Card, origins: &[Option<Origin>]) -> Option<String> {
    let is_fitted = |effect: &Mechanism| matches!(origins[effect.switch as usize], Some(Origin::Fitted(..)));
    let names: Vec<&str> = MECHANISMS.into_iter().filter(is_fitted).map(|effect| effect.name).collect();
    let has_bulk = dataset.specimens.iter().any(|s| s.quantities().contains(&Quantity::BulkCurrent));
    let doubt = match card.aii > 0.0 && !has_bulk {
        true => {
            " No substrate current stands out in the data, so the card's is what the drain current implies."
        }
        false => "",
    };
    (!names.is_empty()).then(|| format!("Fitted leakage: {}.{doubt}", names.join(", ")))
}

/// What a designer must know to be missing or assumed.
pub fn gaps(dataset: &Dataset, card: &Card, origins: &[Option<Origin>]) -> Vec<String> {
    let names = |wanted: Origin| {
        let chosen = Card::SPECS.iter().zip(origins).filter(|(_, origin)| **origin == Some(wanted));
        chosen.map(|(spec, _)| spec.name()).collect::<Vec<_>>().join(" ")
    };
    let lacking = [
        ("drain current data", dataset.of_kind(Kind::Transistor).count() as f64 + f64::from(card.given.u0)),
        ("overlap capacitance", card.cpgd + card.cold + card.cgdo + card.cgdl + card.cjov),
        ("junction capacitance", card.cj + card.cjsw),
        ("default junction areas (ldif)", if card.cj + card.js > 0.0 { card.ldif } else { 1.0 }),
        ("gate resistance", card.rg + card.rshg + card.rgcon + card.rint),
        ("substrate resistance", card.rb + card.rbw + card.rbf + card.rdbw),
        ("gate tunnelling", card.jgc + card.jgov + card.jgb + card.jgv),
        ("GIDL", card.jgidl),
        ("impact ionisation", card.aii),
        ("flicker noise", card.kf),
        (EXCESS_NOISE, f64::from(card.given.nhot || !dataset.has(Kind::TwoPort))),
    ];
    let lacking: Vec<&str> = lacking.iter().filter(|(_, sum)| *sum == 0.0).map(|(what, _)| *what).collect();
    let lists = [
        ("Given, not fitted", names(Origin::Fixed)),
        ("Not measured, so typical values are assumed", names(Origin::Assumed)),
        ("This card has no", lacking.join(", ")),
    ];
    lists.iter().filter(|(_, list)| !list.is_empty()).map(|(lead, list)| format!("{lead}: {list}.")).collect()
}
