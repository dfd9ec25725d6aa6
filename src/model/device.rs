//! One instance at its temperature: the channel with everything around it.

use super::channel::{Channel, Flow};
use super::junction::Junctions;
use super::params::Params;
use super::resistances::series_conductances;
use super::scaling::Local;
use super::{BULK, Bias, DRAIN, GATE, Instance, ParamError, Process, SOURCE, ZERO_CELSIUS};
use crate::math::{Dual, Gradient, Lanes, Real};

/// Far below this, the conductances underflow.
const SMALLEST_MULTIPLIER: f64 = 1e-12;

/// Plain data, valid as all zeros, so that it can live in memory that a simulator owns.
#[derive(Clone, Copy, Debug, Default)]
pub struct Device {
    /// 1 for NMOS, −1 for PMOS.
    pub polarity: f64,
    pub m: f64,
    pub channel: Channel,
    pub junctions: Junctions,
    /// Between each terminal and its inner node; 0 where the two are one.
    pub conductances: [f64; 4],
    pub(super) overlap_width: f64,
    /// Of each edge of the gate.
    fringe_capacitance: f64,
    gate_bulk_capacitance: f64,
    /// knqs, weighted by the channel's share of the gate capacitance.
    pub(super) nqs: f64,
    /// kf/(C'ox·W·L·m)
    pub(super) flicker: f64,
}

/// What lies between the four inner nodes at one bias, with the signs of an NMOS.
pub struct Evaluation<T> {
    pub flow: Flow<T>,
    pub intrinsic_charges: [T; 4],
    /// Each branch's charge or current, at the node that is named first.
    pub drain_gate_charge: T,
    pub source_gate_charge: T,
    pub gate_bulk_charge: T,
    pub drain_bulk_charge: T,
    pub source_bulk_charge: T,
    pub drain_bulk_current: T,
    pub source_bulk_current: T,
}

impl<T: Real> Evaluation<T> {
    /// The current from each inner node into the device.
    #[inline(always)]
    pub fn currents(&self) -> [T; 4] {
        let (ids, drain, source) = (self.flow.ids, self.drain_bulk_current, self.source_bulk_current);
        [ids + drain, T::constant(0.0), source - ids, -(drain + source)]
    }

    /// The whole charge on each inner node.
    #[inline(always)]
    pub fn charges(&self) -> [T; 4] {
        let q = &self.intrinsic_charges;
        [
            q[DRAIN] + (self.drain_gate_charge + self.drain_bulk_charge),
            q[GATE] + (self.gate_bulk_charge - self.drain_gate_charge - self.source_gate_charge),
            q[SOURCE] + (self.source_gate_charge + self.source_bulk_charge),
            q[BULK] - (self.gate_bulk_charge + self.drain_bulk_charge + self.source_bulk_charge),
        ]
    }
}

impl Device {
    /// The device in a circuit at `circuit_kelvin`; the instance's `temp` and `dtemp` apply on top.
    pub fn new(process: &Process, instance: &Instance, circuit_kelvin: f64) -> Result<Self, ParamError> {
        instance.check()?;
        if instance.m > 0.0 && instance.m < SMALLEST_MULTIPLIER {
            let problem = format!("= {:e} must be 0 or at least {SMALLEST_MULTIPLIER:e}", instance.m);
            return Err(ParamError { name: "m", problem });
        }
        let celsius =
            instance.dtemp + if instance.given.temp { instance.temp } else { circuit_kelvin - ZERO_CELSIUS };
        if let Some(spec) = Instance::index_of("temp").map(|index| &Instance::SPECS[index])
            && !spec.accepts(celsius)
        {
            let name = if instance.dtemp == 0.0 { "temp" } else { "temp + dtemp" };
            return Err(ParamError::out_of_range(name, celsius, spec.min, spec.max));
        }
        let kelvin = celsius + ZERO_CELSIUS;
        Ok(Self::from_local(process, instance, &Local::new(&process.card, instance, kelvin)?, kelvin))
    }

    /// The device with the given channel values, at its own temperature. Nothing is checked.
    pub fn from_local(process: &Process, instance: &Instance, local: &Local, kelvin: f64) -> Self {
        let (card, m) = (&process.card, instance.m);
        let overlap_width = local.factov * local.w;
        let oxide = local.cox * local.w * local.l;
        let fringe = local.cfr * local.w;
        let overlaps = 2.0 * fringe
            + overlap_width
                * (process.drain_overlap.capacitance(0.0) + process.source_overlap.capacitance(0.0));
        Self {
            polarity: card.polarity().unwrap_or(1.0),
            m,
            channel: Channel::new(local, m),
            junctions: Junctions::new(card, instance, kelvin),
            conductances: series_conductances(card, instance, kelvin),
            overlap_width: m * overlap_width,
            fringe_capacitance: m * fringe,
            gate_bulk_capacitance: m * card.cgbo * local.l * instance.nf,
            nqs: if m > 0.0 { card.knqs * (oxide / (oxide + overlaps)).powi(2) } else { 0.0 },
            flicker: if m > 0.0 { card.kf / (oxide * m) } else { 0.0 },
        }
    }

