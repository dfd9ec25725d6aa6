//! exp and ln without a call. A call into libm would make the caller save every vector register.

use super::Lanes;
use std::f64::consts::{LN_2, LOG2_E};

const MANTISSA_BITS: u32 = 52;
const STEP_BITS: u32 = 7;
const STEPS: usize = 1 << STEP_BITS;

/// ln 2 in two parts; the first has so few digits that its product with a step count is exact.
const LN_2_HIGH: f64 = f64::from_bits(LN_2.to_bits() & !0xf_ffff);
const LN_2_LOW: f64 = (LN_2 - LN_2_HIGH) + 2.319_046_813_846_299_6e-17;

/// 2^(i/STEPS)
static POWERS_OF_TWO: [f64; STEPS] = {
    let mut table = [1.0; STEPS];
    let mut i = 0;
    while i < STEPS {
        let x = i as f64 / STEPS as f64 * LN_2;
        let mut order = 22;
        while order > 0 {
            table[i] = 1.0 + table[i] * x / order as f64;
            order -= 1;
        }
        i += 1;
    }
    table
};

/// (1/c, ln c) for c = 1 + i/STEPS
static LOGARITHMS: [(f64, f64); STEPS] = {
    let mut table = [(1.0, 0.0); STEPS];
    let mut i = 0;
    while i < STEPS {
        // ln c = 2 artanh((c − 1)/(c + 1))
        let t = i as f64 / (i + 2 * STEPS) as f64;
        let (mut sum, mut order) = (0.0, 41);
        while order > 0 {
            sum = sum * t * t + 2.0 / order as f64;
            order -= 2;
        }
        table[i] = (STEPS as f64 / (STEPS + i) as f64, sum * t);
        i += 1;
    }
    table
};

/// e^x for x below 700. Below −230 it is 0, which keeps products of results clear of slow subnormals.
#[inline(always)]
pub fn exp<L: Lanes>(x: f64) -> f64 {
    if x < -230.0 {
        return 0.0;
    }
    // Adding 1.5·2^52 rounds to an integer and leaves it in the low bits.
    const ROUNDER: f64 = (3u64 << 51) as f64;
    let shifted = L::fma(x, LOG2_E * STEPS as f64, ROUNDER);
    let (count, steps) = (shifted.to_bits(), shifted - ROUNDER);
    let r = L::fma(steps, -LN_2_LOW / STEPS as f64, L::fma(steps, -LN_2_HIGH / STEPS as f64, x));
    let fraction = POWERS_OF_TWO[count as usize % STEPS];
    let scale = f64::from_bits(fraction.to_bits().wrapping_add(count >> STEP_BITS << MANTISSA_BITS));
    let r2 = r * r;
    let tail = L::fma(r2, L::fma(r, 1.0 / 120.0, 1.0 / 24.0), L::fma(r, 1.0 / 6.0, 0.5));
    L::fma(scale, L::fma(r2, tail, r), scale)
}

/// ln x for positive, normal x: exactly 0 at 1, and good to 2e-16 of max(1, |ln x|).
#[inline(always)]
pub fn ln<L: Lanes>(x: f64) -> f64 {
    const SHIFT: u32 = MANTISSA_BITS - STEP_BITS;
    let nearest = (x.to_bits().wrapping_sub(1f64.to_bits()).wrapping_add(1 << (SHIFT - 1)) as i64) >> SHIFT;
    let octave = nearest >> STEP_BITS;
    let mantissa = f64::from_bits(x.to_bits().wrapping_sub((octave << MANTISSA_BITS) as u64));
    let (inverse, logarithm) = LOGARITHMS[nearest as usize % STEPS];
    let r = L::fma(mantissa, inverse, -1.0);
    let r2 = r * r;
    let high = L::fma(r2, -1.0 / 6.0, L::fma(r, 0.2, -0.25));
    let tail = L::fma(r2, high, L::fma(r, 1.0 / 3.0, -0.5));
    L::fma(r2, tail, r + L::fma(octave as f64, LN_2, logarithm))
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;

    #[test]
    fn exp_and_ln_agree_with_libm() {
        for i in -22_000..69_000 {
            let x = f64::from(i) * 0.010_07;
            assert_relative_eq!(exp::<[f64; 4]>(x), x.exp(), max_relative = 6e-16, epsilon = 0.0);
            let y = (x / 7.0).exp();
            assert_relative_eq!(ln::<[f64; 4]>(y), y.ln(), max_relative = 5e-16, epsilon = 4e-16);
        }
        assert_eq!((exp::<[f64; 4]>(0.0), ln::<[f64; 4]>(1.0), exp::<[f64; 4]>(-1e300)), (1.0, 0.0, 0.0));
    }
}
