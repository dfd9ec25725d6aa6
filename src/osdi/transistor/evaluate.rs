//! One Newton iteration of `acmos`: from the host's solution to everything that the load calls add up.

use super::topology::*;
use super::{Last, Rows, Shared, Transistor};
use crate::math::{Dual, Lanes, Real};
use crate::model::limiting::FreeStep;
use crate::model::{Bias, GATE, Process};
use crate::osdi::abi::*;
use crate::osdi::module::Request;

/// Within this many volts of the last evaluation, a Newton iteration follows that evaluation's tangent.
/// The error is of second order: (1 nV/φt)²/2, or 7e-16 of a current in weak inversion.
const AT_REST: f64 = 1e-9;

pub fn can_use_avx2() -> bool {
    #[cfg(target_arch = "x86_64")]
    return crate::osdi::avx2::is_usable();
    #[cfg(not(target_arch = "x86_64"))]
    false
}

impl Transistor {
    #[inline(always)]
    pub(super) fn evaluate_fastest(&mut self, shared: &Shared, request: Request<'_, Self>) -> u32 {
        if shared.use_avx2 {
            // SAFETY: the CPU has these features.
            #[cfg(target_arch = "x86_64")]
            return unsafe { self.evaluate_avx2(&shared.process, request) };
        }
        self.evaluate_portable(&shared.process, request)
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2,fma")]
    fn evaluate_avx2(&mut self, process: &Process, request: Request<'_, Self>) -> u32 {
        self.evaluate_in::<crate::osdi::avx2::Avx2>(process, request)
    }

    #[inline(never)]
    fn evaluate_portable(&mut self, process: &Process, request: Request<'_, Self>) -> u32 {
        self.evaluate_in::<[f64; 4]>(process, request)
    }

    #[inline(always)]
    fn evaluate_in<L: Lanes>(&mut self, process: &Process, request: Request<'_, Self>) -> u32 {
        let against_bulk = |node: usize| request.voltage(node) - request.voltage(BI);
        let proposed = self.device.bias(against_bulk(DI), against_bulk(GI), against_bulk(SI));
        let mode = request.flags & (ENABLE_LIM | INIT_LIM | ANALYSIS_IC);

        if (proposed - self.bias).distance() < AT_REST && mode == ENABLE_LIM && self.tangent_holds(&request) {
            self.follow_tangent::<L>(proposed);
        } else {
            let is_static = request.flags & CALC_REACT_JACOBIAN == 0;
            let free_step = if is_static { FreeStep::OPERATING_POINT } else { FreeStep::TIME_STEP };
            // The charges of a transient's first step become its history, so that step is never limited.
            let limited = match mode {
                ENABLE_LIM => self.device.limit(self.bias, proposed, free_step),
                _ if mode & INIT_LIM != 0 => Some(self.device.first_guess()),
                _ => None,
            };
            self.last = if limited.is_some() { Last::Limited } else { Last::Exact };
            (self.bias, self.gmin) = (limited.unwrap_or(proposed), request.gmin);
            self.offset = self.bias - proposed;
            self.linearise::<L>(process, &request);
        }

        if self.has_branches {
            for_each_branch(self.conductances(), |outer, inner, conductance| {
                self.currents[outer] = conductance * (request.voltage(outer) - request.voltage(inner));
                self.currents[inner] -= self.currents[outer];
            });
        }
        if self.last == Last::Limited { EVAL_LIMITED } else { 0 }
    }

    /// Whether all that the last evaluation depended on, apart from the inner voltages, is unchanged.
    #[inline(always)]
    fn tangent_holds(&self, request: &Request<'_, Self>) -> bool {
        let gate_is_still = || {
            let current = self.gate_conductance * (request.voltage(G) - request.voltage(GI));
            (current - self.currents[G]).abs() < self.gate_conductance * AT_REST
        };
        self.last == Last::Exact
            && request.gmin == self.gmin
            && !self.senses_noise
            && (!self.device.has_nqs() || gate_is_still())
    }

    /// Moves the currents and charges along their tangents to `proposed`.
    #[inline(always)]
    fn follow_tangent<L: Lanes>(&mut self, proposed: Bias) {
        let (polarity, offset) = (self.device.polarity, self.bias - proposed);
        let moved = times::<L>(&self.reactive, (self.offset - offset).scaled(polarity), 0.0);
        self.charges = L::from_array(self.charges).plus(moved).to_array();
        for (row, moved) in self.reactive.iter_mut().zip(moved.to_array()) {
            row[super::RIGHT_HAND_SIDE] += moved;
        }
        self.set_inner_currents(times::<L>(&self.resistive, proposed.scaled(polarity), -1.0).to_array());
        self.offset = offset;
    }

    /// Evaluates the model at `bias`.
    #[inline(always)]
    fn linearise<L: Lanes>(&mut self, process: &Process, request: &Request<'_, Self>) {
        let (device, bias, polarity) = (&self.device, self.bias, self.device.polarity);
        // The last lane differentiates along the host's voltages, which yields J·x and C·x at no cost.
        let seeded = Bias::<Dual<L>> {
            vd: Dual::new(bias.vd, [1.0, 0.0, 0.0, polarity * bias.vd]),
            vg: Dual::new(bias.vg, [0.0, 1.0, 0.0, polarity * bias.vg]),
            vs: Dual::new(bias.vs, [0.0, 0.0, 1.0, polarity * bias.vs]),
        };
        let evaluation = device.evaluate(process, seeded, self.gmin);
        let (mut currents, mut charges) = (evaluation.currents(), evaluation.charges());

        if device.has_nqs() {
            let conductance = device.gate_conductance(&evaluation.flow);
            self.gate_conductance = conductance.value();
            // Far from the solution this drop is rounding error, and its slope would swamp the matrix.
            let is_limited = self.last == Last::Limited;
            let drop = if is_limited { 0.0 } else { request.voltage(GI) - request.voltage(G) };
            currents[GATE] = conductance.chain(0.0, polarity * drop);
        }
        if self.senses_noise {
            let sense = self.conductances()[NOISE_BRANCH];
            let current = sense * (request.voltage(NI) - request.voltage(SI));
            let sensed = Dual::new(polarity * current, [0.0, 0.0, 0.0, current]);
            let [drain, gate, source] = device.induced_charges(&evaluation.flow);
            self.noise_coupling = [drain.value() * sense, gate.value() * sense];
            let [qd, qg, qs, qb] = charges;
            charges = [qd + drain * sensed, qg + gate * sensed, qs + source * sensed, qb];
        }

        let ([id, ig, is, ib], [qd, qg, qs, qb]) = (currents, charges);
        let row = |current: Dual<L>| current.partials_less_value([0.0, 0.0, 0.0, polarity]);
        self.resistive = [row(id), row(ig), row(is), row(ib)];
        self.reactive = [qd.partials(), qg.partials(), qs.partials(), qb.partials()];
        self.charges = Dual::values(charges).times(L::splat(polarity)).to_array();
        self.set_inner_currents(
            [id.value(), ig.value(), is.value(), ib.value()].map(|current| polarity * current),
        );
    }

    #[inline(always)]
    fn set_inner_currents(&mut self, currents: [f64; 4]) {
        for (node, current) in INNER.into_iter().zip(currents) {
            self.currents[node] = current;
        }
    }
}

/// Each row's slopes times the voltages, plus its right-hand side times `weight`.
#[inline(always)]
fn times<L: Lanes>(&[d, g, s, b]: &Rows, Bias { vd, vg, vs }: Bias, weight: f64) -> L {
    let factors = L::from_array([vd, vg, vs, weight]);
    L::sums([
        L::from_array(d).times(factors),
        L::from_array(g).times(factors),
        L::from_array(s).times(factors),
        L::from_array(b).times(factors),
    ])
}
