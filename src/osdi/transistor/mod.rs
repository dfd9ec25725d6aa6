//! The module `acmos`: the device's network between the host's nodes.

mod state;
mod tables;

pub use state::Transistor;

#[cfg(target_arch = "x86_64")]
use super::avx2::Avx2Cpu;
use super::kernel::Kernel;
use super::module::{HostNode, HostNoise, Module, NodePair};
use super::request::EvalRequest;
use crate::model::branches::{Density, Node, Output};
use crate::model::network::layout;
use crate::model::network::operating_point::OUTPUTS;
use crate::model::overlap::unselected_law;
use crate::model::ratings::{Breaches, Ratings};
use crate::model::{Card, Device, Instance, ParamError, Process};
use state::Step;
use std::ffi::CStr;
use std::ops::Range;
use tables::*;

pub struct SharedByTransistors {
    process: Process,
    #[cfg(target_arch = "x86_64")]
    avx2: Option<Avx2Cpu>,
}

impl SharedByTransistors {
    /// With the fastest code that this CPU runs.
    #[inline(always)]
    fn run<A, B>(&self, kernel: &mut impl Kernel<A, B>, a: A, b: B) -> u32 {
        #[cfg(target_arch = "x86_64")]
        if let Some(cpu) = self.avx2 {
            return cpu.run(kernel, a, b);
        }
        kernel.run_portable(a, b)
    }
}

#[cfg(not(osdi_0_3))]
impl Transistor {
    pub const OPTIONAL_CHARGES: usize = layout::CHARGE_ROWS.len - layout::BLOCK;

    /// A bit for each node that holds charge in this instance.
    pub fn charged_nodes(&self) -> u64 {
        let rows = const { &layout::CHARGE_ROWS }.iter();
        let needed =
            rows.enumerate().filter(|(row, it)| *row < layout::BLOCK || self.device.live.meets(it.users));
        needed.map(|(_, it)| 1 << it.node as u32).sum()
    }
}

// SAFETY: the state is numbers alone, and the offsets are those of its fields.
unsafe impl Module for Transistor {
    type Card = Card;
    type Instance = Instance;
    type Shared = SharedByTransistors;
    type PerNode<T> = [T; Node::COUNT];
    type PerEntry<T> = [T; ENTRIES.len()];
    type PerReactiveEntry<T> = [T; REACTIVE_COUNT];
    type PerCollapsible<T> = [T; COLLAPSIBLE.len()];

    const BUSY: &[Range<usize>] = &Self::BUSY;
    const NAME: &CStr = c"acmos";
    const NODES: &[HostNode] = &NODES;
    const TERMINALS: usize = Node::TERMINALS;
    const CURRENTS_OFFSET: usize = Self::CURRENTS_OFFSET;
    const ENTRIES: &[(NodePair, u32)] = &ENTRIES;
    const COLLAPSIBLE: &[NodePair] = &COLLAPSIBLE;
    const INPUTS: &[NodePair] = &INPUTS;
    const NOISE: &[HostNoise] = &NOISE;
    const OUTPUTS: &[Output] = OUTPUTS;

    fn prepare(card: &Card) -> Result<Self::Shared, ParamError> {
        Ok(SharedByTransistors {
            process: Process::new(card)?,
            #[cfg(target_arch = "x86_64")]
            avx2: Avx2Cpu::detect(),
        })
    }

    fn warning(card: &Card) -> Option<String> {
        unselected_law(&card.drain_laws(), card.ovmod)
    }

    fn card_in_force(card: &Card) -> Card {
        card.in_force()
    }

    fn instance_in_force(shared: &Self::Shared, instance: &Instance, kelvin: f64) -> Instance {
        instance.in_force(&shared.process.card, kelvin)
    }

    fn ignored(shared: &Self::Shared, instance: &Instance) -> impl IntoIterator<Item = Option<&'static str>> {
        instance.ignored(&shared.process.card)
    }

    fn ratings(shared: &Self::Shared, instance: &Instance) -> Option<Ratings> {
        Ratings::new(&shared.process.card, instance)
    }

    #[inline(always)]
    fn breaches(ratings: &Ratings, request: EvalRequest<'_, Self::PerNode<u32>>) -> Breaches {
        ratings.breaches(&request)
    }

    fn set_up(&mut self, shared: &Self::Shared, instance: &Instance, kelvin: f64) -> Result<(), ParamError> {
        self.replace_device(Device::new(&shared.process, instance, kelvin)?);
        Ok(())
    }

    fn is_collapsed(&self, pair: usize) -> bool {
        !self.device.live.meets(const { &layout::COLLAPSIBLE }.at(pair).alone)
    }

    #[inline(always)]
    fn evaluate(&mut self, shared: &Self::Shared, request: EvalRequest<'_, Self::PerNode<u32>>) -> u32 {
        if self.device.live.meets(layout::FURTHER) {
            shared.run(self, Step::<true>(&shared.process), request)
        } else {
            shared.run(self, Step::<false>(&shared.process), request)
        }
    }

    #[inline(always)]
    fn jacobian<const RESISTIVE: bool, const REACTIVE: bool>(
        &self,
        alpha: f64,
        mut add: impl FnMut(usize, f64),
    ) {
        self.tangent.jacobian::<RESISTIVE, REACTIVE>(
            self.device.live,
            alpha,
            #[inline(always)]
            |row, column, value| add(ENTRY[row as usize][column as usize], value),
        );
    }

    #[inline(always)]
    fn right_hand_side(&self, alpha: f64, mut add: impl FnMut(usize, f64)) {
        self.tangent.right_hand_side(self.device.live, alpha, |node, value| add(node as usize, value));
    }

    fn limiting_offset(&self, node: usize) -> f64 {
        self.limited_by(Node::ALL[node])
    }

    fn noise(&self, shared: &Self::Shared, mut put: impl FnMut(Density)) {
        put(Density::NONE);
        self.device.noise(&shared.process, self.present_bias(), &self.tangent, put);
    }

    fn outputs(&self, shared: &Self::Shared, values: &mut [f64]) {
        let mut places = values.iter_mut();
        let put = |value| places.next().into_iter().for_each(|place| *place = value);
        self.device.operating_point(&shared.process, self.present_bias(), &self.tangent, put);
    }
}
