//! The channel's four quasi-static charges.

use super::current::{Channel, Flow};
use crate::math::Real;

impl Channel {
    /// The charges in terminal order: the charge paper's (7), (10), (11) and (14).
    #[inline(always)]
    pub fn charges<T: Real>(&self, flow: &Flow<T>) -> [T; 4] {
        let Flow { n, phie, s, qm, delta, .. } = *flow;
        let (f, mean) = flow.profile();
        let lambda = flow.shortening.recip();
        // ql − q̄, weighted by the saturated share of the length.
        let pinched = (qm - s * delta * 0.5 - mean) * (-lambda + 1.0);
        let qi = mean + pinched;
        let qo = lambda * (lambda * delta * (f.square() * (1.0 / 60.0) - 1.0 / 12.0) + s * pinched * 0.5);

        let mut unit = phie;
        if self.dvtq > 0.0 {
            unit = phie + T::constant(self.dvtq) / (qi + 0.4);
        }
        let channel = n * unit * -self.capacitance;
        let (inversion, odd) = (channel * qi, channel * qo);
        let qg = (unit * qi + flow.oxide_voltage) * self.capacitance;
        [inversion * 0.5 + odd, qg, inversion * 0.5 - odd, -(qg + inversion)]
    }
}

impl<T: Real> Flow<T> {
    /// F, the tilt of the charge along the unsaturated channel, and q̄, its mean.
    #[inline(always)]
    pub(super) fn profile(&self) -> (T, T) {
        let f = self.delta * self.slowing / (self.qm * 2.0 + 2.0);
        (f, self.qm + self.delta * f * (1.0 / 6.0))
    }
}
