//! The series resistances, from a channel that is on at Vds = 0.
//!
//! There Re Z22 = Rs + Rd + Rch, Re Z12 = Rs + Rch/2 and Re Z11 = Rg + Rs + Rch/4. The substrate
//! resistance matters only in accumulation, and is taken out there.

use super::device::{Biased, MeasuredDevice, gate_bulk, gate_drain};
use super::gate::{UncertainCurve, inverted, line, mean};
use super::known::Known;
use crate::fit::solver::{Unknown, least_squares};
use crate::rf::{Matrix, TwoPortMatrix, Uncertain};

/// In ohms, for one device.
#[derive(Clone, Copy)]
pub struct Resistances {
    pub rg: Uncertain,
    pub rs: Uncertain,
    pub rd: Uncertain,
    /// The standard deviation of Rs − Rd, where that was extracted.
    imbalance: f64,
}

const NONE: Uncertain = Uncertain { value: 0.0, sigma: f64::NAN };

impl Resistances {
    /// What to remove at Vds = 0. Equal resistances on both sides leave the limits of (1) and (10) alone, while
    /// removing Rs would take the gate-bulk current to flow through it, and so overstate (10).
    pub fn unbalanced(self) -> Self {
        Self { rs: NONE, rd: Uncertain { value: self.rd.value - self.rs.value, ..self.rd }, ..self }
    }

    /// With Rs − Rd off by its standard deviation.
    pub fn perturbed(self) -> Self {
        Self { rd: Uncertain { value: self.rd.value - self.imbalance, ..self.rd }, ..self }
    }

    /// The Y-parameters inside these resistances.
    pub fn remove(&self, y: Matrix) -> Matrix {
        let (rg, rs, rd) = (self.rg.value, self.rs.value, self.rd.value);
        let series = Matrix::new((rg + rs).into(), rs.into(), rs.into(), (rd + rs).into());
        (Matrix::identity() - y * series).inverse() * y
    }
}

/// One bias of a channel that is on, as measured through the resistances.
struct ColdReading {
    /// 1/(Vgs − Vth)
    weakness: f64,
    /// Rs + Rd + Rch
    total: Uncertain,
    /// Re(Z11 − Z12 + Z22/4), which is Rg + (Rs + Rd)/4.
    gate: Uncertain,
    /// Equation (1).
    cgd: f64,
    /// Equation (10).
    cgb: Uncertain,
}

/// One device with its readings in inversion.
pub struct Cold<'a> {
    device: &'a MeasuredDevice,
    readings: Vec<ColdReading>,
}

impl<'a> Cold<'a> {
    pub fn new(device: &'a MeasuredDevice) -> Self {
        let biases: Vec<_> = device.cold().map(|point| (point.vgs, point)).collect();
        let gate = |z: Matrix| z.m11.re - (z.m12.re + z.m21.re) / 2.0 + z.m22.re / 4.0;
        let reading = |(weakness, point): (f64, &Biased)| {
            Some(ColdReading {
                weakness,
                total: point.limit(|_, y| y.m22.inv().re).filter(|total| total.value > 0.0)?,
                gate: point.limit(|_, y| gate(y.inverse()))?,
                cgd: point.limit(gate_drain).filter(|cgd| cgd.value > 0.0)?.value,
                cgb: point.limit(gate_bulk)?,
            })
        };
        Self {
            device,
            readings: inverted(&biases, device.threshold).into_iter().filter_map(reading).collect(),
        }
    }

    /// (Rs + Rd + Rch)·W at this 1/(Vgs − Vth), if there are two biases to go by.
    fn total_at(&self, weakness: f64) -> Option<Uncertain> {
        let totals: UncertainCurve =
            self.readings.iter().map(|reading| (reading.weakness, reading.total)).collect();
        Some(line(&totals)?.at(weakness).scaled(self.device.width))
    }
}

