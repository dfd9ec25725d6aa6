//! Warns of an instance that passes a voltage limit in an accepted solution.
//!
//! Only an instance with a limit has a watch. It lies outside the host's memory, because nothing follows the last
//! solution of a sweep or a transient: that one is judged at the next setup or when the library unloads, and the
//! instance may be gone by then. Like a sheet, a watch is filed under its instance's address.

use super::abi::*;
use super::acceptance::{Accepted, Iteration, Progress, Purpose};
use super::host::{self, NgspiceName, Remembered, SOURCE_SCALE, guarded};
use crate::model::ratings::{Breaches, Ratings, six_digits};
use std::collections::BTreeMap;
use std::ffi::c_void;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

static WATCHES: Mutex<BTreeMap<usize, Arc<Watch>>> = Mutex::new(BTreeMap::new());
/// The addresses of the instances that have been beyond a limit since the last setup.
static SUSPECTS: Mutex<Vec<usize>> = Mutex::new(Vec::new());

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What a watch needs to know of the host. All zeros is a valid value.
pub struct HostHabits {
    /// Of any version.
    is_ngspice: bool,
    source_scale: Remembered,
}

impl HostHabits {
    pub unsafe fn new(paras: &OsdiSimParas) -> Self {
        // SAFETY: the table is the host's.
        unsafe {
            Self {
                is_ngspice: host::is_any_ngspice(paras),
                source_scale: Remembered::find(paras, SOURCE_SCALE),
            }
        }
    }
}

pub struct Watch(Mutex<Record>);

struct Record {
    ratings: Ratings,
    progress: Progress,
    /// Those of the last evaluation that have had no warning.
    breaches: Breaches,
    warned: [bool; Ratings::COUNT],
    is_suspect: bool,
    instance_address: usize,
    name: Option<NgspiceName>,
}

impl Watch {
    /// The watch of an instance that has been set up with `ratings`. `old` is its watch so far, or null.
    pub unsafe fn renew(
        old: *const Self,
        instance_address: usize,
        ratings: Ratings,
        habits: &HostHabits,
    ) -> *const Self {
        // SAFETY: a watch lives until another instance takes the address.
        if let Some(watch) = unsafe { old.as_ref() } {
            locked(&watch.0).rate(ratings);
            return old;
        }
        let watch = Arc::new(Self(Mutex::new(Record {
            ratings,
            progress: Progress::new(habits.is_ngspice),
            breaches: [None; _],
            warned: [false; _],
            is_suspect: false,
            instance_address,
            name: None,
        })));
        let address = Arc::as_ptr(&watch);
        locked(&WATCHES).insert(instance_address, watch);
        address
    }

    /// Takes note of an evaluation that has returned `result`.
    #[inline(never)]
    pub unsafe fn observe(
        &self,
        handle: *mut c_void,
        (info, habits): (&OsdiSimInfo, &HostHabits),
        (gmin, result): (f64, u32),
        breaches: impl FnOnce(&Ratings) -> Breaches,
    ) {
        let Some(purpose) = Purpose::of(info.flags) else { return };
        let next = Iteration {
            purpose,
            starts_afresh: info.flags & INIT_LIM != 0,
            is_limited: result & EVAL_LIMITED != 0,
            time: info.abstime,
            gmin,
            // SAFETY: the table is the host's.
            source_scale: unsafe { habits.source_scale.value(&info.paras, SOURCE_SCALE) }.unwrap_or(1.0),
            vector: info.prev_solve.addr(),
        };
        // SAFETY: the handle is the host's.
        let tell = |warning: &str| unsafe { host::log(handle, LOG_WARNING, warning) };
        let record = &mut *locked(&self.0);
        if let Some(accepted) = record.progress.advance(next) {
            record.warn(accepted, tell);
        }
        record.breaches = breaches(&record.ratings);
        if purpose == Purpose::Linearisation {
            record.warn(Accepted { time: None }, tell);
        } else if habits.is_ngspice && !record.is_suspect && record.breaches.iter().any(Option::is_some) {
            // SAFETY: the handle is ngspice's.
            (record.is_suspect, record.name) = (true, unsafe { NgspiceName::of(handle) });
            locked(&SUSPECTS).push(record.instance_address);
        }
    }
}

impl Record {
    /// A limit that has changed may warn again.
    fn rate(&mut self, ratings: Ratings) {
        for limit in (0..Ratings::COUNT).filter(|&limit| ratings.limits[limit] != self.ratings.limits[limit])
        {
            (self.breaches[limit], self.warned[limit]) = (None, false);
        }
        self.ratings = ratings;
    }

    fn warn(&mut self, Accepted { time }: Accepted, tell: impl Fn(&str)) {
        for (breach, warned) in self.breaches.iter().zip(&mut self.warned) {
            if let Some(breach) = breach
                && !std::mem::replace(warned, true)
            {
                let when = match time {
                    None => String::new(),
                    Some(0.0) => " at t = 0".into(),
                    Some(time) => format!(" at t = {:e} s", six_digits(time)),
                };
                tell(&format!("acmos warning: {breach}{when}"));
            }
        }
    }
}

/// Judges the last solution of the analysis that has ended.
pub fn close_analysis(tell: impl Fn(&NgspiceName, &str)) {
    let suspects = std::mem::take(&mut *locked(&SUSPECTS));
    for address in suspects {
        let Some(watch) = locked(&WATCHES).get(&address).cloned() else { continue };
        let record = &mut *locked(&watch.0);
        record.is_suspect = false;
        if let Some((name, accepted)) = record.name.take().zip(record.progress.ending()) {
            record.warn(accepted, |warning| tell(&name, &format!("{warning}, in the last point solved")));
        }
    }
}

#[cfg(target_os = "linux")]
#[used]
#[unsafe(link_section = ".fini_array")]
static ON_UNLOAD: extern "C" fn() = {
    extern "C" fn close_watches() {
        guarded((), || {
            close_analysis(NgspiceName::print);
            locked(&WATCHES).clear();
        });
    }
    close_watches
};