    /// The currents and charges at the inner nodes' voltages, with `gmin` across each junction.
    #[inline(always)]
    pub fn evaluate<T: Real>(&self, process: &Process, bias: Bias<T>, gmin: f64) -> Evaluation<T> {
        let Bias { vd, vg, vs } = bias;
        let (vdg, vsg, leak) = (vd - vg, vs - vg, self.m * gmin);
        let flow = self.channel.flow(bias);
        let [drain_gate, source_gate, drain_bulk, source_bulk, drain_diode, source_diode] =
            if process.has_parasitics || self.fringe_capacitance > 0.0 {
                self.parasitics::<T>(process, vd.value(), vg.value(), vs.value())
            } else {
                [(0.0, 0.0); 6]
            };
        let drain_diode = with_linear_part(drain_diode, leak, vd.value());
        let source_diode = with_linear_part(source_diode, leak, vs.value());
        Evaluation {
            intrinsic_charges: self.channel.charges(&flow),
            flow,
            drain_gate_charge: branch(vdg, drain_gate),
            source_gate_charge: branch(vsg, source_gate),
            gate_bulk_charge: vg * self.gate_bulk_capacitance,
            drain_bulk_charge: branch(vd, drain_bulk),
            source_bulk_charge: branch(vs, source_bulk),
            drain_bulk_current: branch(vd, drain_diode),
            source_bulk_current: branch(vs, source_diode),
        }
    }

    /// The value and slope of the overlap charges, the junction charges and the junction currents, each at
    /// the drain and then at the source.
    #[inline(always)]
    fn parasitics<T: Real>(&self, process: &Process, vd: f64, vg: f64, vs: f64) -> [(f64, f64); 6] {
        let (junctions, layers) = (&self.junctions, &process.layers);
        let (width, fringe) = (self.overlap_width, self.fringe_capacitance);
        [
            with_linear_part(process.drain_overlap.of_width::<T>(width, vd - vg), fringe, vd - vg),
            with_linear_part(process.source_overlap.of_width::<T>(width, vs - vg), fringe, vs - vg),
            junctions.charge::<T>(layers, &junctions.drain, vd),
            junctions.charge::<T>(layers, &junctions.source, vs),
            junctions.current::<T>(&junctions.drain, vd),
            junctions.current::<T>(&junctions.source, vs),
        ]
    }

    /// `evaluate` with derivatives by the four terminal voltages, and no gmin.
    pub fn gradients(&self, process: &Process, bias: Bias) -> Evaluation<Gradient> {
        self.evaluate(process, bias.with_gradients(), 0.0)
    }

    /// The inner bias, with the signs of an NMOS, of real voltages against the bulk.
    #[inline(always)]
    pub fn bias(&self, vd: f64, vg: f64, vs: f64) -> Bias {
        Bias { vd, vg, vs }.scaled(self.polarity)
    }

    /// Whether the gate's conductance depends on the bias.
    #[inline(always)]
    pub fn has_nqs(&self) -> bool {
        self.nqs > 0.0
    }

    /// The conductance between the gate terminal and the inner gate. The channel adds a share of its own
    /// resistance, which fades with the channel's part in the gate capacitance, qm/(qm + 1), squared.
    #[inline(always)]
    pub fn gate_conductance<T: Real>(&self, flow: &Flow<T>) -> T {
        if !self.has_nqs() {
            return T::constant(self.conductances[GATE]);
        }
        let q = flow.qm + 1.0;
        let channel = self.channel.unit_conductance(flow) * q.square() * q;
        channel / (channel * self.conductances[GATE].recip() + flow.qm.square() * self.nqs)
    }

    /// The channel current into the drain terminal at real voltages against the bulk, with the drops across
    /// the source and drain resistances solved for. The junctions' currents are left out.
    pub fn drain_current(&self, vd: f64, vg: f64, vs: f64) -> f64 {
        let outer = self.bias(vd, vg, vs);
        let [rd, rs] = [DRAIN, SOURCE]
            .map(|end| if self.conductances[end] > 0.0 { self.conductances[end].recip() } else { 0.0 });
        if rd + rs == 0.0 {
            return self.polarity * self.channel.flow(outer).ids;
        }
        // Newton's method on the current, kept inside the interval that holds the root.
        let shorted = (outer.vd - outer.vs) / (rd + rs);
        let (mut low, mut high, mut current) = (shorted.min(0.0), shorted.max(0.0), 0.0);
        for _ in 0..100 {
            let i = Dual::<[f64; 1]>::new(current, [1.0; 4]);
            let inner = Bias { vd: i * -rd + outer.vd, vg: Dual::constant(outer.vg), vs: i * rs + outer.vs };
            let excess = i - self.channel.flow(inner).ids;
            let step = -excess.value() / excess.partials()[0];
            if step.abs() <= 1e-7 * current.abs() {
                return self.polarity * (current + step);
            }
            *(if excess.value() > 0.0 { &mut high } else { &mut low }) = current;
            current =
                if (low..=high).contains(&(current + step)) { current + step } else { 0.5 * (low + high) };
        }
        self.polarity * current
    }
}

/// A quantity that depends on one voltage alone, from its value and slope.
#[inline(always)]
fn branch<T: Real>(voltage: T, (value, slope): (f64, f64)) -> T {
    voltage.chain(value, slope)
}

#[inline(always)]
fn with_linear_part((value, slope): (f64, f64), linear: f64, voltage: f64) -> (f64, f64) {
    (value + linear * voltage, slope + linear)
}

impl<L: Lanes> Evaluation<Dual<L>> {
    /// The derivative of each inner node's whole charge by each inner voltage.
    pub fn charge_derivatives(&self) -> [[f64; 4]; 4] {
        self.charges().map(Dual::partials)
    }
}
