//! The values that a simulator reports for a device: those of the whole, and those that its parts declare.

use super::device::Device;
use super::list::{PART_OUTPUTS, Visitor};
use super::roster::{Roster, const_for};
use super::voltages::Voltages;
use crate::math::{Gradient, Real};
use crate::model::bias::{BULK, Bias, DRAIN, GATE, SOURCE};
use crate::model::branches::{At, Node, Output, Part, output};
use crate::model::process::Process;
use std::f64::consts::TAU;

/// Declares the scalar values with their expressions, then both capacitance matrices row by row.
macro_rules! outputs {
    (|$state:ident| { $($name:ident, $unit:literal, $description:literal = $value:expr;)+ } $($pair:literal)+) => {
        const ALL: Roster<Output> = {
            let mut all = Roster::EMPTY;
            all.extend(&[$(output!(stringify!($name), $unit, $description),)+]);
            const_for!((_index, output) in PART_OUTPUTS => { all.push(output); });
            all.extend(&[$(output!(concat!("c", $pair), "F", concat!("Intrinsic capacitance C", $pair)),)+]);
            all.extend(&[
                $(output!(concat!("c", $pair, "_tot"), "F", concat!("C", $pair, " with the overlaps and junctions")),)+
            ]);
            all
        };

        fn scalars($state: &Whole<'_>) -> impl Iterator<Item = f64> {
            [$($value),+].into_iter()
        }
    };
}

outputs! { |it| {
    ids,    "A",   "Channel current from drain to source"           = it.polarity * it.ids.value();
    id,     "A",   "DC current into the drain"                      = it.currents[DRAIN];
    ig,     "A",   "DC current into the gate"                       = it.currents[GATE];
    is,     "A",   "DC current into the source"                     = it.currents[SOURCE];
    ib,     "A",   "DC current into the bulk"                       = it.currents[BULK];
    vgs,    "V",   "Gate-source voltage"                            = it.polarity * (it.at.bias.vg - it.at.bias.vs);
    vds,    "V",   "Drain-source voltage"                           = it.polarity * (it.at.bias.vd - it.at.bias.vs);
    vbs,    "V",   "Bulk-source voltage"                            = it.polarity * -it.at.bias.vs;
    gm,     "S",   "Derivative of ids by the gate voltage"          = it.ids.partials()[GATE];
    gds,    "S",   "Derivative of ids by the drain voltage"         = it.ids.partials()[DRAIN];
    gmb,    "S",   "Derivative of ids by the bulk voltage"          = it.ids.partials()[BULK];
    vth,    "V",   "Threshold voltage at this drain and body bias"  = it.polarity * it.threshold();
    vdsat,  "V",   "Saturation voltage"                             = it.polarity * it.saturation_voltage();
    vpoly,  "V",   "Gate voltage lost to polysilicon depletion"     = it.polarity * it.poly_drop();
    region, "",    "0 off, 1 linear, 2 saturated, 3 below threshold" = it.region();
    ic,     "",    "Inversion coefficient at the source end"        = it.inversion_coefficient();
    ispec,  "A",   "Specific current, as a magnitude"               = it.at.channel.specific_current(&it.at.flow);
    n,      "",    "Slope factor, with n0, nd and nb"               = it.slope_factor();
    gmid,   "1/V", "gm over ids, as a magnitude"                    = ratio(it.ids.partials()[GATE], it.ids.value());
    ft,     "Hz",  "Transit frequency estimate, gm/(2 pi cgg_tot)"  = ratio(it.ids.partials()[GATE], TAU * it.total[GATE][GATE]);
    qg,     "C",   "Intrinsic gate charge"                          = it.polarity * it.charges[GATE];
    qd,     "C",   "Intrinsic drain charge"                         = it.polarity * it.charges[DRAIN];
    qs,     "C",   "Intrinsic source charge"                        = it.polarity * it.charges[SOURCE];
    qb,     "C",   "Intrinsic bulk charge"                          = it.polarity * it.charges[BULK];
    cm,     "F",   "Transcapacitance, cdg - cgd"                    = it.intrinsic[DRAIN][GATE] - it.intrinsic[GATE][DRAIN];
    }
    "dd" "dg" "ds" "db" "gd" "gg" "gs" "gb" "sd" "sg" "ss" "sb" "bd" "bg" "bs" "bb"
}

