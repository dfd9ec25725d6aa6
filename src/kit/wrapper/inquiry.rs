//! The state of an inquiry into a subcircuit's parameters, and how two signatures are compared.

use super::error::WrapperError;
use crate::spice::{Definition, Offered};
use crate::testbench::Calling;
use crate::testbench::calls::{Call, CallBench, Signature};
use anyhow::Result;

/// Calls that are the same agree far better than this, in relative terms.
pub const NO_CHANGE: f64 = 1e-6;

pub struct Inquiry<'a> {
    pub bench: CallBench<'a>,
    /// What is known so far.
    pub calling: Calling,
    /// The width and length of the calls, in metres.
    pub size: [f64; 2],
    /// The parameters whose role is not known yet.
    pub open: Vec<Offered>,
}

impl Inquiry<'_> {
    pub fn definition(&self) -> &Definition {
        &self.bench.dut.card
    }

    /// A call with this many fingers, and the kit's own junctions.
    pub fn call(&self, nf: f64) -> Call {
        let values = self.calling.sizes(self.size[0], self.size[1], nf);
        Call { values, terminals: self.calling.terminals, gate_offset: 0.0 }
    }

    /// Plausible areas and perimeters of drain and source.
    pub fn junction_totals(&self) -> [f64; 4] {
        const DEPTH: f64 = 1e-6;
        let (area, perimeter) = (self.size[0] * DEPTH, 2.0 * (self.size[0] + DEPTH));
        [area, perimeter, area, perimeter]
    }

    /// A call with those junctions, if it takes any.
    pub fn call_with_junctions(&self, nf: f64) -> Call {
        self.call(nf).with(self.calling.junction_sizes(self.junction_totals().map(Some), nf))
    }

    /// The open parameters that have a value in `call`, with that value.
    pub fn open_values(&self, call: &Call) -> Vec<(Offered, f64)> {
        let value = |param: &Offered| self.definition().value_inside(&param.name, &call.values);
        self.open.iter().filter_map(|param| Some((param.clone(), value(param)?))).collect()
    }

    pub fn close(&mut self, name: &str) {
        self.open.retain(|param| param.name != name);
    }

    /// The signatures of calls that have to work, and of others that may fail.
    pub fn measure<const N: usize>(
        &self,
        sound: [Call; N],
        tried: impl IntoIterator<Item = Call>,
    ) -> Result<([Signature; N], Vec<Result<Signature>>)> {
        let calls: Vec<_> = sound.into_iter().chain(tried).collect();
        let mut results = self.bench.each(&calls, CallBench::signatures);
        let tried = results.split_off(N);
        let sound: Result<Vec<_>> = results.into_iter().collect();
        let sound =
            sound.map_err(|error| WrapperError::does_not_simulate(&self.definition().name, &error))?;
        Ok((std::array::from_fn(|at| sound[at].clone()), tried))
    }
}

/// The parameter that the transistor inside gets as one of `targets`: its value follows in proportion.
/// This only suggests where to look, for a kit whose names are its own.
pub fn feeding(
    definition: &Definition,
    params: &[Offered],
    given: &[(String, f64)],
    targets: &[&str],
) -> Option<String> {
    let inner = |given: &[(String, f64)]| {
        let values = definition.main_transistor(given)?.values;
        targets.iter().find_map(|&target| values.get(target).copied())
    };
    let feeds = |param: &&Offered| {
        let own = definition.value_inside(&param.name, given).filter(|&value| value != 0.0).unwrap_or(1.0);
        let [once, twice] =
            [own, 2.0 * own].map(|value| inner(&[given, &[(param.name.clone(), value)]].concat()));
        once.zip(twice).is_some_and(|(once, twice)| (twice / once - 2.0).abs() < NO_CHANGE)
    };
    let is_called_so = |param: &&Offered| targets.contains(&&*param.name);
    let likeliest = params.iter().filter(is_called_so).chain(params);
    likeliest.into_iter().find(feeds).map(|param| param.name.clone())
}

/// The changes of ln Id from `base` to `other`, at the biases where the channel's current stands clear of leakage
/// and rounding.
pub fn current_changes(base: &Signature, other: &Signature) -> Vec<f64> {
    let curves = [(&base.linear, &other.linear), (&base.saturated, &other.saturated)];
    let changes = |(base, other): (&Vec<f64>, &Vec<f64>)| {
        let least = 1e-4 * base[base.len() - 1];
        let clear = base.iter().zip(other).filter(|(base, _)| **base > least);
        Vec::from_iter(clear.map(|(base, other)| (other / base).max(1e-9).ln()))
    };
    curves.into_iter().flat_map(changes).collect()
}

pub fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, |most, value| most.max(value.abs()))
}

/// The largest relative difference between `other` and this many `copies` of `base`.
pub fn difference(base: &Signature, copies: f64, other: &Signature) -> f64 {
    let currents = current_changes(base, other).into_iter().map(|change| change - copies.ln());
    let capacitances =
        |f: &Signature| [f.gate_capacitance, f.junction_capacitances[0], f.junction_capacitances[1]];
    let capacitances = capacitances(base).into_iter().zip(capacitances(other));
    let capacitances = capacitances.map(|(own, other)| (other / copies - own) / base.gate_capacitance);
    let resistances = base.series_resistances.into_iter().zip(other.series_resistances);
    // Against 100 ohms, because a model may have none.
    let resistances = resistances.map(|(own, other)| (other * copies - own) / (own.abs() + 100.0));
    largest(currents.chain(capacitances).chain(resistances))
}
