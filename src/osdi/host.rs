//! What the plugin asks of the host: its log and its simulation parameters. No panic may reach it.

use super::abi::{LOG_WARNING, OsdiLog, OsdiSimParas};
use std::ffi::{CStr, CString, c_char, c_void};
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;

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
        // ngspice prints the name and the message apart, and evaluates on several threads.
        static TURN: Mutex<()> = Mutex::new(());
        let _turn = TURN.lock();
        // SAFETY: the handle is the host's own, and the text ends in a NUL.
        unsafe { logger(handle, text.cast(), level) }
    }
}

#[repr(C)]
struct NgspiceHandle {
    kind: u32,
    name: *const c_char,
}

/// An instance's name, for a message that comes when its handle is gone.
pub struct NgspiceName {
    kind: u32,
    name: CString,
}

impl NgspiceName {
    /// The handle must be null or ngspice's.
    pub unsafe fn of(handle: *mut c_void) -> Option<Self> {
        // SAFETY: see above.
        unsafe {
            let handle = handle.cast::<NgspiceHandle>().as_ref().filter(|handle| !handle.name.is_null())?;
            Some(Self { kind: handle.kind, name: CStr::from_ptr(handle.name).into() })
        }
    }

    /// Only while the host is calling the plugin.
    pub unsafe fn warn(&self, message: &str) {
        let mut handle = NgspiceHandle { kind: self.kind, name: self.name.as_ptr() };
        // SAFETY: a name comes from ngspice, whose logger takes such a handle.
        unsafe { log((&raw mut handle).cast(), LOG_WARNING, message) }
    }

    /// Where ngspice's logger prints, but without it: ngspice as a library may be unloaded before the plugin.
    pub fn print(&self, message: &str) {
        if let Ok(message) = CString::new(message) {
            // SAFETY: the format takes two texts.
            unsafe { libc::printf(c"OSDI %s: %s\n".as_ptr(), self.name.as_ptr(), message.as_ptr()) };
        }
    }
}

pub const GMIN: &CStr = c"gmin";
pub const SOURCE_SCALE: &CStr = c"sourceScaleFactor";

/// From version 44 on. Only ngspice has this parameter.
pub unsafe fn is_ngspice(paras: &OsdiSimParas) -> bool {
    // SAFETY: the table is the host's.
    unsafe { position(paras.names, c"epsmin").is_some() }
}

/// The versions before 44 have one fixed table.
pub unsafe fn is_any_ngspice(paras: &OsdiSimParas) -> bool {
    const OLD_TABLE: [&CStr; 5] = [c"gdev", GMIN, c"tnom", c"simulatorVersion", SOURCE_SCALE];
    // SAFETY: the table is the host's, and an entry follows each of its names.
    unsafe {
        is_ngspice(paras)
            || OLD_TABLE.iter().enumerate().all(|(at, name)| position(paras.names, name) == Some(at))
                && (*paras.names.add(OLD_TABLE.len())).is_null()
    }
}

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
