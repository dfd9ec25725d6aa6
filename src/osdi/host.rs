//! What the plugin asks of the host: its log and its simulation parameters. No panic may reach it.

use super::abi::{OsdiLog, OsdiSimParas};
use std::ffi::{CStr, c_char, c_void};
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// The host writes its logger here when it loads the library.
#[unsafe(export_name = "osdi_log")]
static mut LOGGER: OsdiLog = None;

/// A copy that the host may `free`; null if there is no memory.
pub fn hand_over<T: Copy>(items: &[T]) -> *mut T {
    const { assert!(align_of::<T>() <= align_of::<libc::max_align_t>()) };
    // SAFETY: the block has room for the items, and is aligned for them.
    unsafe {
        let copy = libc::malloc(size_of_val(items)).cast::<T>();
        if !copy.is_null() {
            copy.copy_from_nonoverlapping(items.as_ptr(), items.len());
        }
        copy
    }
}

/// Runs `body`, and keeps a panic from unwinding into the host.
#[inline(always)]
pub fn guarded<T>(on_panic: T, body: impl FnOnce() -> T) -> T {
    catch_unwind(AssertUnwindSafe(body)).unwrap_or(on_panic)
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

pub const GMIN: &CStr = c"gmin";

/// Where a simulation parameter stands among the names: hosts and their versions order them differently.
#[inline(never)]
pub unsafe fn position(names: *const *const c_char, wanted: &CStr) -> Option<usize> {
    if names.is_null() {
        return None;
    }
    // SAFETY: the names end in a null pointer. A comparison stops at the first difference, so it never
    // passes a name's NUL.
    unsafe {
        let is_wanted = |name: *const c_char| {
            wanted
                .to_bytes_with_nul()
                .iter()
                .enumerate()
                .all(|(at, &byte)| *name.cast::<u8>().add(at) == byte)
        };
        (0..).map(|index| *names.add(index)).take_while(|name| !name.is_null()).position(is_wanted)
    }
}

/// A simulation parameter's position in the table of names that setup saw, which spares each evaluation
/// the search if it sees the same table. All zeros is a valid value.
pub struct Remembered {
    names: *const *const c_char,
    name: *const c_char,
    position: usize,
}

impl Remembered {
    pub unsafe fn find(paras: &OsdiSimParas, wanted: &CStr) -> Self {
        // SAFETY: the table is the host's, and has a name at a position that was found.
        match unsafe { position(paras.names, wanted) } {
            Some(position) => {
                Self { names: paras.names, name: unsafe { *paras.names.add(position) }, position }
            }
            None => Self { names: std::ptr::null(), name: std::ptr::null(), position: 0 },
        }
    }

    #[inline(always)]
    pub unsafe fn value(&self, paras: &OsdiSimParas, wanted: &CStr) -> Option<f64> {
        // SAFETY: every name has a value.
        unsafe {
            let same = paras.names == self.names
                && !self.names.is_null()
                && *self.names.add(self.position) == self.name;
            let position = if same { self.position } else { position(paras.names, wanted)? };
            Some(*paras.values.add(position))
        }
    }
}
