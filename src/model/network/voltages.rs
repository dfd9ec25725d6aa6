//! Where an evaluation reads its voltages.

use crate::model::bias::Bias;
use crate::model::branches::{Controls, Ends, MOST_CONTROLS, Node};

/// Real voltages, with the device's own signs.
pub trait Voltages {
    fn across(&self, ends: Ends) -> f64;

    /// With the signs of an NMOS.
    #[inline(always)]
    fn bias(&self, polarity: f64) -> Bias {
        let [drain, gate, source, bulk] = Node::INNER;
        Bias {
            vd: self.across((drain, bulk)),
            vg: self.across((gate, bulk)),
            vs: self.across((source, bulk)),
        }
        .scaled(polarity)
    }

    /// Each of a part's controls, times `sign`.
    #[inline(always)]
    fn controls(&self, declared: &[Ends], sign: f64) -> Controls {
        let mut controls = [0.0; MOST_CONTROLS];
        for (voltage, &ends) in controls.iter_mut().zip(declared) {
            *voltage = sign * self.across(ends);
        }
        controls
    }
}

/// No voltage across any resistance.
pub const NO_DROPS: &[f64; Node::COUNT] = &[0.0; Node::COUNT];

impl Voltages for [f64; Node::COUNT] {
    #[inline(always)]
    fn across(&self, (plus, minus): Ends) -> f64 {
        self[plus as usize] - self.get(minus as usize).copied().unwrap_or(0.0)
    }
}
