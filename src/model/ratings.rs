//! The largest voltages that a card allows, and which of a device's voltages each one bounds.

use super::branches::{Ends, Node::*};
use super::network::Voltages;
use super::params::{Card, Instance};
use std::fmt;

/// A device at its rated supply stays silent, whatever the rounding of the solution.
const ROUNDING: f64 = 1e-5;

/// Which sign of a voltage counts, for an NMOS.
#[derive(Clone, Copy)]
enum Harmful {
    Either,
    Positive,
    Negative,
}

struct Stress {
    name: &'static str,
    ends: Ends,
    harmful: Harmful,
}

const fn stress(name: &'static str, ends: Ends, harmful: Harmful) -> Stress {
    Stress { name, ends, harmful }
}

/// The bulk reaches the oxide only in accumulation: a depletion layer or a channel screens it.
const OXIDE: &[Stress] = &[
    stress("Vgs", (GI, SI), Harmful::Either),
    stress("Vgd", (GI, DI), Harmful::Either),
    stress("Vgb", (GI, BI), Harmful::Negative),
];
const CHANNEL: &[Stress] = &[stress("Vds", (DI, SI), Harmful::Either)];
const JUNCTIONS: &[Stress] =
    &[stress("Vdb", (DI, BD), Harmful::Positive), stress("Vsb", (SI, BS), Harmful::Positive)];

const RATED: [(&str, &[Stress]); Ratings::COUNT] =
    [("voxmax", OXIDE), ("vdsmax", CHANNEL), ("vjmax", JUNCTIONS)];

#[derive(Clone, Copy, PartialEq)]
pub struct Ratings {
    /// In the order of `RATED`; 0 for none.
    pub limits: [f64; Self::COUNT],
    polarity: f64,
}

/// The worst voltage beyond one limit.
#[derive(Clone, Copy)]
pub struct Breach {
    voltage: (&'static str, f64),
    limit: (&'static str, f64),
}

pub type Breaches = [Option<Breach>; Ratings::COUNT];

impl Ratings {
    pub const COUNT: usize = 3;

    /// Nothing, if there is no limit or no device to pass one.
    pub fn new(card: &Card, instance: &Instance) -> Option<Self> {
        let (limits, polarity) = ([card.voxmax, card.vdsmax, card.vjmax], card.polarity().ok()?);
        (instance.m > 0.0 && limits != [0.0; _]).then_some(Self { limits, polarity })
    }

    #[inline(always)]
    pub fn breaches(&self, voltages: &impl Voltages) -> Breaches {
        let mut breaches = [None; _];
        for ((breach, (parameter, stresses)), limit) in breaches.iter_mut().zip(RATED).zip(self.limits) {
            let mut worst = if limit > 0.0 { limit * (1.0 + ROUNDING) } else { f64::INFINITY };
            for stress in stresses {
                let volts = voltages.across(stress.ends);
                let harm = match stress.harmful {
                    Harmful::Either => volts.abs(),
                    Harmful::Positive => self.polarity * volts,
                    Harmful::Negative => -self.polarity * volts,
                };
                if harm > worst {
                    worst = harm;
                    *breach = Some(Breach { voltage: (stress.name, volts), limit: (parameter, limit) });
                }
            }
        }
        breaches
    }
}

impl fmt::Display for Breach {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { voltage: (name, volts), limit: (parameter, limit) } = *self;
        let [volts, limit] = [volts, limit].map(six_digits);
        write!(f, "{name} = {volts} V is beyond {parameter} = {limit} V")
    }
}

/// Enough to show a voltage that is only just beyond its limit.
pub fn six_digits(value: f64) -> f64 {
    format!("{value:.5e}").parse().unwrap_or(value)
}