/// The resistances of each device, and a note where the data leave them in doubt.
pub fn find(colds: &[Cold], lov: f64, known: &Known) -> (Vec<Resistances>, Option<&'static str>) {
    let measured: Vec<&Cold> = colds.iter().filter(|cold| !cold.readings.is_empty()).collect();
    let (sum, doubt) = sum(&measured, lov);
    let imbalance = if sum.value > 0.0 { imbalance(&measured, lov, sum.value) } else { NONE };
    let of_device = |Cold { device, readings }: &Cold| {
        // The user's values are those of the shortest device; they scale with its width.
        let given = |ohms: Option<f64>| {
            ohms.map(|r| Uncertain { value: r * colds[0].device.width / device.width, ..NONE })
        };
        let side = |sign: f64| {
            let value = (sum.value + sign * imbalance.value).max(0.0);
            Uncertain { value, sigma: sum.sigma.hypot(imbalance.sigma) }.scaled(0.5 / device.width)
        };
        let (rs, rd) = (given(known.rs).unwrap_or(side(1.0)), given(known.rd).unwrap_or(side(-1.0)));
        let rg = mean(readings.iter().map(|reading| reading.gate)).map(|r| Uncertain {
            value: (r.value - (rs.value + rd.value) / 4.0).max(0.0),
            sigma: r.sigma.hypot(sum.sigma.max(0.0) / device.width / 4.0),
        });
        let is_extracted = known.rs.or(known.rd).is_none() && imbalance.sigma.is_finite();
        let imbalance = if is_extracted { imbalance.sigma / device.width } else { 0.0 };
        Resistances { rg: given(known.rg).or(rg).unwrap_or(NONE), rs, rd, imbalance }
    };
    (colds.iter().map(of_device).collect(), doubt.filter(|_| known.rs.and(known.rd).is_none()))
}

/// (Rs + Rd)·W. At one overdrive the channel is proportional to L − 2·Lov, whatever its mobility does.
fn sum(measured: &[&Cold], lov: f64) -> (Uncertain, Option<&'static str>) {
    /// How much devices differ for other reasons than their length.
    const MISMATCH: f64 = 0.01;
    let shared =
        measured.iter().filter_map(|cold| cold.readings.last()).map(|r| r.weakness).fold(0.0, f64::max);
    let point = |cold: &&Cold| {
        let total = cold.total_at(shared).unwrap_or(cold.readings[0].total.scaled(cold.device.width));
        (
            cold.device.length - 2.0 * lov,
            Uncertain { sigma: total.sigma.hypot(MISMATCH * total.value), ..total },
        )
    };
    let against_length: UncertainCurve = measured.iter().map(point).collect();
    match (line(&against_length), measured.iter().find_map(|cold| cold.total_at(0.0))) {
        (Some(line), _) => (line.at(0.0), None),
        (None, Some(sum)) => {
            (sum, Some("with one gate length, Rs and Rd include the loss of mobility at high Vgs"))
        }
        (None, None) => (
            NONE,
            Some("no series resistance was removed: that needs Vds = 0 in inversion, or --rs and --rd"),
        ),
    }
}

/// (Rs − Rd)·W. It moves the channel's capacitance from one side to the other, which (10) mistakes for a
/// gate-bulk capacitance; the two differ in how they follow the gate voltage. Where the data cannot tell,
/// source and drain are alike, as the paper assumes.
fn imbalance(measured: &[&Cold], lov: f64, sum: f64) -> Uncertain {
    let largest = measured.iter().flat_map(|cold| &cold.readings).map(|r| r.cgd).fold(0.0, f64::max);
    // The channel screens all but (n − 1)·φt/(Vgs − Vth) of the bulk.
    let unscreened = Unknown::new(5e-3, 0.0, 0.03).prior(5e-3, 3e-3);
    let mut unknowns = vec![Unknown::new(0.0, -0.9 * sum, 0.9 * sum).prior(0.0, 0.3 * sum), unscreened];
    unknowns.extend(measured.iter().map(|_| Unknown::new(0.0, -largest, 10.0 * largest)));
    let solution = least_squares(&unknowns, |x| {
        let misses = measured.iter().zip(&x[2..]).flat_map(|(Cold { device, readings }, extrinsic)| {
            readings.iter().map(move |reading| {
                let skew = x[0] / device.width / reading.total.value;
                let both_sides = 2.0 * reading.cgd / (1.0 + skew);
                let intrinsic = x[1] * reading.weakness * (1.0 - 2.0 * lov / device.length);
                (extrinsic + both_sides * (intrinsic - skew) - reading.cgb.value) / reading.cgb.sigma
            })
        });
        misses.collect()
    });
    Uncertain { value: solution.values[0], sigma: solution.sigmas[0] }
}
