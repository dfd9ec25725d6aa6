//! Tunnelling between the gate and the bulk: in accumulation, and out of the valence band in strong inversion.

use super::branch::{Branch, Depends, Spectrum};
use super::leak::{Leak, transparency};
use super::node::Node::*;
use super::part::{At, Carried, Controls, Density, Part, Reported, Site, reported};
use crate::math::Real;

/// The width of both onsets, in volts across the oxide.
const ONSET: f64 = 0.05;

#[derive(Clone, Copy, Debug, Default)]
pub struct BulkTunnelling {
    /// jgb and jgv, times the gate's area.
    accumulation: f64,
    valence: f64,
    vgv: f64,
    /// 1/vtun²
    per_volt_squared: f64,
}

impl Part<1> for BulkTunnelling {
    const BRANCHES: [Branch; 1] =
        [Branch::new(GI, BI).current(Depends::Bias).noise(c"shotgb", Spectrum::White)];
    const OUTPUTS: &[Reported<Self>] =
        &[reported!(igb, "A", "Tunnelling from the gate to the bulk", |it, at, _| it.leak(at).current())];

    fn new(&Site { instance, local, .. }: &Site<'_>) -> Self {
        let area = instance.m * local.w * local.l;
        Self {
            accumulation: area * local.jgb,
            valence: area * local.jgv,
            vgv: local.vgv,
            per_volt_squared: local.vtun.powi(-2),
        }
    }

    fn live(&self, &Site { process, .. }: &Site<'_>) -> [bool; 1] {
        [process.card.jgb + process.card.jgv > 0.0]
    }

    #[inline(always)]
    fn carry<T: Real>(&self, at: &At<'_, T>, _: Controls) -> [Carried<T>; 1] {
        [self.leak(at).carried()]
    }

    fn noise(&self, at: &At<'_, f64>, _: Controls) -> [Density; 1] {
        [self.leak(at).noise(at)]
    }
}

impl BulkTunnelling {
    #[inline(always)]
    fn leak<T: Real>(&self, At { bias, flow, .. }: &At<'_, T>) -> Leak<T> {
        let oxide = flow.oxide_voltage + flow.phie * flow.qm;
        let supply = (-oxide).positive_part(ONSET).square() * self.accumulation
            + (oxide - self.vgv).positive_part(ONSET).square() * self.valence;
        Leak::along(bias.vg, supply * transparency(oxide, self.per_volt_squared))
    }
}
