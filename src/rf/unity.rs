//! The frequency at which a gain falls through one: fT and fmax.

use crate::io::number::engineering;
use std::fmt;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Unity {
    /// The gain crosses one inside the range, at this frequency.
    Crossing(f64),
    /// The gain stays above one; a slope of −20 dB per decade from the top octave ends here.
    Extrapolated(f64),
    /// The gain is never above one in the range.
    NoGain,
    /// The gain is infinite or undefined at the top of the range, as U is without any loss at the gate.
    Undefined,
}

impl Unity {
    /// Finds the first downward crossing of an amplitude ratio, given against rising frequency.
    pub fn find(amplitudes: impl Iterator<Item = (f64, f64)>) -> Self {
        let points: Vec<_> = amplitudes.filter(|&(freq, gain)| freq > 0.0 && !gain.is_nan()).collect();
        if let Some(&[(f0, g0), (f1, g1)]) =
            points.windows(2).find(|pair| pair[0].1 > 1.0 && pair[1].1 <= 1.0)
        {
            let share = if g0.is_finite() { g0.ln() / (g0.ln() - g1.ln()) } else { 1.0 };
            return Self::Crossing(f0 * (f1 / f0).powf(share));
        }
        let Some(&(top, last_gain)) = points.last() else { return Self::Undefined };
        if last_gain <= 1.0 {
            return Self::NoGain;
        }
        // The median keeps single noisy points of a measurement out of the result.
        let mut products: Vec<f64> = points.iter().filter(|p| 2.0 * p.0 > top).map(|p| p.0 * p.1).collect();
        products.sort_by(f64::total_cmp);
        match products[products.len() / 2] {
            median if median.is_finite() => Self::Extrapolated(median.max(top)),
            _ => Self::Undefined,
        }
    }

    /// The frequency, whether found or extrapolated.
    pub fn hertz(self) -> Option<f64> {
        match self {
            Self::Crossing(freq) | Self::Extrapolated(freq) => Some(freq),
            Self::NoGain | Self::Undefined => None,
        }
    }

    /// How the frequency was found, as one word for a CSV column.
    pub fn method(self) -> &'static str {
        match self {
            Self::Crossing(_) => "crossing",
            Self::Extrapolated(_) => "extrapolated",
            Self::NoGain => "no_gain",
            Self::Undefined => "undefined",
        }
    }
}

impl fmt::Display for Unity {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Crossing(freq) => f.write_str(&engineering(freq, "Hz")),
            Self::Extrapolated(freq) => write!(f, "{} (extrapolated)", engineering(freq, "Hz")),
            Self::NoGain => f.write_str("no gain"),
            Self::Undefined => f.write_str("undefined"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;

    fn sweep(gain: impl Fn(f64) -> f64) -> Unity {
        Unity::find((0..=40).map(|step| 1e9 * 10f64.powf(f64::from(step) / 20.0)).map(|f| (f, gain(f))))
    }

    #[test]
    fn the_crossing_is_not_the_low_frequency_extrapolation() {
        // |h21| with feed-through: √(a²/f² + b²) is one at a/√(1 − b²).
        let Unity::Crossing(ft) = sweep(|f| (40e9 / f).hypot(0.6)) else { panic!("no crossing") };
        assert_relative_eq!(ft, 50e9, epsilon = 0.0, max_relative = 1e-3);
    }

    #[test]
    fn a_missing_crossing_is_labelled() {
        let above = sweep(|f| 300e9 / f);
        assert_eq!(above.to_string(), "300 GHz (extrapolated)");
        assert_eq!(sweep(|f| 0.5e9 / f), Unity::NoGain);
        assert_eq!(sweep(|_| f64::INFINITY), Unity::Undefined);
        assert_eq!(sweep(|_| f64::NAN), Unity::Undefined);
    }
}
