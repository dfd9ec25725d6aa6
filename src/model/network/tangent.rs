//! The network's currents and charges at one solution, with their derivatives.
//!
//! The bias has three voltages, so a value's derivatives by them fit one vector, and the branches that depend on
//! it are summed into one row for each node. A dependence on any other voltage is a single slope, which only the
//! devices that have that branch compute and stamp.

use super::device::Device;
use super::layout::*;
use super::list::Visitor;
use super::roster::unrolled;
use super::voltages::Voltages;
use crate::math::{Dual, Lanes, Real};
use crate::model::bias::Bias;
use crate::model::branches::{Amount, At, Ends, Node, Part};
use crate::model::process::Process;
use std::mem::offset_of;
use std::ops::Range;

/// A device with any of these is evaluated anew in every iteration.
const NEVER_FOLLOWED: Branches = FURTHER.with(controlled(Carries::Charge));

/// The slopes by the drain, gate and source voltages, then J·x − f or C·x. The slope by the bulk's voltage is minus
/// the sum of the others.
pub(super) type TangentRow = [f64; 4];
pub(super) const RIGHT_HAND_SIDE: usize = 3;

/// Currents and charges have their real signs. All zeros is a valid value.
#[derive(Clone)]
#[repr(C)]
pub struct Tangent {
    /// From each node into the device.
    pub currents: [f64; Node::COUNT],
    /// Of `CHARGE_ROWS`.
    charges: [f64; CHARGE_ROWS.len],
    /// The voltages of `WATCHED`.
    watched: [f64; WATCHED.len],
    pub(super) resistive: [TangentRow; CURRENT_ROWS.len],
    pub(super) reactive: [TangentRow; CHARGE_ROWS.len],
    pub(super) slopes: [f64; SLOPES.len],
}

impl Tangent {
    pub const ZERO: Self = Self {
        currents: [0.0; _],
        charges: [0.0; _],
        resistive: [[0.0; 4]; _],
        reactive: [[0.0; 4]; _],
        slopes: [0.0; _],
        watched: [0.0; _],
    };

    /// The bytes that common cards use: they have the block, and at most the gate's row and the
    /// terminals' resistances beyond it.
    pub const BUSY: [Range<usize>; 3] = [
        0..offset_of!(Self, resistive) + size_of::<[TangentRow; BLOCK + 1]>(),
        offset_of!(Self, reactive)..offset_of!(Self, reactive) + size_of::<[TangentRow; BLOCK]>(),
        offset_of!(Self, slopes)..offset_of!(Self, slopes) + size_of::<[f64; Node::TERMINALS]>(),
    ];

    /// Where a node's charge is, in bytes, if it can hold any.
    pub const fn charge_offset(node: Node) -> Option<usize> {
        match row_of(&CHARGE_ROWS, node) {
            Some(row) => Some(offset_of!(Self, charges) + row * size_of::<f64>()),
            None => None,
        }
    }

    /// Evaluates the device's `live` branches at `bias`. That may fall short of `voltages`, in a step that `is_limited`.
    #[inline(always)]
    pub fn take<L: Lanes>(
        &mut self,
        live: Branches,
        (device, process): (&Device, &Process),
        (bias, is_limited): (Bias, bool),
        voltages: &impl Voltages,
        gmin: f64,
    ) {
        let polarity = device.polarity;
        // The last lane differentiates along the real voltages, which yields J·x and C·x at no cost.
        let seeded = Bias::<Dual<L>> {
            vd: Dual::new(bias.vd, [1.0, 0.0, 0.0, polarity * bias.vd]),
            vg: Dual::new(bias.vg, [0.0, 1.0, 0.0, polarity * bias.vg]),
            vs: Dual::new(bias.vs, [0.0, 0.0, 1.0, polarity * bias.vs]),
        };
        // Adding to −0 changes nothing, not even a sign, so the compiler leaves it out.
        let nothing = Dual::new(-0.0, [-0.0; 4]);
        let mut sums = Sums {
            at: device.at(process, seeded, gmin),
            live,
            voltages,
            polarity,
            is_limited,
            currents: [nothing; _],
            charges: [nothing; _],
            slopes: &mut self.slopes,
        };
        device.parts.accept(&mut sums);
        let Sums { currents, charges, .. } = sums;

        self.clear_beyond_block(live);
        unrolled!((row, NodeRow { node, users }) in CURRENT_ROWS => {
            if row < BLOCK || live.meets(users) {
                self.resistive[row] = currents[row].partials_less_value([0.0, 0.0, 0.0, polarity]);
                self.currents[node as usize] = polarity * currents[row].value();
            }
        });
        unrolled!((row, NodeRow { users, .. }) in CHARGE_ROWS => {
            if row < BLOCK || live.meets(users) {
                self.reactive[row] = charges[row].partials();
                self.charges[row] = polarity * charges[row].value();
            }
        });
        unrolled!((index, (control, users)) in WATCHED => {
            if live.meets(users) {
                self.watched[index] = voltages.across(control);
            }
        });
        if live.meets(const { controlled(Carries::Charge) }) {
            self.add_controlled_charges(live, voltages);
        }
        self.add_controlled_currents(live, voltages);
    }

