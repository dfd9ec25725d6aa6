//! The channel as a distributed line: how its charge lags behind the quasi-static profile.
//!
//! With ξ from the source to the drain and u = p²/2 + p, the channel obeys ∂p/∂t = ∂²u/∂ξ², and is quasi-static
//! where u is linear in ξ. p is the charge density, less that which velocity saturation needs to carry the current.
//! The departure of u is a polynomial of the fourth degree, found by Galerkin's method.
//!
//! Its three coefficients are chosen so that its slope at each of four Gauss points is the difference of two
//! neighbours. The line is then a chain of four conductances, each with an independent noise source.

use super::current::{Channel, Flow, NO_CHARGE};
use crate::math::Real;

pub const STATES: usize = 3;
pub const SECTIONS: usize = STATES + 1;

/// The places and weights of a Gauss sum from 0 to 1.
type GaussRule<const N: usize> = [(f64, f64); N];

/// The middle and the length of each section.
pub const SECTION_RULE: GaussRule<SECTIONS> = [
    (0.069_431_844_202_973_71, 0.173_927_422_568_726_93),
    (0.330_009_478_207_571_9, 0.326_072_577_431_273_07),
    (0.669_990_521_792_428_1, 0.326_072_577_431_273_07),
    (0.930_568_155_797_026_3, 0.173_927_422_568_726_93),
];

/// Where the charge is summed. Fewer points, or any at the ends, miss its steep fall at a saturated drain.
const CHARGE_RULE: GaussRule<5> = [
    (0.046_910_077_030_668, 0.118_463_442_528_094_54),
    (0.230_765_344_947_158_45, 0.239_314_335_249_683_23),
    (0.5, 0.284_444_444_444_444_44),
    (0.769_234_655_052_841_6, 0.239_314_335_249_683_23),
    (0.953_089_922_969_332, 0.118_463_442_528_094_54),
];

/// The place of each state between the sections.
const PLACES: [f64; STATES] = [SECTION_RULE[0].1, 0.5, 1.0 - SECTION_RULE[0].1];

/// The cubic that is 1 in the middle of one section, and 0 in those of the others.
const fn slope(section: usize, place: f64) -> f64 {
    let (mut product, mut other) = (1.0, 0);
    while other < SECTIONS {
        if other != section {
            product *= (place - SECTION_RULE[other].0) / (SECTION_RULE[section].0 - SECTION_RULE[other].0);
        }
        other += 1;
    }
    product
}

/// Each state's share of u at each point of `CHARGE_RULE`.
const SHAPES: [[f64; STATES]; 5] = {
    /// The integral of `slope`, by Simpson's rule, scaled to end at 1.
    const fn step(section: usize, place: f64) -> f64 {
        let sum = slope(section, 0.0) + 4.0 * slope(section, 0.5 * place) + slope(section, place);
        sum * place / (6.0 * SECTION_RULE[section].1)
    }

    let (mut shapes, mut index) = ([[0.0; STATES]; 5], 0);
    while index < 5 * STATES {
        let (point, state) = (index / STATES, index % STATES);
        shapes[point][state] = step(state, CHARGE_RULE[point].0) - step(state + 1, CHARGE_RULE[point].0);
        index += 1;
    }
    shapes
};

/// A value, with its derivatives by the states.
#[derive(Clone, Copy)]
pub struct Lagging<T> {
    pub value: T,
    pub slopes: [f64; STATES],
}

impl<T: Real> Lagging<T> {
    #[inline(always)]
    fn plus(mut self, weight: f64, other: Self) -> Self {
        self.value = self.value + other.value * weight;
        for state in 0..STATES {
            self.slopes[state] += weight * other.slopes[state];
        }
        self
    }

    #[inline(always)]
    fn times(mut self, factor: T) -> Self {
        self.value = self.value * factor;
        for state in 0..STATES {
            self.slopes[state] *= factor.value();
        }
        self
    }
}

/// The charges of the chain's inner nodes, and what the terminals hold beyond their quasi-static charges.
pub struct LineCharges<T> {
    pub states: [Lagging<T>; STATES],
    pub drain: Lagging<T>,
    pub gate: Lagging<T>,
    pub source: Lagging<T>,
}

