//! From a dataset and the user's wishes to a finished card, with the origin of each value.

use super::coverage::{Coverage, Settled};
use super::guess::{diffusion_length, first_values};
use super::monotonic::{self, Constraints};
use super::plan::Plan;
use super::predict;
use super::solver::Status;
use super::stages::Extraction;
use crate::data::{Dataset, Kind, Notes, length};
use crate::io::number;
use crate::model::Card;
use crate::model::params::{Group, Param, Params, Stage};
use anyhow::{Result, ensure};
use indicatif::ProgressBar;

/// What the user decides. Values have the signs of a card, and go with their positions in `Card::SPECS`.
#[derive(Clone, Default)]
pub struct Request {
    pub start: Vec<(usize, f64)>,
    /// Without a value, a parameter stays where it starts.
    pub fixed: Vec<(usize, Option<f64>)>,
    pub supply: Option<f64>,
}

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

pub struct Fitted {
    pub card: Card,
    /// For each parameter of `Card::SPECS` that is on the card.
    pub origins: Vec<Option<Origin>>,
    /// Sentences on where the card holds and what it lacks.
    pub validity: Vec<String>,
}

/// A card under construction, with the signs of an NMOS.
struct Draft {
    card: Card,
    origins: Vec<Option<Origin>>,
    polarity: f64,
}

impl Draft {
    /// Turns a value between the signs of a card and those of an NMOS.
    fn mirrored(&self, index: usize, value: f64) -> f64 {
        if index == Param::vto.into() { self.polarity * value } else { value }
    }

    fn set(&mut self, index: usize, value: f64, origin: Origin) {
        self.card.set_index(index, value);
        self.origins[index] = Some(origin);
    }

    fn set_if_open(&mut self, index: impl Into<usize>, value: f64, origin: Origin) {
        let index = index.into();
        if self.origins[index].is_none() {
            self.set(index, value, origin);
        }
    }

    fn apply(&mut self, values: impl Iterator<Item = (usize, f64)>, origin: Origin) {
        for (index, value) in values.filter(|&(index, _)| Card::SPECS[index].group != Group::Polarity) {
            self.set(index, self.mirrored(index, value), origin);
        }
    }

