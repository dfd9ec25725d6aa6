//! The nodes of `acmos`, and the matrix entries between them.
//!
//! Each terminal reaches its inner node through a resistance. The channel's thermal noise flows from the
//! inner drain to `NI`, which is the inner source unless the gate's noise is to be correlated with it; then
//! a small conductance between the two measures that current.

use crate::osdi::abi::{ENTRY_REACTIVE, ENTRY_RESISTIVE};
use crate::osdi::module::{NoiseSource, Pair};
use std::ffi::CStr;

pub const D: usize = 0;
pub const G: usize = 1;
pub const S: usize = 2;
pub const B: usize = 3;
// ngspice names the surviving inner nodes by position, so the ones that RF cards have come first.
pub const GI: usize = 4;
pub const BI: usize = 5;
pub const DI: usize = 6;
pub const SI: usize = 7;
pub const NI: usize = 8;
pub const NODE_COUNT: usize = 9;

/// In terminal order.
pub const INNER: [usize; 4] = [DI, GI, SI, BI];

/// The two ends of each conductance, in the order of `COLLAPSIBLE`.
const BRANCHES: [Pair; 5] = [(D, DI), (G, GI), (S, SI), (B, BI), (NI, SI)];
pub const NOISE_BRANCH: usize = 4;

/// Visits the outer node, inner node and conductance of each branch that is not collapsed.
#[inline(always)]
pub fn for_each_branch(conductances: [f64; 5], mut visit: impl FnMut(usize, usize, f64)) {
    for ((outer, inner), conductance) in BRANCHES.into_iter().zip(conductances) {
        if conductance > 0.0 {
            visit(outer, inner, conductance);
        }
    }
}

pub const COLLAPSIBLE: [Pair; 5] = [(DI, D), (GI, G), (SI, S), (BI, B), (NI, SI)];
pub const INPUTS: [Pair; 8] = [(DI, BI), (GI, BI), (SI, BI), (D, DI), (G, GI), (S, SI), (B, BI), (NI, SI)];

const BOTH: u32 = ENTRY_RESISTIVE | ENTRY_REACTIVE;
pub const REACTIVE_COUNT: usize = 19;

#[rustfmt::skip]
pub const ENTRIES: [(Pair, u32); 36] = {
    const R: u32 = ENTRY_RESISTIVE;
    [
        ((DI, DI), BOTH), ((DI, GI), BOTH), ((DI, SI), BOTH), ((DI, BI), BOTH),
        ((GI, DI), BOTH), ((GI, GI), BOTH), ((GI, SI), BOTH), ((GI, BI), BOTH),
        ((SI, DI), BOTH), ((SI, GI), BOTH), ((SI, SI), BOTH), ((SI, BI), BOTH),
        ((BI, DI), BOTH), ((BI, GI), BOTH), ((BI, SI), BOTH), ((BI, BI), BOTH),
        ((DI, NI), ENTRY_REACTIVE), ((GI, NI), ENTRY_REACTIVE), ((SI, NI), BOTH),
        ((G, G), R), ((G, GI), R), ((GI, G), R), ((G, DI), R), ((G, SI), R), ((G, BI), R),
        ((B, B), R), ((B, BI), R), ((BI, B), R),
        ((D, D), R), ((D, DI), R), ((DI, D), R),
        ((S, S), R), ((S, SI), R), ((SI, S), R),
        ((NI, NI), R), ((NI, SI), R),
    ]
};

/// The position in `ENTRIES` of each row and column that has one.
pub const ENTRY: [[usize; NODE_COUNT]; NODE_COUNT] = {
    let mut positions = [[usize::MAX; NODE_COUNT]; NODE_COUNT];
    let mut position = 0;
    while position < ENTRIES.len() {
        let (row, column) = ENTRIES[position].0;
        positions[row][column] = position;
        position += 1;
    }
    positions
};

const fn source(name: &'static CStr, nodes: Pair, white: bool) -> NoiseSource {
    NoiseSource { name, nodes, white }
}

pub const NOISE: [NoiseSource; 11] = [
    // Always zero: ngspice mixes an instance's first source into its integrated total.
    source(c"none", (DI, SI), true),
    source(c"thermal", (DI, NI), true),
    source(c"flicker", (DI, SI), false),
    source(c"igs", (GI, SI), false),
    source(c"igd", (GI, DI), false),
    source(c"rd", (D, DI), true),
    source(c"rg", (G, GI), true),
    source(c"rs", (S, SI), true),
    source(c"rb", (B, BI), true),
    source(c"shotd", (DI, BI), true),
    source(c"shots", (SI, BI), true),
];
