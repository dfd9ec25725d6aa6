//! The network's nodes, entries and sources, in the form that a descriptor takes.

use super::state::Transistor;
use crate::model::branches::{Ends, Node, Spectrum};
use crate::model::network::layout;
use crate::osdi::abi::{ENTRY_REACTIVE, ENTRY_RESISTIVE};
use crate::osdi::module::{HostNode, HostNoise, NodePair};

/// An array of `$count` items.
macro_rules! array {
    ($count:expr, |$index:ident| -> $type:ty $item:block) => {{
        const fn item($index: usize) -> $type $item
        let (mut array, mut index) = ([item(0); $count], 0);
        while index < $count {
            array[index] = item(index);
            index += 1;
        }
        array
    }};
}

const fn pair((first, second): Ends) -> NodePair {
    (first as usize, second as usize)
}

pub const NODES: [HostNode; Node::COUNT] = array!(Node::COUNT, |i| -> HostNode {
    HostNode { name: Node::ALL[i].name(), charge_offset: Transistor::charge_offset(Node::ALL[i]) }
});

pub const ENTRIES: [(NodePair, u32); layout::ENTRIES.len] =
    array!(layout::ENTRIES.len, |i| -> (NodePair, u32) {
        let entry = layout::ENTRIES.at(i);
        let flags = entry.is_resistive as u32 * ENTRY_RESISTIVE + entry.is_reactive as u32 * ENTRY_REACTIVE;
        (pair((entry.row, entry.column)), flags)
    });

pub const REACTIVE_COUNT: usize = {
    let mut count = 0;
    while layout::ENTRIES.at(count).is_reactive {
        count += 1;
    }
    count
};

/// The position in `ENTRIES` of each row and column that has one.
pub const ENTRY: [[usize; Node::COUNT]; Node::COUNT] = {
    let (mut positions, mut position) = ([[usize::MAX; Node::COUNT]; Node::COUNT], 0);
    while position < ENTRIES.len() {
        let (row, column) = ENTRIES[position].0;
        positions[row][column] = position;
        position += 1;
    }
    positions
};

pub const COLLAPSIBLE: [NodePair; layout::COLLAPSIBLE.len] =
    array!(layout::COLLAPSIBLE.len, |i| -> NodePair { pair(layout::COLLAPSIBLE.at(i).branch.ends) });

pub const INPUTS: [NodePair; layout::INPUTS.len] =
    array!(layout::INPUTS.len, |i| -> NodePair { pair(layout::INPUTS.at(i)) });

pub const NOISE: [HostNoise; 1 + layout::NOISE_SOURCES.len] =
    array!(1 + layout::NOISE_SOURCES.len, |i| -> HostNoise {
        match i {
            // Always zero: ngspice mixes an instance's first source into its integrated total.
            0 => HostNoise { name: c"none", nodes: pair((Node::DI, Node::SI)), white: true },
            _ => {
                let (source, ends) = layout::NOISE_SOURCES.at(i - 1);
                HostNoise {
                    name: source.name,
                    nodes: pair(ends),
                    white: matches!(source.spectrum, Spectrum::White),
                }
            }
        }
    });
