//! Tunnelling from the gate to the source and to the drain: through each overlap, and through the channel's half
//! next to it.

use super::branch::{Branch, Depends, Spectrum};
use super::leak::{Leak, transparency};
use super::node::Node::*;
use super::part::{At, Carried, Controls, Density, Part, Reported, Site, reported};
use crate::math::Real;

/// The current density sags between the channel's ends, so in saturation their mean is too high by this share.
const SAG: f64 = 0.15;

#[derive(Clone, Copy, Debug, Default)]
pub struct GateTunnelling {
    /// jgc times half the gate's area.
    channel: f64,
    /// jgov·W
    overlap: f64,
    kgc: f64,
    /// 1/vtun²
    per_volt_squared: f64,
}

impl Part<2> for GateTunnelling {
    const BRANCHES: [Branch; 2] = [
        Branch::new(GI, SI).current(Depends::Bias).noise(c"shotgs", Spectrum::White),
        Branch::new(GI, DI).current(Depends::Bias).noise(c"shotgd", Spectrum::White),
    ];
    const OUTPUTS: &[Reported<Self>] = &[
        reported!(igs, "A", "Tunnelling from the gate to the source", |it, at, _| it.leaks(at)[0].current()),
        reported!(igd, "A", "Tunnelling from the gate to the drain", |it, at, _| it.leaks(at)[1].current()),
        reported!(igc, "A", "The part of igs and igd that passes the channel", |it, at, _| {
            Self { overlap: 0.0, ..*it }.leaks(at).map(Leak::current).iter().sum()
        }),
    ];

    fn new(&Site { instance, local, .. }: &Site<'_>) -> Self {
        Self {
            channel: 0.5 * instance.m * local.jgc * local.w * local.l,
            overlap: instance.m * local.jgov * local.w,
            kgc: local.kgc,
            per_volt_squared: local.vtun.powi(-2),
        }
    }

    fn live(&self, &Site { process, .. }: &Site<'_>) -> [bool; 2] {
        [process.card.jgc + process.card.jgov > 0.0; 2]
    }

    #[inline(always)]
    fn carry<T: Real>(&self, at: &At<'_, T>, _: Controls) -> [Carried<T>; 2] {
        let [source, drain] = self.leaks(at);
        [source.carried(), drain.carried()]
    }

    fn noise(&self, at: &At<'_, f64>, _: Controls) -> [Density; 2] {
        self.leaks(at).map(|leak| leak.noise(at))
    }
}

impl GateTunnelling {
    /// To the source and to the drain.
    #[inline(always)]
    fn leaks<T: Real>(&self, At { bias, flow, .. }: &At<'_, T>) -> [Leak<T>; 2] {
        let sag = flow.s * flow.delta / (flow.qh + 1.0) * (-SAG * self.channel) + self.channel;
        let per_charge = sag * flow.phie * (flow.oxide_voltage * self.kgc).positive_factor();
        let (mean, tilt) = (per_charge * flow.qm + self.overlap, per_charge * flow.delta * 0.5);
        [self.leak(bias.vg - bias.vs, mean + tilt), self.leak(bias.vg - bias.vd, mean - tilt)]
    }

    #[inline(always)]
    fn leak<T: Real>(&self, voltage: T, at_zero: T) -> Leak<T> {
        Leak { conductance: at_zero * transparency(voltage, self.per_volt_squared), voltage }
    }
}
