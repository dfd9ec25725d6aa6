//! The module `acmos_ov`: the overlap alone, between a gate and a drain terminal.

use super::abi::ENTRY_REACTIVE;
use super::module::{Module, Node, NoiseSource, Pair, Request};
use crate::model::ParamError;
use crate::model::operating_point::{OVERLAP_OUTPUTS, Output};
use crate::model::overlap::{Overlap, unselected_law};
use crate::model::params::{OverlapCard, OverlapInstance};
use std::ffi::CStr;
use std::mem::offset_of;

const G: usize = 0;
const D: usize = 1;

pub struct Shared {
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

impl Module for Capacitor {
    type Card = OverlapCard;
    type Instance = OverlapInstance;
    type Shared = Shared;
    type PerNode<T> = [T; 2];
    type PerEntry<T> = [T; 4];
    type PerReactiveEntry<T> = [T; 4];
    type PerCollapsible<T> = [T; 0];

    const NAME: &CStr = c"acmos_ov";
    const NODES: &[Node] = &[
        Node { name: c"g", charge_offset: Some(offset_of!(Self, gate_charge)) },
        Node { name: c"d", charge_offset: Some(offset_of!(Self, drain_charge)) },
    ];
    const TERMINALS: usize = 2;
    const CURRENTS_OFFSET: usize = offset_of!(Self, no_currents);
    const ENTRIES: &[(Pair, u32)] = &[
        ((G, G), ENTRY_REACTIVE),
        ((G, D), ENTRY_REACTIVE),
        ((D, G), ENTRY_REACTIVE),
        ((D, D), ENTRY_REACTIVE),
    ];
    const COLLAPSIBLE: &[Pair] = &[];
    const INPUTS: &[Pair] = &[(D, G)];
    const NOISE: &[NoiseSource] = &[];
    const OUTPUTS: &[Output] = OVERLAP_OUTPUTS;

    fn prepare(card: &OverlapCard) -> Result<Shared, ParamError> {
        Ok(Shared { polarity: card.polarity()?, overlap: Overlap::new(card.laws()[card.ovmod as usize]) })
    }

    fn warning(card: &OverlapCard) -> Option<String> {
        unselected_law(&card.laws(), card.ovmod)
    }

    fn set_up(&mut self, _: &Shared, instance: &OverlapInstance, _kelvin: f64) -> Result<(), ParamError> {
        self.width = instance.w * instance.m;
        Ok(())
    }

    fn is_collapsed(&self, _pair: usize) -> bool {
        false
    }

    fn evaluate(&mut self, shared: &Shared, request: Request<'_, Self>) -> u32 {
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

    fn noise(&self, _: &Shared, _put: impl FnMut(f64, f64)) {}

    fn outputs(&self, _: &Shared, values: &mut [f64]) {
        values.copy_from_slice(&[self.capacitance, self.gate_charge]);
    }
}
