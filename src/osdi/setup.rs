//! The setup of models and instances, and what follows when it is repeated or left out.

use super::abi::*;
use super::host::{self, guarded};
use super::module::{InstanceData, ModelData, Module, Readiness, Wiring};
use super::watch::{self, HostHabits, Watch};
use crate::model::ParamError;
use crate::model::params::Params;
use std::ffi::c_void;
use std::ptr::{self, null, null_mut};

enum Failure {
    Parameters(Vec<ParamError>),
    Other(String),
    /// An instance's model has failed, and has said why.
    OfModel,
}

impl From<ParamError> for Failure {
    fn from(error: ParamError) -> Self {
        Self::Parameters(vec![error])
    }
}

fn in_range(params: &impl Params) -> Result<(), Failure> {
    let errors: Vec<ParamError> = params.range_errors().collect();
    if errors.is_empty() { Ok(()) } else { Err(Failure::Parameters(errors)) }
}

/// Runs a setup, tells the host how it went, and returns the object's new status.
///
/// ngspice skips an object whose setup reports an error, yet may run the analysis. If an earlier analysis had
/// connected that object, ngspice then writes through its stale indices and corrupts its own heap. So the
/// failure of an object that is `in_use` is only logged, and it is the evaluation that ends the analysis.
unsafe fn conclude<M: Module>(
    handle: *mut c_void,
    before: Readiness,
    in_use: bool,
    result: *mut OsdiInitInfo,
    setup: impl FnOnce() -> Result<(), Failure>,
) -> Readiness {
    let outcome = guarded(None, || Some(setup()))
        .unwrap_or_else(|| Err(Failure::Other("internal error in setup".into())));
    let (messages, ids) = match &outcome {
        Ok(()) | Err(Failure::OfModel) => (Vec::new(), Vec::new()),
        Err(Failure::Other(message)) => (vec![message.clone()], Vec::new()),
        Err(Failure::Parameters(errors)) => {
            let id = |name| {
                M::Instance::index_of(name)
                    .or(M::Card::index_of(name).map(|index| index + M::Instance::SPECS.len()))
            };
            let entry = |id: usize| OsdiInitError { code: INIT_OUT_OF_BOUNDS, parameter_id: id as u32 };
            (
                errors.iter().map(ToString::to_string).collect(),
                errors.iter().filter_map(|error| id(error.name)).map(entry).collect(),
            )
        }
    };
    let reported = outcome.is_err() && !in_use;
    let errors = if reported && !ids.is_empty() { host::hand_over(&ids) } else { null_mut() };
    let num_errors = if errors.is_null() { 0 } else { ids.len() as u32 };
    let flags = if reported && num_errors == 0 { EVAL_FATAL } else { 0 };
    // SAFETY: the host owns `result` and the handle.
    unsafe {
        result.write(OsdiInitInfo { flags, num_errors, errors });
        // Hosts repeat setup; a reason is given once.
        for message in messages.iter().filter(|_| before != Readiness::Failed) {
            host::log(handle, LOG_ERROR, &format!("{} error: {message}", M::NAME.to_string_lossy()));
        }
    }
    match outcome {
        Ok(()) => Readiness::Ready,
        Err(Failure::OfModel) => Readiness::New,
        Err(_) => Readiness::Failed,
    }
}

unsafe fn warn<M: Module>(handle: *mut c_void, warning: &str) {
    // SAFETY: the handle is the host's.
    unsafe { host::log(handle, LOG_WARNING, &format!("{} warning: {warning}", M::NAME.to_string_lossy())) }
}

pub unsafe extern "C" fn setup_model<M: Module>(
    handle: *mut c_void,
    model: *mut c_void,
    paras: *const OsdiSimParas,
    result: *mut OsdiInitInfo,
) {
    // SAFETY: all four pointers are the host's, for this module.
    unsafe {
        guarded((), || watch::close_analysis(|name, warning| name.warn(warning)));
        let model = &mut *model.cast::<ModelData<M>>();
        if let Some(paras) = paras.as_ref() {
            model.host_is_ngspice = host::is_ngspice(paras);
            model.habits = HostHabits::new(paras);
            model.gmin = host::Remembered::find(paras, host::GMIN);
        }
        model.status = conclude::<M>(handle, model.status, model.has_been_ready, result, || {
            let mut card = M::Card::default();
            model.card.apply_to(&mut card);
            model.card.show(&M::card_in_force(&card));
            in_range(&card)?;
            model.shared.write(M::prepare(&card)?);
            if let Some(warning) = M::warning(&card)
                && !std::mem::replace(&mut model.warned, true)
            {
                warn::<M>(handle, &warning);
            }
            Ok(())
        });
        model.has_been_ready |= model.status == Readiness::Ready;
    }
}

