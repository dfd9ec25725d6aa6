//! The stamped Jacobians are the derivatives of the stamped currents and charges, and both are conserved.

use crate::assert_close;
use crate::close::{integral, largest, slopes};
use crate::common::cards::{Case, INNER_NODES, Random};
use crate::devices::population;
use std::f64::consts::TAU;

#[track_caller]
fn assert_derivatives(case: &Case, voltages: &[f64]) {
    const STEP: f64 = 2e-5;
    let mut device = case.device();
    device.gmin = 1e-12;
    let point = device.evaluate(voltages);
    let values = [&point.currents[..], &point.charges].concat();
    let rows = [&point.conductances[..], &point.capacitances].concat();
    for column in 0..voltages.len() {
        let mut differences = |step: f64| {
            slopes(step, |change| {
                let mut moved = voltages.to_vec();
                moved[column] += change;
                let point = device.evaluate(&moved);
                [point.currents, point.charges].concat()
            })
        };
        let usual = differences(STEP);
        for (index, row) in rows.iter().enumerate() {
            let rounding = 1e-8 * largest(row) + 1e-13 * values[index].abs() / STEP;
            // The distributed channel's curvature jumps where its charge passes 0, which a step may straddle.
            let misses = (row[column] - usual[index]).abs() > 1e-6 * usual[index].abs() + rounding;
            let difference = if misses { differences(STEP / 100.0)[index] } else { usual[index] };
            assert_close!(row[column], difference, 1e-6, floor = rounding; "row {index}, column {column} of {case:?} at {voltages:?}");
        }
    }
}

#[test]
fn the_jacobians_equal_finite_differences() {
    for (case, bias) in population(1, 400) {
        assert_derivatives(&case.without(INNER_NODES), &bias);
    }
}

#[test]
fn they_do_at_exactly_vds_zero() {
    for (case, [_, vg, vs, vb]) in population(2, 200) {
        assert_derivatives(&case.without(INNER_NODES), &[vs, vg, vs, vb]);
    }
}

#[test]
fn they_do_with_a_voltage_across_every_inner_branch() {
    let mut random = Random(3);
    for (case, bias) in population(3, 200) {
        let mut voltages = case.device().spread(&bias);
        voltages[4..].iter_mut().for_each(|voltage| *voltage += random.between(-0.05, 0.05));
        assert_derivatives(&case, &voltages);
    }
}

#[test]
fn they_do_far_outside_the_supply() {
    for (case, bias) in population(4, 200) {
        assert_derivatives(&case.without(INNER_NODES), &bias.map(|voltage| -6.0 * voltage));
    }
}

#[test]
fn currents_charges_and_every_row_and_column_sum_to_zero() {
    for (case, bias) in population(5, 400) {
        let point = case.device().solve(&bias);
        let mut sets = vec![(point.charges.clone(), largest(&point.charges))];
        sets.push((point.currents.clone(), largest(&point.currents)));
        for matrix in [&point.conductances, &point.capacitances] {
            let scale = largest(matrix.iter().flatten());
            // The channel's states, which come last, are measured against ground.
            let floating = point.place("x1");
            sets.extend(matrix.iter().map(|row| (row[..floating].to_vec(), scale)));
            sets.extend((0..matrix.len()).map(|j| (matrix.iter().map(|row| row[j]).collect(), scale)));
        }
        for (set, scale) in sets {
            assert_close!(set.iter().sum(), 0.0, 0.0, floor = 1e-13 * scale; "{set:?} of {case:?}");
        }
    }
}

#[test]
fn a_closed_loop_of_bias_pumps_no_charge() {
    for (case, _) in population(6, 20).into_iter().step_by(4) {
        let (mut device, polarity) = (case.without(INNER_NODES).device(), case.card.polarity());
        // Through accumulation, inversion and both signs of Vds.
        let path = [(0.8, 0.7, 0.0), (0.5, 1.6, 1.3), (0.5, 0.4, 3.5), (-0.1, 0.1, 5.0)];
        for node in 0..4 {
            let mut moved = 0.0f64;
            let pumped = integral(0.0, TAU, 300, |angle| {
                let point = device
                    .evaluate(&path.map(|(mid, swing, at)| polarity * (mid + swing * (angle + at).sin())));
                let rates = path.map(|(_, swing, at)| polarity * swing * (angle + at).cos());
                let current: f64 = point.capacitances[node].iter().zip(rates).map(|(c, rate)| c * rate).sum();
                moved = moved.max(current.abs());
                current
            });
            assert_close!(pumped, 0.0, 0.0, floor = 1e-6 * moved; "at node {node} of {case:?}");
        }
    }
}
