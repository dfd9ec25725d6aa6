//! The two-port network type and the conversions between its parameter sets.

use super::{Complex, Gains, Matrix, Noise, Unity};

/// A set of two-port parameters.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Kind {
    /// Scattering parameters of power waves (Kurokawa, 1965), with each port's reference impedance.
    S([Complex; 2]),
    Y,
    Z,
    H,
    G,
}

impl Kind {
    pub const S50: Self = Self::S([Complex::new(50.0, 0.0); 2]);

    /// Expresses `matrix`, which is of this kind, in the kind `target`. The result is not finite where
    /// that kind does not exist, like the Z-parameters of an open.
    pub fn convert(self, matrix: Matrix, target: Self) -> Matrix {
        if self == target {
            return matrix;
        }
        let (voltages, currents) = self.port_states(matrix);
        let (inputs, outputs) = target.inputs_and_outputs(voltages, currents);
        outputs * inputs.inverse()
    }

    /// The port voltages and currents of two independent states of the network, one in each column.
    fn port_states(self, matrix: Matrix) -> (Matrix, Matrix) {
        let unit = Matrix::IDENTITY;
        match self {
            Self::S(z0) => {
                let (z, scale) = wave_terms(z0);
                (scale * (z.adjoint() + z * matrix), scale * (unit - matrix))
            }
            Self::Y => (unit, matrix),
            Self::Z => (matrix, unit),
            Self::H => (rows(matrix, unit), rows(unit, matrix)),
            Self::G => (rows(unit, matrix), rows(matrix, unit)),
        }
    }

    /// The quantities that this kind maps from and to, up to a common factor.
    fn inputs_and_outputs(self, v: Matrix, i: Matrix) -> (Matrix, Matrix) {
        match self {
            Self::S(z0) => {
                let (z, scale) = wave_terms(z0);
                (scale * (v + z * i), scale * (v - z.adjoint() * i))
            }
            Self::Y => (v, i),
            Self::Z => (i, v),
            Self::H => (rows(i, v), rows(v, i)),
            Self::G => (rows(v, i), rows(i, v)),
        }
    }
}

fn wave_terms(z0: [Complex; 2]) -> (Matrix, Matrix) {
    let scale = z0.map(|z| Complex::from(z.re.sqrt().recip()));
    (Matrix::diagonal(z0[0], z0[1]), Matrix::diagonal(scale[0], scale[1]))
}

fn rows(first_from: Matrix, second_from: Matrix) -> Matrix {
    Matrix::new(first_from.m11, first_from.m12, second_from.m21, second_from.m22)
}

/// A two-port against frequency. It keeps the parameters that it was given, since a detour through S
/// would round away the small conductances that decide the gain at low frequency.
#[derive(Debug, Clone, PartialEq)]
pub struct Network {
    /// In hertz, rising.
    pub freq: Vec<f64>,
    pub kind: Kind,
    /// One matrix for each frequency.
    pub values: Vec<Matrix>,
    /// Noise parameters on their own rising frequencies; may be empty.
    pub noise: Vec<Noise>,
}

impl Network {
    pub fn new(kind: Kind, points: impl IntoIterator<Item = (f64, Matrix)>) -> Self {
        let (freq, values) = points.into_iter().unzip();
        Self { freq, kind, values, noise: Vec::new() }
    }

    /// The frequencies with their parameters of the given kind.
    pub fn points(&self, kind: Kind) -> impl Iterator<Item = (f64, Matrix)> {
        self.freq.iter().zip(&self.values).map(move |(&f, &matrix)| (f, self.kind.convert(matrix, kind)))
    }

    /// The parameters at `freq`, linear between the two nearest points; `None` outside the range.
    pub fn interpolate(&self, kind: Kind, freq: f64) -> Option<Matrix> {
        let at = |index: usize| self.kind.convert(self.values[index], kind);
        let upper = self.freq.partition_point(|&f| f < freq && !same_frequency(f, freq));
        if same_frequency(*self.freq.get(upper)?, freq) {
            return Some(at(upper));
        }
        let lower = upper.checked_sub(1)?;
        let share = (freq - self.freq[lower]) / (self.freq[upper] - self.freq[lower]);
        Some(at(lower) * (1.0 - share) + at(upper) * share)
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

    fn real(entries: [f64; 4]) -> Matrix {
        let [m11, m12, m21, m22] = entries.map(Complex::from);
        Matrix::new(m11, m12, m21, m22)
    }

    #[test]
    fn a_resistive_divider_converts_between_all_kinds() {
        // 50 ohm in series at port 1, then 50 ohm to ground; each set is read off the circuit.
        let sets = [
            (Kind::Z, real([100.0, 50.0, 50.0, 50.0])),
            (Kind::Y, real([0.02, -0.02, -0.02, 0.04])),
            (Kind::H, real([50.0, 1.0, -1.0, 0.02])),
            (Kind::G, real([0.01, -0.5, 0.5, 25.0])),
            (Kind::S50, real([0.2, 0.4, 0.4, -0.2])),
        ];
        for (from, given) in sets {
            for (to, expected) in sets {
                assert!(from.convert(given, to).error_from(expected) < 1e-14, "{from:?} to {to:?}");
            }
        }
    }

    #[test]
    fn a_conjugate_load_reflects_no_power_wave() {
        let z0 = [Complex::new(10.0, 10.0), Complex::new(25.0, -5.0)];
        let s = Kind::Z.convert(Matrix::diagonal(z0[0].conj(), z0[1].conj()), Kind::S(z0));
        assert!(s.entries().iter().all(|entry| entry.norm() < 1e-15));
    }

    #[test]
    fn interpolation_stays_inside_the_range() {
        let network = Network::new(Kind::Y, [(1e9, real([1.0; 4])), (3e9, real([5.0; 4]))]);
        assert_eq!(network.interpolate(Kind::Y, 1.5e9), Some(real([2.0; 4])));
        assert_eq!(network.interpolate(Kind::Y, 3e9 + 0.1), Some(real([5.0; 4])));
        assert_eq!(network.interpolate(Kind::Y, 0.9e9), None);
        assert_eq!(network.interpolate(Kind::Y, 3.1e9), None);
    }
}
