//! The nodes of a transistor.

use crate::model::bias::{BULK, DRAIN, GATE, SOURCE};
use std::ffi::CStr;

/// A current flows from the first to the second, and a charge or voltage is that of the first.
pub type Ends = (Node, Node);

macro_rules! nodes {
    ($($(#[$doc:meta])* $node:ident = $name:literal, near $terminal:ident;)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Node {
            $($(#[$doc])* $node,)+
        }

        impl Node {
            pub const ALL: &[Self] = &[$(Self::$node,)+];

            pub const fn name(self) -> &'static CStr {
                [$($name,)+][self as usize]
            }

            /// The terminal that the node is one with when every resistance is a short.
            pub const fn terminal(self) -> usize {
                [$($terminal,)+][self as usize]
            }
        }
    };
}

// The terminals come first. ngspice names the surviving inner nodes by position, so those that RF cards have follow.
nodes! {
    D = c"d", near DRAIN;
    G = c"g", near GATE;
    S = c"s", near SOURCE;
    B = c"b", near BULK;
    GI = c"gi", near GATE;
    BI = c"bi", near BULK;
    DI = c"di", near DRAIN;
    SI = c"si", near SOURCE;
    /// Where the channel's noise current ends, if it is to be measured.
    NI = c"ni", near SOURCE;
}

impl Node {
    pub const COUNT: usize = Self::ALL.len();
    pub const TERMINALS: usize = 4;
    /// The channel's own nodes, in terminal order. The bias is their voltages against the last.
    pub const INNER: [Self; 4] = [Self::DI, Self::GI, Self::SI, Self::BI];
}
