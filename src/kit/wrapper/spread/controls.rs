//! Finds the parameters that narrow a draw or switch it off.

use super::acting::{ActingDraw, InstanceDraws, only};
use super::response;
use crate::kit::wrapper::found::Wrapper;
use crate::testbench::calls::{Call, CallBench};

/// What a parameter does to the standard deviation of a draw.
#[derive(Clone, Debug, PartialEq)]
pub enum DrawControl {
    /// Divides it by its root, as a number of devices does.
    Narrows(String),
    /// Multiplies it, as a switch does that is 1 for on.
    Enables(String),
    /// A switch that is 1 for off.
    Disables(String),
}

impl DrawControl {
    pub fn name(&self) -> &str {
        let (Self::Narrows(name) | Self::Enables(name) | Self::Disables(name)) = self;
        name
    }

    /// What follows a standard deviation in an expression.
    pub fn text(&self) -> String {
        match self {
            Self::Narrows(name) => format!("/sqrt({name})"),
            Self::Enables(name) => format!("*{name}"),
            Self::Disables(name) => format!("*(1-{name})"),
        }
    }
}

/// Those of each draw of `mismatch`. `global_ones` are the global parameters that may be among them.
pub fn find(
    bench: &CallBench,
    wrapper: &Wrapper,
    mismatch: &InstanceDraws,
    global_ones: &[String],
) -> Vec<Vec<DrawControl>> {
    let mut found = vec![Vec::new(); mismatch.draws.len()];
    for (at, call) in mismatch.calls.iter().enumerate() {
        // An `m` that the subcircuit does not declare has no value inside it.
        let value = |name: &String| Some((name.clone(), bench.dut.card.value_inside(name, &call.values)?));
        let mut params: Vec<_> = wrapper.idle.iter().chain(&wrapper.multipliers).filter_map(value).collect();
        params.extend(global_ones.iter().map(|name| (name.clone(), 1.0)));
        let (places, draws): (Vec<_>, Vec<_>) =
            mismatch.draws.iter().enumerate().filter(|(_, draw)| draw.call == at).unzip();
        for (place, controls) in
            places.into_iter().zip(controls(bench, call, &params, &wrapper.multipliers, &draws))
        {
            found[place] = controls;
        }
    }
    found
}

/// For each of the `draws`, what those `params` do to it that are 0 or 1 in `call`.
fn controls(
    bench: &CallBench,
    call: &Call,
    params: &[(String, f64)],
    multipliers: &[String],
    draws: &[&ActingDraw],
) -> Vec<Vec<DrawControl>> {
    let sets: Vec<_> = draws.iter().map(|draw| only(draw.number)).collect();
    let mut controls = vec![Vec::new(); draws.len()];
    // Gives each parameter a value, and returns those that did not leave any draw with this share of its strength.
    let mut test = |names: Vec<&String>, value: f64, share: f64, control: fn(String) -> DrawControl| {
        let calls: Vec<_> =
            names.iter().filter(|_| !draws.is_empty()).map(|name| call.with([(*name, value)])).collect();
        let mut others = Vec::new();
        for (name, result) in names.into_iter().zip(response::measure(bench, &calls, &sets)) {
            let has_share = |&draw: &usize| {
                result.as_ref().is_ok_and(|r| (r.strength(draw) / draws[draw].strength - share).abs() < 0.1)
            };
            let affected: Vec<_> = (0..draws.len()).filter(has_share).collect();
            affected.iter().for_each(|&draw| controls[draw].push(control(name.clone())));
            others.extend(affected.is_empty().then(|| name.clone()));
        }
        others
    };
    let being =
        |wanted: f64| params.iter().filter(|(_, value)| *value == wanted).map(|(name, _)| name).collect();
    let no_counts = test(being(1.0), 4.0, 0.5, DrawControl::Narrows);
    test(
        no_counts.iter().filter(|name| !multipliers.contains(name)).collect(),
        0.0,
        0.0,
        DrawControl::Enables,
    );
    test(being(0.0), 1.0, 0.0, DrawControl::Disables);
    controls
}
