//! Finds which of a kit's draws are mismatch.

use super::response::{self, LEAST_RESPONSE, Responses};
use crate::kit::span::Span;
use crate::kit::wrapper::found::Wrapper;
use crate::spice::SteppedDraws;
use crate::testbench::calls::{Call, CallBench};
use anyhow::Result;
use std::ops::Range;

/// A draw that is made for each instance, and moves its current.
pub struct ActingDraw {
    pub number: usize,
    /// Which of [`InstanceDraws::calls`] it acts in. A kit may have other draws for fingers.
    pub call: usize,
    /// Its effect there.
    pub strength: f64,
}

#[derive(Default)]
pub struct InstanceDraws {
    pub draws: Vec<ActingDraw>,
    /// The switches that a call has to set for them to act.
    pub enabling: Vec<(String, f64)>,
    /// Small devices, with those switches set.
    pub calls: Vec<Call>,
    /// Whether draws that act on each instance were left out, because they stand for the whole process.
    pub leaves_out_process: bool,
}

/// A set of draws with one member.
pub fn only(number: usize) -> Range<usize> {
    number..number + 1
}

impl InstanceDraws {
    pub fn find(bench: &CallBench, wrapper: &Wrapper, draws: &SteppedDraws, span: &Span) -> Result<Self> {
        let small = |nf: f64| response::call(wrapper, response::size(span, 0.3, 0.1, nf));
        let Some(enabling) = enabling(bench, wrapper, &small(1.0), draws.count)? else {
            return Ok(Self::default());
        };
        let fingers: &[f64] = if wrapper.takes_fingers() { &[1.0, 4.0] } else { &[1.0] };
        let calls: Vec<_> = fingers.iter().map(|&nf| small(nf).with(enabling.clone())).collect();
        let responses = all(response::measure(bench, &calls, &Vec::from_iter((0..draws.count).map(only))))?;
        let acting = |number: usize| {
            let call = responses.iter().position(|responses| responses.strength(number) > LEAST_RESPONSE)?;
            Some(ActingDraw { number, call, strength: responses[call].strength(number) })
        };
        let mut found = Self {
            draws: (0..draws.count).filter_map(acting).collect(),
            enabling,
            calls,
            leaves_out_process: false,
        };
        found.leave_out_process(bench, wrapper, draws, span)?;
        Ok(found)
    }

    /// ngspice draws a global parameter anew wherever it is used, also where the kit means one value for all devices.
    /// Such a draw is mismatch only if it falls with both the width and the length.
    fn leave_out_process(
        &mut self,
        bench: &CallBench,
        wrapper: &Wrapper,
        draws: &SteppedDraws,
        span: &Span,
    ) -> Result<()> {
        let global: Vec<_> = self
            .draws
            .iter()
            .map(|draw| draw.number)
            .filter(|number| draws.global.contains(number))
            .collect();
        if global.is_empty() {
            return Ok(());
        }
        let sizes = [(1.0, 1.0), (0.3, 1.0), (1.0, 0.3)].map(|(w, l)| response::size(span, w, l, 1.0));
        let calls = sizes.map(|size| response::call(wrapper, size).with(self.enabling.clone()));
        let responses =
            all(response::measure(bench, &calls, &Vec::from_iter(global.iter().copied().map(only))))?;
        for (at, number) in global.into_iter().enumerate() {
            // Half as steeply as Pelgrom's law, in a span that is large enough to tell.
            let falls = |axis: usize| {
                let growth = sizes[0][axis] / sizes[axis + 1][axis];
                growth < 2.0
                    || responses[0].strength(at) < growth.powf(-0.25) * responses[axis + 1].strength(at)
            };
            if !(falls(0) && falls(1)) {
                self.draws.retain(|draw| draw.number != number);
                self.leaves_out_process = true;
            }
        }
        Ok(())
    }
}

fn all(results: Vec<Result<Responses>>) -> Result<Vec<Responses>> {
    results.into_iter().collect()
}

/// The switches that are off until a call asks for mismatch, or `None` if no call gets any.
fn enabling(
    bench: &CallBench,
    wrapper: &Wrapper,
    plain: &Call,
    count: usize,
) -> Result<Option<Vec<(String, f64)>>> {
    let is_off = |name: &&String| bench.dut.card.value_inside(name, &plain.values) == Some(0.0);
    let switches: Vec<_> = wrapper.idle.iter().filter(is_off).map(|name| (name.clone(), 1.0)).collect();
    let calls =
        std::iter::once(plain.clone()).chain(switches.iter().map(|switch| plain.with([switch.clone()])));
    let mut results =
        response::measure(bench, &Vec::from_iter(calls), std::slice::from_ref(&(0..count))).into_iter();
    let as_called = results.next().transpose()?.map_or(0.0, |responses| responses.strength(0));
    let adds = |result: &Result<Responses>| {
        result.as_ref().is_ok_and(|r| r.strength(0) > 1.01 * as_called + LEAST_RESPONSE)
    };
    let enabling: Vec<_> = switches
        .into_iter()
        .zip(results)
        .filter(|(_, result)| adds(result))
        .map(|(switch, _)| switch)
        .collect();
    Ok((as_called > LEAST_RESPONSE || !enabling.is_empty()).then_some(enabling))
}
