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
        Self::from_sums(card, instance, kelvin, &term_sums(card, instance, kelvin))
    }

    /// From the sum of each parameter's terms.
    pub fn from_sums(
        card: &Card,
        instance: &Instance,
        kelvin: f64,
        sums: &[f64; Param::COUNT],
    ) -> Result<Self, ParamError> {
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
pub fn term_sums(card: &Card, instance: &Instance, kelvin: f64) -> [f64; Param::COUNT] {
    let mut sums = [0.0; Param::COUNT];
    terms_at(card, instance, kelvin, |index, of, weight| {
        sums[of] += card.terms[index - Param::COUNT] * weight
    });
    sums
}

/// Hands `put` the position of each term and cell, that of its parameter, and what it follows.
pub fn terms_at(card: &Card, instance: &Instance, kelvin: f64, mut put: impl FnMut(usize, usize, f64)) {
    // These are 1 at lref and wref, and 0 for a long, wide device.
    let l = size_ratio(card.lref / capped(instance.l, card.ltop));
    let w = size_ratio(card.wref / capped(instance.w / instance.nf, card.wtop));
    let (halo, sce, edge) = (l.powf(card.haloexp), l.powf(card.sceexp), w.powf(card.edgeexp));
    let nominal = card.tnom + ZERO_CELSIUS;
    let (warming, heat) = (kelvin - nominal, (kelvin / nominal).ln());
    let by_temperature = |of: usize, follows_temperature: bool| match Card::DECLARED[of].law {
        _ if !follows_temperature => 1.0,
        Some(law) if law.is_additive() => warming,
        _ => heat,
    };

    for (index, spec) in Card::DECLARED.iter().enumerate().skip(Param::COUNT) {
        let Some(Term { of, size, follows_temperature }) = spec.term else { continue };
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
        put(index, of, by_size * by_temperature(of, follows_temperature));
    }
    card.cells_at(instance, |index, block, weight| {
        put(index, block.of, weight * by_temperature(block.of, block.follows_temperature));
    });
}

fn scaled(law: ScalingLaw, value: f64, sum: f64) -> f64 {
    // Positive and bounded.
    let factor = || levelled(sum, ScalingLaw::LARGEST_EXPONENT).exp();
    match law {
        _ if sum == 0.0 => value,
        ScalingLaw::Shift(..) => value + sum,
        // Beyond an end knot, its neighbour's cell has a negative weight.
        ScalingLaw::Barrier => (value + levelled(sum, ScalingLaw::LARGEST_BARRIER_LOWERING)).max(0.0),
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
