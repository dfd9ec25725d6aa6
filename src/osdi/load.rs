//! The calls of the Newton loop: evaluation, and adding its results into the host's matrix and vectors.
//!
//! Collapsed nodes make entries share an address, so all writes go through raw pointers.

use super::abi::*;
use super::access::fill_sheet;
use super::host::{GMIN, guarded};
use super::module::{InstanceData, ModelData, Module, Wiring, ready};
use super::request::EvalRequest;
use super::setup::catch_up;
use std::ffi::c_void;

pub unsafe extern "C" fn eval<M: Module>(
    handle: *mut c_void,
    instance: *mut c_void,
    model: *mut c_void,
    info: *const OsdiSimInfo,
) -> u32 {
    #[cfg(target_arch = "x86_64")]
    for bytes in M::BUSY {
        prefetch(
            instance.wrapping_byte_add(std::mem::offset_of!(InstanceData<M>, state) + bytes.start),
            bytes.len(),
        );
    }
    // SAFETY: the pointers are the host's, for this module.
    guarded(EVAL_FATAL, || unsafe {
        let Some((data, shared)) = ready::<M>(instance, model) else { return EVAL_FATAL };
        let (info, model) = (&*info, &*model.cast::<ModelData<M>>());
        if data.wiring != Wiring::Right && !catch_up(handle, data, model) {
            return EVAL_FATAL;
        }
        let gmin = model.gmin.value(&info.paras, GMIN).unwrap_or(0.0);
        let request = EvalRequest::new(info.flags, gmin, info.prev_solve, &data.nodes);
        let flags = data.state.evaluate(shared, request);
        if let Some(watch) = data.watch.as_ref() {
            watch.observe(handle, (info, &model.habits), (gmin, flags), |ratings| {
                M::breaches(ratings, EvalRequest::new(info.flags, gmin, info.prev_solve, &data.nodes))
            });
        }
        data.sheet_is_current = false;
        // A host that keeps the address of an output expects to find it filled.
        if !data.sheet.is_null() && info.flags & CALC_OP != 0 && !model.host_is_ngspice {
            fill_sheet(data, shared);
        }
        flags
    })
}

/// In a large circuit an instance has left the cache by its next turn. Asking for all of it at once overlaps
/// the waits, which an evaluation would otherwise meet one after another.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn prefetch(start: *const c_void, bytes: usize) {
    const CACHE_LINE: usize = 64;
    for line in 0..bytes.div_ceil(CACHE_LINE) {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: a prefetch cannot fault.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(start.wrapping_byte_add(line * CACHE_LINE).cast()) }
    }
}

/// Declares entry points that do nothing for an instance that is not set up.
macro_rules! loads {
    ($($name:ident$(<$(const $flag:ident),+>)?($data:ident, $shared:pat $(, $argument:ident: $type:ty)*) $body:block)+) => {$(
        pub unsafe extern "C" fn $name<M: Module $($(, const $flag: bool)+)?>(instance: *mut c_void, model: *mut c_void $(, $argument: $type)*) {
            // SAFETY: the host's arrays have an element for each node, entry or source that the descriptor
            // declares, and it binds every matrix pointer of an instance whose setup succeeded.
            guarded((), || unsafe {
                if let Some(($data, $shared)) = ready::<M>(instance, model) $body
            })
        }
    )+};
}

loads! {
    jacobian_resist(data, _) {
        data.state.jacobian::<true, false>(0.0, |entry, value| *data.resistive.as_ref()[entry] += value);
    }

    jacobian_react(data, _, alpha: f64) {
        data.state.jacobian::<false, true>(alpha, |entry, value| *data.reactive.as_ref()[entry] += value);
    }

    jacobian_tran(data, _, alpha: f64) {
        data.state.jacobian::<true, true>(alpha, |entry, value| *data.resistive.as_ref()[entry] += value);
    }

    jacobian_with_offset<const REACTIVE>(data, _, offset: usize) {
        let pointers = if REACTIVE { data.reactive.as_ref() } else { data.resistive.as_ref() };
        one_part::<M, REACTIVE>(data, |entry, value| *pointers[entry].add(offset) += value);
    }

    jacobian_array<const REACTIVE>(data, _, dst: *mut f64) {
        let flag = if REACTIVE { ENTRY_REACTIVE } else { ENTRY_RESISTIVE };
        let position = |entry: usize| M::ENTRIES[..entry].iter().filter(|(_, flags)| flags & flag != 0).count();
        dst.write_bytes(0, position(M::ENTRIES.len()));
        one_part::<M, REACTIVE>(data, |entry, value| *dst.add(position(entry)) += value);
    }

    spice_rhs_dc(data, _, dst: *mut f64, _solution: *const f64) {
        data.state.right_hand_side(0.0, |node, value| *at_node(data, dst, node) += value);
    }

    spice_rhs_tran(data, _, dst: *mut f64, _solution: *const f64, alpha: f64) {
        data.state.right_hand_side(alpha, |node, value| *at_node(data, dst, node) += value);
    }

    residual<const REACTIVE>(data, _, dst: *mut f64) {
        for (index, node) in M::NODES.iter().enumerate() {
            let current = M::CURRENTS_OFFSET + index * size_of::<f64>();
            if let Some(offset) = if REACTIVE { node.charge_offset } else { Some(current) } {
                *at_node(data, dst, index) += *(&raw const data.state).byte_add(offset).cast::<f64>();
            }
        }
    }

    limit_rhs<const REACTIVE>(data, _, dst: *mut f64) {
        one_part::<M, REACTIVE>(data, |entry, value| {
            let (row, column) = M::ENTRIES[entry].0;
            *at_node(data, dst, row) -= value * data.state.limiting_offset(column);
        });
    }

    noise(data, shared, hertz: f64, densities: *mut f64) {
        let mut next = densities;
        data.state.noise(shared, |density| {
            next.write(density.at(hertz));
            next = next.add(1);
        });
    }

    noise_params(data, shared, powers: *mut f64, exponents: *mut f64) {
        let mut source = 0;
        data.state.noise(shared, |density| {
            powers.add(source).write(density.power);
            exponents.add(source).write(density.exponent);
            source += 1;
        });
    }
}

/// The entries of C alone, or of J alone.
#[inline(always)]
fn one_part<M: Module, const REACTIVE: bool>(data: &InstanceData<M>, add: impl FnMut(usize, f64)) {
    if REACTIVE {
        data.state.jacobian::<false, true>(1.0, add)
    } else {
        data.state.jacobian::<true, false>(0.0, add)
    }
}

#[inline(always)]
fn at_node<M: Module>(data: &InstanceData<M>, vector: *mut f64, node: usize) -> *mut f64 {
    vector.wrapping_add(data.nodes.as_ref()[node] as usize)
}