    /// Whether no control has moved by `reach` that must stay for [`Self::follow`] to be right.
    #[inline(always)]
    pub fn can_follow(&self, live: Branches, voltages: &impl Voltages, reach: f64) -> bool {
        let (mut is_still, live) = (!live.meets(NEVER_FOLLOWED), live.without(FURTHER));
        unrolled!((index, (control, users)) in WATCHED => {
            is_still &= !live.meets(users) || (voltages.across(control) - self.watched[index]).abs() < reach;
        });
        is_still
    }

    /// Moves the currents and charges along their tangents, by `step` to `bias`.
    #[inline(always)]
    pub fn follow<L: Lanes>(&mut self, device: &Device, step: Bias, bias: Bias, voltages: &impl Voltages) {
        let (live, step, bias) =
            (device.live.without(NEVER_FOLLOWED), step.scaled(device.polarity), bias.scaled(device.polarity));
        let (step, bias) = ([step.vd, step.vg, step.vs, 0.0], [bias.vd, bias.vg, bias.vs, -1.0]);
        let (moved, currents) =
            (block_times::<L>(&self.reactive, step), block_times::<L>(&self.resistive, bias));
        self.clear_beyond_block(live);
        unrolled!((row, NodeRow { users, .. }) in CHARGE_ROWS => {
            if row < BLOCK || live.meets(users) {
                let moved = moved.get(row).copied().unwrap_or_else(|| dot(self.reactive[row], step));
                self.charges[row] += moved;
                self.reactive[row][RIGHT_HAND_SIDE] += moved;
            }
        });
        unrolled!((row, NodeRow { node, users }) in CURRENT_ROWS => {
            if row < BLOCK || live.meets(users) {
                self.currents[node as usize] = currents.get(row).copied().unwrap_or_else(|| dot(self.resistive[row], bias));
            }
        });
        self.add_controlled_currents(live, voltages);
    }

    /// The sum of the magnitudes of the charges' slopes by the controls.
    #[inline(always)]
    pub fn controlled_capacitance(&self, live: Branches) -> f64 {
        let mut sum = 0.0;
        unrolled!((index, slope) in SLOPES => {
            if slope.carries.is_charge() && live.meets(slope.of.alone) {
                sum += self.slopes[index].abs();
            }
        });
        sum
    }

    /// Forgets what a device with other branches left on nodes that this one does not write.
    pub fn clear_amounts(&mut self) {
        (self.currents, self.charges, self.watched) = ([0.0; _], [0.0; _], [0.0; _]);
    }

    #[inline(always)]
    fn clear_beyond_block(&mut self, live: Branches) {
        if live.meets(BEYOND_BLOCK) {
            self.currents[..Node::TERMINALS].fill(0.0);
            self.currents[Node::TERMINALS + BLOCK..FIRST_FURTHER_NODE].fill(0.0);
        }
        if live.meets(FURTHER) {
            self.currents[FIRST_FURTHER_NODE..].fill(0.0);
        }
    }

    #[inline(always)]
    fn add_controlled_currents(&mut self, live: Branches, voltages: &impl Voltages) {
        if !live.meets(BEYOND_BLOCK) {
            return;
        }
        unrolled!((index, slope) in SLOPES => {
            if !slope.carries.is_charge() && live.meets(slope.of.alone) {
                let ((from, to), current) = (slope.of.branch.ends, self.slopes[index] * voltages.across(slope.control));
                self.currents[from as usize] += current;
                self.currents[to as usize] -= current;
            }
        });
    }

