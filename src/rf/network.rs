//! A two-port against frequency.

use super::asymptote::Touching;
use super::{Complex, Gains, Matrix, Noise, ParameterSet, Unity};

/// A crossing this many times beyond U's own slope tells of a floor under U, not of the transistor.
const LATEST_CROSSING: f64 = 1.5;
/// Without current gain, an fmax this many times above fT is a ratio of leakages and errors.
const OFF_RATIO: f64 = 100.0;

/// A two-port against frequency. It keeps the parameters that it was given, since a detour through S
/// would round away the small conductances that decide the gain at low frequency.
#[derive(Debug, Clone, PartialEq)]
pub struct Network {
    /// In hertz, rising.
    pub freq: Vec<f64>,
    pub kind: ParameterSet,
    /// One matrix for each frequency.
    pub values: Vec<Matrix>,
    /// Noise parameters on their own rising frequencies; may be empty.
    pub noise: Vec<Noise>,
}

impl Network {
    pub fn new(kind: ParameterSet, points: impl IntoIterator<Item = (f64, Matrix)>) -> Self {
        let (freq, values) = points.into_iter().unzip();
        Self { freq, kind, values, noise: Vec::new() }
    }

    /// The frequencies with their parameters of the given kind.
    pub fn points(&self, kind: ParameterSet) -> impl Iterator<Item = (f64, Matrix)> {
        self.freq.iter().zip(&self.values).map(move |(&f, &matrix)| (f, self.kind.convert(matrix, kind)))
    }

    /// The parameters at `freq`, linear between the two nearest points; `None` outside the range.
    pub fn interpolate(&self, kind: ParameterSet, freq: f64) -> Option<Matrix> {
        let at = |index: usize| self.kind.convert(self.values[index], kind);
        let upper = self.freq.partition_point(|&f| f < freq && !same_frequency(f, freq));
        if same_frequency(*self.freq.get(upper)?, freq) {
            return Some(at(upper));
        }
        let lower = upper.checked_sub(1)?;
        let share = (freq - self.freq[lower]) / (self.freq[upper] - self.freq[lower]);
        Some(at(lower).scale(1.0 - share) + at(upper).scale(share))
    }

    /// The same device, with port 1 as port 2. Its noise parameters do not carry over.
    pub fn with_ports_swapped(&self) -> Self {
        let swapped = match self.kind {
            ParameterSet::S([first, second]) => ParameterSet::S([second, first]),
            ParameterSet::H => ParameterSet::G,
            ParameterSet::G => ParameterSet::H,
            kind => kind,
        };
        Self::new(
            swapped,
            self.points(self.kind).map(|(freq, m)| (freq, Matrix::new(m.m22, m.m21, m.m12, m.m11))),
        )
    }

    pub fn gains(&self) -> Vec<Gains> {
        self.freq.iter().zip(&self.values).map(|(&f, &matrix)| Gains::new(f, self.kind, matrix)).collect()
    }

    /// Where the short-circuit current gain falls through one.
    pub fn ft(&self) -> Unity {
        match Unity::find(&self.amplitudes(|gains| gains.h21), Touching::Last) {
            Unity::NoGain => Unity::NoGain,
            _ if self.gains_by_resonance() => Unity::Off,
            ft => ft,
        }
    }

    /// Whether |h21| mostly exceeds one as that of a passive network can, with Y21 much like Y12.
    fn gains_by_resonance(&self) -> bool {
        let gaining = self.points(ParameterSet::Y).map(|(_, y)| y).filter(|y| y.m21.norm() > y.m11.norm());
        gaining.map(|y| if 2.0 * (y.m21 - y.m12).norm() < y.m21.norm() { 1 } else { -1 }).sum::<i64>() > 0
    }

    /// fT, or gm/(2π·Cgg) at the lowest frequency where the range does not show it.
    pub fn rough_ft(&self) -> f64 {
        self.ft()
            .hertz()
            .unwrap_or_else(|| self.freq.first().map_or(f64::NAN, |f| f * self.transfer(0).re.abs()))
    }

    /// The frequency at which the transcapacitance Cdg − Cgd carries as much as gm, judged near fT. It is
    /// 2.5 times the transit frequency of a long saturated channel alone. `None` where the current does not lag.
    pub fn lag_frequency(&self) -> Option<f64> {
        let ft = self.rough_ft();
        let index = self.freq.partition_point(|&freq| freq <= ft).saturating_sub(1);
        let (freq, transfer) = (*self.freq.get(index)?, self.transfer(index));
        Some(-freq * transfer.re / transfer.im).filter(|lag| *lag > 0.0)
    }

    /// The one-way part of the current gain, (gm − jω·Cm)/(ω·Cgg), which a gate resistance leaves as it is.
    fn transfer(&self, index: usize) -> Complex {
        let y = self.kind.convert(self.values[index], ParameterSet::Y);
        Complex::I * (y.m21 - y.m12) / y.m11
    }

    /// Where Mason's unilateral gain falls through one.
    pub fn fmax(&self) -> Unity {
        match self.fmax_within(LATEST_CROSSING) {
            fmax if fmax.hertz() > Some(OFF_RATIO * self.rough_ft())
                && matches!(self.ft(), Unity::NoGain | Unity::Off) =>
            {
                Unity::Off
            }
            fmax => fmax,
        }
    }

    /// fmax, extrapolated also where U crosses one more than `latest` times beyond the end of its slope.
    pub fn fmax_within(&self, latest: f64) -> Unity {
        match Unity::find(&self.amplitudes(signed_root_of_u), Touching::Lowest) {
            Unity::Crossing(crossing) => match self.fmax_by_slope() {
                Some(line) if crossing > latest * line => Unity::Extrapolated(line),
                _ => Unity::Crossing(crossing),
            },
            other => other,
        }
    }

    /// Where U's line of −20 dB per decade reaches one.
    pub fn fmax_by_slope(&self) -> Option<f64> {
        Unity::by_slope(&self.amplitudes(signed_root_of_u), Touching::Lowest).hertz()
    }

    fn amplitudes(&self, of: fn(&Gains) -> f64) -> Vec<(f64, f64)> {
        self.points(self.kind)
            .map(|(freq, matrix)| (freq, of(&Gains::new(freq, self.kind, matrix))))
            .collect()
    }
}

fn signed_root_of_u(gains: &Gains) -> f64 {
    gains.u.abs().sqrt().copysign(gains.u)
}

/// Equal but for the rounding of a file's digits.
pub(super) fn same_frequency(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-9 * a.abs()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn interpolation_stays_inside_the_range() {
        let all = |value: f64| Matrix::repeat(value.into());
        let network = Network::new(ParameterSet::Y, [(1e9, all(1.0)), (3e9, all(5.0))]);
        assert_eq!(network.interpolate(ParameterSet::Y, 1.5e9), Some(all(2.0)));
        assert_eq!(network.interpolate(ParameterSet::Y, 3e9 + 0.1), Some(all(5.0)));
        assert_eq!(network.interpolate(ParameterSet::Y, 0.9e9), None);
        assert_eq!(network.interpolate(ParameterSet::Y, 3.1e9), None);
    }
}
