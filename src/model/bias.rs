//! The terminals, and the three voltages that control the channel.

use crate::math::{Dual, Lanes};

/// Positions of the terminals in every array of four, and in the lanes of every gradient.
pub const DRAIN: usize = 0;
pub const GATE: usize = 1;
pub const SOURCE: usize = 2;
pub const BULK: usize = 3;

/// Drain, gate and source voltages against the bulk, with the signs of an NMOS.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Bias<T = f64> {
    pub vd: T,
    pub vg: T,
    pub vs: T,
}

impl std::ops::Sub for Bias {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { vd: self.vd - other.vd, vg: self.vg - other.vg, vs: self.vs - other.vs }
    }
}

impl Bias {
    /// The sum of the three magnitudes.
    #[inline(always)]
    pub fn distance(self) -> f64 {
        self.vd.abs() + self.vg.abs() + self.vs.abs()
    }

    #[inline(always)]
    pub fn scaled(self, factor: f64) -> Self {
        Self { vd: factor * self.vd, vg: factor * self.vg, vs: factor * self.vs }
    }

    /// The same voltages, each with its derivatives by the four terminal voltages.
    #[inline(always)]
    pub fn with_gradients<L: Lanes>(self) -> Bias<Dual<L>> {
        Bias {
            vd: Dual::new(self.vd, [1.0, 0.0, 0.0, -1.0]),
            vg: Dual::new(self.vg, [0.0, 1.0, 0.0, -1.0]),
            vs: Dual::new(self.vs, [0.0, 0.0, 1.0, -1.0]),
        }
    }
}
