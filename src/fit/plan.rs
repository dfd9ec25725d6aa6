//! Which parameters to fit to a dataset, with their bounds and priors for its process.

use super::coverage::{Coverage, Settled};
use super::solver::Unknown;
use crate::data::Dataset;
use crate::model::Card;
use crate::model::params::{Group, Needs, Param, Params, Prior, Spec, Stage};

/// The supply of the process that the priors describe, as measurements reach it.
const PRIOR_SUPPLY: f64 = 1.3;

/// A parameter to be fitted.
#[derive(Clone, Copy, Debug)]
pub struct Free {
    /// Its position in `Card::SPECS`.
    pub index: usize,
    pub stage: Stage,
    pub unknown: Unknown,
}

impl Free {
    /// What the solver varies, starting from this value of the parameter.
    pub fn unknown_from(&self, value: f64) -> Unknown {
        let Unknown { low, high, expected, spread, .. } = self.unknown;
        let Some(prior) = logarithmic(self.index) else { return Unknown { start: value, ..self.unknown } };
        // A start card may have widened the bounds down to 0.
        let least = if low > 0.0 { low } else { prior.low };
        let [start, low, high, expected] = [value, low, high, expected].map(|value| value.max(least).ln());
        Unknown { start, low, high, expected, spread }
    }
}

fn logarithmic(index: usize) -> Option<Prior> {
    Card::SPECS[index].prior.filter(|prior| prior.is_logarithmic)
}

/// A parameter's value at this one of its unknown, and its derivative by that.
pub fn parameter_at(index: usize, unknown: f64) -> (f64, f64) {
    if logarithmic(index).is_some() { (unknown.exp(), unknown.exp()) } else { (unknown, 1.0) }
}

/// The parameters to fit, and typical values for those that a usable card needs but the data cannot give.
pub struct Plan {
    /// Those that are integers are switches, of which the fit tries each setting.
    pub free: Vec<Free>,
    pub assumed: Vec<(usize, f64)>,
}

impl Plan {
    /// `start` holds what the user gave.
    pub fn new(dataset: &Dataset, coverage: &Coverage, settled: Settled, start: &Card) -> Self {
        let mut plan = Self { free: Vec::new(), assumed: Vec::new() };
        let meets = |needs: Needs| coverage.meets(dataset, needs, settled);
        for (index, spec) in Card::SPECS.iter().enumerate() {
            let Some(prior) = spec.prior else { continue };
            let supply = (coverage.voltage / PRIOR_SUPPLY).powf(prior.supply_power);
            let scale = supply * if dataset.polarity < 0.0 { prior.for_holes } else { 1.0 };
            let typical = (prior.typical * scale).clamp(prior.low, prior.high);
            let spread = prior.spread * if prior.is_logarithmic { 1.0 } else { scale };
            // The resistance that a start card has in another form must be free to fall.
            let is_inherited = matches!(prior.stage, Stage::Series | Stage::Radio)
                && spec.group != Group::Core
                && start.is_given(index)
                && start.value(index) != 0.0
                && index != Param::ldif.into();
            if meets(prior.needs) || is_inherited && meets(Needs::TwoPorts) {
                plan.add(index, prior.stage, [typical, prior.low, prior.high, spread]);
            } else if prior.is_assumed && typical != 0.0 && meets(Needs::Currents) {
                plan.assumed.push((index, typical));
            } else if prior.needs == Needs::JunctionOfKnownArea && meets(Needs::UnknownDiffusions) {
                // Only the product with the area shows. A typical value per area also suits an instance that gives its own.
                plan.assumed.push((index, typical));
            }
            if meets(prior.needs) || prior.frees_terms_alone {
                // A relative change is the same in any process.
                let is_additive = spec.law.is_some_and(|law| law.is_additive());
                plan.add_terms(coverage, index, prior, if is_additive { supply } else { 1.0 });
            }
        }
        plan
    }

    fn add(&mut self, index: usize, stage: Stage, [typical, low, high, spread]: [f64; 4]) {
        let spec = &Card::SPECS[index];
        let unknown = Unknown::new(typical, low.max(spec.min), high.min(spec.max)).prior(typical, spread);
        self.free.push(Free { index, stage, unknown });
    }

    /// Adds the size terms that the sizes determine, of the parameter or temperature term at `leader`.
    fn add_terms(&mut self, coverage: &Coverage, leader: usize, prior: Prior, scale: f64) {
        let family = Card::SPECS[leader].term.map_or((leader, false), |term| (term.of, true));
        let is_determined = |spec: &Spec| {
            spec.term.is_some_and(|term| {
                let is_own = (term.of, term.follows_temperature) == family;
                is_own && term.size.is_some_and(|size| coverage.has_term(prior.stage, size))
            })
        };
        let spread = prior.term_spread * scale;
        let low = if prior.has_rising_terms { 0.0 } else { -6.0 * spread };
        for (index, spec) in Card::SPECS.iter().enumerate() {
            if spread > 0.0 && is_determined(spec) {
                self.add(index, prior.stage, [0.0, low, 6.0 * spread, spread]);
            }
        }
    }
}
