//! Gate-induced drain and source leakage: tunnelling between the bands under each overlap, into the bulk.

use super::branch::{Branch, Depends, Spectrum};
use super::leak::{Leak, NO_VOLTAGE};
use super::node::Node::*;
use super::part::{At, Carried, Controls, Density, Part, Reported, Site, reported};
use crate::math::Real;

/// The width over which the voltage that bends the bands is floored at 0.
const ONSET: f64 = 0.1;

#[derive(Clone, Copy, Debug, Default)]
pub struct Gidl {
    /// jgidl·W
    conductance: f64,
    vgidl: f64,
    vfbgidl: f64,
    /// 1 + kgidl
    of_diffusion: f64,
}

impl Part<2> for Gidl {
    const BRANCHES: [Branch; 2] = [
        Branch::new(DI, BI).current(Depends::Bias).noise(c"shotgidl", Spectrum::White),
        Branch::new(SI, BI).current(Depends::Bias).noise(c"shotgisl", Spectrum::White),
    ];
    const OUTPUTS: &[Reported<Self>] = &[
        reported!(igidl, "A", "Gate-induced leakage from the drain to the bulk", |it, at, _| {
            it.leak(at.bias.vd, at.bias.vg).current()
        }),
        reported!(igisl, "A", "Gate-induced leakage from the source to the bulk", |it, at, _| {
            it.leak(at.bias.vs, at.bias.vg).current()
        }),
    ];

    fn new(&Site { instance, local, .. }: &Site<'_>) -> Self {
        Self {
            conductance: instance.m * local.jgidl * local.w,
            vgidl: local.vgidl,
            vfbgidl: local.vfbgidl,
            of_diffusion: 1.0 + local.kgidl,
        }
    }

    fn live(&self, &Site { process, .. }: &Site<'_>) -> [bool; 2] {
        [process.card.jgidl > 0.0; 2]
    }

    #[inline(always)]
    fn carry<T: Real>(&self, At { bias, .. }: &At<'_, T>, _: Controls) -> [Carried<T>; 2] {
        [self.leak(bias.vd, bias.vg).carried(), self.leak(bias.vs, bias.vg).carried()]
    }

    fn noise(&self, at: &At<'_, f64>, _: Controls) -> [Density; 2] {
        [at.bias.vd, at.bias.vs].map(|diffusion| self.leak(diffusion, at.bias.vg).noise(at))
    }
}

impl Gidl {
    #[inline(always)]
    fn leak<T: Real>(&self, diffusion: T, gate: T) -> Leak<T> {
        let bending = (diffusion * self.of_diffusion - gate - self.vfbgidl).positive_part(ONSET);
        let exponent = -self.vgidl / (bending.value() + NO_VOLTAGE);
        let rate = self.conductance * T::constant(exponent).exp().value();
        Leak::along(diffusion, bending.chain(rate * bending.value(), rate * (1.0 - exponent)))
    }
}
