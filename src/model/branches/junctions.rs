//! The source and drain junctions: depletion charge and diode current.

use super::branch::{Branch, Depends};
use super::node::Node::*;

use super::part::{At, Carried, Controls, Part, Site};
use super::resistor::conductance;
use crate::math::Real;
use crate::model::constants::{ELEMENTARY_CHARGE, ZERO_CELSIUS, thermal_voltage};
use crate::model::process::Layers;

/// Above this current, in amperes per device, the diode law continues along its tangent.
const LARGEST_EXPONENTIAL_CURRENT: f64 = 1.0;
/// The tangent also takes over here, which matters only when cold makes the saturation current vanish.
const LARGEST_EXPONENT: f64 = 200.0;
/// Below this the forward flow is lost in the rounding of the reverse one.
const SMALLEST_EXPONENT: f64 = -40.0;

/// The two junctions of a device at its temperature.
#[derive(Clone, Copy, Debug, Default)]
pub struct Junctions {
    pub drain: Junction,
    pub source: Junction,
    pub law: JunctionLaw,
    /// How many devices have gmin across their junctions.
    m: f64,
}

/// What the two have in common.
#[derive(Clone, Copy, Debug, Default)]
pub struct JunctionLaw {
    /// 1/pb and 1/pbsw
    per_potential: [f64; 2],
    /// 1/(nj·φt)
    per_volt: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Junction {
    /// Bottom and sidewall: the capacitance at zero bias times the potential.
    charges: [f64; 2],
    saturation_current: f64,
    largest_exponent: f64,
}

impl Part<2> for Junctions {
    const BRANCHES: [Branch; 2] = [
        Branch::new(DI, BI).current(Depends::Bias).charge(Depends::Bias),
        Branch::new(SI, BI).current(Depends::Bias).charge(Depends::Bias),
    ];
    const IS_ALWAYS_LIVE: bool = true;

    /// A junction behind a substrate resistance is that part's, and leaves only gmin and its step limit here.
    fn new(site: &Site<'_>) -> Self {
        let mut both = Self::both(site);
        let resistances = site.instance.under_diffusions(&site.process.card);
        for (junction, resistance) in [&mut both.drain, &mut both.source].into_iter().zip(resistances) {
            if conductance(resistance, site.instance.m) > 0.0 {
                *junction = Junction { largest_exponent: junction.largest_exponent, ..Junction::default() };
            }
        }
        both
    }

    #[inline(always)]
    fn carry<T: Real>(&self, at: &At<'_, T>, _: Controls) -> [Carried<T>; 2] {
        [self.side(at, &self.drain, at.bias.vd), self.side(at, &self.source, at.bias.vs)]
    }
}

impl Junctions {
    pub(super) fn both(&Site { process, instance, kelvin, .. }: &Site<'_>) -> Self {
        let card = &process.card;
        let nominal = card.tnom + ZERO_CELSIUS;
        let (warming, phit) = (kelvin - nominal, thermal_voltage(kelvin));
        // Exponentials have the slopes of the usual linear laws, but cannot reach zero.
        let potential = |pb: f64, tpb: f64| pb * (-tpb * warming / pb).clamp(-3.0, 3.0).exp();
        let potentials = [potential(card.pb, card.tpb), potential(card.pbsw, card.tpbsw)];
        let (cj, warm_sides) = (card.cj * (card.tcj * warming).exp(), (card.tcjsw * warming).exp());
        let activation =
            card.eg / thermal_voltage(nominal) - card.eg / phit + card.xti * (kelvin / nominal).ln();
        let growth = (activation / card.nj).clamp(-LARGEST_EXPONENT, 50.0).exp();
        let [drain, source] = instance.diffusions(card).map(|(area, perimeter)| {
            // A value of its own gives the gate edge the whole width, whatever the perimeter.
            let around = |side: f64, edge: f64, is_given: bool| {
                if is_given {
                    side * (perimeter - instance.w).max(0.0) + edge * instance.w
                } else {
                    side * perimeter
                }
            };
            let saturation = (card.js * area + around(card.jsw, card.jswg, card.given.jswg)) * growth;
            Junction {
                charges: [
                    instance.m * cj * area * potentials[0],
                    instance.m * around(card.cjsw, card.cjswg, card.given.cjswg) * warm_sides * potentials[1],
                ],
                saturation_current: instance.m * saturation,
                largest_exponent: match instance.m * saturation {
                    0.0 => f64::INFINITY,
                    _ => (LARGEST_EXPONENTIAL_CURRENT / saturation).ln_1p().min(LARGEST_EXPONENT),
                },
            }
        });
        let law = JunctionLaw { per_potential: potentials.map(f64::recip), per_volt: 1.0 / (card.nj * phit) };
        Self { drain, source, law, m: instance.m }
    }