pub const OUTPUTS: &[Output] = &ALL.to_array::<{ ALL.len }>();

/// What `acmos_ov` reports.
pub const OVERLAP_OUTPUTS: &[Output] =
    &[output!("cgdol", "F", "Capacitance"), output!("qg", "C", "Charge on the gate terminal")];

/// Below this inversion coefficient a device counts as off.
const OFF: f64 = 1e-4;

struct Whole<'a> {
    at: At<'a, f64>,
    polarity: f64,
    ids: Gradient,
    currents: [f64; 4],
    charges: [f64; 4],
    intrinsic: [[f64; 4]; 4],
    total: [[f64; 4]; 4],
}

impl Whole<'_> {
    fn threshold(&self) -> f64 {
        let source = self.at.bias.vd.min(self.at.bias.vs);
        self.at.channel.threshold(&self.at.flow, source) - source
    }

    fn saturation_voltage(&self) -> f64 {
        let flow = &self.at.flow;
        let pinch_off = self.at.channel.saturation_voltage(flow.phie, flow.zeta, flow.qh);
        pinch_off / (pinch_off * flow.per_knee).max(1.0)
    }

    fn poly_drop(&self) -> f64 {
        let flow = &self.at.flow;
        flow.n * flow.phie * flow.qm * (1.0 - flow.undepleted)
    }

    fn inversion_coefficient(&self) -> f64 {
        self.at.flow.qh * (self.at.flow.qh + 2.0) / 4.0
    }

    fn slope_factor(&self) -> f64 {
        self.at.flow.n * self.at.flow.phie / self.at.channel.thermal_voltage()
    }

    /// The source end is at pinch-off where its charge density is 1.
    fn region(&self) -> f64 {
        match () {
            () if self.inversion_coefficient() < OFF => 0.0,
            () if self.at.flow.qh < 1.0 => 3.0,
            () if (self.at.bias.vd - self.at.bias.vs).abs() < self.saturation_voltage() => 1.0,
            () => 2.0,
        }
    }
}

/// The magnitude of a quotient, or 0 where there is none.
fn ratio(numerator: f64, denominator: f64) -> f64 {
    let quotient = (numerator / denominator).abs();
    if quotient.is_finite() { quotient } else { 0.0 }
}

/// Cjj = ∂Qj/∂Vj and Ckj = −∂Qk/∂Vj.
fn capacitances(derivatives: [[f64; 4]; 4]) -> [[f64; 4]; 4] {
    std::array::from_fn(|k| std::array::from_fn(|j| derivatives[k][j] * if k == j { 1.0 } else { -1.0 }))
}

struct OfParts<'a, V, F> {
    controls: &'a V,
    whole: &'a Whole<'a>,
    put: F,
}

impl<V: Voltages, F: FnMut(f64)> Visitor for OfParts<'_, V, F> {
    fn visit<P: Part<N>, const N: usize, const PART: usize>(&mut self, part: &P) {
        for reported in P::OUTPUTS {
            let sign = if reported.is_signed { self.whole.polarity } else { 1.0 };
            (self.put)(
                sign * (reported.value)(
                    part,
                    &self.whole.at,
                    self.controls.controls(P::CONTROLS, self.whole.polarity),
                ),
            );
        }
    }
}

impl Device {
    /// Hands `put` the values of `OUTPUTS`, for all `m` devices together.
    pub fn operating_point(
        &self,
        process: &Process,
        bias: Bias,
        controls: &impl Voltages,
        mut put: impl FnMut(f64),
    ) {
        let (flow, tangent) =
            (self.channel.flow(bias.with_gradients()), self.tangent(process, bias, controls));
        let (charges, mut currents) = (self.channel.charges(&flow), [0.0; 4]);
        Node::ALL.iter().for_each(|&node| currents[node.terminal()] += tangent.currents[node as usize]);
        let whole = Whole {
            at: self.at(process, bias, 0.0),
            polarity: self.polarity,
            ids: flow.ids,
            currents,
            charges: charges.map(Real::value),
            intrinsic: capacitances(charges.map(Gradient::partials)),
            total: capacitances(tangent.charge_derivatives()),
        };
        scalars(&whole).for_each(&mut put);
        self.parts.accept(&mut OfParts { whole: &whole, controls, put: &mut put });
        [whole.intrinsic, whole.total].into_iter().flatten().flatten().for_each(put);
    }
}
