//! Memory for the operating-point values of the instances whose values the host reads.
//!
//! Few instances are ever read, so the values are kept out of the instance and computed only for those.
//! OSDI has no destructor; a sheet is therefore filed under its instance's address, passes to the next
//! instance that the host puts there, and is freed when the library unloads.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

type Sheets = BTreeMap<(usize, usize), Vec<f64>>;

static SHEETS: Mutex<Sheets> = Mutex::new(BTreeMap::new());

/// Room for `length` values, at an address that stays put.
pub fn sheet(instance_address: usize, length: usize) -> *mut f64 {
    let mut sheets = SHEETS.lock().unwrap_or_else(PoisonError::into_inner);
    let sheet = sheets.entry((instance_address, length)).or_insert_with(|| vec![0.0; length]);
    sheet.fill(0.0);
    sheet.as_mut_ptr()
}

#[cfg(target_os = "linux")]
#[used]
#[unsafe(link_section = ".fini_array")]
static ON_UNLOAD: extern "C" fn() = {
    extern "C" fn free_sheets() {
        if let Ok(mut sheets) = SHEETS.try_lock() {
            *sheets = BTreeMap::new();
        }
    }
    free_sheets
};
