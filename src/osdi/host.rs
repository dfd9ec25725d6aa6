//! What the plugin asks of the host: its log and its simulation parameters.

use super::abi::{OsdiLog, OsdiSimParas};
use std::ffi::{CStr, c_void};
use std::io::Write;

unsafe extern "C" {
    fn malloc(size: usize) -> *mut c_void;
}

/// The host writes its logger here when it loads the library.
#[unsafe(export_name = "osdi_log")]
static mut LOGGER: OsdiLog = None;

/// A copy that the host may `free`; null if there is no memory.
pub fn hand_over<T: Copy>(items: &[T]) -> *mut T {
    // SAFETY: the block has room for the items, and malloc aligns it for any of our types.
    unsafe {
        let copy = malloc(size_of_val(items)).cast::<T>();
        if !copy.is_null() {
            copy.copy_from_nonoverlapping(items.as_ptr(), items.len());
        }
        copy
    }
}

pub unsafe fn log(handle: *mut c_void, level: u32, message: &str) {
    // SAFETY: the host sets the logger before it calls anything.
    let Some(logger) = (unsafe { LOGGER }) else {
        // With no logger and no standard error, nobody is left to tell.
        let _ = writeln!(std::io::stderr(), "{message}");
        return;
    };
    let text = hand_over(format!("{message}\n\0").as_bytes());
    if !text.is_null() {
        // SAFETY: the handle is the host's own, and the text ends in a NUL.
        unsafe { logger(handle, text.cast(), level) }
    }
}

/// A simulation parameter by name: hosts and their versions order them differently.
#[inline(always)]
pub unsafe fn parameter(paras: &OsdiSimParas, wanted: &CStr) -> Option<f64> {
    if paras.names.is_null() {
        return None;
    }
    let mut index = 0;
    // SAFETY: the names end in a null pointer and have a value each. A comparison stops at the first
    // difference, so it never passes a name's NUL.
    unsafe {
        while !(*paras.names.add(index)).is_null() {
            let name = (*paras.names.add(index)).cast::<u8>();
            if wanted.to_bytes_with_nul().iter().enumerate().all(|(at, &byte)| *name.add(at) == byte) {
                return Some(*paras.values.add(index));
            }
            index += 1;
        }
    }
    None
}
