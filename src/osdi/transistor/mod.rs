//! The module `acmos`: a [`Device`] between the host's nodes.

mod evaluate;
mod topology;

use super::module::{Module, Node, NoiseSource, Pair, Request};
use crate::model::operating_point::{OUTPUTS, Output};
use crate::model::overlap::unselected_law;
use crate::model::{Bias, Card, Device, GATE, Instance, ParamError, Process, noise};
use std::ffi::CStr;
use std::mem::offset_of;
use topology::*;

/// The conductance that measures the channel's noise current, per device. Its value cancels; a small one
/// keeps a start from inconsistent initial voltages from putting charge on the gate.
const NOISE_SENSE: f64 = 1e-6;

pub struct Shared {
    process: Process,
    use_avx2: bool,
}

/// Arrays of four are in terminal order and belong to the inner nodes.
#[repr(C)]
pub struct Transistor {
    /// Where the model was last evaluated, and how far that is from the host's solution.
    bias: Bias,
    offset: Bias,
    /// The gmin of that evaluation.
    gmin: f64,
    last: Last,
    /// Whether any branch is not collapsed, and whether the noise branch is among them.
    has_branches: bool,
    senses_noise: bool,
    gate_conductance: f64,
    currents: [f64; NODE_COUNT],
    charges: [f64; 4],
    /// Without the branches, except that the gate's share is the bias dependence of its conductance.
    resistive: Rows,
    reactive: Rows,
    /// The drain's and the gate's charge per volt across the noise branch. The source's balances them.
    noise_coupling: [f64; 2],
    device: Device,
}

/// What the last evaluation was.
#[derive(Clone, Copy, PartialEq)]
#[repr(u8)]
enum Last {
    /// There was none since setup.
    Nothing = 0,
    /// The currents and charges are those at `bias`, short of the host's solution.
    Limited,
    /// The currents and charges are those at the host's solution.
    Exact,
}

/// The tangent of the four currents, or of the four charges. A row holds the slopes by the drain, gate and
/// source voltages, then J·x − f or C·x. The slope by the bulk's voltage is minus the sum of the others.
type Rows = [[f64; 4]; 4];
const RIGHT_HAND_SIDE: usize = 3;

impl Transistor {
    /// Of `BRANCHES`; 0 where collapsed.
    #[inline(always)]
    fn conductances(&self) -> [f64; 5] {
        let [drain, _, source, bulk] = self.device.conductances;
        let sense = if self.senses_noise { NOISE_SENSE * self.device.m } else { 0.0 };
        [drain, self.gate_conductance, source, bulk, sense]
    }

    /// The bias that the currents and charges belong to.
    fn present_bias(&self) -> Bias {
        if self.last == Last::Exact { self.bias - self.offset } else { self.bias }
    }
}

const fn node(name: &'static CStr, inner_of: Option<usize>) -> Node {
    let charge_offset = match inner_of {
        Some(terminal) => Some(offset_of!(Transistor, charges) + terminal * size_of::<f64>()),
        None => None,
    };
    Node { name, charge_offset }
}

impl Module for Transistor {
    type Card = Card;
    type Instance = Instance;
    type Shared = Shared;
    type PerNode<T> = [T; NODE_COUNT];
    type PerEntry<T> = [T; ENTRIES.len()];
    type PerReactiveEntry<T> = [T; REACTIVE_COUNT];
    type PerCollapsible<T> = [T; COLLAPSIBLE.len()];

    const NAME: &CStr = c"acmos";
    const NODES: &[Node] = &[
        node(c"d", None),
        node(c"g", None),
        node(c"s", None),
        node(c"b", None),
        node(c"gi", Some(G)),
        node(c"bi", Some(B)),
        node(c"di", Some(D)),
        node(c"si", Some(S)),
        node(c"ni", None),
    ];
    const TERMINALS: usize = 4;
    const CURRENTS_OFFSET: usize = offset_of!(Self, currents);
    const ENTRIES: &[(Pair, u32)] = &ENTRIES;
    const COLLAPSIBLE: &[Pair] = &COLLAPSIBLE;
    const INPUTS: &[Pair] = &INPUTS;
    const NOISE: &[NoiseSource] = &NOISE;
    const OUTPUTS: &[Output] = OUTPUTS;

    fn prepare(card: &Card) -> Result<Shared, ParamError> {
        Ok(Shared { process: Process::new(card)?, use_avx2: evaluate::can_use_avx2() })
    }

