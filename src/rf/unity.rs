//! The frequency at which a gain falls through one: fT and fmax.

use super::asymptote::{NoAsymptote, Touching, unity_of_asymptote};
use crate::io::number::engineering;
use std::fmt;

/// A frequency and how it was found, or why there is none.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Unity {
    /// The gain crosses one inside the range, at this frequency.
    Crossing(f64),
    /// The gain stays above one or levels off; its line of −20 dB per decade ends here.
    Extrapolated(f64),
    /// The gain is never above one in the range.
    NoGain,
    /// The gain is infinite or undefined at the top of the range, as U is without any loss at the gate.
    Undefined,
    /// The gain stays above one, and follows no line of −20 dB per decade.
    OffSlope,
    /// That line ends too far beyond the range.
    TooFar,
    /// The transistor is off.
    Off,
    /// The frequency lies beyond those at which a quasi-static model holds.
    QuasiStatic,
    /// It lies beyond those at which a distributed channel holds.
    BeyondModel,
}

impl Unity {
    /// Finds the first downward crossing of an amplitude ratio's magnitude, given against rising frequency.
    pub(super) fn find(amplitudes: &[(f64, f64)], touching: Touching) -> Self {
        let points = usable(amplitudes);
        if let Some(index) = crossing(&points) {
            let [(f0, g0), (f1, g1)] = [index, index + 1].map(|at| (points[at].0, points[at].1.abs()));
            let share = if g0.is_finite() { g0.ln() / (g0.ln() - g1.ln()) } else { 1.0 };
            return Self::Crossing(f0 * (f1 / f0).powf(share));
        }
        let Some(&(top, last_gain)) = points.last() else { return Self::Undefined };
        if last_gain.abs() <= 1.0 {
            return Self::NoGain;
        }
        let top_octave = points.iter().filter(|point| 2.0 * point.0 > top);
        if 2 * top_octave.clone().filter(|point| point.1.is_infinite()).count() >= top_octave.count() {
            return Self::Undefined;
        }
        match Self::by_slope(amplitudes, touching) {
            Self::Extrapolated(freq) if touching == Touching::Last => Self::Extrapolated(freq.max(top)),
            unity => unity,
        }
    }

    /// Extrapolates the gain below its crossing, whether or not it has one.
    pub(super) fn by_slope(amplitudes: &[(f64, f64)], touching: Touching) -> Self {
        let mut points = usable(amplitudes);
        points.truncate(crossing(&points).map_or(points.len(), |index| index + 1));
        points.retain(|point| point.1.abs() > 1.0);
        match unity_of_asymptote(&points, touching) {
            Ok(freq) => Self::Extrapolated(freq),
            Err(NoAsymptote::OffSlope) => Self::OffSlope,
            Err(NoAsymptote::TooFar) => Self::TooFar,
        }
    }

    /// The frequency, whether found or extrapolated.
    pub fn hertz(self) -> Option<f64> {
        match self {
            Self::Crossing(freq) | Self::Extrapolated(freq) => Some(freq),
            _ => None,
        }
    }

    /// How the frequency was found or why there is none, as one word for a CSV column.
    pub fn method(self) -> &'static str {
        match self {
            Self::Crossing(_) => "crossing",
            Self::Extrapolated(_) => "extrapolated",
            Self::NoGain => "no_gain",
            Self::Undefined => "undefined",
            Self::OffSlope => "off_slope",
            Self::TooFar => "too_far",
            Self::Off => "off",
            Self::QuasiStatic => "quasi_static",
            Self::BeyondModel => "beyond_model",
        }
    }
}

fn usable(amplitudes: &[(f64, f64)]) -> Vec<(f64, f64)> {
    amplitudes.iter().copied().filter(|&(freq, gain)| freq > 0.0 && !gain.is_nan()).collect()
}

/// The last point before the gain first falls through one.
fn crossing(points: &[(f64, f64)]) -> Option<usize> {
    points.windows(2).position(|pair| pair[0].1.abs() > 1.0 && pair[1].1.abs() <= 1.0)
}

impl fmt::Display for Unity {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Crossing(freq) => f.write_str(&engineering(freq, "Hz")),
            Self::Extrapolated(freq) => write!(f, "{} (extrapolated)", engineering(freq, "Hz")),
            Self::NoGain => f.write_str("no gain"),
            Self::Undefined => f.write_str("undefined"),
            Self::OffSlope => f.write_str("none (off slope)"),
            Self::TooFar => f.write_str("none (too far)"),
            Self::Off => f.write_str("none (off)"),
            Self::QuasiStatic => f.write_str("none (quasi-static)"),
            Self::BeyondModel => f.write_str("none (beyond model)"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;

    fn sweep(gain: impl Fn(f64) -> f64) -> Unity {
        let frequencies = (0..=40).map(|step| 1e9 * 10f64.powf(f64::from(step) / 20.0));
        Unity::find(&frequencies.map(|f| (f, gain(f))).collect::<Vec<_>>(), Touching::Lowest)
    }

    #[test]
    fn the_crossing_is_not_the_low_frequency_extrapolation() {
        // |h21| with feed-through: √(a²/f² + b²) is one at a/√(1 − b²).
        let Unity::Crossing(ft) = sweep(|f| (40e9 / f).hypot(0.6)) else { panic!("no crossing") };
        assert_relative_eq!(ft, 50e9, epsilon = 0.0, max_relative = 1e-3);
    }

    #[test]
    fn only_a_gain_on_its_slope_and_within_two_decades_is_extrapolated() {
        assert_eq!(sweep(|f| 20e12 / f), Unity::TooFar);
        assert_eq!(sweep(|f| (300e9 / f).sqrt()), Unity::OffSlope);
        assert_eq!(sweep(|f| (300e9 / f).powi(2)), Unity::OffSlope);
        assert_eq!(sweep(|f| 900e9 / f / (f / 50e9).hypot(1.0)), Unity::OffSlope);
        assert_eq!(sweep(|f| -300e9 / f), Unity::OffSlope);
        assert_eq!(Unity::find(&[(1e9, 30.0)], Touching::Lowest), Unity::OffSlope);
    }

    #[test]
    fn neither_leakage_nor_a_level_end_nor_one_bad_point_moves_the_line() {
        let gains: [&dyn Fn(f64) -> f64; 3] =
            [&|f| 300e9 / f.hypot(2e9), &|f| (300e9 / f).hypot(5.0), &|f| {
                if (40e9..45e9).contains(&f) { 100e9 / f } else { 300e9 / f }
            }];
        for gain in gains {
            assert_relative_eq!(sweep(gain).hertz().unwrap(), 300e9, epsilon = 0.0, max_relative = 0.01);
        }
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
