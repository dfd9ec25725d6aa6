//! The rounded knee of the output curves.

use crate::math::Real;
use crate::model::params::Local;

/// Keeps y¹⁶ finite on the wildest card.
const FARTHEST: f64 = 1e30;

/// Holds the channel's share of Vds back as it nears the knee, and lets it creep on beyond.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Knee {
    pub kknee: f64,
    pub nknee: f64,
    /// The coefficients of y⁴, and of y² and y⁶.
    middle: f64,
    outer: f64,
}

impl Knee {
    pub fn new(&Local { kknee, nknee, sknee, .. }: &Local) -> Self {
        Self { kknee, nknee, middle: 6.0 * sknee, outer: 4.0 * sknee.powi(3) }
    }

    /// The share at y times the knee's voltage. It is (1 + |y|^m)^(−1/m) with m from 16 to about 2 as `sknee`
    /// goes from 0 to 1, but with even powers alone, which keeps it smooth at 0.
    #[inline(always)]
    pub fn share<T: Real>(&self, y: T) -> T {
        let y2 = y.value().square().min(FARTHEST);
        let (y4, y6) = (y2 * y2, y2 * y2 * y2);
        let y8 = y4 * y4;
        let root = (1.0 + y8) + (self.middle * y4 + self.outer * (y2 + y6));
        let whole = root * root - 2.0 * y8;
        // Both by y².
        let root_slope = 4.0 * y6 + 2.0 * self.middle * y2 + self.outer * (1.0 + 3.0 * y4);
        let whole_slope = 2.0 * root * root_slope - 8.0 * y6;
        let per_whole = whole.recip();
        let share = per_whole.fourth_root().fourth_root();
        y.chain(share, -0.125 * y.value() * whole_slope * per_whole * share)
    }
}
