//! The plugin's C ABI. This is the crate's only unsafe code, and it holds no physics.
//!
//! Every exported function trusts the host to keep the OSDI contract: model and instance memory of the
//! declared sizes that starts zeroed, valid node indices and matrix pointers, and no setup or load call
//! while an evaluation runs. Evaluations of different instances may run in parallel.
#![allow(unsafe_code)]

// The header also declares what only a host needs.
#[allow(dead_code)]
mod abi;
#[cfg(target_arch = "x86_64")]
mod avx2;
mod descriptor;
mod host;
mod kernel;
mod load;
mod module;
mod overlap;
mod request;
mod setup;
mod sheets;
mod slots;
mod transistor;

use descriptor::describe;

#[cfg(not(osdi_0_3))]
type Descriptor = abi::OsdiDescriptor;
#[cfg(osdi_0_3)]
type Descriptor = abi::OsdiDescriptor03;

#[repr(transparent)]
struct Descriptors([Descriptor; 2]);

// SAFETY: nothing writes to the table or to what it points at.
unsafe impl Sync for Descriptors {}

#[unsafe(no_mangle)]
static OSDI_VERSION_MAJOR: u32 = 0;
#[unsafe(no_mangle)]
static OSDI_VERSION_MINOR: u32 = if cfg!(osdi_0_3) { 3 } else { 4 };
#[unsafe(no_mangle)]
static OSDI_NUM_DESCRIPTORS: u32 = 2;

const DESCRIPTORS: [abi::OsdiDescriptor; 2] =
    [describe::<transistor::Transistor>(), describe::<overlap::Capacitor>()];

#[cfg(not(osdi_0_3))]
#[unsafe(no_mangle)]
static OSDI_DESCRIPTOR_SIZE: u32 = size_of::<abi::OsdiDescriptor>() as u32;
#[cfg(not(osdi_0_3))]
#[unsafe(no_mangle)]
static OSDI_DESCRIPTORS: Descriptors = Descriptors(DESCRIPTORS);

// A 0.3 host knows no size symbol and steps through the array by the short descriptor.
#[cfg(osdi_0_3)]
#[unsafe(no_mangle)]
static OSDI_DESCRIPTORS: Descriptors = Descriptors([DESCRIPTORS[0].base, DESCRIPTORS[1].base]);

const _: () = assert!(size_of::<abi::OsdiDescriptor03>() == 240 && size_of::<abi::OsdiDescriptor>() == 352);
