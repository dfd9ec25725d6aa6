//! The gate overlap: four laws for the charge per width as a function of Vdg (or Vsg).

use super::depletion::{Depletion, power_integral};
use super::params::{Card, OverlapCard};
use crate::math::{Antiderivative, Dual, Real};

/// One side's law with its values, named as the drain's parameters.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Law {
    Constant {
        cgdo: f64,
    },
    /// Equation (12) of the overlap paper.
    Physical {
        cpgd: f64,
        cold: f64,
        co: f64,
        vfbo: f64,
        mov: f64,
        ovsmooth: f64,
    },
    /// Its equations (2) and (3).
    Bsim4 {
        cgdo: f64,
        cgdl: f64,
        ckappad: f64,
    },
    /// Its equations (4) and (5).
    Diode {
        cjov: f64,
        vjov: f64,
        mjov: f64,
    },
}

/// The four laws in the order of `ovmod`, from the named fields of a card.
macro_rules! laws {
    ($card:ident) => {
        laws!($card: cgdo cpgd cold co vfbo mov cgdl ckappad cjov vjov mjov)
    };
    ($card:ident: $cgdo:tt $cpgd:tt $cold:tt $co:tt $vfbo:tt $mov:tt $cgdl:tt $ckappad:tt $cjov:tt $vjov:tt $mjov:tt) => {
        [
            Law::Constant { cgdo: $card.$cgdo },
            Law::Physical {
                cpgd: $card.$cpgd,
                cold: $card.$cold,
                co: $card.$co,
                vfbo: $card.$vfbo,
                mov: $card.$mov,
                ovsmooth: $card.ovsmooth,
            },
            Law::Bsim4 { cgdo: $card.$cgdo, cgdl: $card.$cgdl, ckappad: $card.$ckappad },
            Law::Diode { cjov: $card.$cjov, vjov: $card.$vjov, mjov: $card.$mjov },
        ]
    };
}

impl Card {
    pub fn drain_laws(&self) -> [Law; 4] {
        laws!(self)
    }

    pub fn source_laws(&self) -> [Law; 4] {
        laws!(self: cgso cpgs cold_s co_s vfbo_s mov_s cgsl ckappas cjov_s vjov_s mjov_s)
    }
}

impl OverlapCard {
    pub fn laws(&self) -> [Law; 4] {
        laws!(self)
    }
}

impl Law {
    fn has_capacitance(&self) -> bool {
        match *self {
            Self::Constant { cgdo } => cgdo > 0.0,
            Self::Physical { cpgd, cold, .. } => cpgd + cold > 0.0,
            Self::Bsim4 { cgdl, .. } => cgdl > 0.0,
            Self::Diode { cjov, .. } => cjov > 0.0,
        }
    }
}

/// A warning for a card whose only overlap values belong to a law that `ovmod` does not select.
pub fn unselected_law(laws: &[Law; 4], ovmod: f64) -> Option<String> {
    let selected = laws[ovmod as usize];
    if selected.has_capacitance() || matches!(selected, Law::Bsim4 { cgdo, .. } if cgdo > 0.0) {
        return None;
    }
    let meant = laws.iter().rposition(Law::has_capacitance)?;
    Some(format!(
        "there is no overlap capacitance: ovmod is {ovmod}, but the card's values are for ovmod={meant}"
    ))
}

/// A law prepared for evaluation.
#[derive(Clone)]
pub struct Overlap {
    constant: f64,
    /// The scale of the bias-dependent part.
    variable: f64,
    shape: Shape,
    /// The shape's integral at zero bias, so that Q(0) = 0.
    origin: f64,
}

/// The bias-dependent part, as a share of its scale.
#[derive(Clone)]
enum Shape {
    Flat,
    Physical { vfbo: f64, ovsmooth: f64, per_volt: f64, volts: f64, series: SeriesCapacitor },
    Bsim4 { ckappad: f64 },
    Diode { vjov: f64, layer: Depletion },
}

impl Overlap {
    pub fn new(law: Law) -> Self {
        let (constant, variable, shape) = match law {
            Law::Constant { cgdo } => (cgdo, 0.0, Shape::Flat),
            Law::Physical { cpgd, cold, co, .. } if cold == 0.0 || co == 0.0 => {
                (cpgd + cold, 0.0, Shape::Flat)
            }
            Law::Physical { cpgd, cold, co, vfbo, mov, ovsmooth } => {
                // y = (cold/co)^(1/M)·x turns (12) into cold/(1 + y^M).
                let per_volt = (cold / co).powf(mov.recip()).clamp(1e-100, 1e100) / -vfbo;
                let series = SeriesCapacitor::new(mov);
                (cpgd, cold, Shape::Physical { vfbo, ovsmooth, per_volt, volts: per_volt.recip(), series })
            }
            Law::Bsim4 { cgdo, cgdl, ckappad } => (cgdo, cgdl, Shape::Bsim4 { ckappad }),
            Law::Diode { cjov, vjov, mjov } => {
                (0.0, cjov, Shape::Diode { vjov, layer: Depletion::new(mjov, 1.0) })
            }
        };
        Self { constant, variable, origin: shape.at::<f64>(0.0).0, shape }
    }

