//! The symbols that a host looks up.

use super::abi::*;
use super::descriptor::{CNames, describe, named_count, names, parameters};
use super::overlap::Capacitor;
use super::transistor::Transistor;

#[unsafe(no_mangle)]
static OSDI_VERSION_MAJOR: u32 = 0;
#[unsafe(no_mangle)]
static OSDI_VERSION_MINOR: u32 = if cfg!(osdi_0_3) { 3 } else { 4 };
#[unsafe(no_mangle)]
static OSDI_NUM_DESCRIPTORS: u32 = 2;

const _: () = assert!(size_of::<OsdiDescriptor03>() == 240 && size_of::<OsdiDescriptor>() == 352);

/// A module's descriptor. Its long tables are statics, since the compiler would go through the whole of a constant
/// for each pointer into it.
macro_rules! described {
    ($module:ty) => {{
        const COUNT: usize = named_count::<$module>();
        static mut NAMES: [CNames; COUNT] = names::<$module, COUNT>();
        static mut PARAMETERS: [OsdiParameter; COUNT] = parameters::<$module, COUNT>(&raw const NAMES);
        describe::<$module>((&raw const PARAMETERS).cast())
    }};
}

// A 0.3 host knows no size symbol and steps through the array by the short descriptor. Its charges all stay declared,
// since ngspice before 44 misreads its step control if a module has states.
#[cfg(osdi_0_3)]
#[unsafe(no_mangle)]
static mut OSDI_DESCRIPTORS: [OsdiDescriptor03; 2] =
    [described!(Transistor).base, described!(Capacitor).base];

#[cfg(not(osdi_0_3))]
mod version_0_4 {
    use super::*;
    use crate::osdi::charge_slots::ChargeSlots;
    use crate::osdi::descriptor::{MOST_ITEMS, nodes};
    use crate::osdi::module::{InstanceData, MOST_STATES, ModelData};
    use crate::osdi::setup::setup_instance;
    use std::ffi::c_void;

    #[unsafe(no_mangle)]
    static OSDI_DESCRIPTOR_SIZE: u32 = size_of::<OsdiDescriptor>() as u32;

    #[unsafe(no_mangle)]
    static mut OSDI_DESCRIPTORS: [OsdiDescriptor; 2] = {
        let mut transistor = described!(Transistor);
        transistor.base.nodes = (&raw const NODES).cast();
        transistor.base.setup_instance = Some(setup_transistor);
        [transistor, described!(Capacitor)]
    };

    static mut NODES: [OsdiNode; MOST_ITEMS] = *nodes::<Transistor>();

    const _: () = assert!(2 * Transistor::OPTIONAL_CHARGES <= MOST_STATES);

    // SAFETY: the first descriptor is the transistor's, and these are its nodes.
    static CHARGE_SLOTS: ChargeSlots = unsafe {
        ChargeSlots::new((&raw mut OSDI_DESCRIPTORS).cast(), (&raw mut NODES).cast(), nodes::<Transistor>())
    };

    unsafe extern "C" fn setup_transistor(
        handle: *mut c_void,
        instance: *mut c_void,
        model: *mut c_void,
        kelvin: f64,
        terminals: u32,
        paras: *const OsdiSimParas,
        result: *mut OsdiInitInfo,
    ) {
        // SAFETY: the pointers are the host's, for this module, and the host is in setup.
        unsafe {
            setup_instance::<Transistor>(handle, instance, model, kelvin, terminals, paras, result);
            if (*model.cast::<ModelData<Transistor>>()).host_is_ngspice {
                CHARGE_SLOTS.require((*instance.cast::<InstanceData<Transistor>>()).state.charged_nodes());
            }
        }
    }
}
