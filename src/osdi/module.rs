//! What a module supplies to the generic ABI code, and the memory that the host keeps for it.

use super::host::Remembered;
use super::request::EvalRequest;
use super::slots::Slots;
use super::watch::{HostHabits, Watch};
use crate::model::ParamError;
use crate::model::branches::{Density, Output};
use crate::model::params::Params;
use crate::model::ratings::{Breaches, Ratings};
use std::ffi::{CStr, c_void};
use std::mem::MaybeUninit;
use std::ops::Range;

pub const MOST_STATES: usize = 10;

/// The second may be `OSDI_NONE`, for ground.
pub type NodePair = (usize, usize);

#[derive(Clone, Copy)]
pub struct HostNode {
    pub name: &'static CStr,
    /// Where in the module's state its charge is, if it can hold any. Each such node costs the host time.
    pub charge_offset: Option<usize>,
}

#[derive(Clone, Copy)]
pub struct HostNoise {
    pub name: &'static CStr,
    pub nodes: NodePair,
    pub white: bool,
}

/// The state of one instance.
///
/// # Safety
/// All zeros must be a valid value, each offset must be that of an `f64` in the state, and `noise` must give one
/// density for each of `NOISE`.
pub unsafe trait Module: Sized {
    type Card: Params;
    type Instance: Params;
    /// What the instances of a card share. It must own no heap memory.
    type Shared;
    type PerNode<T>: AsRef<[T]>;
    type PerEntry<T>: AsRef<[T]>;
    type PerReactiveEntry<T>: AsRef<[T]>;
    type PerCollapsible<T>: AsRef<[T]> + AsMut<[T]>;

    /// The bytes of the state that the evaluation of a common card touches.
    const BUSY: &'static [Range<usize>] = &[];
    const NAME: &'static CStr;
    /// The terminals come first.
    const NODES: &'static [HostNode];
    const TERMINALS: usize;
    /// Where in the state the nodes' currents are, one after another.
    const CURRENTS_OFFSET: usize;
    /// Row, column and `ENTRY_` flags. The reactive entries come first.
    const ENTRIES: &'static [(NodePair, u32)];
    const COLLAPSIBLE: &'static [NodePair];
    /// The voltages that the module depends on.
    const INPUTS: &'static [NodePair];
    const NOISE: &'static [HostNoise];
    const OUTPUTS: &'static [Output];

    fn prepare(card: &Self::Card) -> Result<Self::Shared, ParamError>;

    fn warning(card: &Self::Card) -> Option<String>;

    /// The card as a host reads it back, with the defaults that follow from other values.
    fn card_in_force(card: &Self::Card) -> Self::Card {
        card.clone()
    }

    fn instance_in_force(_: &Self::Shared, instance: &Self::Instance, _kelvin: f64) -> Self::Instance {
        instance.clone()
    }

    /// For each of up to eight kinds, what an instance line asks for in vain.
    fn ignored(_: &Self::Shared, _: &Self::Instance) -> impl IntoIterator<Item = Option<&'static str>> {
        None
    }

    /// The voltage limits, if the instance has any.
    fn ratings(_: &Self::Shared, _: &Self::Instance) -> Option<Ratings> {
        None
    }

    fn breaches(_: &Ratings, _: EvalRequest<'_, Self::PerNode<u32>>) -> Breaches {
        [None; _]
    }

    fn set_up(
        &mut self,
        shared: &Self::Shared,
        instance: &Self::Instance,
        kelvin: f64,
    ) -> Result<(), ParamError>;

    fn is_collapsed(&self, pair: usize) -> bool;

    /// Evaluates at the host's solution, and returns the `EVAL_` flags.
    fn evaluate(&mut self, shared: &Self::Shared, request: EvalRequest<'_, Self::PerNode<u32>>) -> u32;

    /// Hands `add` the entries of J + alpha·C, or of either part. An entry may come more than once.
    fn jacobian<const RESISTIVE: bool, const REACTIVE: bool>(&self, alpha: f64, add: impl FnMut(usize, f64));

    /// Hands `add` the nodes' shares of J·x − f + alpha·C·x, at the voltages of the last evaluation.
    fn right_hand_side(&self, alpha: f64, add: impl FnMut(usize, f64));

    /// How far limiting moved a node from the host's solution.
    fn limiting_offset(&self, node: usize) -> f64;

    fn noise(&self, shared: &Self::Shared, put: impl FnMut(Density));

    fn outputs(&self, shared: &Self::Shared, values: &mut [f64]);
}