pub unsafe extern "C" fn setup_instance<M: Module>(
    handle: *mut c_void,
    instance: *mut c_void,
    model: *mut c_void,
    kelvin: f64,
    terminals: u32,
    _paras: *const OsdiSimParas,
    result: *mut OsdiInitInfo,
) {
    // SAFETY: the pointers are the host's, for this module, and `shared` is read only when it is ready.
    unsafe {
        let (instance, model) =
            (&mut *instance.cast::<InstanceData<M>>(), &mut *model.cast::<ModelData<M>>());
        let (was_connected, before) = (instance.is_connected(), collapsing(&instance.state));
        instance.sheet_is_current = false;
        instance.status = conclude::<M>(handle, instance.status, was_connected, result, || {
            if model.status != Readiness::Ready {
                return Err(Failure::OfModel);
            }
            if (terminals as usize) < M::TERMINALS {
                let names: Vec<_> =
                    M::NODES[..M::TERMINALS].iter().map(|node| node.name.to_string_lossy()).collect();
                let needed = format!("{} terminals ({})", M::TERMINALS, names.join(" "));
                return Err(Failure::Other(format!(
                    "the device needs {needed}, but the line connects {terminals}"
                )));
            }
            let params = apply(instance, model, kelvin)?;
            for (kind, warning) in M::ignored(model.shared.assume_init_ref(), &params).into_iter().enumerate()
            {
                if let Some(warning) = warning.filter(|_| model.ignored & 1 << kind == 0) {
                    model.ignored |= 1 << kind;
                    warn::<M>(handle, warning);
                }
            }
            Ok(())
        });
        instance.has_failed |= instance.status != Readiness::Ready;
        for (pair, collapsed) in instance.collapsed.as_mut().iter_mut().enumerate() {
            *collapsed = instance.state.is_collapsed(pair);
        }
        if was_connected && collapsing(&instance.state) != before || instance.wiring != Wiring::Right {
            instance.wiring = Wiring::Doubtful;
        }
    }
}

/// Sets the state up from the instance's slots, and returns their values. The model must be ready.
unsafe fn apply<M: Module>(
    instance: &mut InstanceData<M>,
    model: &ModelData<M>,
    kelvin: f64,
) -> Result<M::Instance, Failure> {
    let mut params = M::Instance::default();
    model.instance_defaults.apply_to(&mut params);
    instance.params.apply_to(&mut params);
    // SAFETY: see above.
    let shared = unsafe { model.shared.assume_init_ref() };
    instance.params.show(&M::instance_in_force(shared, &params, kelvin));
    instance.kelvin = kelvin;
    in_range(&params)?;
    instance.state.set_up(shared, &params, kelvin)?;
    let (old, address) = (instance.watch, ptr::from_mut(instance).addr());
    instance.watch = M::ratings(shared, &params)
        // SAFETY: the old watch is this instance's.
        .map_or(null(), |ratings| unsafe { Watch::renew(old, address, ratings, &model.habits) });
    Ok(params)
}

/// A bit for each pair that is to collapse.
fn collapsing<M: Module>(state: &M) -> u64 {
    (0..M::COLLAPSIBLE.len()).map(|pair| u64::from(state.is_collapsed(pair)) << pair).sum()
}

/// Takes in what was changed while an analysis was paused, and returns whether that analysis can go on. Logs the reason
/// once, if not. The model must be ready.
#[cold]
pub unsafe fn catch_up<M: Module>(
    handle: *mut c_void,
    instance: &mut InstanceData<M>,
    model: &ModelData<M>,
) -> bool {
    let applied = match instance.wiring {
        Wiring::Wrong => return false,
        // SAFETY: see above.
        Wiring::Altered => unsafe { apply(instance, model, instance.kelvin) }.map(drop),
        _ => Ok(()),
    };
    let reason = match applied {
        Err(Failure::Parameters(errors)) => errors.first().map(ToString::to_string),
        _ => miswired_node(instance).map(|node| {
            format!(
                "a changed parameter adds or removes the inner node {}, which a paused analysis cannot follow. \
                 Start the analysis again, or change the value to a small one instead of 0",
                M::NODES[node].name.to_string_lossy()
            )
        }),
    };
    if let Some(reason) = &reason {
        // SAFETY: the handle is the host's.
        unsafe { host::log(handle, LOG_ERROR, &format!("{} error: {reason}", M::NAME.to_string_lossy())) }
    }
    instance.wiring = if reason.is_some() { Wiring::Wrong } else { Wiring::Right };
    reason.is_none()
}

/// A node that the host has collapsed though the instance needs it, or has kept though it does not.
fn miswired_node<M: Module>(instance: &InstanceData<M>) -> Option<usize> {
    let nodes = instance.nodes.as_ref();
    // Ground's own place is not known, but nodes are grounded together.
    let is_joined = |inner: usize, outer: usize| match nodes.get(outer) {
        Some(&place) => nodes[inner] == place,
        None => nodes.iter().filter(|&&place| place == nodes[inner]).count() > 1,
    };
    let mut pairs = M::COLLAPSIBLE.iter().enumerate();
    pairs
        .find(|&(pair, &(inner, outer))| is_joined(inner, outer) != instance.state.is_collapsed(pair))
        .map(|(_, pair)| pair.0)
}
