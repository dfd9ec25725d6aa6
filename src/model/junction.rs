//! The source and drain junctions: depletion charge and diode current.

use super::depletion::Depletion;
use super::{Card, Instance, ZERO_CELSIUS, thermal_voltage};
use crate::math::Real;

/// Above this current, in amperes per device, the diode law continues along its tangent.
const LARGEST_EXPONENTIAL_CURRENT: f64 = 1.0;
/// The tangent also takes over here, which matters only when cold makes the saturation current vanish.
const LARGEST_EXPONENT: f64 = 200.0;
/// Below this the forward flow is lost in the rounding of the reverse one.
const SMALLEST_EXPONENT: f64 = -40.0;

/// What all junctions of a card share.
#[derive(Clone)]
pub struct Layers {
    bottom: Option<Depletion>,
    sidewall: Option<Depletion>,
}

impl Layers {
    pub fn new(card: &Card) -> Self {
        let layer = |capacitance: f64, grading: f64| {
            (capacitance > 0.0).then(|| Depletion::new(grading, 1.0 - card.fc))
        };
        Self { bottom: layer(card.cj, card.mj), sidewall: layer(card.cjsw, card.mjsw) }
    }
}

/// The two junctions of a device at its temperature.
#[derive(Clone, Copy, Debug, Default)]
pub struct Junctions {
    pub drain: Junction,
    pub source: Junction,
    /// 1/pb and 1/pbsw
    per_potential: [f64; 2],
    /// 1/(nj·φt)
    per_volt: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Junction {
    /// Bottom and sidewall: the capacitance at zero bias times the potential.
    charges: [f64; 2],
    pub saturation_current: f64,
    largest_exponent: f64,
}

/// The area and perimeter of the drain, then of the source. Fingers share diffusions, and with an even
/// number the source has the two outer ones.
fn geometry(card: &Card, instance: &Instance) -> [(f64, f64); 2] {
    let finger = instance.w / instance.nf;
    let perimeter = if card.ldif > 0.0 { 2.0 * (finger + card.ldif) } else { 0.0 };
    let drains = (instance.nf / 2.0).ceil();
    let sources = instance.nf + 1.0 - drains;
    let or = |given: bool, value: f64, default: f64| if given { value } else { default };
    let given = &instance.given;
    [
        (
            or(given.ad, instance.ad, drains * finger * card.ldif),
            or(given.pd, instance.pd, drains * perimeter),
        ),
        (
            or(given.r#as, instance.r#as, sources * finger * card.ldif),
            or(given.ps, instance.ps, sources * perimeter),
        ),
    ]
}

impl Junctions {
    pub fn new(card: &Card, instance: &Instance, kelvin: f64) -> Self {
        let nominal = card.tnom + ZERO_CELSIUS;
        let (warming, phit) = (kelvin - nominal, thermal_voltage(kelvin));
        // Exponentials have the slopes of the usual linear laws, but cannot reach zero.
        let potential = |pb: f64, tpb: f64| pb * (-tpb * warming / pb).clamp(-3.0, 3.0).exp();
        let potentials = [potential(card.pb, card.tpb), potential(card.pbsw, card.tpbsw)];
        let (cj, cjsw) = (card.cj * (card.tcj * warming).exp(), card.cjsw * (card.tcjsw * warming).exp());
        let activation =
            card.eg / thermal_voltage(nominal) - card.eg / phit + card.xti * (kelvin / nominal).ln();
        let growth = (activation / card.nj).clamp(-LARGEST_EXPONENT, 50.0).exp();
        let [drain, source] = geometry(card, instance).map(|(area, perimeter)| {
            let saturation = (card.js * area + card.jsw * perimeter) * growth;
            Junction {
                charges: [
                    instance.m * cj * area * potentials[0],
                    instance.m * cjsw * perimeter * potentials[1],
                ],
                saturation_current: instance.m * saturation,
                largest_exponent: (LARGEST_EXPONENTIAL_CURRENT / saturation).ln_1p().min(LARGEST_EXPONENT),
            }
        });
        Self { drain, source, per_potential: potentials.map(f64::recip), per_volt: 1.0 / (card.nj * phit) }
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
        if junction.saturation_current == 0.0 || from >= junction.largest_exponent || advance <= 2.0 {
            return 0.0;
        }
        (advance - advance.ln_1p()) / self.per_volt
    }
}