    fn warning(card: &Card) -> Option<String> {
        unselected_law(&card.drain_laws(), card.ovmod)
    }

    fn set_up(&mut self, shared: &Shared, instance: &Instance, kelvin: f64) -> Result<(), ParamError> {
        self.device = Device::new(&shared.process, instance, kelvin)?;
        self.gate_conductance = self.device.conductances[GATE];
        self.senses_noise = shared.process.card.ignmod == noise::CORRELATED && instance.m > 0.0;
        self.has_branches = self.conductances() != [0.0; 5];
        self.currents = [0.0; NODE_COUNT];
        self.last = Last::Nothing;
        Ok(())
    }

    fn is_collapsed(&self, pair: usize) -> bool {
        self.conductances()[pair] == 0.0
    }

    #[inline(always)]
    fn evaluate(&mut self, shared: &Shared, request: Request<'_, Self>) -> u32 {
        self.evaluate_fastest(shared, request)
    }

    #[inline(always)]
    fn jacobian<const RESISTIVE: bool, const REACTIVE: bool>(
        &self,
        alpha: f64,
        mut add: impl FnMut(usize, f64),
    ) {
        for (terminal, row) in INNER.into_iter().enumerate() {
            let slope = |column: usize| match (RESISTIVE, REACTIVE) {
                (true, true) => self.resistive[terminal][column] + alpha * self.reactive[terminal][column],
                (true, false) => self.resistive[terminal][column],
                (false, _) => alpha * self.reactive[terminal][column],
            };
            add_row(&mut add, row, [slope(0), slope(1), slope(2)]);
        }
        if REACTIVE && self.senses_noise {
            let [drain, gate] = self.noise_coupling;
            for (row, coupling) in [(DI, drain), (GI, gate), (SI, -(drain + gate))] {
                add(ENTRY[row][NI], alpha * coupling);
                add(ENTRY[row][SI], -alpha * coupling);
            }
        }
        if !RESISTIVE || !self.has_branches {
            return;
        }
        for_each_branch(self.conductances(), |outer, inner, conductance| {
            add(ENTRY[outer][outer], conductance);
            add(ENTRY[outer][inner], -conductance);
            add(ENTRY[inner][outer], -conductance);
            add(ENTRY[inner][inner], conductance);
        });
        if self.device.has_nqs() {
            let [drain, gate, source, _] = self.resistive[GATE];
            add_row(&mut add, G, [-drain, -gate, -source]);
        }
    }

    #[inline(always)]
    fn right_hand_side(&self, alpha: f64, mut add: impl FnMut(usize, f64)) {
        for (terminal, node) in INNER.into_iter().enumerate() {
            add(
                node,
                self.resistive[terminal][RIGHT_HAND_SIDE] + alpha * self.reactive[terminal][RIGHT_HAND_SIDE],
            );
        }
        if self.device.has_nqs() {
            add(G, -self.resistive[GATE][RIGHT_HAND_SIDE]);
        }
    }

    /// The branches are linear and never limited, so the node outside each moves with its inner one.
    fn limiting_offset(&self, node: usize) -> f64 {
        if self.last != Last::Limited {
            return 0.0;
        }
        self.device.polarity
            * match node {
                D | DI => self.offset.vd,
                G | GI => self.offset.vg,
                S | SI | NI => self.offset.vs,
                _ => 0.0,
            }
    }

    fn noise(&self, shared: &Shared, mut put: impl FnMut(f64, f64)) {
        let noise = self.device.noise(&shared.process, self.present_bias());
        put(0.0, 0.0);
        put(noise.thermal, 0.0);
        put(noise.flicker, shared.process.card.ef);
        put(noise.induced_gate_source, -2.0);
        put(noise.induced_gate_drain, -2.0);
        for density in noise.resistors.into_iter().chain([noise.drain_shot, noise.source_shot]) {
            put(density, 0.0);
        }
    }

    fn outputs(&self, shared: &Shared, values: &mut [f64]) {
        values.copy_from_slice(&self.device.operating_point(&shared.process, self.present_bias()));
    }
}

/// A row's entries in the four inner columns, from its slopes by the drain, gate and source voltages.
#[inline(always)]
fn add_row(add: &mut impl FnMut(usize, f64), row: usize, [drain, gate, source]: [f64; 3]) {
    add(ENTRY[row][DI], drain);
    add(ENTRY[row][GI], gate);
    add(ENTRY[row][SI], source);
    add(ENTRY[row][BI], -(drain + gate + source));
}
