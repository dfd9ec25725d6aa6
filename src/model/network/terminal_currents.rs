//! The DC current into each terminal, without derivatives. A fit asks for millions of these.

use super::device::Device;
use super::layout::{Branches, Places};
use super::list::Visitor;
use crate::model::bias::{BULK, Bias};
use crate::model::branches::{At, MOST_CONTROLS, Part};
use crate::model::process::Process;

/// A drop across the substrate resistance below this, in volts, is not worth solving for.
const NEGLIGIBLE_DROP: f64 = 1e-5;

impl Device {
    /// In terminal order, with `outer` between the terminals. Both have the signs of an NMOS.
    pub fn terminal_currents(&self, process: &Process, outer: Bias) -> [f64; 4] {
        if !self.has_series_drop() {
            let currents = self.inner_currents(process, outer);
            if self.parts.bulk.voltage_at(currents[BULK]).abs() < NEGLIGIBLE_DROP {
                return currents;
            }
        }
        self.inner_currents(process, self.inner_bias(process, outer))
    }

    fn inner_currents(&self, process: &Process, bias: Bias) -> [f64; 4] {
        let (at, parts) = (self.at(process, bias, 0.0), &self.parts);
        let drain = parts.under_drain.law.current::<f64>(&parts.under_drain.junction, bias.vd).0;
        let source = parts.under_source.law.current::<f64>(&parts.under_source.junction, bias.vs).0;
        let currents = [drain + at.flow.ids, 0.0, source - at.flow.ids, -(drain + source)];
        let mut leaks = LeakSums { at, live: self.live, currents };
        self.parts.accept(&mut leaks);
        leaks.currents
    }
}

/// Adds the currents that a card can switch on between the channel's nodes.
struct LeakSums<'a> {
    at: At<'a, f64>,
    live: Branches,
    currents: [f64; 4],
}

impl Visitor for LeakSums<'_> {
    #[inline(always)]
    fn visit<P: Part<N>, const N: usize, const PART: usize>(&mut self, part: &P) {
        let leaks =
            const { !P::IS_ALWAYS_LIVE && P::CONTROLS.is_empty() && P::BRANCHES[0].current.on_bias() };
        if leaks && self.live.meets(Places::<PART>::BRANCHES) {
            for (branch, carried) in P::BRANCHES.iter().zip(part.carry(&self.at, [0.0; MOST_CONTROLS])) {
                self.currents[branch.ends.0.terminal()] += carried.current.rest;
                self.currents[branch.ends.1.terminal()] -= carried.current.rest;
            }
        }
    }
}
