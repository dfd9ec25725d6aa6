//! The channel's four quasi-static charges.

use super::current::{Channel, Flow, excess};
use crate::math::Real;

impl Channel {
    /// The charges in terminal order: the charge paper's (7), (10), (11) and (14).
    #[inline(always)]
    pub fn charges<T: Real>(&self, flow: &Flow<T>) -> [T; 4] {
        let (n, (qi, qo)) = (flow.n, flow.inversion());
        let unit = self.charge_unit(flow, qi);
        let channel = n * unit * -self.capacitance;
        let (mut inversion, mut odd) = (channel * qi, channel * qo);
        let mut qg = (unit * qi + flow.oxide_voltage) * self.capacitance;
        if self.kpoly > 0.0 {
            // What the channel loses, the gate loses; the bulk is screened from both.
            let kept = inversion * flow.undepleted;
            (qg, inversion, odd) = (qg + inversion - kept, kept, odd * flow.undepleted);
        }
        let mut charges = [inversion * 0.5 + odd, qg, inversion * 0.5 - odd, -(qg + inversion)];
        if self.transit > 0.0 {
            // Beyond pinch-off, the carriers' charge moves from the source towards the drain, and the gate mirrors half.
            let beyond = excess(flow.vds, self.saturation_voltage(flow.phie, flow.zeta, flow.qh));
            let quarter = flow.ids * beyond / (beyond + 1.0) * (0.25 * self.transit);
            let ([qd, qg, qs, qb], even) = (charges, quarter * flow.s);
            charges = [qd - quarter * 3.0 - even, qg + even * 2.0, qs + quarter * 3.0 - even, qb];
        }
        charges
    }

    /// The gate voltage that a unit of charge density stands for.
    #[inline(always)]
    pub(super) fn charge_unit<T: Real>(&self, flow: &Flow<T>, qi: T) -> T {
        if self.dvtq > 0.0 { flow.phie + T::constant(self.dvtq) / (qi + 0.4) } else { flow.phie }
    }
}

impl<T: Real> Flow<T> {
    /// qi, the mean charge density over the whole length, and qo, the odd part that tells the ends' shares apart.
    #[inline(always)]
    pub(super) fn inversion(&self) -> (T, T) {
        let Self { s, qm, delta, .. } = *self;
        let (f, mean) = self.profile();
        let lambda = self.shortening.recip();
        // ql − q̄, weighted by the saturated share of the length.
        let pinched = (qm - s * delta * 0.5 - mean) * (-lambda + 1.0);
        let qo = lambda * (lambda * delta * (f.square() * (1.0 / 60.0) - 1.0 / 12.0) + s * pinched * 0.5);
        (mean + pinched, qo)
    }

    /// F, the tilt of the charge along the unsaturated channel, and q̄, its mean.
    #[inline(always)]
    pub(super) fn profile(&self) -> (T, T) {
        let f = self.delta * self.slowing / (self.qm * 2.0 + 2.0);
        (f, self.qm + self.delta * f * (1.0 / 6.0))
    }
}
