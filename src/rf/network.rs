//! A two-port against frequency.

use super::{Gains, Matrix, Noise, ParameterSet, Unity};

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

    pub fn gains(&self) -> Vec<Gains> {
        self.freq.iter().zip(&self.values).map(|(&f, &matrix)| Gains::new(f, self.kind, matrix)).collect()
    }

    /// Where the short-circuit current gain falls through one.
    pub fn ft(&self) -> Unity {
        Unity::find(self.gains().iter().map(|gains| (gains.freq, gains.h21)))
    }

    /// Where Mason's unilateral gain falls through one.
    pub fn fmax(&self) -> Unity {
        Unity::find(self.gains().iter().map(|gains| (gains.freq, gains.u.abs().sqrt())))
    }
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
