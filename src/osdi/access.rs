//! The host's reads and writes of parameters and operating-point values.

use super::abi::*;
use super::host::guarded;
use super::module::{InstanceData, ModelData, Module, Readiness, Wiring, ready};
use super::sheets;
use crate::model::params::Params;
use std::ffi::c_void;
use std::ptr::null_mut;

pub unsafe extern "C" fn access<M: Module>(
    instance: *mut c_void,
    model: *mut c_void,
    id: u32,
    flags: u32,
) -> *mut c_void {
    let (id, writing) = (id as usize, flags & ACCESS_SET != 0);
    let (first_of_card, first_output) =
        (M::Instance::SPECS.len(), M::Instance::SPECS.len() + M::Card::SPECS.len());
    if id >= first_output {
        // SAFETY: the host's pointers are passed on.
        return guarded(null_mut(), || unsafe { output::<M>(instance, model, id - first_output) });
    }
    // SAFETY: each pointer is null or this module's memory.
    let (instance, model) =
        unsafe { (instance.cast::<InstanceData<M>>().as_mut(), model.cast::<ModelData<M>>().as_mut()) };
    let (status, address) = match (instance, model) {
        (Some(instance), _) if id < first_of_card && flags & ACCESS_INSTANCE != 0 => {
            if writing && instance.is_connected() {
                instance.wiring = Wiring::Altered;
            }
            (&mut instance.status, instance.params.address(id, writing))
        }
        (_, Some(model)) if id < first_of_card => {
            (&mut model.status, model.instance_defaults.address(id, writing))
        }
        (_, Some(model)) => (&mut model.status, model.card.address(id - first_of_card, writing)),
        _ => return null_mut(),
    };
    if writing && *status == Readiness::Failed {
        *status = Readiness::New;
    }
    address
}

unsafe fn output<M: Module>(instance: *mut c_void, model: *mut c_void, index: usize) -> *mut c_void {
    if instance.is_null() || index >= M::OUTPUTS.len() {
        return null_mut();
    }
    // SAFETY: the instance is this module's, and a sheet holds one value per output.
    unsafe {
        let data = instance.cast::<InstanceData<M>>();
        if (*data).sheet.is_null() {
            (*data).sheet = sheets::sheet(instance.addr(), M::OUTPUTS.len());
        }
        if let Some((data, shared)) = ready::<M>(instance, model)
            && !data.sheet_is_current
        {
            fill_sheet(data, shared);
        }
        (*data).sheet.add(index).cast()
    }
}

/// The instance must have a sheet.
#[inline(never)]
pub unsafe fn fill_sheet<M: Module>(instance: &mut InstanceData<M>, shared: &M::Shared) {
    // SAFETY: a sheet holds one value per output and belongs to this instance alone.
    instance
        .state
        .outputs(shared, unsafe { std::slice::from_raw_parts_mut(instance.sheet, M::OUTPUTS.len()) });
    instance.sheet_is_current = true;
}

pub unsafe extern "C" fn given_on_model<M: Module>(model: *mut c_void, id: u32) -> u32 {
    // SAFETY: the host passes this module's model.
    let model = unsafe { &*model.cast::<ModelData<M>>() };
    u32::from(match (id as usize).checked_sub(M::Instance::SPECS.len()) {
        Some(index) => model.card.is_given(index),
        None => model.instance_defaults.is_given(id as usize),
    })
}

pub unsafe extern "C" fn given_on_instance<M: Module>(instance: *mut c_void, id: u32) -> u32 {
    // SAFETY: the host passes this module's instance.
    u32::from(unsafe { &*instance.cast::<InstanceData<M>>() }.params.is_given(id as usize))
}