    /// The charge on the drain side, and its derivative, per width.
    #[inline(always)]
    pub fn at<T: Real>(&self, vdg: f64) -> (f64, f64) {
        let (integral, share) = self.shape.at::<T>(vdg);
        (
            self.constant * vdg + self.variable * (integral - self.origin),
            self.constant + self.variable * share,
        )
    }

    pub fn is_absent(&self) -> bool {
        self.constant == 0.0 && self.variable == 0.0
    }

    pub fn capacitance(&self, vdg: f64) -> f64 {
        self.at::<f64>(vdg).1
    }
}

impl Shape {
    /// The integral over Vdg, and the share.
    #[inline(always)]
    fn at<T: Real>(&self, vdg: f64) -> (f64, f64) {
        let variable = |value: f64| Dual::<[f64; 1]>::new(value, [1.0; 4]);
        match *self {
            Self::Flat => (0.0, 0.0),
            Self::Physical { vfbo, ovsmooth, per_volt, volts, ref series } => {
                // Only the part of the bias beyond flat band meets the depletion layer.
                let beyond = vdg - vfbo;
                let (depleting, weight) = if ovsmooth > 0.0 {
                    let rounded = variable(beyond).positive_part(ovsmooth);
                    (rounded.value(), rounded.partials()[0])
                } else {
                    (beyond, 1.0)
                };
                if depleting <= 0.0 {
                    return (beyond, 1.0);
                }
                let (integral, share) = series.at::<T>(depleting * per_volt);
                (beyond - depleting + integral * volts, 1.0 - weight + weight * share)
            }
            Self::Bsim4 { ckappad } => {
                const DELTA: f64 = 0.02;
                let depleting = (variable(vdg) - DELTA).positive_part(2.0 * DELTA.sqrt());
                let layer = ((depleting * (4.0 / ckappad) + 1.0).sqrt() - 1.0) * (ckappad / 2.0);
                let integral = variable(vdg) - depleting + layer;
                (integral.value(), integral.partials()[0])
            }
            Self::Diode { vjov, ref layer } => {
                let (integral, share) = layer.at::<T>(1.0 + vdg / vjov);
                (integral * vjov, share)
            }
        }
    }
}

/// The oxide in series with the depletion layer: 1/(1 + y^M) and its integral G(y), for y > 0.
#[derive(Clone)]
struct SeriesCapacitor {
    grading: f64,
    table: Antiderivative,
}

impl SeriesCapacitor {
    fn new(grading: f64) -> Self {
        let (start, _) = Self::below_table(Antiderivative::START, grading);
        let table = Antiderivative::new(|y| 1.0 / (1.0 + y.powf(grading)), Antiderivative::START, start);
        Self { grading, table }
    }

    #[inline(always)]
    fn at<T: Real>(&self, y: f64) -> (f64, f64) {
        match self.table.at::<T>(y) {
            Some(tabulated) => tabulated,
            None if y < 1.0 => Self::below_table(y, self.grading),
            None => self.above_table(y),
        }
    }

    /// Integrates the geometric series in y^M term by term.
    #[inline(never)]
    fn below_table(y: f64, m: f64) -> (f64, f64) {
        let power = y.powf(m);
        (y * alternating_sum(power, |k| 1.0 / (k * m + 1.0)), 1.0 / (1.0 + power))
    }

    /// Integrates the geometric series in y^−M term by term, from the table's end.
    #[inline(never)]
    fn above_table(&self, y: f64) -> (f64, f64) {
        let (end, m) = (Antiderivative::END, self.grading);
        let ratio = end.powf(-m);
        let tail = end * ratio * alternating_sum(ratio, |k| power_integral(y / end, (k + 1.0) * m));
        (self.table.at_end() + tail, 1.0 / (1.0 + y.powf(m)))
    }
}

/// The sum of (−ratio)^k·term(k) from k = 0, for a ratio below 1 and terms that do not grow.
fn alternating_sum(ratio: f64, term: impl Fn(f64) -> f64) -> f64 {
    let (mut sum, mut weight, mut k) = (0.0, 1.0f64, 0.0);
    while weight.abs() > 1e-16 {
        sum += weight * term(k);
        weight *= -ratio;
        k += 1.0;
    }
    sum
}