    /// The card as it is written: with its own signs, and rounded.
    fn finish(mut self, validity: Vec<String>) -> Fitted {
        self.set_if_open(Param::r#type, self.polarity, Origin::Data);
        let given: Vec<usize> = (0..Card::SPECS.len()).filter(|&index| self.card.is_given(index)).collect();
        for index in given {
            let value = self.mirrored(index, self.card.value(index));
            self.card.set_index(index, number::parse_spice(&number::spice(value)).unwrap_or(value));
        }
        Fitted { card: self.card, origins: self.origins, validity }
    }
}

pub fn fit(
    dataset: &Dataset,
    request: &Request,
    notes: &mut Notes,
    progress: &ProgressBar,
) -> Result<Fitted> {
    ensure!(
        !dataset.has(Kind::Spectrum)
            || !request.start.is_empty()
            || dataset.of_kinds(Kind::shows_channel).count() > 0,
        "noise spectra need a card to belong to: add I-V curves or S-parameters, or give --start"
    );
    let coverage = Coverage::of(dataset);
    let (mut draft, plan) = prepare(dataset, &coverage, request);
    // A size, temperature or value that the model refuses is reported before the long part.
    predict::modelled(&draft.card, &dataset.specimens)?;

    let supply = request.supply.unwrap_or(coverage.voltage);
    let mut constraints = Constraints::new(&monotonic::sizes(&draft.card, dataset, &coverage), supply);
    let mut extraction = Extraction::new(dataset, draft.card.clone(), plan.free, coverage.nominal);
    let is_monotonic = extraction.run(&mut constraints, progress)?;
    for specimen in &extraction.outliers {
        notes.about(specimen.file(), "disagrees with the other devices, and was weighted down");
    }
    for certainty in &extraction.certainties {
        let origin = Origin::Fitted(certainty.sigma, certainty.status);
        let value = extraction.card.value(certainty.index);
        let is_rounding =
            Card::SPECS[certainty.index].group == Group::SizeTerms && value.abs() < 1e-4 * certainty.sigma;
        // The solver keeps a resistance just above zero, but the card need not spend a node on that.
        let is_short = Card::SPECS[certainty.index].prior.is_some_and(|prior| {
            matches!(prior.stage, Stage::Series | Stage::Radio) && prior.low > 0.0 && value == prior.low
        });
        draft.set(certainty.index, if is_rounding || is_short { 0.0 } else { value }, origin);
    }

    let mut validity = vec![range(dataset, &coverage)];
    let reach = number::engineering_digits(monotonic::OVERDRIVE * supply, "V", 3);
    validity.push(match is_monotonic {
        true => format!("gm, gds and Cgg were checked to be positive up to {reach}, from -55 to 175 C."),
        false => {
            format!("WARNING: at some bias up to {reach}, gm, gds or Cgg is negative, or gm/Id has a bump.")
        }
    });
    validity.extend(radio_range(dataset, &draft));
    validity.extend(gaps(dataset, &draft));
    Ok(draft.finish(validity))
}

/// The card to start from, and the parameters that are left to fit.
fn prepare(dataset: &Dataset, coverage: &Coverage, request: &Request) -> (Draft, Plan) {
    let origins = vec![None; Card::SPECS.len()];
    let mut draft = Draft { card: Card::default(), origins, polarity: dataset.polarity };
    draft.apply(request.start.iter().copied(), Origin::StartCard);
    draft.apply(request.fixed.iter().filter_map(|&(index, value)| Some((index, value?))), Origin::Fixed);
    for &(index, _) in &request.fixed {
        draft.origins[index] = Some(Origin::Fixed);
    }
    // A start card without these means their defaults, which its other values rely on.
    let leans_on = |group: Group| {
        request.start.iter().any(|&(index, value)| Card::SPECS[index].group == group && value != 0.0)
    };
    if !leans_on(Group::TemperatureTerms) {
        draft.set_if_open(Param::tnom, coverage.nominal, Origin::Data);
    }
    if !leans_on(Group::SizeTerms) {
        for (id, sizes) in [(Param::lref, coverage.all_lengths()), (Param::wref, coverage.widths.clone())] {
            if sizes.len() > 1 {
                draft.set_if_open(id, sizes[0], Origin::Data);
            }
        }
    }

    if let Some(ldif) = diffusion_length(dataset) {
        draft.set_if_open(Param::ldif, ldif, Origin::Data);
    }

    let is_fixed = |index: usize| draft.origins[index] == Some(Origin::Fixed);
    let settled = Settled {
        ovmod: draft.card.ovmod as u8,
        is_oxide_known: is_fixed(Param::tox.into()),
        has_default_areas: draft.card.ldif > 0.0,
    };
    let mut plan = Plan::new(dataset, coverage, settled, &draft.card);
    plan.free.retain(|free| {
        let rivals = Card::SPECS[free.index].prior.map_or(&[][..], |prior| prior.rivals);
        !is_fixed(free.index) && !rivals.iter().filter_map(|name| Card::index_of(name)).any(is_fixed)
    });
    if let Some(dl) = plan.free.iter_mut().find(|free| free.index == Param::dl.into()) {
        dl.unknown.low = dl.unknown.low.max(-0.5 * coverage.all_lengths()[0]);
    }
    for free in &mut plan.free {
        let unknown = &mut free.unknown;
        if draft.origins[free.index].is_some() {
            let start = draft.card.value(free.index);
            (unknown.expected, unknown.low, unknown.high) =
                (start, unknown.low.min(start), unknown.high.max(start));
        } else {
            draft.card.set_index(free.index, unknown.start);
        }
    }
    for &(index, value) in &plan.assumed {
        if request.start.is_empty() || [Param::tox.into(), Param::cj.into()].contains(&index) {
            draft.set_if_open(index, value, Origin::Assumed);
        }
    }
    let is_open = |id: Param| draft.origins[id as usize].is_none();
    for (id, value) in first_values(dataset, &draft.card, coverage, is_open) {
        if let Some(free) = plan.free.iter_mut().find(|free| free.index == id.into()) {
            let unknown = &mut free.unknown;
            unknown.expected = value.clamp(unknown.low, unknown.high);
            if matches!(id, Param::js | Param::jsw) {
                unknown.spread = 10.0 * unknown.expected;
            }
            draft.card.set_index(free.index, unknown.expected);
        }
    }
    (draft, plan)
}

fn range(dataset: &Dataset, coverage: &Coverage) -> String {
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
fn radio_range(dataset: &Dataset, draft: &Draft) -> Vec<String> {
    let responses = || dataset.of_kind(Kind::TwoPort).flat_map(|specimen| &specimen.responses);
    let frequencies = || responses().flat_map(|response| response.measured.network.freq.iter().copied());
    let Some(ends) = frequencies().reduce(f64::min).zip(frequencies().reduce(f64::max)) else {
        return Vec::new();
    };
    let [low, high] = [ends.0, ends.1].map(|hertz| number::engineering_digits(hertz, "Hz", 3));
    let channel = if draft.card.is_distributed() { "distributed" } else { "quasi-static" };
    let reason = match draft.origins[Param::nqsmod as usize] {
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
    if matches!(draft.origins[Param::dl as usize], Some(Origin::Fitted(..))) {
        lines.push(
            "One gate length shows only (L + dl)/tox, so dl is taken from the overlaps. If you know the oxide, \
             give it with --fix."
                .to_owned(),
        );
    }
    if !dataset.has(Kind::Transistor) {
        lines.push(
            "WARNING: no drain current was measured. The current follows from gm and gds in the S-parameters, \
             so use the card only near their biases, or add I-V curves."
                .to_owned(),
        );
    }
    lines
}

/// What a designer must know to be missing or assumed.
fn gaps(dataset: &Dataset, draft: &Draft) -> Vec<String> {
    let names = |wanted: Origin| {
        let chosen = Card::SPECS.iter().zip(&draft.origins).filter(|(_, origin)| **origin == Some(wanted));
        chosen.map(|(spec, _)| spec.name()).collect::<Vec<_>>().join(" ")
    };
    let card = &draft.card;
    let lacking = [
        ("drain current data", dataset.of_kind(Kind::Transistor).count() as f64 + f64::from(card.given.u0)),
        ("overlap capacitance", card.cpgd + card.cold + card.cgdo + card.cgdl + card.cjov),
        ("junction capacitance", card.cj + card.cjsw),
        ("default junction areas (ldif)", if card.cj + card.js > 0.0 { card.ldif } else { 1.0 }),
        ("gate resistance", card.rg + card.rshg + card.rgcon + card.rint),
        ("substrate resistance", card.rb + card.rbw + card.rbf + card.rdbw),
        ("flicker noise", card.kf),
        ("excess thermal noise (nhot)", f64::from(card.given.nhot || !dataset.has(Kind::TwoPort))),
    ];
    let lacking: Vec<&str> = lacking.iter().filter(|(_, sum)| *sum == 0.0).map(|(what, _)| *what).collect();
    let lists = [
        ("Given, not fitted", names(Origin::Fixed)),
        ("Not measured, so typical values are assumed", names(Origin::Assumed)),
        ("This card has no", lacking.join(", ")),
    ];
    lists.iter().filter(|(_, list)| !list.is_empty()).map(|(lead, list)| format!("{lead}: {list}.")).collect()
}
