//! From a dataset and the user's wishes to a finished card, with the origin of each value.

use super::coverage::{Coverage, Settled};
use super::extraction::{Certainty, Extraction};
use super::guess::{diffusion_length, first_values};
use super::monotonic::{self, Constraints};
use super::plan::Plan;
use super::predict;
use super::solver::Status;
use super::validity::{Origin, gaps, leakage, radio_range, range};
use crate::data::{Dataset, Kind, Notes};
use crate::io::number;
use crate::model::Card;
use crate::model::params::{Group, Param, Params, Prior, Stage};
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
    let is_of_data = |id: &Param| draft.origins[*id as usize] == Some(Origin::Data);
    extraction.tops = [Param::ltop, Param::wtop].into_iter().filter(is_of_data).collect();
    let is_monotonic = extraction.run(&mut constraints, progress)?;
    for &id in &extraction.tops {
        draft.card.set(id, extraction.card.value(id.into()));
    }
    for specimen in &extraction.outliers {
        notes.about(specimen.file(), "disagrees with the other devices, and was weighted down");
    }
    for &certainty in &extraction.certainties {
        let (value, status) = tidied(extraction.card.value(certainty.index), certainty);
        draft.set(certainty.index, value, Origin::Fitted(certainty.sigma, status));
    }

    let mut validity = vec![range(dataset, &coverage)];
    let reach = number::engineering_digits(monotonic::OVERDRIVE * supply, "V", 3);
    validity.push(match is_monotonic {
        true => format!("gm, gds and Cgg were checked to be positive up to {reach}, from -55 to 175 C."),
        false => {
            format!("WARNING: at some bias up to {reach}, gm, gds or Cgg is negative, or gm/Id has a bump or passes q/kT.")
        }
    });
    validity.extend(radio_range(dataset, &draft.card, &draft.origins));
    validity.extend(leakage(dataset, &draft.card, &draft.origins));
    validity.extend(gaps(dataset, &draft.card, &draft.origins));
    Ok(draft.finish(validity))
}

/// A fitted value as the card gets it, and how far the data settle it.
fn tidied(value: f64, Certainty { index, sigma, status }: Certainty) -> (f64, Status) {
    let spec = &Card::SPECS[index];
    // The solver keeps these just above zero, so that their nodes stay.
    let is_element = |prior: &Prior| matches!(prior.stage, Stage::Series | Stage::Radio) && prior.low > 0.0;
    match spec.prior.filter(is_element) {
        Some(prior) if value < 2.0 * prior.low => (0.0, Status::AtBound),
        Some(_) if sigma > 0.5 * value => (value, Status::Undetermined),
        _ if spec.group == Group::SizeTerms && value.abs() < 1e-4 * sigma => (0.0, status),
        _ => (value, status),
    }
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
        let (all_lengths, widths) = (coverage.all_lengths(), &coverage.widths);
        // A far longer capacitor says nothing of how the currents go on.
        let lengths = if coverage.lengths.len() > 1 { &coverage.lengths } else { &all_lengths };
        for (id, sizes) in [(Param::lref, &all_lengths), (Param::wref, widths)] {
            if let [smallest, _, ..] = sizes[..] {
                draft.set_if_open(id, smallest, Origin::Data);
            }
        }
        for (id, sizes) in [(Param::ltop, lengths), (Param::wtop, widths)] {
            if let [_, .., largest] = sizes[..] {
                draft.set_if_open(id, largest, Origin::Data);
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
        !is_fixed(free.index) && !rivals.iter().copied().any(is_fixed)
    });
    // A start card's other lengths rest on its own split between the oxide and the length.
    if draft.origins[Param::tox as usize] == Some(Origin::StartCard) {
        plan.free.retain(|free| free.index != Param::dl.into());
    }
    if let Some(dl) = plan.free.iter_mut().find(|free| free.index == Param::dl.into()) {
        dl.unknown.low = dl.unknown.low.max(-0.5 * coverage.all_lengths()[0]);
    }
    for free in &mut plan.free {
        let unknown = &mut free.unknown;
        if draft.origins[free.index].is_some() {
            let start = draft.card.value(free.index);
            (unknown.expected, unknown.low, unknown.high) =
                (start, unknown.low.min(start), unknown.high.max(start));
        } else if free.stage != Stage::Leakage {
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
