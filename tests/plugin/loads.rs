//! Every way in which a host can collect an evaluation gives the same numbers, with and without limiting.
#![allow(unsafe_code)]

use crate::assert_close;
use crate::close::{assert_all_close, largest};
use crate::common::cards::{Case, INNER_NODES, Random};
use crate::common::host::abi::*;
use crate::common::host::{Device, EVERYTHING, Module, Point, table};
use crate::common::values::values;
use crate::devices::{long_channel, population};

const ALPHA: f64 = 3e10;
const NEWTON: u32 = EVERYTHING | ENABLE_LIM;
/// A step of a slow drift, in volts: several fit into the nanovolt within which a device follows its tangent.
const DRIFT: f64 = 2e-10;
/// What rounding amounts to, in volts. It must stay far below `DRIFT`, or a device that ignores the drift passes.
const ROUNDING: f64 = 1e-13;

fn times(matrix: &[Vec<f64>], vector: &[f64]) -> Vec<f64> {
    matrix.iter().map(|row| row.iter().zip(vector).map(|(a, b)| a * b).sum()).collect()
}

/// What limiting adds to the currents and to the charges: their tangents, from its bias to the host's.
fn limit_terms(device: &Device) -> [Vec<f64>; 2] {
    let base = device.module.base;
    [base.load_limit_rhs_resist, base.load_limit_rhs_react]
        .map(|load| device.vector(|i, m, dst| unsafe { load.unwrap()(i, m, dst) }))
}

/// SPICE's right-hand sides and transient matrix follow from the residuals and the two Jacobians.
#[track_caller]
fn assert_spice_form(device: &Device, point: &Point) {
    let (base, x) = (device.module.base, [&point.voltages[..], &[0.0]].concat());
    let dc = device.vector(|i, m, dst| unsafe { base.load_spice_rhs_dc.unwrap()(i, m, dst, x.as_ptr()) });
    let tran =
        device.vector(|i, m, dst| unsafe { base.load_spice_rhs_tran.unwrap()(i, m, dst, x.as_ptr(), ALPHA) });
    let [combined, untouched] =
        device.matrices(|i, m| unsafe { base.load_jacobian_tran.unwrap()(i, m, ALPHA) });
    let ([lf, lq], jx, cx) =
        (limit_terms(device), times(&point.conductances, &x), times(&point.capacitances, &x));
    for node in 0..dc.len() {
        let (g, c) = (&point.conductances[node], &point.capacitances[node]);
        let floor = 1e-11 * (largest(g) + point.currents[node].abs());
        assert_close!(dc[node], jx[node] - lf[node] - point.currents[node], 1e-12, floor = floor; "at node {node}");
        let floor = floor + 1e-11 * ALPHA * largest(c);
        assert_close!(tran[node], dc[node] + ALPHA * (cx[node] - lq[node]), 1e-12, floor = floor; "at node {node}");
        let sum: Vec<f64> = g.iter().zip(c).map(|(g, c)| g + ALPHA * c).collect();
        assert_all_close(&combined[node], &sum, 1e-13, node);
    }
    assert_eq!(largest(untouched.iter().flatten()), 0.0);
}