    #[inline(always)]
    fn add_controlled_charges(&mut self, live: Branches, voltages: &impl Voltages) {
        unrolled!((index, slope) in SLOPES => {
            if let Some((from, to)) = slope.rows && live.meets(slope.of.alone) {
                let charge = self.slopes[index] * voltages.across(slope.control);
                for (row, charge) in [(from, charge), (to, -charge)] {
                    self.charges[row] += charge;
                    self.reactive[row][RIGHT_HAND_SIDE] += charge;
                }
            }
        });
    }
}

/// The controls that were watched in the last evaluation. Any other is taken as 0.
impl Voltages for Tangent {
    fn across(&self, ends: Ends) -> f64 {
        const { &WATCHED }
            .iter()
            .position(|(control, _)| control == ends)
            .map_or(0.0, |index| self.watched[index])
    }
}

impl Device {
    /// The tangent at `bias` and at low frequencies, with no gmin.
    pub fn tangent(&self, process: &Process, bias: Bias, controls: &impl Voltages) -> Tangent {
        // A series resistance lies within one terminal, where its current would only cancel to rounding.
        let live = const { &COLLAPSIBLE }
            .iter()
            .fold(self.live.without(RESTING), |live, series| live.without(series.alone));
        self.tangent_at(process, live, bias, controls)
    }

    #[inline(never)]
    pub(super) fn tangent_at(
        &self,
        process: &Process,
        live: Branches,
        bias: Bias,
        voltages: &impl Voltages,
    ) -> Tangent {
        let mut tangent = Tangent::ZERO;
        tangent.take::<[f64; 4]>(live, (self, process), (bias, false), voltages, 0.0);
        tangent
    }
}

/// Adds up what the live parts carry.
struct Sums<'a, T, V> {
    at: At<'a, T>,
    live: Branches,
    voltages: &'a V,
    polarity: f64,
    is_limited: bool,
    currents: [T; CURRENT_ROWS.len],
    charges: [T; CHARGE_ROWS.len],
    slopes: &'a mut [f64; SLOPES.len],
}

impl<T: Real, V: Voltages> Visitor for Sums<'_, T, V> {
    #[inline(always)]
    fn visit<P: Part<N>, const N: usize, const PART: usize>(&mut self, part: &P) {
        if !P::IS_ALWAYS_LIVE && !self.live.meets(Places::<PART>::BRANCHES) {
            return;
        }
        // Far from the solution the drop across a resistance is rounding error, whose slopes would swamp the matrix.
        let sign = if self.is_limited && !P::RESTS_AT_DC { 0.0 } else { self.polarity };
        let carried = part.carry(&self.at, self.voltages.controls(P::CONTROLS, sign));
        unrolled!((_, Sum { branch, carries, rows: (from, to) }) in Places::<PART>::SUMS => {
            let (sums, Amount { rest, .. }) = match carries {
                Carries::Current => (&mut self.currents[..], carried[branch].current),
                Carries::Charge => (&mut self.charges[..], carried[branch].charge),
            };
            (sums[from], sums[to]) = (sums[from] + rest, sums[to] - rest);
        });
        unrolled!((_, (index, branch, carries, control)) in Places::<PART>::SLOPES => {
            let amount = if carries.is_charge() { &carried[branch].charge } else { &carried[branch].current };
            self.slopes[index] = amount.slopes[control];
        });
    }
}

#[inline(always)]
fn dot(row: TangentRow, factors: [f64; 4]) -> f64 {
    (row[0] * factors[0] + row[1] * factors[1]) + (row[2] * factors[2] + row[3] * factors[3])
}

/// [`dot`] of the first four rows at once.
#[inline(always)]
fn block_times<L: Lanes>(rows: &[TangentRow], factors: [f64; 4]) -> [f64; BLOCK] {
    let factors = L::from_array(factors);
    L::sums([
        L::from_array(rows[0]).times(factors),
        L::from_array(rows[1]).times(factors),
        L::from_array(rows[2]).times(factors),
        L::from_array(rows[3]).times(factors),
    ])
    .to_array()
}
