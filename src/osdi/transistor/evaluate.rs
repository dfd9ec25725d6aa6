//! One Newton iteration of `acmos`: from the host's solution to everything that the load calls add up.

use super::topology::*;
use super::{Last, Linearisation, Shared, Transistor};
use crate::math::{Dual, Lanes, Real};
use crate::model::{Bias, GATE, Process};
use crate::osdi::abi::*;
use crate::osdi::host;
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
        let bulk = request.voltage(BI);
        let proposed = self.device.bias(request.voltage(DI) - bulk, request.voltage(GI) - bulk, request.voltage(SI) - bulk);
        // It changes from one iteration to the next during gmin stepping.
        // SAFETY: the host's table is well formed.
        let gmin = unsafe { host::parameter(&request.info.paras, c"gmin") }.unwrap_or(0.0);
        let mode = request.info.flags & (ENABLE_LIM | INIT_LIM | ANALYSIS_IC);

        if mode == ENABLE_LIM && self.is_at_rest(proposed, gmin, &request) {
            self.follow_tangent::<L>(proposed);
        } else {
            // The charges of a transient's first step become its history, so that step is never limited.
            let limited = match mode {
                ENABLE_LIM => self.device.limit(self.bias, proposed),
                _ if mode & INIT_LIM != 0 => Some(self.device.first_guess()),
                _ => None,
            };
            self.last = if limited.is_some() { Last::Limited } else { Last::Exact };
            (self.bias, self.gmin) = (limited.unwrap_or(proposed), gmin);
            self.offset = self.bias - proposed;
            self.linearise::<L>(process, &request);
        }

        for_each_branch(self.conductances(), |outer, inner, conductance| {
            self.currents[outer] = conductance * (request.voltage(outer) - request.voltage(inner));
            self.currents[inner] -= self.currents[outer];
        });
        if self.last == Last::Limited { EVAL_LIMITED } else { 0 }
    }

    /// Whether the tangent of the last evaluation is still exact to rounding.
    #[inline(always)]
    fn is_at_rest(&self, proposed: Bias, gmin: f64, request: &Request<'_, Self>) -> bool {
        let gate_is_still = || {
            let current = self.gate_conductance * (request.voltage(G) - request.voltage(GI));
            (current - self.currents[G]).abs() < self.gate_conductance * AT_REST
        };
        (proposed - self.bias).distance() < AT_REST
            && self.last == Last::Exact
            && gmin == self.gmin
            && !self.device.correlated_noise
            && (!self.device.has_nqs() || gate_is_still())
    }

    /// Moves the currents and charges along their tangents to `proposed`.
    #[inline(always)]
    fn follow_tangent<L: Lanes>(&mut self, proposed: Bias) {
        let (polarity, offset) = (L::splat(self.device.polarity), self.bias - proposed);
        let moved = self.reactive.along::<L>(self.offset - offset).times(polarity);
        self.charges = L::from_array(self.charges).plus(moved).to_array();
        self.reactive.rhs = L::from_array(self.reactive.rhs).plus(moved).to_array();
        self.set_inner_currents(self.resistive.along::<L>(proposed).times(polarity).minus(L::from_array(self.resistive.rhs)));
        self.offset = offset;
    }

    /// Evaluates the model at `bias`.
    #[inline(always)]
    fn linearise<L: Lanes>(&mut self, process: &Process, request: &Request<'_, Self>) {
        let (device, bias) = (&self.device, self.bias);
        let evaluation = device.evaluate(process, bias.with_gradients::<L>(), self.gmin);
        let (mut currents, mut charges) = (evaluation.currents(), evaluation.charges());

        if device.has_nqs() {
            let conductance = device.gate_conductance(&evaluation.flow);
            self.gate_conductance = conductance.value();
            currents[GATE] = conductance.chain(0.0, device.polarity * (request.voltage(GI) - request.voltage(G)));
        }
        let mut sensed = [0.0; 4];
        if device.correlated_noise {
            let (sense, drop) = (self.conductances()[NOISE_BRANCH], request.voltage(NI) - request.voltage(SI));
            for (terminal, per_ampere) in device.induced_charges(&evaluation.flow).into_iter().enumerate() {
                charges[terminal] = charges[terminal] + per_ampere * (device.polarity * sense * drop);
                self.noise_coupling[terminal] = per_ampere.value() * sense;
                sensed[terminal] = per_ampere.value() * sense * drop;
            }
        }

        let polarity = L::splat(device.polarity);
        let (currents, charges) = (self.resistive.take(currents), self.reactive.take(charges));
        self.resistive.rhs = self.resistive.along::<L>(bias).minus(currents).times(polarity).to_array();
        self.reactive.rhs = L::from_array(sensed).plus_product(self.reactive.along(bias), polarity).to_array();
        self.charges = charges.times(polarity).to_array();
        self.set_inner_currents(currents.times(polarity));
    }

    #[inline(always)]
    fn set_inner_currents<L: Lanes>(&mut self, currents: L) {
        for (node, current) in INNER.into_iter().zip(currents.to_array()) {
            self.currents[node] = current;
        }
    }
}

impl Linearisation {
    /// Keeps the slopes of four quantities, and returns their values.
    #[inline(always)]
    fn take<L: Lanes>(&mut self, [d, g, s, b]: [Dual<L>; 4]) -> L {
        for column in 0..self.slopes.len() {
            let slopes = [d.partials()[column], g.partials()[column], s.partials()[column], b.partials()[column]];
            self.slopes[column] = L::from_array(slopes).to_array();
        }
        L::from_array([d.value(), g.value(), s.value(), b.value()])
    }

    /// The slopes times these voltages.
    #[inline(always)]
    fn along<L: Lanes>(&self, Bias { vd, vg, vs }: Bias) -> L {
        let [drain, gate, source] = self.slopes;
        (L::from_array(drain).times(L::splat(vd)))
            .plus_product(L::from_array(gate), L::splat(vg))
            .plus_product(L::from_array(source), L::splat(vs))
    }
}
