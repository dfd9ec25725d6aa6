//! One Newton iteration of `acmos`: from the host's solution to everything that the load calls add up.

use super::topology::*;
use super::{Shared, Transistor};
use crate::math::{Dual, Lanes, Real};
use crate::model::{Bias, GATE, Process};
use crate::osdi::abi::*;
use crate::osdi::host;
use crate::osdi::module::Request;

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
        let proposed = self.device.bias(
            request.voltage(DI) - bulk,
            request.voltage(GI) - bulk,
            request.voltage(SI) - bulk,
        );
        let flags = self.move_towards(proposed, request.info.flags);
        // It changes from one iteration to the next during gmin stepping.
        // SAFETY: the host's table is well formed.
        let gmin = unsafe { host::parameter(&request.info.paras, c"gmin") }.unwrap_or(0.0);

        let (device, bias) = (&self.device, self.bias);
        let polarity = device.polarity;
        let evaluation = device.evaluate(process, bias.with_gradients::<L>(), gmin);
        let (mut currents, mut charges) = (evaluation.currents(), evaluation.charges());

        if device.has_nqs() {
            let conductance = device.gate_conductance(&evaluation.flow);
            self.conductances[GATE] = conductance.value();
            let drop = polarity * (request.voltage(GI) - request.voltage(G));
            currents[GATE] = conductance.chain(0.0, drop);
        }
        let mut sensed_charges = [0.0; 4];
        if device.correlated_noise {
            let (sense, drop) = (self.conductances[NOISE_BRANCH], request.voltage(NI) - request.voltage(SI));
            let per_ampere = device.induced_charges(&evaluation.flow);
            for terminal in 0..self.noise_coupling.len() {
                charges[terminal] = charges[terminal] + per_ampere[terminal] * (polarity * sense * drop);
                self.noise_coupling[terminal] = per_ampere[terminal].value() * sense;
                sensed_charges[terminal] = self.noise_coupling[terminal] * drop;
            }
        }

        let along_bias = |quantity: Dual<L>| {
            let [d, g, s, _] = quantity.partials();
            Dual::<L>::fma(d, bias.vd, Dual::<L>::fma(g, bias.vg, s * bias.vs))
        };
        for terminal in 0..4 {
            let (current, charge) = (currents[terminal], charges[terminal]);
            self.currents[INNER[terminal]] = polarity * current.value();
            self.charges[terminal] = polarity * charge.value();
            self.current_slopes[terminal] = current.partials();
            self.charge_slopes[terminal] = charge.partials();
            self.resistive_rhs[terminal] = polarity * (along_bias(current) - current.value());
            self.reactive_rhs[terminal] = polarity * along_bias(charge) + sensed_charges[terminal];
        }
        for ((outer, terminal), conductance) in BRANCHES.into_iter().zip(self.conductances) {
            if conductance != 0.0 {
                self.currents[outer] =
                    conductance * (request.voltage(outer) - request.voltage(INNER[terminal]));
                self.currents[INNER[terminal]] -= self.currents[outer];
            }
        }
        flags
    }

    /// Sets the bias to `proposed`, or short of it, and returns the `EVAL_` flags.
    #[inline(always)]
    fn move_towards(&mut self, proposed: Bias, flags: u32) -> u32 {
        // The charges of a transient's first step become its history, so they must be those of the host's
        // initial voltages.
        let limited = match flags & (ENABLE_LIM | INIT_LIM | ANALYSIS_IC) {
            ENABLE_LIM => self.device.limit(self.bias, proposed),
            other if other & INIT_LIM != 0 => Some(self.device.first_guess()),
            _ => None,
        };
        self.bias = limited.unwrap_or(proposed);
        self.limited_by = Bias {
            vd: self.bias.vd - proposed.vd,
            vg: self.bias.vg - proposed.vg,
            vs: self.bias.vs - proposed.vs,
        };
        if limited.is_some() { EVAL_LIMITED } else { 0 }
    }
}
