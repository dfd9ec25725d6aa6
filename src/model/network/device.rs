//! One instance at its temperature: the channel with everything around it.

use super::layout::{BRANCHES, Branches};
use super::list::{Parts, Visitor};
use super::voltages::Voltages;
use crate::math::Real;
use crate::model::bias::Bias;
use crate::model::branches::{At, Density, Part, Site};
use crate::model::channel::Channel;
use crate::model::constants::ZERO_CELSIUS;
use crate::model::params::{Instance, InstanceParam, Local, ParamError, Params};
use crate::model::process::Process;

/// Far below this, the conductances underflow.
const SMALLEST_MULTIPLIER: f64 = 1e-12;

/// Plain data, valid as all zeros, so that it can live in memory that a simulator owns.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Device {
    /// 1 for NMOS, −1 for PMOS.
    pub polarity: f64,
    /// The branches that the card switches on.
    pub live: Branches,
    pub channel: Channel,
    pub parts: Parts,
}

impl Device {
    /// The device in a circuit at `circuit_kelvin`; the instance's `temp` and `dtemp` apply on top.
    pub fn new(process: &Process, instance: &Instance, circuit_kelvin: f64) -> Result<Self, ParamError> {
        instance.check()?;
        if instance.m > 0.0 && instance.m < SMALLEST_MULTIPLIER {
            let problem = format!("= {:e} must be 0 or at least {SMALLEST_MULTIPLIER:e}", instance.m);
            return Err(ParamError { name: Instance::spec(InstanceParam::m).name(), problem });
        }
        let (celsius, spec) = (instance.celsius(circuit_kelvin), Instance::spec(InstanceParam::temp));
        if !spec.accepts(celsius) {
            let name = if instance.dtemp == 0.0 { spec.name() } else { "temp + dtemp" };
            return Err(ParamError::out_of_range(name, celsius, spec.min, spec.max));
        }
        let kelvin = celsius + ZERO_CELSIUS;
        Ok(Self::from_local(process, instance, &Local::new(&process.card, instance, kelvin)?, kelvin))
    }

    /// The device with the given scaled values, at its own temperature. Nothing is checked.
    pub fn from_local(process: &Process, instance: &Instance, local: &Local, kelvin: f64) -> Self {
        let site = Site { process, instance, local, kelvin };
        let (parts, mut switches) =
            (Parts::new(&site), Switches { site: &site, next: 0, live: Branches::NONE });
        parts.accept(&mut switches);
        let polarity = process.card.polarity().unwrap_or(1.0);
        let channel = Channel::new(&local.folded(&process.card, instance, kelvin), instance.m);
        Self { polarity, live: switches.live, channel, parts }
    }

    #[inline(always)]
    pub fn at<'a, T: Real>(&'a self, process: &'a Process, bias: Bias<T>, gmin: f64) -> At<'a, T> {
        At { process, channel: &self.channel, bias, flow: self.channel.flow(bias), gmin }
    }

    /// Hands `put` the density of each of `NOISE_SOURCES`.
    pub fn noise(&self, process: &Process, bias: Bias, controls: &impl Voltages, put: impl FnMut(Density)) {
        self.parts.accept(&mut Densities {
            at: self.at(process, bias, 0.0),
            controls,
            polarity: self.polarity,
            put,
        });
    }
}

struct Switches<'a> {
    site: &'a Site<'a>,
    next: usize,
    live: Branches,
}

impl Visitor for Switches<'_> {
    fn visit<P: Part<N>, const N: usize, const PART: usize>(&mut self, part: &P) {
        for is_live in part.live(self.site) {
            if is_live {
                self.live = self.live.with(const { &BRANCHES }.at(self.next).alone);
            }
            self.next += 1;
        }
    }
}

struct Densities<'a, V, F> {
    controls: &'a V,
    polarity: f64,
    at: At<'a, f64>,
    put: F,
}

impl<V: Voltages, F: FnMut(Density)> Visitor for Densities<'_, V, F> {
    fn visit<P: Part<N>, const N: usize, const PART: usize>(&mut self, part: &P) {
        for (branch, density) in
            P::BRANCHES.iter().zip(part.noise(&self.at, self.controls.controls(P::CONTROLS, self.polarity)))
        {
            if branch.noise.is_some() {
                // Without any device, a density can be 0/0.
                (self.put)(if self.at.channel.capacitance > 0.0 { density } else { Density::NONE });
            }
        }
    }
}
