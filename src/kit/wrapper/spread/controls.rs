//! Finds the draws that act on one instance, and the parameters that narrow them or switch them off.

use super::response::{self, FingeredSize, LEAST_RESPONSE, Responses};
use crate::kit::wrapper::found::Wrapper;
use crate::spice::SteppedDraws;
use crate::testbench::calls::{Call, CallBench};
use anyhow::Result;
use std::ops::Range;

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
    /// What follows a standard deviation in an expression.
    pub fn text(&self) -> String {
        match self {
            Self::Narrows(name) => format!("/sqrt({name})"),
            Self::Enables(name) => format!("*{name}"),
            Self::Disables(name) => format!("*(1-{name})"),
        }
    }
}

pub struct ActiveDraws {
    pub numbers: Vec<Range<usize>>,
    /// Those of each draw.
    pub controls: Vec<Vec<DrawControl>>,
    /// The values at which no control narrows a draw or switches it off.
    pub widest: Vec<(String, f64)>,
}

/// `sizes` are to reach every draw. The first is that of the tests.
pub fn find(
    bench: &CallBench,
    wrapper: &Wrapper,
    draws: &SteppedDraws,
    sizes: &[FingeredSize],
) -> Result<ActiveDraws> {
    let plain = response::call(wrapper, sizes[0]);
    let value = |name: &String| Some((name.clone(), bench.dut.card.value_inside(name, &plain.values)?));
    let mut params: Vec<_> = wrapper.idle.iter().chain(&wrapper.multipliers).filter_map(value).collect();
    params.retain(|(name, value)| [0.0, 1.0].contains(value) && (name != "m" || wrapper.declares_m()));

    // Mismatch may be off until a call asks for it.
    let all = std::slice::from_ref(&(0..draws.count)).to_vec();
    let toggles: Vec<_> = params.iter().filter(|(name, _)| wrapper.idle.contains(name)).collect();
    let zeros: Vec<_> =
        toggles.iter().filter(|(_, value)| *value == 0.0).map(|(name, _)| (name.clone(), 1.0)).collect();
    let calls = std::iter::once(plain.clone()).chain(zeros.iter().map(|one| plain.with([one.clone()])));
    let mut results = response::measure(bench, &Vec::from_iter(calls), &all).into_iter();
    let as_called = results.next().transpose()?.map_or(0.0, |responses| responses.strength(0));
    let enables = |result: &Result<Responses>| {
        result.as_ref().is_ok_and(|r| r.strength(0) > 1.01 * as_called + LEAST_RESPONSE)
    };
    let widest: Vec<_> =
        zeros.into_iter().zip(results).filter(|(_, result)| enables(result)).map(|(one, _)| one).collect();
    if as_called < LEAST_RESPONSE && widest.is_empty() {
        return Ok(ActiveDraws { numbers: Vec::new(), controls: Vec::new(), widest });
    }

    let calls: Vec<_> =
        sizes.iter().map(|&size| response::call(wrapper, size).with(widest.clone())).collect();
    let each: Vec<_> = (0..draws.count).map(|number| number..number + 1).collect();
    let responses: Vec<_> = response::measure(bench, &calls, &each).into_iter().collect::<Result<_>>()?;
    let acts_in = |number: usize| responses.iter().position(|r| r.strength(number) > LEAST_RESPONSE);
    let active: Vec<_> = (0..draws.count).filter_map(|number| Some((number, acts_in(number)?))).collect();

    params.extend(draws.global_ones.iter().map(|name| (name.clone(), 1.0)));
    for (name, value) in &mut params {
        *value = if widest.iter().any(|(enabled, _)| enabled == name) { 1.0 } else { *value };
    }
    let mut found = ActiveDraws { numbers: Vec::new(), controls: Vec::new(), widest };
    for (at, call) in calls.iter().enumerate() {
        let numbers =
            active.iter().filter(|(_, first)| *first == at).map(|(number, _)| each[*number].clone());
        let numbers: Vec<_> = numbers.collect();
        let strengths: Vec<_> = numbers.iter().map(|number| responses[at].strength(number.start)).collect();
        found.controls.extend(controls(bench, call, &params, &numbers, &strengths));
        found.numbers.extend(numbers);
    }
    Ok(found)
}

/// For each of the `draws`, which has its strength in `call`, what those `params` do to it that are 0 or 1 there.
fn controls(
    bench: &CallBench,
    call: &Call,
    params: &[(String, f64)],
    draws: &[Range<usize>],
    strengths: &[f64],
) -> Vec<Vec<DrawControl>> {
    let mut controls = vec![Vec::new(); draws.len()];
    // Gives each parameter a value, and returns those that did not leave any draw with this share of its strength.
    let mut test = |names: Vec<&String>, value: f64, share: f64, control: fn(String) -> DrawControl| {
        let calls: Vec<_> =
            names.iter().filter(|_| !draws.is_empty()).map(|name| call.with([(*name, value)])).collect();
        let mut others = Vec::new();
        for (name, result) in names.into_iter().zip(response::measure(bench, &calls, draws)) {
            let has_share = |&draw: &usize| {
                result.as_ref().is_ok_and(|r| (r.strength(draw) / strengths[draw] - share).abs() < 0.1)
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
    test(no_counts.iter().collect(), 0.0, 0.0, DrawControl::Enables);
    test(being(0.0), 1.0, 0.0, DrawControl::Disables);
    controls
}
