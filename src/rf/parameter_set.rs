//! The sets of two-port parameters, and the conversions between them.

use super::{Complex, Matrix, TwoPortMatrix, diagonal};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum ParameterSet {
    /// Scattering parameters of power waves (Kurokawa, 1965), with each port's reference impedance.
    S([Complex; 2]),
    Y,
    Z,
    H,
    G,
}

impl ParameterSet {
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
        let unit = Matrix::identity();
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
    (diagonal(z0[0], z0[1]), diagonal(scale[0], scale[1]))
}

fn rows(first_from: Matrix, second_from: Matrix) -> Matrix {
    Matrix::new(first_from.m11, first_from.m12, second_from.m21, second_from.m22)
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
            (ParameterSet::Z, real([100.0, 50.0, 50.0, 50.0])),
            (ParameterSet::Y, real([0.02, -0.02, -0.02, 0.04])),
            (ParameterSet::H, real([50.0, 1.0, -1.0, 0.02])),
            (ParameterSet::G, real([0.01, -0.5, 0.5, 25.0])),
            (ParameterSet::S50, real([0.2, 0.4, 0.4, -0.2])),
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
        let s = ParameterSet::Z.convert(diagonal(z0[0].conj(), z0[1].conj()), ParameterSet::S(z0));
        assert!(s.entries().iter().all(|entry| entry.norm() < 1e-15));
    }
}
