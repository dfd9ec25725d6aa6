//! Builds a module's descriptor and its tables at compile time.

use super::abi::*;
use super::module::{InstanceData, ModelData, Module, NodePair};
use super::{access, load, setup};
use crate::model::params::{Params, Spec, without_raw_prefix};
use std::ffi::c_char;
use std::marker::PhantomData;
use std::mem::{offset_of, zeroed};
use std::ptr::null;

/// A generic constant cannot have a length of its own, so tables have room to spare; a module that
/// outgrows one fails to compile.
pub const MOST_ITEMS: usize = 128;
const MOST_NAMES: usize = 3;

/// The name and the aliases of a parameter or an output.
pub type CNames = [*const c_char; MOST_NAMES];

/// A table of `$count` items.
macro_rules! table {
    ($capacity:expr, $count:expr, |$index:ident| $item:expr) => {
        &{
            // SAFETY: the items hold only numbers and raw pointers.
            let mut table = [unsafe { zeroed() }; $capacity];
            let mut $index = 0;
            while $index < $count {
                table[$index] = $item;
                $index += 1;
            }
            table
        }
    };
}

const fn pair((node_1, node_2): NodePair) -> OsdiNodePair {
    OsdiNodePair { node_1: node_1 as u32, node_2: node_2 as u32 }
}

const fn c_text(text: &'static str) -> *const c_char {
    without_raw_prefix(text).as_ptr().cast()
}

struct Tables<M>(PhantomData<M>);

impl<M: Module> Tables<M> {
    const STATE: usize = offset_of!(InstanceData<M>, state);
    const INSTANCE_PARAMETERS: usize = M::Instance::SPECS.len();
    const PARAMETERS: usize = Self::INSTANCE_PARAMETERS + M::Card::SPECS.len();

    const NODES: &[OsdiNode; MOST_ITEMS] = table!(MOST_ITEMS, M::NODES.len(), |i| OsdiNode {
        name: M::NODES[i].name.as_ptr(),
        units: c"V".as_ptr(),
        residual_units: c"A".as_ptr(),
        resist_residual_off: (Self::STATE + M::CURRENTS_OFFSET + i * size_of::<f64>()) as u32,
        react_residual_off: match M::NODES[i].charge_offset {
            Some(offset) => (Self::STATE + offset) as u32,
            None => OSDI_NONE,
        },
        // Hosts take these through the load functions, which work them out only then.
        resist_limit_rhs_off: OSDI_NONE,
        react_limit_rhs_off: OSDI_NONE,
        is_flow: false,
    });

    const ENTRIES: &[OsdiJacobianEntry; MOST_ITEMS] =
        table!(MOST_ITEMS, M::ENTRIES.len(), |i| OsdiJacobianEntry {
            nodes: pair(M::ENTRIES[i].0),
            react_ptr_off: match M::ENTRIES[i].1 & ENTRY_REACTIVE {
                0 => OSDI_NONE,
                _ => (offset_of!(InstanceData<M>, reactive) + i * size_of::<*mut f64>()) as u32,
            },
            flags: M::ENTRIES[i].1,
        });

    const COLLAPSIBLE: &[OsdiNodePair; MOST_ITEMS] =
        table!(MOST_ITEMS, M::COLLAPSIBLE.len(), |i| pair(M::COLLAPSIBLE[i]));
    const INPUTS: &[OsdiNodePair; MOST_ITEMS] = table!(MOST_ITEMS, M::INPUTS.len(), |i| pair(M::INPUTS[i]));
    const NO_NATURES: &[OsdiNatureRef; MOST_ITEMS] = &[OsdiNatureRef { ref_type: 0, index: 0 }; MOST_ITEMS];

    const NOISE: &[OsdiNoiseSource; MOST_ITEMS] = table!(MOST_ITEMS, M::NOISE.len(), |i| OsdiNoiseSource {
        name: M::NOISE[i].name.as_ptr(),
        nodes: pair(M::NOISE[i].nodes)
    });
    const NOISE_TYPES: &[u32; MOST_ITEMS] =
        table!(MOST_ITEMS, M::NOISE.len(), |i| if M::NOISE[i].white { NOISE_WHITE } else { NOISE_FLICKER });

    /// Hosts number the instance parameters, then the card's, then the outputs.
    const fn spec(id: usize) -> Option<&'static Spec> {
        if id < Self::INSTANCE_PARAMETERS {
            Some(&M::Instance::SPECS[id])
        } else if id < Self::PARAMETERS {
            Some(&M::Card::SPECS[id - Self::INSTANCE_PARAMETERS])
        } else {
            None
        }
    }

    const fn entries_with(flag: u32) -> u32 {
        let (mut count, mut entry) = (0, 0);
        while entry < M::ENTRIES.len() {
            count += (M::ENTRIES[entry].1 & flag != 0) as u32;
            entry += 1;
        }
        count
    }
}

pub const fn nodes<M: Module>() -> &'static [OsdiNode; MOST_ITEMS] {
    Tables::<M>::NODES
}

/// Of the parameters and outputs together.
pub const fn named_count<M: Module>() -> usize {
    Tables::<M>::PARAMETERS + M::OUTPUTS.len()
}

pub const fn names<M: Module, const N: usize>() -> [CNames; N] {
    *table!(N, N, |id| match Tables::<M>::spec(id) {
        // Hosts look for the multiplier under its Verilog-A name, so that one leads.
        Some(&Spec { c_names: &[name, alias], .. }) if alias.as_bytes()[0] == b'$' =>
            [c_text(alias), c_text(name), null()],
        Some(spec) => *table!(MOST_NAMES, spec.c_names.len(), |i| c_text(spec.c_names[i])),
        None => [c_text(M::OUTPUTS[id - Tables::<M>::PARAMETERS].c_name), null(), null()],
    })
}