    #[inline(always)]
    fn side<T: Real>(&self, at: &At<'_, T>, junction: &Junction, reverse: T) -> Carried<T> {
        let (volts, leak) = (reverse.value(), self.m * at.gmin);
        let [(current, conductance), (charge, capacitance)] = self.law.amounts(at, junction, volts);
        Carried {
            current: reverse.chain(T::fma(leak, volts, current), conductance + leak).into(),
            charge: reverse.chain(charge, capacitance).into(),
        }
    }
}

impl JunctionLaw {
    /// The current and the charge, each with its derivative.
    #[inline(always)]
    pub(super) fn amounts<T: Real>(
        &self,
        at: &At<'_, T>,
        junction: &Junction,
        reverse: f64,
    ) -> [(f64, f64); 2] {
        let charge = self.charge::<T>(&at.process.layers, junction, reverse);
        [self.current::<T>(junction, reverse), charge]
    }

    /// The forward and the reverse flow are independent.
    pub(super) fn shot_noise(&self, junction: &Junction, reverse: f64) -> f64 {
        2.0 * ELEMENTARY_CHARGE
            * (2.0 * junction.saturation_current - self.current::<f64>(junction, reverse).0)
    }

    /// The charge on the diffusion at a reverse bias, and its derivative.
    #[inline(always)]
    pub fn charge<T: Real>(&self, layers: &Layers, junction: &Junction, reverse: f64) -> (f64, f64) {
        let (mut charge, mut capacitance) = (0.0, 0.0);
        for (part, layer) in [&layers.bottom, &layers.sidewall].into_iter().enumerate() {
            if let Some(layer) = layer {
                let (integral, share) = layer.at::<T>(T::fma(reverse, self.per_potential[part], 1.0));
                charge = T::fma(junction.charges[part], integral, charge);
                capacitance = T::fma(junction.charges[part] * self.per_potential[part], share, capacitance);
            }
        }
        (charge, capacitance)
    }

    /// The current from the diffusion into the bulk at a reverse bias, and its derivative.
    #[inline(always)]
    pub fn current<T: Real>(&self, junction: &Junction, reverse: f64) -> (f64, f64) {
        let exponent = -reverse * self.per_volt;
        if exponent < SMALLEST_EXPONENT || junction.saturation_current == 0.0 {
            return (junction.saturation_current, 0.0);
        }
        let bounded = if exponent < junction.largest_exponent { exponent } else { junction.largest_exponent };
        let forward = junction.saturation_current * T::constant(bounded).exp().value();
        (junction.saturation_current - forward * (1.0 + (exponent - bounded)), forward * self.per_volt)
    }

    /// How much of a Newton step in reverse bias to take back, so that the current grows as the tangent
    /// predicted and not by decades. Only the last stretch of the exponential, from about 1 mA, needs that.
    pub fn overshoot(&self, junction: &Junction, old: f64, new: f64) -> f64 {
        let (from, to) = (-old * self.per_volt, -new * self.per_volt);
        let advance = to - from.max(junction.largest_exponent - 7.0).max(0.0);
        if from >= junction.largest_exponent || advance <= 2.0 {
            return 0.0;
        }
        (advance - advance.ln_1p()) / self.per_volt
    }
}
