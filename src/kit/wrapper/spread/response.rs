//! How the drain current responds to each of a kit's draws.

use crate::kit::span::Span;
use crate::kit::wrapper::error::WrapperError;
use crate::kit::wrapper::found::Wrapper;
use crate::spice::SteppedDraws;
use crate::testbench::calls::{Call, CallBench};
use crate::testbench::{Calling, Fingers};
use anyhow::Result;
use std::ops::Range;

/// The shift of the threshold that gives gm/Id, in volts.
const SHIFT: f64 = 5e-4;
/// In amperes for each square of channel: an inversion coefficient near 0.01. Far below it, rounding shows.
const LEAST_CURRENT: f64 = 1e-9;
/// A draw that moves ln Id by less has no effect.
pub const LEAST_RESPONSE: f64 = 1e-6;

/// The changes of ln Id of one call, from weak to strong inversion.
pub struct Responses {
    /// For one volt of `delvto`.
    pub to_threshold: Vec<f64>,
    /// For one standard deviation of each set of draws.
    pub to_draws: Vec<Vec<f64>>,
}

impl Responses {
    /// The root mean square over the biases.
    pub fn strength(&self, draw: usize) -> f64 {
        let changes = &self.to_draws[draw];
        (changes.iter().map(|change| change * change).sum::<f64>() / changes.len().max(1) as f64).sqrt()
    }
}

/// The total width, the length and the number of fingers.
pub type FingeredSize = [f64; 3];

pub fn call(wrapper: &Wrapper, [w, l, nf]: FingeredSize) -> Call {
    let values = [wrapper.calling.sizes(w, l, nf), wrapper.single(false)].concat();
    Call { values, terminals: wrapper.calling.terminals, gate_offset: 0.0 }
}

/// A size within `span`, with each share from 0 to 1. A step in a drawn size does not leave it.
pub fn size(span: &Span, width_share: f64, length_share: f64, nf: f64) -> FingeredSize {
    let between = |[low, high]: [f64; 2], share: f64| {
        let margin = (high / low).powf(0.25).min(1.005);
        low * margin * (high / low / (margin * margin)).powf(share)
    };
    [nf * between(span.widths, width_share), between(span.lengths, length_share), nf]
}

/// For each call its responses, or why it does not simulate.
pub fn measure(bench: &CallBench, calls: &[Call], draws: &[Range<usize>]) -> Vec<Result<Responses>> {
    let variants = |call: &Call| {
        let moved = draws.iter().map(|draws| call.with(SteppedDraws::choice(draws.clone())));
        Vec::from_iter([call.clone(), Call { gate_offset: -SHIFT, ..call.clone() }].into_iter().chain(moved))
    };
    let groups: Vec<_> = calls.iter().map(variants).collect();
    let responses = |(curves, call): (Result<Vec<Vec<f64>>>, &Call)| {
        let curves = curves.map_err(|error| WrapperError::does_not_simulate(&bench.dut.card.name, &error))?;
        let change = |curve: &[f64], at: usize| (curve[at] / curves[0][at]).ln();
        let biases = channel_biases(&curves[0], LEAST_CURRENT * squares(bench.dut.calling(), call), |at| {
            change(&curves[1], at).abs()
        });
        let changes = |curve: &[f64], step: f64| biases.iter().map(|&at| change(curve, at) / step).collect();
        let to_draws = curves[2..].iter().map(|curve| changes(curve, SteppedDraws::STEP)).collect();
        Ok(Responses { to_threshold: changes(&curves[1], SHIFT), to_draws })
    };
    let curves = |bench: &CallBench, groups: &[Vec<Call>]| {
        let curves = bench.transfer_curves(&groups.concat())?;
        Ok(curves.chunks(2 + draws.len()).map(<[_]>::to_vec).collect())
    };
    bench.each(&groups, curves).into_iter().zip(calls).map(responses).collect()
}

/// W/L of one of the devices in `call`.
fn squares(calling: &Calling, call: &Call) -> f64 {
    let value =
        |name: &String| call.values.iter().find(|(given, _)| given == name).map_or(1.0, |(_, value)| *value);
    let fingers = if let Fingers::Each(name) = &calling.fingers { value(name) } else { 1.0 };
    fingers * value(&calling.width.name) / value(&calling.length.name)
}

/// The points of a transfer curve above its leakage, where gm/Id has not yet fallen off its peak.
fn channel_biases(currents: &[f64], least: f64, slope: impl Fn(usize) -> f64) -> Vec<usize> {
    let clear = (0..currents.len()).rev().take_while(|&at| currents[at] > least);
    let mut peak = 0.0_f64;
    let is_channel = |&at: &usize| {
        peak = peak.max(slope(at));
        slope(at) > 0.8 * peak
    };
    clear.take_while(is_channel).collect()
}
