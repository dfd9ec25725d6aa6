//! Source and drain swapped, the other polarity and a multiplier each give the plain device's results.

use crate::assert_close;
use crate::close::{assert_all_close, largest};
use crate::common::cards::{Case, ONE_SIDED};
use crate::common::simulate;
use crate::devices::*;

struct Variant {
    case: Case,
    bias: [f64; 4],
    /// Where each of the plain device's terminals is.
    order: [usize; 4],
    sign: f64,
    scale: f64,
}

/// The plain device, then the three variants.
fn variants(case: &Case, bias: [f64; 4]) -> [Variant; 4] {
    let case = case.without(ONE_SIDED).and("nf=3");
    let plain = || Variant { case: case.clone(), bias, order: [0, 1, 2, 3], sign: 1.0, scale: 1.0 };
    [
        plain(),
        Variant { bias: [bias[2], bias[1], bias[0], bias[3]], order: [2, 1, 0, 3], ..plain() },
        Variant { case: case.mirrored(), bias: bias.map(|voltage| -voltage), sign: -1.0, ..plain() },
        Variant { case: case.and("m=100"), scale: 100.0, ..plain() },
    ]
}

impl Variant {
    fn as_plain(&self, matrix: &[Vec<num_complex::Complex64>]) -> Vec<f64> {
        parts(&self.order.map(|k| self.order.map(|j| matrix[k][j] / self.scale).into())).concat()
    }
}

#[test]
fn variants_agree_in_dc_ac_and_noise() {
    for (case, bias) in population(1, 300) {
        let results = variants(&case, bias).map(|variant| {
            let mut device = variant.case.device();
            let point = device.solve(&variant.bias);
            let currents = variant.order.map(|k| variant.sign * point.currents[k] / variant.scale);
            // A current through a resistor is known to the last bit of its voltages.
            let rounding = 1e-14 * largest(point.conductances.iter().flatten()) / variant.scale;
            let matrices = [
                point.admittances(1e10),
                device.terminal_noise(&point, 1e10),
                device.terminal_noise(&point, 1e3),
            ];
            (currents, rounding, matrices.map(|matrix| variant.as_plain(&matrix)))
        });
        let (currents, rounding, matrices) = &results[0];
        for (index, (other_currents, _, other_matrices)) in results.iter().enumerate().skip(1) {
            for (&current, &plain) in other_currents.iter().zip(currents) {
                assert_close!(current, plain, 1e-9, floor = rounding; "variant {index} of {case:?} at {bias:?}");
            }
            for (which, (matrix, plain)) in other_matrices.iter().zip(matrices).enumerate() {
                // Noise below this floor is what rounding leaves of the resistors' in a device that is off.
                let floor = 1e-9 * largest(plain) + 1e-38;
                for (&entry, &plain) in matrix.iter().zip(plain) {
                    assert_close!(entry, plain, 0.0, floor = floor; "variant {index}, matrix {which} of {case:?} at {bias:?}");
                }
            }
        }
    }
}

#[test]
fn variants_agree_in_ngspice() {
    for (case, bias) in sample(2, 3) {
        let results = variants(&case, bias).map(|variant| {
            let (circuit, drain) = (bench(&variant.case, variant.bias), TERMINALS[variant.order[0]]);
            let current = variant.sign * simulate(&circuit, "op").scalar(&format!("i(v{drain})"));
            let noise = |terminal, hertz| {
                simulated_noise(&circuit, terminal, hertz).scalar("onoise_spectrum").powi(2)
            };
            let scalars = [current, noise(drain, 1e3), noise("g", 1e10)].map(|value| value / variant.scale);
            (scalars, variant.as_plain(&simulated_admittances(&circuit, 1e10)))
        });
        for (index, (scalars, admittances)) in results.iter().enumerate().skip(1) {
            for (&value, plain) in scalars.iter().zip(results[0].0) {
                assert!(plain != 0.0);
                assert_close!(value, plain, 1e-9; "variant {index} of {case:?}");
            }
            assert_all_close(admittances, &results[0].1, 1e-9, (index, &case));
        }
    }
}

#[test]
fn a_multiplier_of_zero_removes_the_device() {
    for (case, bias) in population(3, 20) {
        let mut device = case.and("m=0").device();
        device.gmin = 1e-12;
        assert_eq!(largest(&device.evaluate(&bias).numbers()), 0.0);
        assert_eq!(largest(device.noise(1e3).values()), 0.0);
    }
}