/// The calls that version 0.4 adds, and the residuals where the descriptor says that they are.
#[track_caller]
fn assert_newer_forms(device: &Device, point: &Point) {
    let (module, (instance, model)) = (device.module, device.pointers());
    let (base, newer) = (module.base, module.extended.unwrap());
    let place = |node: u32| point.place(&module.nodes[node as usize]);
    let ground = device.unknowns();
    let parts = [
        (
            ENTRY_RESISTIVE,
            newer.write_jacobian_array_resist,
            newer.load_jacobian_with_offset_resist,
            &point.conductances,
        ),
        (
            ENTRY_REACTIVE,
            newer.write_jacobian_array_react,
            newer.load_jacobian_with_offset_react,
            &point.capacitances,
        ),
    ];
    for (part, (flag, write, load, expected)) in parts.into_iter().enumerate() {
        let entries = table(base.jacobian_entries, base.num_jacobian_entries);
        let count = [newer.num_resistive_jacobian_entries, newer.num_reactive_jacobian_entries][part];
        let (mut packed, mut unpacked) =
            (vec![f64::NAN; count as usize], vec![vec![0.0; expected.len()]; expected.len()]);
        unsafe { write.unwrap()(instance, model, packed.as_mut_ptr()) };
        for (entry, value) in entries.iter().filter(|entry| entry.flags & flag != 0).zip(packed) {
            if place(entry.nodes.node_1).max(place(entry.nodes.node_2)) == ground {
                assert_eq!(value, 0.0);
                continue;
            }
            unpacked[place(entry.nodes.node_1)][place(entry.nodes.node_2)] += value;
        }
        assert_all_close(&unpacked.concat(), &expected.concat(), 1e-13, "packed");
        let shifted = &device.matrices(|i, m| unsafe { load.unwrap()(i, m, 1) })[part];
        for (shifted, row) in shifted.iter().zip(expected) {
            assert_all_close(&shifted[1..], &row[..row.len() - 1], 1e-13, "one place on");
        }
    }
    let (mut currents, mut charges) = (vec![0.0; ground + 1], vec![0.0; ground + 1]);
    let read = |offset: u32| {
        if offset == OSDI_NONE {
            0.0
        } else {
            unsafe { instance.byte_add(offset as usize).cast::<f64>().read() }
        }
    };
    for (node, index) in table(base.nodes, base.num_nodes).iter().zip(0..) {
        currents[place(index)] += read(node.resist_residual_off);
        charges[place(index)] += read(node.react_residual_off);
    }
    assert_eq!([currents.pop(), charges.pop()], [Some(0.0); 2]);
    assert_all_close(&currents, &point.currents, 1e-13, "currents in place");
    assert_all_close(&charges, &point.charges, 1e-13, "charges in place");
}

#[test]
fn all_load_calls_agree() {
    let mut random = Random(1);
    let overlap = Module::acmos_ov().device(&values("cold=25f co=25f cpgd=24f"), &values("m=3"));
    let mut devices = vec![(overlap, vec![0.3, 1.0])];
    for (case, bias) in population(1, 100) {
        let partly =
            case.without(random.pick(&["", "rs rsw", "rg rshg rgcon knqs", "rb rbw knqs", INNER_NODES]));
        devices.push((partly.device(), partly.device().spread(&bias)));
    }
    for (mut device, voltages) in devices {
        device.gmin = 1e-9;
        for (flags, jump) in
            [(NEWTON | INIT_LIM, 0.1), (EVERYTHING, 0.05), (NEWTON, 1e-10), (NEWTON, 0.01), (NEWTON, 8.0)]
        {
            let moved: Vec<f64> =
                voltages.iter().map(|voltage| voltage + random.between(-jump, jump)).collect();
            let point = device.evaluate_with(&moved, flags);
            assert_spice_form(&device, &point);
            assert_newer_forms(&device, &point);
        }
    }
}

#[test]
fn limiting_is_flagged_and_ends_at_the_unlimited_result() {
    let mut random = Random(2);
    let mut limited = 0;
    for (case, start) in population(2, 300) {
        let mut device = case.device();
        let target = device.spread(&[(); 4].map(|()| random.between(-10.0, 10.0)));
        let exact = device.evaluate(&target);
        assert_eq!(exact.flags, 0);
        device.evaluate(&device.spread(&start));
        let points = (0..60).map(|_| device.evaluate_with(&target, NEWTON));
        let (steps, last) =
            points.enumerate().find(|(_, point)| point.flags != EVAL_LIMITED).expect("limiting ends");
        limited += usize::from(steps > 0);
        assert_all_close(&last.currents, &exact.currents, 1e-12, &case);
        assert_all_close(&last.charges, &exact.charges, 1e-12, &case);
        assert_eq!(largest(&limit_terms(&device).concat()), 0.0);
    }
    assert!(limited > 200, "only {limited} long steps were limited");
}

/// Far from the solution the drop across the gate's resistance means nothing, and its slope would swamp the matrix.
#[test]
fn a_limited_step_does_not_depend_on_the_drop_across_the_gate_resistance() {
    let stamps = [0.0, 50.0].map(|drop| {
        let mut device = long_channel().and("rg=2 knqs=0.1").device();
        device.evaluate(&device.spread(&[1.0, 1.0, 0.0, 0.0]));
        let mut far = device.spread(&[1.0, 9.0, 0.0, 0.0]);
        far[1] += drop;
        let point = device.evaluate_with(&far, NEWTON);
        assert_eq!(point.flags, EVAL_LIMITED);
        point.conductances.concat()
    });
    assert_all_close(&stamps[1], &stamps[0], 1e-12, "with a drop");
}

