//! The gate's capacitances outside the channel: both overlaps with their fringes, and that to the bulk.

use super::branch::{Branch, Depends};
use super::node::Node::*;
use super::part::{At, Carried, Controls, Part, Reported, Site, reported};
use crate::math::Real;
use crate::model::bias::Bias;
use crate::model::overlap::Overlap;

#[derive(Clone, Copy, Debug, Default)]
pub struct Overlaps {
    width: f64,
    /// Of each edge of the gate.
    fringe: f64,
    gate_bulk: f64,
}

impl Part<3> for Overlaps {
    const BRANCHES: [Branch; 3] = [
        Branch::new(DI, GI).charge(Depends::Bias),
        Branch::new(SI, GI).charge(Depends::Bias),
        Branch::new(GI, BI).charge(Depends::Bias),
    ];
    const OUTPUTS: &[Reported<Self>] = &[
        reported!(cgdol, "F", "Gate-drain overlap capacitance", |overlaps, at| {
            overlaps.capacitance(&at.process.drain_overlap, at.bias.vd - at.bias.vg)
        }),
        reported!(cgsol, "F", "Gate-source overlap capacitance", |overlaps, at| {
            overlaps.capacitance(&at.process.source_overlap, at.bias.vs - at.bias.vg)
        }),
        reported!(cgbol, "F", "Gate-bulk overlap capacitance", |overlaps, _| overlaps.gate_bulk),
    ];

    fn new(&Site { process, instance, local, .. }: &Site<'_>) -> Self {
        Self {
            width: instance.m * local.factov * local.w,
            fringe: instance.m * local.cfr * local.w,
            gate_bulk: instance.m * process.card.cgbo * local.l * instance.nf,
        }
    }

    fn live(&self, &Site { process, .. }: &Site<'_>) -> [bool; 3] {
        let is_live = |law: &Overlap| !law.is_absent() || self.fringe > 0.0;
        [is_live(&process.drain_overlap), is_live(&process.source_overlap), self.gate_bulk > 0.0]
    }

    #[inline(always)]
    fn carry<T: Real>(&self, at: &At<'_, T>, _: Controls) -> [Carried<T>; 3] {
        let Bias { vd, vg, vs } = at.bias;
        [
            Carried::charge(self.charge(&at.process.drain_overlap, vd - vg)),
            Carried::charge(self.charge(&at.process.source_overlap, vs - vg)),
            Carried::charge(vg * self.gate_bulk),
        ]
    }
}

impl Overlaps {
    /// The charge on the diffusion at its voltage against the gate.
    #[inline(always)]
    fn charge<T: Real>(&self, law: &Overlap, voltage: T) -> T {
        let (charge, capacitance) = law.at::<T>(voltage.value());
        voltage.chain(
            T::fma(self.width, charge, self.fringe * voltage.value()),
            T::fma(self.width, capacitance, self.fringe),
        )
    }

    pub(super) fn capacitance(&self, law: &Overlap, voltage: f64) -> f64 {
        self.width * law.capacitance(voltage) + self.fringe
    }
}
