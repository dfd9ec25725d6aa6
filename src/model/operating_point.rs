//! The values that a simulator reports for a device, such as `@n1[gm]`.

use super::{BULK, Bias, DRAIN, Device, GATE, Process, SOURCE};
use crate::math::{Gradient, Real};
use std::f64::consts::TAU;

/// One reported value. Its texts end in a NUL, as a parameter's do.
#[derive(Clone, Copy, Debug)]
pub struct Output {
    pub c_name: &'static str,
    pub c_unit: &'static str,
    pub c_description: &'static str,
}

macro_rules! output {
    ($name:expr, $unit:literal, $description:expr) => {
        Output {
            c_name: concat!($name, "\0"),
            c_unit: concat!($unit, "\0"),
            c_description: concat!($description, "\0"),
        }
    };
}

/// Declares the scalar values with their expressions, then both capacitance matrices row by row.
macro_rules! outputs {
    (|$state:ident| { $($name:ident, $unit:literal, $description:literal = $value:expr;)+ } $($pair:literal)+) => {
        pub const OUTPUTS: &[Output] = &[
            $(output!(stringify!($name), $unit, $description),)+
            $(output!(concat!("c", $pair), "F", concat!("Intrinsic capacitance C", $pair)),)+
            $(output!(concat!("c", $pair, "_tot"), "F", concat!("C", $pair, " with the overlaps and junctions")),)+
        ];

        fn values($state: &State) -> [f64; OUTPUTS.len()] {
            let matrices = [$state.intrinsic, $state.total];
            let mut values = [$($value),+].into_iter().chain(matrices.into_iter().flatten().flatten());
            std::array::from_fn(|_| values.next().unwrap_or_default())
        }
    };
}

outputs! { |at| {
    ids,   "A",     "Channel current from drain to source"            = at.polarity * at.ids.value();
    gm,    "S",     "Derivative of ids by the gate voltage"           = at.ids.partials()[GATE];
    gds,   "S",     "Derivative of ids by the drain voltage"          = at.ids.partials()[DRAIN];
    gmb,   "S",     "Derivative of ids by the bulk voltage"           = at.ids.partials()[BULK];
    vth,   "V",     "Threshold voltage at this drain and body bias"   = at.polarity * at.vth;
    vdsat, "V",     "Saturation voltage"                              = at.polarity * at.vdsat;
    ic,    "",      "Inversion coefficient at the source end"         = at.qh * (at.qh + 2.0) / 4.0;
    gmid,  "1/V",   "gm over ids, as a magnitude"                     = ratio(at.ids.partials()[GATE], at.ids.value());
    ft,    "Hz",    "Transit frequency estimate, gm/(2 pi cgg_tot)"   = ratio(at.ids.partials()[GATE], TAU * at.total[GATE][GATE]);
    qg,    "C",     "Intrinsic gate charge"                           = at.polarity * at.charges[GATE];
    qd,    "C",     "Intrinsic drain charge"                          = at.polarity * at.charges[DRAIN];
    qs,    "C",     "Intrinsic source charge"                         = at.polarity * at.charges[SOURCE];
    qb,    "C",     "Intrinsic bulk charge"                           = at.polarity * at.charges[BULK];
    cgdol, "F",     "Gate-drain overlap capacitance"                  = at.cgdol;
    cgsol, "F",     "Gate-source overlap capacitance"                 = at.cgsol;
    cgbol, "F",     "Gate-bulk overlap capacitance"                   = at.cgbol;
    cjd,   "F",     "Drain junction capacitance"                      = at.cjd;
    cjs,   "F",     "Source junction capacitance"                     = at.cjs;
    rgate, "Ohm",   "Gate resistance, with the channel's share"       = ratio(1.0, at.gate_conductance);
    sid,   "A^2/Hz", "Thermal noise of the channel"                   = at.sid;
    }
    "dd" "dg" "ds" "db" "gd" "gg" "gs" "gb" "sd" "sg" "ss" "sb" "bd" "bg" "bs" "bb"
}

/// What `acmos_ov` reports.
pub const OVERLAP_OUTPUTS: &[Output] =
    &[output!("cgdol", "F", "Capacitance"), output!("qg", "C", "Charge on the gate terminal")];

struct State {
    polarity: f64,
    ids: Gradient,
    vth: f64,
    vdsat: f64,
    qh: f64,
    charges: [f64; 4],
    intrinsic: [[f64; 4]; 4],
    total: [[f64; 4]; 4],
    cgdol: f64,
    cgsol: f64,
    cgbol: f64,
    cjd: f64,
    cjs: f64,
    gate_conductance: f64,
    sid: f64,
}

/// The magnitude of a quotient, or 0 where there is none.
fn ratio(numerator: f64, denominator: f64) -> f64 {
    let quotient = (numerator / denominator).abs();
    if quotient.is_finite() { quotient } else { 0.0 }
}

/// Cjj = ∂Qj/∂Vj and Ckj = −∂Qk/∂Vj.
fn capacitances(charges: [Gradient; 4]) -> [[f64; 4]; 4] {
    std::array::from_fn(|k| {
        std::array::from_fn(|j| charges[k].partials()[j] * if k == j { 1.0 } else { -1.0 })
    })
}

impl Device {
    /// The values of `OUTPUTS`, for all `m` devices together.
    pub fn operating_point(&self, process: &Process, bias: Bias) -> [f64; OUTPUTS.len()] {
        let (all, flow) = (self.gradients(process, bias), self.channel.flow(bias));
        let source = bias.vd.min(bias.vs);
        values(&State {
            polarity: self.polarity,
            ids: all.flow.ids,
            vth: self.channel.threshold(&flow, source) - source,
            vdsat: self.channel.saturation_voltage(flow.phie, flow.zeta, flow.qh),
            qh: flow.qh,
            charges: all.intrinsic_charges.map(Real::value),
            intrinsic: capacitances(all.intrinsic_charges),
            total: capacitances(all.charges()),
            cgdol: all.drain_gate_charge.partials()[DRAIN],
            cgsol: all.source_gate_charge.partials()[SOURCE],
            cgbol: all.gate_bulk_charge.partials()[GATE],
            cjd: all.drain_bulk_charge.partials()[DRAIN],
            cjs: all.source_bulk_charge.partials()[SOURCE],
            gate_conductance: self.gate_conductance(&flow),
            sid: self.noise(process, bias).thermal,
        })
    }
}
