//! The plugin's C ABI. This is the crate's only unsafe code, and it holds no physics.
//!
//! Every exported function trusts the host to keep the OSDI contract: model and instance memory of the
//! declared sizes that starts zeroed, valid node indices and matrix pointers, and no setup or load call
//! while an evaluation runs. Evaluations of different instances may run in parallel.
#![allow(unsafe_code)]

// The header also declares what only a host needs.
#[allow(dead_code)]
mod abi;
mod acceptance;
mod access;
#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(not(osdi_0_3))]
mod charge_slots;
mod descriptor;
mod exports;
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
mod watch;
