//! The Wright omega function, ω + ln ω = x, from a table of Taylor series built at compile time.
//!
//! The intervals are those of the leading bits of x + `OFFSET`: narrow near the knee, wider as ω straightens.

use super::{Lanes, elementary};

const OFFSET: f64 = 12.0;
const TABLE_START: f64 = 4.0;
const OCTAVES: usize = 6;
const INTERVAL_BITS: u32 = 6;
const SHIFT: u32 = 52 - INTERVAL_BITS;
const ROWS: usize = OCTAVES << INTERVAL_BITS;
const FIRST_INTERVAL: u64 = TABLE_START.to_bits() >> SHIFT;
const TERMS: usize = 10;

static TABLE: [[f64; TERMS]; ROWS] = {
    let mut table = [[0.0; TERMS]; ROWS];
    const EXP_OF_MINUS_8: f64 = 3.354_626_279_025_118_5e-4;
    // Each row's value is continued from the last; ω's relative errors shrink in this direction.
    let (mut x, mut series) = (TABLE_START - OFFSET, taylor_series(from_exponential(EXP_OF_MINUS_8)));
    let mut row = 0;
    while row < ROWS {
        let next = centre(FIRST_INTERVAL + row as u64);
        let (mut omega, mut order) = (0.0, series.len());
        while order > 0 {
            order -= 1;
            omega = omega * (next - x) + series[order];
        }
        (x, series) = (next, taylor_series(omega));
        table[row] = *series.first_chunk().expect("the long series holds the short one");
        row += 1;
    }
    table
};

#[inline(always)]
const fn centre(interval: u64) -> f64 {
    f64::from_bits(interval << SHIFT | 1 << (SHIFT - 1)) - OFFSET
}

/// The series around the point where the function equals `omega`, from (1 + ω)·ω′ = ω.
const fn taylor_series(omega: f64) -> [f64; 16] {
    let mut series = [omega; 16];
    let mut order = 1;
    while order < series.len() {
        let (mut sum, mut k) = (series[order - 1], 1);
        while k < order {
            sum -= k as f64 * series[k] * series[order - k];
            k += 1;
        }
        series[order] = sum / (order as f64 * (1.0 + omega));
        order += 1;
    }
    series
}

/// Lambert's series in e = exp(x), for x ≤ −8.
#[inline(always)]
const fn from_exponential(e: f64) -> f64 {
    let e2 = e * e;
    e + e2 * ((1.5 * e - 1.0) + e2 * (125.0 / 24.0 * e - 8.0 / 3.0))
}

/// The asymptotic form and one Newton step, for x beyond the table.
#[inline(always)]
fn asymptotic<L: Lanes>(x: f64) -> f64 {
    let log = elementary::ln::<L>(x);
    let guess = x - log + log / x;
    guess + (x - guess - elementary::ln::<L>(guess)) * (guess / (1.0 + guess))
}

#[inline(always)]
pub fn wright_omega<L: Lanes>(x: f64) -> f64 {
    let interval = (x + OFFSET).to_bits() >> SHIFT;
    let Some(c) = TABLE.get(interval.wrapping_sub(FIRST_INTERVAL) as usize) else {
        return if x < 0.0 { from_exponential(elementary::exp::<L>(x)) } else { asymptotic::<L>(x) };
    };
    // Estrin's scheme: the rest of the model waits for this result.
    let d = x - centre(interval);
    let (d2, fma) = (d * d, L::fma);
    let d4 = d2 * d2;
    let low = fma(d2, fma(d, c[3], c[2]), fma(d, c[1], c[0]));
    let high = fma(d2, fma(d, c[7], c[6]), fma(d, c[5], c[4]));
    fma(d4, fma(d4, fma(d, c[9], c[8]), high), low)
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;

    #[test]
    fn equals_lambert_w_of_the_exponential() {
        for i in -60_000..180_000 {
            let x = f64::from(i) * 0.003_7;
            let expected = lambert_w::lambert_w0(x.exp());
            // The oracle's error is absolute near 0; a Newton step on w·e^w = e^x makes it relative.
            let expected = (expected * expected + x.exp() / expected.exp()) / (1.0 + expected);
            assert_relative_eq!(wright_omega::<[f64; 4]>(x), expected, max_relative = 5e-15, epsilon = 0.0);
        }
    }

    #[test]
    fn solves_its_equation_where_the_exponential_overflows() {
        for x in [710.0, 4e3, 1e6, 1e15, 1e300] {
            let omega = wright_omega::<[f64; 4]>(x);
            assert_relative_eq!(omega + omega.ln(), x, max_relative = 1e-15);
        }
        assert_eq!(wright_omega::<[f64; 4]>(-1e300), 0.0);
        assert!(wright_omega::<[f64; 4]>(f64::NAN).is_nan());
    }
}