/// The quasi-static channel.
struct Profile<T> {
    /// u at the source, and its rise to the drain.
    start: T,
    rise: T,
    /// q − p
    saturated: T,
}

impl<T: Real> Profile<T> {
    #[inline(always)]
    fn of(flow: &Flow<T>) -> Self {
        let speed = flow.zeta * flow.shortening * flow.s * flow.delta;
        let middle = (flow.qm - speed) / flow.slowing;
        let source = middle + flow.delta * 0.5;
        Self {
            start: source * (source * 0.5 + 1.0),
            rise: -(flow.delta * (middle + 1.0)),
            saturated: flow.qm - middle,
        }
    }

    #[inline(always)]
    fn u(&self, place: f64) -> T {
        self.start + self.rise * place
    }
}

/// p(u) and its slope. The polynomial dips below zero ahead of a fast edge. p is odd, so that such a dip holds as
/// little charge as the ripples above zero do, and the drain does not see the edge early.
#[inline(always)]
fn density<T: Real>(u: T) -> (T, f64) {
    let root = (1.0 + 2.0 * u.value().abs()).sqrt();
    (u.chain(2.0 * u.value() / (1.0 + root), root.recip()), root.recip())
}

impl Channel {
    /// The current per unit of u's slope.
    #[inline(always)]
    pub fn line_conductance<T: Real>(&self, flow: &Flow<T>) -> T {
        flow.conductance * flow.phie / flow.slowing
    }

    #[inline(always)]
    pub fn line_charges<T: Real>(&self, flow: &Flow<T>, states: [f64; STATES]) -> LineCharges<T> {
        let (profile, nothing) =
            (Profile::of(flow), Lagging { value: T::constant(0.0), slopes: [0.0; STATES] });
        let (mut moments, mut lag, mut drain) = ([nothing; STATES], nothing, nothing);
        for ((place, weight), shapes) in CHARGE_RULE.into_iter().zip(SHAPES) {
            let (u, departure) =
                (profile.u(place), shapes[0] * states[0] + shapes[1] * states[1] + shapes[2] * states[2]);
            let ((settled, _), (present, slope)) = (density(u), density(u + departure));
            let slopes = [slope * shapes[0], slope * shapes[1], slope * shapes[2]];
            let behind = Lagging { value: present - settled, slopes };
            (lag, drain) = (lag.plus(weight, behind), drain.plus(weight * place, behind));
            for state in 0..STATES {
                let whole = Lagging { value: present + profile.saturated, slopes };
                moments[state] = moments[state].plus(weight * shapes[state], whole);
            }
        }
        // What an inner node holds, the two ends do not.
        let mut source = lag.plus(-1.0, drain);
        for state in 0..STATES {
            drain = drain.plus(-PLACES[state], moments[state]);
            source = source.plus(PLACES[state] - 1.0, moments[state]);
        }
        // The saturated part of the length follows at once.
        let gate =
            self.charge_unit(flow, flow.inversion().0) * flow.undepleted * self.capacitance / flow.shortening;
        let channel = -(flow.n * gate);
        LineCharges {
            states: [moments[0].times(channel), moments[1].times(channel), moments[2].times(channel)],
            drain: drain.times(channel),
            gate: lag.times(gate),
            source: source.times(channel),
        }
    }

    /// The noise of each section, which at low frequencies adds up to `whole` in the drain.
    ///
    /// Each part of the channel's charge counts for a section as that section's slope weighs it. The sum runs evenly
    /// through the charge density, in which the place is a parabola, and so is exact.
    pub fn line_noise(&self, flow: &Flow<f64>, whole: f64) -> [f64; SECTIONS] {
        let (tilt, mean) = flow.profile();
        std::array::from_fn(|section| {
            let share = |(t, weight): (f64, f64)| {
                let (place, stretch) = (t * (1.0 + tilt - tilt * t), 1.0 + tilt - 2.0 * tilt * t);
                weight * stretch * slope(section, place) * (flow.qm + flow.delta * (0.5 - t) + NO_CHARGE)
            };
            let charge: f64 = CHARGE_RULE.map(share).iter().sum();
            whole * (charge.max(0.0) / (mean + NO_CHARGE)) / SECTION_RULE[section].1.square()
        })
    }
}
