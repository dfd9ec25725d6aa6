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

/// Declares the scalar values with their expressions, then the capacitance matrices row by row.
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
            all.extend(&[
                $(output!(concat!("c", $pair, "b"), "F", concat!("C", $pair, " with BSIM's sign, that of the derivative")),)+
            ]);
            all
        };

        fn scalars($state: &Whole<'_>) -> impl Iterator<Item = f64> {
            [$($value),+].into_iter()
        }
    };
}

outputs! { |it| {
    ids,    "A",   "Channel current from drain to source"           = it.sign * it.ids;
    id,     "A",   "DC current into the drain"                      = it.currents[DRAIN];
    ig,     "A",   "DC current into the gate"                       = it.currents[GATE];
    is,     "A",   "DC current into the source"                     = it.currents[SOURCE];
    ib,     "A",   "DC current into the bulk"                       = it.currents[BULK];
    vgs,    "V",   "Gate-source voltage"                            = it.sign * (it.bias.vg - it.bias.vs);
    vds,    "V",   "Drain-source voltage"                           = it.sign * (it.bias.vd - it.bias.vs);
    vbs,    "V",   "Bulk-source voltage"                            = it.sign * -it.bias.vs;
    gm,     "S",   "Derivative of ids by the gate voltage"          = it.slopes[GATE];
    gds,    "S",   "Derivative of ids by the drain voltage"         = it.slopes[DRAIN];
    gmb,    "S",   "Derivative of ids by the bulk voltage"          = it.slopes[BULK];
    vth,    "V",   "Threshold voltage at this drain and body bias"  = it.sign * it.threshold();
    vdsat,  "V",   "Saturation voltage"                             = it.sign * it.saturation_voltage();
    vpoly,  "V",   "Gate voltage lost to polysilicon depletion"     = it.sign * it.poly_drop();
    region, "",    "0 off, 1 linear, 2 saturated, 3 below threshold" = it.region();
    ic,     "",    "Inversion coefficient at the source end"        = it.inversion_coefficient();
    ispec,  "A",   "Specific current, as a magnitude"               = it.at.channel.specific_current(&it.at.flow);
    n,      "",    "Slope factor, with n0, nd and nb"               = it.slope_factor();
    gmid,   "1/V", "gm over ids, as a magnitude"                    = ratio(it.slopes[GATE], it.ids);
    ft,     "Hz",  "Transit frequency estimate, gm/(2 pi cgg_tot)"  = it.transit_frequency();
    qg,     "C",   "Intrinsic gate charge"                          = it.sign * it.charges[GATE];
    qd,     "C",   "Intrinsic drain charge"                         = it.sign * it.charges[DRAIN];
    qs,     "C",   "Intrinsic source charge"                        = it.sign * it.charges[SOURCE];
    qb,     "C",   "Intrinsic bulk charge"                          = it.sign * it.charges[BULK];
    cm,     "F",   "Transcapacitance, cdg - cgd"                    = it.intrinsic[DRAIN][GATE] - it.intrinsic[GATE][DRAIN];
    gmbs,   "S",   "BSIM's name for gmb"                            = it.slopes[BULK];
    vdss,   "V",   "PSP's name for vdsat"                           = it.sign * it.saturation_voltage();
    fug,    "Hz",  "PSP's name for ft"                              = it.transit_frequency();
    vsb,    "V",   "Source-bulk voltage"                            = it.sign * it.bias.vs;
    vgt,    "V",   "Gate overdrive, vgs - vth"                      = it.sign * (it.bias.vg - it.bias.vs - it.threshold());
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
    /// What a current, a charge or a voltage of an NMOS is multiplied by.
    sign: f64,
    /// This and all below are between the terminals that count as drain and source.
    bias: Bias,
    ids: f64,
    slopes: [f64; 4],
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

    fn transit_frequency(&self) -> f64 {
        ratio(self.slopes[GATE], TAU * self.total[GATE][GATE])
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
    polarity: f64,
    whole: &'a Whole<'a>,
    put: F,
}

impl<V: Voltages, F: FnMut(f64)> Visitor for OfParts<'_, V, F> {
    fn visit<P: Part<N>, const N: usize, const PART: usize>(&mut self, part: &P) {
        for reported in P::OUTPUTS {
            let sign = if reported.is_signed { self.whole.sign } else { 1.0 };
            (self.put)(
                sign * (reported.value)(
                    part,
                    &self.whole.at,
                    self.controls.controls(P::CONTROLS, self.polarity),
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
        // BSIM4 and PSP report for an NMOS whose source is the lower end of the channel.
        let as_nmos = process.card.opsign != 0.0;
        let (sign, is_reversed) = (if as_nmos { 1.0 } else { self.polarity }, as_nmos && bias.vd < bias.vs);
        let (order, direction, ends) = match is_reversed {
            true => ([SOURCE, GATE, DRAIN, BULK], -1.0, Bias { vd: bias.vs, vs: bias.vd, ..bias }),
            false => ([DRAIN, GATE, SOURCE, BULK], 1.0, bias),
        };
        let ordered = |matrix: [[f64; 4]; 4]| order.map(|k| order.map(|j| matrix[k][j]));
        let derivatives = ordered(charges.map(Gradient::partials));
        let whole = Whole {
            at: self.at(process, bias, 0.0),
            sign,
            bias: ends,
            ids: direction * flow.ids.value(),
            slopes: order.map(|j| direction * flow.ids.partials()[j]),
            currents: order.map(|k| sign * self.polarity * currents[k]),
            charges: order.map(|k| charges[k].value()),
            intrinsic: capacitances(derivatives),
            total: capacitances(ordered(tangent.charge_derivatives())),
        };
        scalars(&whole).for_each(&mut put);
        self.parts.accept(&mut OfParts { whole: &whole, controls, polarity: self.polarity, put: &mut put });
        [whole.intrinsic, whole.total, derivatives].into_iter().flatten().flatten().for_each(put);
    }
}
