//! The module `acmos_ov`: the overlap alone, between a gate and a drain terminal.

use super::abi::ENTRY_REACTIVE;
use super::module::{HostNode, HostNoise, Module, NodePair};
use super::request::EvalRequest;
use crate::model::ParamError;
use crate::model::branches::{Density, Output};
use crate::model::network::operating_point::OVERLAP_OUTPUTS;
use crate::model::overlap::{Overlap, unselected_law};
use crate::model::params::{OverlapCard, OverlapInstance};
use std::ffi::CStr;
use std::mem::offset_of;

const G: usize = 0;
const D: usize = 1;

pub struct SharedByCapacitors {
    polarity: f64,
    overlap: Overlap,
}

#[repr(C)]
pub struct Capacitor {
    /// Of all `m` devices.
    width: f64,
    vdg: f64,
    capacitance: f64,
    gate_charge: f64,
    drain_charge: f64,
    no_currents: [f64; 2],
}

// SAFETY: the state is numbers alone, and the offsets are those of its fields.
unsafe impl Module for Capacitor {
    type Card = OverlapCard;
    type Instance = OverlapInstance;
    type Shared = SharedByCapacitors;
    type PerNode<T> = [T; 2];
    type PerEntry<T> = [T; 4];
    type PerReactiveEntry<T> = [T; 4];
    type PerCollapsible<T> = [T; 0];

    const NAME: &CStr = c"acmos_ov";
    const NODES: &[HostNode] = &[
        HostNode { name: c"g", charge_offset: Some(offset_of!(Self, gate_charge)) },
        HostNode { name: c"d", charge_offset: Some(offset_of!(Self, drain_charge)) },
    ];
    const TERMINALS: usize = 2;
    const CURRENTS_OFFSET: usize = offset_of!(Self, no_currents);
    const ENTRIES: &[(NodePair, u32)] = &[
        ((G, G), ENTRY_REACTIVE),
        ((G, D), ENTRY_REACTIVE),
        ((D, G), ENTRY_REACTIVE),
        ((D, D), ENTRY_REACTIVE),
    ];
    const COLLAPSIBLE: &[NodePair] = &[];
    const INPUTS: &[NodePair] = &[(D, G)];
    const NOISE: &[HostNoise] = &[];
    const OUTPUTS: &[Output] = OVERLAP_OUTPUTS;

    fn prepare(card: &OverlapCard) -> Result<Self::Shared, ParamError> {
        Ok(SharedByCapacitors {
            polarity: card.polarity()?,
            overlap: Overlap::new(card.laws()[card.ovmod as usize]),
        })
    }

    fn warning(card: &OverlapCard) -> Option<String> {
        unselected_law(&card.laws(), card.ovmod)
    }

    fn set_up(
        &mut self,
        _: &Self::Shared,
        instance: &OverlapInstance,
        _kelvin: f64,
    ) -> Result<(), ParamError> {
        self.width = instance.w * instance.m;
        Ok(())
    }

    fn is_collapsed(&self, _pair: usize) -> bool {
        false
    }

    fn evaluate(&mut self, shared: &Self::Shared, request: EvalRequest<'_, Self::PerNode<u32>>) -> u32 {
        self.vdg = request.voltage(D) - request.voltage(G);
        let (charge, capacitance) = shared.overlap.at::<f64>(shared.polarity * self.vdg);
        self.capacitance = self.width * capacitance;
        self.drain_charge = shared.polarity * self.width * charge;
        self.gate_charge = -self.drain_charge;
        0
    }

    fn jacobian<const RESISTIVE: bool, const REACTIVE: bool>(
        &self,
        alpha: f64,
        mut add: impl FnMut(usize, f64),
    ) {
        if REACTIVE {
            for (entry, sign) in [1.0, -1.0, -1.0, 1.0].into_iter().enumerate() {
                add(entry, sign * alpha * self.capacitance);
            }
        }
    }

    fn right_hand_side(&self, alpha: f64, mut add: impl FnMut(usize, f64)) {
        let current = alpha * self.capacitance * self.vdg;
        add(D, current);
        add(G, -current);
    }

    fn limiting_offset(&self, _node: usize) -> f64 {
        0.0
    }

    fn noise(&self, _: &Self::Shared, _put: impl FnMut(Density)) {}

    fn outputs(&self, _: &Self::Shared, values: &mut [f64]) {
        values.copy_from_slice(&[self.capacitance, self.gate_charge]);
    }
}
