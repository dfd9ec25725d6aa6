//! The parts of a transistor. A new effect is one more line at the end of this file, where the rare ones come last.

use super::roster::Roster;
use crate::model::bias::{BULK, DRAIN, SOURCE};
use crate::model::branches::*;

/// What a part declares.
#[derive(Clone, Copy)]
pub struct Declared {
    pub branches: &'static [Branch],
    pub controls: &'static [Ends],
    pub rests_at_dc: bool,
}

/// Something that is done to each part, in the order of the list. `PART` is its position there.
pub trait Visitor {
    fn visit<P: Part<N>, const N: usize, const PART: usize>(&mut self, part: &P);
}

macro_rules! parts {
    ($($name:ident: $part:ty,)+) => {
        #[derive(Clone, Copy, Debug, Default)]
        #[repr(C)]
        pub struct Parts {
            $(pub $name: $part,)+
        }

        #[allow(non_camel_case_types)]
        enum Position {
            $($name,)+
        }

        pub const PARTS: Roster<Declared> = {
            let mut parts = Roster::EMPTY;
            $(parts.push(Declared { branches: &<$part>::BRANCHES, controls: <$part>::CONTROLS, rests_at_dc: <$part>::RESTS_AT_DC });)+
            parts
        };

        pub const PART_OUTPUTS: Roster<Output> = {
            let mut outputs = Roster::EMPTY;
            $(
                let mut rest = <$part>::OUTPUTS;
                while let [reported, others @ ..] = rest {
                    outputs.push(reported.output);
                    rest = others;
                }
            )+
            outputs
        };

        impl Parts {
            pub fn new(site: &Site<'_>) -> Self {
                Self { $($name: Part::new(site),)+ }
            }

            #[inline(always)]
            pub fn accept(&self, visitor: &mut impl Visitor) {
                $(visitor.visit::<_, _, { Position::$name as usize }>(&self.$name);)+
            }
        }
    };
}

parts! {
    intrinsic: Intrinsic,
    overlaps: Overlaps,
    junctions: Junctions,
    drain_source: DrainSource,
    gate: GateResistance,
    bulk: Resistor<BULK>,
    drain: Resistor<DRAIN>,
    source: Resistor<SOURCE>,
    induced_noise: InducedNoise,
    under_drain: Substrate<DRAIN>,
    under_source: Substrate<SOURCE>,
    line: Line,
    gate_tunnelling: GateTunnelling,
    bulk_tunnelling: BulkTunnelling,
    gidl: Gidl,
    ionisation: Ionisation,
}
