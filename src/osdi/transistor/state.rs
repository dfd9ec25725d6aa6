//! One instance of `acmos` through Newton's iterations: where to evaluate it, and whether it needs that at all.

use crate::math::Lanes;
use crate::model::branches::{Ends, Node};
use crate::model::network::layout::{FURTHER, RESTING};
use crate::model::network::limiting::FreeStep;
use crate::model::network::{Tangent, Voltages};
use crate::model::{Bias, Device, Process};
use crate::osdi::abi::*;
use crate::osdi::kernel::Kernel;
use crate::osdi::request::EvalRequest;
use std::mem::offset_of;
use std::ops::Range;

/// Within this many volts of the last evaluation, a Newton iteration follows that evaluation's tangent.
/// The error is of second order: (1 nV/φt)²/2, or 7e-16 of a current in weak inversion.
const AT_REST: f64 = 1e-9;

/// A host accepts a time step once the voltages move by a small share of themselves, and loses the charge of that last
/// move. A state of the channel is a small difference of large numbers, so the iteration goes on until their
/// capacitances change by less than this share.
const NEARLY_LINEAR: f64 = 0.02;

#[repr(C)]
pub struct Transistor {
    /// Where the model was last evaluated, and how far that is from the host's solution.
    bias: Bias,
    offset: Bias,
    /// The gmin of that evaluation.
    gmin: f64,
    last: Last,
    pub(super) device: Device,
    pub(super) tangent: Tangent,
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

type HostVoltages<'a> = EvalRequest<'a, [u32; Node::COUNT]>;

impl Voltages for HostVoltages<'_> {
    #[inline(always)]
    fn across(&self, (plus, minus): Ends) -> f64 {
        self.voltage(plus as usize) - if minus == Node::Ground { 0.0 } else { self.voltage(minus as usize) }
    }
}

impl Transistor {
    pub(super) const CURRENTS_OFFSET: usize = offset_of!(Self, tangent.currents);

    pub(super) const BUSY: [Range<usize>; 4] = {
        const fn of_tangent(part: usize) -> Range<usize> {
            let (at, bytes) = (offset_of!(Transistor, tangent), &Tangent::BUSY[part]);
            at + bytes.start..at + bytes.end
        }
        [0..offset_of!(Self, device.parts.under_drain), of_tangent(0), of_tangent(1), of_tangent(2)]
    };

    pub(super) const fn charge_offset(node: Node) -> Option<usize> {
        match Tangent::charge_offset(node) {
            Some(offset) => Some(offset_of!(Self, tangent) + offset),
            None => None,
        }
    }

    /// The tangent stays: a pole-zero analysis repeats setup after its operating point, and then loads.
    pub(super) fn replace_device(&mut self, device: Device) {
        if device.live != self.device.live {
            self.tangent.clear_amounts();
        }
        (self.device, self.last) = (device, Last::Nothing);
    }

    /// The bias that the currents and charges belong to.
    pub(super) fn present_bias(&self) -> Bias {
        if self.last == Last::Exact { self.bias - self.offset } else { self.bias }
    }

    /// How far limiting moved a node. Only the bias is limited, so each node moves with its terminal's inner one.
    pub(super) fn limited_by(&self, node: Node) -> f64 {
        let Bias { vd, vg, vs } = self.offset.scaled(self.device.polarity);
        if self.last == Last::Limited { [vd, vg, vs, 0.0][node.terminal()] } else { 0.0 }
    }
}

/// An iteration is compiled twice. In the copy for cards without `FURTHER` branches, every test for them is gone.
pub(super) struct Step<'a, const HAS_FURTHER: bool>(pub &'a Process);

impl<const HAS_FURTHER: bool> Kernel<Step<'_, HAS_FURTHER>, HostVoltages<'_>> for Transistor {
    #[inline(always)]
    fn run<L: Lanes>(&mut self, Step(process): Step<'_, HAS_FURTHER>, request: HostVoltages<'_>) -> u32 {
        let live = if HAS_FURTHER { self.device.live } else { self.device.live.without(FURTHER) };
        let (device, proposed) = (&self.device, request.bias(self.device.polarity));
        let (mode, offset) = (request.flags & (ENABLE_LIM | INIT_LIM | ANALYSIS_IC), self.bias - proposed);
        if offset.distance() < AT_REST
            && mode == ENABLE_LIM
            && self.last == Last::Exact
            && request.gmin == self.gmin
            && self.tangent.can_follow(live, &request, AT_REST)
        {
            self.tangent.follow::<L>(device, self.offset - offset, proposed, &request);
            self.offset = offset;
            return 0;
        }

        let is_static = request.flags & CALC_REACT_JACOBIAN == 0;
        let free_step = if is_static { FreeStep::OPERATING_POINT } else { FreeStep::TIME_STEP };
        // The charges of a transient's first step become its history, so that step is never limited.
        let limited = match mode {
            ENABLE_LIM => device.limit(self.bias, proposed, free_step),
            _ if mode & INIT_LIM != 0 => Some(device.first_guess()),
            _ => None,
        };
        self.last = if limited.is_some() { Last::Limited } else { Last::Exact };
        (self.bias, self.gmin) = (limited.unwrap_or(proposed), request.gmin);
        self.offset = self.bias - proposed;
        let before =
            if HAS_FURTHER { self.tangent.controlled_capacitance(live.within(RESTING)) } else { 0.0 };
        self.tangent.take::<L>(live, (device, process), (self.bias, limited.is_some()), &request, self.gmin);
        let is_bending = HAS_FURTHER
            && mode == ENABLE_LIM
            && !is_static
            && (self.tangent.controlled_capacitance(live.within(RESTING)) - before).abs()
                > NEARLY_LINEAR * before;
        if self.last == Last::Limited || is_bending { EVAL_LIMITED } else { 0 }
    }
}