pub const fn parameters<M: Module, const N: usize>(names: *const [CNames; N]) -> [OsdiParameter; N] {
    *table!(N, N, |id| {
        let (num_alias, description, unit, flags) = match Tables::<M>::spec(id) {
            Some(spec) => {
                let kind = if id < Tables::<M>::INSTANCE_PARAMETERS { PARA_INSTANCE } else { PARA_MODEL };
                let flags = kind | if spec.integer { PARA_INTEGER } else { PARA_REAL };
                (spec.c_names.len() as u32 - 1, spec.c_description, spec.c_unit, flags)
            }
            None => {
                let output = &M::OUTPUTS[id - Tables::<M>::PARAMETERS];
                (0, output.c_description, output.c_unit, PARA_OPVAR)
            }
        };
        let (description, units) = (c_text(description), c_text(unit));
        let names = names.cast::<CNames>().wrapping_add(id).cast();
        OsdiParameter { names, num_alias, description, units, flags, len: 0 }
    })
}

pub const fn describe<M: Module>(parameters: *const OsdiParameter) -> OsdiDescriptor {
    // ngspice aligns to 16 bytes and no more.
    assert!(align_of::<InstanceData<M>>() == 16 && align_of::<ModelData<M>>() == 16);
    assert!(
        size_of::<M::PerNode<u8>>() == M::NODES.len() && size_of::<M::PerEntry<u8>>() == M::ENTRIES.len()
    );
    assert!(size_of::<M::PerReactiveEntry<u8>>() == Tables::<M>::entries_with(ENTRY_REACTIVE) as usize);
    assert!(size_of::<M::PerCollapsible<u8>>() == M::COLLAPSIBLE.len());
    assert!(!std::mem::needs_drop::<M>() && !std::mem::needs_drop::<M::Shared>());
    OsdiDescriptor {
        base: OsdiDescriptor03 {
            name: M::NAME.as_ptr(),
            num_nodes: M::NODES.len() as u32,
            num_terminals: M::TERMINALS as u32,
            nodes: Tables::<M>::NODES.as_ptr(),
            num_jacobian_entries: M::ENTRIES.len() as u32,
            jacobian_entries: Tables::<M>::ENTRIES.as_ptr(),
            num_collapsible: M::COLLAPSIBLE.len() as u32,
            collapsible: Tables::<M>::COLLAPSIBLE.as_ptr(),
            collapsed_offset: offset_of!(InstanceData<M>, collapsed) as u32,
            noise_sources: Tables::<M>::NOISE.as_ptr(),
            num_noise_src: M::NOISE.len() as u32,
            num_params: Tables::<M>::PARAMETERS as u32,
            num_instance_params: Tables::<M>::INSTANCE_PARAMETERS as u32,
            num_opvars: M::OUTPUTS.len() as u32,
            param_opvar: parameters,
            node_mapping_offset: offset_of!(InstanceData<M>, nodes) as u32,
            jacobian_ptr_resist_offset: offset_of!(InstanceData<M>, resistive) as u32,
            // ngspice's states are stale on a step's first iteration, so the limiter keeps its own.
            num_states: 0,
            state_idx_off: offset_of!(InstanceData<M>, states) as u32,
            bound_step_offset: OSDI_NONE,
            instance_size: size_of::<InstanceData<M>>() as u32,
            model_size: size_of::<ModelData<M>>() as u32,
            access: Some(access::access::<M>),
            setup_model: Some(setup::setup_model::<M>),
            setup_instance: Some(setup::setup_instance::<M>),
            eval: Some(load::eval::<M>),
            load_noise: Some(load::noise::<M>),
            load_residual_resist: Some(load::residual::<M, false>),
            load_residual_react: Some(load::residual::<M, true>),
            load_limit_rhs_resist: Some(load::limit_rhs::<M, false>),
            load_limit_rhs_react: Some(load::limit_rhs::<M, true>),
            load_spice_rhs_dc: Some(load::spice_rhs_dc::<M>),
            load_spice_rhs_tran: Some(load::spice_rhs_tran::<M>),
            load_jacobian_resist: Some(load::jacobian_resist::<M>),
            load_jacobian_react: Some(load::jacobian_react::<M>),
            load_jacobian_tran: Some(load::jacobian_tran::<M>),
        },
        given_flag_model: Some(access::given_on_model::<M>),
        given_flag_instance: Some(access::given_on_instance::<M>),
        num_resistive_jacobian_entries: Tables::<M>::entries_with(ENTRY_RESISTIVE),
        num_reactive_jacobian_entries: Tables::<M>::entries_with(ENTRY_REACTIVE),
        write_jacobian_array_resist: Some(load::jacobian_array::<M, false>),
        write_jacobian_array_react: Some(load::jacobian_array::<M, true>),
        num_inputs: M::INPUTS.len() as u32,
        inputs: Tables::<M>::INPUTS.as_ptr(),
        load_jacobian_with_offset_resist: Some(load::jacobian_with_offset::<M, false>),
        load_jacobian_with_offset_react: Some(load::jacobian_with_offset::<M, true>),
        unknown_nature: Tables::<M>::NO_NATURES.as_ptr(),
        residual_nature: Tables::<M>::NO_NATURES.as_ptr(),
        noise_source_type: Tables::<M>::NOISE_TYPES.as_ptr(),
        load_noise_params: Some(load::noise_params::<M>),
        module_flags: 0,
    }
}
