//! The integral of a smooth function, tabulated once so that evaluating it needs no `pow`.

use super::{Lanes, Real};
use std::f64::consts::PI;

const INTERVAL_BITS: u32 = 3;
const SHIFT: u32 = 52 - INTERVAL_BITS;
const ROWS: usize = 12 << INTERVAL_BITS;
const FIRST_INTERVAL: u64 = Antiderivative::START.to_bits() >> SHIFT;
const NODES: usize = 9;

/// Piecewise polynomials, eight to the octave. The slope that a look-up returns is the exact derivative of
/// its value, and follows a power law to about 1e-13.
#[derive(Clone)]
pub struct Antiderivative {
    rows: [Piece; ROWS],
    at_end: f64,
}

/// A polynomial and its derivative, laid out so that one vector runs Horner's scheme on the even and the
/// odd powers of both: each step holds their coefficients of x^2k, then those of x^(2k + 1).
#[derive(Clone, Copy, Default)]
struct Piece([[f64; 4]; NODES.div_ceil(2)]);

impl Piece {
    /// The integral from 0 of the polynomial with these coefficients.
    fn integral_of(integrand: [f64; NODES]) -> Self {
        let slope = |order: usize| integrand.get(order).copied().unwrap_or(0.0);
        let value = |order: usize| if order == 0 { 0.0 } else { slope(order - 1) / order as f64 };
        Self(std::array::from_fn(|k| [value(2 * k), slope(2 * k), value(2 * k + 1), slope(2 * k + 1)]))
    }

    #[inline(always)]
    fn value_and_slope<T: Real>(&self, x: f64) -> (f64, f64) {
        let [lower @ .., highest] = &self.0;
        let mut sum = T::Four::from_array(*highest);
        for &step in lower.iter().rev() {
            sum = T::Four::from_array(step).plus_product(sum, T::Four::splat(x * x));
        }
        let [even_value, even_slope, odd_value, odd_slope] = sum.to_array();
        (T::fma(odd_value, x, even_value), T::fma(odd_slope, x, even_slope))
    }
}

impl Antiderivative {
    pub const START: f64 = 1.0 / 64.0;
    pub const END: f64 = 64.0;

    /// The integral of `integrand` that equals `value` at `anchor`, a power of two from `START` to `END`.
    pub fn new(integrand: impl Fn(f64) -> f64, anchor: f64, value: f64) -> Self {
        let nodes: [f64; NODES] = std::array::from_fn(|i| (PI * (i as f64 + 0.5) / NODES as f64).cos());
        let mut rows = [Piece::default(); ROWS];
        let mut halves = [0.0; ROWS];
        for ((interval, row), half) in (FIRST_INTERVAL..).zip(&mut rows).zip(&mut halves) {
            let middle = centre(interval);
            *half = middle - f64::from_bits(interval << SHIFT);
            let offsets = nodes.map(|node| node * *half);
            *row = Piece::integral_of(interpolate(offsets, offsets.map(|offset| integrand(middle + offset))));
        }
        // Summing outwards from the anchor keeps large values far from it out of the small ones near it.
        let first_above = ((anchor.to_bits() >> SHIFT) - FIRST_INTERVAL) as usize;
        let mut join = |sum: f64, index: usize, direction: f64| {
            let (row, half) = (&mut rows[index], direction * halves[index]);
            row.0[0][0] = sum - row.value_and_slope::<f64>(-half).0;
            row.value_and_slope::<f64>(half).0
        };
        (0..first_above).rev().fold(value, |sum, index| join(sum, index, -1.0));
        let at_end = (first_above..ROWS).fold(value, |sum, index| join(sum, index, 1.0));
        Self { rows, at_end }
    }

    pub fn at_end(&self) -> f64 {
        self.at_end
    }

    /// The integral and the integrand at `x`, if that lies from `START` to below `END`.
    #[inline(always)]
    pub fn at<T: Real>(&self, x: f64) -> Option<(f64, f64)> {
        let interval = x.to_bits() >> SHIFT;
        let row = self.rows.get(interval.wrapping_sub(FIRST_INTERVAL) as usize)?;
        Some(row.value_and_slope::<T>(x - centre(interval)))
    }
}

#[inline(always)]
fn centre(interval: u64) -> f64 {
    f64::from_bits(interval << SHIFT | 1 << (SHIFT - 1))
}

/// The coefficients of the polynomial through the points, by way of Newton's divided differences.
fn interpolate(x: [f64; NODES], mut y: [f64; NODES]) -> [f64; NODES] {
    for order in 1..NODES {
        for i in (order..NODES).rev() {
            y[i] = (y[i] - y[i - 1]) / (x[i] - x[i - order]);
        }
    }
    for order in (0..NODES - 1).rev() {
        for i in order..NODES - 1 {
            y[i] -= x[order] * y[i + 1];
        }
    }
    y
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;

    #[test]
    fn integrates_to_the_arctangent() {
        let table = Antiderivative::new(|x| 1.0 / (1.0 + x * x), 0.5, 0.5f64.atan());
        assert_relative_eq!(table.at_end(), Antiderivative::END.atan(), max_relative = 1e-14);
        for i in 0..830 {
            let x = Antiderivative::START * (f64::from(i) * 0.01).exp();
            let (value, slope) = table.at::<f64>(x).unwrap();
            assert_relative_eq!(value, x.atan(), max_relative = 1e-14);
            assert_relative_eq!(slope, 1.0 / (1.0 + x * x), max_relative = 1e-12);
        }
        for outside in [0.0, -1.0, 0.015, 64.0, f64::NAN] {
            assert!(table.at::<f64>(outside).is_none());
        }
    }
}
