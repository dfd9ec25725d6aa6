//! A card's values for one size and temperature. `docs/scaling.md` gives the laws.

use super::constants::{OXIDE_PERMITTIVITY, ZERO_CELSIUS, thermal_voltage};
use super::params::{Card, Instance, InstanceParam, Local, Param, ParamError, Params};
use super::params::{ScalingLaw, SizeTerm, Term};

/// The least effective width or length, in metres.
const SMALLEST: f64 = 1e-10;
/// lref/L and wref/W level off near this, so that a card is not extrapolated far below its smallest device.
const LARGEST_RATIO: f64 = 1.4;

impl Local {
    pub fn new(card: &Card, instance: &Instance, kelvin: f64) -> Result<Self, ParamError> {
        let polarity = card.polarity()?;
        let effective = |id: InstanceParam, added: f64| {
            let drawn = instance.value(id.into());
            let too_small = || {
                ParamError::out_of_range(Instance::spec(id).name(), drawn, SMALLEST - added, f64::INFINITY)
            };
            if drawn + added < SMALLEST { Err(too_small()) } else { Ok(drawn + added) }
        };
        let width = effective(InstanceParam::w, instance.nf * card.dw)?;
        let length = effective(InstanceParam::l, card.dl)?;
        let sums = term_sums(card, instance, kelvin);
        let unscaled = [width, length, OXIDE_PERMITTIVITY / card.tox, thermal_voltage(kelvin), card.vbmax];
        Ok(Self::from_laws(unscaled, |id, law| {
            let value = match id {
                Param::vto => card.threshold(polarity) + polarity * instance.delvto,
                Param::u0 => card.u0 * instance.factuo,
                _ => card.value(id.into()),
            };
            scaled(law, value, sums[id as usize])
        }))
    }
}

/// For each parameter, the sum of its terms, each times what it follows.
fn term_sums(card: &Card, instance: &Instance, kelvin: f64) -> [f64; Param::COUNT] {
    // These are 1 at lref and wref, and 0 for a long, wide device.
    let l = size_ratio(card.lref / capped(instance.l, card.ltop));
    let w = size_ratio(card.wref / capped(instance.w / instance.nf, card.wtop));
    let (halo, sce, edge) = (l.powf(card.haloexp), l.powf(card.sceexp), w.powf(card.edgeexp));
    let nominal = card.tnom + ZERO_CELSIUS;
    let (warming, heat) = (kelvin - nominal, (kelvin / nominal).ln());

    let mut sums = [0.0; Param::COUNT];
    for (spec, coefficient) in Card::SPECS[Param::COUNT..].iter().zip(card.terms) {
        let (Some(Term { of, size, follows_temperature }), Some(law)) = (spec.term, spec.law) else {
            continue;
        };
        let by_size = match size {
            None => 1.0,
            Some(SizeTerm::Length) => l,
            Some(SizeTerm::Halo) => halo,
            Some(SizeTerm::ShortChannel) => sce,
            Some(SizeTerm::Width) => w,
            Some(SizeTerm::Edge) => edge,
            Some(SizeTerm::Area) => l * w,
            Some(SizeTerm::Small) => halo * edge,
        };
        let by_temperature = match (follows_temperature, law.is_additive()) {
            (false, _) => 1.0,
            (true, true) => warming,
            (true, false) => heat,
        };
        sums[of] += coefficient * by_size * by_temperature;
    }
    sums
}

fn scaled(law: ScalingLaw, value: f64, sum: f64) -> f64 {
    // Positive and bounded.
    let factor = || levelled(sum, ScalingLaw::LARGEST_EXPONENT).exp();
    match law {
        _ if sum == 0.0 => value,
        ScalingLaw::Shift(..) => value + sum,
        ScalingLaw::Barrier => value + levelled(sum, ScalingLaw::LARGEST_BARRIER_LOWERING),
        ScalingLaw::Factor => value * factor(),
        ScalingLaw::SlopeFactor => value + (1.0 + value) * (factor() - 1.0),
    }
}

/// x while it is well within ±limit, and smoothly held there beyond.
fn levelled(x: f64, limit: f64) -> f64 {
    x / (1.0 + (x / limit).powi(8)).sqrt().sqrt().sqrt()
}

/// A size as the terms see it. A `top` of 0 stands for none.
fn capped(size: f64, top: f64) -> f64 {
    if top > 0.0 { levelled(size, top.max(SMALLEST)) } else { size }
}

fn size_ratio(ratio: f64) -> f64 {
    levelled(ratio, LARGEST_RATIO) / levelled(1.0, LARGEST_RATIO)
}
