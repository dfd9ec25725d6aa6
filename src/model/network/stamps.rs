//! A tangent as entries of a matrix and of its right-hand side.

use super::layout::*;
use super::roster::unrolled;
use super::tangent::{RIGHT_HAND_SIDE, Tangent, TangentRow};
use crate::model::branches::Node;

impl Tangent {
    /// Hands `add` the row, column and value of each entry of J + alpha·C, or of either part. An entry may come
    /// more than once.
    #[inline(always)]
    pub fn jacobian<const RESISTIVE: bool, const REACTIVE: bool>(
        &self,
        live: Branches,
        alpha: f64,
        mut add: impl FnMut(Node, Node, f64),
    ) {
        for (row, &node) in Node::ALL[Node::TERMINALS..][..BLOCK].iter().enumerate() {
            let slope = |column: usize| match (RESISTIVE, REACTIVE) {
                (true, true) => self.resistive[row][column] + alpha * self.reactive[row][column],
                (true, false) => self.resistive[row][column],
                (false, _) => alpha * self.reactive[row][column],
            };
            add_row(&mut add, node, [slope(0), slope(1), slope(2), 0.0], 1.0);
        }
        if !live.meets(const { BEYOND_BLOCK.with(controlled(Carries::Charge)) }) {
            return;
        }
        if live.meets(FURTHER) {
            out_of_line(move || self.beyond_block::<RESISTIVE, REACTIVE>(live, alpha, &mut add));
        } else {
            self.beyond_block::<RESISTIVE, REACTIVE>(live.without(FURTHER), alpha, &mut add);
        }
    }

    #[inline(always)]
    fn beyond_block<const RESISTIVE: bool, const REACTIVE: bool>(
        &self,
        live: Branches,
        alpha: f64,
        add: &mut impl FnMut(Node, Node, f64),
    ) {
        unrolled!((row, NodeRow { node, users }) in CURRENT_ROWS => {
            if RESISTIVE && row >= BLOCK && live.meets(users) {
                add_row(add, node, self.resistive[row], 1.0);
            }
        });
        unrolled!((row, NodeRow { node, users }) in CHARGE_ROWS => {
            if REACTIVE && row >= BLOCK && live.meets(users) {
                add_row(add, node, self.reactive[row], alpha);
            }
        });
        unrolled!((index, slope) in SLOPES => {
            let is_charge = slope.carries.is_charge();
            if (if is_charge { REACTIVE } else { RESISTIVE }) && live.meets(slope.of.alone) {
                let ((from, to), (plus, minus)) = (slope.of.branch.ends, slope.control);
                let value = if is_charge { alpha * self.slopes[index] } else { self.slopes[index] };
                add(from, plus, value);
                add(to, plus, -value);
                if minus != Node::Ground {
                    add(from, minus, -value);
                    add(to, minus, value);
                }
            }
        });
    }

    /// Hands `add` the nodes' shares of J·x − f + alpha·C·x. A node may come more than once.
    #[inline(always)]
    pub fn right_hand_side(&self, live: Branches, alpha: f64, mut add: impl FnMut(Node, f64)) {
        if live.meets(FURTHER) {
            out_of_line(move || self.right_hand_side_of(live, alpha, &mut add));
        } else {
            self.right_hand_side_of(live.without(FURTHER), alpha, &mut add);
        }
    }

    #[inline(always)]
    fn right_hand_side_of(&self, live: Branches, alpha: f64, add: &mut impl FnMut(Node, f64)) {
        unrolled!((row, NodeRow { node, users }) in CURRENT_ROWS => {
            if row < BLOCK {
                add(node, self.resistive[row][RIGHT_HAND_SIDE] + alpha * self.reactive[row % BLOCK][RIGHT_HAND_SIDE]);
            } else if live.meets(users) {
                add(node, self.resistive[row][RIGHT_HAND_SIDE]);
            }
        });
        unrolled!((row, NodeRow { node, users }) in CHARGE_ROWS => {
            if row >= BLOCK && live.meets(users) {
                add(node, alpha * self.reactive[row][RIGHT_HAND_SIDE]);
            }
        });
    }

    /// The derivative of each terminal's charge by each terminal's voltage, were every resistance a short.
    pub fn charge_derivatives(&self) -> [[f64; 4]; 4] {
        let mut sums = [[0.0; 4]; 4];
        for (NodeRow { node, .. }, slopes) in const { &CHARGE_ROWS }.iter().zip(self.reactive) {
            let mut add = |row: Node, column: Node, value| sums[row.terminal()][column.terminal()] += value;
            add_row(&mut add, node, slopes, 1.0);
        }
        sums
    }
}

#[inline(always)]
fn add_row(
    add: &mut impl FnMut(Node, Node, f64),
    row: Node,
    [drain, gate, source, _]: TangentRow,
    factor: f64,
) {
    add(row, Node::DI, factor * drain);
    add(row, Node::GI, factor * gate);
    add(row, Node::SI, factor * source);
    add(row, Node::BI, -(factor * (drain + gate + source)));
}

/// Keeps the longer path from costing the shorter one registers.
#[inline(never)]
fn out_of_line(work: impl FnOnce()) {
    work();
}
