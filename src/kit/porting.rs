//! Fits and checks all devices of an order, a few at a time, and sets aside those that cannot be followed.

use super::check::{Aspect, Checked};
use super::order::KitOrder;
use super::port::{Listener, Ported};
use super::prepared::Prepared;
use super::store::{Store, Unmeasured};
use crate::spice::Ngspice;
use anyhow::{Error, Result, bail, ensure};
use std::collections::BTreeMap;
use std::sync::{Mutex, OnceLock, PoisonError};

/// Each fit is parallel in itself. A second one fills its pauses, and more would only take memory.
const AT_ONCE: usize = 2;
/// The error of Id in the first section beyond which the foundry's model serves better.
const HOPELESS: f64 = 0.25;

/// How many steps [`port_all`] begins for a device that it follows.
pub fn steps(device: &Prepared, order: &KitOrder) -> usize {
    Ported::steps(device, order) + 1
}

/// The devices that the library is to hold, and for each other one the reason, both in the order given.
pub fn port_all(
    prepared: Vec<Prepared>,
    ngspice: &Ngspice,
    store: &Store,
    order: &KitOrder,
    listener: Listener,
) -> Result<(Vec<Checked>, Vec<String>)> {
    let (waiting, fatal) = (Mutex::new(prepared.into_iter().enumerate()), OnceLock::<Error>::new());
    let next =
        || waiting.lock().unwrap_or_else(PoisonError::into_inner).next().filter(|_| fatal.get().is_none());
    let outcomes = Mutex::new(BTreeMap::new());
    let work = || {
        while let Some((position, device)) = next() {
            let name = device.name.clone();
            let outcome = match port(device, ngspice, store, order, listener) {
                Ok(checked) => Ok(checked),
                Err(error) if error.is::<Unmeasured>() => {
                    _ = fatal.set(error.context(format!("{}: {name}", order.lib.display())));
                    return store.close();
                }
                Err(error) => {
                    let reason = format!("{name} cannot be followed: {error:#}");
                    let reason = Vec::from_iter(reason.split_whitespace()).join(" ");
                    listener.leave(&reason);
                    Err(reason)
                }
            };
            outcomes.lock().unwrap_or_else(PoisonError::into_inner).insert(position, outcome);
        }
    };
    // Not rayon's threads: one that waits takes up further work, and would have every device under way at once.
    std::thread::scope(|scope| (0..AT_ONCE).for_each(|_| _ = scope.spawn(work)));
    if let Some(error) = fatal.into_inner() {
        return Err(error);
    }
    let (mut devices, mut left) = (Vec::new(), Vec::new());
    for outcome in outcomes.into_inner().unwrap_or_else(PoisonError::into_inner).into_values() {
        outcome.map_or_else(|reason| left.push(reason), |checked| devices.push(checked));
    }
    Ok((devices, left))
}

fn port(
    mut device: Prepared,
    ngspice: &Ngspice,
    store: &Store,
    order: &KitOrder,
    listener: Listener,
) -> Result<Checked> {
    let definitions = device.take_definitions(order).map_err(Unmeasured)?;
    let ported = Ported::fit(device, &definitions, (ngspice, store), order, listener)?;
    (listener.begin)(&format!("{}: checking", ported.name));
    let checked = Checked::new(ported, &definitions, ngspice, store)?;
    let Some(error) = checked.trials[0].overall().rms(Aspect::Id) else {
        bail!("it carries too little current to be checked")
    };
    ensure!(
        error <= HOPELESS,
        "the fit misses Id by {:.0} % RMS in section {}, and {:.0} % is the most that is accepted",
        100.0 * error,
        order.sections[0],
        100.0 * HOPELESS
    );
    Ok(checked)
}