#[test]
fn steps_are_limited_more_tightly_in_an_operating_point_than_in_a_time_step() {
    let is_limited = |flags: u32| {
        let mut device = long_channel().device();
        device.evaluate(&[1.0, 0.7, 0.0, 0.0]);
        device.evaluate_with(&[1.0, 1.0, 0.0, 0.0], flags).flags == EVAL_LIMITED
    };
    assert_eq!([NEWTON & !CALC_REACT_JACOBIAN, NEWTON].map(is_limited), [true, false]);
}

#[test]
fn a_step_into_either_forward_junction_is_limited() {
    for end in [0, 2] {
        for only in ["ad=0 as=4p", "ad=4p as=0"] {
            let mut device = long_channel().and("js=1u").and(only).device();
            let forward =
                |volts: f64| std::array::from_fn::<_, 4, _>(|k| if k == end { -volts } else { 0.0 });
            device.evaluate(&forward(0.8));
            let point = device.evaluate_with(&forward(1.1), NEWTON);
            // Unlimited, the current would rise from 0.1 mA to more than 1 A.
            assert!(point.current("b") < 0.02, "{} A at terminal {end} with {only}", point.current("b"));
        }
    }
}

#[test]
fn a_device_at_rest_still_follows_gmin_its_parameters_and_a_slow_drift() {
    let mut random = Random(3);
    let with_and_without_nodes = |(case, bias): (Case, _)| [(case.without(INNER_NODES), bias), (case, bias)];
    for (case, bias) in population(3, 40).into_iter().flat_map(with_and_without_nodes) {
        let (mut device, mut fresh) = (case.device(), case.device());
        let mut voltages = device.spread(&bias);
        device.evaluate(&voltages);
        let compare = |device: &mut Device, fresh: &mut Device, voltages: &[f64], what: &str| {
            let (point, exact) = (device.evaluate_with(voltages, NEWTON), fresh.evaluate(voltages));
            assert_spice_form(device, &point);
            if point.flags != EVAL_LIMITED {
                let floor = ROUNDING * fresh.output("gds").abs();
                assert_close!(device.output("ids"), fresh.output("ids"), 1e-12, floor = floor; "{what}");
            }
            let [lf, lq] = limit_terms(device);
            for node in 0..voltages.len() {
                let (g, c) = (largest(&exact.conductances[node]), largest(&exact.capacitances[node]));
                let (current, charge) = (point.currents[node] + lf[node], point.charges[node] + lq[node]);
                assert_close!(current, exact.currents[node], 1e-12, floor = ROUNDING * g; "{what}");
                assert_close!(charge, exact.charges[node], 1e-12, floor = ROUNDING * c; "{what}");
                assert_all_close(&point.conductances[node], &exact.conductances[node], 1e-6, what);
                assert_all_close(&point.capacitances[node], &exact.capacitances[node], 1e-6, what);
            }
        };
        compare(&mut device, &mut fresh, &voltages, "at rest");
        (device.gmin, fresh.gmin) = (1e-3, 1e-3);
        compare(&mut device, &mut fresh, &voltages, "after a change of gmin");
        for changed in [&mut device, &mut fresh] {
            changed.alter("delvto", 0.02);
            changed.alter("m", 3.0);
            changed.set_up().unwrap();
        }
        while device.evaluate_with(&voltages, NEWTON).flags == EVAL_LIMITED {}
        compare(&mut device, &mut fresh, &voltages, "after alter");
        for node in 0..voltages.len() {
            voltages[node] += 1e-3;
            compare(&mut device, &mut fresh, &voltages, "after one node moved");
        }
        let steps: Vec<f64> = voltages.iter().map(|_| random.between(-DRIFT, DRIFT)).collect();
        for _ in 0..50 {
            voltages.iter_mut().zip(&steps).for_each(|(voltage, step)| *voltage += step);
            compare(&mut device, &mut fresh, &voltages, "during a drift");
        }
        // The tangent is not good enough for this.
        voltages.iter_mut().zip(&steps).for_each(|(voltage, step)| *voltage += 2e3 * step);
        compare(&mut device, &mut fresh, &voltages, "after a step of a fraction of a microvolt");
    }
}