/// Whether the last setup succeeded.
#[derive(Clone, Copy, PartialEq)]
#[repr(u8)]
pub enum Readiness {
    /// Not set up, or changed since it failed.
    New = 0,
    Ready,
    /// The reason is logged already.
    Failed,
}

/// Whether the host's nodes are those that the instance needs. A host collapses nodes when it starts an analysis,
/// but not when it resumes one.
#[derive(Clone, Copy, PartialEq)]
#[repr(u8)]
pub enum Wiring {
    Right = 0,
    /// The last setup asked for other nodes than the one before.
    Doubtful,
    /// A parameter was written, and no setup has followed: ngspice runs none when it resumes after `alter`.
    Altered,
    /// The reason is logged already.
    Wrong,
}

#[repr(C, align(16))]
pub struct ModelData<M: Module> {
    pub status: Readiness,
    /// Whether any setup has succeeded, so that the host may have connected the card's instances.
    pub has_been_ready: bool,
    /// Whether the card's warning is logged already.
    pub warned: bool,
    /// A bit for each kind of `Module::ignored` that is logged already.
    pub ignored: u8,
    /// ngspice calls `access` anew for every read of an output, and reads the descriptor anew in every pass.
    pub host_is_ngspice: bool,
    pub gmin: Remembered,
    /// Valid while `status` is `Ready`.
    pub shared: MaybeUninit<M::Shared>,
    pub card: Slots<M::Card>,
    /// Instance parameters that stand on the model card.
    pub instance_defaults: Slots<M::Instance>,
    pub habits: HostHabits,
}

/// What an evaluation touches comes first, to share cache lines.
#[repr(C, align(16))]
pub struct InstanceData<M: Module> {
    /// Null until the host reads an output; see `sheets`.
    pub sheet: *mut f64,
    /// Null without a voltage limit.
    pub watch: *const Watch,
    pub status: Readiness,
    pub sheet_is_current: bool,
    /// Whether any setup has failed, so that the host may have left the instance unconnected.
    pub has_failed: bool,
    pub wiring: Wiring,
    /// Here it fills what would be padding.
    pub collapsed: M::PerCollapsible<bool>,
    pub nodes: M::PerNode<u32>,
    pub state: M,
    pub resistive: M::PerEntry<*mut f64>,
    pub reactive: M::PerReactiveEntry<*mut f64>,
    pub params: Slots<M::Instance>,
    /// The circuit's temperature at the last setup.
    pub kelvin: f64,
    /// Room for the host to number the states of `charge_slots`.
    pub states: [u32; MOST_STATES],
}

impl<M: Module> InstanceData<M> {
    /// Whether the host has given the instance its places in a matrix.
    #[inline(always)]
    pub fn is_connected(&self) -> bool {
        !self.resistive.as_ref()[0].is_null() || !self.reactive.as_ref()[0].is_null()
    }
}

/// The instance and what it shares with its card's others, if both are set up.
///
/// ngspice honours only one object's setup result. It evaluates and loads the other failed ones all the
/// same, with null matrix pointers, so every entry point goes through this check. A temperature sweep can
/// even make such an instance ready without connecting it.
#[inline(always)]
pub unsafe fn ready<'a, M: Module>(
    instance: *mut c_void,
    model: *mut c_void,
) -> Option<(&'a mut InstanceData<M>, &'a M::Shared)> {
    // SAFETY: the host passes this module's memory, and `shared` is written before `Ready` is.
    unsafe {
        let (instance, model) =
            (instance.cast::<InstanceData<M>>().as_mut()?, model.cast::<ModelData<M>>().as_ref()?);
        (instance.status == Readiness::Ready
            && model.status == Readiness::Ready
            && (!instance.has_failed || instance.is_connected()))
        .then(|| (instance, model.shared.assume_init_ref()))
    }
}
